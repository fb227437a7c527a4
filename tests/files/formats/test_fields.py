"""What a record says of its compound, index and time, in each of the ways that libraries write it."""

import pytest
from rdkit import Chem

from gcpredict import DataError
from gcpredict.files.formats.fields import Time, describe, measured_indices, retention_time, stated_column
from gcpredict.files.reading import open_table
from gcpredict.files.text import Upload
from tests.conftest import CASES

MASSBANK = """\
ACCESSION: MSBNK-Invented-XX000001
RECORD_TITLE: Glycerol; GC-EI-TOF; MS; 3 TMS
CH$NAME: Glycerol
CH$NAME: propane-1,2,3-triol
CH$FORMULA: C3H8O3
CH$SMILES: OCC(O)CO
CH$IUPAC: InChI=1S/C3H8O3/c4-1-3(6)2-5/h3-6H,1-2H2
CH$LINK: CAS 56-81-5
CH$LINK: INCHIKEY PEDCQBHIVMGVHV-UHFFFAOYSA-N
AC$CHROMATOGRAPHY: COLUMN_NAME DB-5MS
AC$CHROMATOGRAPHY: KOVATS_RTI 1280
AC$CHROMATOGRAPHY: RETENTION_TIME 412.5 sec
MS$FOCUSED_ION: DERIVATIVE_TYPE 3 TMS
PK$ANNOTATION: m/z formula
  73 C3H9Si+
PK$NUM_PEAK: 2
PK$PEAK: m/z int. rel.int.
  73 5000 999
  147 3000 600
//
"""


def records_of(source):
    with open_table(source) as table:
        return [(table.kind, record.raw) for record in table.records]


def msp(lines):
    return "msp", f"Name: x\n{lines}\nNum Peaks: 0\n"


def sdf(name, value):
    return "sdf", f"x{Chem.MolToMolBlock(Chem.MolFromSmiles('CCO'))}> <{name}>\n{value}\n\n"


def test_massbank_keys_in_an_msp():
    [record] = records_of(CASES / "massbank_keys.msp")
    said = describe(*record)
    assert (said.structures, said.name, said.formula) == (("CCCCCCCCO",), "1-octanol", "C8H18O")
    assert (measured_indices(*record), retention_time(*record)) == ({"": 1070.5}, Time(8.4, None))


def test_massbank_records_proper():
    first, second = records_of(Upload("records.txt", 2 * MASSBANK.encode()))
    said = describe(*first)
    assert first == second
    assert (said.name, said.cas, said.inchikey[:4], said.derivative) == ("Glycerol", "56-81-5", "PEDC", "3 TMS")
    assert said.structures == ("OCC(O)CO", "InChI=1S/C3H8O3/c4-1-3(6)2-5/h3-6H,1-2H2")
    assert (measured_indices(*first), retention_time(*first)) == ({"": 1280}, Time(412.5, "s"))
    assert stated_column(*first) == "DB-5MS"


def test_every_structure_is_offered():
    bad, computed, inchi = describe(*records_of(CASES / "bad_smiles_good_inchi.msp")[0]).structures
    assert (bad, computed, inchi[:15]) == ("Cc(c1)c(c2)c(ccc2)n1", "CC1=CNC2=CC=CC=C12", "InChI=1S/C9H9N/")


def test_a_connection_table_without_its_end_or_title_is_mended():
    said = describe(*records_of(CASES / "mona_no_end.sdf")[0])
    assert Chem.MolToSmiles(Chem.MolFromMolBlock(said.structures[0].text)) == "CCO"
    assert (said.structures[1:], said.name) == (("CCO",), "Ethanol")


@pytest.mark.parametrize("start", ["", "ethanol\n\n\n  0  0  0  0  0  0  0  0  0  0999 V2000\nM  END\n"])
def test_an_sdf_record_without_atoms_offers_its_fields(start):
    assert describe("sdf", start + "> <SMILES>\nCCO\n\n").structures == ("CCO",)


@pytest.mark.parametrize(
    ("lines", "field", "value"),
    [
        ("CAS#: 108-88-3;  NIST#: 61211", "cas", "108-88-3"),
        ("CASNO: 108883", "cas", "108883"),
        ("CASNO: 0", "cas", ""),
        ('Comments: "author=A, B" "cas=108-88-3"', "cas", "108-88-3"),
        ("Comments: from a friend SMILES=CC=O InChIKey=X", "structures", ("CC=O",)),
        ('SMILES: N/A\nINCHI: "InChI=1S/CH4/h1H4"', "structures", ("InChI=1S/CH4/h1H4",)),
        ("Synon: MST N: Valine (2TMS)\nSynon: METB N: valine", "name", "Valine (2TMS)"),
        ("Synon: METB InChI: InChI=1S/CH4/h1H4", "structures", ("InChI=1S/CH4/h1H4",)),
        ('Comments: "derivatization type=5 TMS; 1 MEOX"', "derivative", "5 TMS; 1 MEOX"),
        ('Formula: C6H12O6\nComments: "derivative formula=C22H55NO6Si5"', "derivative", "5 TMS; 1 MEOX"),
        ('Formula: C6H12O6\nComments: "derivative formula=C22H55NO6Si5"', "formula", "C6H12O6"),
        ('Formula: C2H6O\nComments: "derivative formula=C4H8O2"', "derivative", "derivative C4H8O2"),
        ('Formula: C2H6O\nComments: "derivative formula=C2H6O"', "derivative", ""),
    ],
)
def test_identifiers(lines, field, value):
    assert getattr(describe(*msp(lines)), field) == value


