"""From a ladder file and plain options to a Ladder in the peaks' unit, with all that was assumed."""

from dataclasses import dataclass

from gcpredict import retention
from gcpredict.errors import DataError, excerpt
from gcpredict.files.ladders.reading import FirstCarbon, LadderFiles, read_ladder_file
from gcpredict.retention.ladders.finding import AssignedMarker
from gcpredict.retention.ladders.ladder import SECONDS_IN, Ladder
from gcpredict.retention.ladders.scales import Scale


@dataclass(frozen=True)
class LoadedLadder:
    """`unit` is that of the ladder's times as they are now, or None if nothing states it.

    `assignment` has the peaks that were taken for markers, where the file is a whole peak table, with their
    times as it has them; `notes` show it too.
    """

    ladder: Ladder
    unit: str | None
    assignment: tuple[AssignedMarker, ...] = ()
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def load_ladder(
    source: LadderFiles,
    *,
    method: str | None = None,
    dead_time: float | str | None = None,
    first_carbon: FirstCarbon = None,
    scale: str | Scale | None = None,
    unit: str | None = None,
    peak_unit: str | None = None,
) -> LoadedLadder:
    """`unit` overrides the files' own; if it and `peak_unit` are known, times are converted.

    `dead_time` is in the unit of the result, or 'auto' to regress it from an isothermal ladder.
    """
    for stated in (unit, peak_unit):
        if stated is not None and stated not in SECONDS_IN:
            raise DataError(f"a unit of time is s or min, not {excerpt(stated)}")
    found = read_ladder_file(source, first_carbon, scale)
    notes, times = list(found.notes), found.times
    ladder_unit = unit or found.unit
    if ladder_unit and peak_unit and ladder_unit != peak_unit:
        if unit is None:
            notes.append(
                f"the ladder is in {ladder_unit}, as its file says, and was converted to the peaks' {peak_unit}"
            )
        factor = SECONDS_IN[ladder_unit] / SECONDS_IN[peak_unit]
        times, ladder_unit = {carbons: time * factor for carbons, time in times.items()}, peak_unit
    try:
        if dead_time == "auto":
            dead_time = retention.dead_time_from_series(times)
            notes.append(f"the ladder gives a dead time of {dead_time:.4g}")
        if isinstance(dead_time, str):
            raise DataError(f"the dead time is a number or auto, not {excerpt(dead_time)}")
        ladder = Ladder(times, method or "linear", dead_time or 0.0, scale)
    except DataError as error:
        raise DataError(f"{found.name}: {error}") from None
    warnings = list(found.warnings)
    if method == "kovats" and dead_time is None:
        warnings.append("without --dead-time the times are taken as adjusted already; if they are not, give it")
    if gaps := ladder.gaps():
        filled = ", ".join(f"{ladder.scale.label(carbons)} at {time:.4g}" for carbons, time in gaps.items())
        notes.append(f"the ladder's gaps were filled by interpolation: {filled}")
    return LoadedLadder(ladder, ladder_unit, found.assignment, tuple(notes), tuple(warnings))
