"""Headings and cells as programs without a reader of their own write them."""

import codecs
import datetime

import pytest

from gcpredict import DataError
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.compounds import Unidentified, read_compounds
from gcpredict.files.roles.times import read_times
from gcpredict.files.text import Upload
from tests.conftest import CASES
from tests.files.books import book_of, saved
from tests.files.exports.reading import read


def case(name):
    return (CASES / name).read_bytes()


def opened(text):
    return open_table(Upload("table.csv", text.replace("|", "\n").encode()))


@pytest.mark.parametrize(
    ("content", "roles", "first"),
    [
        (case("mzmine.csv"), "time name", ("8.58", "Limonene")),
        (case("erah.csv"), "peak time", ("3", "8.58")),
        (case("qual_peaks.csv"), "time amount", ("8.58", "900")),
        (case("chromeleon.csv"), "peak time score name", ("1", "8.58", "900", "Limonene")),
        (
            b"No.,Peak Name,Retention Time,Area\n,,min,pA*min\nFID,FID,FID,FID\n1,n.a.,8.58,3.1\n",
            "time amount",
            ("8.58", "3.1"),
        ),
        (case("excel_quoted.csv"), "ri name", ("1029", "Limonene")),
        (b'CAS,Name,RT\n="470-82-6",="1,8-Cineole",8.6\n', "cas name", ("470-82-6", "1,8-Cineole")),
        (b";Reten. Time [min];Area [mV.s]\n1;8,580;900,1\n", "time amount", ("8,580", "900,1")),
        # R's write.table, and a table whose last column has no heading.
        (b'"RT"\t"Name"\n"1"\t8.58\t"Limonene"\n', "time name", ("8.58", "Limonene")),
        (b'"RT" "Name" "Area"\n"1" 10 "Linalyl acetate" 600\n', "name amount", ("Linalyl acetate", "600")),
        (b'"Peak","RT"\n"1","8.58",""\n', "peak time", ("1", "8.58")),
        (b'Name,RT\n="=1+1",8.6\n', "name", ('="=1+1"',)),
    ],
)
def test_the_first_row_is_read(content, roles, first):
    assert read(content, "table.csv").by(*roles.split())[0] == first


@pytest.mark.parametrize("sample", ["s{}", "{}", "C{}"])
def test_ms_dial_with_many_samples(sample):
    above = "\t\t\tFile type" + "\tSample" * 30
    samples = "\t".join(map(sample.format, range(30)))
    text = f"{above}\nAlignment ID\tAverage Rt(min)\tMetabolite name\tEI spectrum\t{samples}\n0\t6.66\tCamphene\t93:99"
    assert read(text + "\t500" * 30).by("time", "name") == [("6.66", "Camphene")]


@pytest.mark.parametrize(
    "text",
    [
        "RT,Type|8.5,BB|9.1,BV|9.3,VV",
        "RT,BL|8.5,rBV2|9.1,VV 3|9.3,BMB*|9.5,*MM",
        "RT,Status|8.5,DETECTED",
        "RT,Peak Codes|8.5,I08|9.1,I37 Q20",
        "RT,Integration|8.5,Manual|9.1,Auto",
    ],
)
def test_integration_codes_are_no_names(text):
    with opened(text) as table, pytest.raises(DataError, match="no column of SMILES"):
        read_compounds(table, Roles(table))


@pytest.mark.parametrize("label", ["Total identified (%)", "Total peak area", "Sum of all peaks:", "Gesamt"])
def test_a_row_of_totals_is_no_compound(label):
    with opened(f"Name,Area|nonanal,5|{label},5") as table:
        sources = [compound.source for compound in read_compounds(table, Roles(table))]
    assert [isinstance(source, Unidentified) for source in sources] == [False, True]


@pytest.mark.parametrize(
    ("cells", "minutes"),
    [
        ([datetime.time(0, 8, 54), datetime.time(1, 10, 24)], [8.9, 70.4]),
        (["00:08:54", "0:10:24.0"], [8.9, 10.4]),
        # Typed as 8:54 and 25:30, which a spreadsheet takes for hours.
        ([datetime.time(8, 54), datetime.timedelta(hours=25, minutes=30)], [8.9, 25.5]),
        ([datetime.time(8, 54), datetime.datetime(1900, 1, 1, 1, 30)], [8.9, 25.5]),
        ([datetime.time(14, 32, 11)], [None]),
    ],
)
def test_a_spreadsheets_times(cells, minutes):
    content = saved(book_of(["Name", "RT"], *(["x", cell] for cell in cells)))
    with open_table(Upload("book.xlsx", content)) as table:
        assert read_times(table, Roles(table), list(table.records)).values == minutes


@pytest.mark.parametrize(
    ("content", "is_marked"),
    [
        ("Name,RT\nα-pinene,9\n".encode("utf-8-sig"), True),
        ("Name,RT\nα-pinene,9\n".encode("utf-16"), True),
        ("Name,RT\nα-pinene,9\n".encode("cp437"), True),
        (saved(book_of(["Name", "RT"], ["α-pinene", 9])), True),
        (saved(book_of(["Name", "RT"], ["camphene", 9])), False),
        ("Name,RT\nα-pinene,9\n".encode(), False),
    ],
    ids=["mark", "utf-16", "code page", "workbook", "plain workbook", "utf-8"],
)
def test_a_file_that_excel_could_read_is_written_with_a_mark(content, is_marked, run, write, tmp_path):
    command = ("index", write("peaks", content), "--ladder", write("ladder.csv", "carbon,RT\n10,8\n11,10\n"))
    run(*command, "-o", tmp_path / "out.csv")
    assert (tmp_path / "out.csv").read_bytes() == codecs.BOM_UTF8 * is_marked + run(*command).out.encode()
