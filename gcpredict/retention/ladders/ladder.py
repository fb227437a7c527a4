"""Times to indices and back, between the markers of a ladder.

linear (van den Dool and Kratz)   I = 100 [n + (N − n) (t − t_n) / (t_N − t_n)]
kovats                            the same, with log(t − t0) in place of each t

On another scale, the values of its markers stand in place of 100 n and 100 N.
"""

import math
from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from gcpredict.errors import DataError, excerpt
from gcpredict.retention.ladders.scales import Scale, find_scale
from gcpredict.support.checks import finite, positive

METHODS = ("linear", "kovats")
SECONDS_PER_MINUTE = 60.0
SECONDS_IN = {"s": 1.0, "min": SECONDS_PER_MINUTE}


class _Rung(NamedTuple):
    carbons: float
    time: float


class Ladder:
    """Retention times of n-alkanes, or of another `scale`'s markers, by carbon number and in any one unit.

    `dead_time` matters only to the Kováts method; leave it at 0 if the times are adjusted already.
    An ester goes by its acid's carbons, and Lee's markers by their own: 10 is naphthalene.
    """

    def __init__(
        self,
        times: Mapping[float, float],
        method: str = "linear",
        dead_time: float = 0.0,
        scale: str | Scale | None = None,
    ) -> None:
        if method not in METHODS:
            raise DataError(f"the method is linear or kovats, not {excerpt(method)}")
        self.scale = find_scale(scale)
        self.method = method
        rungs = sorted(self._rung(carbons, time) for carbons, time in times.items())
        self._check_order(rungs)
        self.times = dict(rungs)
        self.dead_time = positive(dead_time, "the dead time", or_zero=True)
        if self.dead_time >= rungs[0].time:
            raise DataError(
                f"the dead time {dead_time:g} is not before the first {self.scale.noun}, at {rungs[0].time:g}"
            )
        self._indices = [self.scale.value(rung.carbons) for rung in rungs]
        self._positions = [self._position(rung.time) for rung in rungs]

    def index(self, time: float, extrapolate: bool = False) -> float:
        """The retention index of a peak. Outside the ladder this is a DataError unless `extrapolate`."""
        if not 0 < time < math.inf:
            raise DataError(f"the time must be above zero, not {time:g}")
        position = self._position(time)
        if not (extrapolate or self._positions[0] <= position <= self._positions[-1]):
            raise self._outside(position < self._positions[0])
        return _interpolate(position, self._positions, self._indices)

    def indices(self, times: Iterable[float | None]) -> list[float | None]:
        """`index` for many peaks at once, with None for a missing time or one outside the ladder."""
        first, last = min(self.times.values()), max(self.times.values())
        positions, indices, is_linear = self._positions, self._indices, self.method == "linear"
        inner = positions[1:-1]
        slopes = [(indices[i + 1] - indices[i]) / (positions[i + 1] - positions[i]) for i in range(len(indices) - 1)]
        results: list[float | None] = []
        for time in times:
            if time is None or not first <= time <= last:
                results.append(None)
            else:
                position = time if is_linear else self._position(time)
                rung = bisect_right(inner, position)
                results.append(indices[rung] + slopes[rung] * (position - positions[rung]))
        return results

    def time(self, index: float, extrapolate: bool = False) -> float:
        """The time at which an index elutes."""
        index = finite(index, "the index")
        if not (extrapolate or self._indices[0] <= index <= self._indices[-1]):
            raise self._outside(index < self._indices[0])
        position = _interpolate(index, self._indices, self._positions)
        time = position if self.method == "linear" else self.dead_time + math.exp(min(position, 700))
        if time <= self.dead_time:
            raise DataError(f"index {index:g} is too far below the ladder to have a time")
        if self._indices[0] <= index <= self._indices[-1]:
            # Rounding must not carry the time of an end marker out of the ladder.
            return min(max(time, min(self.times.values())), max(self.times.values()))
        return time

    def gaps(self) -> dict[int, float]:
        """By carbon number, the interpolated time of each marker that is missing between the first and the last."""
        span = range(math.ceil(min(self.times)), math.floor(max(self.times)) + 1)
        missing = [carbons for carbons in span if self.scale.has(carbons) and carbons not in self.times]
        return {carbons: self.time(self.scale.value(carbons)) for carbons in missing}

    def check_units(self, peak_times: Sequence[float]) -> None:
        """Raise DataError if the peaks would fit the ladder far better in another unit."""
        first, last = min(self.times.values()), max(self.times.values())

        def inside(factor: float) -> int:
            earliest, latest = first * factor, last * factor
            return len([time for time in peak_times if earliest <= time <= latest])

        if 2 * (as_given := inside(1)) >= len(peak_times):
            return
        for factor, peaks, ladder in (
            (SECONDS_PER_MINUTE, "seconds", "minutes"),
            (1 / SECONDS_PER_MINUTE, "minutes", "seconds"),
        ):
            if inside(factor) > 2 * as_given and (not as_given or 2 * inside(factor) >= len(peak_times)):
                raise DataError(
                    f"the peaks ({min(peak_times):g} to {max(peak_times):g}) seem to be in {peaks} and the ladder "
                    f"({first:g} to {last:g}) in {ladder}"
                )

    def _rung(self, carbons: float, time: float) -> _Rung:
        carbons = positive(carbons, "a carbon number")
        return _Rung(carbons, positive(time, f"the time of {self.scale.label(carbons)}"))

    def _check_order(self, rungs: list[_Rung]) -> None:
        label, noun = self.scale.label, self.scale.noun
        if len(rungs) < 2:
            raise DataError(f"a ladder needs at least two {noun}s, and this one has {len(rungs)}")
        for lighter, heavier in pairwise(rungs):
            if heavier.time <= lighter.time:
                raise DataError(
                    f"the ladder is out of order: {label(heavier.carbons)} at {heavier.time:g} does not come after "
                    f"{label(lighter.carbons)} at {lighter.time:g}; are two {noun}s swapped?"
                )

    def _position(self, time: float) -> float:
        if self.method == "linear":
            return time
        if time <= self.dead_time:
            raise DataError(f"the time {time:g} is not after the dead time, {self.dead_time:g}")
        return math.log(time - self.dead_time)

    def _outside(self, early: bool) -> DataError:
        carbons = min(self.times) if early else max(self.times)
        where = "before the first" if early else "after the last"
        marker = f"{self.scale.label(carbons)} at {self.times[carbons]:g}"
        return OutsideLadderError(f"outside the ladder: {where} {self.scale.noun} ({marker})")


class OutsideLadderError(DataError):
    """A time or index that only extrapolation could convert."""


def convert_or_explain(
    convert: Callable[[float, bool], float], value: float, extrapolate: bool
) -> tuple[float | None, str]:
    """Apply a ladder's `index` or `time`; the note says why there is no result, or that it was extrapolated."""
    try:
        try:
            return convert(value, False), ""
        except OutsideLadderError as error:
            if not extrapolate:
                raise
            return convert(value, True), f"extrapolated, {error}"
    except DataError as error:
        return None, str(error)


def _interpolate(x: float, xs: list[float], ys: list[float]) -> float:
    after = bisect_right(xs, x, 1, len(xs) - 1)
    return ys[after - 1] + (ys[after] - ys[after - 1]) * (x - xs[after - 1]) / (xs[after] - xs[after - 1])
