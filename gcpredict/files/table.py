"""A user's file as a header and a stream of records, whatever its format."""

import math
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import column_key, decimal_mark, names_by_role, read_number, text_of
from gcpredict.files.text import Input

SAMPLE_ROWS = 100


class Record(NamedTuple):
    """`cells` line up with the header. `raw` is the whole text of an SDF or MSP record."""

    line: int
    cells: list[Any]
    problem: str = ""
    raw: str = ""


class Table:
    """`records` can be read once. `sample` is its first few, for finding columns by content.

    A reader that knows its `layout`, such as "Shimadzu GCMSsolution export", may settle roles in `declared`, where
    None means that no column has the role, and state in `units` that a column is in 's' or 'min'.
    """

    def __init__(
        self, source: Input, kind: str, header: list[str], records: Iterator[Record], named: bool = True
    ) -> None:
        self.source, self.kind, self.header, self.named = source, kind, header, named
        self.name, self.notes = source.name, source.notes
        self.sample = list(islice(records, SAMPLE_ROWS))
        self.records = chain(self.sample, records)
        self.layout = ""
        self.declared: dict[str, int | None] = {}
        self.units: dict[int, str] = {}
        self.usual_decimal = ""
        self.left_behind = ""
        self._decimals: dict[int, str] = {}

    def column(self, role: str, chosen: str | None = None) -> int | None:
        """The column that the user chose, by name or number, or else the one whose name has this role."""
        keys = list(map(column_key, self.header))
        if chosen is not None:
            exact = [i for i, name in enumerate(self.header) if name.strip() == chosen.strip()]
            matches = exact or [i for i, key in enumerate(keys) if key and key == column_key(chosen)]
            if not matches and chosen.isdecimal() and 1 <= int(chosen) <= len(keys):
                return int(chosen) - 1
            if not matches:
                raise DataError(f"{self.name} has no column {excerpt(chosen)}; {self.listing()}")
            return self._only(matches)
        for name in names_by_role()[role]:
            if name in keys:
                return self._only([i for i, key in enumerate(keys) if key == name])
        return None

    def require(self, role: str, what: str, chosen: str | None = None) -> int:
        if (found := self.column(role, chosen)) is None:
            raise DataError(f"{self.name} has no column of {what}; {self.listing()}")
        return found

    def numeric_column(self, role: str, what: str, chosen: str | None, flag: str) -> int:
        """As `column`; in a file without a header, the only column of numbers will do."""
        found = self.column(role, chosen)
        if found is None and not self.named:
            numeric = [i for i in range(len(self.header)) if self.share_of(i, _is_number) > 0.5]
            # Beside one column with decimals, whole numbers are identifiers or areas.
            numeric = [i for i in numeric if self.share_of(i, str.isdecimal) < 1] or numeric
            found = numeric[0] if len(numeric) == 1 else None
        if found is None:
            raise DataError(f"cannot tell which column of {self.name} holds {what}; {self.listing()}. Use {flag}")
        return found

    def share_of(self, column: int, test: Any) -> float:
        """The share of a column's filled cells in the sample that pass a test."""
        filled = [text for record in self.sample if (text := text_of(record.cells[column]).strip())]
        return sum(map(test, filled)) / len(filled) if filled else 0.0

    def number(self, record: Record, column: int, large: bool = False) -> float | None:
        """A cell's number, None if it is blank, or DataError."""
        if record.problem:
            raise DataError(record.problem)
        if column not in self._decimals:
            seen = decimal_mark([each.cells[column] for each in self.sample])
            self._decimals[column] = seen or self.usual_decimal
        return read_number(record.cells[column], self._decimals[column], large)

    def numbers(self, records: list[Record], column: int, large: bool) -> tuple[list[float | None], dict[int, str]]:
        """`number` for many records: their values, and by place the problem of each that has one."""
        cells = [None if record.problem else record.cells[column] for record in records]
        values: list[float | None] = [None] * len(cells) if large else _plain_numbers(cells)
        problems = {}
        for place in [place for place, value in enumerate(values) if value is None]:
            try:
                values[place] = self.number(records[place], column, large)
            except DataError as error:
                problems[place] = str(error)
        return values, problems

    def listing(self) -> str:
        shown = ", ".join(excerpt(name, 30) for name in self.header[:15])
        return f"its columns are {shown}{', ...' if len(self.header) > 15 else ''}"

    def _only(self, matches: list[int]) -> int:
        if len(matches) > 1:
            which = " and ".join(f"{i + 1} ({excerpt(self.header[i])})" for i in matches)
            raise DataError(f"{self.name} is ambiguous: columns {which} could both be meant; choose one")
        return matches[0]


def _plain_numbers(cells: list[Any]) -> list[float | None]:
    """A shortcut for the cells that need no care, which is nearly all; None for the others."""
    values: list[float | None] = []
    for cell in cells:
        try:
            # Text only: float() would also take an xlsx TRUE.
            value = float(cell) if type(cell) is str and "_" not in cell else math.nan
        except ValueError:
            value = math.nan
        values.append(value if -1e300 < value < 1e300 else None)
    return values


def _is_number(text: str) -> bool:
    try:
        return read_number(text) is not None
    except DataError:
        return False
