"""Indices for a run without a ladder, or for several under one programme, from the predicted indices of the hits.

No hit vouches for itself: each peak is read without its own claims, and without those of any peak nearby that claims
a compound among its hits.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce
from itertools import groupby
from statistics import median

from gcpredict.errors import DataError
from gcpredict.identification.calibration.claims import Claim, claims_of, usual_unit
from gcpredict.identification.calibration.rising_curve import Reading, RisingCurves
from gcpredict.identification.calibration.series import as_ladders
from gcpredict.identification.peaks import Peak
from gcpredict.molecules.identity import is_n_alkane, skeleton_of
from gcpredict.support.student_t import T_AT_90_PERCENT

__all__ = ["Calibration", "EstimatedIndex", "Peak", "self_calibrate"]

FEWEST_ANCHORS = 6
# All in alkane units.
FARTHEST_BEYOND = 200.0
WIDEST_MARGIN = 200.0
# A margin is widened until only one peak in fifty would be this far outside it.
_FAR_OUTSIDE = 25.0
# Related compounds share part of their error, which no number of them averages away: this part of the usual one.
_SHARED_PART = 0.6
# However well its compounds are known, a column differs about this much from those that they were measured on.
_COLUMN_MARGIN = 10.0
# The chances of being right that make a claim an anchor, and that give it any say.
_BELIEVED, _LEAST_BELIEF = 0.25, 0.01
# A curve this far from a series is that of another homologue.
_OTHER_CURVE = 80.0


@dataclass(frozen=True)
class EstimatedIndex:
    """`margin` is the half-width of a 90 % interval. Without an estimate both are None, and `reason` says why."""

    index: float | None
    margin: float | None
    reason: str = ""


_UNTIMED = EstimatedIndex(None, None, "the peak has no time")
_OUTSIDE = EstimatedIndex(None, None, "the peak is too far outside the hits that calibrate the run")
_TOO_VAGUE = EstimatedIndex(None, None, "too few consistent hits near this peak to estimate its index")


@dataclass(frozen=True)
class Calibration:
    """`estimates` are in the order of the peaks. Of the `offered` best hits, `anchors` agree with the curve.

    `scatter` is the anchors' median distance from the curve through the others. A hit that recurs counts once.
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


@dataclass
class _Level:
    """Peaks in a row that share one index, the weighted mean of their readings."""

    places: list[int]
    value: float
    weight: float

    def joined_by(self, other: "_Level") -> "_Level":
        self.places += other.places
        self.weight += other.weight
        self.value += (other.value - self.value) * other.weight / self.weight
        return self


def self_calibrate(peaks: Sequence[Peak]) -> Calibration:
    """Estimate the index of each peak. Raises DataError if the hits are too few or too inconsistent."""
    times = {place: peak.time or 0.0 for place, peak in enumerate(peaks) if peak.has_time}
    times = dict(sorted(times.items(), key=lambda entry: entry[1]))
    unit = usual_unit(peaks)
    with_bleed = claims_of(peaks, unit)
    claims = [claim for claim in with_bleed if not claim.is_bleed]
    _require_enough(claims)
    curves = one_by_one = RisingCurves(claims, times.values())
    if rungs := as_ladders(with_bleed, one_by_one):
        taken_peaks, taken_compounds = {rung.peak for rung in rungs}, {rung.compound for rung in rungs}
        claims = rungs + [
            each for each in claims if each.peak not in taken_peaks and each.compound not in taken_compounds
        ]
        curves = RisingCurves(claims, times.values())

    readings = _read_each_without_itself(peaks, times, curves)
    anchors = [claim for claim in claims if _agrees(claim, readings[claim.peak]) and curves.beliefs[claim] > _BELIEVED]
    offered = len({claim.peak for claim in with_bleed if not claim.is_bleed} | {rung.peak for rung in rungs})
    if curves.log_odds < 0 or len({claim.compound for claim in anchors}) < FEWEST_ANCHORS:
        raise DataError(
            f"the best hits of these {offered} peaks are too inconsistent for self-calibration: their predicted "
            "indices do not rise with time clearly enough; check the phase, or give a ladder"
        )
    estimates = _estimates(times, readings, anchors, unit)
    scatter = unit * median(abs(claim.value - readings[claim.peak].value) for claim in anchors)
    return Calibration(
        estimates=tuple(estimates.get(place, _UNTIMED) for place in range(len(peaks))),
        anchors=len({claim.peak for claim in anchors}),
        offered=offered,
        scatter=round(scatter, 1),
        warnings=_all_alkanes(anchors) + _two_curves(rungs, one_by_one, unit),
    )


