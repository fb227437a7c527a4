"""The odds that a peak belongs to a row, and the best way to share a run's peaks among the rows."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import linear_sum_assignment

from gcpredict.identification.study.drift import SAME_HITS
from gcpredict.identification.study.likeness import Profile, overlap

# Some compounds drift in their own way: this share of peaks, by so many times the scatter and this part of the drift.
_WAYWARD_SHARE, _WAYWARD_SCATTER, _WAYWARD_DRIFT, _WAYWARD_FLOOR = 0.1, 2.5, 0.06, 0.6
# A run's own scatter counts for so many peaks of a row.
_PRIOR_PEAKS = 6
# The second time repeats within this share of itself, and unrelated peaks' differ by about this share.
_SECOND_SCATTER, _SECOND_RANGE = 0.025, 0.6
_LEAST_REACH, _REACH_IN_SCATTERS = 8.0, 8.0
# In scatters: how far from a row a peak may be that shares no hit with it.
_UNLIKE_REACH = 5.0
_LEAST_SAY = 0.1
_LOGISTIC = math.pi / math.sqrt(3)


@dataclass(frozen=True, eq=False)
class Feature:
    """A peak, at `place` in its run's list. `crowding` is the number of peaks to a unit around it.

    A faint peak may be out of place by about its `slack`, and a large one by its `overload`. `second` is its time on
    a second column.
    """

    place: int
    position: float
    profile: Profile
    reliability: float
    crowding: float
    slack: float = 0.0
    overload: float = 0.0
    second: float | None = None


@dataclass(frozen=True)
class Placed:
    """A feature at its `position` less its run's `drift`.

    `slack` is its own, with the doubt about the drift there. `novelty` is the odds that a peak of its run is a compound
    that no other run has.
    """

    feature: Feature
    position: float
    drift: float
    scatter: float
    slack: float
    novelty: float


class Row:
    """Peaks by run, with running sums, so that one is compared with a row of any size in the same time."""

    def __init__(self) -> None:
        self.members: dict[int, Placed] = {}
        self.hits: dict[str, float] = {}
        self._hits_squared = self._reliability = self._say = self._slack = self._overload = 0.0
        self._positions = self._squares = self._second_times = 0.0
        self._named = self._seconds = 0
        self.centre = self._usual_slack = 0.0

    def add(self, run: int, peak: Placed) -> None:
        self.members[run] = peak
        self._count(peak, 1)

    def remove(self, run: int) -> Placed:
        peak = self.members.pop(run)
        self._count(peak, -1)
        return peak

    def likeness(self, profile: Profile) -> float:
        return overlap(profile, self.hits) / math.sqrt(self._hits_squared) if self._named and profile else 0.0

    def may_take(self, peak: Placed) -> bool:
        """A quick test that most of the rows within a peak's reach fail. It spares working out their odds."""
        near = _UNLIKE_REACH * (peak.scatter + max(peak.slack, self._usual_slack))
        return abs(peak.position - self.centre) < near or not self.hits.keys().isdisjoint(peak.feature.profile)

    def log_odds(self, peak: Placed) -> float:
        """That the peak is this row's compound, rather than one that no other run has."""
        feature, count, centre = peak.feature, len(self.members), self.centre
        squares = max(self._squares - count * centre**2, 0.0)
        own_variance = (_PRIOR_PEAKS * peak.scatter**2 + squares) / (_PRIOR_PEAKS + count - 1)
        slack = max(peak.slack, self._usual_slack)
        scatter = math.sqrt(max(peak.scatter**2, own_variance) + slack**2)
        miss = abs(peak.position - centre)
        odds = _density(miss, scatter) * (1 - feature.reliability * self._reliability / max(self._say, _LEAST_SAY))
        # Only like hits can vouch for a peak that is out of place.
        if likeness := self.likeness(feature.profile):
            scatter = math.hypot(scatter, feature.overload + self._overload / count)
            wayward = math.hypot(_WAYWARD_SCATTER * peak.scatter, _WAYWARD_DRIFT * peak.drift, _WAYWARD_FLOOR, scatter)
            density = (1 - _WAYWARD_SHARE) * _density(miss, scatter) + _WAYWARD_SHARE * _density(miss, wayward)
            odds += SAME_HITS * likeness**2 * density
        if feature.second is not None and self._seconds:
            odds *= second_time_odds(feature.second, self._second_times / self._seconds)
        # A compound that many runs have is the likelier to be in this one.
        return math.log(odds * math.sqrt(count) / (feature.crowding * peak.novelty) + 1e-300)

    def _count(self, peak: Placed, sign: int) -> None:
        feature = peak.feature
        self._positions += sign * peak.position
        self._squares += sign * peak.position**2
        self._slack += sign * peak.slack
        if count := len(self.members):
            self.centre, self._usual_slack = self._positions / count, self._slack / count
        self._overload += sign * feature.overload
        # Poor matches are mostly noise, and must not drown the good ones.
        say = max(feature.reliability, _LEAST_SAY) * bool(feature.profile)
        self._say += sign * say
        self._reliability += sign * say * feature.reliability
        self._named += sign * bool(feature.profile)
        if feature.second is not None:
            self._second_times += sign * feature.second
            self._seconds += sign
        for key, weight in feature.profile.items():
            before = self.hits.get(key, 0.0)
            self.hits[key] = after = before + sign * say * weight
            self._hits_squared += after**2 - before**2
            if after < 1e-9:
                del self.hits[key]


