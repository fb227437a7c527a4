"""Where the next laboratory will find a compound, by Bayes' rule on a grid of indices.

The prior is the prediction of a model that never saw the compound. Each source is either right, within its scatter, or
has misnamed a peak. Compounds differ in how well laboratories agree on them, which the sources' agreement tells.
All errors follow Student's t.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.signal import fftconvolve

from gcpredict.models.general.graph import Array
from gcpredict.support.student_t import T_AT_90_PERCENT, t_density
from gcpredict.training.familiar.sources import Report

# A compound's scatter as a multiple of the usual one, and how common each is.
_SCATTERS = np.array([0.7, 1.0, 1.6, 2.8])[:, None]
_SCATTER_SHARES = np.array([0.45, 0.35, 0.15, 0.05])[:, None]
# In multiples of the usual scatter: how far off a misnamed peak is, and a stereoisomer that nobody measured.
_MISNAMED_SCALE, _ISOMER_SCALE = 10.0, 2.2
# Scatter grows beyond the index of a usual volatile, by a factor of √2 this much further on.
_USUAL_INDEX, _HEAVIER = 1400.0, 1300.0
# Most sources ran a slow ramp. At twice the rate a compound elutes about this many °C hotter, taken as a 90 % margin.
RAMP_MARGIN = 20.0
# A hit is rejected beyond the 97 % point of t, which is this many half-widths.
_REJECTION_LEVEL, _REJECTION_WIDTHS = 0.97, 1.656


@dataclass(frozen=True)
class Belief:
    """The probability of each index of the `grid`."""

    grid: Array
    chances: Array

    def median(self) -> float:
        return float(np.interp(0.5, self.chances.cumsum() - self.chances / 2, self.grid))

    def half_width(self, centre: float) -> float:
        """For 90 %, and wider if a right hit would otherwise be rejected more often than verdicts allow."""
        distances = np.abs(self.grid - centre)
        order = np.argsort(distances, kind="stable")
        usual, rare = np.interp([0.9, _REJECTION_LEVEL], self.chances[order].cumsum(), distances[order])
        return float(max(usual, rare / _REJECTION_WIDTHS))


class Skeleton:
    """The stereoisomers of one structure on one family. They share a grid, so that beliefs about them can be mixed.

    `usual_scale` is the family's scatter between laboratories, and `indices` are all that are predicted or measured.
    `slope` is in index units per °C.
    """

    def __init__(self, usual_scale: float, indices: Sequence[float], widest: float, slope: float) -> None:
        self._ramp_scale = slope * RAMP_MARGIN / T_AT_90_PERCENT
        self.scale = usual_scale * math.hypot(1, max(float(np.median(indices)) - _USUAL_INDEX, 0) / _HEAVIER)
        reach = 4 * widest + 40 * self.scale
        self._grid = np.arange(min(indices) - reach, max(indices) + reach, self.scale / 5)

    def belief(self, predicted: float, half_width: float, reports: Sequence[Report]) -> Belief:
        """About one stereoisomer, from a prediction that never saw it and from its reports."""
        prior = _normalised(t_density(self._grid - predicted, half_width / T_AT_90_PERCENT))
        log_chances = np.log(prior * _SCATTER_SHARES)
        for report in reports:
            log_chances += self._log_likelihood(report)
        by_scatter = _normalised(np.exp(log_chances - log_chances.max()))
        # However well the sources agree, the next laboratory has the usual scatter at least.
        scales = self.scale * np.maximum(_SCATTERS, 1) * min(report.source.set_scatter for report in reports)
        found = self._blurred(by_scatter, np.hypot(scales, self._ramp_scale)).sum(axis=0)
        # Sources copy one another's mistakes, and a name may have been given the wrong structure.
        all_wrong = min(report.source.misnamed for report in reports) / (2 * len(reports))
        return Belief(self._grid, (1 - all_wrong) * _normalised(found) + all_wrong * prior)

    def mixed(self, beliefs: Sequence[Belief], weights: Sequence[float], unmeasured: float) -> Belief:
        """About a structure that may be any of these isomers or, with the chance `unmeasured`, another."""
        measured = np.average([belief.chances for belief in beliefs], axis=0, weights=weights)
        [others] = self._blurred(measured[None, :], np.array([[_ISOMER_SCALE * self.scale]]))
        return Belief(self._grid, (1 - unmeasured) * measured + unmeasured * _normalised(others))

    def _log_likelihood(self, report: Report) -> Array:
        """A source counts once, however many values it has."""
        source, logs = report.source, []
        for value in report.values:
            errors = self._grid - (value - source.offset)
            if_right = t_density(errors, self.scale * source.scatter * _SCATTERS)
            if_misnamed = t_density(errors, self.scale * source.set_scatter * _MISNAMED_SCALE)
            logs.append(np.log((1 - source.misnamed) * if_right + source.misnamed * if_misnamed))
        return np.mean(logs, axis=0)

    def _blurred(self, rows: Array, scales: Array) -> Array:
        steps = np.arange(-(len(self._grid) // 2), len(self._grid) // 2 + 1) * (self._grid[1] - self._grid[0])
        kernels = t_density(steps, scales)
        return np.maximum(fftconvolve(rows, kernels / kernels.sum(axis=1, keepdims=True), "same", axes=1), 0)


def _normalised(chances: Array) -> Array:
    return chances / chances.sum()
