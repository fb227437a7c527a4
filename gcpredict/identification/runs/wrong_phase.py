"""The warning that a run was made on another phase than the one that its hits were predicted for."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from gcpredict.errors import ConditionsError
from gcpredict.identification.bleed import bleed_note
from gcpredict.identification.calibration.claims import claims_of, usual_unit
from gcpredict.identification.calibration.rising_curve import RisingCurves
from gcpredict.identification.peaks import Peak
from gcpredict.identification.ranking import PLAUSIBLE, REJECTED, default_tolerance, verdict, weigh, weigh_prediction
from gcpredict.models import catalogue
from gcpredict.models.conditions import find_phase
from gcpredict.molecules.identity import is_n_alkane, skeleton_of
from gcpredict.prediction.library import MEASURED
from gcpredict.prediction.predictor import PredictLike, predict_like
from gcpredict.prediction.result import Prediction

# The non-polar phases differ by less than the model's error, so DB-5 stands for both. The order of elution alone
# cannot tell a phase from its neighbour either.
_NON_POLAR, _EXTREMES, _BETWEEN = ("DB-1", "DB-5"), ("DB-5", "wax"), ("DB-17", "OV-1701")
# A rarer phase is named instead of a commoner one only if its case is this much stronger.
_CLEARLY_BETTER = 1.25
_MOST_HITS = 400
# With indices: the hits that the other phase must rescue, in all, as a share, and for each one that it loses.
_FEWEST_RESCUED, _RESCUED_SHARE, _RESCUED_FOR_EACH_LOST = 3, 0.3, 4
_STRAY_TOLERANCES = 200
# With times: the log odds that the other phase's curve must have and gain, and the share of them that is gain.
_FEWEST_TIMES, _LEAST_ODDS, _LEAST_GAIN = 7, 4.0, 3.0
_GAINED_SHARE, _GAINED_SHARE_BETWEEN = 0.2, 0.45


@dataclass(frozen=True)
class _BestHit:
    peak: Peak
    prediction: Prediction
    skeleton: str


@dataclass(frozen=True)
class _Case:
    """How strongly the run speaks for another phase, and in what words."""

    strength: float
    reason: str


def better_phase(peaks: Sequence[Peak], predict: PredictLike = predict_like) -> str:
    """A warning if another phase explains the best hits of one run far better, else "".

    Measured indices are used where most peaks have them, and otherwise the times.
    """
    hits = _best_hits(peaks)
    indexed = [hit for hit in hits if hit.peak.index is not None]
    has_indices = 2 * len(indexed) >= len(hits)
    hits = indexed if has_indices else [hit for hit in hits if hit.peak.has_time]
    hits = hits[:: 1 + len(hits) // _MOST_HITS]
    if len(hits) < _FEWEST_RESCUED or not (family := _stated_family(hits)):
        return ""
    stated = hits[0].prediction
    make_case: Callable[[list[_BestHit], list[_BestHit], str], _Case | None]
    make_case, rivals = (_case_by_index, _EXTREMES + _BETWEEN) if has_indices else (_case_by_time, _EXTREMES)
    warning, strongest = "", 0.0
    for rival in rivals:
        if rival == family or {rival, family} <= set(_NON_POLAR):
            continue
        try:
            predictions = predict([hit.prediction.smiles or "" for hit in hits], rival, stated)
        except ConditionsError:
            # The scale's markers do not elute in order on that phase.
            continue
        pairs = [(hit, there) for hit, there in zip(hits, predictions, strict=True) if there.ri is not None]
        case = make_case([hit for hit, _ in pairs], [replace(hit, prediction=there) for hit, there in pairs], family)
        if case and case.strength > _CLEARLY_BETTER * strongest:
            name = "a non-polar phase such as DB-5" if rival in _NON_POLAR else rival
            warning = f"{name} explains these hits far better than {stated.phase} ({case.reason}); check the phase"
            strongest = case.strength
    return warning


def _best_hits(peaks: Sequence[Peak]) -> list[_BestHit]:
    """For each peak, its best hit that has a structure and an index. Bleed may elute anywhere, so it is left out."""
    found = []
    for peak in peaks:
        for position in peak.best_first()[:1]:
            hit = peak.predictions[position]
            if hit.smiles and not bleed_note(hit.smiles):
                found.append(_BestHit(peak, hit, skeleton_of(hit.smiles)))
    return found


def _stated_family(hits: list[_BestHit]) -> str:
    """Empty for a model that was fitted to the column, which knows it better than any phase's name does."""
    if any(hit.prediction.model not in (*catalogue.MODEL_NAMES, MEASURED) for hit in hits):
        return ""
    try:
        return find_phase(hits[0].prediction.phase).family
    except ConditionsError:
        return ""


def _case_by_index(here: list[_BestHit], there: list[_BestHit], family: str) -> _Case | None:
    counted, rescued, lost = set(), set(), set()
    strength = 0.0
    for ours, theirs in zip(here, there, strict=True):
        if is_n_alkane(ours.skeleton):
            continue
        index = ours.peak.index or 0.0
        tolerance = default_tolerance(ours.prediction.scale, index)
        stated, rival = (weigh_prediction(hit.prediction, index, tolerance) for hit in (ours, theirs))
        counted.add(ours.skeleton)
        if verdict(stated.p_value) == REJECTED and verdict(rival.p_value) == PLAUSIBLE:
            rescued.add(ours.skeleton)
        elif verdict(stated.p_value) == PLAUSIBLE and rival.density < stated.density:
            lost.add(ours.skeleton)
        # A wrong hit fits no phase, so no one hit can count for much.
        stray = weigh(0, _STRAY_TOLERANCES * tolerance, tolerance).density
        strength += math.log((rival.density + stray) / (stated.density + stray))
    if len(rescued) < max(_FEWEST_RESCUED, _RESCUED_SHARE * len(counted), _RESCUED_FOR_EACH_LOST * len(lost)):
        return None
    return _Case(strength, f"{len(rescued)} of {len(counted)} best hits are rejected here and plausible there")


def _case_by_time(here: list[_BestHit], there: list[_BestHit], family: str) -> _Case | None:
    if min(len({hit.skeleton for hit in here}), len({hit.peak.time for hit in here})) < _FEWEST_TIMES:
        return None
    stated, rival = _odds_of_a_curve(here), _odds_of_a_curve(there)
    share = _GAINED_SHARE_BETWEEN if family in _BETWEEN else _GAINED_SHARE
    if rival < _LEAST_ODDS or rival - stated < max(_LEAST_GAIN, share * rival):
        return None
    return _Case(rival - stated, "they elute in its order")


def _odds_of_a_curve(hits: list[_BestHit]) -> float:
    peaks = [Peak(hit.peak.time, [hit.prediction]) for hit in hits]
    return RisingCurves(claims_of(peaks, usual_unit(peaks))).log_odds
