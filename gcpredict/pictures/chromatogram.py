"""The simulated chromatogram, alone or before and after optimising."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from gcpredict.pictures.canvas import (
    BLUE,
    INK,
    MOST_LABELS,
    ORANGE,
    RED,
    PathLike,
    figure,
    label_of,
    require_room,
)
from gcpredict.reports.simulation import run_in_brief
from gcpredict.retention.ovens.programme import Oven
from gcpredict.separation.on_ladder import SimulatedPeak

if TYPE_CHECKING:
    from gcpredict.separation.advice import Advice

_LABEL_PITCH_INCHES = 0.17
_INCHES_PER_LETTER = 0.075
_PANEL_INCHES, _CAPTION_INCHES = 2.6, 1.0
# The signal runs from 0 to 1, with the intervals below it and the labels above.
_BOTTOM, _TOP = -0.24, 1.17


class _Span(NamedTuple):
    start: float
    end: float


def draw_chromatogram(
    peaks: Sequence[SimulatedPeak], path: PathLike, names: Sequence[str] = (), oven: Oven | None = None
) -> None:
    """Equal amounts of each compound. `names` go by each peak's `position`; the default is its input.

    With the `oven` of a simulated run, its temperature is drawn too.
    """
    placed = _placed(peaks)
    require_room(len(placed), MOST_LABELS, "peaks")
    width = _width_for(placed)
    with figure(path, width, 3.6) as drawing:
        axes = drawing.add_axes((0, 0, 1, 1))
        span = _span(placed)
        _draw_peaks(axes, placed, names, span, width)
        unit = "in the ladder's unit"
        if oven is not None:
            _draw_oven(axes, oven, span)
            unit = f"min, under {oven.describe()}"
        axes.set_xlabel(f"retention time, {unit}\n({_key(peaks)})")


def draw_before_and_after(advice: "Advice", path: PathLike, names: Sequence[str] = ()) -> None:
    """The run in use above the advised one, on one axis of time."""
    runs = {"Before": advice.before, "After": advice.best.run}
    everything = _placed([peak for run in runs.values() for peak in run.peaks])
    require_room(len(_placed(advice.best.run.peaks)), MOST_LABELS, "peaks")
    span, width = _Span(0, _span(everything).end), max(_width_for(_placed(run.peaks)) for run in runs.values())
    longest_label = max(len(label_of(names, peak.position, peak.prediction.input)) for peak in everything)
    storey = _CAPTION_INCHES + _PANEL_INCHES + _INCHES_PER_LETTER * longest_label
    with figure(path, width, 2 * storey) as drawing:
        for floor, (title, run) in zip((1, 0), runs.items(), strict=True):
            axes = drawing.add_axes((0, floor / 2, 1, _PANEL_INCHES / (2 * storey)))
            _draw_peaks(axes, _placed(run.peaks), names, span, width)
            _draw_oven(axes, run.oven, span)
            heading_height = (floor + 1 - 0.8 * _CAPTION_INCHES / storey) / 2
            set_aside = advice.best.to_measure if run is advice.best.run else ()
            heading = f"{title}: {run.oven.describe()}\n{run_in_brief(run, set_aside)}"
            drawing.text(0, heading_height, heading, va="bottom", weight="bold", color=INK)
        axes.set_xlabel(f"retention time, min\n({_key(everything)})")


def _placed(peaks: Sequence[SimulatedPeak]) -> list[SimulatedPeak]:
    return [peak for peak in peaks if peak.time is not None]


def _width_for(placed: Sequence[SimulatedPeak]) -> float:
    return max(9.0, 1.3 * _LABEL_PITCH_INCHES * len(placed))


def _span(placed: Sequence[SimulatedPeak]) -> _Span:
    ranges = np.array([(peak.earliest, peak.latest) for peak in placed])
    margin = max(0.04 * np.ptp(ranges), 2 * max(peak.width or 0 for peak in placed))
    return _Span(max(0, ranges.min() - margin), ranges.max() + margin)


def _key(peaks: Sequence[SimulatedPeak]) -> str:
    parts = ["bars: 90 % interval of each time"]
    if any(getattr(peak, "own_margin", None) is not None for peak in peaks):
        parts[0] += ", partly shared, so overlap is not co-elution"
    if any(peak.coelutes for peak in peaks):
        parts.append("red: likely co-elution")
    if left := sum(getattr(peak, "elutes", None) is False for peak in peaks):
        parts.append(f"{left} not eluted")
    return "; ".join(parts)


def _draw_peaks(axes: Any, placed: Sequence[SimulatedPeak], names: Sequence[str], span: _Span, width: float) -> None:
    axes.set(xlim=span, ylim=(_BOTTOM, _TOP), yticks=[])
    axes.spines["left"].set_visible(False)
    if not placed:
        return
    times, sigmas = np.array([(peak.time, (peak.width or 0) / 4) for peak in placed]).T
    # Narrow peaks need points of their own, or an even grid would miss their tops.
    around_peaks = times + np.linspace(-6, 6, 61)[:, None] * sigmas
    grid = np.sort(np.concatenate([span, around_peaks.ravel()]))
    deviations = (grid[:, None] - times) / sigmas
    signal = (np.exp(-(deviations**2) / 2) / sigmas).sum(axis=1)
    signal /= signal.max()
    axes.plot(grid, signal, color=INK, lw=0.9)

    slots = _spread(times, _LABEL_PITCH_INCHES * (span.end - span.start) / width, *span)
    for row, (peak, time, slot) in enumerate(zip(placed, times, slots, strict=True)):
        colour = RED if peak.coelutes else BLUE
        top = np.interp(time, grid, signal)
        axes.plot([time, time, slot], [top + 0.02, 1.05, 1.16], color=colour, lw=0.5, alpha=0.6)
        label = label_of(names, peak.position, peak.prediction.input)
        axes.text(slot, 1.18, label, color=colour, rotation=90, ha="center", va="bottom")
        level = -0.05 - 0.018 * (row % 10)
        axes.plot([peak.earliest, peak.latest], [level, level], color=colour, lw=1.6, alpha=0.45, solid_capstyle="butt")
        axes.plot(time, level, ".", color=colour, ms=4)


def _draw_oven(axes: Any, oven: Oven, span: _Span) -> None:
    """On an axis of its own, which spans the same height as the signal."""
    minutes, temperatures = np.array(oven.corners).T
    coolest, hottest = np.interp(span, minutes, temperatures)
    low, high = coolest - 5, hottest + 5
    thermometer = axes.twinx()
    thermometer.plot(minutes, temperatures, color=ORANGE, lw=1, ls="--")
    thermometer.set_ylim(low + _BOTTOM * (high - low), low + _TOP * (high - low))
    thermometer.set_yticks([tick for tick in thermometer.get_yticks() if low <= tick <= high])
    thermometer.set_ylabel("oven, °C (dashed)")
    thermometer.spines["left"].set_visible(False)
    thermometer.spines["right"].set(visible=True, color=ORANGE, bounds=(low, high))


def _spread(wanted: Any, pitch: float, start: float, end: float) -> Any:
    """The positions nearest to the sorted `wanted` ones that are at least `pitch` apart."""
    from scipy.optimize import isotonic_regression

    steps = pitch * np.arange(len(wanted))
    return np.clip(isotonic_regression(wanted - steps).x, start, end - steps[-1]) + steps
