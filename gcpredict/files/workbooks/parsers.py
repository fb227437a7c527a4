"""Stream the XML of sheets and shared strings, within limits."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from gcpredict.errors import DataError
from gcpredict.files.text import MAX_RECORD_CHARACTERS, check_expansion
from gcpredict.files.workbooks.areas import Area, read_area
from gcpredict.files.workbooks.markup import MOST_COLUMNS, MOST_ROWS, column_letters, column_of, unescaped
from gcpredict.files.workbooks.package import Package, local_name

_MOST_ROW_BYTES = 8_000_000
_MOST_SHARED_BYTES = 300_000_000
_BYTES_PER_SHARED_STRING = 60


def as_date(number: float, counts_from_1904: bool, is_duration: bool = False) -> Any:
    from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel

    try:
        return from_excel(number, MAC_EPOCH if counts_from_1904 else WINDOWS_EPOCH, is_duration)
    except (OverflowError, ValueError):
        return number


@dataclass(frozen=True)
class Lookups:
    """What a cell's value depends on outside its sheet. `date_styles` says of each whether it is a duration."""

    package: Package
    strings: list[str]
    date_styles: dict[str, bool]
    counts_from_1904: bool


@dataclass
class Survey:
    """What a whole sheet holds. Columns count from 0, and rows from 1."""

    last_row_of_column: dict[int, int] = field(default_factory=dict)
    last_formula_of_column: dict[int, int] = field(default_factory=dict)
    merged: list[Area] = field(default_factory=list)
    filter: Area | None = None
    unsaved_formulas: int = 0
    first_unsaved: str = ""
    # Comments, CDATA and UTF-16 are legal, but an edit by pattern could go wrong on them.
    is_plain_xml: bool = True

    def width_from(self, row: int) -> int:
        return max((column + 1 for column, last in self.last_row_of_column.items() if last >= row), default=0)


