"""A ladder that is the peak table of the markers' run: its rows become peaks, among which the markers are found."""

from collections.abc import Sequence
from dataclasses import replace

from gcpredict.errors import DataError, excerpt
from gcpredict.files.ladders.marker_lists import MarkerList, check_family
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.table import Record, Table
from gcpredict.retention.ladders.finding import Assignment, assign_markers
from gcpredict.retention.ladders.names import read_marker_name
from gcpredict.retention.ladders.scales import Scale
from gcpredict.retention.ladders.series import RunPeak, typical_size

_MAJOR_SHARE = 0.1


def read_marker_run(
    roles: Roles, records: list[Record], listed: MarkerList, scale: Scale, first: Sequence[int]
) -> Assignment:
    """Of several runs, the one that has a series of markers. The assignment joins the table's notes."""
    table = roles.table
    runs = _peaks_by_run(roles, records, listed, scale)
    found: dict[str, Assignment] = {}
    errors: list[DataError] = []
    for run, peaks in runs.items():
        try:
            check_family("it", (read_marker_name(peak.name) for peak in _major(peaks)), scale)
            found[run] = assign_markers(peaks, scale, first)
        except DataError as error:
            errors.append(error)
    if len(found) > 1 or (not found and len(runs) > 1):
        which = ", ".join(excerpt(run, 30) for run in list(found or runs)[:5])
        problem = f"{scale.noun}s in several runs" if found else "several runs, and no sure ladder in any"
        raise DataError(f"{table.name} has {problem} ({which}); export the one run of the {scale.noun}s alone")
    if not found:
        raise DataError(f"{table.name}: {errors[0]}", field=errors[0].field)
    [(run, assignment)] = found.items()
    among = f"{len(runs[run])} peaks" + (f" of {excerpt(run)}" if len(runs) > 1 else "")
    markers = ", ".join(f"{marker.label} at {marker.time:g}" for marker in assignment.markers)
    table.notes.append(
        f"{table.name}: took {len(assignment.markers)} of the {among} for {scale.noun}s, numbered by "
        f"{assignment.basis}: {markers}"
    )
    return assignment


def _peaks_by_run(roles: Roles, records: list[Record], listed: MarkerList, scale: Scale) -> dict[str, list[RunPeak]]:
    table = roles.table
    if table.layout and roles.peek("time") is None:
        raise DataError(f"{table.name} is {table.layout} without retention times, so it cannot be a ladder")
    time_column = listed.time_column()
    name_column = roles.peek("name") if table.layout else listed.named_column()
    run_column, peak_column, area_column, score_column = map(roles.peek, ("run", "peak", "amount", "score"))
    runs: dict[str, dict[float, RunPeak]] = {}
    for record in sorted(records, key=lambda record: -(_figure(table, record, score_column) or 0)):
        if not (time := _time(table, record, time_column)):
            continue
        name = record.text(name_column)
        marker = read_marker_name(name)
        carbons = marker.carbons if marker and marker.family in ("", scale.family) else None
        peaks = runs.setdefault(record.text(run_column), {})
        if time not in peaks:
            peaks[time] = RunPeak(time, _figure(table, record, area_column), name, carbons, record.text(peak_column))
        elif carbons and peaks[time].carbons is None and scale.family == "alkane":
            # A branched isomer often comes before the n-alkane in the hits.
            peaks[time] = replace(peaks[time], name=name, carbons=carbons)
    if all(len(peaks) == 1 for peaks in runs.values()):
        # Each marker was injected alone.
        return {"": [peak for peaks in runs.values() for peak in peaks.values()]}
    return {run: list(peaks.values()) for run, peaks in runs.items()}


def _major(peaks: list[RunPeak]) -> list[RunPeak]:
    typical = typical_size(peaks) if peaks else 0
    return [peak for peak in peaks if peak.size >= _MAJOR_SHARE * typical]


def _time(table: Table, record: Record, column: int) -> float | None:
    try:
        return table.number(record, column)
    except DataError as error:
        if table.layout or not any(map(str.isdigit, record.text(column))):
            # A line of totals, or one that was cut short.
            table.notes.append(f"{table.name}, line {record.line} was left out: {error}")
            return None
        raise DataError(f"{table.name}, line {record.line}: {error}") from None


def _figure(table: Table, record: Record, column: int | None) -> float | None:
    """Areas and scores only guide the search, so a bad one is passed over."""
    try:
        return None if column is None else table.number(record, column, large=True)
    except DataError:
        return None
