"""Pick a homologous series out of a run's peaks, by their sizes and the regularity of their times.

Every choice has a cost, on the scale of a log-likelihood, and the cheapest chain of peaks wins.
"""

import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median_high
from typing import NamedTuple

_MOST_CANDIDATES = 120
_CHAINS_KEPT = 12
_STEPS = (1, 2, 3)
# From one spacing to the next, as logarithms: a ramp shrinks it a little, and an isothermal run can treble it.
_USUAL_SHRINKING, _MOST_GROWTH, _MOST_CHANGE = -0.12, 1.1, 1.3
_MEMBER, _NAMED_MEMBER, _SKIPPED_EQUAL, _STEP_CHANGE = 5.0, 2.0, 4.0, 3.0
_SOLVENT_RATIO, _TRACE_RATIO = 5.0, 12.0
_USUAL_SIZE_RATIO, _MOST_FOR_SIZE = 1.6, 5.0
_OUT_OF_STEP, _SMALL = 0.03, 3.0


@dataclass(frozen=True)
class RunPeak:
    """`carbons` is what its `name` says, if that is a marker's. `peak` is its number in the file."""

    time: float
    area: float | None = None
    name: str = ""
    carbons: int | None = None
    peak: str = ""

    @property
    def size(self) -> float:
        return self.area if self.area and self.area > 0 else 1.0


class _Chain(NamedTuple):
    """`spacing` is the last time per step, and `growth` the logarithm of its ratio to the one before."""

    cost: float
    members: tuple[int, ...]
    step: int = 1
    spacing: float | None = None
    growth: float | None = None


def roughness(growth: float, before: float | None) -> float:
    """The cost of a spacing that grew by this logarithm, after one that grew by `before`.

    Growth lasts while the oven holds and fades as it ramps. The tail is heavy, since a programme may change its rate.
    """
    if before is None:
        lowest, highest = _USUAL_SHRINKING, _MOST_GROWTH
    else:
        lowest = _USUAL_SHRINKING + (0.15 * before if before > 0 else max(before, -0.1))
        highest = min(max(before, 0) + 0.06, _MOST_GROWTH)
    beyond = max(lowest - growth, growth - highest, 0)
    surprise = min(abs(growth), abs(growth - (before or 0)))
    return 4 * math.log1p((beyond / 0.18) ** 2) + surprise


def typical_size(peaks: Sequence[RunPeak]) -> float:
    """That of a large peak which is not the solvent: the middle one of the seven largest."""
    return median_high(sorted(peak.size for peak in peaks)[-7:])


def size_ratio(one: RunPeak, other: RunPeak) -> float:
    return max(one.size, other.size) / min(one.size, other.size)


def find_series(peaks: Sequence[RunPeak]) -> list[RunPeak]:
    """The members in order of time."""
    largest = sorted(peaks, key=lambda peak: (-peak.size, peak.carbons is None))[:_MOST_CANDIDATES]
    candidates = sorted({peak.time: peak for peak in reversed(largest)}.values(), key=lambda peak: peak.time)
    if len(candidates) < 3:
        return candidates
    return without_odd_ends([candidates[place] for place in _Search(candidates).best().members])


def without_odd_ends(members: list[RunPeak]) -> list[RunPeak]:
    """The solvent or a trace may happen to stand where the next homologue would."""
    while len(members) > 2 and _is_odd(members[0], members[1:4]):
        members = members[1:]
    while len(members) > 2 and _is_odd(members[-1], members[-2:-5:-1]):
        members = members[:-1]
    return members