@pytest.mark.parametrize(
    ("lines", "indices"),
    [
        ("Retention_index: 1406", {"": 1406}),
        ("RETENTIONINDEX: 1234.5", {"": 1234.5}),
        ("ri: 1234", {"": 1234}),
        ("Kovats_RI: 1234", {"": 1234}),
        ("Synon: RI: 1234,5", {"": 1234.5}),
        ("Retention_index: SemiStdNP=317 StdNP=323/4/2 StdPolar=1053/14/2", {"DB-5": 317, "DB-1": 323, "wax": 1053}),
        ("RI: s=1030/2/9 p=1200/7/8", {"DB-5": 1030, "wax": 1200}),
        ("Comment: NIST MS# 1 StdPolar=1053/14/2", {"wax": 1053}),
        ("Comments: RI:1030", {"": 1030}),
        ("Comments: |RI:1030| from run 4", {"": 1030}),
        ("Comments: Parent=136 RI=1030 Scan=5", {"": 1030}),
        ('Comments: "column=DB-5" "retention index=1030.5"', {"": 1030.5}),
        ('Comments: "RI:1030 on the old column"', {"": 1030}),
        ("Comments: Estimated RI:1018; RI:1030", {"": 1030}),
        ("RETENTIONINDEX: 0", {}),
        ("RETENTIONINDEX: -1", {}),
        ("RETENTIONINDEX:", {}),
        ("RETENTIONINDEX: 900\nRI_ORIGIN: predicted", {}),
        ("retentionindex: 900\nri_origin: Predicted", {}),
        ('Comments: Spec=Consensus RI="1030" Parent=136', {"": 1030}),
        ("RI_PRED: 900", {}),
        ("Observed LRI: 912\nLibrary RI: 900\nRI (wax): 1300", {"": 912}),
        ("Library RI: 900\nRI lit.: 901\nRI_LOW: 880\nRI_PRED_DB-5: 900\nRI_PHASE: DB-5", {}),
        ("RETENTIONINDEX: 900\nRI_ORIGIN: predicted\nRI: 912", {"": 912}),
        ('RETENTIONINDEX: 900\nRI_ORIGIN: predicted\nComments: "retention index=912"', {"": 912}),
        ("Retention_index: 1018 (estimated)", {}),
        ("Retention_index: SemiStdNP=1030/2/9 AI=1018", {"DB-5": 1030}),
        ("Retention_index: AI=1018", {}),
        ("Estimated Kovats RI: 1018", {}),
        ("Comments: Estimated non-polar RI:1018", {}),
        ("Comments: RI=1018 (est.)", {}),
        ('Comments: "predicted retention index=1018" "Lee RI=200"', {}),
        ("RI: 999\nRI_CALCULATED: 1104", {"": 1104}),
        ("RI: SemiStdNP=999\nRI_CALCULATED: 1104\nRI_CALCULATED_2: 1105", {"": 1105}),
        ("RETENTIONINDEX: 1104\nRI_ORIGIN: calculated\nComments: SemiStdNP=999/1/1", {"": 1104}),
    ],
)
def test_every_spelling_of_the_index(lines, indices):
    assert measured_indices(*msp(lines)) == indices


@pytest.mark.parametrize(
    ("name", "value", "indices"),
    [
        ("EXPERIMENTAL RI MEDIAN/DEVIATION/#DATA", "SemiStdNP=427/1/2 StdPolar=932/8/9", {"DB-5": 427, "wax": 932}),
        ("COMMENT", "SMILES=CCO\nretention index=427.5", {"": 427.5}),
        ("ESTIMATED KOVATS RI", "463", {}),
    ],
)
def test_the_index_in_an_sdf(name, value, indices):
    assert measured_indices(*sdf(name, value)) == indices


def test_an_index_that_golm_converted_from_another_column_is_not_measured():
    golm = "Name: M000030_A122001-101-xxx_NA_1221,2_{}_VAR5_ALK_Valine (2TMS)\nSynon: RI: 1221,2\nNum Peaks: 0\n"
    assert [measured_indices("msp", golm.format(how)) for how in ("TRUE", "PRED")] == [{"": 1221.2}, {}]
    assert describe("msp", golm.format("TRUE")).name == "Valine (2TMS)"


def test_an_index_that_cannot_be_read_is_not_passed_over():
    with pytest.raises(DataError, match="'1O30' is not a number"):
        measured_indices(*msp("RI: 1O30"))


@pytest.mark.parametrize(
    ("line", "time"),
    [
        ("RTINSECONDS=456", Time(456, "s")),
        ("RTINSECONDS=450-462", Time(456, "s")),
        ("RTINMINUTES=7,6", Time(7.6, "min")),
        ("RT (min)=7.6", Time(7.6, "min")),
        ("RETENTION_TIME=7.6 min", Time(7.6, "min")),
        ("RETENTIONTIME=7.6", Time(7.6, None)),
        ('COMMENT="retention time=456.5 sec"', Time(456.5, "s")),
        ("RTINSECONDS=-1", None),
        ("PEPMASS=136", None),
    ],
)
def test_times(line, time):
    assert retention_time("mgf", f"BEGIN IONS\n{line}\n41 100\nEND IONS\n") == time
