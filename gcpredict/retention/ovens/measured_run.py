"""A run on the user's own column: check it against its programme, and calibrate the column by it."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from gcpredict.errors import DataError, blaming
from gcpredict.retention.ladders.ladder import SECONDS_PER_MINUTE, Ladder
from gcpredict.retention.ovens.alkane_retention import EXTRAPOLATION_MARGIN, Array
from gcpredict.retention.ovens.calibration import Calibration, Prior, calibrate, uncalibrated
from gcpredict.retention.ovens.migration import Setup, Solutes
from gcpredict.retention.ovens.notation import read_oven
from gcpredict.retention.ovens.placement import unretained_time
from gcpredict.retention.ovens.programme import Oven
from gcpredict.support.checks import finite, positive

# How well the smooth k(T) places one alkane of a real ladder, as a 90 % margin in index units.
_ALKANE_MARGIN = 4.0
# Without a ladder to take it up, what a real column departs from the smooth k(T) over a whole run counts too.
SHAPE_MARGIN = 15.0
# Of a described column's margin, that of ln t0; ln k has the rest. A judgement: a late run's times hardly tell which.
_HOLD_UP_SHARE = 0.4
# The 90 % margin of ln t0 where it was measured.
_MEASURED_HOLD_UP_MARGIN = 0.005
# In calculated dead times. Mistaking a vacuum outlet for the atmosphere gives 0.65.
_SOONEST_CREDIBLE, _LONGEST_DEAD_TIME = 0.6, 10.0
# Even the first peak is retained a little.
_UNRETAINED_SHARE = 0.99


@dataclass(frozen=True)
class MeasuredRun:
    """A run on the user's own column, in minutes. `times` has one entry for each compound, or none at all."""

    oven: Oven
    times: Sequence[float | None] = ()
    ladder: Ladder | None = None
    dead_time: float | None = None


def measured_run(
    oven: Oven | None,
    measured_with: str | Oven | None,
    times: Iterable[float | None] | None,
    ladder: Ladder | None,
    dead_time: float | None,
) -> MeasuredRun | None:
    """All that was measured, checked against its programme; None if nothing was."""
    if times is not None and measured_with is None:
        raise DataError("say under which programme the times were measured", field="measured_with")
    minutes = [] if times is None else [_time(each) for each in times]
    known = [each for each in minutes if each is not None]
    if not known and ladder is None and dead_time is None:
        if measured_with is not None:
            raise DataError("there are no measured times, and no ladder, to go with it", field="measured_with")
        return None
    programme = oven if measured_with is None else read_oven(measured_with, "measured_with")
    if programme is None:
        raise DataError("say under which programme the ladder or dead time was measured", field="measured_with")
    if 2 * sum(time > programme.duration for time in known) > len(known):
        raise _outlasts(programme, "most measured times are", known, "measured_with")
    if ladder is not None:
        _check_ladder(ladder, programme)
        dead_time = dead_time or ladder.dead_time or None
    if dead_time is not None:
        with blaming("dead_time"):
            dead_time = positive(dead_time, "the dead time")
    return MeasuredRun(programme, minutes, ladder, dead_time)


