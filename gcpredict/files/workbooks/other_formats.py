"""The sheets of .xls and .ods files, which libraries read whole. They are never written."""

import io
import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from typing import Any

from gcpredict.errors import DataError
from gcpredict.files.formats.grid import Row
from gcpredict.files.text import MAX_RECORD_CHARACTERS, Input, check_expansion
from gcpredict.files.workbooks.markup import MOST_COLUMNS, MOST_ROWS
from gcpredict.files.workbooks.package import Package, local_name
from gcpredict.files.workbooks.parsers import as_date

_MOST_BYTES = 200_000_000
# calamine holds every cell up to a sheet's last row and column, at about this cost.
_BYTES_PER_CELL = 40
# calamine leaves a time of 24 hours or more as it is stored.
_ODS_DURATION = re.compile(r"PT(\d{1,6})H(\d\d)M(\d\d(?:\.\d+)?)S")


@dataclass
class PlainSheet:
    title: str
    is_visible: bool
    filled_rows: list[Row]

    def rows(self) -> Iterator[Row]:
        return ((line, list(cells)) for line, cells in self.filled_rows)

    def width_from(self, row: int) -> int:
        return max((len(cells) for line, cells in self.filled_rows if line >= row), default=0)


def read_xls(source: Input) -> list[PlainSheet]:
    import xlrd

    content = source.rewindable().read(_MOST_BYTES + 1)
    if len(content) > _MOST_BYTES:
        raise _too_large(source)
    budget, sheets = _Budget(source, len(content)), []
    try:
        records = _workbook_stream(content)
        book = xlrd.open_workbook(file_contents=records, logfile=io.StringIO(), on_demand=True, ragged_rows=True)
        for number in range(book.nsheets):
            sheet = book.sheet_by_index(number)
            rows = ([_xls_value(cell, book.datemode) for cell in row] for row in sheet.get_rows())
            sheets.append(PlainSheet(sheet.name, not sheet.visibility, budget.filled_rows(rows)))
    except DataError:
        raise
    # On a damaged file, xlrd raises whatever its arithmetic runs into.
    except Exception as error:
        is_locked = "encrypted" in str(error) or "EncryptedPackage".encode("utf-16-le") in content
        problem = "is a password-protected Excel file" if is_locked else "is not a readable xls workbook"
        raise DataError(f"{source.name} {problem}; save it as plain xlsx") from None
    return sheets


def _workbook_stream(content: bytes) -> bytes:
    """The workbook without its container. Left to itself, xlrd follows a circular chain of sectors for ever."""
    from xlrd import compdoc

    if not content.startswith(compdoc.SIGNATURE):
        return content
    # Some writers get the container's bookkeeping wrong, which Excel overlooks too.
    container = compdoc.CompDoc(content, logfile=io.StringIO(), ignore_workbook_corruption=True)
    container.SSAT = _ReadOnce(enumerate(container.SSAT))
    for name in ("Workbook", "Book"):
        holder, start, length = container.locate_named_stream(name)
        if length and not holder.startswith(compdoc.SIGNATURE, start):
            return holder[start : start + length]
    raise ValueError("no workbook")


class _ReadOnce(dict[int, int]):
    def __getitem__(self, sector: int) -> int:
        return self.pop(sector)


def _xls_value(cell: Any, counts_from_1904: bool) -> Any:
    import xlrd

    if cell.ctype == xlrd.XL_CELL_DATE:
        return as_date(cell.value, counts_from_1904)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(cell.value, "#VALUE!")
    return bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value


def read_ods(source: Input) -> list[PlainSheet]:
    from python_calamine import CalamineWorkbook, SheetVisibleEnum

    package = Package(source.name, source.rewindable(), "ods")
    if b"encryption-data" in package.read("META-INF/manifest.xml"):
        raise DataError(f"{source.name} is a password-protected OpenDocument file; save it without the password")
    _OdsSize(source, package).check()
    budget, sheets = _Budget(source, package.size), []
    try:
        book = CalamineWorkbook.from_filelike(_spreadsheet_alone(package))
        for number, said in enumerate(book.sheets_metadata):
            rows = book.get_sheet_by_index(number).to_python(skip_empty_area=False)
            sheets.append(PlainSheet(said.name, said.visible == SheetVisibleEnum.Visible, budget.filled_rows(rows)))
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    # A panic of the library is no Exception.
    except BaseException as error:
        raise package.damaged(error) from None
    return sheets


