"""A peak's answer: when there is one, and what is said when there is none."""

import csv

import openpyxl
import pytest

from gcpredict import predict, workflows
from tests.conftest import CASES


def peaks_of(case, **options):
    return workflows.rank_file(CASES / case, **options).peaks


@pytest.fixture
def judged(write):
    return lambda text, **options: workflows.rank_file(write("hits.csv", text), **options).peaks


def test_a_poor_match_does_not_replace_a_good_one():
    [peak] = peaks_of("weak_change.csv")
    assert (peak.finding, peak.best, peak.suggestion.name) == ("uncertain", None, "undecane")
    assert "poor match" in peak.note and not any(hit.best_match for hit in peak.hits)


def test_a_fitting_index_does_not_make_an_answer_of_noise(judged):
    good, noise = judged("ri,name,match\n1100,undecane,95\n1200,dodecane,40\n")
    assert (good.finding, noise.finding, noise.best) == ("top hit stands", "uncertain", None)


def test_a_vague_prediction_is_no_support():
    peaks = peaks_of("vague.csv", phase="wax")
    assert [peak.best and peak.best.name for peak in peaks] == [None, None, "Linalool"]
    assert [peak.top_hit.confidence > 0.5 for peak in peaks] == [False, False, True]


def test_the_homologue_that_fits_is_suggested():
    first, second = peaks_of("wrong_homologue.csv")
    assert (first.finding, first.best) == ("all rejected", None)
    assert str(first.suggestion) == "octadecane, 2 CH2 fewer than the top hit (no spectrum behind it)"
    assert second.suggestion.name == "methyl myristate"


def test_a_known_isomer_that_fits_is_suggested(judged):
    [peak] = judged("ri,name,match\n1254,linalool,920\n")
    assert "geraniol" in str(peak.suggestion) and "of the top hit (no spectrum" in str(peak.suggestion)


@pytest.mark.parametrize("row", ["1800,eicosane,400", "1850,eicosane,930", "700,eicosane,930", "1700,toluene,930"])
def test_nothing_is_suggested_without_a_good_hit_and_a_close_relative_that_fits(judged, row):
    assert judged(f"ri,name,match\n{row}\n")[0].suggestion is None


def test_a_stale_ladder_is_reported_and_allowed_for():
    result = workflows.rank_file(CASES / "drift.csv")
    assert {peak.finding for peak in result.peaks} == {"top hit stands"}
    assert [peak.offset for peak in result.peaks] == pytest.approx([-21] * 10, abs=4)
    assert result.peaks[2].ri == 979 and any("offset of -2" in note for note in result.notes)


def test_an_offset_does_not_excuse_a_wrong_hit(judged):
    *_, wrong = judged((CASES / "drift.csv").read_text() + "1321,Tridecane\n")
    assert wrong.finding == "all rejected"


def test_no_hit_vouches_for_itself(judged):
    peaks = judged("peak,ri,name\n" + "".join(f"{number},{1165 + number / 10},Dodecane\n" for number in range(9)))
    assert {(peak.offset, peak.finding) for peak in peaks} == {(0, "all rejected")}


def test_one_compound_is_rarely_several_peaks(judged):
    compound = "CCCCCC(C)C(C)CC(=O)OCC"
    ri = round(predict(compound).ri)
    [alone] = judged(f"ri,smiles\n{ri},{compound}\n")
    several = judged("ri,smiles\n" + "".join(f"{ri + step},{compound}\n" for step in (0, -15, 15)))
    listed_twice = judged(f"ri,smiles\n{ri},{compound}\n{ri + 1},{compound}\n")
    assert several[0].top_hit.confidence < alone.confidence - 0.05
    assert listed_twice[0].confidence == alone.confidence


def test_an_unchecked_hit_is_never_the_answer(judged):
    [good, poor] = judged("peak,ri,name,match\n1,1104,Xyzzyol,950\n1,1104,Nonanal,820\n2,1300,Xyzzyol,450\n")
    assert (good.finding, good.best, poor.finding) == ("not checked", None, "uncertain")
    assert "nonanal" in good.note


def test_look_alikes_are_named_together(judged):
    [peak] = judged("peak,ri,name,match\n1,868,m-xylene,950\n1,868,p-xylene,950\n")
    assert peak.finding == "uncertain" and "m-xylene" in peak.note and "p-xylene" in peak.note


def test_changes_come_first_in_the_summary(run, tmp_path):
    outcome = run("rank", CASES / "no_hit_fits.csv", "-o", tmp_path / "r.xlsx")
    said = [line for line in outcome.err.splitlines() if line.startswith(("change", "all rejected"))]
    assert said[0].startswith("change: peak 12: dodecane is rejected; linalool")
    assert len(said) == 5


def test_air_is_background_and_no_failure(run):
    outcome = run("rank", CASES / "air.csv", "--ladder", CASES / "ladder.csv", "--best", "--format", "csv")
    assert outcome.status == 0
    assert [row["finding"] for row in outcome.rows[:3]] == ["background"] * 3


