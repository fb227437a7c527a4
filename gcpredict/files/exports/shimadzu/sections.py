"""The tables in a Shimadzu export, run by run, whether they stand in text or were pasted into sheets."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import Any

from gcpredict.files.cells import filled_texts, text_of
from gcpredict.files.exports import heading_key
from gcpredict.files.exports.flat import CUT_SHORT, FlatRow, split_cells
from gcpredict.files.formats.grid import Row
from gcpredict.files.text import Input

TITLE = re.compile(r'\s*"?\[([^\]]{3,80})\]"?[\s,;"]*$')
_WANTED = re.compile(r"header|peak table|process table|search results|compound results|quantitative", re.IGNORECASE)
_DELIMITER = re.compile("[\t;,]")
_TIMES = {"rettime", "rtime"}


class Kind(Enum):
    PEAKS = "peaks"
    SPECTRA = "spectra"
    HITS = "hits"
    COMPOUNDS = "compounds"
    COMPOUND_HITS = "compounds' hits"


@dataclass
class Section:
    """`signal` is the channel or mass, and `promised` the number of rows that the file states."""

    kind: Kind
    headings: list[str]
    signal: str = ""
    promised: int | None = None
    rows: list[FlatRow] = field(default_factory=list)


@dataclass
class Run:
    data_file: str
    sections: list[Section] = field(default_factory=list)

    def of_kind(self, kind: Kind) -> list[Section]:
        return [section for section in self.sections if section.kind is kind and section.rows]


def kind_of(cells: list[Any]) -> Kind | None:
    """The kind of table that this row is the heading of."""
    keys = {heading_key(cell) for cell in cells if cell}
    if "hit" in keys:
        return Kind.HITS if "spectrum" in keys else Kind.COMPOUND_HITS if "id" in keys else None
    if keys & {"spectrum", "top"}:
        return Kind.SPECTRA
    if not keys & _TIMES:
        return None
    first = next(heading_key(cell) for cell in cells if cell)
    return Kind.COMPOUNDS if first == "id" else Kind.PEAKS if "peak" in keys else None


def text_rows(source: Input) -> Iterator[Row]:
    """The lines of the sections that matter, as cells. The last, if it has no line end, closes with None."""
    is_wanted, delimiter = True, ""
    for number, line in enumerate(source.lines(), 1):
        if "[" in line and (title := TITLE.match(line)):
            is_wanted = _WANTED.search(title[1]) is not None
            delimiter = ""
            yield number, [f"[{title[1]}]"]
        elif is_wanted:
            if not delimiter and (found := _DELIMITER.search(line)):
                delimiter = found[0]
            cells: list[Any] = split_cells(line, delimiter or "\t")
            yield number, cells if line.endswith(("\n", "\r")) else [*cells, _Unended()]


class _Unended(str):
    """An empty cell that marks a line without its end."""


class RunCollector:
    """Takes rows in their order. A table is known by its heading, since people delete the titles."""

    def __init__(self) -> None:
        self.runs: list[Run] = []
        self._data_file = self._sheet = self._signal = ""
        self._promised: int | None = None
        self._section: Section | None = None
        self._is_wanted = True
        self._shortest_row = 0

    def take(self, rows: Iterator[Row], sheet: str = "") -> None:
        self._sheet, self._section, self._is_wanted = sheet, None, True
        for number, cells in rows:
            first = next((text for cell in cells if (text := text_of(cell).strip())), "")
            if title := TITLE.match(first):
                self._start_section(title[1])
            elif not (first and self._is_wanted):
                continue
            elif first.isdecimal():
                self._add_row(number, cells)
            elif kind := kind_of(cells):
                self._start_table(kind, [text_of(cell).strip() for cell in cells])
            else:
                self._take_label(heading_key(first), filled_texts(cells))

    def _start_section(self, title: str) -> None:
        self._section, self._promised = None, None
        self._is_wanted = _WANTED.search(title) is not None
        self._signal = title.partition("(")[2].rstrip(") ")

    def _take_label(self, label: str, texts: list[str]) -> None:
        value = texts[1] if len(texts) > 1 else ""
        if label == "datafilename":
            self._data_file = ",".join(texts[1:])
        elif label in ("ofpeaks", "ofids") and value.isdecimal():
            self._promised = int(value)
        elif label == "mass":
            self._signal = value

    def _start_table(self, kind: Kind, headings: list[str]) -> None:
        section = self._section
        if section and section.kind is kind is Kind.SPECTRA and not section.rows:
            # The second line of a heading; where both have a word, the lower is the more exact.
            upper = section.headings + [""] * len(headings)
            lower = headings + [""] * len(section.headings)
            section.headings = [below or above for above, below in zip(upper, lower, strict=True)]
            return
        if not self.runs or self._starts_run(kind):
            self.runs.append(Run(self._data_file or self._sheet))
        self._section = Section(kind, headings, self._signal, self._promised)
        self._shortest_row = len([heading for heading in headings if heading]) - 1
        self.runs[-1].sections.append(self._section)

    def _starts_run(self, kind: Kind) -> bool:
        run = self.runs[-1]
        is_repeated = any(each.kind is kind and each.signal == self._signal for each in run.sections)
        return is_repeated or self._data_file not in ("", run.data_file)

    def _add_row(self, number: int, cells: list[Any]) -> None:
        if (section := self._section) is None:
            return
        is_unended = isinstance(cells[-1], _Unended)
        length = len(cells) - is_unended
        problem = CUT_SHORT if is_unended and length < self._shortest_row else ""
        self._shortest_row = min(length, self._shortest_row) if section.rows else length
        named: dict[str, Any] = {}
        for heading, cell in zip(section.headings, _rejoined(cells, section.headings), strict=False):
            if heading:
                # Of the spectrum's two times under Top, the second is the background's.
                named.setdefault(heading, "" if cell is None else cell.strip() if isinstance(cell, str) else cell)
        section.rows.append(FlatRow(number, named, problem))


def _rejoined(cells: list[Any], headings: list[str]) -> list[Any]:
    """Where commas part the cells, those of an unquoted name leave too many."""
    surplus = len(cells) - len(headings)
    if surplus <= 0 or "Name" not in headings or not filled_texts(cells[len(headings) :]):
        return cells
    start = headings.index("Name")
    end = start + surplus + 1 - isinstance(cells[-1], _Unended)
    return [*cells[:start], ",".join(map(text_of, cells[start:end])), *cells[end:]]
