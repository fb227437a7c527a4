"""Set the interval's coefficients from held-out errors."""

import numpy as np
from scipy.optimize import minimize

from gcpredict.models.general.graph import Array

COVERAGE = 0.9
_SMOOTHING = 0.1


def fit_coefficients(features: Array, errors: Array, start: Array, firmness: Array | float) -> Array:
    """Quantile regression of log |error| on ½ log(features · coefficients), pulled towards `start`."""
    log_errors = np.log(np.abs(errors) + 0.5)

    def loss(log_ratio: Array) -> tuple[float, Array]:
        parts = features * start * np.exp(log_ratio)
        variance = parts.sum(axis=1)
        excess = (log_errors - np.log(variance) / 2) / _SMOOTHING
        pinball = _SMOOTHING * (np.logaddexp(0, excess) - (1 - COVERAGE) * excess)
        slope = (1 + np.tanh(excess / 2)) / 2 - (1 - COVERAGE)
        gradient = -(slope / variance / 2) @ parts
        return pinball.sum() + firmness * log_ratio @ log_ratio / 2, gradient + firmness * log_ratio

    best = minimize(loss, np.zeros(len(start)), jac=True, method="L-BFGS-B", bounds=[(-12, 12)] * len(start))
    return start * np.exp(best.x)


def margin(errors: Array) -> float:
    """The bound that a further error stays under nine times in ten (the conformal quantile)."""
    level = min(1.0, COVERAGE * (len(errors) + 1) / len(errors))
    return float(np.quantile(np.abs(errors), level, method="higher"))


def rescaled(coefficients: Array, features: Array, errors: Array, doubt: float, doubt_of_narrowing: float = 0) -> Array:
    """Stretch all widths to cover 90 % of these errors, as far as their number outweighs `doubt`."""
    if not len(errors):
        return coefficients
    stretch = max(margin(errors / np.sqrt(features @ coefficients)), 1e-3)
    doubt += doubt_of_narrowing * (stretch < 1)
    return coefficients * stretch ** (2 * len(errors) / (len(errors) + doubt))
