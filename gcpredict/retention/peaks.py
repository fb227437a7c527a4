"""Figures of merit for the peaks of an isothermal run.

t' = t − t0     k = t' / t0     α = k2 / k1     N = 16 (t / w)²     Rs = 2 (t2 − t1) / (w1 + w2)
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from gcpredict.support.checks import positive

BASELINE_RESOLUTION = 1.5
# For a Gaussian peak the base is 4 σ wide, and the half-height 2.355 σ.
BASE_PER_HALF_WIDTH = 4 / math.sqrt(8 * math.log(2))
_USUAL_K = (1.0, 10.0)
_USUAL_ALPHA = (1.0, 2.0)
_USUAL_RSD = 2.0


class Peak(NamedTuple):
    """Peaks with the same name are replicates. `width` is at the base, in the unit of `time`."""

    name: str
    time: float
    width: float | None = None


@dataclass(frozen=True)
class PeakFigures:
    """`alpha` and `resolution` are against the peak before. `rsd_percent` uses the population deviation."""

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


def peak_report(peaks: Iterable[Peak], dead_time: float) -> list[PeakFigures]:
    """One entry for each compound, in order of elution, with values outside the usual ranges named."""
    from statistics import fmean, pstdev, stdev

    dead_time = positive(dead_time, "the dead time")
    runs: dict[str, list[Peak]] = {}
    for peak in (Peak(*peak) for peak in peaks):
        positive(peak.time, f"the time of {peak.name}")
        if peak.width is not None:
            positive(peak.width, f"the width of {peak.name}")
        runs.setdefault(peak.name, []).append(peak)

    report: list[PeakFigures] = []
    last_width = None
    for name, replicates in sorted(runs.items(), key=lambda item: fmean(peak.time for peak in item[1])):
        times = [peak.time for peak in replicates]
        widths = [peak.width for peak in replicates if peak.width]
        time, width = fmean(times), fmean(widths) if widths else None
        k = time / dead_time - 1
        before = report[-1] if report else None
        alpha = k / before.k if before and before.k > 0 else None
        apart = (
            resolution_from_widths(time - before.time, width, last_width) if before and width and last_width else None
        )
        rsd, sample_rsd = (100 * spread(times) / time if len(times) > 1 else None for spread in (pstdev, stdev))
        plates = 16 * (time / width) ** 2 if width else None
        warnings = _unusual(k, alpha, apart, rsd)
        report.append(
            PeakFigures(name, len(times), time, time - dead_time, k, alpha, plates, apart, rsd, sample_rsd, warnings)
        )
        last_width = width
    return report


def _unusual(k: float, alpha: float | None, apart: float | None, rsd: float | None) -> tuple[str, ...]:
    findings = {
        "not after the dead time": k <= 0,
        f"k outside {_USUAL_K[0]:g}-{_USUAL_K[1]:g}": k > 0 and not _USUAL_K[0] < k < _USUAL_K[1],
        f"alpha outside {_USUAL_ALPHA[0]:g}-{_USUAL_ALPHA[1]:g}": (
            alpha is not None and not _USUAL_ALPHA[0] < alpha < _USUAL_ALPHA[1]
        ),
        f"resolution below {BASELINE_RESOLUTION:g}": apart is not None and apart < BASELINE_RESOLUTION,
        f"RSD above {_USUAL_RSD:g} %": rsd is not None and rsd > _USUAL_RSD,
    }
    return tuple(text for text, applies in findings.items() if applies)
