"""Which runs were made under one oven programme, as told by when the same compounds elute in them."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

import numpy as np

from gcpredict.errors import DataError
from gcpredict.identification.calibration.from_hits import self_calibrate
from gcpredict.identification.scores import USUAL_MATCH
from gcpredict.identification.study.likeness import compound_of
from gcpredict.identification.study.runs import Run

# Times that differ by more than this share of the run's length are no drift.
_MOST_DRIFT = 0.04
_FAIR_MATCH = 780.0
_FEWEST_SHARED, _FEWEST_FAR, _FAR_SHARE = 2, 4, 0.2
_RUNS_REMEMBERED = 12


class _Point(NamedTuple):
    time: float
    ri: float
    margin: float


@dataclass
class Programme:
    """`runs` are places among the study's. Those that are `assumed` share too few compounds with the rest to tell."""

    runs: list[int] = field(default_factory=list)
    assumed: list[int] = field(default_factory=list)
    _times: dict[str, list[float]] = field(default_factory=dict)

    def take(self, run: int, times: dict[str, list[float]]) -> None:
        self.runs.append(run)
        for compound, own in times.items():
            if len(known := self._times.setdefault(compound, [])) < _RUNS_REMEMBERED:
                known += own

    def agrees_with(self, times: dict[str, list[float]]) -> bool | None:
        """None if there is too little to go on."""
        pairs = sorted(
            (time, min(self._times[compound], key=lambda known: abs(known - time)))
            for compound, own in times.items()
            if compound in self._times
            for time in [median(own)]
        )
        if len(pairs) < _FEWEST_SHARED:
            return None
        # A name that is wrong falls anywhere, but a programme keeps the order of elution.
        own, known = np.array(pairs).T
        in_order = _longest_rise(known)
        length = max(map(max, self._times.values()))
        is_far = np.abs(own - known) > _MOST_DRIFT * length
        far = int((is_far & in_order).sum())
        if far >= _FEWEST_FAR and far > _FAR_SHARE * in_order.sum() and 2 * in_order.sum() > len(pairs):
            return False
        return True if (~is_far).sum() >= max(_FEWEST_SHARED, far + 1) else None


def find_programmes(runs: Sequence[Run]) -> list[Programme]:
    """The fullest comes first. Runs with measured indices are kept apart from those without.

    Runs that cannot be compared with any others join the first, unless their own hits show another programme.
    """
    times = [_times_by_compound(run) for run in runs]
    programmes: list[Programme] = []
    unproven: list[Programme] = []
    for run in sorted(range(len(runs)), key=lambda run: -len(times[run])):
        kindred = [each for each in programmes if runs[each.runs[0]].needs_calibration == runs[run].needs_calibration]
        verdicts = [each.agrees_with(times[run]) for each in kindred]
        own = kindred[verdicts.index(True)] if True in verdicts else Programme()
        if not own.runs:
            programmes.append(own)
            if verdicts and verdicts[0] is None and not _curves_differ(runs[run], runs[kindred[0].runs[0]]):
                unproven.append(own)
        own.take(run, times[run])
    for each in unproven:
        needs = runs[each.runs[0]].needs_calibration
        first = next(other for other in programmes if runs[other.runs[0]].needs_calibration == needs)
        first.runs += each.runs
        first.assumed += each.runs
        programmes.remove(each)
    return programmes


def _longest_rise(values: np.ndarray) -> np.ndarray:
    """Which of the values make up the longest series that rises."""
    lengths = np.ones(len(values), int)
    for place in range(1, len(values)):
        lengths[place] += lengths[:place][values[:place] < values[place]].max(initial=0)
    is_taken, wanted, limit = np.zeros(len(values), bool), lengths.max(), np.inf
    for place in reversed(range(len(values))):
        if lengths[place] == wanted and values[place] < limit:
            is_taken[place], wanted, limit = True, wanted - 1, values[place]
    return is_taken


def _curves_differ(one: Run, other: Run) -> bool:
    """Whether the two give different indices at the times that both cover."""
    own, known = _curve(one), _curve(other)
    if len(known) < 2:
        return False
    times, indices, margins = np.array(known).T
    misses = [
        abs(index - np.interp(time, times, indices)) - margin - np.interp(time, times, margins)
        for time, index, margin in own
        if times[0] <= time <= times[-1]
    ]
    return bool(misses) and median(misses) > 0


def _curve(run: Run) -> list[_Point]:
    """Empty if the run's indices were not measured and cannot be estimated."""
    points = [(peak.ri, _MOST_DRIFT * (peak.ri or 0.0)) for peak in run.peaks]
    if run.needs_calibration:
        with suppress(DataError):
            estimates = self_calibrate([peak.evidence() for peak in run.peaks]).estimates
            points = [(each.index, each.margin or 0.0) for each in estimates]
    timed = ((run.time_of(place), index, margin) for place, (index, margin) in enumerate(points))
    return sorted(_Point(time, index, margin) for time, index, margin in timed if time and index)


def _times_by_compound(run: Run) -> dict[str, list[float]]:
    times: dict[str, list[float]] = {}
    for place, peak in enumerate(run.peaks):
        time = run.time_of(place)
        if time is not None and peak.named_hits and (peak.top_hit.match or USUAL_MATCH) >= _FAIR_MATCH:
            times.setdefault(compound_of(peak.top_hit), []).append(time)
    return times
