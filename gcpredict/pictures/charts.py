"""Predicted against measured, the simulated chromatogram, and candidates against a measured index."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from gcpredict.errors import DataError
from gcpredict.pictures.canvas import BLUE, INK, MUTED, ORANGE, RED, PathLike, figure, require_room
from gcpredict.ranking import DOUBTFUL, PLAUSIBLE, REJECTED, Candidate
from gcpredict.reports.rows import shortened
from gcpredict.simulation import SimulatedPeak

_SERIES_STYLES = ((BLUE, "o"), (ORANGE, "s"), (RED, "^"), (MUTED, "D"))
_VERDICT_COLOURS = {PLAUSIBLE: BLUE, DOUBTFUL: ORANGE, REJECTED: RED}
_MOST_LABELS = 200
_LABEL_PITCH_INCHES = 0.17
_MOST_VECTOR_POINTS = 2000


def draw_parity(series: Mapping[str, Sequence[tuple[float, float]]], path: PathLike) -> None:
    """Named series of (measured, predicted) indices, with their errors underneath."""
    points = {name: np.array(pairs, float) for name, pairs in series.items() if len(pairs)}
    if not points:
        raise DataError("there is no prediction to draw")
    with figure(path, 5.4, 7) as drawing:
        upper, lower = drawing.subplots(2, sharex=True, height_ratios=(3, 1.1), gridspec_kw={"hspace": 0.08})
        for place, (name, pairs) in enumerate(points.items()):
            colour, marker = _SERIES_STYLES[place % len(_SERIES_STYLES)]
            measured, predicted = pairs.T
            many = len(pairs) > _MOST_VECTOR_POINTS
            style = {
                "s": 4 if many else 16,
                "c": colour,
                "marker": marker,
                "alpha": 0.7,
                "lw": 0,
                "rasterized": many,
            }
            label = f"{shortened(name, 50)} (n = {len(pairs):,}, MAE {np.abs(predicted - measured).mean():.1f})"
            upper.scatter(measured, predicted, label=label, **style)
            lower.scatter(measured, predicted - measured, **style)
        everything = np.concatenate(list(points.values()))
        ends = [everything.min() - 30, everything.max() + 30]
        upper.plot(ends, ends, color=MUTED, lw=0.8, zorder=0)
        lower.axhline(0, color=MUTED, lw=0.8, zorder=0)
        upper.set(xlim=ends, ylim=ends, ylabel="predicted index")
        lower.set(xlabel="measured index", ylabel="predicted − measured")
        upper.legend(loc="lower left", bbox_to_anchor=(0, 1), frameon=False)


def draw_chromatogram(peaks: Sequence[SimulatedPeak], path: PathLike, names: Sequence[str] = ()) -> None:
    """Equal amounts of each compound. `names` go by each peak's `position`; the default is its input."""
    placed = [peak for peak in peaks if peak.time is not None]
    require_room(len(placed), _MOST_LABELS, "peaks")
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
            label = _name(names, peak.position, peak.prediction.input)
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


def draw_candidates(
    peaks: Mapping[str, Sequence[Candidate]], path: PathLike, names: Mapping[str, Sequence[str]] | None = None
) -> None:
    """Each titled peak's candidates, with their 90 % intervals against the measured index."""
    drawn = {title: kept for title, group in peaks.items() if (kept := [each for each in group if each.rank])}
    rows = sum(map(len, drawn.values()))
    require_room(rows, _MOST_LABELS, "candidates")
    heights = [0.3 * len(group) + 0.15 for group in drawn.values()]
    gap = 0.75
    total = sum(heights) + gap * len(heights)
    with figure(path, 5.5, total) as drawing:
        top = total
        for (title, group), height in zip(drawn.items(), heights, strict=True):
            top -= height + gap
            axes = drawing.add_axes((0, top / total, 1, height / total))
            _draw_intervals(axes, title, group, (names or {}).get(title, ()))
        axes.set_xlabel("retention index: predictions with 90 % intervals; the dashed line is the measurement")


def _draw_intervals(axes: Any, title: str, candidates: list[Candidate], names: Sequence[str]) -> None:
    measured = (candidates[0].prediction.ri or 0) - (candidates[0].difference or 0)
    axes.axvline(measured, color=INK, ls="--", lw=0.9)
    for row, candidate in enumerate(candidates):
        made, colour = candidate.prediction, _VERDICT_COLOURS[candidate.verdict]
        axes.plot([made.low, made.high], [row, row], color=colour, lw=5, alpha=0.35, solid_capstyle="butt")
        axes.plot(made.ri, row, "o", color=colour, ms=5)
        verdict = f"{candidate.difference:+.0f}, {candidate.verdict}"
        axes.text(1.02, row, verdict, color=colour, va="center", transform=axes.get_yaxis_transform())
    axes.set_yticks(range(len(candidates)), [_name(names, each.position, each.prediction.input) for each in candidates])
    axes.set_ylim(len(candidates) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.set_title(", ".join(filter(None, [shortened(title, 40), f"measured {measured:.0f}"])), loc="left", size=10)


def _name(names: Sequence[str], position: int, otherwise: str) -> str:
    return shortened(names[position] if position < len(names) and names[position] else otherwise, 34)


def _spread(wanted: Any, pitch: float, start: float, end: float) -> Any:
    """The positions nearest to the sorted `wanted` ones that are at least `pitch` apart."""
    from scipy.optimize import isotonic_regression

    steps = pitch * np.arange(len(wanted))
    return np.clip(isotonic_regression(wanted - steps).x, start, end - steps[-1]) + steps
