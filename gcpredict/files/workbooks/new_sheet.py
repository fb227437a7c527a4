"""A sheet of our own making, with a bold frozen header, a filter and columns as wide as their content."""

import datetime
import gzip
import io
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from gcpredict.files.workbooks.draft import Draft
from gcpredict.files.workbooks.markup import cell_markup, check_size, column_letters, width_markup

# For a column, the style that each of some values gets.
StylesByValue: TypeAlias = Mapping[int, Mapping[str, int]]
_ROWS_FOR_WIDTHS = 200
# Excel's built-in formats. A datetime is a date too, so it comes first.
_DATE_FORMATS = {datetime.datetime: 22, datetime.date: 14, datetime.time: 21, datetime.timedelta: 46}
_DATE_TYPES = tuple(_DATE_FORMATS)
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0">'
    '<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews>'
)


class NewSheet:
    def __init__(self, draft: Draft, title: str, header: Sequence[Any], styles: StylesByValue | None = None) -> None:
        self._draft, self._title, self._styles = draft, title, styles or {}
        self._count, self._width = 0, 1
        self._first_rows: list[Sequence[Any]] = []
        # The rows wait here, packed, since the sheet's size and widths have to be written before them.
        self._packed = io.BytesIO()
        self._rows = gzip.GzipFile("", "wb", 1, self._packed, mtime=0)
        self.append(header)

    def append(self, values: Sequence[Any]) -> None:
        self._count, self._width = self._count + 1, max(self._width, len(values))
        check_size(self._count, self._width)
        if self._count <= _ROWS_FOR_WIDTHS:
            self._first_rows.append(values)
        cells = "".join([self._cell(column, value) for column, value in enumerate(values)])
        self._rows.write(f'<row r="{self._count}">{cells}</row>'.encode())

    def finish(self) -> None:
        self._rows.close()
        last_column = column_letters(self._width - 1)
        blocks = self._blocks(f"A1:{last_column}{self._count}")
        self._draft.add_sheet(self._title, blocks, f"$A$1:${last_column}${self._count}")

    def _cell(self, column: int, value: Any) -> str:
        style = 0
        if self._count == 1:
            style = self._draft.styles.bold()
        elif isinstance(value, _DATE_TYPES):
            from openpyxl.utils.datetime import to_excel

            number_format = next(number for kind, number in _DATE_FORMATS.items() if isinstance(value, kind))
            value, style = to_excel(value), self._draft.styles.with_format(number_format)
        elif column in self._styles:
            style = self._styles[column].get(str(value), 0)
        return cell_markup(column, self._count, value, style)

    def _blocks(self, area: str) -> Iterator[bytes]:
        columns = (
            [row[column] if column < len(row) else None for row in self._first_rows] for column in range(self._width)
        )
        widths = "".join(width_markup(column, values) for column, values in enumerate(columns))
        yield (
            f'<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n<worksheet xmlns="{self._draft.namespace}">'
            f'<dimension ref="{area}"/>{_FROZEN_HEADER}<cols>{widths}</cols><sheetData>'
        ).encode()
        self._packed.seek(0)
        with gzip.GzipFile(fileobj=self._packed, mode="rb") as rows:
            while block := rows.read(1 << 20):
                yield block
        yield f'</sheetData><autoFilter ref="{area}"/></worksheet>'.encode()
