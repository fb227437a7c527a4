"""Each row's retention time, all in one unit."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from gcpredict.errors import DataError
from gcpredict.files.cells import read_number, text_of
from gcpredict.files.formats import fields
from gcpredict.files.formats.keyed import KINDS as KEYED_KINDS
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.table import Record, Table
from gcpredict.retention.ladders.ladder import SECONDS_IN

_WITH_UNIT = re.compile(r"\s*(\d{1,5}(?:[.,]\d+)?)\s*(min|s)(?:s|utes|ec|econds)?\.?\s*", re.IGNORECASE)
# Minutes and seconds. With a third part, a spreadsheet may have taken the minutes for hours.
_CLOCK = re.compile(r"\s*(\d{1,3}):([0-5]\d(?:[.,]\d+)?)\s*")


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
    values, problems = table.numbers(records, column, large=False)
    unit = roles.unit("time")
    for place in list(problems):
        if not records[place].problem and (typed := _typed_time(text_of(records[place].cells[column]))):
            value, own = typed
            # Beside bare numbers of an unknown unit, one cell cannot speak for the column.
            unit = unit or (None if any(values) else own)
            if unit:
                values[place] = value * SECONDS_IN[own] / SECONDS_IN[unit]
                del problems[place]
    return Times(values, problems, unit)


def _typed_time(text: str) -> tuple[float, str] | None:
    """The value and unit of "7.6 min" or "7:36"."""
    if clock := _CLOCK.fullmatch(text):
        return int(clock[1]) + (read_number(clock[2]) or 0) / SECONDS_IN["min"], "min"
    found = _WITH_UNIT.fullmatch(text)
    return (read_number(found[1]) or 0, found[2].lower()) if found else None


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
