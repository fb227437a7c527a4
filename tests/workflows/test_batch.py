import gzip
import json

import openpyxl
import pytest

from gcpredict import predict
from tests.files.formats.test_delimited import workbook

ADDED = ["ri_pred", "ri_low", "ri_high", "ri_phase", "ri_model", "ri_note"]


def test_every_row_and_column_is_kept_and_failures_have_their_reason(run, write):
    source = 'id,smiles,remark\n007,CCCCO,"two\nlines"\n8,CC junk,"a\rb"\n9,,x\n10,CC,one,too many\n11,CCC\n'
    outcome = run("batch", write("a.csv", source))
    good, junk, empty, long, short = outcome.rows
    assert (outcome.status, list(good)) == (1, ["id", "smiles", "remark", *ADDED])
    assert (good["id"], good["remark"], float(good["ri_low"])) == ("007", "two\nlines", predict("CCCCO").low)
    assert (junk["remark"], junk["ri_pred"], empty["ri_note"]) == ("a\rb", "", "the structure is empty")
    assert (long["remark"], long["ri_pred"], short["ri_pred"]) == ("one,too many", "", "300.0")
    assert "5 rows, 2 predicted, 3 failed (the first at line 4)" in outcome.err


def test_a_stray_quote_does_not_swallow_later_rows(run, write):
    outcome = run("batch", write("a.csv", 'name,smiles\n"open,CC\nb,CCC\n"c",CCCC\n'))
    assert [(row["name"], row["ri_pred"]) for row in outcome.rows] == [
        ('"open', "200.0"),
        ("b", "300.0"),
        ("c", "400.0"),
    ]


def test_oversized_structures_cost_their_row_and_oversized_records_the_run(run, write, monkeypatch):
    path = write("a.csv", f"smiles\nCC\n{'C' * 200_000}\nCCC\n")
    rows = [line.split(",") for line in run("batch", path).out.splitlines()]
    assert [(len(row[0]), row[1]) for row in rows[1:]] == [(2, "200.0"), (200_000, ""), (3, "300.0")]
    monkeypatch.setattr("gcpredict.files.text.MAX_RECORD_CHARACTERS", 100_000)
    assert "over the limit of 100,000 characters" in run("batch", path).err


def test_several_phases_and_the_derivative(run, write):
    [row] = run(
        "batch", write("a.csv", "smiles\nCCCCO\n"), "--phase", "HP-5", "--phase", "wax", "--derivatize", "tms"
    ).rows
    assert list(row) == ["smiles", *(f"{name}_{phase}" for phase in ("DB-5", "wax") for name in ADDED), "ri_smiles"]
    assert (row["ri_smiles"], float(row["ri_pred_wax"])) == ("CCCCO[Si](C)(C)C", predict(row["ri_smiles"], "wax").ri)


def test_a_header_without_rows_is_not_an_error(run, write):
    outcome = run("batch", write("a.csv", "smiles\n"))
    assert (outcome.status, outcome.out) == (0, ",".join(["smiles", *ADDED]) + "\n")


def test_existing_columns_are_replaced_only_on_request(run, write):
    path = write("a.csv", "smiles,ri_pred\nCC,old\n")
    kept, replaced = run("batch", path).rows[0], run("batch", path, "--overwrite").rows[0]
    assert (kept["ri_pred"], kept["ri_pred_2"], replaced["ri_pred"]) == ("old", "200.0", "200.0")


@pytest.mark.parametrize("ending", ["csv", "tsv", "xlsx", "smi", "sdf", "msp", "csv.gz", "sdf.gz"])
def test_every_format_written_can_be_read_again(run, write, tmp_path, ending):
    output = tmp_path / f"out.{ending}"
    assert run("batch", write("a.csv", "name,smiles\nfirst one,CC/C=C\\CCO\nbad,C(\n"), "-o", output).status == 1
    good, bad = run("batch", output, "--overwrite").rows
    assert (float(good["ri_pred"]), bad["ri_pred"]) == (predict("CC/C=C\\CCO").ri, "")
    assert "first one" in good.values()
    assert "C(" in bad.values()


def test_json_lines_have_numbers_and_nulls(run, write, tmp_path):
    run("batch", write("a.smi", "CC a\nC( b\n"), "-o", tmp_path / "out.jsonl.gz")
    lines = gzip.decompress((tmp_path / "out.jsonl.gz").read_bytes()).splitlines()
    assert [json.loads(line)["ri_pred"] for line in lines] == [200, None]


def test_text_in_a_spreadsheet_never_becomes_a_formula(run, write, tmp_path):
    run("batch", write("a.csv", "=name,smiles\n=1+1,CC\n#N/A,CC\n007,CC\n"), "-o", tmp_path / "out.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx").active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(v, "s") for v in ("=name", "=1+1", "#N/A", "007")]
    assert sheet["C2"].value == 200


def test_writing_over_the_input_is_safe(run, write):
    path = write("a.csv", "smiles\nCC\n")
    assert run("batch", path, "-o", path).status == 0
    assert path.read_text().splitlines()[1].startswith("CC,200.0")
    book = write("a.xlsx", workbook([["smiles"], ["CC"]], "notes"))
    sheets = openpyxl.load_workbook(book).sheetnames
    assert run("batch", book, "-o", book).status == 0
    assert openpyxl.load_workbook(book).sheetnames == sheets


def test_names_and_cas_numbers_gain_the_structure_that_was_used(run, write):
    outcome = run("batch", write("a.csv", "Compound,CAS\nnonanal,\n,124-19-6\nUnknown 3,\nnonanal,138-86-3\n"))
    assert [row["ri_smiles"] for row in outcome.rows] == ["CCCCCCCCC=O"] * 2 + [""] * 2
    assert all(row["ri_source"] for row in outcome.rows[:2])
    assert "2 predicted, 1 failed (the first at line 5), 1 not identified" in outcome.err


def test_a_name_far_down_a_file_of_smiles_is_not_looked_up_in_silence(run, write):
    rows = run("batch", write("a.csv", "smiles\n" + "CCO\n" * 150 + "nonanal\n")).rows
    assert "ri_smiles" not in rows[0]
    assert rows[-1]["ri_note"].startswith("predicted as CCCCCCCCC=O (name")


def test_a_row_that_names_an_ester_is_not_predicted_as_its_acid(run, write):
    table = 'name,smiles\n"Benzoic acid, ethyl ester",OC(=O)c1ccccc1\n"Benzoic acid, ethyl ester",CCOC(=O)c1ccccc1\n'
    assert [bool(row["ri_pred"]) for row in run("batch", write("a.csv", table)).rows] == [False, True]


def test_only_a_derivative_that_was_built_adds_a_column(run, write):
    as_given = run("batch", write("a.csv", 'name,smiles\n"Butanoic acid, methyl ester",CCCC(=O)OC\n')).rows[0]
    assert (list(as_given)[-1], as_given["ri_note"]) == ("ri_note", "")
    built = run("batch", write("b.csv", 'name,smiles\n"Butanoic acid, TMS",CCCC(=O)O\n')).rows[0]
    assert built["ri_smiles"] == "CCCC(=O)O[Si](C)(C)C"
