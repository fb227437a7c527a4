"""Line up the peaks of several runs.

The runs join one by one, the fullest first: each has its drift found, and its peaks shared among the rows so far. Then
each is taken out and placed again, against all the others.
"""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from statistics import fmean

from gcpredict.identification.study.drift import MOST_DRIFT, Drift, Pair, find_anchors, fit_drift
from gcpredict.identification.study.matching import Feature, Placed, Row, assign, reach_of

PASSES = 3
# A run that joined after so many others met settled rows, and is not placed again.
_SETTLED = 60
_LEAST_LIKENESS = 0.3
# In log odds. Rows are joined above the first, and said to be doubtful above the second.
_JOINED, _DOUBTFUL = 0.0, -1.0
_ALIKE = 0.6
_MOST_COMPARED = 8
# The share of a row's runs that may be in another row too, by peaks that do not belong there, for the two to be one.
_MOST_STRAYS = 0.25
# A polar compound on an ageing column may drift more than its neighbours, by this share of their drift.
_OWN_DRIFT = 0.6
_LEAST_NOVELTY, _MOST_NOVELTY = 0.5, 6.0


@dataclass(frozen=True)
class Alignment:
    """`drifts` go with the runs. `doubts` are pairs of rows that may be one."""

    rows: list[Row]
    drifts: list[Drift]
    doubts: list[tuple[Row, Row]]


def align(runs: Sequence[Sequence[Feature]], usual_scatter: float, tick: Callable[[], object]) -> Alignment:
    """Each run's features are in order of position. `tick` is called `PASSES` times for each run."""
    order = sorted(range(len(runs)), key=lambda run: -sum(feature.reliability for feature in runs[run]))
    rows: list[Row] = []
    drifts = [Drift.none(usual_scatter)] * len(runs)
    for round_ in range(PASSES):
        for joined, run in enumerate(order):
            tick()
            if round_ and joined >= _SETTLED:
                continue
            left = {row.remove(run).feature: row for row in rows if run in row.members}
            rows = _in_order(rows)
            anchors = find_anchors(_like_pairs(runs[run], rows), usual_scatter) if round_ < 2 else []
            positions = [feature.position for feature in runs[run]]
            drifts[run] = fit_drift(_with_matched(anchors, left), positions, usual_scatter)
            rows += _place(run, runs[run], drifts[run], rows)
        rows = _joined(_in_order(rows))
    return Alignment(rows, drifts, _doubts(rows))


def _in_order(rows: list[Row]) -> list[Row]:
    return sorted((row for row in rows if row.members), key=lambda row: row.centre)


def _like_pairs(features: Sequence[Feature], rows: list[Row]) -> list[Pair]:
    centres = [row.centre for row in rows]
    pairs = []
    for feature in features:
        if not feature.profile:
            continue
        top = max(feature.profile, key=feature.profile.__getitem__)
        first = bisect_left(centres, feature.position - MOST_DRIFT)
        near = rows[first : bisect_right(centres, feature.position + MOST_DRIFT)]
        for row in [row for row in near if top in row.hits]:
            if (likeness := row.likeness(feature.profile)) > _LEAST_LIKENESS:
                pairs.append(Pair(feature.place, feature.position, feature.position - row.centre, likeness))
    return pairs


def _with_matched(anchors: list[Pair], left: dict[Feature, Row]) -> list[Pair]:
    """The anchors, and the other peaks that shared a row in the last pass."""
    anchored = {pair.peak for pair in anchors}
    return anchors + [
        Pair(feature.place, feature.position, feature.position - row.centre, row.likeness(feature.profile))
        for feature, row in left.items()
        if row.members and feature.place not in anchored
    ]


def _place(run: int, features: Sequence[Feature], drift: Drift, rows: list[Row]) -> list[Row]:
    """Put a run's peaks into the rows, and return new rows for those that fit none."""
    positions = [feature.position for feature in features]
    offsets, errors = drift.at(positions).tolist(), drift.error_at(positions).tolist()
    shared = (drift.anchors + 1) / (sum(feature.reliability for feature in features) + 2)
    novelty = min(max(1 / shared - 1, _LEAST_NOVELTY), _MOST_NOVELTY)
    peaks = [
        Placed(feature, feature.position - offset, offset, drift.scatter, math.hypot(feature.slack, error), novelty)
        for feature, offset, error in zip(features, offsets, errors, strict=True)
    ]
    chosen = assign(peaks, rows)
    new = {place: Row() for place in range(len(peaks)) if place not in chosen}
    for place, row in (chosen | new).items():
        row.add(run, peaks[place])
    return list(new.values())


def _reach(row: Row) -> float:
    return reach_of(next(iter(row.members.values())))


def _neighbours(rows: list[Row], further: float = 0.0) -> Iterator[tuple[Row, Row]]:
    for number, row in enumerate(rows):
        limit = row.centre + max(_reach(row), further)
        for later in range(number + 1, len(rows)):
            if rows[later].centre > limit:
                break
            yield row, rows[later]


def _joined(rows: list[Row]) -> list[Row]:
    """A compound can settle into two rows, each of which holds on to its peaks."""
    scored = [(_log_odds(*pair), *pair) for pair in _neighbours(rows) if _strays(*pair) is not None]
    left_over = []
    for odds, one, other in sorted(scored, key=lambda each: -each[0]):
        if odds <= _JOINED or not one.members or not other.members or (strays := _strays(one, other)) is None:
            continue
        for run, row in strays.items():
            left_over.append(Row())
            left_over[-1].add(run, row.remove(run))
        for run in list(other.members):
            one.add(run, other.remove(run))
    return _in_order(rows + left_over)


def _strays(one: Row, other: Row) -> dict[int, Row] | None:
    """For each run that is in both rows, the row in which its peak is a stranger. None if the rows are really two."""
    shared = one.members.keys() & other.members.keys()
    if len(shared) > _MOST_STRAYS * min(len(one.members), len(other.members)):
        return None
    strays = {}
    for run in sorted(shared):
        likenesses = {row: row.likeness(row.members[run].feature.profile) for row in (one, other)}
        strays[run] = min(likenesses, key=likenesses.__getitem__)
        if likenesses[strays[run]] > _LEAST_LIKENESS:
            return None
    return strays


def _some_peaks(row: Row) -> list[Placed]:
    return list(row.members.values())[:: 1 + len(row.members) // _MOST_COMPARED]


def _log_odds(one: Row, other: Row) -> float:
    smaller, larger = sorted((one, other), key=lambda row: len(row.members))
    return fmean(map(larger.log_odds, _some_peaks(smaller)))


def _doubts(rows: list[Row]) -> list[tuple[Row, Row]]:
    drifts = {row: fmean(peak.drift for peak in row.members.values()) for row in rows}
    widest = max(drifts.values(), default=0.0) - min(drifts.values(), default=0.0)
    return [
        (one, other)
        for one, other in _neighbours(rows, _OWN_DRIFT * widest)
        if other.centre - one.centre <= max(_reach(one), _OWN_DRIFT * abs(drifts[one] - drifts[other]))
        and _may_be_one(one, other)
    ]


def _may_be_one(one: Row, other: Row) -> bool:
    if not one.members.keys().isdisjoint(other.members):
        return False
    likeness = fmean(other.likeness(peak.feature.profile) for peak in _some_peaks(one))
    return likeness > _ALIKE or _log_odds(one, other) > _DOUBTFUL
