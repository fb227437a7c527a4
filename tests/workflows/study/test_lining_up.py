"""Which peaks share a row, and on what scale."""

import random
from statistics import median

import pytest

from gcpredict import predict
from gcpredict.files.text import Upload
from gcpredict.workflows import rank_file, study_files
from tests.identification.runs import COMPOUNDS, true_indices
from tests.workflows.study.invented import IN_MIXTURE, Peak, compounds_in, export, mixture, near

DRIFTS = (0, 1, -1, -12, -20, -24)
LIMONENE, CINEOLE, CYMENE = "C=C(C)C1CC=C(C)CC1", "CC12CCC(CC1)C(C)(C)O2", "Cc1ccc(C(C)C)cc1"
ETHYLHEXANOL = "CCCCC(CC)CO"
# A stretch of the run that none of the mixture's compounds is in.
CLEAR = 2000.0


def noisy_study(indices):
    """The indices drift, or without them the times."""
    files = []
    for run, drift in enumerate(DRIFTS):
        peaks = mixture(run, drift * indices, wrong=1 / 3, missing=0.15)
        files.append(export(f"run{run}.csv", peaks, indices=indices, pace=1 if indices else 1 + drift / 1000))
    return files


def with_extras(extras, **keywords):
    """The mixture in each run, and the run's own further peaks."""
    files = [export(f"{name}.csv", sorted(mixture(n) + own)) for n, (name, own) in enumerate(extras.items())]
    return study_files(files, **keywords)


def own_rows(result):
    return [row for row in result.rows if all(cell.area < 1000 for cell in row.cells if cell)]


def areas(row):
    return [cell and cell.area for cell in row.cells]


@pytest.mark.parametrize("has_ladder", [True, False])
def test_each_compound_is_one_row_despite_drift_and_wrong_hits(has_ladder):
    result = study_files(noisy_study(indices=has_ladder), self_calibrate=not has_ladder)
    assert sorted(each for row in result.rows for each in compounds_in(row)) == IN_MIXTURE
    assert len(result.rows) == len(IN_MIXTURE)
    named = [row for row in result.rows if row.is_identified]
    assert len(named) > 0.7 * len(IN_MIXTURE)
    assert all(abs(row.ri_pred - true_indices()[compounds_in(row).pop()]) < 25 for row in named)
    assert max(row.ri_spread or 0 for row in result.rows) < 4
    assert [row.ri for row in result.rows] == sorted(row.ri for row in result.rows)


def test_runs_that_join_settled_rows_are_lined_up_in_one_pass(monkeypatch):
    monkeypatch.setattr("gcpredict.identification.study.alignment._SETTLED", 3)
    result = study_files(noisy_study(indices=True))
    assert sorted(each for row in result.rows for each in compounds_in(row)) == IN_MIXTURE


def test_the_scale_is_that_of_the_runs_that_agree_with_the_predictions():
    drifts = (0, -22, -23, -24, -25)
    result = study_files([export(f"run{run}.csv", mixture(run, drift)) for run, drift in enumerate(drifts)])
    assert max(abs(row.ri - true_indices()[compounds_in(row).pop()]) for row in result.rows) < 2
    assert [run.shift for run in result.runs] == pytest.approx(drifts, abs=2)


def test_the_order_of_the_files_changes_nothing():
    files = noisy_study(indices=False)
    shuffled = random.Random(1).sample(files, len(files))
    assert shuffled != files
    assert study_files(shuffled, self_calibrate=True) == study_files(files, self_calibrate=True)


