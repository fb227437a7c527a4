"""Give the peaks of a hit table the times and indices that another file has for them."""

import math
import re
from bisect import bisect_left
from collections import Counter
from dataclasses import dataclass

from gcpredict.errors import DataError, excerpt
from gcpredict.retention.ladders.ladder import SECONDS_IN
from gcpredict.workflows.hits.table_peaks import TablePeak

# Two tables of one run may round a time to a tenth of a minute, or take it at another scan of the peak.
_SAME_SHARE, _SAME_MINUTES = 0.002, 0.051
_OTHER_PEAK = 0.02
_EXTENSION = re.compile(r"\.[a-z][a-z\d]{0,4}$")


@dataclass(frozen=True)
class PeakList:
    """The peaks of one file, with the unit of their times."""

    name: str
    peaks: list[TablePeak]
    unit: str | None


class _Run:
    """One run's peaks, to be found by number or by time."""

    def __init__(self, peaks: list[TablePeak], unit: str | None) -> None:
        self._numbered: dict[str, list[TablePeak]] = {}
        for peak in peaks:
            self._numbered.setdefault(peak.label.lstrip("0"), []).append(peak)
        self._timed = sorted((peak for peak in peaks if peak.time), key=_time)
        self._margin = _SAME_MINUTES * SECONDS_IN["min"] / SECONDS_IN[unit or "min"]

    def numbered(self, label: str) -> list[TablePeak]:
        return self._numbered.get(label.lstrip("0"), [])

    def at(self, time: float | None, among: list[TablePeak] | None = None) -> TablePeak | None:
        if not time:
            return None
        if among is None:
            after = bisect_left(self._timed, time, key=_time)
            among = self._timed[max(after - 1, 0) : after + 1]
        nearest = min(among, key=lambda peak: abs(_time(peak) - time), default=None)
        is_near = nearest and math.isclose(_time(nearest), time, rel_tol=_SAME_SHARE, abs_tol=self._margin)
        return nearest if is_near else None


def join(hits: PeakList, measured: PeakList) -> list[str]:
    """Join by number, or else by time, and return any warnings."""
    by_number = any(peak.label for peak in hits.peaks) and any(peak.label for peak in measured.peaks)
    if not by_number and not (_has_times(hits) and _has_times(measured)):
        raise DataError(f"{hits.name} and {measured.name} share neither peak numbers nor times; see --peak-column")
    runs, warnings = _counterpart_runs(hits, measured)
    has_units = bool(hits.unit and measured.unit)
    factor = SECONDS_IN[hits.unit] / SECONDS_IN[measured.unit] if hits.unit and measured.unit else 1.0
    for peak in hits.peaks:
        own_time, run = peak.time and peak.time * factor, runs[peak.run]
        namesakes = run.numbered(peak.label) if by_number else None
        twin = namesakes[0] if namesakes and len(namesakes) == 1 else run.at(own_time, namesakes)
        if twin is None:
            which = f"peak {peak.label}" if by_number else "the peak's time"
            peak.remark = f"{which} is {'more than once' if namesakes else 'not'} in {measured.name}"
            peak.time = None
            continue
        if by_number and own_time and twin.time and _is_other_peak(run, twin, own_time, has_units):
            raise DataError(
                f"peak {peak.label} is at {peak.time:g} in {hits.name} and at {twin.time:g} in {measured.name}, "
                "so the two files do not number their peaks alike; --role peak= joins them by time"
            )
        peak.time, peak.ri, peak.remark = twin.time or own_time, twin.ri, twin.remark
    return warnings


def _counterpart_runs(hits: PeakList, measured: PeakList) -> tuple[dict[str, _Run], list[str]]:
    """The measured run for each run of the hits, and any warnings."""
    theirs: dict[str, list[TablePeak]] = {}
    for peak in measured.peaks:
        theirs.setdefault(peak.run, []).append(peak)
    own = list(dict.fromkeys(peak.run for peak in hits.peaks))
    if len(own) <= 1 and len(theirs) <= 1:
        names = [name for name in (*own, *theirs) if name]
        warnings = []
        if len(set(map(_stem, names))) > 1:
            warnings.append(f"the hits are of run {excerpt(names[0])}, and the peaks of {excerpt(names[1])}")
        return dict.fromkeys(own, _Run(measured.peaks, measured.unit or hits.unit)), warnings
    by_stem: dict[str, list[str]] = {}
    for name in theirs:
        by_stem.setdefault(_stem(name), []).append(name)
    own_stems = Counter(map(_stem, own))
    # Two folders may each have a file of one name.
    unique = {stem: names[0] for stem, names in by_stem.items() if len(names) == own_stems[stem] == 1}
    matches = {name: theirs.get(name if name in theirs else unique.get(_stem(name), name), []) for name in own}
    if not any(matches.values()):
        several, other = (hits, measured) if len(own) > 1 else (measured, hits)
        raise DataError(f"{several.name} has several runs, and {other.name} names none of them")
    return {name: _Run(peaks, measured.unit or hits.unit) for name, peaks in matches.items()}, []


def _stem(run: str) -> str:
    """One program names a run by its path, and another by its file."""
    return _EXTENSION.sub("", run.replace("\\", "/").rstrip("/").rpartition("/")[2].casefold())


def _is_other_peak(run: _Run, twin: TablePeak, time: float, has_units: bool) -> bool:
    if run.at(time, [twin]):
        return False
    rival = run.at(time)
    if rival and math.isclose(_time(rival), time, rel_tol=_SAME_SHARE / 10):
        return True
    # Without both units, times a minute and a second apart may be the same.
    factors = (1.0,) if has_units else (1.0, SECONDS_IN["min"], 1 / SECONDS_IN["min"])
    return not any(math.isclose(time * factor, _time(twin), rel_tol=_OTHER_PEAK) for factor in factors)


def _has_times(peaks: PeakList) -> bool:
    return any(peak.time for peak in peaks.peaks)


def _time(peak: TablePeak) -> float:
    return peak.time or 0.0
