"""Ordinary files that invite a wrong guess about a column, a run or a phase."""

import json

import pytest

from gcpredict import predict, validate, workflows
from tests.conftest import CASES

LINALOOL, GERANIOL = "C=CC(C)(O)CCC=C(C)C", "CC(C)=CCC/C(C)=C/CO"
LIMONENE, NONANAL = "CC1=CCC(CC1)C(C)=C", "CCCCCCCCC=O"


@pytest.fixture
def verdicts(run):
    def of(*words):
        outcome = run("rank", *words, "--format", "json")
        assert outcome.status == 0, outcome.err
        return {hit["name"]: (hit["ri"], hit["verdict"]) for hit in json.loads(outcome.out)}

    return of


def test_the_measurement_outranks_the_librarys_index(verdicts):
    assert verdicts(CASES / "hits_two_indices.csv") == {"geraniol": (1255, "plausible"), "linalool": (1255, "rejected")}


def test_a_librarys_index_alone_is_no_measurement(run):
    outcome = run("rank", CASES / "hits_library_index.tsv")
    assert (outcome.status, outcome.out) == (2, "")
    assert "no measured index" in outcome.err


def test_spectra_are_joined_to_peaks(verdicts):
    found = verdicts(CASES / "hits_library_index.tsv", "--peaks", CASES / "hits_library_index_peaks.csv")
    assert found == {
        "Limonene": (1030, "plausible"),
        "Camphene": (1030, "rejected"),
        "Terpinyl acetate": (1030, "rejected"),
    }


@pytest.mark.parametrize("between", ["x.csv", "x.xlsx", "x.tsv", "x.msp"])
def test_what_index_wrote_outranks_an_older_column(run, verdicts, tmp_path, between):
    run("index", CASES / "amdis_report.txt", "--ladder", CASES / "ladder.csv", "-o", tmp_path / between)
    assert verdicts(tmp_path / between)["Nonanal"] == (1104, "plausible")


def test_another_scale_is_questioned(run, verdicts):
    assert "another scale, phase or unit?" in run("rank", CASES / "lee_scale.csv").err
    assert {verdict for _, verdict in verdicts(CASES / "lee_scale.csv", "--scale", "lee").values()} == {"plausible"}


def test_validate_and_rank_honour_a_phase_column(run):
    rows = run("validate", CASES / "phase_col.csv", "--phase", "DB-5", "--format", "csv").rows
    assert [(row["phase"], float(row["predicted"])) for row in rows] == [
        (phase, validate([(LINALOOL, 1099)], phase).comparisons[0].prediction.ri) for phase in ("DB-5", "wax")
    ]
    assert [row["verdict"] for row in run("rank", CASES / "phase_col.csv", "--format", "csv").rows] == ["plausible"] * 2


def test_a_row_on_a_column_without_data_is_not_scored_as_another(run, write):
    table = write("a.csv", f"smiles,ri,column\n{LINALOOL},1099,HP-5MS\n{LINALOOL},1160,DB-624\n")
    outcome = run("validate", table, "--phase", "DB-5", "--format", "csv")
    assert (outcome.status, [row["measured"] for row in outcome.rows]) == (1, ["1099.0"])
    assert "line 3" in outcome.err and "DB-624" in outcome.err


def test_a_heading_may_name_the_phase(run, write):
    table = write("a.csv", f"smiles,RI (HP-5MS),RI (DB-Wax)\n{LINALOOL},1099,1547\n")
    measured = [run("validate", table, "--phase", p, "--format", "csv").rows[0]["measured"] for p in ("DB-5", "wax")]
    assert measured == ["1099.0", "1547.0"]
    assert "is for another phase" in run("validate", table, "--phase", "DB-17").err


def test_fit_leaves_out_the_rows_of_another_phase(write):
    alcohols = ["C" * carbons + "O" for carbons in range(4, 16)]
    rows = [f"{smiles},{predict(smiles, 'DB-5').ri + 10},HP-5MS" for smiles in alcohols] + [f"{LINALOOL},1547,wax"]
    result = workflows.fit_file(write("a.csv", "smiles,ri,phase\n" + "\n".join(rows)), "DB-5")
    assert [(row.line, row.reason) for row in result.skipped] == [(14, "it was measured on 'wax', not DB-5")]


@pytest.mark.parametrize("last", ["a.csv", "a.xlsx", "a.sdf", "b.msp", "a.mgf"])
def test_a_prediction_is_never_read_back_as_a_measurement(run, tmp_path, last):
    run("batch", CASES / "library.msp", "-o", tmp_path / "a.msp")
    run("batch", tmp_path / "a.msp", "-o", tmp_path / last)
    outcome = run("validate", tmp_path / last, "--format", "csv")
    assert [(row["name"], row["measured"]) for row in outcome.rows] == [("toluene", "765.0")]


def test_peaks_are_kept_apart_by_run(run, write):
    table = write("a.csv", f"Sample,Peak,RI,smiles\na,1,1030,{LIMONENE}\nb,1,1104,{NONANAL}\na,1,1030,{GERANIOL}\n")
    rows = run("rank", table, "--format", "csv").rows
    assert [(row["run"], row["ri"], row["verdict"]) for row in rows] == [
        ("a", "1030.0", "plausible"),
        ("a", "1030.0", "rejected"),
        ("b", "1104.0", "plausible"),
    ]


def test_peak_files_are_joined_run_by_run(run, write):
    hits = write("hits.csv", f"run,peak,smiles\nb,1,{NONANAL}\na,1,{LIMONENE}\n")
    peaks = write("peaks.csv", "run,peak,ri\na,1,1030\nb,1,1104\n")
    assert [row["ri"] for row in run("rank", hits, "--peaks", peaks, "--format", "csv").rows] == ["1104.0", "1030.0"]
    unnamed = write("unnamed.csv", f"peak,smiles\n1,{NONANAL}\n")
    assert "has several runs" in run("rank", unnamed, "--peaks", peaks).err


def test_peak_files_that_number_their_peaks_differently_are_refused_or_joined_by_time(run, write):
    hits = write("hits.csv", f"peak,rt,smiles\n1,9.08,{NONANAL}\n")
    peaks = write("peaks.csv", "peak,rt,ri\n1,7.6,1030\n2,9.081,1104\n")
    assert "do not number their peaks alike" in run("rank", hits, "--peaks", peaks).err
    assert run("rank", hits, "--peaks", peaks, "--role", "peak=", "--format", "csv").rows[0]["ri"] == "1104.0"


def test_python_writes_what_the_command_writes(run, tmp_path):
    ladder, ours, theirs = CASES / "ladder.csv", tmp_path / "python.csv", tmp_path / "shell.csv"
    report = CASES / "amdis_report.txt"
    for command, call in (
        (["batch", report], lambda: workflows.batch_file(report, ours)),
        (["index", report, "--ladder", ladder], lambda: workflows.index_file(report, ladder, ours)),
        (["rank", report, "--ladder", ladder], lambda: workflows.rank_file(report, ours, ladder=ladder)),
    ):
        assert run(*command, "-o", theirs).status == 0
        call()
        assert ours.read_bytes() == theirs.read_bytes()