@pytest.mark.parametrize("has_ladder", [True, False])
def test_one_file_gives_the_answers_of_rank(has_ladder):
    peaks = [peak._replace(hits=(*peak.hits, COMPOUNDS[7])) for peak in mixture(3, drift=-15, wrong=1 / 3)]
    file = export("only.csv", peaks, indices=has_ladder)
    ranked = {peak.area: peak for peak in rank_file(file, self_calibrate=not has_ladder).peaks}
    rows = study_files(file, self_calibrate=not has_ladder).rows
    assert len(rows) == len(ranked) and {row.is_identified for row in rows} == {True, False}
    for row in rows:
        peak = ranked[row.cells[0].area]
        assert (row.finding, row.confidence) == (peak.finding, peak.confidence)
        assert row.smiles == (peak.best.candidate.prediction.smiles if peak.best else "")
        assert row.ri == pytest.approx(peak.ri, abs=0.051)


def test_neighbours_with_the_same_hits_stay_apart():
    first, second = Peak(CLEAR, 1, (LIMONENE,)), Peak(CLEAR + 3, 2, (LIMONENE,))
    result = with_extras({"a": [first, second], "b": [first], "c": [second], "d": [second, first]})
    assert [areas(row) for row in own_rows(result)] == [[1, 1, None, 1], [2, None, 2, 2]]


def test_a_doubtful_merge_leaves_two_rows_that_say_so():
    first, second = Peak(CLEAR, 1, (LIMONENE,)), Peak(CLEAR + 7, 2, (LIMONENE,))
    rows = own_rows(with_extras({"a": [first], "b": [first], "c": [second], "d": [second]}))
    assert [areas(row) for row in rows] == [[1, 1, None, None], [None, None, 2, 2]]
    assert "may be one compound with unknown 2007" in rows[0].note


def test_peaks_without_a_name_are_lined_up_too():
    [row] = own_rows(with_extras({name: [Peak(CLEAR, 5, ())] for name in "abc"}))
    assert (row.name, row.smiles, row.confidence, row.runs) == ("unknown 2000", "", None, 3)


def test_two_groups_may_have_different_compounds_at_one_index():
    terpene, alcohol = [Peak(1028, 1, (LIMONENE,))], [Peak(1028, 2, (ETHYLHEXANOL,))]
    rows = own_rows(with_extras({"leaf1": terpene, "leaf2": terpene, "bag1": alcohol, "bag2": alcohol}))
    assert {row.formula: areas(row) for row in rows} == {"C10H16": [None, None, 1, 1], "C8H18O": [2, 2, None, None]}
    assert all("another compound here" in row.note for row in rows)


def test_a_top_hit_that_changes_among_replicates_parts_nothing():
    terpene, alcohol = [Peak(1028, 1, (LIMONENE,))], [Peak(1028, 2, (ETHYLHEXANOL,))]
    [row] = own_rows(with_extras({"leaf1": terpene, "leaf2": alcohol, "bag1": terpene, "bag2": alcohol}))
    assert row.runs == 4 and not row.is_identified


def test_a_large_peak_may_come_late():
    files = [
        export(f"run{run}.csv", sorted([*mixture(run), Peak(CLEAR + delay, area, (LIMONENE,))]))
        for run, (delay, area) in enumerate([(0, 500), (0.2, 600), (7, 9_000_000)])
    ]
    assert [row.runs for row in near(study_files(files), CLEAR, 10)] == [3]


def test_a_second_column_parts_peaks_that_share_a_time():
    def two_dimensional(name, second_times):
        peaks = mixture(0)
        extras = [Peak(CLEAR, 10 * second, ()) for second in second_times]
        return export(name, peaks + extras, extra={"2nd dimension time": [1.0] * len(peaks) + second_times})

    rows = own_rows(study_files([two_dimensional("a.csv", [1.2, 2.4]), two_dimensional("b.csv", [2.4, 3.5])]))
    assert sorted(map(areas, rows), key=str) == [[12.0, None], [24.0, 24.0], [None, 35.0]]


def test_a_sparse_run_borrows_the_others_calibration():
    full = [export(f"full{run}.csv", mixture(run), indices=False) for run in (0, 1)]
    result = study_files([*full, export("sparse.csv", mixture(2, drift=6)[5:25:7], indices=False)], self_calibrate=True)
    assert [(row.runs, row.is_identified) for row in result.rows if row.cells[2]] == [(3, True)] * 3
    assert not result.warnings


