"""Every curve from time to index that an oven could give, each weighed by how well it suits the claims.

A curve is straight between knots. The logarithm of its slope drifts, as it does along one ramp, and now and then
jumps, as where the next begins. Index and slope at the knots are the states of a hidden Markov model on a grid, so
the sum over all curves is exact: where the claims allow two, both count, and no first guess can mislead.
"""

import math
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from gcpredict.identification.calibration.claims import Claim
from gcpredict.support.student_t import t_density

Array = NDArray[np.float64]

# The grid, in alkane units. A claim is placed within a cell to one of its parts.
_CELL, _PARTS, _HEADROOM, _WIDEST_GRID = 6.0, 4, 600.0, 6000.0
_SEGMENTS, _SLOPES, _SLOPE_STEP = 32, 48, 0.09
# Knots go this share of the claims' duration beyond them, if there are peaks there.
_OVERHANG = 0.3
# Of the log slope, for each 100 units of index: its mean rise on a ramp, its wander, and how often and far it jumps.
_DRIFT, _WANDER, _JUMPS, _JUMP_SIZE = 0.03, 0.05, 0.1, 0.4
# A wrong hit is often an isomer, which elutes nearby. Otherwise it is anywhere that the run's hits are.
_ISOMER_SHARE, _ISOMER_SCALE, _STRAY_BLUR, _NARROWEST_RANGE = 0.15, 50.0, 60.0, 600.0
# Wrong hits come in families that err alike, so no claim counts in full.
_TEMPER = 0.85
# A compound's claims are left out this many segments to each side. Further off, they speak against it and not for it.
_REACH = 4
_NEGLIGIBLE, _TINY = 1e-9, 1e-100


@dataclass(frozen=True)
class Reading:
    """The median index at some time. The truth is within `margin` of it 90 % of the time, and within `reach` 98 %."""

    value: float
    margin: float
    reach: float


@dataclass(frozen=True)
class _Witness:
    """One peak's claims. `log_odds` are theirs against chance, for each part of a cell that the curve may pass."""

    time: float
    segment: int
    claims: list[Claim]
    log_odds: Array


@dataclass(frozen=True)
class _Chances:
    """Of the states at a segment's first knot, by slope and by cell. Cells without a chance are cut off both ends."""

    segment: int
    first_cell: int
    shares: Array


