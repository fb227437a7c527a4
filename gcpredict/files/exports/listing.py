"""What the readers of listings share: find a program's columns, declare their roles, and mend the rows."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from gcpredict.errors import DataError
from gcpredict.files.cells import read_number, text_of
from gcpredict.files.exports import heading_key
from gcpredict.files.exports.flat import PEAK
from gcpredict.files.roles.headings import time_unit
from gcpredict.files.table import Record, ScoreScale, Table

REMARK = "Remark"
Mend = Callable[[list[Any]], None]


class ListingColumns:
    """A table on its way to being settled. Columns are only ever appended, and only if they are not there yet.

    So our own output, which has them, is settled again without change. A role that the program has no column for is
    left open, since the user may have added one.
    """

    def __init__(self, table: Table) -> None:
        self.table = table
        self._keys = list(map(heading_key, table.header))
        self._headings = list(table.header)
        self._mends: list[Mend] = []

    def find(self, *headings: str) -> int | None:
        """The column of the first of these headings that the table has."""
        return next((self._keys.index(key) for key in map(heading_key, headings) if key in self._keys), None)

    def has(self, *headings: str) -> bool:
        return self.find(*headings) is not None

    def declare(self, role: str, *headings: str) -> int | None:
        column = self.find(*headings)
        if column is not None:
            self.table.declared[role] = column
        return column

    def declare_figure(self, role: str, *headings: str) -> None:
        """The first of these columns that is in use. Programs fill those that they did not compute with 0."""
        columns = [column for heading in headings if (column := self.find(heading)) is not None]
        if columns:
            self.table.declared[role] = next(filter(self.table.has_figures, columns), columns[0])

    def declare_score(self, scale: ScoreScale | None, *headings: str) -> None:
        self.declare_figure("score", *headings)
        self.table.score_scale = scale if self.has(*headings) else None

    def deny(self, *roles: str) -> None:
        """Say that no column has these roles, whatever some heading suggests."""
        self.table.declared.update(dict.fromkeys(roles))

    def declare_time(self, unit: str, *headings: str) -> int | None:
        column = self.declare("time", *headings)
        if column is not None:
            self.table.units[column] = time_unit(self.table.header[column]) or unit
        return column

    def declare_index(self, role: str, *headings: str) -> None:
        """Programs write 0 or −1 for no index. A column without any leaves the role open."""
        if (column := self.find(*headings)) is None:
            return
        if not all(map(_means_no_index, self.table.statements(column))):
            self.table.declared[role] = column
        self.blank(column, _means_no_index)

    def add(self, heading: str) -> int:
        if (column := self.find(heading)) is not None:
            return column
        self._keys.append(heading_key(heading))
        self.table.header.append(heading)
        return len(self._keys) - 1

    def mend(self, step: Mend) -> None:
        """Have `step` change the cells of each row, after the steps before it."""
        self._mends.append(step)

    def blank(self, column: int | None, is_nothing: Callable[[str], object]) -> None:
        def step(cells: list[Any]) -> None:
            if column is not None and is_nothing(text_of(cells[column]).strip()):
                cells[column] = ""

        self.mend(step)

    def move_remarks(self, column: int | None, remark_in: Callable[[str], Any]) -> None:
        """Move the start of a name that is no part of it, as `remark_in` matches it, to a column of its own."""
        if column is None:
            return
        remarks = self.add(REMARK)

        def step(cells: list[Any]) -> None:
            text = text_of(cells[column]).strip()
            if found := remark_in(text):
                cells[remarks], cells[column] = found[0].strip(), text[found.end() :].strip()

        self.mend(step)

    def number_peaks(self, times: Sequence[int | None], *headings: str) -> None:
        """Declare the program's peak numbers, or else number the distinct times of each run."""
        run = self.table.declared.get("run")
        if run is not None:
            self.mend(_filling_down(run))
        own = self.find(*headings, PEAK)
        self.table.declared["peak"] = peak = self.add(PEAK) if own is None else own
        if own is None:
            self.mend(_numbering(peak, run, [column for column in times if column is not None]))

    def apply(self) -> None:
        self.table.leave_out_totals()
        self.table.rearrange(self.table.header, self._mended(self.table.records))

    def _mended(self, records: Iterator[Record]) -> Iterator[Record]:
        padding = [""] * (len(self._keys) - len(self._headings))
        for record in records:
            # Reports of several runs are often joined end to end, headings and all.
            if record.cells[:3] == self._headings[:3]:
                continue
            cells = record.cells + padding
            if not record.problem:
                for step in self._mends:
                    step(cells)
            yield record._replace(cells=cells)


def _means_no_index(text: str) -> bool:
    try:
        return (read_number(text) or 0) <= 0
    except DataError:
        return False


def _filling_down(column: int) -> Mend:
    above = ""

    def step(cells: list[Any]) -> None:
        nonlocal above
        if text_of(cells[column]).strip():
            above = cells[column]
        cells[column] = above

    return step


def _stamp(cell: Any) -> str:
    """The same for 7.6 and 7.60."""
    try:
        return str(read_number(cell) or "")
    except DataError:
        return text_of(cell)


def _numbering(peak: int, run: int | None, times: list[int]) -> Mend:
    numbers: dict[tuple[str, ...], int] = {}
    counts: Counter[str] = Counter()

    def step(cells: list[Any]) -> None:
        name = "" if run is None else text_of(cells[run])
        stamps = [_stamp(cells[column]) for column in times]
        key = (name, *stamps)
        if key not in numbers or not any(stamps):
            counts[name] += 1
            numbers[key] = counts[name]
        cells[peak] = str(numbers[key])

    return step