def _spreadsheet_alone(package: Package) -> io.BytesIO:
    """Only the part that was checked, since calamine goes by content and would take any other for an xlsx."""
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", b"".join(package.blocks("content.xml")))
    packed.seek(0)
    return packed


class _Budget:
    """The limits of an xlsx, on rows that a library has read."""

    def __init__(self, source: Input, packed: int) -> None:
        self._name, self._packed, self._size = source.name, packed, 0

    def filled_rows(self, rows: Iterable[list[Any]]) -> list[Row]:
        filled = []
        for line, row in enumerate(rows, 1):
            characters = sum(len(cell) for cell in row if isinstance(cell, str))
            self._size += characters + 8 * len(row)
            check_expansion(self._name, self._packed, self._size)
            if characters > MAX_RECORD_CHARACTERS:
                raise DataError(f"{self._name}: row {line} has over {MAX_RECORD_CHARACTERS:,} characters")
            cells = list(map(_as_in_xlsx, row))
            while cells and cells[-1] is None:
                cells.pop()
            if cells:
                filled.append((line, cells))
        return filled


def _as_in_xlsx(cell: Any) -> Any:
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15:
        return int(cell)
    if type(cell) is date:
        return datetime(cell.year, cell.month, cell.day)
    if isinstance(cell, str) and (found := _ODS_DURATION.fullmatch(cell)):
        return timedelta(hours=int(found[1]), minutes=int(found[2]), seconds=float(found[3]))
    return None if cell == "" else cell


class _OdsSize:
    """A few bytes can repeat a cell a billion times, and the library would unfold them all."""

    def __init__(self, source: Input, package: Package) -> None:
        self._source, self._package = source, package
        self._size = self._row = self._column = self._height = self._width = 0
        self._rows_repeated = self._cells_repeated = 1
        self._is_filled = False

    def check(self) -> None:
        parser = self._package.parser(self._start, lambda name: None)
        # An indented file has blanks between its empty cells too.
        parser.CharacterDataHandler = lambda text: self._hold(len(text)) if self._is_filled else None
        unpacked = 0
        for block in self._package.blocks("content.xml"):
            if (unpacked := unpacked + len(block)) > _MOST_BYTES:
                raise _too_large(self._source)
            self._package.feed(parser, block)
        self._package.feed(parser, b"", is_last=True)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name, said = local_name(name), {local_name(key): value for key, value in attributes.items()}
        if name == "table":
            self._size += self._height * self._width * _BYTES_PER_CELL
            self._row = self._height = self._width = 0
        elif name == "table-row":
            self._rows_repeated = abs(int(said.get("number-rows-repeated", 1)))
            self._row, self._column = self._row + self._rows_repeated, 0
        elif name in ("table-cell", "covered-table-cell"):
            self._cells_repeated = abs(int(said.get("number-columns-repeated", 1)))
            self._column += self._cells_repeated
            self._is_filled = any("value" in key or key == "formula" for key in said)
            if self._is_filled:
                self._hold(len(said.get("string-value", "")) + len(said.get("formula", "")))
        elif name == "s" and self._is_filled:
            self._hold(abs(int(said.get("c", 1))))

    def _hold(self, characters: int) -> None:
        self._height, self._width = self._row, max(self._width, self._column)
        if self._height > MOST_ROWS or self._width > MOST_COLUMNS:
            raise ValueError(f"it has more than {MOST_ROWS:,} rows or {MOST_COLUMNS:,} columns")
        self._size += characters * self._rows_repeated * self._cells_repeated
        unfolded = self._size + self._height * self._width * _BYTES_PER_CELL
        check_expansion(self._source.name, self._package.size, unfolded)


def _too_large(source: Input) -> DataError:
    return DataError(f"{source.name} is over the limit of {_MOST_BYTES // 10**6} MB for its format; save it as CSV")
