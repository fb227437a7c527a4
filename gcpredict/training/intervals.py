"""The general model's interval coefficients, from held-out errors."""

from typing import NamedTuple, TypeAlias

import numpy as np

from gcpredict.fitting.calibration import fit_coefficients, rescaled
from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import CLASSES, FEATURES, magnification
from gcpredict.models.general.table import families

Intervals: TypeAlias = dict[str, dict[str, float]]
# Held-out data have few truly new groups, so the fit is held near a belief: most features are worth about ±40.
_BELIEVED = {"floor": 300.0, "pair": 25.0, "ring_on_phase": 400.0, "polyfunctional": 150.0}
# The data have too few stereoisomers of fused rings, and no fluorinated chain on wax, to move these beliefs.
_HELD = {"fused_stereo": 1100.0, "flexible_fusion": 1300.0, "polyfluorinated": 120.0}
_FIRMNESS_IF_HELD = 200.0
_USUALLY_BELIEVED = 1500.0
_FIRMNESS, _FIRMNESS_FOR_A_FAMILY = 0.7, 1.5
# A family's own stretch of the interval is believed by half at this many held-out errors.
_FAMILY_DOUBT = 25.0
# Even a set left out has relatives in the others, and unrelated compounds fare worse. So the variance that comes from
# unfamiliar parts is raised by this factor, and all of a family's by its `allowance` in general/families.tsv.
_UNFAMILIAR_ALLOWANCE = 1.6
_UNFAMILIAR = ("thin_phase", "untested", "group", "local", "context", "polyfunctional")


class CalibrationCase(NamedTuple):
    """A held-out error, and the features of its interval."""

    family: str
    error: float
    features: Array


def calibrate(cases: list[CalibrationCase]) -> Intervals:
    """One set of coefficients for all the errors, which each family's own errors then move."""
    features, errors = np.array([case.features for case in cases]), np.array([case.error for case in cases])
    family_of = np.array([case.family for case in cases])
    beliefs = {family: _beliefs(family) for family in families()}
    believed = np.array([beliefs[family] for family in family_of])
    held = _FIRMNESS_IF_HELD * np.isin(FEATURES, list(_HELD))
    common = fit_coefficients(features * believed, errors, np.ones(len(FEATURES)), _FIRMNESS + held)
    intervals = {}
    for family in families():
        own = family_of == family
        start = common * beliefs[family]
        coefficients = fit_coefficients(features[own], errors[own], start, _FIRMNESS_FOR_A_FAMILY + held)
        coefficients = rescaled(coefficients, features[own], errors[own], _FAMILY_DOUBT)
        # Good results for a class on other phases are no reason to trust it on one where it was never measured.
        never_tried = ~features[own].any(axis=0)
        coefficients[never_tried] = np.maximum(coefficients, beliefs[family])[never_tried]
        coefficients *= _allowances(family)
        intervals[family] = {name: float(f"{value:.4g}") for name, value in zip(FEATURES, coefficients, strict=True)}
    return intervals


def _allowances(family: str) -> Array:
    rare = [name for name, row in CLASSES.items() if row["rare"]]
    is_unfamiliar = np.isin(FEATURES, [*_UNFAMILIAR, *rare])
    return np.where(is_unfamiliar, _UNFAMILIAR_ALLOWANCE, 1) * float(families()[family]["allowance"])


def _beliefs(family: str) -> Array:
    polarity = float(families()[family]["polar"])
    believed = _BELIEVED | _HELD
    for name, row in CLASSES.items():
        half_width = np.interp(polarity, [0, 1], [float(row["siloxane"]), float(row["wax"])])
        believed[name] = float(half_width**2 / magnification(polarity))
    return np.array([believed.get(name, _USUALLY_BELIEVED) for name in FEATURES])
