"""The manual's commands and links, and the scripts in examples/, run as written."""

import csv
import re
import shlex
import shutil
from importlib import import_module
from pathlib import Path

import pytest

from gcpredict import Predictor, predict

ROOT = Path(__file__).parents[1]


@pytest.fixture
def example(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "examples")

    def load(name, needs):
        pytest.importorskip(needs)
        return import_module(name)

    return load


PAGES = {
    page.relative_to(ROOT).as_posix(): page.read_text(encoding="utf-8")
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]
}


@pytest.mark.parametrize("page", sorted(name for name, text in PAGES.items() if "\n$ gcpredict " in text))
def test_commands_print_what_the_page_shows(run, tmp_path, monkeypatch, page):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"^\$ gcpredict (.*)\n((?:(?![$`]).*\n)*)", PAGES[page], re.MULTILINE)
    assert steps
    for command, shown in steps:
        outcome = run(*shlex.split(command))
        assert (outcome.status, outcome.out) == (0, shown)


def test_the_readme_shows_the_changes_that_rank_suggests(run, tmp_path):
    shown = re.findall(r"^change: .*", PAGES["README.md"], re.MULTILINE)
    examples = ROOT / "examples"
    outcome = run("rank", examples / "export.txt", "--ladder", examples / "alkanes.csv", "-o", tmp_path / "a.xlsx")
    assert shown and set(shown) <= set(outcome.err.splitlines())


def test_the_readme_shows_rows_of_the_study(run):
    table = re.search(r"^\| name \| ri .*\n(\|.*\n)+", PAGES["README.md"], re.MULTILINE)[0]
    headings, _, *shown = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()]
    examples = ROOT / "examples"
    outcome = run(
        "study", examples / "study", "--ladder", examples / "alkanes.csv", "--blank", "blank", "--format", "csv"
    )
    rows = [[row[heading] for heading in headings] for row in csv.DictReader(outcome.out.splitlines())]
    assert shown and all(row in rows for row in shown)


@pytest.mark.parametrize("page", sorted(PAGES))
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(
        r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", re.sub(r"(?s)```.*?```|`.*?`", "", PAGES[page])
    ):
        target = (ROOT / page).parent / path if path else ROOT / page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings], anchor


def test_pandas(example):
    module = example("pandas_column", "pandas")
    frame = module.with_indices(module.pd.DataFrame({"smiles": ["CCCCCCO", None]}, index=[7, 3]), "wax")
    assert frame.loc[7, "ri_pred"] == predict("CCCCCCO", "wax").ri
    assert frame.loc[3, "ri_note"] == "the structure is empty"


def test_matchms_reads_our_msp(example, tmp_path):
    module = example("matchms_library", "matchms")
    hexanol, toluene = module.load_with_indices(ROOT / "examples" / "library.msp", tmp_path / "out.msp")
    assert (hexanol.get("retention_index"), hexanol.get("ri_origin")) == (predict("CCCCCCO").ri, "predicted")
    assert (toluene.get("retention_index"), list(toluene.peaks.mz)) == (765, [91, 92])


def test_dask_on_a_local_cluster(example):
    module = example("dask_cluster", "distributed")
    smiles, predictor = ["C" * n + "O" for n in range(1, 17)] + ["C("], Predictor("wax")
    assert module.predict_on_cluster(smiles, predictor) == [made.ri for made in predictor.predict_many(smiles)]