def _time(value: float | None) -> float | None:
    """NaN is how pandas says that a time is missing."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    with blaming("times"):
        return finite(value, "a measured time")


def _check_ladder(ladder: Ladder, programme: Oven) -> None:
    if not isinstance(ladder, Ladder):
        raise DataError("the ladder must be a Ladder, such as Ladder({10: 5.2, 11: 7.9})", field="ladder")
    if ladder.scale.name != "alkane":
        raise DataError(
            f"a ladder that calibrates the column is of n-alkanes; give the {ladder.scale.name} scale's markers as "
            "compounds with their times",
            field="ladder",
        )
    if max(ladder.times.values()) > programme.duration:
        raise _outlasts(programme, "the ladder's last alkane is", list(ladder.times.values()), "ladder")


def _outlasts(programme: Oven, what: str, times: Sequence[float], field: str) -> DataError:
    fits_as_seconds = max(times) / SECONDS_PER_MINUTE <= programme.duration < max(times) / 3
    flag = "--ladder-unit s" if field == "ladder" else "--time-unit s"
    cause = f"if they are seconds, give {flag}" if fits_as_seconds else "is a ramp or the last hold missing?"
    return DataError(
        f"{what} after the end of {programme}, which takes {programme.duration:.4g} min, while the times go up to "
        f"{max(times):.5g}; {cause}",
        field=field,
    )


def calibration_by(
    run: MeasuredRun | None, setup: Setup, expected: Solutes, index_margins: Array, times: Array
) -> Calibration:
    """By the ladder if there is one, and otherwise by the compounds that have both an index and a time.

    A missing index or time is NaN.
    """
    whole = setup.alkanes.column_margin
    prior = Prior(max(whole * math.sqrt(1 - _HOLD_UP_SHARE**2), setup.alkanes.margin), whole * _HOLD_UP_SHARE)
    if run is None:
        return uncalibrated(setup, prior)
    if run.dead_time:
        setup, prior = _with_dead_time(setup, run.oven, run.dead_time), Prior(prior.ln_k, _MEASURED_HOLD_UP_MARGIN)
    else:
        prior = prior._replace(hold_up_ceiling=_hold_up_ceiling(setup, run.oven, times))
    if run.ladder:
        indices, minutes = rungs(run.ladder)
        margins = np.hypot(_ALKANE_MARGIN, EXTRAPOLATION_MARGIN * setup.alkanes.beyond_the_data(indices))
        calibration = calibrate(setup, prior, run.oven, Solutes.alkanes(indices), margins, minutes)
        _check_ladder_fits(calibration.setup, run.oven, minutes)
        return calibration
    usable = ~np.isnan(expected.index) & (times > 0) & (times <= run.oven.duration)
    if not usable.any():
        return uncalibrated(setup, prior)
    margins = np.hypot(index_margins[usable], SHAPE_MARGIN)
    return calibrate(setup, prior, run.oven, expected[usable], margins, times[usable])


def _hold_up_ceiling(setup: Setup, oven: Oven, times: Array) -> float:
    """No peak comes before the dead time. One that is far too early is taken for a mistake, and not for evidence."""
    calculated = unretained_time(setup, oven)
    first = times[times > _SOONEST_CREDIBLE * calculated].min(initial=_LONGEST_DEAD_TIME * calculated)
    return _shift_to(setup, oven, _UNRETAINED_SHARE * first)


def _with_dead_time(setup: Setup, oven: Oven, dead_time: float) -> Setup:
    calculated = unretained_time(setup, oven)
    if not 1 / _LONGEST_DEAD_TIME < dead_time / calculated < _LONGEST_DEAD_TIME:
        raise DataError(
            f"a dead time of {dead_time:.4g} min cannot be this column's, which is about {calculated:.3g} min; "
            "check its unit, and the column's size and flow",
            field="dead_time",
        )
    return setup.shifted(ln_hold_up=_shift_to(setup, oven, dead_time))


def _shift_to(setup: Setup, oven: Oven, dead_time: float) -> float:
    """The shift of ln t0 that gives this dead time, which is not quite proportional if the oven heats meanwhile."""
    shift = 0.0
    for _ in range(4):
        shift += math.log(dead_time / unretained_time(setup.shifted(ln_hold_up=shift), oven))
    return shift


def rungs(ladder: Ladder) -> Array:
    """Two rows: the indices and the times."""
    return np.array([(100 * carbons, time) for carbons, time in ladder.times.items()]).T


def _check_ladder_fits(setup: Setup, oven: Oven, minutes: Array) -> None:
    if minutes[0] <= (hold_up := unretained_time(setup, oven)):
        raise DataError(
            f"the ladder's first alkane, at {minutes[0]:.4g} min, is not after the dead time of {hold_up:.3g} min; "
            "check the column's size and flow, and that the times are not adjusted",
            field="ladder",
        )


def impossible_times(times: Array, setup: Setup, oven: Oven) -> dict[int, str]:
    hold_up = unretained_time(setup, oven)
    early = f"measured before the dead time of {hold_up:.3g} min; check the column and flow, or give the dead time"
    late = f"measured after the end of its programme, at {oven.duration:.4g} min"
    remarks = dict.fromkeys(np.flatnonzero(times <= hold_up).tolist(), early)
    return remarks | dict.fromkeys(np.flatnonzero(times > oven.duration).tolist(), late)