def test_a_solvent_is_background_only_at_the_front(judged):
    peaks = judged("rt,ri,name\n2,540,Dichloromethane\n5,800,Hexanal\n9,1200,Dichloromethane\n")
    assert [peak.finding for peak in peaks] == ["background", "top hit stands", "all rejected"]


def test_the_summary_goes_by_run_and_time(run, write, tmp_path):
    linalool = '"1,6-Octadien-3-ol, 3,7-dimethyl-"'
    rows = f"s10,5,800,Hexanal,90,10\ns2,9,1099,{linalool},95,30\ns2,5,800,Hexanal,91,20\n"
    path = write("hits.csv", "sample,rt,ri,name,match,area\n" + rows)
    outcome = run("rank", path, "--best", "--format", "csv", "-o", tmp_path / "r.xlsx")
    header, *lines = openpyxl.load_workbook(tmp_path / "r.xlsx")["Summary"].values
    for summary in (outcome.rows, [dict(zip(header, line, strict=True)) for line in lines]):
        assert [(row["run"], row["name"], float(row["score"]), float(row["area"])) for row in summary] == [
            ("s2", "hexanal", 91, 20),
            ("s2", "linalool", 95, 30),
            ("s10", "hexanal", 90, 10),
        ]
        assert min(float(row["confidence"]) for row in summary) > 0.8


def test_a_written_table_has_the_confidence_and_the_suggestion(tmp_path):
    workflows.rank_file(CASES / "wrong_homologue.csv", tmp_path / "out.csv")
    with (tmp_path / "out.csv").open(encoding="utf-8-sig") as stream:
        first, _ = csv.DictReader(stream)
    assert float(first["confidence"]) < 0.01 and first["suggestion"].startswith("octadecane")


RARE = "CC(C)Oc1ccc(Cl)cc1C#N"


@pytest.mark.parametrize(
    ("cell", "phase", "model"),
    [
        ("{} ± 3(12)", "DB-5", "library"),
        ("SemiStdNP={}/3/12", "DB-5", "library"),
        ("SemiStdNP={}/3/12", "wax", "general"),
        ("{} ± 3(12)", "wax", "general"),
        ("{}: 89(50%) 382(95%)", "DB-5", "general"),
        ("{}", "DB-5", "general"),
    ],
)
def test_a_librarys_index_counts_if_it_was_measured_on_this_phase(judged, cell, phase, model):
    made = predict(RARE, "DB-5")
    listed = round(made.ri + (made.high - made.ri) / 2)
    [peak] = judged(f"ri,smiles,Lib. RI\n{listed},{RARE},{cell.format(listed)}\n", phase=phase)
    used = peak.top_hit.candidate.prediction
    assert used.model == model
    if model == "library":
        assert used.ri == pytest.approx(listed, abs=5) and used.high - used.low < 40
        assert sum(group.value for group in used.groups) == pytest.approx(used.ri, abs=0.1)


def test_a_vague_prediction_needs_more_confidence_to_be_the_answer(judged):
    made = predict("Nc1nnn[nH]1", "DB-5")
    [peak] = judged(f"ri,smiles,score\n{made.ri:.0f},{made.smiles},900\n")
    assert made.high - made.low > 240 and 0.65 < peak.top_hit.confidence < 0.8
    assert peak.finding == "uncertain" and "too vague" in peak.note


def test_a_labelled_standard_does_not_compete_with_its_compound(judged):
    [alone] = judged("ri,smiles,score\n1182,c1ccc2ccccc2c1,900\n")
    labelled = "[2H]c1c([2H])c([2H])c2c([2H])c([2H])c([2H])c([2H])c2c1[2H]"
    _, native = judged(f"ri,smiles,score\n1174,{labelled},900\n1182,c1ccc2ccccc2c1,900\n")
    assert native.confidence == alone.confidence


def test_a_peaks_note_has_the_cause_of_an_unchecked_hit_and_doubts_about_the_answers_name(judged):
    cut = ["1,6,10-Dodecatriene, 7,11-dimethyl-", "Azulene, 1,2,3,5,6,7,8,8a-octahydro"]
    unchecked, completed, _ = judged(f'ri,name\n1004,hexenyl acetate\n1456,"{cut[0]}"\n1505,"{cut[1]}"\n')
    assert "which isomer" in unchecked.note and unchecked.top_hit.confidence is None
    assert completed.best and "cut short" in completed.note


def test_a_phases_thin_evidence_is_said_once(write):
    result = workflows.rank_file(write("hits.csv", "ri,smiles\n919,CCCCCCO\n1020,CCCCCCCO\n"), phase="DB-35")
    assert sum("is placed between" in warning for warning in result.warnings) == 1
    assert not any(hit.note for peak in result.peaks for hit in peak.hits)
