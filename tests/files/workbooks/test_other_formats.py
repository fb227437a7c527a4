import random

import pytest

from gcpredict import DataError
from gcpredict.files.reading import open_table
from gcpredict.files.text import Upload
from tests.conftest import CASES
from tests.files.books import packed, reloaded, with_rows
from tests.files.exports.reading import read

XLS = (CASES / "msrep.xls").read_bytes()


def cell(text, repeated=1):
    kind = f'office:value-type="string"><text:p>{text}</text:p>' if text else ">"
    return f'<table:table-cell table:number-columns-repeated="{repeated}" {kind}</table:table-cell>'


def row(*cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{"".join(cells)}</table:table-row>'


def ods(*rows, manifest="<manifest/>"):
    names = " ".join(
        f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in ("office", "table", "text")
    )
    sheet = f'<table:table table:name="hits">{"".join(rows)}</table:table>'
    body = f"<office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    content = f"<office:document-content {names}>{body}</office:document-content>"
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return packed({"mimetype": kind, "META-INF/manifest.xml": manifest, "content.xml": content})


HEADER = row(cell("Name"), cell("RT"), cell("Area"), cell("", 16000))
FIGURES = (
    '<table:table-cell office:value-type="time" office:time-value="PT00H08M54S"/>'
    '<table:table-cell office:value-type="float" office:value="900"/>'
)
ODS = ods(HEADER, row(cell("α-pinene"), FIGURES), row(cell("", 16384), repeated=1_048_000))


@pytest.mark.parametrize("name", ["msrep.xls", "msrep.xlsx"])
def test_chemstations_summary_report_gives_its_hits_by_compound_number(name):
    table = read((CASES / name).read_bytes(), name)
    assert table.by("peak", "time", "hit", "name", "score", "cas", "amount") == [
        ("1", "8.58", "1", "Limonene", "96", "000138-86-3", "90000"),
        ("1", "8.58", "2", "Camphene", "80", "000079-92-5", "90000"),
        ("2", "10", "1", "Linalyl acetate", "90", "000115-95-7", "90000"),
        ("2", "10", "2", "Linalool", "87", "000078-70-6", "90000"),
    ]
    peaks = read((CASES / name).read_bytes(), name, sheet="IntRes")
    assert (peaks.by("peak", "time"), peaks.headings["name"]) == ([("1", "8.58"), ("2", "10")], None)


def test_an_ods_file_goes_to_a_new_workbook_or_csv_and_is_never_replaced(run, write, tmp_path):
    book, ladder = write("hits.ods", ODS), write("ladder.csv", "carbon,RT\n10,8\n11,10\n")
    assert run("index", book, "--ladder", ladder).out == "Name,RT,Area,ri,ri_note\nα-pinene,00:08:54,900,1045.0,\n"
    assert run("index", book, "--ladder", ladder, "-o", tmp_path / "out.xlsx").status == 0
    assert reloaded((tmp_path / "out.xlsx").read_bytes()).active["D2"].value == 1045
    for flags in ((), ("--format", "xlsx")):
        assert run("index", book, "--ladder", ladder, "-o", book, *flags).status == 2
    assert book.read_bytes() == ODS


def test_minutes_that_an_ods_file_took_for_over_a_day(run, write):
    book = write("hits.ods", ods(HEADER, row(cell("x"), FIGURES.replace("00H08M54S", "25H30M00S"))))
    assert ",1050.0," in run("index", book, "--ladder", write("ladder.csv", "carbon,RT\n10,25\n11,26\n")).out


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (ods(HEADER, row(cell("x", 16000), repeated=1_000_000)), "over the limit"),
        (ods(HEADER, row(cell(""), repeated=1_000_000), row(cell("", 16000), cell("x"))), "over the limit"),
        (ods(HEADER, row(cell('<text:s text:c="2000000000"/>'))), "over the limit"),
        (ods(HEADER, row(cell("x"), repeated=10**12)), "more than 1,048,576 rows"),
        (ods(HEADER, manifest="<manifest><encryption-data/></manifest>"), "password"),
        (ODS[:300], "not a readable ods"),
    ],
    ids=["repeated", "far corner", "spaces", "rows", "password", "cut"],
)
def test_an_ods_file_has_the_limits_of_an_xlsx(content, cause):
    with pytest.raises(DataError, match=cause):
        read(content, "hits.ods")


def test_a_damaged_xls_is_read_or_refused_in_words():
    chance, refused = random.Random(1), 0
    for _ in range(200):
        content = bytearray(XLS)
        for _ in range(5):
            content[chance.randrange(8, len(content))] = chance.randrange(256)
        try:
            read(bytes(content), "a.xls")
        except DataError:
            refused += 1
    assert 0 < refused < 200


def test_a_circle_in_an_xls_ends():
    """Every short sector is made to lead to the first."""
    table = 512 * (1 + int.from_bytes(XLS[60:64], "little"))
    content = bytearray(XLS)
    # With this threshold, the workbook is looked for among the short sectors.
    content[56:60] = (1 << 20).to_bytes(4, "little")
    content[table : table + 512] = bytes(512)
    with pytest.raises(DataError, match="not a readable xls"):
        read(bytes(content), "a.xls")


def test_a_text_that_is_stored_twice_is_read_once():
    cells = '<c t="inlineStr"><v>name</v><is><t>name</t></is></c><c t="inlineStr"><v>RT</v></c>'
    with open_table(Upload("a.xlsx", with_rows(f"<row>{cells}</row>"))) as table:
        assert table.header == ["name", "RT"]
