from dataclasses import replace

import numpy as np
import pytest

from gcpredict import ConditionsError, DataError, Ladder, fit, predict
from gcpredict.retention import Column
from gcpredict.separation.under_oven import simulate_oven

USUAL, OTHER = "40:3,8:280:5", "60:1,20:120:4,3:200:0,25:280:10"
MS = Column(outlet=0)
MIXTURE = ["CCCCCCO", "CCCCCCC(C)=O", "Cc1ccc(O)cc1", "c1ccc2ccccc2c1", "CCCCCCCCCCCC(=O)OC", "c1ccc2cc3ccccc3cc2c1"]
CARBONS = range(7, 23)
ALKANES = ["C" * carbons for carbons in CARBONS]


def in_input_order(run):
    return sorted(run.peaks, key=lambda peak: peak.position)


def times_of(*arguments, **options):
    return [peak.time for peak in in_input_order(simulate_oven(*arguments, **options))]


def ladder_on(column, oven=USUAL, phase=None):
    return Ladder(dict(zip(CARBONS, times_of(ALKANES, oven, phase, column), strict=True)))


def test_each_peak_has_a_time_an_interval_a_temperature_and_an_index():
    ladder = ladder_on(MS)
    for peak in simulate_oven(MIXTURE, USUAL, column=MS).peaks:
        assert peak.earliest < peak.time - peak.own_margin and peak.time < peak.latest
        assert peak.elution_temperature == pytest.approx(40 + 8 * (peak.time - 3))
        assert peak.index == pytest.approx(ladder.index(peak.time))


def test_the_index_of_a_usual_run_is_the_predicted_one_and_moves_with_the_ramp():
    slow, usual, fast = (simulate_oven(MIXTURE[-1:], f"40:0,{rate}:320").peaks[0].index for rate in (1, 5, 20))
    assert usual == pytest.approx(predict(MIXTURE[-1], model="general").ri, abs=2)
    assert slow + 10 < usual < fast - 10


def test_an_isothermal_index_is_kovats_s():
    run = simulate_oven(MIXTURE[:3], "90:60")
    ladder = Ladder({n: times_of(["C" * n], "90:60")[0] for n in range(7, 13)}, "kovats", run.dead_time)
    assert [peak.index for peak in run.peaks] == pytest.approx([ladder.index(peak.time) for peak in run.peaks])


def test_what_does_not_elute_is_told_from_what_cannot_be_predicted():
    run = simulate_oven(["C(", "C" * 30, "C" * 8], "40:1,10:150:2")
    assert [(peak.position, peak.elutes) for peak in run.peaks] == [(2, True), (0, None), (1, False)]
    assert run.peaks[2].time is None and "does not elute" in run.peaks[2].note
    assert "1 compound does not elute" in run.warnings[0]


def test_beyond_the_measured_alkanes_is_said():
    run = simulate_oven(["CCC", "C" * 12, "C" * 40], "40:1,10:325:30")
    assert [peak.note for peak in run.peaks] == ["k is extrapolated below C6", "", "k is extrapolated above C30"]
    assert run.dead_time < run.peaks[0].time < 1.1 * run.dead_time


@pytest.mark.parametrize("oven", [USUAL, OTHER, "150:40", "40:20,120:300:15"])
@pytest.mark.parametrize("column", [MS, Column(), Column(pressure=120)])
def test_transfer_to_the_same_programme_returns_the_measured_times(oven, column):
    structures, times = [*MIXTURE[:4], None, "C(", None], [5.5, 8.25, 9.0, 12.125, 3.0, 20.5, 33.0]
    peaks = in_input_order(simulate_oven(structures, oven, None, column, measured_with=oven, times=times))
    for field in ("time", "earliest", "latest"):
        assert [getattr(peak, field) for peak in peaks] == pytest.approx(times, rel=1e-5)


def test_transfer_there_and_back():
    measured = np.array(times_of(MIXTURE, USUAL)) * [1.02, 0.99, 1.01, 1, 0.98, 1.01]
    # With the dead times given, both directions see the same flow.
    first, second = (simulate_oven([], oven).dead_time for oven in (USUAL, OTHER))
    there = times_of(MIXTURE, OTHER, measured_with=USUAL, times=measured, dead_time=first)
    back = times_of(MIXTURE, USUAL, measured_with=OTHER, times=there, dead_time=second)
    assert back == pytest.approx(measured.tolist(), rel=1e-3)


