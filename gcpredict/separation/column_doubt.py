"""How much of a run's intervals is doubt about the column, and how much one measured peak would remove."""

from dataclasses import dataclass

import numpy as np

from gcpredict.retention.ovens.calibration import CALIBRATED_DIRECTIONS
from gcpredict.retention.ovens.measured_run import SHAPE_MARGIN
from gcpredict.retention.ovens.migration import elute
from gcpredict.retention.ovens.programme import Oven
from gcpredict.separation.mixture import Mixture
from gcpredict.separation.oven_peaks import Timing

_MOST_CANDIDATES = 100


@dataclass(frozen=True)
class ColumnDoubt:
    """Median half-widths of the 90 % intervals, in minutes.

    `margin` is the whole, and `shared` the part that moves all peaks together. `with_one_peak` is what the others would
    have once the time of the input at `best_to_measure` is known.
    """

    margin: float
    shared: float
    with_one_peak: float
    best_to_measure: int


def column_doubt(mixture: Mixture, oven: Oven, timing: Timing) -> ColumnDoubt | None:
    """None unless two compounds elute. The errors are taken as normal, and as linear in the column's."""
    eluted = np.flatnonzero(timing.minutes <= oven.duration)
    if len(eluted) < 2:
        return None
    shared, own_variance = timing.shared[:, eluted], timing.own_margin[eluted] ** 2
    shared_variance = (shared**2).sum(axis=0)
    variance = shared_variance + own_variance

    # As in a real calibration: a time tells the film and the flow, and is only as good as its compound's index.
    learnable = shared[:CALIBRATED_DIRECTIONS]
    blurred = mixture.best.solutes.moved(index=np.hypot(mixture.index_margins, SHAPE_MARGIN))[eluted]
    blur = (elute(mixture.best.setup, blurred, oven).minutes - timing.minutes[eluted]) ** 2
    as_evidence = (learnable**2).sum(axis=0) + blur
    candidates = np.argsort(blur / as_evidence, kind="stable")[:_MOST_CANDIDATES]
    # A row for each candidate: how far each time would follow a surprise in its own.
    gain = learnable[:, candidates].T @ learnable / as_evidence[candidates, None]

    # The choice counts the doubt that a calibration passes on unseen, which rules out a peak at either end of the run.
    passed_on = gain**2 * (shared_variance + blur)[candidates, None]
    error_variance = variance - 2 * gain * (shared[:, candidates].T @ shared) + passed_on
    best = np.argmin(np.sqrt(error_variance / variance).mean(axis=1))
    remaining = np.sqrt(variance - gain[best] ** 2 * as_evidence[candidates[best]])
    return ColumnDoubt(
        margin=float(np.median(timing.latest[eluted] - timing.earliest[eluted]) / 2),
        shared=float(np.median(np.sqrt(shared_variance))),
        with_one_peak=float(np.median(np.delete(remaining, candidates[best]))),
        best_to_measure=mixture.positions[eluted[candidates[best]]],
    )
