"""Agilent ChemStation's library search report: a line for each peak, then its hits, with their names wrapped."""

import re

from gcpredict.files.exports.flat import (
    CUT_SHORT,
    HIT,
    LIBRARY_ENTRY,
    NAME,
    PEAK,
    RUN,
    TIME,
    FlatRow,
    RunNames,
    flat_table,
)
from gcpredict.files.table import QUALITY, Table
from gcpredict.files.text import Input

DATA_FILE = re.compile(r"\s*Data File\s*:?\s*(.*\S)")
ROLES = {
    "run": RUN,
    "peak": PEAK,
    "time": TIME,
    "hit": HIT,
    "name": NAME,
    "cas": "CAS",
    "score": "Qual",
    "amount": "Area%",
}
_NAME_WIDTH = 34
_HEADING = re.compile(r"^ *Pk# +RT +Area ?% +Library/ID", re.MULTILINE | re.IGNORECASE)
_PEAK = re.compile(r" {0,8}(\d+) +(\d+[.,]\d{1,3}) *(\d{1,3}[.,]\d+)(?: +(.*))?$")
_FIGURES = re.compile(r"(?<!\d)(\d+) +(\d{1,7}-\d\d-\d) +(\d{1,3})$")
_LIBRARY = re.compile(r"([A-Za-z]:\\|\\\\).*\.[Ll]$")
# Entries without a CAS number get zeros or the library's own number.
_NOT_CAS = re.compile(r"0+-00-0|(1000|998)\d{3}-\d\d-\d")


def recognises(opening: str) -> bool:
    return _HEADING.search(opening) is not None


def read(source: Input) -> Table:
    report = _Report()
    for number, line in enumerate(source.lines(), 1):
        report.take(number, line)
    return flat_table(source, "a ChemStation library search report", report.rows, ROLES, score_scale=QUALITY)


def cas_cells(text: str) -> dict[str, str]:
    return {"CAS": "", LIBRARY_ENTRY: text} if _NOT_CAS.fullmatch(text) else {"CAS": text}


class _Report:
    def __init__(self) -> None:
        self.rows: list[FlatRow] = []
        self._names = RunNames()
        self._data_file = self._run = ""
        self._peak: dict[str, str] = {}
        # Where the name of the last hit starts, while it may still go on, and how long its last piece was.
        self._margin: int | None = None
        self._last_piece = 0

    def take(self, number: int, line: str) -> None:
        text = line.rstrip().lstrip("\f")
        margin = len(text) - len(text.lstrip())
        if data_file := DATA_FILE.match(text):
            self._data_file = data_file[1]
        elif peak := _PEAK.match(text):
            self._start_peak(number, peak)
        elif not self._peak:
            return
        elif figures := _FIGURES.search(text[-40:]):
            name = text[: -len(figures[0])].strip()
            self._add_hit(number, {NAME: name, "Ref#": figures[1], **cas_cells(figures[2]), "Qual": figures[3]})
            self._margin, self._last_piece = margin, len(name)
        elif _LIBRARY.match(text.strip()):
            self._peak["Library"], self._margin = text.strip(), None
        elif text and line == line.rstrip("\r\n") and margin > len("Pk#     RT") and not self._may_go_on(text):
            self._add_hit(number, {NAME: text.strip()})
            self.rows[-1].problem = CUT_SHORT
        elif text and self._may_go_on(text):
            self._extend_name(text[self._margin :])

    def _start_peak(self, number: int, found: re.Match[str]) -> None:
        is_new_run = not self._peak or int(found[1]) <= int(self._peak[PEAK])
        if is_new_run:
            self._run = self._names.new(self._data_file)
        self._peak = {RUN: self._run, PEAK: found[1], TIME: found[2], "Area%": found[3], "Library": found[4] or ""}
        self._margin = None
        self.rows.append(FlatRow(number, {**self._peak, HIT: "", NAME: ""}))

    def _add_hit(self, number: int, cells: dict[str, str]) -> None:
        before = int(self.rows[-1].cells[HIT] or 0)
        if not before:
            self.rows.pop()
        self.rows.append(FlatRow(number, {**self._peak, HIT: str(before + 1), **cells}))

    def _may_go_on(self, text: str) -> bool:
        """Whether this line can be the rest of the last name: that filled its column, and this is within it."""
        if self._margin is None or self._last_piece < _NAME_WIDTH - 2:
            return False
        piece = text[self._margin :]
        is_in_column = not text[: self._margin].strip() and not piece.startswith("   ")
        return is_in_column and len(piece) <= _NAME_WIDTH + 2 and piece != "No matches found"

    def _extend_name(self, piece: str) -> None:
        # A piece that is short of the width ended in a space.
        space = " " if self._last_piece < _NAME_WIDTH and not piece.startswith(" ") else ""
        self.rows[-1].cells[NAME] += space + piece
        self._last_piece = len(piece)
