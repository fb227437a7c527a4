"""Indices for a run without a ladder, from the predicted indices of its own best hits.

No hit vouches for itself: each peak is read from a curve that was fitted afresh without that peak, and without any
peak whose best hit is a compound among its hits.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gcpredict.errors import DataError
from gcpredict.identification.calibration.rising_curve import Array, Points, RisingCurve, evidence, knots_for
from gcpredict.identification.peaks import Peak
from gcpredict.identification.runs.best_hits import BestHit, as_points, best_hits, in_order_of_time, usual_unit
from gcpredict.molecules.identity import is_n_alkane, skeleton_of
from gcpredict.support.student_t import T_AT_90_PERCENT

__all__ = ["Calibration", "EstimatedIndex", "Peak", "self_calibrate"]

FEWEST_ANCHORS = 6
# All in alkane units.
FARTHEST_BEYOND = 200.0
WIDEST_MARGIN = 200.0
_STANDARD_ERRORS = 1.9
# Related compounds share part of their error, which no number of them averages away: this part of the usual one.
_SHARED_PART = 0.45
# The natural logarithm of the odds that the hits follow the curve rather than chance.
_LEAST_EVIDENCE = 2.0
_LEAST_AGREEMENT = 0.2
_MOST_FITS, _SEGMENTS = 80, 24


@dataclass(frozen=True)
class EstimatedIndex:
    """`margin` is the half-width of a 90 % interval. Without an estimate both are None, and `reason` says why."""

    index: float | None
    margin: float | None
    reason: str = ""


@dataclass(frozen=True)
class Calibration:
    """`estimates` are in the order of the peaks. Of the `offered` best hits, `anchors` agree with the curve.

    `scatter` is the anchors' median distance from the curve through the others.
    """

    estimates: tuple[EstimatedIndex, ...]
    anchors: int
    offered: int
    scatter: float
    warnings: tuple[str, ...] = ()

    @property
    def summary(self) -> str:
        return (
            f"indices are estimated from the hits themselves: {self.anchors} of {self.offered} best hits lie on one "
            f"curve, with a median scatter of {self.scatter:.{0 if self.scatter >= 10 else 1}f}"
        )


@dataclass(frozen=True)
class _Readings:
    """For each peak, in alkane units; NaN where there is no curve. `beyond` is how far it is outside the anchors."""

    values: Array
    errors: Array
    beyond: Array


def self_calibrate(peaks: Sequence[Peak]) -> Calibration:
    """Estimate the index of each peak of one run. Raises DataError if the hits are too few or too inconsistent."""
    times = np.array([math.nan if peak.time is None else peak.time for peak in peaks], float)
    timed = np.flatnonzero(np.isfinite(times))
    timed = timed[np.argsort(times[timed], kind="stable")]
    anchors = in_order_of_time(best_hits(peaks))
    compounds = min(len({anchor.skeleton for anchor in anchors}), len({anchor.peak.time for anchor in anchors}))
    if compounds <= FEWEST_ANCHORS:
        raise DataError(
            f"self-calibration needs more than {FEWEST_ANCHORS} peaks with a time and different compounds as their "
            f"best hits, and this run has {compounds}; give a ladder"
        )
    unit = usual_unit(anchors)
    points = as_points(anchors, unit)
    readings = _read_each_without_itself(peaks, times, timed, anchors, points)

    places = [anchor.place for anchor in anchors]
    misses = points.values - readings.values[places]
    scales = np.hypot(points.errors, readings.errors[places])
    agrees = np.abs(misses) <= T_AT_90_PERCENT * scales
    _require_consistency(points, misses, scales, agrees)
    shared = _SHARED_PART * float(np.median(points.errors[agrees]))
    estimates = tuple(_estimate(place, times, readings, shared, unit) for place in range(len(peaks)))
    scatter = unit * float(np.median(np.abs(misses[agrees])))
    used = [anchor for anchor, agreed in zip(anchors, agrees, strict=True) if agreed]
    return Calibration(estimates, len(used), len(anchors), round(scatter, 1), _warnings(used))


def _read_each_without_itself(
    peaks: Sequence[Peak], times: Array, timed: NDArray[np.intp], anchors: list[BestHit], points: Points
) -> _Readings:
    """In a long run, peaks that are far apart share a fit, which leaves all of them out."""
    knots = knots_for(times[timed], _SEGMENTS)
    readings = _Readings(*np.full((3, len(peaks)), math.nan))
    for start in range(min(len(timed), _MOST_FITS)):
        places = timed[start::_MOST_FITS]
        hits = [hit for place in places for hit in peaks[place].predictions]
        own = {skeleton_of(hit.smiles) for hit in hits if hit.smiles}
        others = points.only(np.array([anchor.skeleton not in own for anchor in anchors]))
        if len(set(others.kinds.tolist())) < FEWEST_ANCHORS:
            continue
        curve = RisingCurve(others, knots)
        believed = others.times[curve.belief > 0.5]
        if len(believed) < 3:
            continue
        reading, ends = curve.at(times[places]), curve.at(believed[[0, -1]]).values
        readings.values[places], readings.errors[places] = reading.values, reading.errors
        readings.beyond[places] = np.maximum(ends[0] - reading.values, reading.values - ends[1])
    return readings


def _require_consistency(points: Points, misses: Array, scales: Array, agrees: NDArray[np.bool_]) -> None:
    judged = np.isfinite(misses)
    odds = evidence(points.values[judged], misses[judged], scales[judged]) if judged.any() else 0.0
    agreeing, compounds = len(set(points.kinds[agrees].tolist())), len(set(points.kinds.tolist()))
    if odds < _LEAST_EVIDENCE or agreeing < max(FEWEST_ANCHORS, _LEAST_AGREEMENT * compounds):
        raise DataError(
            f"the best hits of these {len(misses)} peaks are too inconsistent for self-calibration: their predicted "
            "indices do not rise with time clearly enough; check the phase, or give a ladder"
        )


def _estimate(place: int, times: Array, readings: _Readings, shared: float, unit: float) -> EstimatedIndex:
    value = float(readings.values[place])
    margin = math.hypot(_STANDARD_ERRORS * readings.errors[place], shared)
    if not math.isfinite(times[place]):
        return EstimatedIndex(None, None, "the peak has no time")
    if math.isnan(value):
        return EstimatedIndex(None, None, "too few other compounds to estimate this peak's index from")
    if readings.beyond[place] > FARTHEST_BEYOND or value <= 0:
        return EstimatedIndex(None, None, "the peak is too far outside the hits that calibrate the run")
    if margin > WIDEST_MARGIN:
        return EstimatedIndex(None, None, "too few consistent hits near this peak to estimate its index")
    return EstimatedIndex(round(value * unit, 1), round(margin * unit, 1))


def _warnings(anchors: list[BestHit]) -> tuple[str, ...]:
    alkanes = sum(is_n_alkane(anchor.skeleton) for anchor in anchors)
    if 2 * alkanes <= len(anchors):
        return ()
    return (
        "most hits that calibrate this run are n-alkanes, whose spectra are alike: if the search named them all a "
        "carbon too long or too short, so is every index",
    )
