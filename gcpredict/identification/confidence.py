"""The probability that a hit is its peak's compound.

    confidence = w f / (Σ w f + r g)

w is a compound's weight by its spectral match, and f the density of the measured index if it is right. r is the room
that the matches leave for "none of these", and g the density of the index in that case. So a prediction supports its
hit only if it is sharper than g, and a vague one counts against it. A top hit with look-alikes, as a xylene has, leaves
further room near its own index.
"""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from gcpredict.identification.look_alikes import look_alikes_of
from gcpredict.identification.peaks import ListedHit
from gcpredict.identification.scores import matches_or_order
from gcpredict.molecules.identity import Identity, identity_of
from gcpredict.molecules.structures import LABELS_IGNORED
from gcpredict.prediction.margins import measured_margin
from gcpredict.prediction.result import Prediction, units_per_index
from gcpredict.resources import table_rows
from gcpredict.support.student_t import T_AT_90_PERCENT, t_density

WEIGHTS_TABLE = "identification/fitted/confidence.tsv"
# Two judgements for libraries with more look-alikes than the fitted lists have. However good the match, the compound
# may be absent from the library; and the hits that were not listed weigh this much of the last one that was.
_LEAST_ABSENT, _UNLISTED = 0.06, 0.35
# In alkane units, 1 / g: compounds with one spectrum elute within a range of about this width.
_RANGE_OF_LOOK_ALIKES = 300.0


@dataclass(frozen=True)
class Weights:
    """A match that is `score_step` lower weighs e times less.

    The odds that the library lacks the compound are `absent_at_900` at a top match of 900, and `absent_per_100` times
    more for each 100 below.
    """

    score_step: float
    absent_at_900: float
    absent_per_100: float


@dataclass(frozen=True)
class Odds:
    """`compounds` says which compound each hit is, and `support` has each compound's odds against "none of these"."""

    compounds: list[Hashable]
    support: dict[Hashable, float]

    def confidences(self) -> list[float]:
        """For each hit. Those of one compound have the same."""
        total = 1 + math.fsum(self.support.values())
        return [self.support[compound] / total for compound in self.compounds]

    def times(self, factors: Mapping[Hashable, float]) -> "Odds":
        return Odds(self.compounds, {each: odds * factors.get(each, 1.0) for each, odds in self.support.items()})


@cache
def fitted_weights() -> Weights:
    return Weights(**{row["weight"]: float(row["value"]) for row in table_rows(WEIGHTS_TABLE)})


def odds_of(hits: Sequence[ListedHit], ri: float | None, tolerance: float, weights: Weights | None = None) -> Odds:
    """Weigh a peak's named hits. Where there is no index, or a hit has no prediction, the spectrum alone speaks."""
    if not hits:
        return Odds([], {})
    weights = weights or fitted_weights()
    matches = matches_or_order([hit.match for hit in hits])
    top = max(matches)
    by_spectrum = [math.exp((match - top) / weights.score_step) for match in matches]
    by_index = [_index_ratio(hit.prediction, ri, tolerance) for hit in hits]
    compounds = _compounds(hits, [w * ratio for w, ratio in zip(by_spectrum, by_index, strict=True)])

    prior: dict[Hashable, float] = {}
    support: dict[Hashable, float] = {}
    for compound, weight, ratio in zip(compounds, by_spectrum, by_index, strict=True):
        prior[compound] = max(prior.get(compound, 0.0), weight)
        support[compound] = max(support.get(compound, 0.0), weight * ratio)
    absent = _LEAST_ABSENT + weights.absent_at_900 * weights.absent_per_100 ** ((900 - top) / 100)
    unlisted = _UNLISTED * min(prior.values())
    look_alikes = (absent + unlisted) * _look_alike_ratio(hits[matches.index(top)].prediction, ri, tolerance)
    room = absent * math.fsum(prior.values()) + unlisted + look_alikes
    return Odds(compounds, {compound: each / room for compound, each in support.items()})


def error_scale(prediction: Prediction, measured: float, tolerance: float) -> float:
    """On other scales than the alkanes' an interval is lopsided, so the side that faces the measurement counts."""
    ri, low, high = prediction.ri, prediction.low, prediction.high
    assert ri is not None and low is not None and high is not None
    return math.hypot(high - ri if measured > ri else ri - low, tolerance) / T_AT_90_PERCENT


def _index_ratio(prediction: Prediction, ri: float | None, tolerance: float) -> float:
    """f / g."""
    if ri is None or prediction.ri is None:
        return 1.0
    density = t_density(prediction.ri - ri, error_scale(prediction, ri, tolerance))
    return density * _RANGE_OF_LOOK_ALIKES * units_per_index(prediction)


def _look_alike_ratio(prediction: Prediction, ri: float | None, tolerance: float) -> float:
    """f / g for the hit's look-alikes, or 0 if it has none."""
    kind = look_alikes_of(prediction.smiles)
    if kind is None or prediction.ri is None:
        return 0.0
    return _index_ratio(
        prediction, ri, math.hypot(tolerance, T_AT_90_PERCENT * kind.spread * measured_margin(prediction))
    )


def _compounds(hits: Sequence[ListedHit], fits: list[float]) -> list[Hashable]:
    """Mirror images are one compound, and a structure without stereochemistry is its best listed stereoisomer.

    A labelled standard has its compound's structure, so it goes by its name.
    """
    identities = [identity_of(hit.prediction.smiles) if hit.prediction.smiles else None for hit in hits]
    best_stated: dict[str, Identity] = {}
    for place in sorted(range(len(hits)), key=lambda place: -fits[place]):
        if (identity := identities[place]) and identity.stereo:
            best_stated.setdefault(identity.skeleton, identity)
    compounds: list[Hashable] = []
    for hit, identity in zip(hits, identities, strict=True):
        if identity is None or LABELS_IGNORED in hit.prediction.warnings:
            compounds.append((hit.name or hit.prediction.input).casefold())
        else:
            compounds.append(identity if identity.stereo else best_stated.get(identity.skeleton, identity))
    return compounds
