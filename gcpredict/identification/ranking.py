"""Order candidate structures by how well each explains a measured index.

A candidate's error is taken to follow Student's t, scaled so that its own 90 % interval holds. The measurement's
own uncertainty is added to that. A verdict rests on the candidate alone, never on its rivals.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from gcpredict.errors import DataError
from gcpredict.identification.confidence import error_scale, odds_of
from gcpredict.identification.peaks import ListedHit
from gcpredict.identification.scores import USUAL_MATCH, as_matches
from gcpredict.models import catalogue
from gcpredict.molecules.identity import formula_of_smiles
from gcpredict.prediction.differences import Profile, margin_between
from gcpredict.prediction.engine import ModelName, Source
from gcpredict.prediction.predictor import Predictor
from gcpredict.prediction.result import Prediction
from gcpredict.prediction.scales import alkane_unit
from gcpredict.support.checks import positive
from gcpredict.support.student_t import T_AT_90_PERCENT

if TYPE_CHECKING:
    from gcpredict.prediction.library import Library

PLAUSIBLE, DOUBTFUL, REJECTED, FAILED = "plausible", "doubtful", "rejected", "failed"
VERDICTS = (PLAUSIBLE, DOUBTFUL, REJECTED)
DEFAULT_TOLERANCE = 10.0
REJECTION_LEVEL, DOUBT_LEVEL = 0.03, 0.1
MOST_INSEPARABLE = 6
_NEIGHBOURS_COMPARED = 12
_TOLD_APART = {PLAUSIBLE, REJECTED}
# In alkane units: what the interval of a hit without a structure might have been.
_USUAL_HALF_WIDTH = 60.0


@dataclass(frozen=True)
class Candidate:
    """`position` is the candidate's place in the input, from 0, and `difference` is predicted less measured.

    `probability` is its share among these candidates, failed ones included, given that one of them is right.
    `p_value` is the chance of so large a difference if it is. `inseparable` has the positions of isomers that the
    index cannot tell from it: the nearest first, each structure once, and six at most. `confidence` is the
    probability that it is the compound, from its index, any score, and the chance that no candidate is right.
    """

    position: int
    prediction: Prediction
    verdict: str
    rank: int | None = None
    difference: float | None = None
    probability: float | None = None
    p_value: float | None = None
    inseparable: tuple[int, ...] = ()
    confidence: float | None = None


class Weight(NamedTuple):
    """The probability density of a difference, up to a constant, and its two-sided p-value."""

    density: float
    p_value: float


def rank(
    measured: float,
    candidates: Iterable[Source],
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.GENERAL,
    *,
    tolerance: float | None = None,
    derivatize: str | None = None,
    scale: str | None = None,
    library: "Library | None" = None,
    scores: Sequence[float | None] | None = None,
) -> list[Candidate]:
    """The candidates, most plausible first; each is a structure, a name or a CAS number.

    `measured` is on `scale`, and so is `tolerance`, its own 90 % margin: by default, what 10 alkane units are worth.
    `scores` are the candidates' spectral matches, out of 1, 100 or 999; without them, all match alike.
    """
    measured = positive(measured, "the measured index")
    predictor = Predictor(phase, temperature, model, derivatize=derivatize, scale=scale, library=library)
    if tolerance is None:
        tolerance = default_tolerance(scale, measured)
    tolerance = positive(tolerance, "the tolerance")
    predictions = list(predictor.predict_many(candidates))
    if scores is not None and len(scores) != len(predictions):
        raise DataError(f"there are {len(scores)} scores for {len(predictions)} candidates", field="scores")
    matches = as_matches([USUAL_MATCH] * len(predictions) if scores is None else scores)
    hits = [ListedHit(row, "", None, each, match=matches[row]) for row, each in enumerate(predictions)]
    return rank_predictions(measured, predictions, tolerance, 0.0, odds_of(hits, measured, tolerance).confidences())


def default_tolerance(scale: str | None = None, measured: float | None = None) -> float:
    """Ten alkane units on this scale: near the measured index if it is given, or else in the middle of a run."""
    return float(f"{DEFAULT_TOLERANCE * alkane_unit(scale, measured):.2g}")


def rank_predictions(
    measured: float | None,
    predictions: Sequence[Prediction],
    tolerance: float,
    offset: float = 0.0,
    confidences: Sequence[float | None] = (),
) -> list[Candidate]:
    """The most plausible first, and then those that have no index. They are judged by `measured` less `offset`."""
    confidences = confidences or [None] * len(predictions)
    weights = {
        i: weigh_prediction(each, measured - offset, tolerance)
        for i, each in enumerate(predictions)
        if each.ri is not None and measured is not None
    }
    failed = [
        Candidate(i, each, FAILED, confidence=confidences[i]) for i, each in enumerate(predictions) if i not in weights
    ]
    if not weights or measured is None:
        return failed
    densities = sorted(weight.density for weight in weights.values())
    # A hit that could not be checked may fit as well as the best that could, or as a right hit usually does.
    usual = _USUAL_HALF_WIDTH * alkane_unit(predictions[next(iter(weights))].scale, measured)
    unchecked = max(densities[-1], weigh(usual / 3, usual, tolerance).density)
    total = math.fsum(densities) + len(failed) * unchecked
    verdicts = {i: verdict(weight.p_value) for i, weight in weights.items()}
    twins = _inseparable(predictions, verdicts, tolerance)
    ranked = [
        Candidate(
            position=i,
            prediction=predictions[i],
            verdict=verdicts[i],
            rank=1 + len(densities) - bisect_right(densities, weight.density),
            difference=round((predictions[i].ri or 0.0) - measured, 2),
            probability=weight.density / (total or 1),
            p_value=weight.p_value,
            inseparable=twins.get(i, ()),
            confidence=confidences[i],
        )
        for i, weight in sorted(weights.items(), key=lambda item: -item[1].density)
    ]
    return ranked + failed


def weigh_prediction(prediction: Prediction, measured: float, tolerance: float) -> Weight:
    return _weight((prediction.ri or 0.0) - measured, error_scale(prediction, measured, tolerance))


def weigh(difference: float, half_width: float, tolerance: float) -> Weight:
    return _weight(difference, math.hypot(half_width, tolerance) / T_AT_90_PERCENT)


def _weight(difference: float, scale: float) -> Weight:
    x = min(abs(difference) / scale / math.sqrt(3), 1e6)
    inside = 2 / math.pi * (math.atan(x) + x / (1 + x * x))
    return Weight(density=1 / (scale * (1 + x * x) ** 2), p_value=max(0.0, 1 - inside))


def verdict(p_value: float) -> str:
    return REJECTED if p_value < REJECTION_LEVEL else DOUBTFUL if p_value < DOUBT_LEVEL else PLAUSIBLE


def _inseparable(
    predictions: Sequence[Prediction], verdicts: dict[int, str], tolerance: float
) -> dict[int, tuple[int, ...]]:
    """Isomers whose difference has an interval that reaches zero, or comes within the tolerance of it."""
    isomers: dict[str, dict[str, list[int]]] = {}
    for position in verdicts if len(verdicts) > 1 else ():
        if smiles := predictions[position].smiles:
            isomers.setdefault(formula_of_smiles(smiles), {}).setdefault(smiles, []).append(position)
    twins: dict[int, tuple[int, ...]] = {}
    for by_structure in isomers.values():
        if len(by_structure) == 1:
            continue
        profiles = {same[0]: Profile.of(predictions[same[0]]) for same in by_structure.values()}
        in_order = sorted(by_structure.values(), key=lambda same: profiles[same[0]].ri)
        firsts = [same[0] for same in in_order]
        for place, same in enumerate(in_order):
            # Only its neighbours in index, so that the work grows with the number of isomers and not with its square.
            before = firsts[max(0, place - _NEIGHBOURS_COMPARED) : place]
            after = firsts[place + 1 : place + 1 + _NEIGHBOURS_COMPARED]
            rivals = [other for other in before + after if {verdicts[other], verdicts[same[0]]} != _TOLD_APART]
            twins |= dict.fromkeys(same, _nearest_twins(profiles[same[0]], rivals, profiles, tolerance))
    return twins


def _nearest_twins(own: Profile, rivals: list[int], profiles: dict[int, Profile], tolerance: float) -> tuple[int, ...]:
    gaps = {other: abs(profiles[other].ri - own.ri) for other in rivals}
    found: list[int] = []
    for other in sorted(rivals, key=lambda other: (gaps[other], other)):
        if gaps[other] <= tolerance or gaps[other] - tolerance <= margin_between(own, profiles[other]):
            found.append(other)
        if len(found) == MOST_INSEPARABLE:
            break
    return tuple(found)
