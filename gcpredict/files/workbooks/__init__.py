"""Excel workbooks.

They are read and written at the level of their XML. A library that loads a workbook into objects cannot bound what a
cell may hold, tell a formula without a value from a blank, or write back what it does not understand.
"""

from itertools import islice

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import filled_texts, looks_like_structure
from gcpredict.files.formats.grid import Grid, find_grid
from gcpredict.files.roles.headings import is_column_name
from gcpredict.files.table import Table
from gcpredict.files.text import Input
from gcpredict.files.workbooks.package import Package
from gcpredict.files.workbooks.sheets import Workbook, Worksheet

__all__ = ["SheetTable", "Worksheet", "open_sheets", "read_workbook"]

_MOST_COVER_ROWS = 10


class SheetTable(Table):
    """A table that knows where in its workbook it stands. A record's `line` is its row."""

    def __init__(self, source: Input, sheet: Worksheet, grid: Grid) -> None:
        super().__init__(source, "xlsx", grid.header, grid.records, grid.header_line is not None)
        self.sheet, self.header_line, self.width = sheet, grid.header_line, len(grid.header)


def open_sheets(source: Input) -> list[Worksheet]:
    return Workbook(Package(source.name, source.rewindable())).sheets


def read_workbook(source: Input, sheet: str | None, sheets: list[Worksheet]) -> Table:
    """The named sheet, or else the first visible one that is more than a cover."""
    if sheet is None:
        candidates = sorted(filter(_holds_anything, sheets), key=lambda page: not page.is_visible)
    else:
        candidates = [page for page in sheets if page.title.strip().casefold() == sheet.strip().casefold()]
    if not candidates:
        problem = "is empty" if sheet is None else f"has no sheet {excerpt(sheet)}"
        raise DataError(f"{source.name} {problem}; its sheets are {_titles(sheets) or 'none'}")
    chosen = candidates[0]
    if len(candidates) > 1 and _is_cover(chosen):
        chosen = next((page for page in candidates if page.is_visible and _has_known_header(page)), chosen)
    others = [page for page in candidates if page is not chosen]
    if sheet is None and others:
        source.notes.append(
            f"{source.name}: read sheet {chosen.title}, not its other sheets ({_titles(others)}); see --sheet"
        )
    survey = chosen.survey
    if survey.unsaved_formulas:
        source.notes.append(
            f"{source.name}: {survey.unsaved_formulas:,} of its formulas have no saved value, the first in "
            f"{survey.first_unsaved}; to use them, open the workbook in a spreadsheet program and save it"
        )
    return SheetTable(source, chosen, find_grid(source, chosen.rows(), " ", width_from=survey.width_from))


def _holds_anything(sheet: Worksheet) -> bool:
    return any(filled_texts(cells) for _, cells in sheet.rows())


def _is_cover(sheet: Worksheet) -> bool:
    """A few lines of text, with no heading or structure among them."""
    rows = [cells for _, cells in islice(sheet.rows(), _MOST_COVER_ROWS + 1)]
    is_table = any(is_column_name(cell) or looks_like_structure(cell) for cells in rows for cell in cells)
    return len(rows) <= _MOST_COVER_ROWS and not is_table


def _has_known_header(sheet: Worksheet) -> bool:
    return any(sum(map(is_column_name, cells)) > 1 for _, cells in islice(sheet.rows(), _MOST_COVER_ROWS))


def _titles(sheets: list[Worksheet]) -> str:
    return ", ".join(sheet.title for sheet in sheets[:20]) + (", ..." if len(sheets) > 20 else "")
