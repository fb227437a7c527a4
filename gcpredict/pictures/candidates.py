"""Candidates against a measured index."""

from collections.abc import Mapping, Sequence
from typing import Any

from gcpredict.identification.ranking import DOUBTFUL, PLAUSIBLE, REJECTED, Candidate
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
from gcpredict.prediction.library import MEASURED
from gcpredict.reports.rows import shortened

_VERDICT_COLOURS = {PLAUSIBLE: BLUE, DOUBTFUL: ORANGE, REJECTED: RED}


def draw_candidates(
    peaks: Mapping[str, Sequence[Candidate]], path: PathLike, names: Mapping[str, Sequence[str]] | None = None
) -> None:
    """Each titled peak's candidates, with their 90 % intervals against the measured index."""
    drawn = {title: kept for title, group in peaks.items() if (kept := [each for each in group if each.rank])}
    rows = sum(map(len, drawn.values()))
    require_room(rows, MOST_LABELS, "candidates")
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
    # A Lee unit is about six alkane units.
    decimals = 1 if candidates[0].prediction.scale == "lee" else 0
    axes.axvline(measured, color=INK, ls="--", lw=0.9)
    for row, candidate in enumerate(candidates):
        made, colour = candidate.prediction, _VERDICT_COLOURS[candidate.verdict]
        is_measured = made.model == MEASURED
        axes.plot([made.low, made.high], [row, row], color=colour, lw=5, alpha=0.35, solid_capstyle="butt")
        axes.plot(made.ri, row, "D" if is_measured else "o", color=colour, ms=5)
        verdict = f"{candidate.difference:+z.{decimals}f}, {candidate.verdict}" + " (library value)" * is_measured
        axes.text(1.02, row, verdict, color=colour, va="center", transform=axes.get_yaxis_transform())
    axes.set_yticks(
        range(len(candidates)), [label_of(names, each.position, each.prediction.input) for each in candidates]
    )
    axes.set_ylim(len(candidates) - 0.4, -0.6)
    axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    axes.tick_params(axis="y", length=0)
    axes.set_title(
        ", ".join(filter(None, [shortened(title, 40), f"measured {measured:.{decimals}f}"])), loc="left", size=10
    )
