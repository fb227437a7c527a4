"""Workbooks for tests: built by openpyxl, or with XML as other programs write it."""

import io
import re
import zipfile
from xml.etree import ElementTree

import openpyxl

SHEET = "xl/worksheets/sheet1.xml"
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"


def book_of(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def saved(book):
    packed = io.BytesIO()
    book.save(packed)
    return packed.getvalue()


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def packed(parts):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in parts.items():
            archive.writestr(name, content)
    return stream.getvalue()


def text_cells(*texts):
    return "".join(f'<c t="inlineStr"><is><t>{text}</t></is></c>' for text in texts)


def with_rows(rows, strings=None, prefix=""):
    """A workbook whose sheet holds this XML, and whose shared strings are these items."""
    parts = parts_of(saved(book_of()))
    sheet = f'<worksheet xmlns{prefix and ":" + prefix}="{MAIN}"><sheetData>{rows}</sheetData></worksheet>'
    parts[SHEET] = re.sub("</?", rf"\g<0>{prefix}:", sheet) if prefix else sheet
    if strings is not None:
        parts["xl/sharedStrings.xml"] = f'<sst xmlns="{MAIN}">{strings}</sst>'
        listing = parts["xl/_rels/workbook.xml.rels"].decode()
        if "sharedStrings" not in listing:
            kind = "http://schemas.openxmlformats.org/officeDocument/2006/relationships/sharedStrings"
            entry = f'<Relationship Id="s" Type="{kind}" Target="sharedStrings.xml"/></Relationships>'
            parts["xl/_rels/workbook.xml.rels"] = listing.replace("</Relationships>", entry)
    return packed(parts)


def reloaded(content, **options):
    """The workbook as openpyxl sees it, once every part has proved to be well-formed."""
    for name, part in parts_of(content).items():
        if name.endswith((".xml", ".rels")):
            ElementTree.fromstring(part)
    return openpyxl.load_workbook(io.BytesIO(content), **options)
