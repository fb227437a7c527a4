"""The difference between two predictions, whose shared errors cancel.

    half-width² = Σ coefficient × feature

With a and b the two half-widths, the features are a constant, (a − b)², the squared difference itself, and a·b times
how unlike the two sums are. The result is never more than a² + b², which independent errors give. The coefficients
are calibrated on held-out pairs (gcpredict/training/differences.py).
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from gcpredict.errors import ConditionsError, DataError, excerpt
from gcpredict.models import catalogue
from gcpredict.models.tokens import CARBON_TOKEN
from gcpredict.molecules.identity import skeleton_of
from gcpredict.prediction.margins import measured_margin
from gcpredict.prediction.result import SCALE_TOKEN, Prediction, shift_names, sources_of, units_per_index
from gcpredict.resources import table_rows

TABLE = "general/fitted/differences.tsv"
FEATURES = ("floor", "unequal", "other_tokens", "other_surroundings", "other_groups", "stereoisomers", "apart")
# Tokens that change with every carbon along a series, and the model's error hardly with them.
_FAR_REACHING = ("pair", "size", "shape")
_GROUPS = ("group:", "ring")


@dataclass(frozen=True)
class Difference:
    """One index less another. `low` and `high` bound a 90 % interval."""

    value: float
    low: float
    high: float


@dataclass(frozen=True)
class Profile:
    """What a comparison needs of one prediction, worked out once.

    `unit` is one alkane unit on its scale. Predictions share errors if they have the same `model`, other than None.
    `of_laboratory` is the part of a familiar compound's half-width that is the scatter between laboratories.
    """

    ri: float
    half_width: float
    unit: float
    model: str | None
    skeleton: str
    tokens: frozenset[str]
    surroundings: frozenset[str]
    groups: frozenset[str]
    of_laboratory: float = 0.0

    @classmethod
    def of(cls, prediction: Prediction) -> "Profile":
        if prediction.ri is None or prediction.low is None or prediction.high is None:
            raise DataError(f"{excerpt(prediction.input)} has no index to compare: {prediction.error}")
        steps = shift_names(prediction).keys() - {SCALE_TOKEN}
        tokens = frozenset(term.token for term in prediction.terms) - {CARBON_TOKEN, SCALE_TOKEN}
        groups = frozenset(token for token in tokens if token.startswith(_GROUPS))
        surroundings = frozenset(token for token in tokens if not token.startswith(_FAR_REACHING))
        skeleton = skeleton_of(prediction.smiles or "")
        half_width = (prediction.high - prediction.low) / 2
        # Only the general model's sums were calibrated, and a measurement brings an error of its own.
        model = None if steps or prediction.model in catalogue.PUBLISHED else prediction.model
        is_familiar = prediction.model == catalogue.GENERAL and sources_of(prediction) > 0
        of_laboratory = min(measured_margin(prediction), half_width) if is_familiar else 0.0
        unit = units_per_index(prediction)
        return cls(prediction.ri, half_width, unit, model, skeleton, tokens, surroundings, groups, of_laboratory)


def difference(a: Prediction, b: Prediction) -> Difference:
    """`a` less `b`, which must be for the same phase, temperature and scale."""
    first, second = Profile.of(a), Profile.of(b)
    # Each model has its own default temperature, so only one model's predictions can be seen to disagree on it.
    other_temperature = a.model == b.model and a.temperature_c != b.temperature_c
    if a.phase != b.phase or a.scale != b.scale or other_temperature:
        raise ConditionsError("a difference needs two predictions for the same phase, temperature and scale")
    value = first.ri - second.ri
    is_same = a.smiles == b.smiles and first == second
    half_width = 0.0 if is_same else margin_between(first, second)
    return Difference(round(value, 2), round(value - half_width, 2), round(value + half_width, 2))


def margin_between(a: Profile, b: Profile, coefficients: Sequence[float] | None = None) -> float:
    """The 90 % half-width of a difference, by the shipped coefficients unless others are given."""
    # On one column, half of each compound's scatter between laboratories is that column's own offset.
    independent = math.sqrt(a.half_width**2 + b.half_width**2 - a.of_laboratory * b.of_laboratory)
    if a.model is None or a.model != b.model or not (a.half_width and b.half_width):
        return independent
    weights = _coefficients() if coefficients is None else coefficients
    variance = sum(weight * feature for weight, feature in zip(weights, pair_features(a, b), strict=True))
    return min(math.sqrt(variance), independent)


def pair_features(a: Profile, b: Profile) -> tuple[float, ...]:
    """A value for each of FEATURES, in squared units of the predictions' scale."""
    both = a.half_width * b.half_width
    return (
        a.unit * b.unit,
        (a.half_width - b.half_width) ** 2,
        both * _unlikeness(a.tokens, b.tokens) ** 2,
        both * _unlikeness(a.surroundings, b.surroundings),
        both * _unlikeness(a.groups, b.groups),
        both * (a.skeleton == b.skeleton != ""),
        (a.ri - b.ri) ** 2,
    )


def _unlikeness(a: frozenset[str], b: frozenset[str]) -> float:
    """The share of the tokens that only one of the two has. Counts are ignored, so that homologues are alike."""
    shared = len(a & b)
    either = len(a) + len(b) - shared
    return 1 - shared / either if either else 0.0


@cache
def _coefficients() -> tuple[float, ...]:
    by_name = {row["feature"]: float(row["coefficient"]) for row in table_rows(TABLE)}
    return tuple(by_name[name] for name in FEATURES)
