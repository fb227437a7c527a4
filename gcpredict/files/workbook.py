"""Excel workbooks, in and out."""

import datetime
import re
import warnings
from collections.abc import Iterator
from typing import IO, Any

import openpyxl
from openpyxl.cell import WriteOnlyCell

from gcpredict.errors import DataError, excerpt
from gcpredict.files.grid import Row, table_from_rows
from gcpredict.files.table import Table
from gcpredict.files.text import Input

_MOST_ROWS = 1_048_576
_MOST_CELL_CHARACTERS = 32_767
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def read_workbook(source: Input, sheet: str | None) -> Table:
    """The named sheet, or else the first visible one that holds anything. Formulas give their last value."""
    stream = source.rewindable()
    try:
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
    # openpyxl passes on whatever its zip and XML readers raise.
    except Exception as error:
        raise _damaged(source, error) from None
    filled = [page for page in book.worksheets if any(any(cells) for _, cells in _rows(source, page))]
    if sheet is None:
        chosen = sorted(filled, key=lambda page: page.sheet_state != "visible")
    else:
        chosen = [page for page in book.worksheets if page.title.casefold() == sheet.casefold()]
    if not chosen:
        problem = "is empty" if sheet is None else f"has no sheet {excerpt(sheet)}"
        raise DataError(f"{source.name} {problem}; its sheets are {', '.join(book.sheetnames)}")
    table = table_from_rows(source, "xlsx", _rows(source, chosen[0]), " ")
    if others := [page.title for page in filled if page is not chosen[0]]:
        table.left_behind = f"its other sheets ({', '.join(others)})"
        if sheet is None:
            source.notes.append(f"{source.name}: read sheet {chosen[0].title}, not {table.left_behind}; see --sheet")
    return table


def _rows(source: Input, page: Any) -> Iterator[Row]:
    # Some programs write a wrong size, which would cut the sheet short.
    page.reset_dimensions()
    try:
        for number, cells in enumerate(page.iter_rows(values_only=True), 1):
            yield number, list(cells)
    except Exception as error:
        raise _damaged(source, error) from None


def _damaged(source: Input, error: Exception) -> DataError:
    return DataError(f"{source.name} is not a readable xlsx workbook ({error})")


class WorkbookRows:
    """Rows for one sheet. Text is stored as text, so no cell can become a formula."""

    def __init__(self, stream: IO[bytes]) -> None:
        self._stream, self._count = stream, 0
        self._book = openpyxl.Workbook(write_only=True)
        self._sheet = self._book.create_sheet("results")

    def writerow(self, cells: list[Any]) -> None:
        self._count += 1
        if self._count > _MOST_ROWS:
            raise DataError(f"a worksheet holds {_MOST_ROWS:,} rows at most; write CSV instead")
        self._sheet.append([self._cell(value) for value in cells])

    def save(self) -> None:
        self._book.save(self._stream)

    def abandon(self) -> None:
        """Finish the sheet's scratch file, which openpyxl would otherwise complain of at exit."""
        if not self._sheet.closed:
            self._sheet.close()

    def _cell(self, value: Any) -> Any:
        if value is None or value == "":
            return None
        if isinstance(value, int | float | datetime.date | datetime.time | datetime.timedelta):
            return value
        text = _NOT_IN_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", str(value))
        if len(text) > _MOST_CELL_CHARACTERS:
            raise DataError(
                f"row {self._count} has a cell of {len(text):,} characters, and a worksheet holds "
                f"{_MOST_CELL_CHARACTERS:,} at most; write CSV instead"
            )
        cell = WriteOnlyCell(self._sheet, text)
        cell.data_type = "s"
        return cell