def test_a_peak_with_a_structure_and_a_time_has_the_narrowest_interval():
    [time] = times_of(MIXTURE[1:2], USUAL)
    run = simulate_oven([MIXTURE[1], None, MIXTURE[1]], "40:1,3:200", measured_with=USUAL, times=[time, time, None])
    known, unknown, predicted = (peak.latest - peak.earliest for peak in in_input_order(run))
    assert 1.1 * known < unknown and known < predicted
    assert "no measured time" in in_input_order(run)[2].note


def test_the_doubt_about_the_column_widens_times_but_not_the_order():
    stated = in_input_order(simulate_oven(ALKANES[3:9], USUAL, None, MS))
    for real in (Column(25, flow=1.3, outlet=0), Column(film=0.3, flow=0.7, outlet=0)):
        truth = times_of(ALKANES[3:9], USUAL, None, real)
        assert all(peak.earliest < time < peak.latest for peak, time in zip(stated, truth, strict=True))
    assert stated[-2].latest > stated[-1].earliest
    assert not any(peak.order_uncertain or peak.coelutes or peak.own_margin for peak in stated)


def test_one_measured_peak_narrows_the_rest_as_much_as_was_promised():
    mixture = [*MIXTURE, "C" * 12]
    stated = simulate_oven(mixture, USUAL, None, MS)
    doubt, times = stated.column_doubt, times_of(mixture, USUAL, None, MS)
    assert doubt.best_to_measure == 6 and doubt.with_one_peak < doubt.shared < doubt.margin
    run = simulate_oven(mixture, USUAL, None, MS, measured_with=USUAL, times=[*[None] * 6, times[6]])
    margins = [(peak.latest - peak.earliest) / 2 for peak in in_input_order(run)[:6]]
    assert np.median(margins) == pytest.approx(doubt.with_one_peak, rel=0.1)
    assert run.column_doubt is None


def test_one_known_compound_places_others_on_a_column_that_is_not_as_described():
    mixture = [*MIXTURE, "C" * 12]
    truth = times_of(mixture, USUAL, None, Column(24, flow=1.3, outlet=0))
    assert times_of(mixture, USUAL, None, MS) != pytest.approx(truth, rel=0.1)
    run = simulate_oven(mixture, USUAL, None, MS, measured_with=USUAL, times=[*[None] * 6, truth[6]])
    assert [peak.time for peak in in_input_order(run)] == pytest.approx(truth, rel=0.02)
    assert "one compound, which nothing checks" in run.notes[-1] and not any(peak.note for peak in run.peaks)


def test_a_lone_time_without_a_structure_is_said_not_to_calibrate():
    run = simulate_oven([None, *MIXTURE], USUAL, measured_with=USUAL, times=[9, *[None] * 6])
    assert "none calibrates" in run.notes[-1]


@pytest.mark.parametrize("real", [Column(film=0.33, outlet=0), Column(27, 0.25, 0.22, flow=1.1, outlet=0)])
def test_a_ladder_calibrates_a_column_that_is_not_as_described(real):
    truth = times_of(MIXTURE, OTHER, None, real)
    assert times_of(MIXTURE, OTHER, None, MS) != pytest.approx(truth, rel=0.03)
    calibrated = times_of(MIXTURE, OTHER, None, MS, measured_with=USUAL, ladder=ladder_on(real))
    assert calibrated == pytest.approx(truth, rel=0.005)


def test_an_uneven_ladder_is_met_exactly():
    uneven = Ladder({n: time + 0.05 * (-1) ** n for n, time in ladder_on(MS).times.items()})
    peaks = simulate_oven(ALKANES, USUAL, None, MS, ladder=uneven).peaks
    assert [peak.time for peak in peaks] == pytest.approx(list(uneven.times.values()))
    assert [peak.index for peak in peaks] == pytest.approx([100 * n for n in CARBONS])


def test_a_dead_time_fixes_the_flow():
    real = Column(flow=1.6, outlet=0)
    truth = simulate_oven(MIXTURE, USUAL, None, real)
    calibrated = times_of(MIXTURE, USUAL, None, MS, dead_time=truth.dead_time)
    assert calibrated == pytest.approx([peak.time for peak in in_input_order(truth)])


