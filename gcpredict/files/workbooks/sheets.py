"""An xlsx workbook and its sheets."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from gcpredict.files.formats.grid import Row
from gcpredict.files.workbooks.areas import ExcelTable, read_area
from gcpredict.files.workbooks.markup import unescaped
from gcpredict.files.workbooks.package import Package
from gcpredict.files.workbooks.parsers import CellReader, Lookups, SharedStringReader, SheetSurveyor, Survey

_MOST_TABLES = 1000
# Excel's built-in date and time formats, with those of the East Asian versions.
_DATE_FORMATS = frozenset([*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)])
_DURATION_FORMAT = 46


class Workbook:
    def __init__(self, package: Package) -> None:
        self.package = package
        self.part = _workbook_part(package)
        self.relationships = package.relationships(self.part)
        elements = package.elements(self.part)
        by_id = {relationship.id: relationship for relationship in self.relationships}
        self.titles: list[str] = []
        self.sheets: list[Worksheet] = []
        for said in [element.attributes for element in elements if element.parent == "sheets"]:
            self.titles.append(unescaped(said.get("name", "")))
            target = by_id.get(said.get("id", ""))
            if target and target.kind == "worksheet":
                self.sheets.append(
                    Worksheet(self, self.titles[-1], target.part, said.get("state", "visible") == "visible")
                )
        self.counts_from_1904 = any(element.attributes.get("date1904") in ("1", "true") for element in elements)

    def part_of_kind(self, kind: str) -> str | None:
        return next(
            (each.part for each in self.relationships if each.kind == kind and self.package.has(each.part)), None
        )

    @cached_property
    def lookups(self) -> Lookups:
        return Lookups(self.package, self._strings(), self._date_styles(), self.counts_from_1904)

    def _strings(self) -> list[str]:
        part = self.part_of_kind("sharedStrings")
        return list(SharedStringReader(self.package).items(part)) if part else []

    def _date_styles(self) -> dict[str, bool]:
        """The styles that show a number as a date or time, and whether each is a duration."""
        part = self.part_of_kind("styles")
        elements = self.package.elements(part) if part else []
        dates = {str(number): number == _DURATION_FORMAT for number in _DATE_FORMATS}
        for said in (element.attributes for element in elements if element.parent == "numFmts"):
            from openpyxl.styles.numbers import is_date_format, is_timedelta_format

            number, code = said.get("numFmtId", ""), said.get("formatCode", "")[:255]
            dates.pop(number, None)
            if is_date_format(code):
                dates[number] = is_timedelta_format(code)
        formats = [element.attributes.get("numFmtId") for element in elements if element.parent == "cellXfs"]
        return {str(style): dates[number] for style, number in enumerate(formats) if number in dates}


def _workbook_part(package: Package) -> str:
    main = [relationship.part for relationship in package.relationships("") if relationship.kind == "officeDocument"]
    return main[0] if main else "xl/workbook.xml"


@dataclass
class Worksheet:
    book: Workbook
    title: str
    part: str
    is_visible: bool

    def rows(self) -> Iterator[Row]:
        """The rows that hold anything. A formula gives its saved value, or text that says that it has none."""
        return CellReader(self.book.lookups, Survey()).items(self.part)

    @cached_property
    def survey(self) -> Survey:
        survey = Survey()
        for _ in SheetSurveyor(self.book.lookups, survey).items(self.part):
            pass
        return survey

    @cached_property
    def excel_tables(self) -> list[ExcelTable]:
        package, tables = self.book.package, []
        parts = {each.part for each in package.relationships(self.part) if each.kind == "table"}
        for part in sorted(filter(package.has, parts))[:_MOST_TABLES]:
            root, *others = package.elements(part)
            said = root.attributes
            headings = [unescaped(each.attributes.get("name", "")) for each in others if each.name == "tableColumn"]
            has_header, has_totals = said.get("headerRowCount") != "0", said.get("totalsRowCount", "0") != "0"
            is_query = said.get("tableType", "worksheet") != "worksheet"
            if area := read_area(said.get("ref", "")):
                tables.append(ExcelTable(part, area, has_header, has_totals, is_query, headings))
        return tables
