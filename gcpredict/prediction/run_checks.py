"""Warnings about a whole run: the wrong phase, the wrong scale, and hits that are bleed."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

import numpy as np

from gcpredict.errors import ConditionsError, GCPredictError
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.prediction.bleed import bleed_note
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.ranking import PLAUSIBLE, REJECTED, default_tolerance, verdict, weigh, weigh_prediction
from gcpredict.prediction.result import ALKANE, Prediction
from gcpredict.prediction.run_peaks import Peak
from gcpredict.prediction.sameness import is_n_alkane, skeleton_of
from gcpredict.prediction.scales import converter
from gcpredict.prediction.units import alkane_unit
from gcpredict.retention.scales import SCALES

__all__ = ["Peak", "all_far_off", "better_phase", "bleed_note"]

# Commonest first: a later phase must do clearly better to be named instead.
RIVAL_PHASES = ("DB-5", "wax", "DB-17", "OV-1701")
_NON_POLAR = ("DB-1", "DB-5")
_MOST_PEAKS = 300
_FEWEST_PEAKS = 3
# With indices: the share of the hits that the other phase must rescue, and how many for each one that it loses.
_RESCUED_SHARE, _RESCUED_FOR_EACH_LOST = 0.3, 4
# With times: two hits are in a clear order if they are this many alkane units apart.
_CLEAR_GAP = 20.0
_WINNING_SHARE, _FEWEST_WITNESSES, _LEAST_SIGNIFICANCE = 0.75, 5, 2.5
_CLEARLY_BETTER = 1.25
_FAR_OFF_SHARE, _FITTING_SHARE = 0.85, 0.6
_POSSIBLE_INDICES = (300.0, 6000.0)


@dataclass(frozen=True)
class _Witness:
    """A peak and its best hit."""

    peak: Peak
    smiles: str
    hit: Prediction


@dataclass(frozen=True)
class _Case:
    """The evidence for another phase."""

    phase: str
    strength: float
    reason: str


def better_phase(peaks: Sequence[Peak]) -> str:
    """A warning if another phase explains the best hits of one run far better than the one predicted for, else "".

    Measured indices are used where the peaks have them, and otherwise the order of the times.
    """
    witnesses = _witnesses(peaks)
    if len(witnesses) < _FEWEST_PEAKS:
        return ""
    first = witnesses[0].hit
    try:
        family = find_phase(first.phase).family
    except ConditionsError:
        return ""
    if first.model not in (*catalogue.MODEL_NAMES, "measured"):
        # A model that was fitted to the column knows it better than any phase's name does.
        return ""
    rivals = [name for name in RIVAL_PHASES if name != family and not {name, family} <= set(_NON_POLAR)]
    structures = [witness.smiles for witness in witnesses]
    by_phase = {name: _predict(structures, name, first) for name in rivals}
    return compare_phases([witness.peak for witness in witnesses], [witness.hit for witness in witnesses], by_phase)


def compare_phases(peaks: Sequence[Peak], own: Sequence[Prediction], rivals: Mapping[str, Sequence[Prediction]]) -> str:
    """`better_phase`, given one hit for each peak as predicted on the stated phase and on its rivals."""
    has_indices = 2 * sum(peak.index is not None for peak in peaks) >= len(peaks)
    best = None
    for name, theirs in rivals.items():
        case = (_case_by_index if has_indices else _case_by_order)(name, peaks, own, theirs)
        if case and (best is None or case.strength > _CLEARLY_BETTER * best.strength):
            best = case
    if best is None:
        return ""
    return f"{best.phase} explains these hits far better than {own[0].phase} ({best.reason}); check the phase"


def all_far_off(peaks: Sequence[Peak]) -> str:
    """A warning if nearly every peak's measured index is far from all of its hits, else "".

    One or two peaks may simply have wrong hits, so they are only questioned if no index could have their values.
    """
    judged = [peak for peak in peaks if peak.index is not None and peak.best_first()]
    if not judged:
        return ""
    indices = [peak.index or 0.0 for peak in judged]
    far = sum(_is_far_off(peak, index) for peak, index in zip(judged, indices, strict=True))
    if far < _FAR_OFF_SHARE * len(judged):
        return ""
    first = judged[0].predictions[judged[0].best_first()[0]]
    if len(set(indices)) < _FEWEST_PEAKS and _could_be_index(median(indices), first):
        return ""
    which = "every hit is" if far == len(judged) else f"the hits of {far} of {len(judged)} peaks are all"
    opening = f"{which} far off the measured index: another scale, phase or unit?"
    if scale := _likely_scale(judged, first):
        return f"{opening} The values fit the {scale} scale (--scale {scale})"
    return opening


def _witnesses(peaks: Sequence[Peak]) -> list[_Witness]:
    """Each compound speaks once, at its best match. Alkanes are the same on every phase, but still set the order."""
    found: dict[str, _Witness] = {}
    best_scores: dict[str, float] = {}
    for peak in peaks:
        for position in peak.best_first()[:1] if peak.index is not None or peak.time is not None else ():
            hit = peak.predictions[position]
            if not hit.smiles or bleed_note(hit.smiles):
                continue
            skeleton = skeleton_of(hit.smiles)
            score = (peak.scores[position] if peak.scores is not None else None) or 0.0
            if skeleton not in found or score > best_scores[skeleton]:
                found[skeleton], best_scores[skeleton] = _Witness(peak, hit.smiles, hit), score
    witnesses = list(found.values())
    return witnesses[:: 1 + len(witnesses) // (_MOST_PEAKS + 1)]


def _predict(structures: list[str], phase: str, like: Prediction) -> list[Prediction]:
    try:
        engine = Engine(catalogue.GENERAL, scale=like.scale)
        return engine.predict(structures, [engine.conditions(phase, like.temperature_c)])[0]
    except GCPredictError:
        return []


def _case_by_index(
    name: str, peaks: Sequence[Peak], own: Sequence[Prediction], theirs: Sequence[Prediction]
) -> _Case | None:
    counted = rescued = lost = 0
    strength = 0.0
    for peak, here, there in zip(peaks, own, theirs, strict=False):
        if peak.index is None or there.ri is None or is_n_alkane(here.smiles or ""):
            continue
        tolerance = default_tolerance(here.scale, peak.index)
        ours, rival = (weigh_prediction(each, peak.index, tolerance) for each in (here, there))
        counted += 1
        rescued += verdict(ours.p_value) == REJECTED and verdict(rival.p_value) == PLAUSIBLE
        lost += verdict(ours.p_value) == PLAUSIBLE and rival.density < ours.density
        # A wrong hit fits no phase, so no one hit can count for much.
        stray = weigh(0, 200 * tolerance, tolerance).density
        strength += float(np.log((rival.density + stray) / (ours.density + stray)))
    if rescued < max(_FEWEST_PEAKS, _RESCUED_SHARE * counted, _RESCUED_FOR_EACH_LOST * lost) or strength <= 0:
        return None
    return _Case(name, strength, f"{rescued} of {counted} best hits are rejected here and plausible there")


def _case_by_order(
    name: str, peaks: Sequence[Peak], own: Sequence[Prediction], theirs: Sequence[Prediction]
) -> _Case | None:
    """Of the pairs of hits that the two phases elute in opposite orders, see which way the run has them."""
    rows = [
        (peak.time, here.ri, there.ri)
        for peak, here, there in zip(peaks, own, theirs, strict=False)
        if peak.time is not None and there.ri is not None
    ]
    if len(rows) < _FEWEST_WITNESSES:
        return None
    times, ours, rivals = (np.subtract.outer(column, column) for column in np.array(rows, float).T)
    gap = _CLEAR_GAP * alkane_unit(own[0].scale)
    disputed = (ours * rivals < 0) & (np.abs(ours - rivals) > 2 * gap)
    won, lost = (disputed & (times * rivals > 0)).sum(axis=1), (disputed & (times * ours > 0)).sum(axis=1)
    # One wrong hit is in many pairs, so each peak gets one vote.
    votes = ((won - lost) / np.maximum(won + lost, 1))[won + lost > 0]
    if len(votes) < _FEWEST_WITNESSES or won.sum() < _WINNING_SHARE * (won.sum() + lost.sum()):
        return None
    if votes.sum() / np.sqrt(len(votes)) < _LEAST_SIGNIFICANCE:
        return None
    pairs = (won.sum() + lost.sum()) // 2
    reason = f"of {pairs} pairs that the two elute in opposite orders, {won.sum() // 2} follow {name}"
    return _Case(name, float(won.sum() - lost.sum()), reason)


def _hits(peak: Peak) -> Iterator[Prediction]:
    return (peak.predictions[position] for position in peak.best_first())


def _is_far_off(peak: Peak, index: float) -> bool:
    weights = (weigh_prediction(hit, index, default_tolerance(hit.scale, hit.ri)) for hit in _hits(peak))
    return all(verdict(weight.p_value) == REJECTED for weight in weights)


def _conditions_of(prediction: Prediction) -> Conditions:
    return Conditions(find_phase(prediction.phase), prediction.temperature_c)


def _could_be_index(value: float, like: Prediction) -> bool:
    try:
        on_alkanes = value if like.scale == ALKANE else converter(like.scale, _conditions_of(like)).to_alkane(value)
    except GCPredictError:
        return True
    lowest, highest = _POSSIBLE_INDICES
    return lowest <= on_alkanes <= highest


def _likely_scale(peaks: Sequence[Peak], like: Prediction) -> str:
    """The other scale, if any, on which most of the measured values are plausible for one of their hits."""
    fitting = {}
    for name in (name for name in SCALES if name != like.scale):
        try:
            stated, other = (converter(scale, _conditions_of(like)) for scale in (like.scale, name))
            indices = [stated.from_alkane(other.to_alkane(peak.index or 0.0)) for peak in peaks]
        except GCPredictError:
            continue
        fitting[name] = sum(not _is_far_off(peak, index) for peak, index in zip(peaks, indices, strict=True))
    best = max(fitting, key=fitting.__getitem__, default="")
    return best if best and fitting[best] >= _FITTING_SHARE * len(peaks) else ""
