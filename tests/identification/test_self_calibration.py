import math
import random
from dataclasses import replace
from itertools import pairwise
from statistics import median

import pytest

from gcpredict import DataError
from gcpredict.identification.calibration.from_hits import Peak, self_calibrate
from tests.conftest import CASES
from tests.identification.runs import predicted, spoiled, time_of, timed_peaks, true_indices


def errors(calibration, truth):
    return [abs(each.index - index) for each, index in zip(calibration.estimates, truth, strict=False) if each.index]


def test_indices_are_recovered_through_two_ramps_with_a_third_of_the_hits_wrong():
    calibration, truth = self_calibrate(timed_peaks(spoiled(predicted()))), true_indices()
    assert len(errors(calibration, truth)) >= 38 and median(errors(calibration, truth)) < 8
    covered = [
        abs(e.index - index) <= e.margin for e, index in zip(calibration.estimates, truth, strict=True) if e.index
    ]
    assert sum(covered) >= 0.85 * len(covered)
    assert 24 <= calibration.anchors <= 31 and calibration.offered == 40
    assert f"{calibration.anchors} of 40" in calibration.summary


def test_no_hit_vouches_for_itself():
    peaks = timed_peaks()
    estimates = []
    for smiles in ("CCCCCCC(C)O", "CCCCCCCCC(C)O", "CCCCCCCCCCCCCC(C)O"):
        extra = Peak(time_of(1200), predicted((smiles,)))
        estimates.append(self_calibrate([*peaks, extra]).estimates[-1].index)
    assert len(set(estimates)) == 1 and estimates[0] == pytest.approx(1200, abs=10)


@pytest.mark.parametrize("twin", ["C/C=C/CCCCCCCCCCCCCCO", "C/C=C\\CCCCCCCCCCCCCCO"])
def test_nor_does_it_through_another_peak_with_the_same_compound(twin):
    def estimate(neighbours_hit):
        own = Peak(time_of(1900), predicted(("CCCCCCCCCCCCCCCCCCO", "C/C=C/CCCCCCCCCCCCCCO")))
        neighbour = Peak(time_of(1901), predicted((neighbours_hit,)))
        return self_calibrate([*timed_peaks(), neighbour, own]).estimates[-1].index

    alone, with_another_compound = estimate("C("), estimate("CC/C=C/CCCCCCCCCCCCCO")
    assert abs(estimate(twin) - alone) < abs(with_another_compound - alone) / 4
    assert estimate(twin) != pytest.approx(estimate("CCCCCCCCCCCCCCCCCO"), abs=2)


def test_repeated_hits_wrong_alkanes_and_bleed_do_not_bend_the_curve():
    junk = ["CCCCCCCCCCCC", "C" * 20, "C[Si]1(C)O[Si](C)(C)O[Si](C)(C)O1", "c1ccc2ccccc2c1"]
    extra = [Peak(time_of(800 + 17 * i), predicted((junk[i % 4],))) for i in range(60)]
    assert median(errors(self_calibrate(timed_peaks() + extra), true_indices())) < 6


def test_the_best_score_is_the_anchor_wherever_it_stands():
    decoy = predicted(("c1ccc2ccccc2c1",))[0]
    peaks = [Peak(peak.time, [decoy, *peak.predictions], [70, 90]) for peak in timed_peaks()]
    assert self_calibrate(peaks).anchors >= 38


def test_a_peak_without_hits_is_estimated_and_one_far_outside_or_without_a_time_is_not():
    extra = [Peak(time_of(1250), []), Peak(time_of(3000), []), Peak(None, predicted(("CCO",)))]
    inside, outside, untimed = self_calibrate(timed_peaks() + extra).estimates[-3:]
    assert inside.index == pytest.approx(1250, abs=10) and not inside.reason
    assert (outside.index, outside.margin) == (None, None) and "too far outside" in outside.reason
    assert untimed.reason == "the peak has no time"


def test_the_order_of_the_peaks_and_the_unit_of_time_do_not_matter():
    peaks = timed_peaks(spoiled(predicted()))
    in_seconds = [Peak(60 * peak.time, peak.predictions) for peak in reversed(peaks)]
    first, second = ([each.index for each in self_calibrate(run).estimates] for run in (peaks, in_seconds))
    assert first == pytest.approx(second[::-1], abs=0.2)


def test_another_scale():
    hits = predicted(scale="fiehn")
    calibration = self_calibrate(timed_peaks(hits))
    assert median(errors(calibration, [hit.ri for hit in hits])) < 5000
    assert 3000 < median(each.margin for each in calibration.estimates if each.margin) < 20_000


def test_eight_good_hits_are_enough():
    calibration = self_calibrate(timed_peaks()[::5])
    assert max(errors(calibration, true_indices()[::5])) < 60


def test_a_long_run_leaves_out_each_peak_too():
    def estimate(smiles):
        blanks = [Peak(time_of(800 + 5 * i), []) for i in range(150)]
        return self_calibrate([*timed_peaks(), *blanks, Peak(time_of(1202), predicted((smiles,)))]).estimates[-1].index

    assert estimate("CCCCCCCCC(C)O") == estimate("CCCCCCCC(C)O") == pytest.approx(1202, abs=10)


def test_a_run_of_alkanes_comes_with_a_warning():
    peaks = [Peak(time_of(100 * n), predicted(("C" * n,))) for n in range(8, 24)]
    assert "n-alkanes" in self_calibrate(peaks).warnings[0]
    assert self_calibrate(timed_peaks()).warnings == ()


