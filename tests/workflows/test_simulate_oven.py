import json
import pickle
import re
import shlex
from pathlib import Path

import pytest

from gcpredict import DataError
from gcpredict.files.text import Upload
from gcpredict.retention import Column
from gcpredict.separation.under_oven import simulate_oven
from gcpredict.workflows.simulate import simulate_file
from tests.conftest import CASES

USUAL, FAST = "40:3,8:200:5", "40:1,20:250:2"
MIXTURE = "CCCCCCCCO octanol\nCCCCCCO hexanol\n"
RELEASED_FIELDS = "name smiles ri_pred time earliest latest width resolution coelutes order_uncertain note"


def test_the_command_gives_what_python_gives(run, write):
    column = ["--length", 20, "--diameter", 0.18, "--film", 0.36, "--gas", "H2", "--pressure", 90, "--outlet", 0]
    outcome = run("simulate", write("m.smi", MIXTURE), "--phase", "DB-17", "--oven", USUAL, *column, "--format", "json")
    twin = simulate_oven(["CCCCCCCCO", "CCCCCCO"], USUAL, "DB-17", Column(20, 0.18, 0.36, "H2", None, 90, 0))
    rows = json.loads(outcome.out)
    assert [row["time"] for row in rows] == [round(peak.time, 4) for peak in twin.peaks]
    assert " ".join(rows[0]) == f"{RELEASED_FIELDS} elution_temperature index measured_time elutes oven"
    assert outcome.status == 0 and "usual values" not in outcome.err


def test_a_ladder_alone_keeps_its_fields(run, write):
    ladder = write("l.csv", "C8,4\nC11,10\n")
    [row] = run("simulate", "CCCCCCO", "--ladder", ladder, "--plates", 1e5, "--format", "csv").rows
    assert " ".join(row) == RELEASED_FIELDS


def test_a_path_an_upload_and_a_list_agree_and_what_was_assumed_is_said(write):
    sources = [write("m.smi", MIXTURE), Upload("m.smi", MIXTURE.encode()), ["CCCCCCCCO", "CCCCCCO"]]
    results = [simulate_file(source, oven="40 °C (3 min), 8 °C/min to 200 °C, held 5 min") for source in sources]
    assert len({tuple(peak.time for peak in result.peaks) for result in results}) == 1
    notes = " ".join(results[2].notes)
    assert f"read as {USUAL}" in notes and "30 m × 0.25 mm × 0.25 µm, He at 1 mL/min into the atmosphere" in notes
    assert pickle.loads(pickle.dumps(results[0])) == results[0]


def test_a_temperature_without_a_ladder_is_an_isothermal_oven():
    by_temperature, by_oven = simulate_file(["CCCCCCO"], temperature=80), simulate_file(["CCCCCCO"], oven="80:20")
    assert by_temperature.peaks[0].time == pytest.approx(by_oven.peaks[0].time)


def test_not_eluting_is_an_answer_and_a_bad_structure_a_failure(run):
    outcome = run("simulate", "CCCCCCO", "C" * 30, "--oven", USUAL)
    assert outcome.status == 0 and "does not elute" in outcome.out and "1 not eluted" in outcome.err
    assert run("simulate", "CCCCCCO", "C(", "--oven", USUAL).status == 1
    assert run("simulate", "C(", "--oven", USUAL).status == 2


@pytest.mark.parametrize(
    ("text", "flags"),
    [
        ("name,smiles,RT\nhexanol,CCCCCCO,7.5\nunknown,,9\n", []),
        ("name;smiles;RT (s)\nhexanol;CCCCCCO;450,0\n;;540,0\n", []),
        ("RT,area\n450,100\n540,200\n", ["--time-unit", "s"]),
        ("peak,hit,smiles,RT\n1,2,CCCCCC=O,7.5\n1,1,CCCCCCO,7.5\n2,1,,9\n", []),
        ("sample,smiles,RT\nA,CCCCCCO,7.5\nA,,9\nB,CCCCCCO,7.6\n", ["--run", "A"]),
    ],
)
def test_measured_times_come_back_in_minutes(run, write, text, flags):
    outcome = run(
        "simulate", write("p.csv", text), "--measured-with", USUAL, "--oven", USUAL, *flags, "--format", "csv"
    )
    assert [(row["time"], row["measured_time"]) for row in outcome.rows] == [("7.5", "7.5"), ("9.0", "9.0")]
    assert outcome.status == 0 and outcome.rows[0]["smiles"] in ("CCCCCCO", "")


@pytest.mark.parametrize("name", ["leco.csv", "shimadzu.txt", "chemstation_hits.txt", "chemstation_areas.txt"])
def test_exports_give_one_peak_each_with_their_own_unit(name):
    result = simulate_file(CASES / name, measured_with=USUAL, oven=FAST)
    assert [peak.measured_time for peak in result.peaks] == pytest.approx([7.6, 9.08])
    assert all(peak.time < peak.measured_time for peak in result.peaks)


@pytest.mark.parametrize("ladder", ["carbons,RT (s)\n8,360\n9,510\n10,660\n", "C8,6\nC9,8.5\nC10,11\n"])
def test_a_ladder_in_either_unit_calibrates(write, ladder):
    peaks = write("p.csv", "smiles,RT (s)\nCCCCCCO,435\nCCCCCCCCC,\n")
    result = simulate_file(peaks, measured_with=USUAL, ladder=write("l.csv", ladder))
    assert [(peak.time, peak.index) for peak in result.peaks] == [pytest.approx(x) for x in [(7.25, 850), (8.5, 900)]]


