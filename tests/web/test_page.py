"""The page, in a real browser."""

import openpyxl
import pytest
from rdkit import Chem

from gcpredict import predict, workflows
from gcpredict.resources import EXAMPLES
from gcpredict.web.form import MOST_UPLOAD_BYTES
from tests.web.conftest import check, choose_file, column, downloaded, example

HOSTILE = "</script><img src=x onerror=document.title='run'><b>bold</b>"
HOSTILE_HITS = f'name,smiles,ri\n"{HOSTILE}",CCCCCCO,868\n'


def test_predict_by_keyboard(page):
    page.focus("#compound")
    page.keyboard.type("linalool\n")
    page.wait_for_selector(".sum")
    phases = column(page, ".tile-name")
    assert column(page, ".tile-value") == [f"{predict('linalool', phase.split()[0]).ri:.0f}" for phase in phases]
    page.focus(".sum tr:has-text('tertiary alcohol')")
    assert page.locator(".molecule .lit circle").count() == 2
    page.focus(".tile input:checked")
    page.keyboard.press("ArrowLeft")
    assert page.inner_text(".sum tfoot th") == "Index on DB-1"


def test_a_phase_with_thin_evidence_says_so(page):
    page.click("#predict-form .example")
    page.click(".tile:has-text('DB-35')")
    assert predict("linalool", "DB-35").warnings[0] in page.inner_text("#predict-result .warning")


def test_any_column_can_be_named(page):
    page.fill("#compound", "CCCCCCO")
    page.fill("#predict-phase", "Innowax")
    page.keyboard.press("Enter")
    page.wait_for_selector(".sum")
    assert column(page, ".tile-value") == [f"{predict('CCCCCCO', 'wax').ri:.0f}"]


def test_a_molfile_against_a_second_compound(page):
    page.fill("#compound", Chem.MolToMolBlock(Chem.MolFromSmiles("CCCCCCO")))
    page.fill("#versus", "CCCCCO")
    page.click("#predict-form .primary")
    assert page.inner_text("#difference tfoot td") == f"{predict('CCCCCCO').ri - predict('CCCCCO').ri:+.0f}"


def test_an_error_stands_beside_its_field_and_the_old_answer_goes(page):
    page.click("#predict-form .example")
    page.wait_for_selector(".sum")
    page.fill("#versus", HOSTILE)
    page.press("#versus", "Enter")
    assert "<img" in page.inner_text(".field:has(#versus) .error")
    assert page.get_attribute("#versus", "aria-invalid") == "true"
    assert page.locator(".sum, main img, main b").count() == 0


def test_the_example_export_is_checked_sorted_searched_and_downloaded(page, tmp_path):
    example(page)
    assert "Shimadzu" in page.inner_text("#hits-preview summary")
    peaks = workflows.rank_file(EXAMPLES / "export.txt", ladder=EXAMPLES / "alkanes.csv").peaks_by_time()
    in_sample = [peak for peak in peaks if peak.finding != "background"]
    assert column(page, ".peak .time") == [f"{peak.time:.2f}" for peak in in_sample]
    assert column(page, ".peak .name strong") == [peak.best.common_name for peak in in_sample if peak.best]
    assert column(page, ".peak .confidence")[0].strip() == f"{in_sample[0].confidence:.2f}"
    assert "instead of linalyl acetate" in column(page, ".instead")

    page.click(".peaks thead >> text=Index")
    page.keyboard.press("Enter")
    indices = list(map(int, column(page, ".peak .index")))
    assert len(indices) == len(in_sample) and indices == sorted(indices, reverse=True)

    page.fill("[type=search]", "ALPHA pinene")
    assert column(page, ".peak .name strong") == ["α-pinene"]
    assert openpyxl.load_workbook(downloaded(page, "Download xlsx", tmp_path))["Summary"].max_row == 15


def test_the_chromatogram_and_the_table_are_linked(page):
    example(page)
    page.hover(".peaks tbody:has-text('camphor')")
    assert "camphor" in page.inner_text(".peak-chart figcaption")
    ring = page.locator(".peak-chart .lit circle").bounding_box()
    page.mouse.click(ring["x"] + ring["width"] / 2, ring["y"] + ring["height"] / 2)
    assert page.inner_text(".opened .peak .name strong") == "camphor"


