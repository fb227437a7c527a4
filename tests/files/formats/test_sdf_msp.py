import pytest
from rdkit import Chem

from gcpredict import predict


def molblock(smiles, title=""):
    return title + Chem.MolToMolBlock(Chem.MolFromSmiles(smiles))


SDF = (
    f"{molblock('CCCCCC', 'hexane')}>  <remark>  (1)\nnaïve\nsecond line\n\n$$$$  \n"
    "broken\nnot a connection table\n$$$$\n"
    f"{molblock('C/C=C/CCO')}> <id>\n7\n\n"
)
MSP = """\
NAME: hexanol
Synon: one
Synon: two
RETENTIONTIME:
RETENTIONINDEX: -1
Comments: "origin=x" "SMILES=CCCCCCO"
Num Peaks: 2
43 800; 56 999;

Name: propane
InChI: InChI=1S/C3H8/c1-3-2/h3H2,1-2H3
RI: 301,5
Num Peaks: 1
29 999 "C2H5+: ethyl"
Name: nothing known
Num Peaks: 0
"""


def test_an_annotated_sdf_keeps_every_record_and_field(run, write, tmp_path):
    outcome = run("batch", write("a.sdf", SDF.encode("cp1252")), "-o", tmp_path / "out.sdf")
    text = (tmp_path / "out.sdf").read_text(encoding="utf-8")
    assert (outcome.status, text.count("$$$$\n")) == (1, 3)
    assert text.startswith(SDF.partition("$$$$")[0] + ">  <ri_pred>\n600.0\n")
    assert "not a connection table" in text
    supplier = Chem.SDMolSupplier()
    supplier.SetData(text.split("$$$$\n")[2] + "$$$$\n")
    assert (supplier[0].GetProp("id"), float(supplier[0].GetProp("ri_pred"))) == ("7", predict("C/C=C/CCO").ri)


def test_an_sdf_as_csv_has_all_fields_and_the_structure(run, write):
    first, broken, last = run("batch", write("a.sdf", SDF)).rows
    assert (first["title"], first["remark"], first["smiles"]) == ("hexane", "naïve\nsecond line", "CCCCCC")
    assert (broken["ri_note"], last["id"]) == ("the connection table cannot be read", "7")


def test_an_annotated_msp_keeps_its_lines_and_its_measured_index(run, write):
    outcome = run("batch", write("a.msp", MSP), "--format", "msp")
    hexanol, propane, nothing = outcome.out.strip().split("\n\n")
    remaining = iter(outcome.out.splitlines())
    assert all(line in remaining for line in MSP.splitlines() if line and line != "RETENTIONINDEX: -1")
    assert f"RETENTIONINDEX: {predict('CCCCCCO').ri}\nRI_ORIGIN: predicted" in hexanol
    assert hexanol.count("RETENTIONINDEX") == 1
    assert "RETENTIONINDEX" not in propane + nothing
    assert "RI_PRED: 300.0" in propane
    assert "RI_NOTE: " in nothing and "RI_PRED" not in nothing


def test_overwrite_replaces_a_measured_index(run, write):
    propane = run("batch", write("a.msp", MSP), "--format", "msp", "--overwrite").out.split("\n\n")[1]
    assert "RETENTIONINDEX: 300.0" in propane
    assert "RI: 301,5" not in propane


def test_validate_takes_the_nist_index_of_its_phase(run, write):
    library = write(
        "a.msp", "Name: x\nSMILES: CCO\nRetention_index: SemiStdNP=427/1/2 StdPolar=932/8/9\nNum Peaks: 0\n"
    )
    measured = [run("validate", library, "--phase", p, "--format", "csv").rows[0]["measured"] for p in ("HP-5", "wax")]
    assert measured == ["427.0", "932.0"]


@pytest.mark.parametrize(
    "smiles", ["CC(C)=CCC/C(C)=C\\CO", "CC(C)[C@@H]1CC[C@@H](C)C[C@H]1O", "C[C@H]1CC[C@@H](O)CC1", "CC=CCC(C)O"]
)
@pytest.mark.parametrize("version", [Chem.MolToMolBlock, Chem.MolToV3KMolBlock])
def test_stereochemistry_is_read_from_the_connection_table(run, write, smiles, version):
    [row] = run("batch", write("a.sdf", version(Chem.MolFromSmiles(smiles)) + "$$$$\n")).rows
    assert (row["smiles"], float(row["ri_pred"])) == (Chem.CanonSmiles(smiles), predict(smiles).ri)
