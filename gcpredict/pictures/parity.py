"""Predicted against measured."""

from collections.abc import Mapping, Sequence

import numpy as np

from gcpredict.errors import DataError
from gcpredict.pictures.canvas import BLUE, MUTED, ORANGE, RED, PathLike, figure
from gcpredict.reports.rows import shortened

_SERIES_STYLES = ((BLUE, "o"), (ORANGE, "s"), (RED, "^"), (MUTED, "D"))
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
            style = {"s": 4 if many else 16, "c": colour, "marker": marker, "alpha": 0.7, "lw": 0, "rasterized": many}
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
