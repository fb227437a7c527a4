"""Files made to fill the memory are refused by name. Some limits are lowered here, to keep the tests quick."""

import gzip

import pytest

from gcpredict.files import text
from gcpredict.files.formats import grid, keyed
from gcpredict.files.workbooks import package
from tests.files.books import SHEET, packed, parts_of, text_cells, with_rows

HEADER = f"<row>{text_cells('smiles', 'name')}</row>"
LONG = "C" * 9_000_000


def refusal(run, path, *flags):
    outcome = run("batch", path, *flags)
    assert outcome.status == 2
    return outcome.err


@pytest.mark.parametrize(
    ("rows", "strings", "cause"),
    [
        (f"<row>{text_cells(LONG)}</row>", None, "a cell or row over the limit"),
        ('<row><c t="s"><v>0</v></c></row>', f"<si><t>{LONG}</t></si>", "a cell or row over the limit"),
        (f'<row a="{LONG}"/>', None, "a cell or row over the limit"),
        ("<row>" + '<c t="s"><v>0</v></c>' * 20 + "</row>", f"<si><t>{LONG[:1_000_000]}</t></si>", "row 2 has over"),
        ('<row><c t="s"><v>0</v></c></row>' * 300, f"<si><t>{LONG[:1_000_000]}</t></si>", "unpacks to more than"),
        ('<row r="99999999"><c><v>1</v></c></row>', None, "more than 1,048,576 rows"),
        ('<row><c r="ZZZ2"><v>1</v></c></row>', None, "more than 16,384 columns"),
        ('<row><c t="s"><v>7</v></c></row>', "", "not a readable xlsx"),
    ],
    ids=range(8),
)
def test_a_workbook_beyond_the_limits(run, write, rows, strings, cause):
    assert cause in refusal(run, write("a.xlsx", with_rows(HEADER + rows, strings)))


def test_a_false_dimension_and_a_far_row_cost_nothing(run, write):
    parts = parts_of(with_rows(f'{HEADER}<row r="1048576">{text_cells("CCCC")}<c r="XFD1048576" s="0"/></row>'))
    parts[SHEET] = parts[SHEET].replace(b"<sheetData>", b'<dimension ref="A1:XFD1048576"/><sheetData>')
    assert [row["ri_pred"] for row in run("batch", write("a.xlsx", packed(parts))).rows] == ["400.0"]


def test_entities_and_a_zip_bomb_in_any_part(run, write, monkeypatch):
    parts = parts_of(with_rows(HEADER))
    laughs = parts | {SHEET: b'<!DOCTYPE a [<!ENTITY b "c">]>' + parts[SHEET]}
    assert "document type" in refusal(run, write("a.xlsx", packed(laughs)))
    monkeypatch.setattr(package, "_FREELY_UNPACKED_BYTES", 1_000_000)
    assert "100 times its size" in refusal(run, write("a.xlsx", packed(parts | {"xl/media/a.png": LONG})))


@pytest.mark.parametrize("name", ["a.csv.gz", "a.sdf.gz", "a.msp.gz", "a.mgf.gz"])
def test_a_gzip_bomb(run, write, monkeypatch, name):
    monkeypatch.setattr(text.check_expansion, "__defaults__", (1_000_000,))
    assert "100 times its size" in refusal(run, write(name, gzip.compress(f"smiles,name\nCC,{LONG}\n".encode())))


def test_many_long_lines_and_endless_blanks(run, write, monkeypatch):
    monkeypatch.setattr(text, "_MOST_IN_LONG_LINES", 3_000_000)
    assert "in lines that are longer" in refusal(run, write("a.csv", "smiles,name\n" + f"CC,{LONG[:2_000_000]}\n" * 2))
    monkeypatch.setattr(text, "_MOST_BLANK_CHARACTERS", 50_000)
    assert "blanks in a row" in refusal(run, write("a.csv", "smiles\nCC\n" + "\n" * 200_000))


@pytest.mark.parametrize("name", ["a.sdf", "a.msp", "a.mgf"])
def test_a_record_that_never_ends(run, write, monkeypatch, name):
    monkeypatch.setattr(keyed, "_MOST_LINES", 1000)
    assert "has over 1,000 lines" in refusal(run, write(name, "BEGIN IONS\nName: a\n" + "1 1\n" * 2000))


@pytest.mark.parametrize("filled", [0, 200])
def test_endless_empty_rows(run, write, monkeypatch, filled):
    monkeypatch.setattr(grid, "MOST_EMPTY_ROWS", 1000)
    assert "1,000 empty rows" in refusal(run, write("a.csv", "smiles,name\n" + "CC,a\n" * filled + ",\n" * 2000))


def test_a_table_too_wide_for_a_workbook_or_for_reading(run, write, tmp_path):
    def table(width):
        return write("a.csv", ",".join(["smiles", *(f"x{n}" for n in range(width))]) + "\nCCCC" + ",1" * width + "\n")

    assert run("batch", table(17_000)).rows[0]["ri_pred"] == "400.0"
    assert "16,384 columns at most" in refusal(run, table(17_000), "-o", tmp_path / "a.xlsx")
    assert not (tmp_path / "a.xlsx").exists()
    assert "limit of 50,000 columns" in refusal(run, table(60_000))
