import gzip
import io
import tarfile
import zipfile

import pytest

PADDING = b"\0" * 600


def zipped(*members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for member in members:
            archive.writestr(member, "x")
    return stream.getvalue()


def tarred():
    stream = io.BytesIO()
    with tarfile.open(fileobj=stream, mode="w") as archive:
        archive.addfile(tarfile.TarInfo("peaks.csv"))
    return stream.getvalue()


FORMATS = {
    "mzML": ("a.txt", b'<?xml version="1.0"?>\n<indexedmzML xmlns="x">\n<mzML>'),
    "mzXML": ("a.gz", gzip.compress(b'<?xml version="1.0"?>\n<mzXML xmlns="x">')),
    "ANDI/netCDF": ("a.cdf", b"CDF\x01" + PADDING),
    "Agilent raw": ("data.ms", b"\x012\0\0\x11GC / MS Data File" + PADDING),
    "Shimadzu raw": ("a.qgd", b"\xd0\xcf\x11\xe0" + PADDING),
    "Thermo .raw": ("a.raw", b"\x01\xa1" + "Finnigan".encode("utf-16-le") + PADDING),
    "LECO raw": ("a.peg", b"\x07" + PADDING),
    "PDF": ("a.csv", b"%PDF-1.7\n1 0 obj"),
    "Word": ("a.docx", zipped("word/document.xml")),
    "OpenDocument": ("a.odt", zipped("mimetype", "content.xml")),
    "password-protected Excel": ("a.xlsx", b"\xd0\xcf\x11\xe0" + PADDING + "EncryptedPackage".encode("utf-16-le")),
    "a workbook that is open": ("~$a.xlsx", b"\x03lab" + b" " * 160),
    "xlsb": ("a.xlsx", zipped("xl/workbook.bin")),
    "Excel 2003 XML": ("a.xls", b'<?xml version="1.0"?>\n<?mso-application progid="Excel.Sheet"?>\n<Workbook x="y">'),
    "Parquet": ("a.parquet", b"PAR1\x15\x04" + PADDING),
    "JSON": ("a.json", '[\n  {"smiles": "CCO"}\n]'.encode("utf-16")),
    "HTML": ("a.xls", b"<!DOCTYPE html>\n<html><table><tr><td>CCO</td></tr></table>"),
    "JCAMP": ("a.jdx", b"##TITLE=Nonanal\n##JCAMP-DX=4.24\n"),
    "zip archive": ("a.zip", zipped("peaks.csv")),
    "tar archive": ("a.tar.gz", gzip.compress(tarred())),
    "7z": ("a.7z", b"7z\xbc\xaf\x27\x1c" + PADDING),
}


@pytest.mark.parametrize("what", FORMATS)
def test_a_format_that_is_not_read_is_named(run, write, what):
    outcome = run("batch", write(*FORMATS[what]), "--phase", "DB-5")
    assert (outcome.status, outcome.out) == (2, "")
    assert what in outcome.err.partition(" is ")[2]


def test_an_agilent_folder_is_named(run, tmp_path):
    (tmp_path / "run.D").mkdir()
    assert "is an Agilent .D folder" in run("batch", tmp_path / "run.D", "--phase", "DB-5").err


@pytest.mark.parametrize("name", ["a.raw", "a.ms", "a.xls", "a.json"])
def test_an_ending_alone_refuses_no_text(run, write, name):
    assert run("batch", write(name, "[H]OCC\n[CH3]CCO\n"), "--phase", "DB-5").status == 0
