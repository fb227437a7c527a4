"""Several files, such as the runs of a light and a heavy mix, as one ladder."""

from dataclasses import dataclass, replace
from itertools import combinations, pairwise
from statistics import fmean

from gcpredict.errors import DataError
from gcpredict.retention.ladders.finding import AssignedMarker
from gcpredict.retention.ladders.ladder import SECONDS_IN
from gcpredict.retention.ladders.scales import Scale

# Of the step from one carbon to the next, so five index units.
_MOST_DISAGREEMENT = 0.05
# Neighbouring steps differ about twofold in an isothermal run, and less in a programmed one.
_MOST_STEP_RATIO = 3.0
# A step this far beyond both its neighbours is a shift between the runs, or else a hold of the oven.
_ODD_STEP_RATIO = 1.2


@dataclass(frozen=True)
class LadderFile:
    """`unit` is 's' or 'min' if the file states it. `assignment` is empty unless it is a peak table."""

    name: str
    times: dict[float, float]
    unit: str | None
    notes: list[str]
    warnings: tuple[str, ...] = ()
    assignment: tuple[AssignedMarker, ...] = ()


def joined(parts: list[LadderFile], scale: Scale) -> LadderFile:
    """A marker that several have gets their mean. Files that cannot be of one method are a DataError."""
    unit = next((part.unit for part in parts if part.unit), None)
    parts = [_in_unit(part, unit) for part in parts]
    markers = sorted({carbons for part in parts for carbons in part.times})
    times = {carbons: fmean(part.times[carbons] for part in parts if carbons in part.times) for carbons in markers}
    name = " and ".join(part.name for part in parts)
    for one, other in combinations(parts, 2):
        _check_shared(one, other, scale)
    doubts = _check_seams(name, parts, times, scale)
    notes = [note for part in parts for note in part.notes]
    if markers:
        notes.append(f"{name} make one ladder, from {scale.label(markers[0])} to {scale.label(markers[-1])}")
    warnings = (*(warning for part in parts for warning in part.warnings), *doubts[:1])
    assignment = tuple(marker for part in parts for marker in part.assignment)
    return LadderFile(name, times, unit, notes, warnings, assignment)


def _in_unit(part: LadderFile, unit: str | None) -> LadderFile:
    factor = SECONDS_IN[part.unit] / SECONDS_IN[unit] if part.unit and unit else 1.0
    return replace(part, times={carbons: time * factor for carbons, time in part.times.items()})


def _check_shared(one: LadderFile, other: LadderFile, scale: Scale) -> None:
    both = one.times | other.times
    for carbons in sorted(one.times.keys() & other.times.keys()):
        nearest = min(both.keys() - {carbons}, key=lambda each: abs(each - carbons), default=None)
        step = 0.0 if nearest is None else abs(_step(both, carbons, nearest))
        if abs(one.times[carbons] - other.times[carbons]) > _MOST_DISAGREEMENT * step:
            raise DataError(
                f"the ladders disagree: {scale.label(carbons)} is at {one.times[carbons]:g} in {one.name} and at "
                f"{other.times[carbons]:g} in {other.name}; give only those of the peaks' method and time"
            )


def _check_seams(name: str, parts: list[LadderFile], times: dict[float, float], scale: Scale) -> list[str]:
    """Where the ladder passes from one file to another, the step must be like those around it. Returns warnings."""
    doubts = []
    pairs = list(pairwise(times))
    steps = [_step(times, lower, upper) for lower, upper in pairs]
    for place, (lower, upper) in enumerate(pairs):
        if any(lower in part.times and upper in part.times for part in parts):
            continue
        around = steps[max(place - 1, 0) : place] + steps[place + 1 : place + 2] or [steps[place]]
        # A step that is too long for the gentler side is not excused by a file in another unit on the other.
        most = min(around) * _MOST_STEP_RATIO ** min(upper - lower, 2)
        if not max(min(around), 0) / _MOST_STEP_RATIO < steps[place] < most:
            raise DataError(
                f"the ladders disagree: {name} put {scale.label(lower)} at {times[lower]:g} and {scale.label(upper)} "
                f"at {times[upper]:g}, which does not fit their other steps; are they of one method, and in one unit?"
            )
        if len(around) == 2 and not min(around) / _ODD_STEP_RATIO < steps[place] < max(around) * _ODD_STEP_RATIO:
            doubts.append(
                f"{name} may be shifted against each other: the step from {scale.label(lower)} to "
                f"{scale.label(upper)} is {steps[place]:.3g} a carbon, between {around[0]:.3g} and {around[1]:.3g}"
            )
    return doubts


def _step(times: dict[float, float], one: float, other: float) -> float:
    return (times[other] - times[one]) / (other - one)
