"""Whatever the formats, no column, spectrum or text is lost, and a prediction never becomes a measurement."""

import io
import os
from itertools import permutations, product

import pytest
from rdkit import Chem

from gcpredict.files.formats.fields import measured_indices
from gcpredict.files.formats.spectra import peak_lines
from gcpredict.files.reading import open_table
from gcpredict.files.text import Input, Upload
from gcpredict.files.writing import Additions, Destination, record_writer
from tests.conftest import CASES
from tests.files.books import book_of, saved
from tests.files.formats.test_fields import MASSBANK

FORMATS = ("csv", "xlsx", "sdf", "msp", "mgf")


@pytest.fixture
def convert(run, tmp_path):
    def through(path, *kinds):
        for step, kind in enumerate(kinds):
            source, path = path, tmp_path / f"step{step}.{kind}"
            assert run("batch", source, "-o", path).status < 2
        return path

    return through


def rows_of(path):
    with open_table(path) as table:
        return [dict(zip(table.header, record.cells, strict=True)) for record in table.records]


def indices_of(path):
    with open_table(path) as table:
        return [measured_indices(table.kind, record.raw) for record in table.records]


@pytest.mark.parametrize("kind", ["msp", "mgf"])
def test_a_table_keeps_its_columns_and_its_spectrum(convert, kind):
    path = convert(CASES / "to_msp.csv", kind)
    [row] = rows_of(path)
    assert (row["Name (IUPAC)"], row["1st RT"], row["peaks"]) == ("methylbenzene", "4.2", "91 999; 92 600")
    assert "\n91 999\n92 600\n" in path.read_text()


def test_an_sdf_keeps_its_spectrum_and_structure(convert):
    text = convert(CASES / "spectra.sdf", "msp").read_text()
    assert text.startswith("Name: toluene\n")
    assert "smiles: cc1ccccc1\n" in text.lower()
    assert text.endswith("\nNum Peaks: 2\n91 999\n92 600\n\n")
    assert text.lower().count("num peaks") == 1


@pytest.mark.parametrize("kinds", list(permutations(FORMATS, 2)), ids="-".join)
def test_a_library_survives_any_two_conversions(convert, kinds):
    path = convert(CASES / "library.msp", *kinds, "msp")
    hexanol, toluene = rows_of(path)
    assert (hexanol["Name"], hexanol["Comments"]) == ("1-hexanol", '"an invented spectrum"')
    assert (hexanol["peaks"], toluene["peaks"]) == ("43 800; 56 999; 69 250", "91 999; 92 600")
    assert indices_of(path) == [{}, {"": 765}]


@pytest.mark.parametrize("kind", ["msp", "mgf", "sdf"])
def test_headings_that_a_format_reserves_or_cannot_spell(convert, write, kind):
    headings = "name,smiles,Name,title,Num Peaks,Peaks,2019,m:z,a=b,#,名称,,x,x,41 100"
    values = ["a", "CCO", *(f"value {n}" for n in range(13))]
    [row] = rows_of(convert(write("a.csv", f"{headings}\n{','.join(values)}\n"), kind))
    assert set(values) <= {part for cell in row.values() for part in cell.split("; ")}


@pytest.mark.parametrize(
    "text", ["$$$$ expensive", "line one\n> <ri> 5", "a\n$$$$\n\n $$$$\nM  END\n>  <x>\nb", ">99 %", " > <a>"]
)
def test_text_stays_text_in_an_sdf(convert, write, text):
    path = convert(write("a.csv", f'name,smiles,note\n$$$$,CCO,"{text}"\nb,CC,x\n'), "sdf")
    first, _ = rows_of(path)
    assert (first["name"], first["note"], "ri" in first) == ("$$$$", text, False)
    molecules = list(Chem.SDMolSupplier(str(path)))
    assert [(mol.GetNumAtoms(), mol.HasProp("ri"), mol.HasProp("ri_pred")) for mol in molecules] == [
        (3, 0, 1),
        (2, 0, 1),
    ]


def test_the_case_of_the_dollars(convert):
    assert [row["note"] for row in rows_of(convert(CASES / "dollars.csv", "sdf"))] == [
        "$$$$ expensive",
        "line one\n> <ri> 5",
    ]


@pytest.mark.parametrize(
    ("text", "peaks"),
    [
        ("41:100 43:20.5", ["41 100", "43 20.5"]),
        ("(41 100) (43 20)", ["41 100", "43 20"]),
        ("41 100 43 20\n55 1e3", ["41 100", "43 20", "55 1e3"]),
        ('41 100 "a; b"; 43 20 1', ['41 100 "a; b"', "43 20 1"]),
        ("12", []),
        ("41 100; see above", []),
    ],
)
def test_spectra_in_a_cell(text, peaks):
    assert peak_lines(text) == peaks


