"""A workbook with results added can be sorted without parting a row from its results."""

import re
import shutil
import subprocess
from pathlib import Path
from xml.sax.saxutils import escape

import pytest
from openpyxl.worksheet.table import Table

from gcpredict.files.reading import open_table
from gcpredict.files.writing import Additions, Destination, record_writer
from tests.conftest import CASES
from tests.files.books import book_of, packed, parts_of, reloaded, saved

ROWS = (["Name", "RT", "RI"], ["limonene", 8.9, 1030], ["linalool", 10.4, 1099], ["camphor", 11.5, 1500])


def made(filter_range=None, table=None, merged=None, **cells):
    book = book_of(*ROWS)
    book.active.auto_filter.ref = filter_range
    for cell, value in cells.items():
        book.active[cell] = value
    if merged:
        book.active.merge_cells(merged)
    if table:
        book.active.add_table(Table(displayName="hits", ref=table))
    return saved(book)


def case(name):
    return (CASES / f"{name}.xlsx").read_bytes()


IN_PLACE = {
    "plain": made(),
    "filter": case("filter"),
    "whole_columns": case("filter_whole_columns"),
    "narrow_filter": made("A1:B4"),
    "filter_over_gap": made("A1:E4", E1="Remark"),
    "table": made(table="A1:C4"),
    "totals": case("table_total"),
}
APART = {
    "table_and_note": case("table_sidenote"),
    "two_tables": case("two_tables"),
    "note": made(E3="check"),
    "filter_and_note": made("A1:C4", E3="check"),
    "table_and_column": made(table="A1:C4", D1="Remark"),
    "merged_footnote": made(merged="A6:H6", A6="Total"),
    "note_below": made(A6="Total", D6="check"),
}


def with_echo(content, path):
    """Each row gains its own name again, so a torn row shows."""
    path.write_bytes(content)
    with open_table(path) as table, record_writer(table, Destination(path), Additions(["echo"])) as write:
        records = list(table.records)
        write(records, [[record.cells[0]] for record in records])
    return path.read_bytes(), "\n".join(table.notes)


def names_and_echoes(book):
    [rows] = [rows for sheet in book if "echo" in (rows := list(sheet.values))[0]]
    return [(row[0], row[rows[0].index("echo")]) for row in rows[1:] if row[0] != "Total"]


@pytest.mark.parametrize(
    ("name", "ranges"),
    [
        ("filter", {"A1:D5", "hits!$A$1:$D$5"}),
        ("whole_columns", {"A:D", "'Sheet'!$A:$D"}),
        ("narrow_filter", {"A1:D4", "'Sheet'!$A$1:$D$4"}),
        ("filter_over_gap", {"A1:F4", "'Sheet'!$A$1:$F$4"}),
        ("table", {"A1:D4"}),
        ("totals", {"A1:D6", "A1:D5"}),
    ],
)
def test_every_range_that_sorts_takes_in_the_new_columns(name, ranges, tmp_path):
    xml = b"".join(parts_of(with_echo(IN_PLACE[name], tmp_path / "book.xlsx")[0]).values()).decode()
    found = re.findall(r'<(?:autoFilter|table) [^>]*?ref="(.*?)"|_FilterDatabase[^>]*>([^<]*)', xml)
    assert set(map("".join, found)) == ranges


@pytest.mark.parametrize("name", APART)
def test_results_that_a_sort_would_leave_behind_get_their_own_sheet(name, tmp_path):
    content, notes = with_echo(APART[name], tmp_path / "book.xlsx")
    own = "xl/worksheets/sheet1.xml"
    assert parts_of(content)[own] == parts_of(APART[name])[own]
    assert "a new sheet, results" in notes
    assert names_and_echoes(reloaded(content))[:3] == [(row[0], row[0]) for row in ROWS[1:]]


def test_hits_side_by_side_are_answered_on_a_new_sheet(run, write):
    rows = [("RI", "Hit 1", "Hit 2"), (1100, "decane", "undecane")]
    path = write("book.xlsx", saved(book_of(*rows)))
    assert run("rank", path, "-o", path).status == 0
    book = reloaded(path.read_bytes())
    assert list(book["Sheet"].values) == rows
    assert [row[2:4] for row in book["results"].values] == [("Hit", "Hit Name"), (1, "decane"), (2, "undecane")]


def test_results_come_after_merged_cells(tmp_path):
    sheet = reloaded(with_echo(case("merged_right"), tmp_path / "book.xlsx")[0]).active
    assert (sheet["I1"].value, sheet["I2"].value) == ("echo", "limonene")


def test_a_tables_totals_are_no_row():
    with open_table(CASES / "table_total.xlsx") as table:
        assert [record.cells[0] for record in table.records] == ["limonene", "linalool", "camphor", "geraniol"]


def test_of_two_tables_side_by_side_the_fuller_one_is_read(write):
    book = book_of(["Alkane", "Time", None, *ROWS[0]], *([f"C{n}", n, None, *ROWS[1]] for n in (9, 10)), ["C11", 11])
    book.active.add_table(Table(displayName="ladder", ref="A1:B4"))
    book.active.add_table(Table(displayName="hits", ref="D1:F3"))
    with open_table(write("book.xlsx", saved(book))) as table:
        assert [table.header, *(record.cells for record in table.records)] == [ROWS[0], ROWS[1], ROWS[1]]


def test_a_table_of_something_else_below_is_not_read_as_hits(write):
    book = book_of(*ROWS, [], ["Alkane", "Time"], ["decane", 8.9], ["undecane", 10.4])
    book.active.add_table(Table(displayName="hits", ref="A1:C4"))
    book.active.add_table(Table(displayName="ladder", ref="A6:B8"))
    with open_table(write("book.xlsx", saved(book))) as table:
        assert [table.header, *(record.cells for record in table.records)] == list(ROWS)


def sort_in_libreoffice(folder, profile):
    """By a macro, since LibreOffice is often installed without its Python."""
    office = ["soffice", "--headless", "--norestore", f"-env:UserInstallation={profile.as_uri()}"]
    subprocess.run([*office, "--terminate_after_init"], check=True, timeout=300)
    macro = escape(Path(__file__).with_name("sort_in_libreoffice.bas").read_text())
    said = 'xmlns:script="http://openoffice.org/2000/script" script:name="Module1" script:language="StarBasic"'
    (profile / "user/basic/Standard/Module1.xba").write_text(f"<script:module {said}>{macro}</script:module>")
    subprocess.run([*office, f'macro:///Standard.Module1.SortAll("{folder.as_uri()}")'], check=True, timeout=300)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_rows_stay_whole_when_libreoffice_sorts_them(tmp_path):
    books = {name: with_echo(content, tmp_path / f"{name}.xlsx")[0] for name, content in (IN_PLACE | APART).items()}
    # The workbook's own record of the filter is left short, to show that a torn row would be seen.
    parts = parts_of(books["filter"])
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b"$D$5", b"$C$5")
    (tmp_path / "torn.xlsx").write_bytes(packed(parts))
    sort_in_libreoffice(tmp_path, tmp_path / "profile")
    for name in [*books, "torn"]:
        rows = names_and_echoes(reloaded((tmp_path / f"{name}.xlsx.sorted").read_bytes()))
        assert rows[-1][0] == "limonene", name
        assert all(own == echo for own, echo in rows) == (name != "torn"), name
