"""Ranges of cells, such as a filter's or an Excel table's."""

import re
from typing import NamedTuple

from gcpredict.files.workbooks.markup import MOST_COLUMNS, MOST_ROWS, column_letters, column_of

# B2, A1:C5 or A:C, with or without dollars.
_RANGE = re.compile(r"(\$?)([A-Z]{1,3})(\$?\d{0,7})(?::\$?([A-Z]{1,3})(\$?\d{0,7}))?")
_WHOLE_ROWS = re.compile(r"\$?(\d{1,7}):\$?(\d{1,7})")


class Area(NamedTuple):
    """Columns count from 0 and rows from 1, and the last of each is included."""

    first_column: int
    last_column: int
    first_row: int
    last_row: int

    @property
    def columns(self) -> range:
        return range(self.first_column, self.last_column + 1)

    def is_beside(self, other: "Area") -> bool:
        return self != other and self.first_row <= other.last_row and other.first_row <= self.last_row


class ExcelTable(NamedTuple):
    """What Excel's "Format as Table" makes. A query owns its table's columns."""

    part: str
    area: Area
    has_header: bool
    has_totals: bool
    is_query: bool
    headings: list[str]


def read_area(reference: str) -> Area | None:
    if rows := _WHOLE_ROWS.fullmatch(reference):
        return Area(0, MOST_COLUMNS - 1, int(rows[1]), int(rows[2]))
    if not (found := _RANGE.fullmatch(reference)):
        return None
    first_row, last_row = found[3].lstrip("$"), (found[5] or found[3]).lstrip("$")
    return Area(column_of(found[2]), column_of(found[4] or found[2]), int(first_row or 1), int(last_row or MOST_ROWS))


def widened(reference: str, from_row: int, last_column: int) -> str:
    """The range as far as `last_column`, unless it is that wide already or ends above `from_row`."""
    area, found = read_area(reference), _RANGE.fullmatch(reference)
    if not area or not found or area.last_row < from_row or area.last_column >= last_column:
        return reference
    dollar = found[1]
    return f"{dollar}{found[2]}{found[3]}:{dollar}{column_letters(last_column)}{found[5] or found[3]}"
