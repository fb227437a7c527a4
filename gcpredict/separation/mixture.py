"""A mixture on one column, ready for any oven: each compound's place among the n-alkanes, and the doubt about it."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from gcpredict.prediction.result import Prediction
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.retention.ovens.alkane_retention import EXTRAPOLATION_MARGIN, AlkaneRetention, Array, slope_scale
from gcpredict.retention.ovens.measured_run import MeasuredRun, calibration_by, impossible_times, rungs
from gcpredict.retention.ovens.migration import HIGHEST_INDEX, Setup, Solutes
from gcpredict.retention.ovens.placement import AlkaneRun, usual_temperature

ALKANE_INDICES = np.arange(100.0, HIGHEST_INDEX + 1, 100)
# The 90 % margin of an index read from a time: with a ladder, and on a column calibrated without one.
_LADDER_INDEX_MARGIN, _BARE_INDEX_MARGIN = 8.0, 25.0
# The alternatives only size an interval.
_ROUGH_TOLERANCE = 1e-6
_MARGINS_TO_A_MISMATCH = 2.5


@dataclass(frozen=True)
class Scenario:
    """One state of the column, with the compounds on it and the n-alkanes of ALKANE_INDICES."""

    setup: Setup
    solutes: Solutes
    alkanes: Solutes


@dataclass(frozen=True)
class Mixture:
    """`positions` are the inputs that could be placed, in the order of the solutes. `remarks` go by input.

    The margins, at 90 %, are each solute's own. The `alternatives` are the doubt about the column, which all
    share: both sides of each independent direction. `prediction_margins` are the part of the `index_margins` that
    measuring the compound would remove from its gap to a neighbour.
    """

    predictions: Sequence[Prediction]
    measured_times: Sequence[float | None]
    positions: list[int]
    best: Scenario
    alternatives: list[list[Scenario]]
    index_margins: Array
    prediction_margins: Array
    slope_margins: Array
    remarks: dict[int, str]
    is_calibrated: bool


@dataclass(frozen=True)
class _Expected:
    """What the structures alone say of every input. One that has no prediction has the index NaN."""

    solutes: Solutes
    index_margins: Array
    has_slope: Array

    @property
    def has_index(self) -> Array:
        return ~np.isnan(self.solutes.index)


def prepare_mixture(predictions: Sequence[Prediction], setup: Setup, run: MeasuredRun | None = None) -> Mixture:
    """A compound with a measured time is fixed by it, and any other by its predicted index."""
    expected = _expected(predictions, setup.alkanes)
    given = list(run.times) if run and len(run.times) else [None] * len(predictions)
    times = np.array([math.nan if time is None else time for time in given], float)
    calibration = calibration_by(run, setup, expected.solutes, expected.index_margins, times)
    remarks = impossible_times(times, calibration.setup, run.oven) if run else {}

    is_timed = ~np.isnan(times)
    is_placed = is_timed | expected.has_index
    is_placed[list(remarks)] = False
    positions = np.flatnonzero(is_placed)
    placer = _Placer(expected.solutes[positions], expected.has_slope[positions], times[positions], run)
    best = placer.scenario(calibration.setup)
    alternatives = [[placer.scenario(each, _ROUGH_TOLERANCE) for each in sides] for sides in calibration.alternatives]

    doubts = _Doubts(best, expected, positions, is_timed[positions], run.ladder if run else None)
    remarks |= {each: doubts.remark(place, predictions[each]) for place, each in enumerate(positions.tolist())}
    return Mixture(
        predictions=predictions,
        measured_times=given,
        positions=positions.tolist(),
        best=best,
        alternatives=alternatives,
        index_margins=doubts.index_margins,
        prediction_margins=np.where(is_timed, 0, expected.index_margins)[positions],
        slope_margins=doubts.slope_margins,
        remarks=remarks,
        is_calibrated=calibration.setup != setup,
    )


def _expected(predictions: Sequence[Prediction], alkanes: AlkaneRetention) -> _Expected:
    figures = [(each.ri, each.high, each.slope, each.temperature_c) for each in predictions]
    index, high, slope, isothermal = np.array(figures, float).reshape(-1, 4).T
    reference = np.where(np.isnan(isothermal), usual_temperature(alkanes, index), isothermal)
    has_slope = ~np.isnan(slope)
    slope = np.where(has_slope, slope, alkanes.unknown_slope * slope_scale(index))
    return _Expected(Solutes(index, slope, reference), high - index, has_slope)


@dataclass(frozen=True)
class _Placer:
    """Puts the same compounds on any state of the column, so that what was measured is always met."""

    expected: Solutes
    has_slope: Array
    times: Array
    run: MeasuredRun | None

    def scenario(self, setup: Setup, tolerance: float = 1e-10) -> Scenario:
        solutes, alkanes = self.expected, Solutes.alkanes(ALKANE_INDICES)
        if self.run is None:
            return Scenario(setup, solutes, alkanes)
        ruler = AlkaneRun(setup, self.run.oven)
        if self.run.ladder:
            # What the calibration leaves unexplained at each rung is shared by the compounds near it.
            indices, minutes = rungs(self.run.ladder)
            offsets = ruler.solutes_at(minutes, np.zeros(len(minutes)), tolerance).index - indices
            solutes = solutes.moved(index=np.interp(solutes.index, indices, offsets))
            alkanes = alkanes.moved(index=np.interp(alkanes.index, indices, offsets))

        is_timed = ~np.isnan(self.times)
        minutes = self.times[is_timed]
        typical_slope = setup.alkanes.unknown_slope * slope_scale(ruler.rough_index(minutes))
        slope = np.where(self.has_slope[is_timed], solutes.slope[is_timed], typical_slope)
        return Scenario(setup, solutes.with_some(is_timed, ruler.solutes_at(minutes, slope, tolerance)), alkanes)


class _Doubts:
    """Each placed compound's own margins, and what must be said of it."""

    def __init__(
        self, best: Scenario, expected: _Expected, positions: Array, is_timed: Array, ladder: Ladder | None
    ) -> None:
        # Where most have no time, that is said once for the run.
        self._lacks_time = ~is_timed & (2 * is_timed.sum() > len(is_timed))
        solutes, predicted_margins = best.solutes, expected.index_margins[positions]
        predicted = 100 * expected.solutes[positions].carbons_at(solutes.reference)
        self._offset = np.interp(solutes.index, best.alkanes.index, ALKANE_INDICES) - predicted
        allowed = _MARGINS_TO_A_MISMATCH * np.hypot(
            predicted_margins, _LADDER_INDEX_MARGIN if ladder else _BARE_INDEX_MARGIN
        )
        self._mismatched = is_timed & (np.abs(self._offset) > allowed)

        covered = best.setup.alkanes
        if ladder:
            lightest, heaviest = min(covered.lightest, *ladder.times), max(covered.heaviest, *ladder.times)
            covered = replace(covered, lightest=lightest, heaviest=heaviest)
        self._covered, self._index = covered, solutes.index
        self._beyond = covered.beyond_the_data(solutes.index)
        self.index_margins = np.where(is_timed, 0, np.hypot(predicted_margins, EXTRAPOLATION_MARGIN * self._beyond))

        # An n-alkane's index is exact at every temperature.
        known_margin = np.where(predicted_margins == 0, 0, covered.slope_margin)
        unknown_margin = math.hypot(covered.unknown_slope_margin, covered.slope_margin)
        is_known = expected.has_slope[positions] & ~self._mismatched
        self.slope_margins = np.where(is_known, known_margin, unknown_margin) * slope_scale(solutes.index)

    def remark(self, place: int, prediction: Prediction) -> str:
        remarks = []
        if prediction.error:
            remarks.append(f"carried by its time alone: {prediction.error}")
        if self._lacks_time[place]:
            remarks.append("no measured time, so placed by its predicted index")
        if self._mismatched[place]:
            side = "later" if self._offset[place] > 0 else "earlier"
            remarks.append(f"measured {abs(self._offset[place]):.0f} index units {side} than predicted; check identity")
        if self._beyond[place] > 50:
            is_light = self._index[place] < 100 * self._covered.lightest
            edge = f"below C{self._covered.lightest:g}" if is_light else f"above C{self._covered.heaviest:g}"
            remarks.append(f"k is extrapolated {edge}")
        return "; ".join(remarks)
