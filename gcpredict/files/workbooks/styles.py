"""The few cell styles that are added to a workbook's own."""

import re
from collections import Counter

from gcpredict.errors import DataError, excerpt
from gcpredict.files.workbooks.markup import NotEditableError, with_children
from gcpredict.files.workbooks.package import Element

_SECTIONS = ("fonts", "fills", "cellXfs")
_BOLD_FONT = '<font><b/><sz val="11"/><name val="Calibri"/></font>'


class Styles:
    """Each method gives the number of a style, and adds it on first use."""

    def __init__(self, elements: list[Element]) -> None:
        self._existing = Counter(element.parent for element in elements)
        if not all(self._existing[section] for section in _SECTIONS):
            raise NotEditableError("its styles are incomplete")
        self._added: dict[str, list[str]] = {section: [] for section in _SECTIONS}
        # Excel draws the second fill as a grey pattern, whatever it says.
        if self._existing["fills"] < 2:
            self._place("fills", '<fill><patternFill patternType="gray125"/></fill>')

    def bold(self) -> int:
        return self._style(font=self._place("fonts", _BOLD_FONT))

    def filled(self, colour: str) -> int:
        if not re.fullmatch("#?[0-9A-Fa-f]{6}", colour):
            raise DataError(f"a fill is a colour such as FFC7CE, not {excerpt(colour)}")
        pattern = f'<patternFill patternType="solid"><fgColor rgb="FF{colour[-6:].upper()}"/></patternFill>'
        return self._style(fill=self._place("fills", f"<fill>{pattern}</fill>"))

    def with_format(self, built_in: int) -> int:
        return self._style(number_format=built_in)

    def applied_to(self, xml: str) -> str:
        for section, added in self._added.items():
            if added:
                xml = with_children(xml, section, added, self._existing[section] + len(added))
        return xml

    def _style(self, font: int = 0, fill: int = 0, number_format: int = 0) -> int:
        parts = f'numFmtId="{number_format}" fontId="{font}" fillId="{fill}" borderId="0"'
        return self._place("cellXfs", f'<xf {parts} applyNumberFormat="1" applyFont="1" applyFill="1"/>')

    def _place(self, section: str, markup: str) -> int:
        added = self._added[section]
        if markup not in added:
            added.append(markup)
        return self._existing[section] + added.index(markup)
