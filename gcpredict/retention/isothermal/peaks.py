"""Figures of merit for the peaks of an isothermal run.

t' = t − t0     k = t' / t0     α = k2 / k1     N = 16 (t / w)²     Rs = 2 (t2 − t1) / (w1 + w2)
"""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from gcpredict.errors import DataError
from gcpredict.retention.isothermal.unknowns import is_unknown
from gcpredict.support.checks import positive

BASELINE_RESOLUTION = 1.5
# For a Gaussian peak the base is 4 σ wide, and the half-height 2.355 σ.
BASE_PER_HALF_WIDTH = 4 / math.sqrt(8 * math.log(2))
_USUAL_K = (1.0, 10.0)
_USUAL_ALPHA = (1.0, 2.0)
_USUAL_RSD = 2.0


class Peak(NamedTuple):
    """`width` is at the base, in the unit of `time`.

    Peaks with the same name are replicates, unless they are of one run or the name only says "unknown".
    """

    name: str
    time: float
    width: float | None = None


class _RunPeak(NamedTuple):
    """A peak in its run, which is '' if that is not known."""

    name: str
    time: float
    width: float | None
    run: str


@dataclass(frozen=True)
class PeakFigures:
    """`alpha` and `resolution` are against the peak before in a shared run.

    `rsd_percent` uses the population deviation.
    """

    name: str
    replicates: int
    time: float
    adjusted_time: float
    k: float
    alpha: float | None
    plates: float | None
    resolution: float | None
    rsd_percent: float | None
    sample_rsd_percent: float | None
    warnings: tuple[str, ...]


def resolution(first: float, second: float, plates: float, length_ratio: float = 1.0) -> float:
    """Rs of two isothermal peaks, on a column `length_ratio` times as long as the one that has `plates`.

    Give total times with theoretical plates, or adjusted times with effective plates.
    """
    plates = positive(plates, "the plate count") * positive(length_ratio, "the length ratio")
    widths = [base_width(positive(time, "a time"), plates) for time in (first, second)]
    return resolution_from_widths(second - first, *widths)


def base_width(time: float, plates: float) -> float:
    return 4 * time / math.sqrt(plates)


def resolution_from_widths(apart: float, first_width: float, second_width: float) -> float:
    return 2 * abs(apart) / (first_width + second_width)


def peak_report(peaks: Iterable[Peak], dead_time: float, runs: Iterable[str] | None = None) -> list[PeakFigures]:
    """One entry for each compound, in order of elution, with values outside the usual ranges named.

    `runs` names the run of each peak, where that is known.
    """
    dead_time = positive(dead_time, "the dead time")
    given = [Peak(*peak) for peak in peaks]
    labels = [""] * len(given) if runs is None else list(map(str, runs))
    if len(labels) != len(given):
        raise DataError(f"there are {len(labels):,} runs named for {len(given):,} peaks")
    checked = [_RunPeak(str(peak.name), peak.time, peak.width, run) for peak, run in zip(given, labels, strict=True)]
    for peak in checked:
        positive(peak.time, f"the time of {peak.name}")
        if peak.width is not None:
            positive(peak.width, f"the width of {peak.name}")
    has_several_runs = len({peak.run for peak in checked}) > 1

    report = []
    latest: dict[str, _Compound] = {}
    for compound in sorted(_compounds(checked, has_several_runs), key=lambda each: each.time):
        its_runs = sorted({peak.run for peak in compound.peaks})
        before = max((latest[run] for run in its_runs if run in latest), key=lambda each: each.time, default=None)
        report.append(_figures(compound, before, dead_time))
        latest |= dict.fromkeys(its_runs, compound)
    return report


class _Compound:
    def __init__(self, name: str, peaks: list[_RunPeak]) -> None:
        self.name, self.peaks = name, peaks
        widths = [peak.width for peak in peaks if peak.width]
        self.time = math.fsum(peak.time / len(peaks) for peak in peaks)
        self.width = math.fsum(width / len(widths) for width in widths) if widths else None


