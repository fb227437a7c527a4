"""The simulated chromatogram."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from gcpredict.pictures.canvas import (
    BLUE,
    INK,
    MOST_LABELS,
    RED,
    PathLike,
    figure,
    label_of,
    require_room,
)
from gcpredict.prediction.simulation import SimulatedPeak

_LABEL_PITCH_INCHES = 0.17


def draw_chromatogram(peaks: Sequence[SimulatedPeak], path: PathLike, names: Sequence[str] = ()) -> None:
    """Equal amounts of each compound. `names` go by each peak's `position`; the default is its input."""
    placed = [peak for peak in peaks if peak.time is not None]
    require_room(len(placed), MOST_LABELS, "peaks")
    times, sigmas = np.array([(peak.time, (peak.width or 0) / 4) for peak in placed]).T
    ranges = np.array([(peak.earliest, peak.latest) for peak in placed])
    margin = max(0.04 * np.ptp(ranges), 8 * sigmas.max())
    start, end = max(0, ranges.min() - margin), ranges.max() + margin
    # Narrow peaks need points of their own, or an even grid would miss their tops.
    grid = np.sort(np.concatenate([[start, end], (times + np.linspace(-6, 6, 61)[:, None] * sigmas).ravel()]))
    signal = (np.exp(-(((grid[:, None] - times) / sigmas) ** 2) / 2) / sigmas).sum(axis=1)
    width = max(9.0, 1.3 * _LABEL_PITCH_INCHES * len(placed))
    with figure(path, width, 3.6) as drawing:
        axes = drawing.add_axes((0, 0, 1, 1))
        axes.plot(grid, signal / signal.max(), color=INK, lw=0.9)
        slots = _spread(times, _LABEL_PITCH_INCHES * (end - start) / width, start, end)
        for row, (peak, time, slot) in enumerate(zip(placed, times, slots, strict=True)):
            colour = RED if peak.coelutes else BLUE
            top = np.interp(time, grid, signal) / signal.max()
            axes.plot([time, time, slot], [top + 0.02, 1.05, 1.16], color=colour, lw=0.5, alpha=0.6)
            label = label_of(names, peak.position, peak.prediction.input)
            axes.text(slot, 1.18, label, color=colour, rotation=90, ha="center", va="bottom")
            level = -0.05 - 0.035 * (row % 5)
            axes.plot(ranges[row], [level, level], color=colour, lw=2, alpha=0.45, solid_capstyle="butt")
            axes.plot(time, level, ".", color=colour, ms=4)
        key = "bars: 90 % interval of each time" + "; red: likely co-elution" * any(peak.coelutes for peak in placed)
        axes.set(
            xlim=(start, end),
            ylim=(-0.24, 1.17),
            yticks=[],
            xlabel=f"retention time, in the ladder's unit\n({key})",
        )
        axes.spines["left"].set_visible(False)


def _spread(wanted: Any, pitch: float, start: float, end: float) -> Any:
    """The positions nearest to the sorted `wanted` ones that are at least `pitch` apart."""
    from scipy.optimize import isotonic_regression

    steps = pitch * np.arange(len(wanted))
    return np.clip(isotonic_regression(wanted - steps).x, start, end - steps[-1]) + steps