def _require_enough(claims: list[Claim]) -> None:
    compounds = min(len({claim.compound for claim in claims}), len({claim.time for claim in claims}))
    if compounds <= FEWEST_ANCHORS:
        raise DataError(
            f"self-calibration needs more than {FEWEST_ANCHORS} peaks with a time and different compounds as their "
            f"best hits, and this run has {compounds}; give a ladder"
        )


def _read_each_without_itself(
    peaks: Sequence[Peak], times: dict[int, float], curves: RisingCurves
) -> dict[int, Reading]:
    claimants: dict[str, list[int]] = {}
    for claim, belief in curves.beliefs.items():
        if belief > _LEAST_BELIEF:
            claimants.setdefault(claim.compound, []).append(claim.peak)
    readings = {}
    for place, time in times.items():
        if curves.covers(time):
            own = {skeleton_of(hit.smiles) for hit in peaks[place].predictions if hit.smiles}
            rivals = [peak for compound in own for peak in claimants.get(compound, ())]
            readings[place] = curves.read(time, without=[place, *rivals])
    return readings


def _agrees(claim: Claim, reading: Reading) -> bool:
    return abs(claim.value - reading.value) <= math.hypot(T_AT_90_PERCENT * claim.error, reading.margin)


def _estimates(
    times: dict[int, float], readings: dict[int, Reading], anchors: list[Claim], unit: float
) -> dict[int, EstimatedIndex]:
    shared = max(_SHARED_PART * median(claim.error for claim in anchors), _COLUMN_MARGIN)
    margins = {place: math.hypot(max(r.margin, r.reach - _FAR_OUTSIDE), shared) for place, r in readings.items()}
    lowest, highest = (end(claim.value for claim in anchors) for end in (min, max))
    estimates = dict.fromkeys(times, _OUTSIDE)
    for level in _rising(times, readings, margins):
        if not max(lowest - FARTHEST_BEYOND, 0) < level.value < highest + FARTHEST_BEYOND:
            continue
        for place in level.places:
            # Its neighbours have heard its own hit, so what they move it by is no gain in certainty.
            margin = margins[place] + abs(level.value - readings[place].value)
            if margin > WIDEST_MARGIN:
                estimates[place] = _TOO_VAGUE
            else:
                estimates[place] = EstimatedIndex(round(level.value * unit, 1), round(margin * unit, 1))
    return estimates


def _rising(times: dict[int, float], readings: dict[int, Reading], margins: dict[int, float]) -> list[_Level]:
    """Each peak was read without other claims, so neighbours can be out of order. Those that are share a level."""
    levels: list[_Level] = []
    for _, together in groupby(readings, key=times.__getitem__):
        alone = (_Level([place], readings[place].value, margins[place] ** -2) for place in together)
        level = reduce(_Level.joined_by, alone)
        while levels and levels[-1].value > level.value:
            level = levels.pop().joined_by(level)
        levels.append(level)
    return levels


def _all_alkanes(anchors: list[Claim]) -> tuple[str, ...]:
    others = sum(not is_n_alkane(claim.compound) for claim in anchors)
    if others >= min(FEWEST_ANCHORS, len(anchors) / 2):
        return ()
    return (
        "most hits that calibrate this run are n-alkanes, whose spectra are alike: if the search named them all a "
        "carbon too long or too short, so is every index",
    )


def _two_curves(rungs: list[Claim], one_by_one: RisingCurves, unit: float) -> tuple[str, ...]:
    readings = {rung: one_by_one.read(rung.time) for rung in rungs if one_by_one.covers(rung.time)}
    gaps = {
        rung.time: reading.value - rung.value
        for rung, reading in readings.items()
        if abs(reading.value - rung.value) > max(reading.margin, _OTHER_CURVE, T_AT_90_PERCENT * rung.error)
    }
    if len(gaps) < 2:
        return ()
    gap = unit * median(gaps.values())
    return (
        f"two curves fit the peaks from {min(gaps):g} to {max(gaps):g}: the indices follow an evenly spaced series of "
        f"homologues, and the other hits there would put them about {abs(gap):,.0f} {'higher' if gap > 0 else 'lower'}",
    )
