"""What a measured run says about the real column: its film, through k, and its flow, through t0."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gcpredict.retention.ovens.alkane_retention import Array
from gcpredict.retention.ovens.migration import Setup, Solutes, elute
from gcpredict.retention.ovens.programme import Oven

MARGIN_IN_DEVIATIONS = 1.645
# A calibration's first alternatives are those of ln k and ln t0, which a run can narrow.
CALIBRATED_DIRECTIONS = 2
# The margin of `enthalpy_shift` for each unit of a phase's margin in ln k: a judgement, from other laboratories' runs.
_ENTHALPY_MARGIN_PER_LN_K = 2.4
_TIME_DEVIATION = 0.002
_MOST_COMPOUNDS = 60
# The errors of one run's compounds are alike, so many of them are worth no more than this many independent ones.
_INDEPENDENT_COMPOUNDS = 8
_LARGEST_SHIFT = 3.0


@dataclass(frozen=True)
class Calibration:
    """The likeliest column, and for each independent direction of doubt the two that lie a 90 % margin from it."""

    setup: Setup
    alternatives: tuple[tuple[Setup, ...], ...]


class Prior(NamedTuple):
    """The 90 % margins of ln k and ln t0 before a calibration, and the most by which ln t0 can rise."""

    ln_k: float
    ln_hold_up: float
    hold_up_ceiling: float = _LARGEST_SHIFT


def uncalibrated(setup: Setup, prior: Prior) -> Calibration:
    within_ceiling = setup.shifted(ln_hold_up=min(prior.hold_up_ceiling, 0))
    return _with_margins(within_ceiling, np.diag([prior.ln_k, prior.ln_hold_up]), max(prior.hold_up_ceiling, 0))


def calibrate(
    setup: Setup, prior: Prior, oven: Oven, expected: Solutes, index_margins: Array, minutes: Array
) -> Calibration:
    """Shift ln k and ln t0 so that the `expected` solutes leave near `minutes`, but no further than they demand.

    The loss is robust, so a misidentified peak has little say, and enough peaks overrule a wrongly described column.
    """
    from scipy.optimize import least_squares

    spread_out = np.unique(np.linspace(0, len(minutes) - 1, _MOST_COMPOUNDS).round().astype(int))
    chosen = np.argsort(minutes, kind="stable")[spread_out]
    expected, index_margins, ln_measured = expected[chosen], index_margins[chosen], np.log(minutes[chosen])

    def ln_times(trial: Setup, solutes: Solutes) -> Array:
        return np.log(elute(trial, solutes, oven).minutes)

    one_deviation_later = expected.moved(index=index_margins / MARGIN_IN_DEVIATIONS)
    deviations = np.hypot(ln_times(setup, one_deviation_later) - ln_times(setup, expected), _TIME_DEVIATION)
    prior_deviations = np.array([prior.ln_k, prior.ln_hold_up]) / MARGIN_IN_DEVIATIONS
    prior_weight = max(1, round(len(chosen) / _INDEPENDENT_COMPOUNDS))

    def misfits(shifts: Array) -> Array:
        of_times = (ln_times(setup.shifted(*shifts), expected) - ln_measured) / deviations
        return np.concatenate([of_times, np.tile(shifts / prior_deviations, prior_weight)])

    bounds = (-_LARGEST_SHIFT, [_LARGEST_SHIFT, prior.hold_up_ceiling])
    start = [0.0, min(prior.hold_up_ceiling, 0)]
    best = least_squares(misfits, start, loss="soft_l1", bounds=bounds, x_scale=prior_deviations, xtol=1e-6)
    # The prior's own curvature is added, since the robust loss flattens it far from the described column.
    of_times = best.jac[: len(chosen)]
    information = of_times.T @ of_times / prior_weight + np.diag(prior_deviations**-2.0)
    margins = MARGIN_IN_DEVIATIONS * np.linalg.cholesky(np.linalg.inv(information)).T
    return _with_margins(setup.shifted(*best.x.tolist()), margins, prior.hold_up_ceiling - best.x[1])


def _with_margins(setup: Setup, margins: Array, headroom: float) -> Calibration:
    """Each row of `margins` shifts ln k and ln t0, which can rise by `headroom` before it passes the first peak."""
    alternatives = [
        tuple(setup.shifted(sign * ln_k, min(sign * ln_hold_up, headroom)) for sign in (-1, 1))
        for ln_k, ln_hold_up in margins.tolist()
    ]
    # One run cannot tell the enthalpy, so its margin always stays.
    enthalpy = _ENTHALPY_MARGIN_PER_LN_K * setup.alkanes.margin
    return Calibration(setup, (*alternatives, (setup.shifted(enthalpy=-enthalpy), setup.shifted(enthalpy=enthalpy))))