def test_a_misidentified_peak_is_named_and_does_not_spoil_the_rest():
    measured, wrong = times_of(MIXTURE, USUAL), ["CCCCCCCCCCCCCCO", *MIXTURE[1:]]
    peaks = in_input_order(simulate_oven(wrong, OTHER, measured_with=USUAL, times=measured))
    assert ["check identity" in peak.note for peak in peaks] == [True] + [False] * 5
    assert [peak.time for peak in peaks[1:]] == pytest.approx(times_of(MIXTURE, OTHER)[1:], rel=0.005)


def test_times_from_another_column_are_warned_of():
    measured = times_of(MIXTURE, "40:3,8:320:20", None, Column(60, 0.25, 1))
    run = simulate_oven(MIXTURE, OTHER, measured_with="40:3,8:320:20", times=measured)
    assert any("do not suit the column" in warning for warning in run.warnings)


def test_a_peak_a_little_before_the_calculated_dead_time_corrects_it():
    early = 0.9 * simulate_oven([], USUAL).dead_time
    run = simulate_oven([None, None], USUAL, measured_with=USUAL, times=[early, 10])
    assert run.dead_time < run.peaks[0].time == pytest.approx(early)


def test_impossible_times_fail_alone():
    peaks = in_input_order(simulate_oven([None] * 4, OTHER, measured_with=USUAL, times=[0.2, 10, 50, 12]))
    assert [peak.elutes for peak in peaks] == [None, True, None, True]
    assert "before the dead time" in peaks[0].note and "after the end" in peaks[2].note


@pytest.mark.parametrize("phase", ["DB-1", "wax", "OV-1701", "squalane"])
def test_thin_phases_say_why_until_there_is_a_ladder(phase):
    oven = "40:3,8:250:20"
    [warning] = simulate_oven(MIXTURE[:2], oven, phase).warnings
    assert phase in warning and "measured" in warning and "ladder" in warning
    assert not simulate_oven(MIXTURE[:2], oven, phase, ladder=ladder_on(Column(), oven, phase)).warnings


def test_a_phase_of_one_s_own_needs_a_ladder(tmp_path):
    standards = [f"{'C' * n}{end}" for n in range(4, 10) for end in ("O", "C(C)=O", "c1ccccc1")]
    indices = [predict(each, "DB-17", model="general").ri + 30 for each in standards]
    fit(zip(standards, indices, strict=True), "Homemade").save(model := tmp_path / "own.json")
    with pytest.raises(ConditionsError, match="needs a ladder"):
        simulate_oven(standards, USUAL, model=model)
    [peak] = simulate_oven(standards[4:5], USUAL, model=model, ladder=ladder_on(MS)).peaks
    assert peak.time == pytest.approx(ladder_on(MS).time(indices[4]), rel=0.02)


@pytest.mark.parametrize(
    ("oven", "column", "cause"),
    [
        ("40:1,10:400", MS, "columns take"),
        ("40:1,120:300", MS, "lags"),
        (USUAL, replace(MS, diameter=0.53), "below the atmosphere"),
        (USUAL, replace(MS, diameter=0.1), "more than most inlets"),
    ],
)
def test_what_an_instrument_could_not_do_is_warned_of(oven, column, cause):
    assert cause in " ".join(simulate_oven(["CCCCCCCC"], oven, None, column).warnings)


@pytest.mark.parametrize(
    ("options", "field", "cause"),
    [
        ({"times": [5]}, "measured_with", "which programme"),
        ({"measured_with": USUAL}, "measured_with", "no measured times"),
        ({"measured_with": USUAL, "times": [5, 6]}, "times", "1 structures and 2 times"),
        ({"measured_with": USUAL, "times": ["5"]}, "times", "must be a number"),
        ({"measured_with": USUAL, "times": [600]}, "measured_with", "seconds"),
        ({"ladder": Ladder({10: 9, 30: 50})}, "ladder", "last hold missing"),
        ({"ladder": {10: 9, 11: 10}}, "ladder", "must be a Ladder"),
        ({"dead_time": 90}, "dead_time", "check its unit"),
        ({"plates": 0}, "plates", "above zero"),
    ],
)
def test_errors_name_their_option(options, field, cause):
    with pytest.raises(DataError, match=cause) as caught:
        simulate_oven(["CCCCCCCC"], USUAL, **options)
    assert caught.value.field == field