def test_a_run_that_shares_nothing_is_assumed_to_have_the_same_programme():
    files = [export("a.csv", mixture(0), indices=False), export("b.csv", [Peak(1028, 1, (LIMONENE,))], indices=False)]
    result = study_files(files, self_calibrate=True)
    assert own_rows(result)[0].ri == pytest.approx(1028, abs=15)
    assert "as was assumed, for b" in result.warnings[0]


def test_programmes_are_calibrated_apart_and_lined_up_by_index():
    paces = {"fast1": 0.6, "fast2": 0.6, "slow1": 1, "slow2": 1}
    files = [export(f"{n}.csv", mixture(run), indices=False, pace=paces[n]) for run, n in enumerate(paces)]
    result = study_files(files, self_calibrate=True)
    assert [run.programme for run in result.runs] == [1, 1, 2, 2]
    assert [(row.runs, len(compounds_in(row))) for row in result.rows] == [(4, 1)] * len(IN_MIXTURE)
    assert "2 oven programmes (fast1, fast2; slow1, slow2)" in result.warnings[0]


def test_programmes_that_share_no_compound_are_told_apart_by_their_own_hits():
    one, other = mixture(0)[::2], mixture(1)[1::2]
    files = [export("a.csv", one, indices=False), export("b.csv", other, indices=False, pace=0.6)]
    result = study_files(files, self_calibrate=True)
    assert {run.programme for run in result.runs} == {1, 2}
    assert median(abs(row.ri - true_indices()[min(compounds_in(row))]) for row in result.rows if row.ri) < 10
    assert {row.runs for row in result.rows} == {1}


def test_runs_that_cannot_be_calibrated_are_still_lined_up_by_time():
    files = [export(f"run{run}.csv", mixture(run, drift=3 * run)[::10], indices=False) for run in range(3)]
    result = study_files(files, self_calibrate=True)
    assert [(row.ri, row.runs, row.is_identified) for row in result.rows] == [(None, 3, False)] * 4
    assert result.rows[0].name.endswith(" min (1-heptene?)") and "lined up by time" in result.warnings[0]


def test_replicates_do_not_add_to_the_confidence_and_dissent_lowers_it():
    def confidence(hits):
        extras = {f"leaf{run}": [Peak(1030, 1, (hit,))] for run, hit in enumerate(hits)}
        return own_rows(with_extras(extras))[0].confidence

    assert confidence([CINEOLE] * 10) == pytest.approx(confidence([CINEOLE]), abs=0.002)
    assert confidence([CINEOLE] * 7 + ["C" * 20] * 3) < confidence([CINEOLE] * 10) - 0.01


def test_a_name_goes_to_the_row_that_most_runs_have():
    real, ghost = Peak(1030, 900, (CINEOLE,)), Peak(1043, 20, (CINEOLE,))
    rows = own_rows(with_extras({"a": [real, ghost], "b": [real], "c": [real], "d": [real]}))
    assert [(row.name, row.runs) for row in rows] == [("1,8-cineole", 4), ("unknown 1043 (like 1,8-cineole)", 1)]


def test_a_run_without_indices_takes_them_from_the_others_times():
    without = export("b.csv", sorted([*mixture(1), Peak(1030, 1, (CINEOLE,))]))
    lines = [line.split(b",") for line in without.data.splitlines()]
    # The reader wants one index at least.
    emptied = [b",".join([*cells[:2], b"", *cells[3:]]) for cells in lines[2:]]
    without = without._replace(data=b"\n".join([*map(b",".join, lines[:2]), *emptied]))
    [row] = own_rows(study_files([export("a.csv", mixture(0)), without]))
    assert (row.name, row.note) == ("1,8-cineole", "its index is read from the other runs' times")
    assert row.ri == pytest.approx(1030, abs=1)


