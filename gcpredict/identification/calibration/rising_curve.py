"""A rising curve through points of which many are wrong.

The curve is straight between knots, and the logarithm of its slope takes a random walk with heavy tails: steady along
one ramp of the oven, with a jump where the next begins. Each point is either right, within its own error, or anywhere
at all. Which it is, is judged against the curve through the other points, so a lone point cannot prove itself.
"""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gcpredict.support.student_t import t_density

Array = NDArray[np.float64]
# The standard deviation of the log slope's walk over a whole run.
WANDER = 1.0
JUMPINESS = 3.0
_ROUNDS = 14
# The first rounds add this much error to every point, so that the curve finds the trend before the detail.
_BLUR = (120.0, 80.0, 50.0, 30.0, 15.0)
_LONGEST_STEP = 0.7
_NARROWEST_RANGE = 600.0
_SHARES_RIGHT = (0.25, 0.5, 0.75)
_LEAST_BLUR, _MOST_COMPARED = 30.0, 500
# The points' own `trust` counts for this many points against the share that are found to be right.
_TRUST_WEIGHT = 20


@dataclass(frozen=True)
class Points:
    """`errors` are scales of Student's t with three degrees of freedom, and `trust` each point's chance of being right.

    Points of one `kind` exclude each other: at most one of them is right. They are in order of time.
    """

    times: Array
    values: Array
    errors: Array
    trust: Array
    kinds: NDArray[np.int64]

    def only(self, kept: NDArray[np.bool_]) -> "Points":
        return Points(self.times[kept], self.values[kept], self.errors[kept], self.trust[kept], self.kinds[kept])


@dataclass(frozen=True)
class Reading:
    """The curve at some times, with its standard errors."""

    values: Array
    errors: Array


def knots_for(times: Array, segments: int) -> Array:
    """Knots over all these times, closer where the times are."""
    distinct = np.unique(times)
    progress = (distinct - distinct[0]) / (distinct[-1] - distinct[0]) + np.linspace(0, 1, len(distinct))
    return np.interp(np.linspace(0, 2, segments + 1), progress, distinct)


def stray_density(values: Array) -> float:
    """The density of a wrong point, which may fall anywhere in the range of the values."""
    low, high = np.quantile(values, [0.05, 0.95])
    return 1 / max(1.3 * float(high - low), _NARROWEST_RANGE)