def test_background_is_out_of_the_way_and_only_an_answer_is_green(page):
    rows = ["1,9,1100,undecane,95", "2,10,1130,decamethylcyclopentasiloxane,95"]
    rows += ["3,5,868,m-xylene,95", "3,5,868,p-xylene,95"]
    choose_file(page, "\n".join(["peak,rt,ri,name,score", *rows]).encode())
    check(page)
    assert column(page, ".peak .label") == ["3", "1"]
    page.click(".peaks tbody:has-text('Uncertain') .opener")
    assert "index fits" in page.inner_text(".opened .hit")
    assert page.locator(".peaks .good").count() == 1
    page.click(".chip:has-text('Background')")
    assert column(page, ".peak .label") == ["2"]


def test_a_hit_that_stands_on_a_vague_prediction_is_not_green(page, monkeypatch):
    monkeypatch.setattr("gcpredict.web.ranking_data._VAGUE_WIDTH", 1.0)
    choose_file(page, b"rt,ri,name,score\n9,1100,undecane,95\n10,1145,camphor,95\n")
    check(page)
    assert column(page, ".peak:has(.good) strong") == ["undecane"]
    finding = page.inner_text(".peak:has-text('camphor') .finding")
    assert "Top hit stands" in finding and "too vague to tell" in finding


def test_a_search_singles_its_peaks_out_in_the_chromatogram(page):
    example(page)
    assert page.get_attribute(".spike.faded", "d") == ""
    page.fill("[type=search]", "camphor")
    assert page.get_attribute(".spike.good", "d").count("M") == 1
    assert page.get_attribute(".spike.faded", "d").count("M") > 10


def test_mirror_images_are_one_hit_in_the_list(page):
    names = ["D-Limonene", "(S)-limonene", "Limonene", "p-cymene"]
    choose_file(page, "\n".join(["peak,ri,name,score", *(f"1,1030,{name},90" for name in names)]).encode())
    check(page)
    page.click(".opener")
    assert sorted(column(page, ".hit .name strong")) == ["limonene", "p-cymene"]
    assert "3 hits are this compound" in page.inner_text(".hits")


def test_a_suggestion_is_marked_and_can_be_tried(page):
    choose_file(page, b"peak,ri,name,score\n1,1400,dodecane,95\n")
    check(page)
    assert "no spectrum behind it" in page.inner_text(".peak .suggestion")
    page.click(".opener")
    page.click("text=Try tetradecane")
    assert "index fits" in page.inner_text(".hit:has(.typed)")


def test_predictions_show_when_calibration_is_refused(page):
    choose_file(page, b"rt,name,score\n5.1,linalool,95\n7.4,camphor,93\n")
    check(page)
    assert page.inner_text("#hits-result .warning")
    assert column(page, ".peak .predicted") == [f"{predict(name).ri:.0f}" for name in ("linalool", "camphor")]


def test_the_miss_allows_for_the_runs_drift(page):
    rows = [f"{carbons},{100 * carbons + 25},{'C' * carbons},95" for carbons in range(8, 22)]
    choose_file(page, "\n".join(["rt,ri,smiles,score", *rows]).encode())
    check(page)
    assert set(column(page, ".peak .index .hint")) == {"drift +25"}
    assert set(column(page, ".peak .predicted .hint")) == {"off by 0"}


def test_estimated_indices_are_labelled(page):
    example(page)
    page.select_option("#hits-source", "self")
    page.click("text=Update it")
    page.wait_for_selector(".peaks thead >> text=Est. index")
    assert all(text.startswith("≈") for text in column(page, ".peak .index") if text)


def test_work_can_be_cancelled(page, hold):
    held = hold("hits.rank_file")
    page.click("nav >> text=Check my hits")
    page.click("#hits-form .example")
    page.wait_for_selector("#hits-form progress[max]")
    page.click("#hits-form >> text=Cancel")
    assert held.cancelled.wait(60)
    assert page.inner_text("#hits-form .status") == "Cancelled."
    assert page.locator(".peaks, .error").count() == 0
    held.released.set()
    check(page)


@pytest.mark.parametrize(("view", "field"), [("predict", "#compound"), ("hits", "#hits-phase"), ("plan", "#plan-flow")])
def test_a_result_is_stale_while_its_inputs_differ(page, view, field):
    page.click(f"nav a[href='#{view}']")
    page.click(f"#{view}-form .example")
    page.wait_for_selector(f"#{view}-result h2")
    note, before = page.locator(".stale-note"), page.input_value(field)
    assert note.is_hidden()
    page.fill(field, "2")
    assert note.is_visible()
    page.fill(field, before)
    assert note.is_hidden()


def test_another_file_makes_a_result_stale(page):
    example(page)
    choose_file(page, b"name,ri\nlinalool,1099\n")
    assert page.locator(".stale-note").is_visible()


