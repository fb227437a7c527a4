"""Several files as one study, in a real browser."""

import subprocess
import sys

import openpyxl
import pytest

from gcpredict.workflows import study_files
from tests.web.conftest import column, downloaded

PEAKS = {"1-hexanol": 868, "limonene": 1030, "linalool": 1099, "dodecane": 1200}
AREAS = {
    "leaf_1": [100, 2000, 5000, 300],
    "leaf_2": [120, None, 6000, 310],
    "leaf_10": [140, 2400, 7000, 320],
    "solvent": [None, None, None, 290],
}


@pytest.fixture
def files(write):
    paths = []
    for run, areas in AREAS.items():
        rows = [
            f"{ri / 100},{ri},{name},95,{area}" for (name, ri), area in zip(PEAKS.items(), areas, strict=True) if area
        ]
        rows += ["10.99,1099,geraniol,80,"] * (run == "leaf_2")
        paths.append(write(f"{run}.csv", "\n".join(["rt,ri,name,score,area", *rows])))
    return paths


def make_study(page, files):
    page.click("nav >> text=Check my hits")
    page.set_input_files("#hits-file", files)
    page.check("#hits-study input[value=solvent]")
    page.fill("#hits-phase", "DB-5")
    page.click("text=Make the study table")
    page.wait_for_selector(".compounds")


def assert_heat_map(page):
    assert column(page, ".run-names > span") == list(AREAS)
    assert column(page, ".compound .opener") == ["linalool", "limonene", "1-hexanol"]
    assert column(page, ".compound:has-text('limonene') .cells > span") == ["2K", "", "2.4K", ""]
    for run, hits in (("7K", ["linalool"]), ("6K", ["linalool", "geraniol"])):
        page.click(f".cells >> text={run}")
        page.wait_for_selector(".hit img[src]")
        assert column(page, ".hit .name strong") == hits
    page.click(".chip:has-text('Background')")
    assert column(page, ".compound .opener") == ["dodecane"]


def test_files_dropped_together_give_a_heat_map_and_a_workbook(page, files, tmp_path):
    make_study(page, files)
    assert_heat_map(page)
    study_files(files, tmp_path / "python.xlsx", blank="solvent", phase="DB-5")
    books = map(openpyxl.load_workbook, (downloaded(page, "Download xlsx", tmp_path), tmp_path / "python.xlsx"))
    from_page, from_python = (list(book.worksheets[0].values) for book in books)
    assert from_page == from_python
    page.check("#hits-study input[value=leaf_1]")
    assert page.locator(".stale-note").is_visible()


def test_the_example_marks_its_blank_by_name(page):
    page.click("nav >> text=Check my hits")
    page.click("text=Try a study")
    page.wait_for_selector(".compounds")
    assert column(page, ".run-names .blank") == ["blank"]


def test_a_study_started_while_its_files_are_being_read_keeps_its_blank(page, files):
    waiting = []
    page.route("**/api/runs", lambda route: waiting.append(route), times=1)
    page.click("nav >> text=Check my hits")
    page.fill("#hits-phase", "DB-5")
    with page.expect_request("**/api/runs"):
        page.set_input_files("#hits-file", [*files[:3], files[3].rename(files[3].with_name("blank.csv"))])
    page.click("#hits-form .primary")
    page.wait_for_selector(".compounds")
    assert waiting and column(page, ".run-names .blank") == ["blank"]


def test_a_file_that_cannot_be_read_is_named_and_the_rest_go_on(page, files, tmp_path):
    (tmp_path / "cut.xlsx").write_bytes(b"PK\x03\x04 cut short")
    page.set_viewport_size({"width": 360, "height": 740})
    make_study(page, [tmp_path / "cut.xlsx", *files])
    assert "cut.xlsx" in page.inner_text(".study .warning")
    assert page.locator(".compound").count() == 3
    assert page.evaluate("() => document.documentElement.scrollWidth") == 360


def test_the_command_writes_it_as_one_file_without_the_web_extra(page, files, tmp_path):
    blocked = "import sys; sys.modules.update(starlette=None, uvicorn=None); from gcpredict.cli import main; main()"
    arguments = ["study", *files, "--blank", "solvent", "-o", tmp_path / "study.html"]
    subprocess.run([sys.executable, "-c", blocked, *arguments], check=True)
    page.goto((tmp_path / "study.html").as_uri())
    assert_heat_map(page)
