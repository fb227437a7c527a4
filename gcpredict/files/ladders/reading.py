"""Read a ladder: a list of markers as programs export and people type it, or the whole peak table of their run."""

import os
import re
import warnings
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeAlias

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import is_totals, number_or_none, text_of
from gcpredict.files.ladders.joining import LadderFile, joined
from gcpredict.files.ladders.marker_lists import MarkerList
from gcpredict.files.ladders.marker_runs import read_marker_run
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.times import times_in
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Source, Upload
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.retention.ladders.numbering import names_fit_spacing
from gcpredict.retention.ladders.scales import Scale, find_scale
from gcpredict.retention.ladders.series import RunPeak

FirstCarbon: TypeAlias = int | str | Sequence[int] | None
LadderFiles: TypeAlias = Source | Sequence[Source]
_HEAVIEST_FIRST = 100
# A spreadsheet's error, such as #REF!, is none.
_COMMENT = re.compile(r"\s*#(?![A-Z/0]+[!?]$|N/A$)")


def read_ladder(
    path: LadderFiles,
    method: str = "linear",
    dead_time: float = 0.0,
    *,
    first_carbon: FirstCarbon = None,
    scale: str | Scale | None = None,
) -> Ladder:
    """A Ladder from a list of markers or the exported peak table of their run, in the file's own unit of time.

    A list of files, such as a light and a heavy mix, makes one ladder.
    `first_carbon` numbers a peak table's first marker, or its first few: (10, 12) is a mix of even ones.
    """
    found = read_ladder_file(path, first_carbon, scale)
    for warning in found.warnings:
        warnings.warn(warning, stacklevel=2)
    return Ladder(found.times, method, dead_time, scale)


def read_ladder_file(
    path: LadderFiles, first_carbon: FirstCarbon = None, scale: str | Scale | None = None
) -> LadderFile:
    """Several files make one ladder, and `first_carbon` is then about the first."""
    first, scale = first_carbons(first_carbon), find_scale(scale)
    paths = [path] if isinstance(path, str | os.PathLike | Upload) else list(path)
    if not paths:
        raise DataError("no ladder file was given")
    parts = [_read_file(each, () if place else first, scale) for place, each in enumerate(paths)]
    return parts[0] if len(parts) == 1 else joined(parts, scale)


def _read_file(path: Source, first: Sequence[int], scale: Scale) -> LadderFile:
    with open_table(path) as table:
        records = [record for record in table.records if not _is_remark(record)]
        if not records:
            raise DataError(f"the ladder {table.name} has no rows")
        return _read_rows(table, records, scale, first)


def _read_rows(table: Table, records: list[Record], scale: Scale, first: Sequence[int]) -> LadderFile:
    roles = Roles(table)
    time_column, unit = _time_column(table, roles), None
    if time_column is not None:
        unit = _make_times_numbers(table, records, time_column, roles.unit("time"))
    listed = MarkerList(table, records, scale, time_column)

    def as_list() -> LadderFile:
        times = listed.times()
        _check_first(table, times, first, scale)
        return LadderFile(table.name, times, unit, table.notes, listed.warnings(times))

    def as_run() -> LadderFile:
        assignment = read_marker_run(roles, records, listed, scale, first)
        times: dict[float, float] = {marker.carbons: marker.time for marker in assignment.markers}
        return LadderFile(table.name, times, unit, table.notes, assignment.warnings, assignment.markers)

    is_run = bool(table.layout or first) or any(roles.peek(role) is not None for role in ("amount", "score"))
    if not is_run or listed.has_numbers():
        return as_list()
    if table.layout or first or not listed.has_only_markers():
        return as_run()
    # Either a typed list with areas, or a peak table whose names happen to be all different.
    as_named = as_list()
    peaks = [RunPeak(time, carbons=int(carbons)) for carbons, time in as_named.times.items()]
    if names_fit_spacing(sorted(peaks, key=lambda peak: peak.time)):
        return as_named
    try:
        return as_run()
    except DataError:
        doubt = f"{table.name}: the spacing of the times does not fit the names, which were taken as they stand"
        return replace(as_named, warnings=(*as_named.warnings, doubt))


def first_carbons(given: FirstCarbon) -> tuple[int, ...]:
    """From 10, 'C10', '10,12' or a sequence."""
    if given is None:
        return ()
    parts = given.replace(",", " ").split() if isinstance(given, str) else given
    texts = [str(part).upper().removeprefix("C") for part in (parts if isinstance(parts, Sequence) else [parts])]
    numbers = [int(text) if text.isdecimal() and len(text) < 4 else 0 for text in texts]
    if not numbers or sorted(set(numbers)) != numbers or not 0 < numbers[0] <= numbers[-1] <= _HEAVIEST_FIRST:
        raise DataError(
            f"the first carbon is a number from 1 to {_HEAVIEST_FIRST}, or several that rise, not {excerpt(given)}",
            field="first_carbon",
        )
    return tuple(numbers)


def _is_remark(record: Record) -> bool:
    return _COMMENT.match(text_of(record.cells[0])) is not None or is_totals(record.cells)


def _time_column(table: Table, roles: Roles) -> int | None:
    try:
        return roles.peek("time") if table.named else None
    except DataError as error:
        # The flag that chooses a column is for the peaks' file.
        raise DataError(f"{str(error).partition('. Choose')[0]}; keep only one in the ladder") from None


def _make_times_numbers(table: Table, records: list[Record], column: int, unit: str | None) -> str | None:
    """Replace cells such as 7:36 by their value, and return the column's unit."""
    times = times_in(table, records, column, unit)
    for record, value in zip(records, times.values, strict=True):
        if value is not None and number_or_none(record.cells[column]) is None:
            record.cells[column] = f"{value:.9f}"
    return times.unit


def _check_first(table: Table, times: dict[float, float], first: Sequence[int], scale: Scale) -> None:
    if first and times and min(times) != first[0]:
        listed = f"{table.name} numbers its first {scale.noun} {scale.label(min(times))}"
        raise DataError(f"{listed}, and --first-carbon says {first[0]}", field="first_carbon")