def test_a_massbank_record_becomes_a_true_msp_record_but_not_in_place(run, convert, write):
    path = write("record.txt", MASSBANK)
    text = convert(path, "msp").read_text()
    assert text.startswith("Name: Glycerol\n")
    assert text.endswith("Num Peaks: 2\n73 5000 999\n147 3000 600\n\n")
    assert "73 C3H9Si+" in text
    assert "would lose its MassBank format" in run("batch", path, "-o", path, "--format", "msp").err


def test_an_mgf_block_is_one_record_and_is_written_back_whole(run, write):
    block = (CASES / "spectrum.mgf").read_text()
    ladder = ("--ladder", CASES / "ladder_seconds.csv")
    assert [float(row["ri"]) for row in run("index", CASES / "spectrum.mgf", *ladder).rows] == [1030]
    path = write("a.mgf", f"COM=two spectra\n{block}# a remark\n{block.replace('END IONS', '')}")
    added = "RETENTIONINDEX=1030.0\nRI_ORIGIN=calculated\nRI_CALCULATED=1030.0\n41.0"
    annotated = block.replace("41.0", added).strip()
    assert (
        run("index", path, *ladder, "--format", "mgf").out
        == f"COM=two spectra\n{annotated}\n# a remark\n\n{annotated}\n\n"
    )


@pytest.mark.parametrize(("first", "then"), list(product(FORMATS, ("sdf", "msp", "mgf"))))
def test_what_index_wrote_outranks_an_older_index_in_any_format(run, convert, write, tmp_path, first, then):
    drawn = Chem.MolToMolBlock(Chem.MolFromSmiles("CC1=CCC(CC1)C(C)=C"))
    source = write("a.sdf", f"{drawn}> <RT>\n7.6\n\n> <Retention Index>\n999\n\n$$$$\n")
    indexed = tmp_path / f"indexed.{first}"
    assert run("index", source, "--ladder", CASES / "ladder.csv", "-o", indexed).status == 0
    path = convert(indexed, then)
    assert indices_of(path) == [{"": 1030}]
    assert float({key.lower(): cell for key, cell in rows_of(path)[0].items()}["ri_pred"]) == pytest.approx(
        1030, abs=40
    )


@pytest.mark.parametrize("kinds", list(product(("msp", "mgf"), FORMATS)), ids="-".join)
def test_validate_never_scores_a_prediction(run, convert, kinds):
    outcome = run("validate", convert(CASES / "library.msp", *kinds), "--phase", "DB-5", "--format", "csv")
    assert [row["measured"] for row in outcome.rows if row["measured"]] == ["765.0"]


def test_an_estimate_is_not_displaced_unless_asked(run, write):
    path = write("a.msp", "Name: a\nSMILES: CCCC\nRI: 410 (estimated)\nNum Peaks: 0\n")
    assert "RI: 410 (estimated)" in run("batch", path, "--format", "msp").out


def test_an_upload_goes_to_a_stream_without_touching_the_disk(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    content = saved(book_of(["name", "rt"], ["a", 1]))
    monkeypatch.setattr("tempfile.TemporaryFile", None)
    stream = io.BytesIO()
    with (
        open_table(Upload("a.xlsx", content)) as table,
        record_writer(table, Destination(stream, "csv"), Additions(["x"])) as write,
    ):
        write(list(table.records), [[2]])
    assert (stream.getvalue(), os.listdir()) == (b"name,rt,x\na,1,2\n", [])


@pytest.mark.parametrize("name", ["gnps_hits.tsv", "book.xlsx", "library.msp", "spectra.sdf", "spectrum.mgf"])
def test_the_input_is_closed_before_it_is_replaced(run, write, monkeypatch, name):
    content = b"smiles\nCC\n" if name.endswith(".tsv") else (CASES / name).read_bytes()
    path, opened, closed_by_then = write(name, content), [], []
    real_open, real_replace = Input._open, os.replace

    def remember(self, source):
        opened.append(real_open(self, source))
        return opened[-1]

    def replace(draft, target):
        closed_by_then.extend(stream.closed for stream in opened)
        real_replace(draft, target)

    monkeypatch.setattr(Input, "_open", remember)
    monkeypatch.setattr(os, "replace", replace)
    assert (run("batch", path, "-o", path).status, closed_by_then) == (0, [True])
    assert path.read_bytes() != content
