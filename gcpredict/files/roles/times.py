"""Each row's retention time, all in one unit."""

import re
from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from gcpredict.errors import DataError
from gcpredict.files.cells import read_number, text_of
from gcpredict.files.formats import fields
from gcpredict.files.formats.keyed import KINDS as KEYED_KINDS
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.table import Record, Table
from gcpredict.retention.ladders.ladder import SECONDS_IN

_WITH_UNIT = re.compile(r"\s*(\d{1,5}(?:[.,]\d+)?)\s*(min|s)(?:s|utes|ec|econds)?\.?\s*", re.IGNORECASE)
_CLOCK = re.compile(r"\s*(\d{1,3}):([0-5]\d(?:[.,]\d+)?)\s*")
_DURATION = re.compile(r"\s*(?:(\d) days?, )?(\d{1,3}):([0-5]\d):([0-5]\d(?:[.,]\d+)?)\s*")
# From 24 hours on, a spreadsheet's time is a date after this.
_DAY_ZERO = datetime(1899, 12, 31)
_LONGEST_RUN_MINUTES = 300


class _Typed(NamedTuple):
    value: float
    unit: str


class Times(NamedTuple):
    """`values` go by row, with None where there is none; `problems` says why, unless the cell is just blank."""

    values: list[float | None]
    problems: dict[int, str]
    unit: str | None


def read_times(table: Table, roles: Roles, records: Sequence[Record]) -> Times | None:
    """None if the table has no times at all."""
    if table.kind in KEYED_KINDS and not table.layout and not roles.is_chosen("time"):
        times = _from_fields(table.kind, records)
        if any(times.values):
            return times
    if (column := roles.find("time")) is None:
        return None
    return times_in(table, records, column, roles.unit("time"))


def times_in(table: Table, records: Sequence[Record], column: int, unit: str | None) -> Times:
    """A column's numbers, and its cells such as "7.6 min", "7:36" or a spreadsheet's 00:07:36."""
    values, problems = table.numbers(records, column, large=False)
    cells = {place: records[place].cells[column] for place in problems if not records[place].problem}
    has_numbers = any(values)
    for place, time in _typed_times(table, cells).items():
        # Beside bare numbers of an unknown unit, one cell cannot speak for the column.
        unit = unit or (None if has_numbers else time.unit)
        if unit:
            values[place] = round(time.value * SECONDS_IN[time.unit] / SECONDS_IN[unit], 9)
            del problems[place]
    return Times(values, problems, unit)


def _typed_times(table: Table, cells: dict[int, Any]) -> dict[int, _Typed]:
    times = {place: time for place, cell in cells.items() if (time := _typed_time(text_of(cell)))}
    minutes = {place: length for place, cell in cells.items() if (length := _minutes_of_duration(cell))}
    if all(length % 1 == 0 for length in minutes.values()) and max(minutes.values(), default=0) >= 60:
        # A spreadsheet takes a typed 8:54 for hours and minutes.
        table.notes.append(f"{table.name}: its times are hours without seconds, and were read as minutes and seconds")
        minutes = {place: length / 60 for place, length in minutes.items()}
    # A longer one is a time of day.
    return times | {place: _Typed(length, "min") for place, length in minutes.items() if length < _LONGEST_RUN_MINUTES}


def _typed_time(text: str) -> _Typed | None:
    if clock := _CLOCK.fullmatch(text):
        return _Typed(int(clock[1]) + (read_number(clock[2]) or 0) / SECONDS_IN["min"], "min")
    found = _WITH_UNIT.fullmatch(text)
    return _Typed(read_number(found[1]) or 0, found[2].lower()) if found else None


def _minutes_of_duration(cell: Any) -> float | None:
    if isinstance(cell, datetime) and cell.year == _DAY_ZERO.year + 1:
        cell = cell - _DAY_ZERO
    if isinstance(cell, timedelta):
        return cell / timedelta(minutes=1)
    if not (found := _DURATION.fullmatch(text_of(cell))):
        return None
    hours = 24 * int(found[1] or 0) + int(found[2])
    return 60 * hours + int(found[3]) + float(found[4].replace(",", ".")) / 60


def _from_fields(kind: str, records: Sequence[Record]) -> Times:
    """Records state their own units, and the first one's is used for all."""
    values: list[float | None] = []
    problems, unit = {}, None
    for place, record in enumerate(records):
        try:
            time = fields.retention_time(kind, record.raw)
        except DataError as error:
            time, problems[place] = None, str(error)
        if time and time.unit:
            unit = unit or time.unit
            values.append(time.value * SECONDS_IN[time.unit] / SECONDS_IN[unit])
        else:
            values.append(time.value if time else None)
    return Times(values, problems, unit)
