"""How far a run's peaks stand from the same compounds' in the other runs, as a smooth function along the run.

All positions are in alkane units, or in a unit of time of about that size.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
MOST_DRIFT = 70.0
_OFFSETS = np.arange(-MOST_DRIFT, MOST_DRIFT + 0.5)
_SEGMENT, _MOST_SEGMENTS = 50.0, 100
# The log odds against a drift, and against its changing from one segment to the next.
_LEVEL_COST = 2 * np.log1p((_OFFSETS / 8) ** 2)
_CHANGE_COST = np.abs(_OFFSETS[:, None] - _OFFSETS) / 2
# The odds for two peaks with the same hits being one compound.
SAME_HITS = 30.0
# A drift bends over about this reach. It also wanders from one segment to the next: by this share of the usual
# scatter, and this share of its own size.
_BEND_REACH, _WANDER, _WANDER_PER_UNIT = 700.0, 0.15, 0.025
# Where the oven changes its rate, it may wander so many times as much, if that predicts the anchors better by this.
_KINKED, _KINK_COST, _ENOUGH_FOR_KINKS = 5.0, 1.0, 8
_ROUNDS = 5
# The usual scatter counts for so many anchors. No run is taken to repeat better than this share of it.
_PRIOR_ANCHORS, _LEAST_SCATTER = 1.5, 0.3
_GOOD_ANCHOR = 0.5


class Pair(NamedTuple):
    """A run's peak at `position` may be the compound that the other runs have `offset` earlier."""

    peak: int
    position: float
    offset: float
    likeness: float


@dataclass(frozen=True)
class Drift:
    """`offsets` and their standard `errors` are at the `knots`. `scatter` is that of its `anchors` around it."""

    knots: Array
    offsets: Array
    errors: Array
    scatter: float
    anchors: int = 0

    @classmethod
    def none(cls, scatter: float) -> "Drift":
        return cls(np.zeros(1), np.zeros(1), np.zeros(1), scatter)

    def at(self, positions: Sequence[float] | Array) -> Array:
        return np.interp(positions, self.knots, self.offsets)

    def error_at(self, positions: Sequence[float]) -> Array:
        return np.interp(positions, self.knots, self.errors)


class _Fit(NamedTuple):
    drift: Drift
    loss: float


def find_anchors(pairs: Sequence[Pair], usual_scatter: float) -> list[Pair]:
    """Of pairs of which many are wrong, those along the best-supported path; one for a peak at most."""
    if not pairs:
        return []
    peaks, positions, offsets, likenesses = np.array(pairs).T
    knots = _knots(positions)
    segments = np.abs(positions[:, None] - knots).argmin(axis=1)
    odds = SAME_HITS * likenesses[:, None] ** 2 * _bell((offsets[:, None] - _OFFSETS) / (1.5 * usual_scatter))
    # A peak's pairs come together, and only the best of them speaks for an offset.
    firsts = np.flatnonzero(np.r_[True, np.diff(peaks) != 0])
    support = np.zeros((len(knots), len(_OFFSETS)))
    np.add.at(support, segments[firsts], np.log1p(np.maximum.reduceat(odds, firsts)))
    path = _best_path(support)
    fits = odds[np.arange(len(pairs)), path[segments]]
    best = (int(first + own.argmax()) for first, own in zip(firsts, np.split(fits, firsts[1:]), strict=True))
    return [pairs[number] for number in best if fits[number] > 1]


def fit_drift(anchors: Sequence[Pair], peaks: Sequence[float], usual_scatter: float) -> Drift:
    """A Gaussian process over all the `peaks`' positions, with heavy tails, so that a stray anchor cannot bend it."""
    if len(anchors) < 2:
        return Drift.none(usual_scatter)
    knots = _knots(np.array(peaks))
    smooth = _fitted(anchors, knots, usual_scatter, 1.0)
    if len(anchors) < _ENOUGH_FOR_KINKS:
        return smooth.drift
    kinked = _fitted(anchors, knots, usual_scatter, _KINKED)
    return kinked.drift if kinked.loss < smooth.loss - _KINK_COST else smooth.drift


def _fitted(anchors: Sequence[Pair], knots: Array, usual_scatter: float, wander: float) -> _Fit:
    _, positions, offsets, likenesses = np.array(anchors).T
    basis = np.array([np.interp(positions, knots, corner) for corner in np.eye(len(knots))]).T
    penalty = np.linalg.inv(_prior(knots, float(np.quantile(np.abs(offsets), 0.8)), usual_scatter, wander))
    say = np.maximum(likenesses, 0.2)
    is_good = likenesses >= min(_GOOD_ANCHOR, likenesses.max())
    scatter, weights = usual_scatter, say / usual_scatter**2
    for _ in range(_ROUNDS):
        covariance = np.linalg.inv(basis.T @ (weights[:, None] * basis) + penalty)
        curve = covariance @ (basis.T @ (weights * offsets))
        leverage = weights * ((basis @ covariance) * basis).sum(axis=1)
        # Each anchor's miss from the curve through the others.
        misses = (offsets - basis @ curve) / np.maximum(1 - leverage, 1e-3)
        scatter = _scatter(misses[is_good], usual_scatter)
        weights = say * 4 / (3 * scatter**2 + misses**2)
    drift = Drift(knots, curve, np.sqrt(np.diag(covariance)), scatter, int(is_good.sum()))
    return _Fit(drift, float(say @ np.log1p((misses / usual_scatter) ** 2)))


def _prior(knots: Array, size: float, usual_scatter: float, wander: float) -> Array:
    """The covariance of a drift of about this size."""
    bend = (size + usual_scatter) ** 2 * _bell((knots[:, None] - knots) / _BEND_REACH)
    steps = 1 + (knots - knots[0]) / _SEGMENT
    step = wander * (_WANDER * usual_scatter + _WANDER_PER_UNIT * size)
    return MOST_DRIFT**2 + bend + step**2 * np.minimum(steps[:, None], steps)


def _knots(positions: Array) -> Array:
    first, last = positions.min(), max(positions.max(), positions.min() + 1)
    return np.linspace(first, last, 2 + min(int((last - first) / _SEGMENT), _MOST_SEGMENTS))


def _bell(distances: Array) -> Array:
    return np.exp(-0.5 * np.minimum(distances**2, 100))


def _best_path(support: Array) -> NDArray[np.intp]:
    """For each segment, the number of its offset."""
    scores = np.zeros(len(_OFFSETS))
    came_from = []
    for own in support:
        reached = scores - _CHANGE_COST
        came_from.append(reached.argmax(axis=1))
        scores = reached.max(axis=1) + own - _LEVEL_COST / len(support)
    path = [int(scores.argmax())]
    for before in came_from[:0:-1]:
        path.append(int(before[path[-1]]))
    return np.array(path[::-1])


def _scatter(misses: Array, usual: float) -> float:
    # Not the median, which rounded times make zero.
    seen = float(np.quantile(np.abs(misses), 0.68))
    variance = (len(misses) * seen**2 + _PRIOR_ANCHORS * usual**2) / (len(misses) + _PRIOR_ANCHORS)
    return max(float(np.sqrt(variance)), _LEAST_SCATTER * usual)
