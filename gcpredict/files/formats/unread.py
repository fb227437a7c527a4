"""Formats that are recognised but not read, each with what to export instead."""

import os
import re
from typing import NamedTuple

from gcpredict.errors import DataError
from gcpredict.files.text import Input, ending_of

_PEAK_TABLE = "export its peak table or library search from the instrument's software, as text or CSV"
_AS_TABLE = "save the table as CSV or xlsx"
_AS_XLSX = "save it as plain xlsx"
_UNPACK = "unpack it, and give the file inside (gzip is read as it is)"
_AS_STRUCTURES = "save the structures as SDF or SMILES"
_ZIP = b"PK\x03\x04"
_COMPOUND_FILE = b"\xd0\xcf\x11\xe0"
# Excel 2 to 5 without the container, as instruments still write it.
_BARE_XLS = (b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08\x08\x00", b"\x09\x08\x10\x00")
_TEXT_BYTES, _LONGEST_LOCK = 4096, 1000


class Unread(NamedTuple):
    what: str
    advice: str


_AGILENT = Unread("an Agilent raw data file", "export a library search or area report, or Unknowns Analysis's CSV")
_SHIMADZU = Unread("a Shimadzu raw data file", "export it as ASCII, with the peak table and similarity search results")
_JSON = Unread("a JSON or JSON Lines file", "give CSV, xlsx, SDF or MSP")
_BY_START = {
    (b"%PDF-",): Unread("a PDF file", "export the report as text or CSV instead"),
    (b"CDF\x01", b"CDF\x02", b"CDF\x05"): Unread("an ANDI/netCDF raw data file", _PEAK_TABLE),
    (b"\x89HDF",): Unread("an HDF5 or netCDF-4 raw data file", _PEAK_TABLE),
    (b"\x01\xa1F\x00i\x00n\x00n",): Unread("a Thermo .raw data file", _PEAK_TABLE),
    (b"\x012\x00\x00", b"\x0281\x00", b"\x0230\x00", b"\x03130", b"\x03131", b"\x03179", b"\x03181"): _AGILENT,
    (b"PAR1\x15",): Unread("a Parquet file", _AS_TABLE),
    (b"ARROW1\x00",): Unread("an Arrow or Feather file", _AS_TABLE),
    (b"SQLite format 3\x00",): Unread("an SQLite database", _AS_TABLE),
    (b"VjCD0100",): Unread("a ChemDraw file", _AS_STRUCTURES),
    (b"{\\rtf",): Unread("an RTF document", _AS_TABLE),
    (b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a", b"II*\x00", b"MM\x00*"): Unread("a picture", _PEAK_TABLE),
    (b"7z\xbc\xaf",): Unread("a 7z archive", _UNPACK),
    (b"Rar!\x1a",): Unread("a RAR archive", _UNPACK),
    (b"\xfd7zXZ",): Unread("an xz archive", _UNPACK),
    (b"\x28\xb5\x2f\xfd",): Unread("a Zstandard archive", _UNPACK),
    tuple(b"BZh%d1AY" % level for level in range(1, 10)): Unread("a bzip2 archive", _UNPACK),
    (b"PK\x05\x06",): Unread("an empty zip archive", _AS_TABLE),
}
_BY_ENDING = {
    **dict.fromkeys(("qgd", "gcd", "lcd"), _SHIMADZU),
    **dict.fromkeys(("ms", "ch", "uaf"), _AGILENT),
    **dict.fromkeys(("peg", "smp"), Unread("a LECO raw data file", _PEAK_TABLE)),
    **dict.fromkeys(("raw", "sms", "xms", "wiff"), Unread("an instrument's raw data file", _PEAK_TABLE)),
    "doc": Unread("a Word document", _AS_TABLE),
}
_BY_MEMBER = {
    "xl/workbook.bin": Unread("a binary Excel workbook (xlsb)", _AS_XLSX),
    "word/": Unread("a Word document", _AS_TABLE),
    "ppt/": Unread("a PowerPoint file", _AS_TABLE),
    "content.xml": Unread("an OpenDocument file that is no spreadsheet", _AS_TABLE),
    "encrypted-package": Unread("a password-protected OpenDocument file", "save it without the password"),
    "Index/Document.iwa": Unread("an Apple Numbers or Pages file", _AS_TABLE),
}
_BY_TAG = {
    "mzml": Unread("an mzML raw data file", _PEAK_TABLE),
    "indexedmzml": Unread("an mzML raw data file", _PEAK_TABLE),
    "mzxml": Unread("an mzXML raw data file", _PEAK_TABLE),
    "mzdata": Unread("an mzData raw data file", _PEAK_TABLE),
    "workbook": Unread("an Excel 2003 XML file", _AS_XLSX),
    "cdxml": Unread("a ChemDraw file", _AS_STRUCTURES),
    "cml": Unread("a CML file", _AS_STRUCTURES),
    **dict.fromkeys(("html", "head", "body", "table", "meta"), Unread("an HTML page", _AS_TABLE)),
}


def refuse_folder(path: object) -> None:
    if isinstance(path, str | os.PathLike) and os.path.isdir(path):
        name = os.fspath(path)
        ending = ending_of(name.rstrip("\\/"))
        if ending == "d":
            raise _refusal(name, Unread("an Agilent .D folder of raw data", _AGILENT.advice))
        if ending == "raw":
            raise _refusal(name, Unread("a Waters .raw folder of raw data", _PEAK_TABLE))
        raise _refusal(name, Unread("a folder", "give one of the files in it"))


def refuse_unread(source: Input) -> None:
    """Raise DataError for a format that is known and not read. Nothing is taken from the source."""
    if os.path.basename(source.name).startswith("~$") and len(source.head) < _LONGEST_LOCK:
        raise _refusal(source.name, Unread("Excel's marker for a workbook that is open", "give the workbook itself"))
    if source.head.startswith(_COMPOUND_FILE):
        is_shimadzu = "GCMS Raw Data".encode("utf-16-le") in source.head
        found = _SHIMADZU if is_shimadzu else _BY_ENDING.get(ending_of(source.name))
    else:
        found = None if source.head.startswith((_ZIP, *_BARE_XLS)) else _binary(source) or _marked_up(source)
    if found:
        raise _refusal(source.name, found)


def workbook_kind(source: Input) -> str | None:
    """xlsx, xls or ods, by content. Any other zip file is a DataError; a damaged one is left for the reader to name."""
    if source.head.startswith((_COMPOUND_FILE, *_BARE_XLS)):
        return "xls"
    if not source.head.startswith(_ZIP):
        return None
    import zipfile

    try:
        members = zipfile.ZipFile(source.rewindable()).namelist()
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return "ods" if ending_of(source.name) == "ods" else "xlsx"
    if "content.xml" in members and (b"opendocument.spreadsheet" in source.head or ending_of(source.name) == "ods"):
        return "ods"
    for start, found in _BY_MEMBER.items():
        if any(member.startswith(start) for member in members):
            raise _refusal(source.name, found)
    if not any(member.startswith("xl/") for member in members):
        raise _refusal(source.name, Unread("a zip archive", _UNPACK))
    return "xlsx"


def _binary(source: Input) -> Unread | None:
    head = source.head
    by_start = next((found for starts, found in _BY_START.items() if head.startswith(starts)), None)
    by_ending = _BY_ENDING.get(ending_of(source.name))
    if head[257:262] == b"ustar" and b"\0" in head[:257]:
        return Unread("a tar archive", _UNPACK)
    # No text has so many zero bytes in a row, in any encoding.
    return by_start or (by_ending if b"\0" * 8 in head else None)


def _marked_up(source: Input) -> Unread | None:
    text = source.head[:_TEXT_BYTES].decode(source.encoding(), "replace").lstrip()
    if text.startswith("<"):
        root = re.search(r"<(?:\w+:)?([A-Za-z]\w*)[\s>]", text)
        is_declared = text[:9].lower().startswith(("<?xml", "<!doctype"))
        other = Unread("an XML file", _AS_TABLE) if is_declared else None
        return _BY_TAG.get(root[1].casefold(), other) if root else other
    if text[:7].upper() in ("##TITLE", "##JCAMP"):
        return Unread("a JCAMP-DX file", f"convert a library to MSP or SDF; for a run, {_PEAK_TABLE}")
    if text.startswith(("{", "[")) and re.match(r'\{\s*["}]|\[\s*([{\[\]]|"[^"]*"\s*[,\]])', text):
        return _JSON
    return None


def _refusal(name: str, found: Unread) -> DataError:
    return DataError(f"{name} is {found.what}; {found.advice}")
