from itertools import product

import pytest

from gcpredict import DataError
from gcpredict.retention import Limits, Oven
from gcpredict.separation.advice import optimise_oven
from gcpredict.separation.under_oven import simulate_oven

USUAL = "40:3,8:280:5"
# Peaks with no structure, so that these tests do not depend on the model's figures.
MEASURED = {"measured_with": USUAL, "times": [6.0, 6.12, 11.0, 15.0, 15.1, 24.0]}
UNKNOWNS = [None] * 6
LIMITS = Limits(min_temperature=45, max_temperature=260, max_rate=20, max_start=90)


def least_resolution(run):
    return min(peak.resolution for peak in run.peaks[:-1])


@pytest.fixture(scope="module")
def advice():
    return optimise_oven(UNKNOWNS, limits=LIMITS, **MEASURED)


def test_the_advice_keeps_the_limits_and_does_what_it_says(advice):
    oven = advice.best.run.oven
    assert 45 <= oven.start <= 90 and oven.final_temperature <= 260 and len(oven.ramps) <= 2
    assert all(0.5 <= ramp.rate <= 20 for ramp in oven.ramps)
    rerun = simulate_oven(UNKNOWNS, str(oven), **MEASURED)
    assert advice.best.reached and not advice.other_phases
    assert 1.5 <= least_resolution(rerun) == advice.best.critical_pair.resolution < 1.55
    assert rerun.peaks[-1].latest < oven.duration < 1.1 * rerun.peaks[-1].time
    assert str(advice.before.oven) == USUAL


def test_no_simple_programme_is_shorter(advice):
    ovens = [Oven(start, hold, [(rate, 260, 30)]) for start, hold, rate in product((45, 60, 90), (0, 3), (5, 10, 20))]
    runs = [simulate_oven(UNKNOWNS, oven, **MEASURED) for oven in ovens]
    rivals = [run.peaks[-1].time for run in runs if least_resolution(run) >= 1.5]
    # The hottest, fastest rival may be the optimum itself, and times are integrated to 0.01 %.
    assert advice.best.run.peaks[-1].time < min(rivals) * 1.0001


def test_more_resolution_takes_longer(advice):
    stricter = optimise_oven(UNKNOWNS, limits=Limits(2, 45, 260, max_rate=20, max_start=90), **MEASURED)
    assert least_resolution(stricter.best.run) >= 2
    assert stricter.best.run.oven.duration > advice.best.run.oven.duration


def test_an_inseparable_pair_is_named_and_other_phases_are_tried():
    structures, times = ["CCCCCCCCCC", "CCCCCCC(C)=O", "CCCCCCO"], [11.0, 11.0, 8.0]
    # Isothermal, so that no difference in slope can part the two.
    limits = Limits(min_temperature=70, max_temperature=70)
    advice = optimise_oven(structures, limits=limits, measured_with="70:30", times=times)
    assert not (advice.best.reached or advice.best.may_yet_reach)
    assert {advice.best.critical_pair.first, advice.best.critical_pair.second} == {0, 1}
    assert {other.run.phase for other in advice.other_phases} == {"DB-1", "DB-17", "OV-1701", "wax"}
    assert advice.other_phases[0].reached


def test_advice_on_close_unknowns_is_unsure_and_on_alkanes_is_not(advice):
    assert advice.best.unsure_pairs
    assert not optimise_oven(["C" * 8, "C" * 9, "C" * 10]).best.unsure_pairs


def test_a_miss_within_the_prediction_s_error_is_unsure_too():
    limits = Limits(resolution=12, min_temperature=70, max_temperature=70)
    best = optimise_oven(["CCCCCC(C)=O", "CCCCC(=O)CC"], limits=limits).best
    assert best.may_yet_reach and not best.reached


def test_a_gap_that_cannot_be_known_is_set_aside_until_it_is_measured():
    # A peak with no structure is put two index units after a predicted one.
    structures = ["CCCCC(=O)C(C)CC", "C" * 8, "C" * 13, None]
    plain = {peak.position: peak.time for peak in simulate_oven(structures, USUAL).peaks}
    others = [plain[1], plain[2], plain[0] + 0.04]
    guessed = optimise_oven(structures, measured_with=USUAL, times=[None, *others]).best
    assert [{pair.first, pair.second} for pair in guessed.to_measure] == [{0, 3}]
    assert all(pair.resolution >= 1.5 for pair in guessed.pairs if pair not in guessed.to_measure)
    known = optimise_oven(structures, measured_with=USUAL, times=[plain[0], *others]).best
    assert not known.to_measure and known.run.oven.duration > 2 * guessed.run.oven.duration


def test_a_pair_that_is_set_aside_is_still_given_a_run_that_could_part_it():
    best = optimise_oven(["CCC[C@H](C)[C@H](C)O", "CCC[C@H](C)[C@@H](C)O"]).best
    assert best.to_measure == best.pairs == (best.critical_pair,) and not best.reached
    either_side = simulate_oven(["C" * 9, "C" * 10], best.run.oven).peaks
    assert best.run.oven.duration < 8 and either_side[0].resolution > 5


@pytest.mark.parametrize("twin", ["CCCCC[C@H](C)O", "O[C@H](C)CCCCC"])
def test_a_repeat_or_a_mirror_image_is_no_pair_to_measure_and_does_not_hold_up_the_rest(twin):
    best = optimise_oven(["CCCCC[C@H](C)O", twin, "C" * 12]).best
    assert not (best.to_measure or best.reached or best.may_yet_reach) and best.run.oven.duration < 10


def test_a_known_gap_is_resolved_even_with_an_unknown_one_inside_it():
    ketone = "CCCCC(=O)C(C)CC"
    middle = simulate_oven([ketone], USUAL).peaks[0].time
    times = [middle - 0.06, None, middle + 0.06]
    peaks = optimise_oven([None, ketone, None], measured_with=USUAL, times=times).best.run.peaks
    first, last = (peak for peak in peaks if peak.measured_time)
    assert 2 * (last.time - first.time) / (first.width + last.width) >= 1.5


def test_an_error_from_progress_ends_the_search():
    def give_up(done, total):
        if done == 3:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        optimise_oven(UNKNOWNS, progress=give_up, **MEASURED)


def test_a_compound_that_cannot_elute_does_not_hold_up_the_rest():
    advice = optimise_oven(["C" * 8, "C" * 9, "C" * 40], limits=Limits(max_temperature=150))
    assert [peak.elutes for peak in advice.best.run.peaks] == [True, True, False]
    assert not advice.best.reached and advice.best.run.oven.duration < 5


@pytest.mark.parametrize(
    "limits",
    [{"resolution": 0}, {"max_temperature": 30}, {"max_start": 30}, {"max_rate": 0.1}, {"max_time": -1}],
)
def test_impossible_limits_name_the_option(limits):
    with pytest.raises(DataError) as caught:
        Limits(**limits)
    assert [caught.value.field] == list(limits)