class RisingCurves:
    """`log_odds` are those of the claims following some curve, rather than being these values at any times."""

    def __init__(self, claims: Sequence[Claim], times: Iterable[float] = ()) -> None:
        values, weights = np.array([(claim.value, claim.weight) for claim in claims]).T
        self.knots = _knots(np.array([claim.time for claim in claims]), np.array(list(times)))
        low, high = _quantiles(values, weights, [0.01, 0.99])
        lowest = 100 * math.floor((low - _HEADROOM) / 100)
        self._cells = np.arange(lowest, min(high + _HEADROOM, lowest + _WIDEST_GRID), _CELL)
        self._slopes = _slopes(claims, self.knots[-1] - self.knots[0])
        self._turns = [_turns(self._slopes * duration) for duration in np.diff(self.knots)]
        self._strays = _Strays(values, weights)
        self._by_peak = self._witnesses(claims)
        self._log_odds_in = np.zeros((_SEGMENTS, _SLOPES, len(self._cells)))
        for witness in self._by_peak.values():
            self._log_odds_in[witness.segment] += self._by_state(witness)
        self.log_odds = 0.0
        self._before = [np.full(self._log_odds_in[0].shape, 1 / self._log_odds_in[0].size)]
        for segment, log_odds in enumerate(self._log_odds_in):
            weighed = self._before[-1] * np.exp(log_odds - log_odds.max())
            self.log_odds += math.log(weighed.sum()) + float(log_odds.max())
            self._before.append(self._forward(weighed, segment))
        self._known: dict[tuple[int, frozenset[int]], _Chances] = {}

    def covers(self, time: float) -> bool:
        return bool(self.knots[0] <= time <= self.knots[-1])

    def read(self, time: float, without: Collection[int] = ()) -> Reading:
        """The index at a time that the curves cover, `without` the claims of these peaks. Ask in order of time."""
        segment = self._segment(time)
        near = (peak for peak in without if peak in self._by_peak)
        left_out = frozenset(peak for peak in near if abs(self._by_peak[peak].segment - segment) <= _REACH)
        indices, shares = self._distribution(self._chances(segment, left_out), time)
        value = float(np.interp(0.5, np.cumsum(shares) - shares / 2, indices))
        margin, reach = _quantiles(np.abs(indices - value), shares, [0.9, 0.98])
        return Reading(value, margin, reach)

    @cached_property
    def beliefs(self) -> dict[Claim, float]:
        """Each claim's chance of being right, given all of them."""
        beliefs = {}
        for witness in self._by_peak.values():
            indices, shares = self._distribution(self._chances(witness.segment, frozenset()), witness.time)
            odds = np.exp(np.interp(indices, self._parts, witness.log_odds) / _TEMPER)
            for claim in witness.claims:
                if_right = claim.weight * t_density(indices - claim.value, claim.error) / self._strays.at(claim.value)
                beliefs[claim] = float(shares @ (if_right / odds))
        return beliefs

    @cached_property
    def _parts(self) -> Array:
        """The grid in parts of a cell, with room above it for the steepest rise within a segment."""
        steepest = self._slopes[-1] * np.diff(self.knots).max()
        return np.arange(self._cells[0], self._cells[-1] + min(steepest, _WIDEST_GRID) + 2 * _CELL, _CELL / _PARTS)

    def _witnesses(self, claims: Sequence[Claim]) -> dict[int, _Witness]:
        by_peak: dict[int, list[Claim]] = {}
        for claim in sorted(claims, key=lambda claim: claim.time):
            by_peak.setdefault(claim.peak, []).append(claim)
        witnesses = {}
        for peak, own in by_peak.items():
            doubt = 1 - sum(claim.weight for claim in own)
            odds = np.full(len(self._parts), doubt * (1 - _ISOMER_SHARE))
            for claim in own:
                misses, isomers = self._parts - claim.value, doubt * _ISOMER_SHARE * claim.weight / (1 - doubt)
                density = claim.weight * t_density(misses, claim.error)
                density += isomers * t_density(misses, math.hypot(claim.error, _ISOMER_SCALE))
                odds += density / self._strays.at(claim.value)
            witnesses[peak] = _Witness(own[0].time, self._segment(own[0].time), own, _TEMPER * np.log(odds))
        return witnesses

    def _segment(self, time: float) -> int:
        return int(np.searchsorted(self.knots[1:-1], time))

    def _parts_risen(self, segment: int, time: float) -> NDArray[np.intp]:
        """For each slope, since the segment began."""
        rises = np.minimum(self._slopes * (time - self.knots[segment]), _WIDEST_GRID)
        return np.rint(rises * _PARTS / _CELL).astype(np.intp)

    def _by_state(self, witness: _Witness) -> Array:
        rows = sliding_window_view(witness.log_odds, len(self._cells) * _PARTS)[:, ::_PARTS]
        return rows[self._parts_risen(witness.segment, witness.time)]

    def _forward(self, shares: Array, segment: int) -> Array:
        """From one knot to the next. Curves that leave the grid wait in its last cell."""
        risen = _shifted(shares, -self._cells_risen(segment), beyond=0.0)
        risen[:, -1] += np.maximum(shares.sum(axis=1) - risen.sum(axis=1), 0)
        return _normalised(self._turns[segment].T @ risen)

    def _backward(self, odds: Array, segment: int) -> Array:
        turned = self._turns[segment] @ odds
        return _normalised(_shifted(turned, self._cells_risen(segment), beyond=turned[:, -1:]))

    def _cells_risen(self, segment: int) -> Array:
        return np.minimum(self._slopes * (self.knots[segment + 1] - self.knots[segment]) / _CELL, len(self._cells))

    @cached_property
    def _after(self) -> list[Array]:
        """For each segment, how well the states at its first knot suit the claims of all later ones."""
        after = [np.ones_like(self._before[0])]
        for segment in range(_SEGMENTS - 1, 0, -1):
            after.append(self._backward(after[-1] * self._odds_in(segment, ()), segment - 1))
        return after[::-1]

    def _odds_in(self, segment: int, left_out: Iterable[_Witness]) -> Array:
        log_odds = self._log_odds_in[segment] - sum(self._by_state(w) for w in left_out if w.segment == segment)
        return np.exp(log_odds - log_odds.max())

    def _chances(self, segment: int, peaks_left_out: frozenset[int]) -> _Chances:
        if (segment, peaks_left_out) not in self._known:
            left_out = [self._by_peak[peak] for peak in sorted(peaks_left_out)]
            changed = [segment, *(witness.segment for witness in left_out)]
            before, after = self._before[min(changed)], self._after[max(changed)]
            for earlier in range(min(changed), segment):
                before = self._forward(before * self._odds_in(earlier, left_out), earlier)
            for later in range(max(changed), segment, -1):
                after = self._backward(after * self._odds_in(later, left_out), later - 1)
            shares = _normalised(before * self._odds_in(segment, left_out) * after)
            first, last = np.flatnonzero(shares.sum(axis=0) > _NEGLIGIBLE)[[0, -1]]
            self._known = {key: known for key, known in self._known.items() if key[0] == segment}
            self._known[segment, peaks_left_out] = _Chances(segment, first, shares[:, first : last + 1].copy())
        return self._known[segment, peaks_left_out]

    def _distribution(self, chances: _Chances, time: float) -> tuple[Array, Array]:
        """Indices, and the chance of each at this time."""
        parts = self._parts_risen(chances.segment, time)[:, None] + _PARTS * np.arange(chances.shares.shape[1])
        # A cell's chance is spread over its width, or the median would move in steps.
        shares = np.convolve(np.bincount(parts.ravel(), chances.shares.ravel()), np.ones(_PARTS) / _PARTS)
        indices = self._cells[chances.first_cell] + (np.arange(len(shares)) - (_PARTS - 1) / 2) * _CELL / _PARTS
        kept = shares > _NEGLIGIBLE
        return indices[kept], shares[kept]


