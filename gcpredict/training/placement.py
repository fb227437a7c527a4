"""Check the placed families against retention factors, and set their intervals.

On one column, log k is a line in the isothermal index. So a compound's error is its predicted index less the one that
its factor has on the line through all the other compounds.
"""

from typing import NamedTuple

import numpy as np

from gcpredict.models import Estimate
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import magnification
from gcpredict.models.general.model import GeneralModel
from gcpredict.models.general.table import Placement, families
from gcpredict.training.corpus import Corpus
from gcpredict.training.evidence.factors import CELSIUS
from gcpredict.training.intervals import Intervals

# The line hides any error that all the compounds share, and they are alike. So a share may be out by this much.
_DOUBT_OF_SHARE = 0.12


class Check(NamedTuple):
    """By compound, with each left out of the increments and of the line."""

    errors: Array
    half_widths: Array


def placed_interval(placement: Placement, fitted: Intervals) -> dict[str, float]:
    """Its neighbours' coefficients in proportion, and the doubt of the share, which acts on the gap between them."""
    start, end = fitted[placement.start], fitted[placement.end]
    interval = {name: start[name] + placement.share * (end[name] - start[name]) for name in start}
    lower, upper = (float(families()[family]["polar"]) for family in (placement.start, placement.end))
    polarity = lower + placement.share * (upper - lower)
    # The feature is (polar part × polarity ÷ 500)², magnified.
    interval["polar"] += (_DOUBT_OF_SHARE * (upper - lower) * 500 / polarity) ** 2 / magnification(polarity)
    return {name: float(f"{value:.4g}") for name, value in interval.items()}


def check(placement: Placement, corpus: Corpus, fold_models: dict[int, GeneralModel]) -> Check:
    factors = [each for each in corpus.factors if each.family == placement.family]
    conditions = [Conditions(find_phase(placement.family), temperature) for temperature in (CELSIUS, None)]
    figures = []
    for record, _, log_k in factors:
        made = fold_models[int(record["fold"])].estimate([corpus.structures[record["smiles"]]], conditions)
        isothermal, programmed = (each for [each] in made if isinstance(each, Estimate))
        figures.append((isothermal.ri, log_k, programmed.high - programmed.ri))
    predicted, log_ks, half_widths = np.array(figures).T
    terms = np.column_stack([np.ones(len(log_ks)), log_ks])
    smoother = terms @ np.linalg.pinv(terms)
    errors = (predicted - smoother @ predicted) / (1 - smoother.diagonal())
    # An n-alkane is exact.
    return Check(errors[half_widths > 0], half_widths[half_widths > 0])
