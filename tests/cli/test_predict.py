import json
import re

import pytest

from gcpredict.cli import COMMANDS

FIELDS = "input smiles phase temperature_c model ri low high slope expression terms warnings error groups source scale"


def test_the_default_view_shows_the_sum(run):
    outcome = run("CC(C)CC")
    assert (outcome.status, outcome.err) == (0, "")
    assert outcome.out.index("500 + T + TE = 467") < outcome.out.index("500 + T + TE = 483")
    assert "wax, programmed" in outcome.out


def test_json_has_one_object_for_each_input_and_phase(run):
    outcome = run("CC(C)CC", "--format", "json", "C(")
    objects = json.loads(outcome.out)
    assert outcome.status == 1
    assert [(each["phase"], each["temperature_c"], each["model"]) for each in objects[:4]] == [
        ("OV-1701", 150, "cha1993"),
        ("OV-1", 150, "cha1993"),
        ("DB-5", None, "general"),
        ("wax", None, "general"),
    ]
    assert all(list(each) == FIELDS.split() for each in objects)
    assert objects[0]["terms"][1] == {"token": "T", "count": 1, "value": -50, "atoms": [1]}
    assert [(each["ri"], bool(each["error"])) for each in objects[4:]] == [(None, True)] * 4


def test_tokens_and_carbons(run):
    outcome = run("--tokens", "T+TE", "--carbons", 5, "--format", "csv")
    assert (outcome.status, [float(row["ri"]) for row in outcome.rows]) == (0, [467, 483])
    assert "go together" in run("--tokens", "T").err


def test_the_short_display_adds_up_and_a_flag_shows_every_term(run):
    short, long = (run("CC12CCC(CC1=O)C2(C)C", "--phase", "wax", *flag).out for flag in ([], ["--all-terms"]))
    *parts, total = (int(re.split(r"\s{2,}", line.strip())[1]) for line in short.splitlines()[2:])
    assert sum(parts) == total
    assert len(parts) <= 8 < 30 < len(long.splitlines())


def test_the_sum_is_in_a_chemists_words(run):
    lines = run("COc1cc(C=O)ccc1O", "--phase", "DB-5").out.splitlines()
    assert lines[2].split() == ["8", "carbons", "800", "100", "×", "8"]
    assert next(line for line in lines if "ortho hydrogen bond" in line).endswith("  atoms 1, 10")


def test_a_named_model_refuses_rather_than_falls_back(run):
    outcome = run("CCOC(C)=O", "--model", "cha1993")
    assert (outcome.status, outcome.out) == (2, "")
    assert "ester" in outcome.err


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["CCO", "--temperature", "nan"], "temperature"),
        (["CCO", "--phase", "Inowax"], "did you mean"),
        (["CCO", "--model", "cha"], "neither a model"),
        (["CCO", "--model", "cha1993", "--phase", "wax"], "no table for wax"),
        (["CCO", "--plot", "x.pdf"], ".svg or .png"),
        (["valdate"], "the command validate"),
        ([], "usage"),
    ],
)
def test_nothing_done_is_status_2(run, words, cause):
    outcome = run(*words)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


@pytest.mark.parametrize("command", COMMANDS)
def test_help(run, command):
    outcome = run(command, "--help")
    assert outcome.status == 0
    assert f"gcpredict {command}" in outcome.out


def test_phases_lists_data_accuracy_and_aliases(run):
    [wax] = json.loads(run("phases", "Innowax", "--format", "json").out)
    assert wax["phase"] == "wax" and wax["held_out"] > 300
    assert wax["median"] < wax["mae"]
    assert "Stabilwax" in run("phases").out


def test_csv_keeps_its_columns_in_order(run):
    [row] = run("CC(C)CC", "--phase", "OV-1", "--format", "csv").rows
    assert list(row) == FIELDS.replace(" terms", "").split()
    assert row["groups"] == "carbons +500; branching -17"


def test_a_file_given_as_a_structure_gets_a_hint(run, write):
    assert "gcpredict batch" in run(write("mixture.smi", "CCO\n")).err


def test_scale_and_library(run, write):
    assert "fame scale: 1000 (exact by definition" in run("CCCCCCCCCC(=O)OC", "--scale", "FAME").out
    library = write("mine.csv", "name,smiles,ri\nstandard six,CCCCCCO,860\n")
    [row] = run("standard six", "--library", library, "--phase", "DB-5", "--format", "csv").rows
    assert (row["ri"], row["model"], row["smiles"]) == ("860.0", "measured", "CCCCCCO")
    every_phase = run("standard six", "--library", library)
    assert (every_phase.status, every_phase.out, "give one --phase" in every_phase.err) == (2, "", True)


def test_phases_that_share_their_lines_share_a_table(run):
    outcome = run("limonene")
    rows = [re.split(r"\s{2,}", line.strip()) for line in outcome.out.splitlines()]
    assert (outcome.err, rows[5], rows[6][:2]) == ("", ["OV-1701", "OV-1", "DB-5", "wax"], ["10 carbons", "1000"])
    assert rows[-1] == ["=", *re.findall(r": (\d+) \(90 %", outcome.out)]
    assert outcome.out.count("ring C=C") == 1 == run("nerol", "--versus", "geraniol").out.count("C=C  ")


@pytest.mark.parametrize(
    ("words", "is_said"),
    [
        (["--phase", "DB-5", "--temperature", 120], False),
        (["--phase", "DB-5", "--temperature", 280], True),
        (["--phase", "wax", "--temperature", 120], True),
        (["--format", "json"], True),
    ],
)
def test_the_caution_about_slopes_is_kept_for_where_it_matters(run, words, is_said):
    assert ("isothermal slopes" in run("limonene", *words).err) == is_said


def test_a_long_step_along_a_steep_slope_keeps_the_caution(run):
    assert "isothermal slopes" in run("benzo[a]pyrene", "--phase", "OV-1", "--temperature", 150).err


def test_an_alkanes_sum_is_shown_once(run):
    shown = run("CCCCCC").out
    assert (shown.count("600 (exact by definition"), shown.count("Z6")) == (4, 1)


@pytest.mark.parametrize("phases", [["--phase", "DB-5"], []])
def test_an_expression_does_not_claim_a_familiar_compounds_interval(run, phases):
    shown = run("Z10+ring:6+familiar:DB-5/26=-11", *phases).out
    assert "the interval is the sum's" in shown and "sources" not in shown
