"""Order candidate structures by how well each explains a measured index.

A candidate's error is taken to follow Student's t, scaled so that its own 90 % interval holds. The measurement's
own uncertainty is added to that.
"""

import math
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from gcpredict.models import catalogue
from gcpredict.prediction.engine import ModelName, Source
from gcpredict.prediction.predictor import Predictor
from gcpredict.prediction.result import Prediction
from gcpredict.support.checks import positive

PLAUSIBLE, DOUBTFUL, REJECTED, FAILED = "plausible", "doubtful", "rejected", "failed"
DEFAULT_TOLERANCE = 10.0
REJECTION_LEVEL = 0.02
# Three degrees of freedom: held-out errors have heavy tails.
_T_AT_90_PERCENT = 2.353


@dataclass(frozen=True)
class Candidate:
    """`position` is the candidate's place in the input, from 0, and `difference` is predicted less measured.

    `probability` is its share among these candidates, given that one of them is right. `p_value` is the chance of
    so large a difference if it is. `inseparable` has the positions of isomers that the model cannot tell from it.
    """

    position: int
    prediction: Prediction
    verdict: str
    rank: int | None = None
    difference: float | None = None
    probability: float | None = None
    p_value: float | None = None
    inseparable: tuple[int, ...] = ()


def rank(
    measured: float,
    candidates: Iterable[Source],
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.GENERAL,
    *,
    tolerance: float = DEFAULT_TOLERANCE,
    derivatize: str | None = None,
) -> list[Candidate]:
    """The candidates, most plausible first. `tolerance` is the measured index's own 90 % margin."""
    predictor = Predictor(phase, temperature, model, derivatize=derivatize)
    return rank_predictions(measured, list(predictor.predict_many(candidates)), tolerance)


def rank_predictions(measured: float, predictions: Sequence[Prediction], tolerance: float) -> list[Candidate]:
    measured, tolerance = positive(measured, "the measured index"), positive(tolerance, "the tolerance")
    spans = {i: (p.ri, p.high - p.ri) for i, p in enumerate(predictions) if p.ri is not None and p.high is not None}
    weighed = {i: weigh(ri - measured, half_width, tolerance) for i, (ri, half_width) in spans.items()}
    densities = sorted(density for density, _ in weighed.values())
    total = math.fsum(densities) or 1
    twins = _inseparable(predictions, spans)
    ranked = [
        Candidate(
            i,
            predictions[i],
            verdict(p_value),
            1 + len(densities) - bisect_right(densities, density),
            round(spans[i][0] - measured, 2),
            density / total,
            p_value,
            twins.get(i, ()),
        )
        for i, (density, p_value) in sorted(weighed.items(), key=lambda item: -item[1][0])
    ]
    return ranked + [Candidate(i, prediction, FAILED) for i, prediction in enumerate(predictions) if i not in spans]


def weigh(difference: float, half_width: float, tolerance: float) -> tuple[float, float]:
    """The probability density of a difference, up to a constant, and its two-sided p-value."""
    scale = math.hypot(half_width, tolerance) / _T_AT_90_PERCENT
    x = min(abs(difference) / scale / math.sqrt(3), 1e6)
    return 1 / (scale * (1 + x * x) ** 2), max(0.0, 1 - 2 / math.pi * (math.atan(x) + x / (1 + x * x)))


def verdict(p_value: float) -> str:
    return REJECTED if p_value < REJECTION_LEVEL else DOUBTFUL if p_value < 0.1 else PLAUSIBLE


def _inseparable(
    predictions: Sequence[Prediction], spans: dict[int, tuple[float, float]]
) -> dict[int, tuple[int, ...]]:
    """Isomers whose predictions differ by no more than one standard error of that difference."""
    isomers: dict[str, list[int]] = {}
    for i in spans:
        if smiles := predictions[i].smiles:
            isomers.setdefault(CalcMolFormula(Chem.MolFromSmiles(smiles)), []).append(i)
    return {
        i: tuple(
            j
            for j in group
            if predictions[j].smiles != predictions[i].smiles
            and abs(spans[i][0] - spans[j][0]) <= math.hypot(spans[i][1], spans[j][1]) / _T_AT_90_PERCENT
        )
        for group in isomers.values()
        for i in group
    }
