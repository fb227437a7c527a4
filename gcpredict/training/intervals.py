"""The general model's interval coefficients, from held-out errors."""

from typing import NamedTuple, TypeAlias

import numpy as np

from gcpredict.fitting.calibration import fit_coefficients, rescaled
from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import FEATURES
from gcpredict.models.general.table import families

Intervals: TypeAlias = dict[str, dict[str, float]]
# Held-out data have few truly new groups, so the fit is held near a belief: each such feature is worth ±50.
_BELIEVED_COEFFICIENT, _BELIEVED_PAIR = 2500.0, 25.0
_FIRMNESS = 0.5
# A family's own stretch of the interval is believed by half at this many held-out errors.
_FAMILY_DOUBT = 25.0


class Miss(NamedTuple):
    """A held-out error, from a fold or else from a set that was left out whole."""

    family: str
    in_fold: bool
    error: float
    features: Array


def calibrate(misses: list[Miss]) -> Intervals:
    features, errors = np.array([miss.features for miss in misses]), np.array([miss.error for miss in misses])
    believed = np.array([_BELIEVED_PAIR if name == "pair" else _BELIEVED_COEFFICIENT for name in FEATURES])
    coefficients = fit_coefficients(features, errors, believed, _FIRMNESS)
    intervals = {}
    for family in families():
        own = np.array([miss.in_fold and miss.family == family for miss in misses])
        stretched = rescaled(coefficients, features[own], errors[own], _FAMILY_DOUBT)
        intervals[family] = {name: float(f"{value:.4g}") for name, value in zip(FEATURES, stretched, strict=True)}
    return intervals
