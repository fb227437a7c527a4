"""A workbook on its way out. Every part that is not changed is copied as it is."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterable
from itertools import count
from typing import IO

from gcpredict.errors import DataError
from gcpredict.files.workbooks import markup
from gcpredict.files.workbooks.markup import NotEditableError, with_children
from gcpredict.files.workbooks.package import CONTENT_TYPES, Package, relationships_part
from gcpredict.files.workbooks.sheets import Workbook
from gcpredict.files.workbooks.styles import Styles

_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f"{_SCHEMAS}/spreadsheetml/2006/main"
_RELATIONS = f"{_SCHEMAS}/officeDocument/2006/relationships"
_STRICT_MAIN = "http://purl.oclc.org/ooxml/spreadsheetml/main"
_STRICT_RELATIONS = "http://purl.oclc.org/ooxml/officeDocument/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_DECLARATION = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_LONGEST_TITLE = 31
_MOST_PART_BYTES = 2_000_000_000

_EMPTY_WORKBOOK = {
    CONTENT_TYPES: (
        f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}.sheet.main+xml"/></Types>'
    ),
    "_rels/.rels": (
        f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">'
        f'<Relationship Id="rId1" Type="{_RELATIONS}/officeDocument" Target="xl/workbook.xml"/></Relationships>'
    ),
    "xl/workbook.xml": f'<workbook xmlns="{_MAIN}"><bookViews><workbookView/></bookViews><sheets/></workbook>',
    "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships"/>',
    "xl/styles.xml": (
        f'<styleSheet xmlns="{_MAIN}"><fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts>'
        '<fills count="1"><fill><patternFill patternType="none"/></fill></fills>'
        '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
        '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
        '<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>'
        '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
    ),
}


def empty_workbook() -> Workbook:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        for part, xml in _EMPTY_WORKBOOK.items():
            archive.writestr(part, _DECLARATION + xml)
    return Workbook(Package("the new workbook", packed))


class Draft:
    """Raises NotEditableError at once for a workbook that cannot be added to."""

    def __init__(self, book: Workbook) -> None:
        self._book, self._package = book, book.package
        self._titles = list(book.titles)
        self._texts: dict[str, str] = {}
        self._streams: dict[str, Iterable[bytes]] = {}
        if f"{_TYPE}.sheet.main+xml" not in self.text(CONTENT_TYPES):
            raise NotEditableError("it is a template or has macros")
        is_strict = _STRICT_MAIN in self.text(book.part)
        self.namespace = _STRICT_MAIN if is_strict else _MAIN
        self._relations = _STRICT_RELATIONS if is_strict else _RELATIONS
        if part := book.part_of_kind("styles"):
            self._styles_part, self.styles = part, Styles(self._package.elements(part))
            self.text(part)
        else:
            self._styles_part = self._free_part("styles")
            self._relate("styles", self._styles_part)
            self.styles = Styles(empty_workbook().package.elements("xl/styles.xml"))
            xml = _EMPTY_WORKBOOK["xl/styles.xml"].replace(_MAIN, self.namespace)
            self.set_text(self._styles_part, _DECLARATION + xml)

    def text(self, part: str) -> str:
        part = self._package.stored_name(part)
        if part in self._texts:
            return self._texts[part]
        try:
            return self._package.read(part).decode()
        except (UnicodeDecodeError, DataError):
            raise NotEditableError(f"its part {part} is missing or not UTF-8") from None

    def set_text(self, part: str, xml: str) -> None:
        self._texts[self._package.stored_name(part)] = xml

    def set_stream(self, part: str, blocks: Iterable[bytes]) -> None:
        self._streams[part] = blocks

    def add_sheet(self, title: str, blocks: Iterable[bytes], filter_range: str) -> None:
        """`filter_range` is that of the sheet's filter, such as $A$1:$F$9, which the workbook has to name too."""
        part, title = self._free_part("worksheets/sheet"), self.free_title(title)
        self.set_stream(part, blocks)
        relationship = self._relate("worksheet", part)
        xml = self.text(self._book.part)
        number = max(map(int, re.findall(r"""\ssheetId=["'](\d{1,9})""", xml)), default=0) + 1
        named = f'name="{markup.escaped(title)}" sheetId="{number}"'
        xml = with_children(xml, "sheets", [f'<sheet xmlns:r="{self._relations}" {named} r:id="{relationship}"/>'])
        if not markup.start_tag("definedNames").search(xml):
            xml = _with_element_after(xml, ("externalReferences", "functionGroups", "sheets"), "<definedNames/>")
        area = markup.escaped("'" + title.replace("'", "''") + f"'!{filter_range}")
        start = f'<definedName name="_xlnm._FilterDatabase" localSheetId="{len(self._titles)}" hidden="1">'
        self.set_text(self._book.part, with_children(xml, "definedNames", [f"{start}{area}</definedName>"]))
        self._titles.append(title)

    def recalculate_on_opening(self) -> None:
        xml = self.text(self._book.part)
        if not markup.start_tag("calcPr").search(xml):
            before = ("definedNames", "externalReferences", "functionGroups", "sheets")
            xml = _with_element_after(xml, before, "<calcPr/>")
        xml = markup.start_tag("calcPr").sub(lambda tag: markup.with_attribute(tag[0], "fullCalcOnLoad", 1), xml)
        self.set_text(self._book.part, xml)

    def save(self, stream: IO[bytes]) -> None:
        self.set_text(self._styles_part, self.styles.applied_to(self.text(self._styles_part)))
        changed = {part: [xml.encode()] for part, xml in self._texts.items()} | self._streams
        # A zip file is written out of order, which a pipe or gzip does not allow.
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in dict.fromkeys([*self._package.parts, *changed]):
                with archive.open(part, "w") as entry:
                    size = 0
                    for block in changed[part] if part in changed else self._package.blocks(part):
                        if (size := size + len(block)) > _MOST_PART_BYTES:
                            raise DataError("the workbook would be too large to open; write CSV instead")
                        entry.write(block)
        stream.write(packed.getbuffer())

    def _relate(self, kind: str, part: str) -> str:
        """Enter a new part in the workbook's lists, and return its id there."""
        override = f'<Override PartName="/{part}" ContentType="{_TYPE}.{kind}+xml"/>'
        self.set_text(CONTENT_TYPES, with_children(self.text(CONTENT_TYPES), "Types", [override]))
        listing = relationships_part(self._book.part)
        xml = self.text(listing)
        taken = set(re.findall(r"rId\d+", xml))
        free = next(name for number in count(1) if (name := f"rId{number}") not in taken)
        target = part.removeprefix(posixpath.dirname(self._book.part) + "/")
        entry = f'<Relationship Id="{free}" Type="{self._relations}/{kind}" Target="{target}"/>'
        self.set_text(listing, with_children(xml, "Relationships", [entry]))
        return free

    def _free_part(self, stem: str) -> str:
        stem = posixpath.join(posixpath.dirname(self._book.part), stem)
        # Some readers look for the styles under their usual name alone.
        if stem.endswith("styles"):
            return f"{stem}.xml"
        names = (f"{stem}{number}.xml" for number in count(1))
        return next(name for name in names if not self._package.has(name) and name not in self._streams)

    def free_title(self, wanted: str) -> str:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", wanted)[:_LONGEST_TITLE].strip("' ") or "sheet"
        taken = {title.casefold() for title in self._titles}
        numbered = (f"{stem[: _LONGEST_TITLE - 5]} {number}" for number in count(2))
        return stem if stem.casefold() not in taken else next(t for t in numbered if t.casefold() not in taken)


def _with_element_after(xml: str, neighbours: tuple[str, ...], element: str) -> str:
    """The schema fixes the order of a workbook's elements, so a new one follows the first neighbour that is there."""
    for name in neighbours:
        if found := markup.whole_element(name).search(xml):
            return xml[: found.end()] + markup.prefixed(element, found["prefix"]) + xml[found.end() :]
    raise NotEditableError("it has no list of sheets")