def _compounds(peaks: list[_RunPeak], has_several_runs: bool) -> list[_Compound]:
    by_name: dict[str, list[_RunPeak]] = {}
    for peak in peaks:
        by_name.setdefault(peak.name.casefold(), []).append(peak)
    compounds = []
    for namesakes in by_name.values():
        name = namesakes[0].name
        groups = _replicates(namesakes)
        if is_unknown(name):
            groups = [part for group in groups for part in _unknown_replicates(name, group)]
        for group in groups:
            says_run = has_several_runs and len(groups) > 1 and len(group) == 1 and group[0].run
            compounds.append(_Compound(f"{name} (run {group[0].run})" if says_run else name, group))
    return compounds


def _replicates(namesakes: list[_RunPeak]) -> list[list[_RunPeak]]:
    """The run with the most peaks of a name sets their number, and each other run's join the nearest in time."""
    by_run: dict[str | int, list[_RunPeak]] = {}
    for place, peak in enumerate(namesakes):
        by_run.setdefault(peak.run or place, []).append(peak)
    fullest, *others = sorted(by_run.values(), key=len, reverse=True)
    groups = [[peak] for peak in sorted(fullest, key=lambda peak: peak.time)]
    times = [group[0].time for group in groups]
    for run in others:
        first_free = 0
        for done, peak in enumerate(sorted(run, key=lambda peak: peak.time)):
            # Peaks keep their order, so room is left for those that follow.
            last_free = len(groups) - len(run) + done
            place = bisect_left(times, peak.time, first_free, last_free)
            if place > first_free and peak.time - times[place - 1] < times[place] - peak.time:
                place -= 1
            groups[place].append(peak)
            first_free = place + 1
    return groups


def _unknown_replicates(name: str, peaks: list[_RunPeak]) -> list[list[_RunPeak]]:
    """Software numbers unknowns anew in each run, so "unknown 3" is one compound only where its times agree."""
    times = [peak.time for peak in peaks]
    is_one = any(map(str.isdecimal, name)) and max(times) <= min(times) * (1 + _USUAL_RSD / 100)
    return [peaks] if is_one else [[peak] for peak in peaks]


def _figures(compound: _Compound, before: _Compound | None, dead_time: float) -> PeakFigures:
    time, width, count = compound.time, compound.width, len(compound.peaks)
    k = time / dead_time - 1
    alpha = separation = rsd = sample_rsd = None
    if before and before.time > dead_time:
        alpha = (time - dead_time) / (before.time - dead_time)
    if before and before.width and width:
        separation = resolution_from_widths(time - before.time, width, before.width)
    if count > 1:
        squares = math.fsum((peak.time / time - 1) ** 2 for peak in compound.peaks)
        rsd, sample_rsd = 100 * math.sqrt(squares / count), 100 * math.sqrt(squares / (count - 1))
    plates = 16 * (time / width) * (time / width) if width else None
    warnings = _unusual(k, alpha, separation, rsd)
    return PeakFigures(
        compound.name, count, time, time - dead_time, k, alpha, plates, separation, rsd, sample_rsd, warnings
    )


def _unusual(k: float, alpha: float | None, separation: float | None, rsd: float | None) -> tuple[str, ...]:
    findings = {
        "not after the dead time": k <= 0,
        f"k outside {_USUAL_K[0]:g}-{_USUAL_K[1]:g}": k > 0 and not _USUAL_K[0] < k < _USUAL_K[1],
        f"alpha outside {_USUAL_ALPHA[0]:g}-{_USUAL_ALPHA[1]:g}": (
            alpha is not None and not _USUAL_ALPHA[0] < alpha < _USUAL_ALPHA[1]
        ),
        f"resolution below {BASELINE_RESOLUTION:g}": separation is not None and separation < BASELINE_RESOLUTION,
        f"RSD above {_USUAL_RSD:g} %": rsd is not None and rsd > _USUAL_RSD,
    }
    return tuple(text for text, applies in findings.items() if applies)