def second_time_odds(one: float, other: float) -> float:
    """For two peaks' being one compound, from their times on the second column."""
    size = max(one, other, 1.0)
    distance = (one - other) / (_SECOND_SCATTER * size)
    return _SECOND_RANGE / _SECOND_SCATTER * 0.37 / (1 + distance**2 / 3) ** 2


def reach_of(peak: Placed) -> float:
    """How far from a peak its row may be."""
    return max(_LEAST_REACH, _REACH_IN_SCATTERS * peak.scatter, 3 * peak.slack) + 4 * peak.feature.overload


def assign(peaks: Sequence[Placed], rows: Sequence[Row]) -> dict[int, Row]:
    """The likeliest row for each peak that has one, by its place among `peaks`. Both are in order of position."""
    centres = [row.centre for row in rows]
    choices = []
    for peak in peaks:
        reach = reach_of(peak)
        near = range(bisect_left(centres, peak.position - reach), bisect_right(centres, peak.position + reach))
        possible = [number for number in near if rows[number].may_take(peak)]
        choices.append({number: odds for number in possible if (odds := rows[number].log_odds(peak)) > 0})
    chosen = {}
    for rivals in _contests(choices):
        numbers = sorted({number for place in rivals for number in choices[place]})
        gains = np.array([[choices[place].get(number, 0.0) for number in numbers] for place in rivals])
        for down, across in zip(*linear_sum_assignment(gains, maximize=True), strict=True):
            if gains[down, across] > 0:
                chosen[rivals[down]] = rows[numbers[across]]
    return chosen


def _contests(choices: Sequence[dict[int, float]]) -> Iterator[list[int]]:
    """Sets of peaks that want no row that another set wants."""
    places = sorted((place for place, own in enumerate(choices) if own), key=lambda place: min(choices[place]))
    rivals: list[int] = []
    last_wanted = -1
    for place in places:
        if rivals and min(choices[place]) > last_wanted:
            yield rivals
            rivals = []
        rivals.append(place)
        last_wanted = max(last_wanted, *choices[place])
    if rivals:
        yield rivals


def _density(miss: float, scatter: float) -> float:
    """The logistic density. Its logarithm is concave, so like peaks are best matched in their order of elution."""
    rate = _LOGISTIC / scatter
    tail = math.exp(-rate * miss)
    return rate * tail / (1 + tail) ** 2