def evidence(values: Array, misses: Array, scales: Array) -> float:
    """The log odds that a fair share of the points follow a curve, rather than being these values in any order."""
    # The values' own density, blurred as much as the curve is: a flat curve through one cluster explains nothing.
    sample = np.sort(values)[:: 1 + len(values) // _MOST_COMPARED]
    by_chance = t_density(values[:, None] - sample, np.maximum(scales, _LEAST_BLUR)[:, None]).mean(axis=1)
    ratios = t_density(misses, scales) / by_chance
    log_odds = [np.log(share * ratios + 1 - share).sum() for share in _SHARES_RIGHT]
    return float(np.logaddexp.reduce(log_odds) - np.log(len(log_odds)))


class RisingCurve:
    """`belief` is each point's chance of being right, and `misses` its distance from the curve, given the others.

    `scales` are the sizes to expect of the misses.
    """

    def __init__(self, points: Points, knots: Array) -> None:
        self.points, self._knots = points, knots
        self._origin = float(np.median(points.times))
        self._spans = self._spans_to(points.times)
        self._steps = np.diff(np.eye(len(knots))[1:], axis=0)
        middles = (knots[1:] + knots[:-1]) / 2
        shares = (np.diff(middles) / (knots[-1] - knots[0]) + 1 / len(middles)) / 2
        self._step_variance = WANDER**2 * shares
        self.belief = points.trust
        self._fit()

    def at(self, times: Array) -> Reading:
        values, gradient = self._linearised(self._spans_to(times))
        spread = gradient @ self._covariance
        variance = (spread * gradient).sum(axis=1)
        # Where the curve leans on a point that may be wrong, it may be wrong by as much as that point moves it.
        variance += (spread @ self._gradient.T) ** 2 @ self._doubt
        return Reading(values, np.sqrt(variance))

    def _spans_to(self, times: Array) -> Array:
        """How much of each segment lies between the origin and each time."""
        starts, ends = self._knots[:-1], self._knots[1:]
        return np.clip(times[:, None], starts, ends) - np.clip(self._origin, starts, ends)

    def _linearised(self, spans: Array) -> tuple[Array, Array]:
        """The values, and their gradient by the level and the log slopes."""
        rises = spans * np.exp(self._parameters[1:])
        return self._parameters[0] + rises.sum(axis=1), np.column_stack([np.ones(len(spans)), rises])

    def _fit(self) -> None:
        points = self.points
        chain = _longest_rising_chain(points.values)
        self._parameters = self._straight_line(chain)
        usual_slope = self._parameters.copy()
        # So weak that it only matters where the points say nothing of the slope.
        tether = np.r_[1e-10, np.full(len(self._knots) - 1, 0.2 / len(self._knots))]
        stray = stray_density(points.values)
        weights = chain / (points.errors**2 + _BLUR[0] ** 2)
        stiffness = 1 / self._step_variance
        for blur in (_BLUR[0], _BLUR[0], *_BLUR, *[0.0] * (_ROUNDS - len(_BLUR))):
            values, self._gradient = self._linearised(self._spans)
            penalty = self._steps.T @ (stiffness[:, None] * self._steps)
            precision = self._gradient.T @ (weights[:, None] * self._gradient) + penalty + np.diag(tether)
            self._covariance = np.linalg.inv(precision)
            pull = self._gradient.T @ (weights * (points.values - values))
            pull -= penalty @ self._parameters + tether * (self._parameters - usual_slope)
            step = self._covariance @ pull
            self._parameters = self._parameters + step / max(1.0, np.abs(step[1:]).max() / _LONGEST_STEP)
            weights = self._reweigh(points.values - values - self._gradient @ step, weights, blur, stray)
            stiffness = self._stiffness()

    def _straight_line(self, chain: NDArray[np.bool_]) -> Array:
        times, values = self.points.times[chain], self.points.values[chain]
        duration = max(float(np.ptp(times)), 0.01 * float(np.ptp(self._knots)))
        slope = max(float(np.ptp(values)), 10.0) / duration
        return np.r_[np.interp(self._origin, times, values), np.full(len(self._knots) - 1, np.log(slope))]

    def _reweigh(self, residuals: Array, weights: Array, blur: float, stray: float) -> Array:
        """Judge each point against the curve without it, and give the weights for the next round."""
        points = self.points
        variance = ((self._gradient @ self._covariance) * self._gradient).sum(axis=1)
        free = np.maximum(1 - weights * variance, 1e-6)
        miss, others_variance = residuals / free, variance / free
        own_variance = points.errors**2 + blur**2
        self.misses, self.scales = miss, np.sqrt(own_variance + others_variance)
        found = (self.belief.sum() + _TRUST_WEIGHT) / (points.trust.sum() + _TRUST_WEIGHT)
        trust = points.trust * min(found, 1.0)
        odds = trust / (1 - trust) * t_density(miss, self.scales) / stray
        self.belief = odds / (1 + np.bincount(points.kinds, odds)[points.kinds])

        own_variance = own_variance * (3 + miss**2 / (own_variance + others_variance)) / 4
        full_effect = miss / (own_variance + others_variance) / free
        self._doubt = self.belief * (1 - self.belief) * full_effect**2
        # A point that is half believed moves the curve half as far as it would if it were certain.
        return self.belief / (own_variance + (1 - self.belief) * others_variance)

    def _stiffness(self) -> Array:
        """Where the slope has been seen to change, let it."""
        jumps = (self._steps @ self._parameters) ** 2 + ((self._steps @ self._covariance) * self._steps).sum(axis=1)
        return (JUMPINESS + 1) / (JUMPINESS * self._step_variance + jumps)


def _longest_rising_chain(values: Array) -> NDArray[np.bool_]:
    tails: list[float] = []
    ends: list[int] = []
    before = []
    for place, value in enumerate(values.tolist()):
        # A hair lower each time, so that one value many times over is no chain.
        value -= 1e-9 * place
        length = bisect_right(tails, value)
        before.append(ends[length - 1] if length else -1)
        tails[length : length + 1], ends[length : length + 1] = [value], [place]
    chain = np.zeros(len(values), bool)
    place = ends[-1]
    while place >= 0:
        chain[place], place = True, before[place]
    return chain
