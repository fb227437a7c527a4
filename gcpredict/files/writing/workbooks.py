"""Records as rows of a workbook: the user's own with columns added, where that can be done, or else a new one."""

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import IO, Any

from gcpredict.errors import DataError
from gcpredict.files.roles.headings import MEASUREMENT, known_roles, meanings
from gcpredict.files.roles.side_by_side import SIDE_BY_SIDE
from gcpredict.files.table import Record
from gcpredict.files.workbooks import SheetTable
from gcpredict.files.workbooks.draft import Draft, empty_workbook
from gcpredict.files.workbooks.edited_sheet import EditedSheet, NeedsOwnSheetError
from gcpredict.files.workbooks.markup import NotEditableError
from gcpredict.files.workbooks.new_sheet import NewSheet, StylesByValue
from gcpredict.files.writing.columns import OutputColumns, one_by_one
from gcpredict.files.writing.request import WriteRecords

_RESULTS = "results"
# Leading zeros and more digits than a float holds are the marks of an identifier.
_PLAIN_NUMBER = re.compile(r"(?=.{1,15}$)-?(?:0|[1-9][0-9]*)(\.[0-9]+)?")


@contextmanager
def workbook_writer(stream: IO[bytes], columns: OutputColumns, replaces_input: bool) -> Iterator[WriteRecords]:
    writer = _users_workbook(columns, replaces_input) or _ResultsSheet(columns, Draft(empty_workbook()))
    yield one_by_one(writer.write)
    writer.sheet.finish()
    for title, rows in columns.additions.sheets:
        sheet = NewSheet(writer.draft, title, rows[0] if rows else [])
        for row in rows[1:]:
            sheet.append(row)
        sheet.finish()
    writer.draft.save(stream)


class _UsersWorkbook:
    def __init__(self, table: SheetTable, columns: OutputColumns) -> None:
        self.draft = Draft(table.sheet.book)
        if table.layout == SIDE_BY_SIDE:
            raise NeedsOwnSheetError("each hit needs a row of its own")
        places = {name.strip().casefold(): place for place, name in enumerate(table.header)}
        replaced = [name for name in columns.added if name.casefold() in columns.replaced & places.keys()]
        replacing = {name: places[name.casefold()] for name in replaced}
        self.sheet = EditedSheet(self.draft, table, columns.added, replacing, _fill_styles(self.draft, columns, 0))

    def write(self, record: Record, values: Sequence[Any]) -> None:
        self.sheet.put(record.line, values)


def _users_workbook(columns: OutputColumns, replaces_input: bool) -> "_UsersWorkbook | _ResultsSheet | None":
    table = columns.table
    if not isinstance(table, SheetTable):
        return None
    try:
        if table.layout != SIDE_BY_SIDE and (table.layout or len(table.header) != table.width):
            raise NotEditableError("its table was rearranged")
        return _UsersWorkbook(table, columns)
    except NeedsOwnSheetError as obstacle:
        results = _ResultsSheet(columns, Draft(table.sheet.book))
        table.notes.append(
            f"{table.name}: the results are on a new sheet, {results.draft.free_title(_RESULTS)}, with a copy of the "
            f"rows, since {obstacle}"
        )
        return results
    except NotEditableError as obstacle:
        others = [title for title in table.sheet.book.titles if title != table.sheet.title]
        lost = "its formatting, formulas, charts and pictures" + (
            f", and its sheets {', '.join(others)}" if others else ""
        )
        if replaces_input:
            raise DataError(
                f"writing over {table.name} would lose {lost}, since {obstacle}; choose another output file"
            ) from None
        table.notes.append(
            f"{table.name} cannot be added to, since {obstacle}; the new workbook has its values, but not {lost}"
        )
        return None


class _ResultsSheet:
    def __init__(self, columns: OutputColumns, draft: Draft) -> None:
        self._columns = columns
        self._numeric = [place for place, column in enumerate(columns.kept) if _holds_quantities(columns, column)]
        self.draft = draft
        self.sheet = NewSheet(
            self.draft, _RESULTS, columns.names, _fill_styles(self.draft, columns, len(columns.kept_names))
        )

    def write(self, record: Record, values: Sequence[Any]) -> None:
        row = self._columns.row(record, values)
        for place in self._numeric:
            if isinstance(row[place], str) and (number := _PLAIN_NUMBER.fullmatch(row[place].strip())):
                row[place] = float(number[0]) if number[1] else int(number[0])
        self.sheet.append(row)


def _holds_quantities(columns: OutputColumns, column: int) -> bool:
    """Times, areas and scores from a text file become numbers, so that they sort and filter as such."""
    table = columns.table
    holds = {known_roles()[meaning.role].holds for meaning in meanings(table.header[column])}
    if not table.layout and not holds & {MEASUREMENT, "number"}:
        return False
    return all(map(_PLAIN_NUMBER.fullmatch, table.statements(column)))


def _fill_styles(draft: Draft, columns: OutputColumns, first: int) -> StylesByValue:
    fills = columns.additions.fills or {}
    return {
        place: {value: draft.styles.filled(colour) for value, colour in fills[name].items()}
        for place, name in enumerate(columns.additions.names, first)
        if name in fills
    }
