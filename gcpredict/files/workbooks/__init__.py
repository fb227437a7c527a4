"""Workbooks.

Those in xlsx are read and written at the level of their XML. A library that loads a workbook into objects cannot
bound what a cell may hold, tell a formula without a value from a blank, or write back what it does not understand.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import TypeAlias

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import filled_texts, looks_like_structure
from gcpredict.files.formats.grid import Row, find_grid
from gcpredict.files.roles.headings import is_column_name
from gcpredict.files.table import SAMPLE_ROWS, Table
from gcpredict.files.text import Input
from gcpredict.files.workbooks.areas import Area, ExcelTable
from gcpredict.files.workbooks.other_formats import PlainSheet, read_ods, read_xls
from gcpredict.files.workbooks.package import Package
from gcpredict.files.workbooks.sheets import Workbook, Worksheet

Sheet: TypeAlias = Worksheet | PlainSheet
_MOST_COVER_ROWS = 10
# The sheets of MSRep.xls. The second repeats the peaks of the first.
_CHEMSTATION_PEAKS, _CHEMSTATION_HITS = "IntRes", "LibRes"


class SheetTable(Table):
    """A table that knows where in its xlsx workbook it stands. A record's `line` is its row."""

    def __init__(self, source: Input, sheet: Worksheet) -> None:
        survey, rows = sheet.survey, sheet.rows()
        if survey.unsaved_formulas:
            source.notes.append(
                f"{source.name}: {survey.unsaved_formulas:,} of its formulas have no saved value, the first in "
                f"{survey.first_unsaved}; to use them, open the workbook in a spreadsheet program and save it"
            )
        area = _one_of_several(source, sheet.excel_tables)
        tables = [each for each in sheet.excel_tables if area in (None, each.area)]
        if totals := {each.area.last_row for each in tables if each.has_totals}:
            source.notes.append(f"{source.name}: left out the totals in row {', '.join(map(str, sorted(totals)))}")
            rows = (row for row in rows if row[0] not in totals)
        if area:
            grid = find_grid(source, _cut_out(rows, area), " ")
        else:
            grid = find_grid(source, rows, " ", width_from=survey.width_from)
        super().__init__(source, "xlsx", grid.header, grid.records, grid.header_line is not None)
        self.sheet, self.header_line, self.width = sheet, grid.header_line, len(grid.header)
        self.is_cut_out = area is not None


def open_sheets(source: Input, kind: str) -> Sequence[Sheet]:
    if kind == "xlsx":
        return Workbook(Package(source.name, source.rewindable())).sheets
    return read_xls(source) if kind == "xls" else read_ods(source)


def read_workbook(source: Input, kind: str, sheets: Sequence[Sheet], title: str | None) -> Table:
    chosen = _chosen_sheet(source, sheets, title)
    if isinstance(chosen, Worksheet):
        return SheetTable(source, chosen)
    grid = find_grid(source, chosen.rows(), " ", width_from=chosen.width_from)
    return Table(source, kind, grid.header, grid.records, grid.header_line is not None)


def titled(sheets: Sequence[Sheet], title: str | None) -> list[Sheet]:
    """All the sheets if `title` is None."""
    return [each for each in sheets if title is None or each.title.strip().casefold() == title.strip().casefold()]


def _chosen_sheet(source: Input, sheets: Sequence[Sheet], title: str | None) -> Sheet:
    """The named sheet, or else the first visible one that is more than a cover."""
    if title is None:
        candidates = sorted(filter(_holds_anything, sheets), key=lambda page: not page.is_visible)
    else:
        candidates = titled(sheets, title)
    if not candidates:
        problem = "is empty" if title is None else f"has no sheet {excerpt(title)}"
        raise DataError(f"{source.name} {problem}; its sheets are {_titles(sheets) or 'none'}")
    chosen = candidates[0]
    if len(candidates) > 1 and _is_cover(chosen):
        chosen = next((page for page in candidates if page.is_visible and _has_known_header(page)), chosen)
    if chosen.title == _CHEMSTATION_PEAKS:
        chosen = next(filter(_has_hits, titled(candidates, _CHEMSTATION_HITS)), chosen)
    others = [page for page in candidates if page is not chosen]
    if title is None and others:
        source.notes.append(
            f"{source.name}: read sheet {chosen.title}, not its other sheets ({_titles(others)}); see --sheet"
        )
    return chosen


def _one_of_several(source: Input, tables: list[ExcelTable]) -> Area | None:
    """Of Excel tables that stand side by side, or hold different things, the one with most known headings is read."""
    if not tables:
        return None
    best = max(tables, key=lambda table: (sum(map(is_column_name, table.headings)), table.area.last_row))
    if not any(best.area.is_beside(other.area) or other.headings != best.headings for other in tables):
        return None
    source.notes.append(
        f"{source.name}: read the Excel table of {excerpt(', '.join(best.headings))}, not the rest of its sheet"
    )
    return best.area


def _cut_out(rows: Iterator[Row], area: Area) -> Iterator[Row]:
    for line, cells in rows:
        if area.first_row <= line <= area.last_row:
            yield line, cells[area.first_column : area.last_column + 1]


def _has_hits(sheet: Sheet) -> bool:
    return any(isinstance(cells[0], int) for _, cells in islice(sheet.rows(), SAMPLE_ROWS))


def _holds_anything(sheet: Sheet) -> bool:
    return any(filled_texts(cells) for _, cells in sheet.rows())


def _is_cover(sheet: Sheet) -> bool:
    """A few lines of text, with no heading or structure among them."""
    rows = [cells for _, cells in islice(sheet.rows(), _MOST_COVER_ROWS + 1)]
    is_table = any(is_column_name(cell) or looks_like_structure(cell) for cells in rows for cell in cells)
    return len(rows) <= _MOST_COVER_ROWS and not is_table


def _has_known_header(sheet: Sheet) -> bool:
    return any(sum(map(is_column_name, cells)) > 1 for _, cells in islice(sheet.rows(), _MOST_COVER_ROWS))


def _titles(sheets: Sequence[Sheet]) -> str:
    return ", ".join(sheet.title for sheet in sheets[:20]) + (", ..." if len(sheets) > 20 else "")
