"""A file as people really save it gives the same result as a clean one."""

import gzip
import io
import sys

import openpyxl
import pytest

from gcpredict import DataError, predict
from gcpredict.files.cells import read_number
from gcpredict.files.reading import open_table
from gcpredict.workflows.validate import validate_file
from tests.conftest import CASES

CLEAN = "name,smiles,ri\nβ-pinène,CC(C)CC,480.5\nb,CCCCCCCCCCC,1100\nc,CCCCO,661.25\n"
EXPECTED = [("CC(C)CC", 480.5), ("CCCCCCCCCCC", 1100), ("CCCCO", 661.25)]
WESTERN = CLEAN.replace("β", "ß")
SEMICOLONS = CLEAN.replace(",", ";").replace(".", ",")


def workbook(rows, *more_sheets):
    book, packed = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    for title in more_sheets:
        book.create_sheet(title).append(["kept"])
    book.save(packed)
    return packed.getvalue()


VARIATIONS = {
    "clean.csv": CLEAN,
    "bom.csv": CLEAN.encode("utf-8-sig"),
    "utf16.txt": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf16-no-bom.csv": CLEAN.encode("utf-16-le"),
    "utf16-be.csv": CLEAN.encode("utf-16-be"),
    "cp1252.csv": WESTERN.encode("cp1252"),
    "semicolons.csv": SEMICOLONS,
    "sep.csv": "sep=;\n" + SEMICOLONS,
    "thousands.csv": CLEAN.replace("1100", '"1,100"'),
    "crlf.csv": CLEAN.replace("\n", "\r\n"),
    "cr.csv": CLEAN.replace("\n", "\r"),
    "no-last-line-end.csv": CLEAN.strip(),
    "header-case.csv": CLEAN.replace("name,smiles,ri", " Name , SMILES ,Retention Index "),
    "spaces.csv": CLEAN.replace(",", " , "),
    "title.csv": "Standards, run 7\n\n" + CLEAN,
    "padded-title.csv": "Standards;;\nDate:;2024;\n;;\n" + SEMICOLONS,
    "empty-rows.csv": CLEAN.replace("\n", "\n\n,,\n"),
    "no-header.csv": CLEAN.partition("\n")[2],
    "quoted.csv": "".join('"' + line.replace(",", '","') + '"\n' for line in CLEAN.splitlines()),
    "trailing-delimiter.csv": CLEAN.replace("\n", ",\n"),
    "fenced.csv": f"```csv\n{CLEAN}```\n",
    "tabs.tsv": CLEAN.replace(",", "\t"),
    "zipped.csv.gz": gzip.compress(CLEAN.encode()),
    "list.smi": "".join(f"{smiles} {ri}\n" for smiles, ri in EXPECTED),
    "book.xlsx": workbook([["Standards"], [], ["SMILES", "RI"], *EXPECTED]),
}


@pytest.mark.parametrize("name", VARIATIONS)
def test_measurements_are_the_same_in_every_dialect(write, name):
    comparisons = validate_file(write(name, VARIATIONS[name])).validation.comparisons
    assert [(row.predicted, row.measured) for row in comparisons] == [
        (predict(smiles).ri, ri) for smiles, ri in EXPECTED
    ]


@pytest.mark.parametrize("name", VARIATIONS)
def test_batch_is_the_same_in_every_dialect_and_from_standard_input(run, write, monkeypatch, name):
    path = write(name, VARIATIONS[name])
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(path.read_bytes())))
    for outcome in (run("batch", path), run("batch", "-")):
        assert outcome.status == 0
        assert [float(row["ri_pred"]) for row in outcome.rows] == [predict(smiles).ri for smiles, _ in EXPECTED]


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp1252", "ß-pinène"), ("utf-16", "β-pinène"), ("cp1251", "изопентан, чистый для анализа")]
)
def test_text_survives_its_encoding(run, write, encoding, name):
    assert run("batch", write("a.csv", f'name,smiles\n"{name}",CC\nb,C\n'.encode(encoding))).rows[0]["name"] == name


def test_a_guessed_code_page_is_reported_and_can_be_overridden(run, write):
    path = write("a.csv", "name,smiles\nŘepka,CC\n".encode("cp1250"))
    assert "--encoding" in run("batch", path).err
    assert run("batch", path, "--encoding", "cp1250").rows[0]["name"] == "Řepka"


def test_the_structure_column_is_found_by_content_and_ambiguity_is_reported(run, write):
    by_content = write("a.csv", 'id,grade,thing\n1,C,CCCCCC\n2,B,"InChI=1S/C3H8/c1-3-2/h3H2,1-2H3"\n')
    assert [row["ri_pred"] for row in run("batch", by_content).rows] == ["600.0", "300.0"]
    ambiguous = write("b.csv", "parent,product\nCCCC,CCCCC\n")
    assert "ambiguous" in run("batch", ambiguous).err
    assert [run("batch", ambiguous, "--column", c).rows[0]["ri_pred"] for c in ("Product", 1)] == ["500.0", "400.0"]


def test_a_bare_list_of_inchis_is_not_split_at_its_commas(run, write):
    inchis = "InChI=1S/C3H8/c1-3-2/h3H2,1-2H3\nInChI=1S/C4H10/c1-3-4-2/h3-4H2,1-2H3\n"
    assert [row["ri_pred"] for row in run("batch", write("a.txt", inchis)).rows] == ["300.0", "400.0"]