@pytest.mark.parametrize(
    "peaks",
    [list, lambda: timed_peaks()[:5], lambda: timed_peaks(predicted(("CCO",)) * 40)],
    ids=["none", "five", "one compound"],
)
def test_too_few_hits_are_refused(peaks):
    with pytest.raises(DataError, match="needs more than"):
        self_calibrate(peaks())


@pytest.mark.parametrize("seed", range(3))
def test_hits_in_a_random_order_are_refused(seed):
    with pytest.raises(DataError, match="too inconsistent"):
        self_calibrate(timed_peaks(random.Random(seed).sample(predicted(), 40)))


def test_hits_that_fall_with_time_are_refused():
    with pytest.raises(DataError, match="too inconsistent"):
        self_calibrate([Peak(100 - peak.time, peak.predictions) for peak in timed_peaks()])


def ranked(run, case):
    outcome = run("rank", CASES / case, "--self-calibrate", "--phase", "DB-5", "-o", "-")
    return {float(row["RT"]): row for row in outcome.rows}, outcome.err


def test_wrong_homologues_do_not_put_the_indices_out_of_order(run):
    rows, _ = ranked(run, "out_of_order.csv")
    assert [float(row["ri"]) for row in rows.values()] == pytest.approx([600 + 50 * time for time in rows], abs=15)
    assert (rows[17.06]["verdict"], rows[19.9]["verdict"]) == ("plausible", "plausible")
    assert rows[14.2]["verdict"] == rows[16.08]["verdict"] == "rejected"


def test_an_even_series_is_a_ladder_even_where_its_names_go_wrong(run):
    rows, remarks = ranked(run, "alkane_series.csv")
    assert [float(rows[time]["ri"]) for time in (20, 22, 24)] == pytest.approx([1600, 1700, 1800], abs=8)
    assert rows[24]["verdict"] == "rejected" and "two curves fit the peaks from 22 to 28" in remarks


def test_a_series_that_the_other_hits_contradict_is_no_ladder():
    too_long = [Peak(time_of(100 * n), predicted(("C" * (n + 1),))) for n in range(8, 14)]
    calibration = self_calibrate(timed_peaks() + too_long)
    assert max(errors(calibration, true_indices())) < 25 and not calibration.warnings


def test_the_siloxanes_of_the_bleed_carry_the_curve_past_the_last_hit():
    rings = {n: f"C[Si]1(C)O{'[Si](C)(C)O' * (n - 2)}[Si](C)(C)O1" for n in range(3, 10)}
    bleed = [Peak(math.log(1320 + 168 * n), predicted((smiles,))) for n, smiles in rings.items()]
    pairs = zip(true_indices(), predicted(), strict=True)
    early = [Peak(math.log(1000 + index), [hit]) for index, hit in pairs if index < 1350]
    unnamed = Peak(math.log(1000 + 1750), [])
    assert self_calibrate([*early, unnamed]).estimates[-1].index is None
    assert self_calibrate([*early, *bleed, unnamed]).estimates[-1].index == pytest.approx(1750, abs=30)


@pytest.mark.parametrize("seed", range(3))
def test_indices_never_fall_with_time_and_equal_times_share_one(seed):
    chance = random.Random(seed)
    junk = [
        Peak(round(chance.uniform(12, 45)), [chance.choice(predicted())], [chance.randint(60, 95)]) for _ in range(60)
    ]
    peaks = timed_peaks() + junk
    estimates = zip(peaks, self_calibrate(peaks).estimates, strict=True)
    found = sorted({(peak.time, each.index) for peak, each in estimates if each.index})
    assert len(found) > 50 and all(a[0] < b[0] and a[1] <= b[1] for a, b in pairwise(found))


def test_good_matches_outweigh_more_poor_ones():
    pairs = list(zip(true_indices(), predicted(), strict=True))
    good = [Peak(time_of(index), [hit], matches=[950]) for index, hit in pairs[::3]]
    poor = [Peak(time_of(index + 150), [hit], matches=[550]) for place, (index, hit) in enumerate(pairs) if place % 3]
    assert median(errors(self_calibrate(good + poor), true_indices()[::3])) < 10


def test_the_right_compound_counts_from_second_place():
    decoys = random.Random(0).sample(predicted(), 40)
    peaks = [Peak(p.time, [decoy, *p.predictions], [91, 90]) for p, decoy in zip(timed_peaks(), decoys, strict=True)]
    assert median(errors(self_calibrate(peaks), true_indices())) < 10


def test_ten_runs_of_the_same_compounds_say_no_more_than_one():
    one = [*timed_peaks()[::3], Peak(time_of(1750), predicted(("CCCCCCCCCCCCCCO",)))]
    ten = [Peak(peak.time + 0.002 * shift, peak.predictions) for shift in range(-4, 6) for peak in one]
    alone, pooled = self_calibrate(one), self_calibrate(ten)
    assert (pooled.anchors, pooled.offered) == (alone.anchors, alone.offered)
    for single, repeated in zip(alone.estimates, pooled.estimates[-len(one) :], strict=True):
        assert repeated.index == pytest.approx(single.index, abs=single.margin / 5)
        assert 0.8 < repeated.margin / single.margin < 1.4


def test_margins_allow_for_a_column_that_differs_from_the_published_ones():
    hits = [replace(hit, low=hit.ri - 1, high=hit.ri + 1) for peak in timed_peaks() for hit in peak.predictions]
    estimates = self_calibrate([Peak((hit.ri + 9) / 50, [hit]) for hit in hits]).estimates
    covered = [abs(each.index - (hit.ri + 9)) <= each.margin for hit, each in zip(hits, estimates, strict=True)]
    assert sum(covered) >= 0.9 * len(hits)
