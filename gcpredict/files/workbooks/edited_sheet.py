"""Add columns to a user's own sheet. Its XML is copied, with the new cells put into each row."""

import re
from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any

from gcpredict.errors import DataError
from gcpredict.files.workbooks import SheetTable, markup
from gcpredict.files.workbooks.areas import Area, ExcelTable, widened
from gcpredict.files.workbooks.draft import Draft
from gcpredict.files.workbooks.markup import NotEditableError, attribute, column_letters, column_of, with_attribute
from gcpredict.files.workbooks.new_sheet import StylesByValue

_ROWS_FOR_WIDTHS = 200
_MOST_BYTES_AFTER_ROWS = 200_000_000
_FILTER_NAME = re.compile(r"_xlnm\._FilterDatabase|.*\.FilterData")
_END_OF_ROWS = re.compile(rf"</{markup.PREFIX}sheetData\s*>")
_LAST_ROW_END = re.compile(rf".*</{markup.PREFIX}row\s*>", re.DOTALL)


class NeedsOwnSheetError(NotEditableError):
    """The workbook can be added to, but not this sheet; mostly because a sort would leave the new columns behind."""


class EditedSheet:
    """`names` are the added columns. One that is among `replacing`, by the table's header, takes the old one's place.

    `styles` count columns as `names` does. Raises NotEditableError at once if the sheet cannot be changed safely.
    """

    def __init__(
        self, draft: Draft, table: SheetTable, names: Sequence[str], replacing: dict[str, int], styles: StylesByValue
    ) -> None:
        survey = table.sheet.survey
        if table.is_cut_out:
            raise NeedsOwnSheetError("its sheet has other tables too")
        if table.header_line is None:
            raise NotEditableError("its sheet has no header row to extend")
        if not survey.is_plain_xml:
            raise NotEditableError("its sheet's XML is unusual")
        self._draft, self._sheet, self._styles = draft, table.sheet, styles
        self._header_line, self._table_width = table.header_line, table.width
        for name, column in replacing.items():
            if survey.last_formula_of_column.get(column, 0) > self._header_line:
                raise DataError(f"{table.name}: column {name} holds formulas, which --overwrite does not replace")
        self._new_names = [name for name in names if name not in replacing]
        self._first_new = max(
            table.width, survey.width_from(self._header_line), *(area.last_column + 1 for area in self._merged())
        )
        self._width = self._first_new + len(self._new_names)
        markup.check_size(0, self._width)
        new_columns = iter(range(self._first_new, self._width))
        self._columns = [replacing[name] if name in replacing else next(new_columns) for name in names]
        self._values: dict[int, Sequence[Any]] = {}
        self._row = 0
        if self._new_names:
            for excel_table in self._tables_to_extend():
                self._extend(excel_table)
            self._widen_filter_names()
        if replacing:
            draft.recalculate_on_opening()

    def put(self, row: int, values: Sequence[Any]) -> None:
        self._values[row] = values

    def finish(self) -> None:
        self._draft.set_stream(self._sheet.part, self._blocks())

    def _blocks(self) -> Iterator[bytes]:
        try:
            yield from (text.encode("latin-1") for text in self._edited())
        except ValueError as error:
            raise self._sheet.book.package.damaged(error) from None

    def _edited(self) -> Iterator[str]:
        """The sheet's XML, a character for a byte, so that what is copied cannot change."""
        blocks = (block.decode("latin-1") for block in self._sheet.book.package.blocks(self._sheet.part))
        pending, in_rows = "", False
        for block in blocks:
            pending += block
            if not in_rows and (start := markup.start_tag("sheetData").search(pending)):
                yield self._before_rows(pending[: start.start()], start["prefix"])
                pending, in_rows = pending[start.start() :], True
            if in_rows and (end := _END_OF_ROWS.search(pending)):
                yield self._rows(pending[: end.start()])
                yield self._after_rows(pending[end.start() :], blocks)
                return
            if in_rows and "row" in block and (whole_rows := _LAST_ROW_END.match(pending)):
                yield self._rows(whole_rows[0])
                pending = pending[whole_rows.end() :]
        raise self._sheet.book.package.damaged("its sheet is cut short")

    def _before_rows(self, xml: str, prefix: str) -> str:
        xml = markup.start_tag("dimension").sub(self._wider_dimension, xml)
        if not self._new_names:
            return xml
        first_rows = list(islice(self._values.values(), _ROWS_FOR_WIDTHS))
        ours = [
            markup.width_markup(
                column, [self._new_names[column - self._first_new], *(row[place] for row in first_rows)]
            )
            for place, column in enumerate(self._columns)
            if column >= self._first_new
        ]
        # The user's widths may run on over our columns, and may hide them.
        left, right = [], []
        for found in markup.whole_element("col").finditer(xml):
            tag = found["start"] + "/>"
            first, last = int(attribute(tag, "min")), int(attribute(tag, "max"))
            if first <= self._first_new:
                left.append(with_attribute(tag, "max", min(last, self._first_new)))
            if last > self._width:
                right.append(with_attribute(tag, "min", max(first, self._width + 1)))
        widths = "".join([*left, markup.prefixed("".join(ours), prefix), *right])
        return f"{markup.whole_element('cols').sub('', xml)}<{prefix}cols>{widths}</{prefix}cols>"

    def _wider_dimension(self, tag: re.Match[str]) -> str:
        survey = self._sheet.survey
        last_column = column_letters(max(self._width, survey.width_from(0)) - 1)
        return with_attribute(tag[0], "ref", f"A1:{last_column}{max(survey.last_row_of_column.values())}")

    def _rows(self, xml: str) -> str:
        return markup.whole_element("row").sub(self._edited_row, xml)

    def _edited_row(self, row: re.Match[str]) -> str:
        number = attribute(row["start"], "r")
        self._row = int(float(number)) if number else self._row + 1
        if self._row != self._header_line and self._row not in self._values:
            return row[0]
        prefix = row["prefix"]
        cells: dict[int, re.Match[str]] = {}
        column = -1
        for cell in markup.whole_element("c").finditer(row["content"] or ""):
            reference = attribute(cell["start"], "r")
            column = column_of(reference) if reference else column + 1
            cells[column] = cell
        texts = {column: self._placed(column, cell) for column, cell in cells.items()}
        for column, text in self._new_cells(cells).items():
            texts[column] = markup.prefixed(text, prefix).encode().decode("latin-1")
        start = with_attribute(row["start"], "spans", None)
        return f"{start}>{''.join(texts[column] for column in sorted(texts))}</{prefix}row>"

    def _placed(self, column: int, cell: re.Match[str]) -> str:
        """A cell without a reference stands where the one before it puts it, and that one may now be gone."""
        if attribute(cell["start"], "r"):
            return cell[0]
        return (
            with_attribute(cell["start"], "r", f"{column_letters(column)}{self._row}") + cell[0][len(cell["start"]) :]
        )

    def _new_cells(self, old: dict[int, re.Match[str]]) -> dict[int, str]:
        def style_of(column: int) -> int:
            style = attribute(old[column]["start"], "s") if column in old else ""
            return int(style) if style.isdecimal() else 0

        if self._row == self._header_line:
            style = style_of(self._table_width - 1)
            headings = enumerate(self._new_names, self._first_new)
            return {column: markup.cell_markup(column, self._row, name, style) for column, name in headings}
        cells = {}
        for place, (column, value) in enumerate(zip(self._columns, self._values[self._row], strict=True)):
            # An empty cell's format could show an index as a date, and an old verdict's fill must not stay.
            usual = style_of(column) if column < self._first_new and place not in self._styles else 0
            style = self._styles.get(place, {}).get(str(value), usual)
            cells[column] = markup.cell_markup(column, self._row, value, style)
        return cells

    def _after_rows(self, xml: str, blocks: Iterator[str]) -> str:
        pieces, size = [xml], 0
        for block in blocks:
            pieces.append(block)
            if (size := size + len(block)) > _MOST_BYTES_AFTER_ROWS:
                raise DataError(
                    f"{self._sheet.book.package.name}: its sheet has too much beside its cells to be copied"
                )
        return self._with_wider_ranges("".join(pieces), "autoFilter", "sortState")

    def _with_wider_ranges(self, xml: str, *elements: str) -> str:
        """A filter that stopped short of the new columns would sort the rows away from their results."""
        for name in elements:
            xml = markup.start_tag(name).sub(self._wider_range, xml)
        return xml

    def _wider_range(self, tag: re.Match[str]) -> str:
        reference = attribute(tag[0], "ref")
        return with_attribute(tag[0], "ref", self._widened(reference)) if reference else tag[0]

    def _widened(self, reference: str) -> str:
        return widened(reference, self._header_line, self._width - 1) if self._new_names else reference

    def _widen_filter_names(self) -> None:
        """The workbook has each filter's range a second time, and LibreOffice sorts by that."""
        book = self._sheet.book
        own_number = str(book.titles.index(self._sheet.title))

        def wider(name: re.Match[str]) -> str:
            is_filter = _FILTER_NAME.fullmatch(attribute(name["start"], "name"))
            if not is_filter or attribute(name["start"], "localSheetId") != own_number or not name["content"]:
                return name[0]
            title, mark, reference = name["content"].rpartition("!")
            return f"{name['start']}>{title}{mark}{self._widened(reference)}</{name['prefix']}definedName>"

        self._draft.set_text(book.part, markup.whole_element("definedName").sub(wider, self._draft.text(book.part)))

    def _tables_to_extend(self) -> list[ExcelTable]:
        """Raises NeedsOwnSheetError if a sort could then part a row from its new cells."""
        tables = [each for each in self._sheet.excel_tables if each.area.last_row > self._header_line]
        for table in tables:
            is_at_edge = table.area.first_row == self._header_line and table.area.last_column + 1 == self._first_new
            if not is_at_edge or not table.has_header or table.is_query:
                raise NeedsOwnSheetError("sorting its Excel table would leave them behind")
        if not tables and self._has_gap():
            raise NeedsOwnSheetError("a sort would stop at the empty column before them")
        return tables

    def _has_gap(self) -> bool:
        """Without a filter, a sort stops at an empty column. What stands below an empty row bridges none."""
        survey = self._sheet.survey
        empty = set(range(self._first_new))
        if survey.filter and survey.filter.last_row >= self._header_line:
            empty -= set(survey.filter.columns)
        last_line, first_filled = self._header_line, self._first_new
        for line, cells in self._sheet.rows():
            if line > last_line + 1 or not empty:
                break
            if line >= self._header_line:
                filled = [column for column, cell in enumerate(cells) if cell is not None]
                last_line, first_filled = line, min([first_filled, *filled])
                empty.difference_update(filled)
        spans = {area.columns for area in self._merged() if area.first_row <= last_line}
        return any(column > first_filled and not any(column in span for span in spans) for column in empty)

    def _merged(self) -> list[Area]:
        return [area for area in self._sheet.survey.merged if self._header_line <= area.last_row]

    def _extend(self, table: ExcelTable) -> None:
        xml = self._draft.text(table.part)
        ids = [attribute(column[0], "id") for column in markup.start_tag("tableColumn").finditer(xml)]
        first_id = max((int(each) for each in ids if each.isdecimal()), default=0) + 1
        added = [
            f'<tableColumn id="{number}" name="{markup.escaped(name)}"/>'
            for number, name in enumerate(self._new_names, first_id)
        ]
        xml = markup.with_children(xml, "tableColumns", added, len(ids) + len(added))
        self._draft.set_text(table.part, self._with_wider_ranges(xml, "table", "autoFilter", "sortState"))