def test_a_cell_leads_to_its_own_hits():
    result = with_extras({"a": [Peak(1028, 1, (LIMONENE, CYMENE))], "b": [Peak(1028, 2, (CYMENE, LIMONENE))]})
    peaks = [result.peak_of(cell) for cell in own_rows(result)[0].cells]
    assert [(peak.area, peak.top_hit.common_name) for peak in peaks] == [(1, "limonene"), (2, "p-cymene")]


def test_a_second_peak_with_the_same_hits_is_named_for_the_first():
    peaks = [Peak(1028, 900, (LIMONENE,)), Peak(1032, 100, (LIMONENE,))]
    main, tail = own_rows(with_extras({"a": peaks, "b": peaks}))
    assert (main.name, tail.name, tail.smiles) == ("limonene", "unknown 1032 (like limonene)", "")
    assert tail.chemical_class == main.chemical_class and "those of limonene at 1028" in tail.note


def test_unknowns_at_one_index_are_lettered():
    rows = own_rows(with_extras({"a": [Peak(CLEAR, 1, ()), Peak(CLEAR + 0.3, 9, ())]}))
    assert [row.name for row in rows] == ["unknown 2000a", "unknown 2000b"]


def test_a_labelled_standard_is_not_its_compound():
    listings = {"blank": ["1179,50,naphthalene-d8"], "soil": ["1179,55,naphthalene-d8", "1179.9,900,naphthalene"]}
    listings["water"] = ["1179.5,800,naphthalene"]
    files = [Upload(f"{name}.csv", "\n".join(["ri,area,name", *own]).encode()) for name, own in listings.items()]
    assert [areas(row) for row in study_files(files).rows] == [[50, 55, None], [None, 900, 800]]


def test_a_compound_that_drifts_further_than_the_rest_is_said_to_be_in_two_rows():
    files = [
        export(f"run{run}.csv", sorted([*mixture(run, drift), Peak(1450 + 1.6 * drift, 1, (CINEOLE,))]))
        for run, drift in enumerate((0, 0, -30, -30))
    ]
    rows = own_rows(study_files(files))
    assert [(row.runs, "may be one compound" in row.note) for row in rows] == [(2, True)] * 2


def test_an_unknown_has_the_class_that_its_rival_hits_share():
    xylenes = ("Cc1cccc(C)c1", "Cc1ccc(C)cc1")
    [row] = study_files(export("a.csv", [Peak(866, 1, xylenes)])).rows
    assert (row.is_identified, row.chemical_class) == (False, "aromatic hydrocarbon")


@pytest.mark.parametrize(("area", "is_said"), [(2, False), (900, True)])
def test_a_name_from_the_small_peaks_of_a_row_is_questioned(area, is_said):
    trace, other = [Peak(1030, 5, (CINEOLE,))], [Peak(1030, area, ("CCSSCC",), score=650)]
    [row] = own_rows(with_extras({"a": trace, "b": other, "c": trace}))
    assert (row.name, "two compounds may share the row" in row.note) == ("1,8-cineole", is_said)


def test_isomers_that_tie_are_named_as_such():
    isomers = ("Cc1cccc(C)c1C(=O)O", "Cc1ccc(C(=O)O)c(C)c1", "Cc1ccc(C)c(C(=O)O)c1", "Cc1cccc(C(=O)O)c1C")
    ri = median(predict(smiles, "DB-5").ri for smiles in isomers)
    rows = "".join(f"1,{ri},5,{smiles},950\n" for smiles in (*isomers, "CCO"))
    [row] = study_files(
        Upload("a.csv", f"peak,ri,area,smiles,score\n{rows}".replace("CCO,950", "CCO,600").encode())
    ).rows
    assert not row.is_identified and row.name.endswith(" or an isomer)")