def test_a_smi_file_keeps_its_first_line_its_names_and_a_bad_last_line(run, write):
    outcome = run("batch", write("a.smi", "CCCC n-butane, pure\nCCC\nC( broken"))
    assert [list(row.values())[:3] for row in outcome.rows] == [
        ["CCCC", "n-butane, pure", "400.0"],
        ["CCC", "", "300.0"],
        ["C(", "broken", ""],
    ]


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.csv", "", "is empty"),
        ("a.csv", "a,b\n1,2\n", "no column of SMILES"),
        ("a.csv", bytes(range(256)) * 4 + bytes(100), "not a text file"),
        ("a.csv.gz", gzip.compress(CLEAN.encode())[:30], "cut short"),
        ("a.xlsx", workbook(EXPECTED)[:900], "not a readable xlsx"),
        ("a.xls", b"\xd0\xcf\x11\xe0" + bytes(50), "save it as plain xlsx"),
    ],
    ids=range(6),
)
def test_an_unusable_file_names_the_cause(run, write, name, content, cause):
    outcome = run("batch", write(name, content))
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


@pytest.mark.parametrize(
    ("text", "decimal", "large", "value"),
    [
        ("10,214", "", False, 10.214),
        ("1,234", ".", False, 1234),
        ("1,234", "", True, 1234),
        ("1.234,5", "", False, 1234.5),
        ("1\u00a0234,5", "", True, 1234.5),
        ("1.2E3", "", True, 1200),
        ("n/a", "", False, None),
    ],
)
def test_numbers(text, decimal, large, value):
    assert read_number(text, decimal, large) == value


@pytest.mark.parametrize("text", ["1,2,3", "inf", "1e999", "1_0", "12.3.4,5", "ten"])
def test_what_is_not_a_number(text):
    with pytest.raises(DataError):
        read_number(text)


def test_a_header_that_begins_with_a_hash_and_names_with_commas(run):
    rows = run("batch", CASES / "gnps_hits.tsv").rows
    assert [(row["#Scan#"], bool(row["ri_pred"])) for row in rows] == [("11", True), ("11", True), ("12", True)]
    assert rows[1]["Compound_Name"] == "(Z,Z,Z)-3,6,9-dodecatriene"


def test_a_row_of_units_joins_the_headings(run, write):
    outcome = run("index", write("a.csv", "peak,RT,area\n,[s],%\n1,456,20\n"), "--ladder", CASES / "ladder.csv")
    assert (outcome.status, [(row["RT (s)"], row["ri"]) for row in outcome.rows]) == (0, [("456", "1030.0")])


def test_a_bare_list_of_names_is_not_split_at_spaces(write):
    names = ["ethyl acetate", "PCB 153", "linalool", "Hexanoic acid, ethyl ester", "N,N-dimethylaniline"]
    with open_table(write("a.txt", "\n".join(names))) as table:
        assert [record.cells for record in table.records] == [[name] for name in names]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.csv", '#,name,smiles\n1,"2,2-dimethylbutane",CCC(C)(C)C\n'),
        ("a.txt", "# made by hand, today\n#name\tsmiles\n2,2-dimethylbutane\tCCC(C)(C)C\n"),
        ("a.txt", "#id;#thing;#drawn\n1;2,2-dimethylbutane;CCC(C)(C)C\n2;2,3-dimethylbutane;CC(C)C(C)C\n"),
        ("a.txt", "1\t2,2-dimethylbutane\tCCC(C)(C)C\n2\t2,3-dimethylbutane\tCC(C)C(C)C\n"),
        ("a.csv", "1;2,2-dimethylbutane;CCC(C)(C)C\n2;2,3-dimethylbutane;CC(C)C(C)C\n"),
        ("a.smi", "#SMILES name\nCCC(C)(C)C 2,2-dimethylbutane\n"),
        ("a.txt", "name\n2,2-dimethylbutane\n2,3-dimethylbutane\n"),
        ("a.txt", "2,2-dimethylbutane\n2,3-dimethylbutane\n"),
        ("a.csv", "2,2-dimethylbutane\n1,8-cineole\n2-Hexenal, (E)-\nlinalool\n"),
    ],
)
def test_commas_inside_names_do_not_split_a_row(write, name, text):
    with open_table(write(name, text)) as table:
        assert "2,2-dimethylbutane" in table.sample[0].cells


LIBRARY_NAMES = [
    "9,12,15-Octadecatrienoic acid, (Z,Z,Z)-",
    "Disulfide, dimethyl",
    "CYCLOHEXANOL, 4-(1,1-DIMETHYLETHYL)-, CIS-",
    "1,2-Ethanediamine, N,N,N',N'-tetramethyl-",
    "Dibenzo[b,f]oxepine",
    "L-5-Oxoproline, , 2TMS derivative",
    "Decalin, 1,4a-dimethyl-, (1.alpha.,4a.beta.,8a.alpha.)-",
]


@pytest.mark.parametrize("names", [LIBRARY_NAMES, *([name] for name in LIBRARY_NAMES)])
@pytest.mark.parametrize(("header", "rest"), [("", []), ("Name\n", []), ("", ["1234"])])
def test_a_list_of_library_names_keeps_each_name_whole(write, names, header, rest):
    rows = [[name, *rest] for name in names]
    with open_table(write("a.txt", header + "\n".join(map("\t".join, rows)))) as table:
        assert [record.cells for record in table.records] == rows


def test_commas_with_spaces_still_part_a_name_from_its_number(write):
    with open_table(write("a.txt", "limonene, 1030\nnonanal, 1104\n")) as table:
        assert [[cell.strip() for cell in record.cells] for record in table.records][1] == ["nonanal", "1104"]
