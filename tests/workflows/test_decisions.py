"""The analyst's decisions, given to rank or written in its table."""

import csv

import openpyxl
import pytest

from gcpredict.errors import DataError
from gcpredict.workflows import rank_file

HITS = [
    "1,1099,CC(C)=CCCC(C)(O)C=C,92",
    "1,1099,CC(C)=CCCC(C)=CCO,85",
    "2,868,CCCCCCO,95",
    "3,1200,CCCCCCCCCCCC,96",
    "4,1300,CCCCCCCCCCCCC,96",
]
DECISIONS = {1: "this hit", 2: "CCCCCCCCCO", 3: "unknown", 4: " Background "}
FINDINGS = ["analyst's choice", "analyst's choice", "not identified", "background"]


@pytest.fixture
def table(write):
    def with_column(*cells):
        rows = [f"{row},{cell}" for row, cell in zip(HITS, cells, strict=True)] if cells else HITS
        return write("hits.csv", "\n".join(["peak,ri,smiles,score" + ",analyst_decision" * bool(cells), *rows]))

    return with_column


def lines(result):
    return [peak.to_dict() for peak in result.peaks]


def rows_of(path):
    with open(path, encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def test_each_kind_of_decision_is_the_answer_and_is_still_judged(table):
    peaks = rank_file(table(), decisions=DECISIONS).peaks
    assert [peak.finding for peak in peaks] == FINDINGS
    assert all("the analyst's decision" in peak.note for peak in peaks)
    assert (peaks[0].best.row, peaks[0].best.verdict, peaks[0].overruled.best.row) == (1, "rejected", 0)
    assert (peaks[1].best.title, peaks[1].best.verdict, peaks[1].confidence) == ("CCCCCCCCCO", "rejected", None)
    assert (peaks[2].best, peaks[3].best) == (None, None)


def test_a_decision_changes_no_other_peak(table):
    assert lines(rank_file(table(), decisions={1: "this hit"}))[1:] == lines(rank_file(table()))[1:]


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
def test_a_written_table_restores_them(table, tmp_path, ending):
    written = rank_file(table(), tmp_path / f"out.{ending}", decisions=DECISIONS)
    assert lines(rank_file(tmp_path / f"out.{ending}")) == lines(written)


def test_the_outputs_mark_them_as_the_analysts(table, tmp_path):
    rank_file(table(), tmp_path / "out.csv", decisions=DECISIONS)
    rows = rows_of(tmp_path / "out.csv")
    assert [row["analyst_decision"] for row in rows] == ["", "this hit", "CCCCCCCCCO", "unknown", "background"]
    assert [row["best_match"] for row in rows] == ["", "analyst's choice", "", "", ""]
    rank_file(table(), tmp_path / "out.xlsx", decisions=DECISIONS)
    header, *summary = openpyxl.load_workbook(tmp_path / "out.xlsx")["Summary"].values
    assert all("the analyst's decision" in line[header.index("note")] for line in summary)


def test_without_any_there_is_no_column(table, tmp_path):
    rank_file(table(), tmp_path / "out.csv")
    assert "analyst_decision" not in rows_of(tmp_path / "out.csv")[0]


def test_a_withdrawn_decision_does_not_come_back(table, tmp_path):
    source = table("", "", "unknown", "", "")
    assert rank_file(source).peaks[1].finding == "not identified"
    rank_file(source, tmp_path / "out.csv", decisions={})
    assert rank_file(tmp_path / "out.csv").peaks[1].finding == "top hit stands"


@pytest.mark.parametrize("cells", [("this hit", "this hit"), ("unknown", "background")])
def test_rows_that_disagree_decide_nothing(table, cells):
    result = rank_file(table(*cells, "", "", ""))
    assert result.peaks[0].finding == "top hit stands"
    assert "on line 2 was not applied" in result.warnings[-1]


def test_a_name_that_cannot_be_checked_is_kept(table):
    result = rank_file(table(), decisions={2: "our sesquiterpene B"})
    assert (result.peaks[1].best.title, result.peaks[1].best.verdict) == ("our sesquiterpene B", "")
    assert "could not be checked" in result.warnings[-1]


def test_a_row_that_the_table_lacks(table):
    with pytest.raises(DataError, match="row 5"):
        rank_file(table(), decisions={5: "unknown"})
