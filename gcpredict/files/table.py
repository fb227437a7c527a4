"""A user's file as a header and a stream of records, whatever its format."""

import math
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from typing import Any, NamedTuple, TypeVar

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import decimal_mark, filled_texts, is_blank, is_totals, read_number, text_of
from gcpredict.files.roles.headings import is_measurement
from gcpredict.files.text import Input

SAMPLE_ROWS = 100
SAMPLE_CHARACTERS = 4_000_000
_Row = TypeVar("_Row")


class Record(NamedTuple):
    """`cells` line up with the header. `raw` is the whole text of an SDF or MSP record."""

    line: int
    cells: list[Any]
    problem: str = ""
    raw: str = ""

    def text(self, column: int | None) -> str:
        """A cell without the spaces around it; '' where there is no such column."""
        return "" if column is None else text_of(self.cells[column]).strip()

    def stated(self, column: int | None) -> str:
        """As `text`, with '' for "n/a" and its like too."""
        return "" if is_blank(text := self.text(column)) else text

    def size(self) -> int:
        """Roughly the characters that it holds."""
        return len(self.raw) or len(self.cells) + sum([len(cell) for cell in self.cells if type(cell) is str])


class ScoreScale(NamedTuple):
    """`is_quality` marks ChemStation's score, which is a probability and no similarity."""

    full_mark: float
    is_quality: bool = False


OUT_OF_100, OUT_OF_999, QUALITY = ScoreScale(100), ScoreScale(999), ScoreScale(100, is_quality=True)


class Table:
    """`records` can be read once. `sample` is its first few, for finding columns by content.

    A reader that knows its `layout`, such as "Shimadzu GCMSsolution export", may settle roles in `declared`, where
    None means that no column has the role, and state in `units` that a column is in 's' or 'min'.
    `score_scale` is that of the declared score, if the program has only one.
    """

    def __init__(
        self, source: Input, kind: str, header: list[str], records: Iterator[Record], named: bool = True
    ) -> None:
        self.source, self.kind, self.header, self.named = source, kind, header, named
        self.name, self.notes = source.name, source.notes
        self.sample = first_few(records, Record.size)
        self.records = chain(self.sample, records)
        self.layout = ""
        self.declared: dict[str, int | None] = {}
        self.units: dict[int, str] = {}
        self.score_scale: ScoreScale | None = None
        self.usual_decimal = ""
        self.left_behind = ""
        self._decimals: dict[int, str] = {}

    def rearrange(self, header: list[str], records: Iterator[Record]) -> None:
        """Take other columns or rows, before any record has been read."""
        self.header, self._decimals = header, {}
        self.sample = first_few(records, Record.size)
        self.records = chain(self.sample, records)

    def leave_out_totals(self) -> None:
        """Before any record has been read. Their area would otherwise count as a peak's."""

        def is_kept(record: Record) -> bool:
            if is_left_out := is_totals(record.cells):
                self.notes.append(f"{self.name}: left out the totals in row {record.line}")
            return not is_left_out

        self.rearrange(self.header, filter(is_kept, self.records))

    def texts(self, column: int) -> list[str]:
        """A column's filled cells in the sample."""
        return filled_texts(record.cells[column] for record in self.sample)

    def filled(self, column: int) -> int:
        return len(self.texts(column))

    def statements(self, column: int) -> list[str]:
        """As `texts`, without "n/a" and its like."""
        return [text for text in self.texts(column) if not is_blank(text)]

    def has_figures(self, column: int) -> bool:
        """Whether a column's sample holds anything but blanks and zeros."""
        return any(text.strip("0.,% ") for text in self.statements(column))

    def share_of(self, column: int, test: Callable[[str], bool]) -> float:
        """The share of a column's filled cells in the sample that pass a test."""
        filled = self.texts(column)
        return sum(map(test, filled)) / len(filled) if filled else 0.0

    def number(self, record: Record, column: int, large: bool = False) -> float | None:
        """A cell's number, None if it is blank, or DataError."""
        if record.problem:
            raise DataError(record.problem)
        if column not in self._decimals:
            seen = decimal_mark(self.texts(column))
            self._decimals[column] = seen or self.usual_decimal
        cell = record.cells[column]
        if "%" in self.header[column] or text_of(cell).endswith("%"):
            # A share may carry its sign, and never has thousands.
            large = False
            cell = cell if is_measurement(self.header[column]) else text_of(cell).removesuffix("%")
        return read_number(cell, self._decimals[column], large)

    def numbers(self, records: Sequence[Record], column: int, large: bool) -> tuple[list[float | None], dict[int, str]]:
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


def first_few(rows: Iterator[_Row], size_of: Callable[[_Row], int]) -> list[_Row]:
    """A sample that is bounded in number and in size."""
    sample, size = [], 0
    for row in islice(rows, SAMPLE_ROWS):
        sample.append(row)
        if (size := size + size_of(row)) > SAMPLE_CHARACTERS:
            break
    return sample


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