def is_impostor(members: Sequence[RunPeak], place: int) -> bool:
    """Whether a member may be an impurity where a homologue is missing, by its size and by being out of step."""
    if place < 3:
        return False
    first, second, third = (members[end].time - members[end - 1].time for end in range(place - 2, place + 1))
    is_out_of_step = abs(math.log(third / second) - math.log(second / first)) > _OUT_OF_STEP
    size, before = members[place].size, members[place - 1].size
    if place + 1 < len(members):
        return is_out_of_step and _SMALL * size < min(before, members[place + 1].size)
    # To lose the last costs little, since a peak beyond the ladder gets no index.
    is_unlike = size_ratio(members[place], members[place - 1]) > _USUAL_SIZE_RATIO
    return _SMALL * size < before or (is_out_of_step and is_unlike)


def _is_odd(end: RunPeak, inner: list[RunPeak]) -> bool:
    is_huge = end.size > _SOLVENT_RATIO * max(peak.size for peak in inner)
    is_trace = end.size * _TRACE_RATIO < min(peak.size for peak in inner) and end.carbons is None
    return is_huge or is_trace


class _Search:
    def __init__(self, peaks: list[RunPeak]) -> None:
        self._peaks, self._times = peaks, [peak.time for peak in peaks]
        typical = typical_size(peaks)
        self._rewards = [_reward(peak, typical) for peak in peaks]
        self._skipping = _SKIPPED_EQUAL if any(peak.area for peak in peaks) else _SKIPPED_EQUAL / 4
        self._links: dict[tuple[int, int], float] = {}

    def best(self) -> _Chain:
        ending_at: list[list[_Chain]] = [[] for _ in self._peaks]
        winners = []
        for place, chains in enumerate(ending_at):
            kept = sorted(chains, key=lambda chain: chain.cost)[:_CHAINS_KEPT]
            winners += kept[:1]
            pairs = [self._pair(first, place) for first in range(max(place - 30, 0), place)]
            winners += pairs
            for chain in kept + sorted(pairs, key=lambda chain: chain.cost)[:4]:
                for longer in self._extensions(chain):
                    ending_at[longer.members[-1]].append(longer)
        return min(winners, key=lambda chain: chain.cost)

    def _pair(self, first: int, second: int) -> _Chain:
        cost = self._link(first, second) - self._rewards[first]
        return _Chain(cost, (first, second), spacing=self._times[second] - self._times[first])

    def _extensions(self, chain: _Chain) -> Iterator[_Chain]:
        assert chain.spacing is not None
        last = chain.members[-1]
        reach = chain.spacing * math.exp(_MOST_CHANGE)
        end = bisect_left(self._times, self._times[last] + reach)
        for place in range(last + 1, end):
            options = [self._extended(chain, place, step) for step in _STEPS]
            yield min(options, key=lambda option: option.cost)

    def _extended(self, chain: _Chain, place: int, step: int) -> _Chain:
        assert chain.spacing is not None
        last = chain.members[-1]
        spacing = (self._times[place] - self._times[last]) / step
        growth = math.log(spacing / chain.spacing)
        cost = roughness(growth, chain.growth) + _STEP_CHANGE * abs(step - chain.step) + self._link(last, place)
        return _Chain(chain.cost + cost, (*chain.members, place), step, spacing, growth)

    def _link(self, first: int, second: int) -> float:
        """The cost of making these neighbours: unlike sizes and large peaks between them, less the reward."""
        if (first, second) not in self._links:
            smaller, larger = sorted((self._peaks[first].size, self._peaks[second].size))
            unlike = min(2.5 * max(math.log(larger / smaller / _USUAL_SIZE_RATIO), 0), _MOST_FOR_SIZE)
            skipped = sum(min(peak.size / smaller, 1) ** 2 for peak in self._peaks[first + 1 : second])
            self._links[first, second] = unlike + self._skipping * skipped - self._rewards[second]
        return self._links[first, second]


def _reward(peak: RunPeak, typical: float) -> float:
    smallness = max(math.log(typical / peak.size) - 1, 0)
    named = _NAMED_MEMBER if peak.carbons else -_NAMED_MEMBER / 2 if peak.name else 0
    return max(_MEMBER - smallness, 1) + named