class _TextReader:
    """Parses a part block by block, and gathers the text of the elements that hold a value."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.finished: list[Any] = []
        self.completed = 0
        self.is_done = False
        self.pieces: list[str] = []
        self.is_phonetic = False
        self.parser = package.parser(self.start, self.end)

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "t" and not self.is_phonetic:
            self.parser.CharacterDataHandler = self.pieces.append
        elif name == "rPh":
            self.is_phonetic = True
        elif ":" in name:
            self.start(local_name(name), attributes)

    def end(self, name: str) -> None:
        if name == "t":
            self.parser.CharacterDataHandler = None
        elif name == "rPh":
            self.is_phonetic = False
        elif ":" in name:
            self.end(local_name(name))

    def inspect(self, block: bytes) -> None:
        """A chance to look at the raw bytes."""

    def items(self, part: str) -> Iterator[Any]:
        unfinished_bytes = 0
        for block in self.package.blocks(part):
            before = self.completed
            self.inspect(block)
            self.package.feed(self.parser, block)
            yield from self.finished
            self.finished.clear()
            if self.is_done:
                return
            unfinished_bytes = unfinished_bytes + len(block) if self.completed == before else 0
            if unfinished_bytes > _MOST_ROW_BYTES:
                raise DataError(
                    f"{self.package.name} has a cell or row over the limit of {_MOST_ROW_BYTES // 10**6} MB"
                )
        self.package.feed(self.parser, b"", is_last=True)
        yield from self.finished


class SharedStringReader(_TextReader):
    size = 0

    def end(self, name: str) -> None:
        if name != "si":
            super().end(name)
            return
        text = unescaped("".join(self.pieces))
        self.pieces.clear()
        self.finished.append(text)
        self.completed += 1
        self.size += len(text) * (1 if text.isascii() else 4) + _BYTES_PER_SHARED_STRING
        if self.size > _MOST_SHARED_BYTES:
            raise DataError(f"{self.package.name} holds over {_MOST_SHARED_BYTES // 10**6} MB of text; save it as CSV")


class CellReader(_TextReader):
    def __init__(self, book: Lookups, survey: Survey) -> None:
        super().__init__(book.package)
        self._book, self._survey = book, survey
        self._strings, self._date_styles = book.strings, book.date_styles
        self._row, self._column = 0, -1
        self._cells: list[Any] = []
        self._attributes: dict[str, str] = {}
        self._formula: list[str] | None = None
        # The text of <v>, apart from that of an inline string, since some writers give both.
        self._saved: list[str] | None = None
        self._row_size = self._size = 0
        self._last_byte = b""

    def inspect(self, block: bytes) -> None:
        if b"<!" in self._last_byte + block or b"\0" in block:
            self._survey.is_plain_xml = False
        self._last_byte = block[-1:]

    def start(self, name: str, attributes: dict[str, str]) -> None:
        if name == "c":
            self._attributes, self._formula, self._saved = attributes, None, None
            self._column = column_of(attributes["r"]) if "r" in attributes else self._column + 1
            if self._column >= MOST_COLUMNS:
                raise ValueError(f"it has more than {MOST_COLUMNS:,} columns")
        elif name == "v":
            self._saved = []
            self.parser.CharacterDataHandler = self._saved.append
        elif name == "row":
            self._row = int(float(attributes["r"][:9])) if "r" in attributes else self._row + 1
            self._column, self._cells, self._row_size = -1, [], 0
            if max(self._row, self.completed + 1) > MOST_ROWS:
                raise ValueError(f"it has more than {MOST_ROWS:,} rows")
        elif name == "f":
            self._formula = []
            self.parser.CharacterDataHandler = self._formula.append
        else:
            super().start(name, attributes)

    def end(self, name: str) -> None:
        if name == "v" or name == "f":
            self.parser.CharacterDataHandler = None
        elif name == "c":
            if self._saved or self.pieces or self._formula is not None:
                self._end_cell()
        elif name == "row":
            self._end_row()
        elif name == "sheetData":
            self.after_rows()
        else:
            super().end(name)

    def after_rows(self) -> None:
        self.is_done = True
        self.parser.StartElementHandler = self.parser.EndElementHandler = None

    def _end_cell(self) -> None:
        kind = self._attributes.get("t", "n")
        text = "".join(self._saved if self._saved and not (kind == "inlineStr" and self.pieces) else self.pieces)
        self.pieces.clear()
        value = self._value(text, kind) if text else None
        column, cells = self._column, self._cells
        self._survey.last_row_of_column[column] = self._row
        if self._formula is not None:
            self._survey.last_formula_of_column[column] = self._row
            # A formula may have saved an empty text.
            if not text and not (self._saved is not None and kind == "str"):
                value = self._unsaved("".join(self._formula))
        if column < len(cells):
            cells[column] = value
        else:
            cells += [None] * (column - len(cells))
            cells.append(value)

    def _value(self, text: str, kind: str) -> Any:
        if kind == "s":
            shared = self._strings[int(text)]
            self._row_size += len(shared)
            return shared
        if kind == "b":
            return text.strip() in ("1", "true")
        if kind != "n":
            return unescaped(text)
        try:
            number = int(text) if len(text) < 20 and text.lstrip("-").isdecimal() else float(text)
        except ValueError:
            return text
        is_duration = self._date_styles.get(self._attributes.get("s", "0"))
        return number if is_duration is None else as_date(number, self._book.counts_from_1904, is_duration)

    def _unsaved(self, formula: str) -> str:
        self._survey.unsaved_formulas += 1
        self._survey.first_unsaved = self._survey.first_unsaved or f"{column_letters(self._column)}{self._row}"
        return f"formula with no saved value{': =' if formula else ''}{formula}"

    def _end_row(self) -> None:
        self.completed += 1
        if not self._cells:
            return
        # A few bytes can name a long shared string, or a column far to the right.
        self._size += self._row_size + 8 * len(self._cells)
        check_expansion(self.package.name, self.package.size, self._size)
        if self._row_size > MAX_RECORD_CHARACTERS:
            raise DataError(f"{self.package.name}: row {self._row} has over {MAX_RECORD_CHARACTERS:,} characters")
        self.finished.append((self._row, self._cells))


class SheetSurveyor(CellReader):
    """Reads on after the rows, to the merged cells and the filter."""

    def after_rows(self) -> None:
        self.parser.StartElementHandler, self.parser.EndElementHandler = self._take_range, None

    def _take_range(self, name: str, attributes: dict[str, str]) -> None:
        self.completed += 1
        if local_name(name) == "mergeCell" and (area := read_area(attributes.get("ref", ""))):
            self._survey.merged.append(area)
        elif local_name(name) == "autoFilter":
            self._survey.filter = self._survey.filter or read_area(attributes.get("ref", ""))
