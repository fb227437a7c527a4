"""The page, in a real browser."""

import openpyxl
import pytest
from rdkit import Chem

from gcpredict import predict
from gcpredict.resources import EXAMPLES
from gcpredict.web.form import MOST_UPLOAD_BYTES
from tests.web.conftest import launched

HOSTILE = "</script><img src=x onerror=document.title='run'><b>bold</b>"
HOSTILE_HITS = f'name,smiles,ri\n"{HOSTILE}",CCCCCCO,868\n'


@pytest.fixture(scope="module")
def browser():
    with launched() as browser:
        yield browser


@pytest.fixture
def page(browser, address):
    """It must raise no error, break no policy, and ask nothing of any other host."""
    page, faults = browser.new_page(viewport={"width": 1366, "height": 800}), []
    page.set_default_timeout(60_000)
    page.on("pageerror", faults.append)
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    own = (address, "data:", "blob:", "file:")
    page.on("request", lambda request: request.url.startswith(own) or faults.append(request.url))
    page.goto(address)
    page.wait_for_selector("body[data-ready]")
    yield page
    page.close()
    assert not faults


def choose_file(page, content, name="hits.csv"):
    page.click("nav >> text=Check my hits")
    page.set_input_files("#hits-file", {"name": name, "mimeType": "text/plain", "buffer": content})


def check(page):
    page.wait_for_selector("#hits-preview:not([hidden])")
    page.fill("#hits-phase", "HP-5MS")
    page.click("text=Check hits")
    page.wait_for_selector(".peaks")


def column(page, selector):
    return page.locator(selector).all_inner_texts()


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


def test_the_example_export_is_checked_sorted_linked_and_downloaded(page):
    page.click("nav >> text=Check my hits")
    page.click("#hits-form .example")
    page.wait_for_selector(".peaks img[src]")
    assert "Shimadzu" in page.inner_text("#hits-preview summary")
    assert column(page, ".instead") == ["instead of Linalyl acetate", "instead of Bornyl acetate"]

    page.click(".peaks thead >> text=Index")
    page.keyboard.press("Enter")
    indices = list(map(int, column(page, ".peak .index")))
    assert len(indices) == 14 and indices == sorted(indices, reverse=True)

    page.locator(".point:has(.mark.rejected) .target").first.click()
    assert "rejected" in page.inner_text(".peaks .chosen")
    page.hover(".peaks tbody:has-text('Camphor')")
    assert page.inner_text(".parity .pointed") == "Camphor: plausible"

    with page.expect_download() as download:
        page.click("text=Download xlsx")
    with open(download.value.path(), "rb") as stream:
        assert openpyxl.load_workbook(stream)["Summary"].max_row == 15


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
    assert page.inner_text(".peaks .name strong") == HOSTILE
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


def test_the_report_is_one_file(page, run, write, tmp_path):
    report = tmp_path / "report.html"
    assert run("rank", EXAMPLES / "export.txt", "--ladder", EXAMPLES / "alkanes.csv", "-o", report).status == 0
    page.goto(report.as_uri())
    page.wait_for_selector(".parity .mark")
    assert page.locator(".peak img[src^='data:']").count() == 14

    run("rank", write("hits.csv", HOSTILE_HITS), "-o", report)
    page.goto(report.as_uri())
    assert page.inner_text(".peaks .name strong") == HOSTILE
    assert page.locator("main b, img[src=x]").count() == 0
