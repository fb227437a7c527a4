import json

import pytest

from gcpredict import validate


def test_the_papers_are_reported_apart_by_sample():
    summaries = {(s.model, s.phase, s.temperature_c, s.sample): s for s in validate().summaries}
    own = summaries["cha1993", "OV-1701", 150, "in-sample"]
    assert (own.errors.n, round(own.errors.mae, 1), own.claim) == (83, 2.7, "±2")
    assert summaries["cha1993", "OV-1", 150, "in-sample"].errors.n == 78
    assert summaries["cha1993", "OV-1", 150, "held out"].errors.n == 5
    assert summaries["cha1993", "OV-1", None, "in-sample"].claim == "17 %"
    assert sum(s.errors.n for s in summaries.values() if (s.model, s.sample) == ("cook1972", "held out")) == 8


def test_the_general_model_counts_cha_and_lees_compounds_as_in_sample():
    assert {s.sample for s in validate(phase="OV-1", model="general").summaries} == {"in-sample"}


def test_the_command_prints_compounds_then_the_summary(run):
    outcome = run("validate", "--phase", "OV-1")
    assert outcome.status == 0
    assert outcome.out.splitlines()[1].split()[-4:] == ["483.0", "483.7", "-0.7", "Z5+T+TE"]
    assert "paper_claims" in outcome.out
    assert "the papers have nothing" in run("validate", "--phase", "wax").err


def test_a_users_table(run, write):
    table = write("mine.csv", "Name;SMILES;RI\na;CC(C)CC;480,5\nb;CCCCCCCCCCC;1.101\nc;C(;700\nd;CCC;\n")
    outcome = run("validate", table, "--phase", "OV-1", "--format", "json")
    [summary] = json.loads(outcome.out)["summary"]
    assert outcome.status == 1
    assert (summary["n"], summary["maximum"], summary["median"]) == (2, 2.5, pytest.approx(1.75, abs=0.06))
    assert "line 4" in outcome.err
    assert "line 5: there is no measured index" in outcome.err


def test_python_pairs():
    [comparison] = validate([("CC(C)CC", 470)], "OV-1701").comparisons
    assert comparison.error == -3
