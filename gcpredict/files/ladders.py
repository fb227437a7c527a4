"""Read an alkane ladder in the forms that programs export and people type."""

import os
from typing import Any, NamedTuple

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import read_number, text_of, time_unit
from gcpredict.files.reading import open_table
from gcpredict.files.table import Record, Table
from gcpredict.retention.alkanes import alkane_carbons
from gcpredict.retention.ladder import Ladder

_HEAVIEST_ALKANE = 150
_AMDIS_COLUMNS = 4


class LadderFile(NamedTuple):
    """`unit` is 's' or 'min' if the header states it."""

    times: dict[float, float]
    unit: str | None
    notes: list[str]
    name: str = ""


def read_ladder(path: str | os.PathLike[str], method: str = "linear", dead_time: float = 0.0) -> Ladder:
    """A Ladder from an AMDIS, MS-DIAL, mzmine, RIAssigner or hand-typed file, in the file's own unit of time."""
    return Ladder(read_ladder_file(os.fspath(path)).times, method, dead_time)


def read_ladder_file(path: Any) -> LadderFile:
    with open_table(path) as table:
        records = [record for record in table.records if not text_of(record.cells[0]).lstrip().startswith("#")]
        if not records:
            raise DataError(f"the ladder {table.name} has no rows")
        time_column = table.column("time")
        carbon_column = _carbon_column(table, records, time_column)
        if time_column is None:
            time_column = _time_column(table, records, carbon_column)
        times: dict[float, float] = {}
        for record in records:
            try:
                carbons, time = _carbons(record, carbon_column), table.number(record, time_column)
                if carbons is None:
                    raise DataError(f"{excerpt(record.cells[carbon_column])} is not an n-alkane or a carbon number")
                if carbons in times:
                    raise DataError(f"C{carbons:g} is in the ladder twice")
            except DataError as error:
                raise DataError(f"{table.name}, line {record.line}: {error}") from None
            if time is None:
                table.notes.append(f"{table.name}, line {record.line}: C{carbons:g} has no time")
            else:
                times[carbons] = time
        return LadderFile(times, time_unit(table.header[time_column]), table.notes, table.name)


def _number(record: Record, column: int) -> float | None:
    try:
        return read_number(record.cells[column])
    except DataError:
        return None


def _carbons(record: Record, column: int) -> float | None:
    """From a name, a carbon number or an index."""
    if named := alkane_carbons(text_of(record.cells[column])):
        return named
    number = _number(record, column)
    if number is None or number <= 0:
        return None
    if number > _HEAVIEST_ALKANE:
        return number / 100 if number <= 100 * _HEAVIEST_ALKANE else None
    return int(number) if number == int(number) else None


def _carbon_column(table: Table, records: list[Record], time_column: int | None) -> int:
    columns = [i for i in range(len(table.header)) if i != time_column]
    carbons = {i: {found for record in records if (found := _carbons(record, i))} for i in columns}
    for role in ("carbons", "ri"):
        if (column := table.column(role)) is not None and carbons.get(column):
            return column
    usable = [i for i in columns if 2 * len(carbons[i]) > len(records)]
    named = [i for i in usable if any(alkane_carbons(text_of(record.cells[i])) for record in records)]
    whole = [i for i in usable if all(each == int(each) for each in carbons[i])]
    indices = [i for i in whole if all((_number(record, i) or 0) % 100 == 0 for record in records)]
    # Numbers from 1 more likely count the rows than start at methane.
    numbers = [i for i in whole if min(carbons[i]) > 1 and i != table.column("peak")]
    # AMDIS may be calibrated with other markers, whose indices are not round.
    markers = [1] if not table.named and len(table.header) >= _AMDIS_COLUMNS and 1 in usable else []
    complete = [i for i in named if len(carbons[i]) == len(records)]
    if not (found_in := complete + indices + markers + numbers + named):
        raise DataError(
            f"cannot find the alkanes in {table.name}: each row needs a carbon number, an index or a name such "
            "as C10 or decane, and a time"
        )
    if table.named and found_in[0] not in named:
        table.notes.append(f"{table.name}: took {excerpt(table.header[found_in[0]])} as the column of alkanes")
    return found_in[0]


def _time_column(table: Table, records: list[Record], carbon_column: int) -> int:
    for column in range(len(table.header)):
        numbers = [number for record in records if (number := _number(record, column)) is not None]
        repeats_carbons = all(_carbons(record, column) == _carbons(record, carbon_column) for record in records)
        counts_rows = numbers == list(range(1, len(records) + 1)) and len(table.header) > 2
        is_other = column != carbon_column and not (repeats_carbons and len(table.header) > 2) and not counts_rows
        if is_other and 2 * len(numbers) > len(records):
            return column
    raise DataError(f"cannot find the times in {table.name}; {table.listing()}")
