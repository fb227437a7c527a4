"""How far a run's indices stand from those of its own confident hits, as a smooth function of the index.

A ladder goes stale, and no two columns are quite alike. No hit vouches for itself: a peak's offset comes from the
other compounds' peaks.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass

import numpy as np

from gcpredict.identification.confidence import error_scale, odds_of
from gcpredict.identification.peaks import ListedPeak
from gcpredict.prediction.result import units_per_index
from gcpredict.support.student_t import t_density

# All in alkane units. An offset of a whole carbon could not be told from a search that names the wrong homologues.
_OFFSETS = np.arange(-60.0, 60.5, 1.5)
_LEAST_OFFSET = 5.0
# Half of all runs are taken to be right within the first scale, and the others within the second.
_IF_FRESH, _IF_STALE = 1.5, 12.0
_PRIOR = np.log(t_density(_OFFSETS, _IF_FRESH) + t_density(_OFFSETS, _IF_STALE))
# The 90 % margins of an index before the offset is known, and after.
_UNCORRECTED, _CORRECTED = 45.0, 6.0
_WRONG_HIT_SCALE = 60.0
# A witness counts less with distance, over this reach, and never less than this share.
_REACH, _LEAST_SAY = 250.0, 0.1
_SAME_PLACE = 60.0
_LEAST_CONFIDENCE, _FEWEST_WITNESSES, _MOST_WITNESSES = 0.4, 4, 300


@dataclass(frozen=True)
class _Witness:
    """A compound at the peak that it fits best. `miss` is measured less predicted."""

    compound: Hashable
    ri: float
    miss: float
    scale: float
    confidence: float


@dataclass(frozen=True)
class RunOffset:
    """`by_peak` is measured less true for each peak, and all 0 if the run has no offset worth the name."""

    by_peak: list[float]
    witnesses: int = 0

    def summary(self, peaks: Sequence[ListedPeak]) -> str:
        offsets = [offset for peak, offset in zip(peaks, self.by_peak, strict=True) if peak.ri is not None]
        if not any(offsets):
            return ""
        decimals = 0 if max(map(abs, offsets)) >= _LEAST_OFFSET else 1
        ends = dict.fromkeys(f"{each:+z,.{decimals}f}" for each in (min(offsets), max(offsets)))
        return (
            f"the indices have an offset of {' to '.join(ends)} from those of {self.witnesses} confident hits, as a "
            "stale ladder or another phase gives; the verdicts allow for it, and ri stays as measured"
        )


def run_offset(peaks: Sequence[ListedPeak]) -> RunOffset:
    """The peaks are of one run. Estimated indices came from the hits, and have no offset from them."""
    none = RunOffset([0.0] * len(peaks))
    units = {place: unit for place, peak in enumerate(peaks) if peak.margin is None and (unit := _unit_at(peak))}
    if len(units) <= _FEWEST_WITNESSES:
        return none
    usual_unit = float(np.median(list(units.values())))
    listed, witnesses = _witnesses(peaks, units)
    if len(witnesses) <= _FEWEST_WITNESSES:
        return none
    at = np.array([each.ri for each in witnesses])
    log_likelihoods = np.array([_log_likelihood(each) for each in witnesses])
    number_of = {each.compound: number for number, each in enumerate(witnesses)}
    offsets = np.zeros(len(peaks))
    for place, peak in enumerate(peaks):
        if peak.ri is None or peak.margin is not None:
            continue
        distances = np.abs(at - peak.ri) / usual_unit
        say = _LEAST_SAY + (1 - _LEAST_SAY) * np.exp(-0.5 * (distances / _REACH) ** 2)
        own = [number_of[compound] for compound in listed.get(place, ()) if compound in number_of]
        say[[number for number in own if distances[number] < _SAME_PLACE]] = 0
        log_posterior = _PRIOR + say @ log_likelihoods
        posterior = np.exp(log_posterior - log_posterior.max())
        offsets[place] = posterior @ _OFFSETS / posterior.sum()
    if np.abs(offsets).max() < _LEAST_OFFSET:
        return none
    in_own_units = [round(float(offset) * units.get(place, usual_unit), 1) for place, offset in enumerate(offsets)]
    return RunOffset(in_own_units, len(witnesses))


def _unit_at(peak: ListedPeak) -> float | None:
    """One alkane unit on the peak's scale, if the peak has an index and a hit to compare it with."""
    checked = (hit.prediction for hit in peak.named_hits if hit.prediction.ri is not None)
    return next(map(units_per_index, checked), None) if peak.ri is not None else None


def _witnesses(peaks: Sequence[ListedPeak], units: dict[int, float]) -> tuple[dict[int, set[Hashable]], list[_Witness]]:
    """The compounds that each peak lists, and the most confident witnesses."""
    listed: dict[int, set[Hashable]] = {}
    best: dict[Hashable, _Witness] = {}
    for place, unit in units.items():
        hits, ri = peaks[place].named_hits, peaks[place].ri or 0.0
        odds = odds_of(hits, ri, _UNCORRECTED * unit)
        listed[place] = set(odds.compounds)
        confidences = odds.confidences()
        leader = confidences.index(max(confidences))
        made, compound, confidence = hits[leader].prediction, odds.compounds[leader], confidences[leader]
        to_beat = best[compound].confidence if compound in best else _LEAST_CONFIDENCE
        if made.ri is not None and confidence > to_beat:
            scale = error_scale(made, ri, _CORRECTED * unit) / unit
            best[compound] = _Witness(compound, ri, (ri - made.ri) / unit, scale, confidence)
    return listed, sorted(best.values(), key=lambda each: -each.confidence / each.scale)[:_MOST_WITNESSES]


def _log_likelihood(witness: _Witness) -> np.ndarray:
    if_right = t_density(witness.miss - _OFFSETS, witness.scale)
    if_wrong = t_density(witness.miss, math.hypot(witness.scale, _WRONG_HIT_SCALE))
    return np.log(witness.confidence * if_right + (1 - witness.confidence) * if_wrong)