class _Strays:
    """The density of a wrong hit's index: half like the run's own, so a flat curve through a cluster gains little."""

    def __init__(self, values: Array, weights: Array) -> None:
        self._sample = np.array(_quantiles(values, weights, np.linspace(0.005, 0.995, 100).tolist()))
        self._even = 1 / max(1.3 * (self._sample[94] - self._sample[5]), _NARROWEST_RANGE)

    def at(self, value: float) -> float:
        return (self._even + t_density(self._sample - value, _STRAY_BLUR).mean()) / 2


def _knots(claimed: Array, times: Array) -> Array:
    """Closer where the peaks are."""
    overhang = _OVERHANG * np.ptp(claimed)
    wanted = times[(claimed.min() - overhang <= times) & (times <= claimed.max() + overhang)]
    distinct = np.union1d(claimed, wanted)
    progress = (distinct - distinct[0]) / np.ptp(distinct) + np.linspace(0, 1, len(distinct))
    return np.interp(np.linspace(0, 2, _SEGMENTS + 1), progress, distinct)


def _slopes(claims: Sequence[Claim], duration: float) -> Array:
    """Around the ratio of the claims' spreads in index and in time."""
    times, values, weights = np.array([(claim.time, claim.value, claim.weight) for claim in claims]).T
    rise, lapse = (np.ptp(_quantiles(each, weights, [0.15, 0.85])) for each in (values, times))
    middle = round(math.log(max(rise, 50.0) / max(lapse / duration, 0.02)) / _SLOPE_STEP)
    return np.exp(_SLOPE_STEP * (middle + np.arange(_SLOPES) - _SLOPES // 2)) / duration


def _turns(rises: Array) -> Array:
    """The chance of going from each slope (a row) to each other, after a segment with these rises."""
    carbons = rises[:, None] / 100
    steps = np.arange(_SLOPES) - np.arange(_SLOPES)[:, None]
    variance = carbons * (_WANDER / _SLOPE_STEP) ** 2
    # A two-sided geometric distribution, which has this variance however small it is.
    decay = variance / (1 + variance + np.sqrt(1 + 2 * variance))
    wander = decay ** np.abs(steps) * np.exp(np.clip(steps, -1, 1) * min(_DRIFT * _SLOPE_STEP / _WANDER**2, 1.0))
    jump = np.exp(-np.abs(steps) * _SLOPE_STEP / _JUMP_SIZE)
    steady = np.exp(-_JUMPS * carbons)
    return steady * wander / wander.sum(axis=1, keepdims=True) + (1 - steady) * jump / jump.sum(axis=1, keepdims=True)


def _shifted(rows: Array, by: Array, beyond: Array | float) -> Array:
    """Each row as read that many cells further on, between cells where need be."""
    width, room = rows.shape[1], math.ceil(np.abs(by).max()) + 1
    padded = np.zeros((len(rows), width + 2 * room))
    padded[:, room:-room], padded[:, -room:] = rows, beyond
    whole = np.floor(by).astype(np.intp)
    taken = sliding_window_view(padded, width + 1, axis=1)[np.arange(len(rows)), room + whole]
    fraction = (by - whole)[:, None]
    return taken[:, :-1] * (1 - fraction) + taken[:, 1:] * fraction


def _normalised(shares: Array) -> Array:
    """Nothing is quite ruled out, so that a later claim can still overturn the earlier ones."""
    return shares / shares.sum() + _TINY


def _quantiles(values: Array, weights: Array, shares: list[float]) -> list[float]:
    order = np.argsort(values, kind="stable")
    below = (np.cumsum(weights[order]) - weights[order] / 2) / weights.sum()
    return np.interp(shares, below, values[order]).tolist()