@pytest.mark.parametrize(
    ("text", "cause"), [("smiles,area\nCCO,3\n", "has no .*time"), ("smiles,RT\nCCO,soon\n", "line 2: 'soon'")]
)
def test_a_file_without_usable_times_says_why(write, text, cause):
    with pytest.raises(DataError, match=cause):
        simulate_file(write("p.csv", text), measured_with=USUAL)


def test_a_simulated_run_can_be_read_back_as_a_measured_one(run, write):
    simulated = run("simulate", write("m.smi", MIXTURE), "--oven", USUAL, "--format", "csv")
    moved = simulate_file(write("run.csv", simulated.out), measured_with=USUAL, oven=FAST)
    direct = simulate_file(["CCCCCCCCO", "CCCCCCO"], oven=FAST)
    assert [peak.time for peak in moved.peaks] == pytest.approx([peak.time for peak in direct.peaks], rel=1e-4)


def test_optimising_prints_the_programme_and_draws_before_and_after(run, write, tmp_path):
    picture = tmp_path / "both.svg"
    outcome = run("simulate", write("m.smi", MIXTURE), "--oven", USUAL, "--optimize", "--plot", picture)
    assert outcome.status == 0 and outcome.out.startswith("oven: ") and f"before: {USUAL}" in outcome.out
    drawn = picture.read_text(encoding="utf-8")
    assert "Before: 40 °C (3 min)" in drawn and "After: " in drawn and drawn.count("octanol") == 2


def test_a_missed_resolution_names_the_pair(run, write):
    mixture = write("m.smi", "CC[C@H](C)O left\nCC[C@@H](C)O right\nCCCCCCO hexanol\n")
    outcome = run("simulate", mixture, "--optimise", "--format", "csv")
    assert "the critical pair, left and right, gets 0.00; nor does another phase" in outcome.err
    assert len({row["oven"] for row in outcome.rows}) == 1


def test_the_peak_that_would_narrow_the_times_is_named_from_the_middle_of_the_run(run, write):
    mixture = write("m.smi", "".join(f"{'C' * carbons} C{carbons}\n" for carbons in (8, 13, 20)))
    assert "such as that of C13" in run("simulate", mixture, "--oven", "40:1,10:280:5").err


def test_a_plain_list_of_names_keeps_them_in_a_csv(run, write):
    outcome = run("simulate", write("m.txt", "limonene\nCCCCCCCCCCCC\n"), "--oven", USUAL, "--format", "csv")
    assert [row["name"] for row in outcome.rows] == ["limonene", ""]


def test_pairs_to_measure_are_named(run, write):
    mixture = write("m.smi", "CC[C@H](C)[C@H](C)O left\nCC[C@H](C)[C@@H](C)O right\nCCCCCCCCCC decane\n")
    outcome = run("simulate", mixture, "--optimise")
    assert "to measure: left and right\n" in outcome.out and "1 pair set aside" in outcome.out
    assert "Measure their times" in outcome.err and "no programme" not in outcome.err


@pytest.mark.parametrize(
    ("options", "field"),
    [
        ({}, "oven"),
        ({"oven": "40:3,0:200"}, "oven"),
        ({"oven": USUAL, "measured_with": "soon"}, "measured_with"),
        ({"oven": USUAL, "measured_with": USUAL}, "measured_with"),
        ({"oven": USUAL, "temperature": 100}, "temperature"),
        ({"oven": USUAL, "flow": 0}, "flow"),
        ({"oven": USUAL, "max_rate": 10}, "max_rate"),
        ({"oven": USUAL, "length_ratio": 2}, "length_ratio"),
        ({"oven": USUAL, "dead_time": "auto"}, "dead_time"),
        ({"oven": USUAL, "ladder": "missing.csv"}, "ladder"),
        ({"ladder": CASES / "ladder.csv"}, "plates"),
        ({"ladder": CASES / "ladder.csv", "plates": 1e5, "film": 1}, "film"),
        ({"ladder": CASES / "ladder.csv", "optimise": True}, "measured_with"),
    ],
)
def test_an_error_says_which_option_caused_it(options, field):
    with pytest.raises(DataError) as caught:
        simulate_file(["CCCCCCO"], **options)
    assert caught.value.field == field


def test_the_guide_s_commands_run(run, monkeypatch, tmp_path):
    root = Path(__file__).parents[2]
    page = (root / "docs/guide/planning.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    content, name = re.search(r"^printf '(.*)' > (.*)", page, re.MULTILINE).groups()
    Path(name).write_text(content.replace("\\n", "\n"))
    commands = re.findall(r"^gcpredict (.*)", page, re.MULTILINE)
    assert commands
    for command in commands:
        words = [root / word if word.startswith("examples/") else word for word in shlex.split(command)]
        assert run(*words).status == 0, command


def test_deadtime_gives_the_simulation_s_hold_up_from_a_flow(run):
    column = ["--length", 30, "--diameter", 0.25, "--flow", 1, "--outlet", 0]
    [row] = run("deadtime", *column, "--temperature", 100, "--format", "csv").rows
    assert float(row["dead_time"]) == round(simulate_file(["CC"], oven="100:5", outlet=0).run.dead_time, 4)