def test_two_downloads_do_not_cancel_each_other(page, hold):
    example(page)
    held, names = hold("hits.rank_file"), []
    page.on("download", lambda download: names.append(download.suggested_filename))
    for label in ("Download xlsx", "As a page"):
        page.click(f".downloads >> text={label}")
        assert held.started.acquire(timeout=60)
    held.released.set()
    while len(names) < 2:
        page.wait_for_event("download")
    assert sorted(names) == ["export-checked.html", "export-checked.xlsx"]


def test_two_files_make_one_ladder(page, write):
    choose_file(page, b"rt,name\n6,nonanal\n10,tridecane\n")
    low, high = write("low.csv", "carbon,rt\n10,3\n11,5\n12,7\n"), write("high.csv", "carbon,rt\n13,9\n14,11\n")
    page.set_input_files("#hits-ladder", [low, high])
    check(page)
    assert column(page, ".peak .index") == ["1150", "1350"]


def test_a_columns_role_can_be_corrected(page):
    choose_file(page, b"name,RI,KI\nlinalool,1255,1099\n")
    assert "'RI'" in page.inner_text("#hits-preview .error")
    page.select_option("select[aria-label='The role of KI']", "ri")
    page.wait_for_selector("select[aria-label='The role of KI'].taken")
    check(page)
    assert column(page, ".peak .index") == ["1099"]


def test_a_hostile_name_stays_text(page):
    choose_file(page, HOSTILE_HITS.encode(), name="<b>a.csv")
    check(page)
    page.click(".opener")
    assert HOSTILE in page.inner_text(".hit .name")
    assert page.locator("main b, img[src=x]").count() == 0


def test_a_broken_file(page):
    choose_file(page, b"PK\x03\x04 cut short", name="hits.xlsx")
    assert "hits.xlsx" in page.inner_text(".field:has(#hits-file) .error")


def test_an_oversized_file(page, tmp_path):
    with open(tmp_path / "huge.txt", "wb") as stream:
        stream.truncate(MOST_UPLOAD_BYTES + 1)
    page.click("nav >> text=Check my hits")
    page.set_input_files("#hits-file", tmp_path / "huge.txt")
    assert "50 MB" in page.inner_text(".field:has(#hits-file) .error")


def test_plan_a_run(page):
    page.click("nav >> text=Plan a run")
    page.fill("#plan-compounds", "CCCCCCCCCC\nCCCCCC[C@H](C)O\nCCCCCC[C@@H](C)O\nC(")
    page.fill("#plan-phase", "HP-5MS")
    page.fill("#plan-oven", "40:3,8:200:5")
    page.click("text=Simulate")
    page.wait_for_selector(".chart .trace")
    assert sum("co-elutes" in text for text in column(page, ".plan tbody tr")) >= 2
    assert "not placed" in column(page, ".plan tbody tr")[-1]
    page.fill("#plan-oven", "hot")
    page.press("#plan-oven", "Enter")
    assert page.inner_text(".field:has(#plan-oven) .error")


@pytest.mark.parametrize(("view", "result"), [("predict", ".sum"), ("hits", ".peaks"), ("plan", ".trace")])
def test_each_example_fits_a_phone(page, view, result):
    page.set_viewport_size({"width": 360, "height": 740})
    page.click(f"nav a[href='#{view}']")
    page.click(f"#{view}-form .example")
    page.wait_for_selector(result)
    assert page.evaluate("() => document.documentElement.scrollWidth") == 360


def test_a_phone_does_not_break_a_long_word(page):
    page.set_viewport_size({"width": 360, "height": 740})
    choose_file(page, b"ri,name,smiles\n1300,hexahydrofarnesylacetonoxime,CCCCCCCCCCCCC\n")
    check(page)
    assert page.locator(".peak .name strong").bounding_box()["height"] < 30


def test_the_report_is_one_file(page, run, write, tmp_path):
    report = tmp_path / "report.html"
    assert run("rank", EXAMPLES / "export.txt", "--ladder", EXAMPLES / "alkanes.csv", "-o", report).status == 0
    page.goto(report.as_uri())
    page.wait_for_selector(".peak-chart .spike.good")
    assert page.locator(".peak img[src^='data:']").count() == page.locator(".peak").count() > 10
    page.click("text=Measured against predicted")
    page.locator(".point:has(.mark.rejected) .target").first.click()
    assert "rejected" in page.inner_text(".opened .hits")

    run("rank", write("hits.csv", HOSTILE_HITS), "-o", report)
    page.goto(report.as_uri())
    page.click(".opener")
    assert HOSTILE in page.inner_text(".hit .name")
    assert page.locator("main b, img[src=x]").count() == 0
