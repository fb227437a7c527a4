import json
import pickle

import pytest
from rdkit import Chem

from gcpredict import fit, predict, predict_many
from gcpredict.prediction.groups.parts import parts_of
from gcpredict.prediction.result import shifted
from gcpredict.reports.breakdown import whole_numbers
from gcpredict.resources import table_rows

TMS = "[Si](C)(C)C"
LINALOOL = "CC(C)=CCCC(C)(O)C=C"
PARTS = {
    LINALOOL: "tertiary alcohol; trisubstituted C=C; vinyl C=C",
    "CC(C)CC": "branching",
    "CC/C=C\\CCO": "primary alcohol; cis C=C",
    "CCC/C=C/C=O": "conjugated aldehyde; trans C=C",
    "CCC=CCC": "disubstituted C=C",
    "CC(C)C1CCC(C)CC1O": "secondary alcohol; cyclohexane ring; branching; branching at a ring",
    "CC1=CCC2CC1C2(C)C": "ring C=C; pinane skeleton",
    "CC12CCC(CC1=O)C2(C)C": "ring ketone; bornane skeleton",
    "C=C(C)C1CCC2(C)OC2C1": "epoxide; terminal C=C; cyclohexane ring; branching at a ring",
    "C=CC(C)=CCC=C(C)C": "conjugated diene; trisubstituted C=C",
    "CCCCCCC1CCC(=O)O1": "γ-lactone; branching at a ring",
    "CCC(C)OC(C)=O": "acetate ester; branching",
    "CCC(C)Cl": "alkyl chloride",
    "O=c1ccc2ccccc2o1": "coumarin rings",
    "C=CCc1ccc2OCOc2c1": "methylenedioxy group; vinyl C=C; benzene ring",
    "CSSSC": "trisulfide",
    "CCOP(=S)(OCC)Oc1nc(Cl)c(Cl)cc1Cl": "thiophosphate; aromatic Cl; pyridine ring",
    "CNC(=O)Oc1cccc2ccccc12": "carbamate; naphthalene rings",
    "Cn1cnc2c1c(=O)n(C)c(=O)n2C": "xanthine rings",
    "CN1CCCC1c1cccnc1": "pyridine ring; pyrrolidine ring; branching at a ring",
    "c1ccc2CCCCc2c1": "benzene ring; six-membered ring",
    "C1CCC2(C1)CCCCC2": "spiro 5/6 rings",
    f"CC(N{TMS})C(=O)O{TMS}": "N-TMS amine; TMS ester; branching",
    f"CON=CC(O{TMS})CO{TMS}": "methoxime; primary TMS ether; secondary TMS ether",
    "C[Si]1(C)O[Si](C)(C)O[Si](C)(C)O1": "siloxane",
    "FC(F)(F)C(F)(F)C(F)(F)CO": "primary alcohol; perfluoroalkyl chain",
}
AWKWARD = [
    "C",
    "O",
    "CO",
    "O=C=O",
    "S1SSSSSSS1",
    "c1ccccc1",
    "Cc1ccccc1C",
    "C12C3C4C1C5C2C3C45",
    "COc1cc(C=O)ccc1O",
    "CC(C)[C@@H]1CC[C@@H](C)C[C@H]1O",
    "CN1CCC23c4c5ccc(O)c4OC2C(O)C=CC3C1C5",
    "O=[N+]([O-])c1ccccc1O",
    "C[S+](C)[O-]",
]


def values(prediction):
    return {group.name: group.value for group in prediction.groups}


def assert_adds_up(prediction):
    assert prediction.groups[0].name == "carbons"
    assert prediction.groups[0].value == 100 * prediction.groups[0].count
    assert sum(group.value for group in prediction.groups) == pytest.approx(prediction.ri, abs=0.011)


@pytest.mark.parametrize(("smiles", "names"), PARTS.items())
def test_parts_are_named_as_a_chemist_would(smiles, names):
    parts = parts_of(Chem.CanonSmiles(smiles))
    found = {part.name for owners in parts.of_atom for part in owners} | {part.name for part in parts.of_ring.values()}
    assert found == set(names.split("; "))
    assert found <= set(values(predict(smiles)))


@pytest.mark.parametrize(("phase", "temperature"), [("DB-5", None), ("wax", None), ("OV-1701", 180), ("SE-30", 130)])
def test_the_carbons_come_first_and_the_lines_add_up(phase, temperature):
    for made in predict_many([*PARTS, *AWKWARD], phase, temperature):
        assert_adds_up(made)
        assert len(values(made)) == len(made.groups)


@pytest.mark.parametrize("smiles", [*PARTS, *AWKWARD])
def test_the_lines_do_not_depend_on_how_the_structure_is_written(smiles):
    mol = Chem.MolFromSmiles(smiles)
    expected = values(predict(smiles, "wax"))
    for other in (*Chem.MolToRandomSmilesVect(mol, 3, randomSeed=1), Chem.AddHs(mol)):
        assert list(values(predict(other, "wax")).items()) == list(expected.items())


def test_atoms_are_numbered_as_in_the_input():
    def alcohol(source):
        return next(group.atoms for group in predict(source).groups if "alcohol" in group.name)

    assert (alcohol(LINALOOL), alcohol("OC(C)(C=C)CCC=C(C)C"), alcohol("[2H]C([2H])(O)CCC")) == ((6, 8), (0, 1), (1, 3))


def test_a_large_interaction_has_its_own_line():
    ortho, para = (values(predict(smiles, "wax")) for smiles in ("COc1ccccc1O", "COc1ccc(O)cc1"))
    assert ortho["ortho hydrogen bond"] < -100
    assert "ortho hydrogen bond" not in para
    assert ortho["phenolic OH"] == pytest.approx(para["phenolic OH"], rel=0.1)


def test_like_groups_share_a_line():
    [chlorine] = [group for group in predict("Clc1ccc(Cl)cc1").groups if group.name == "aromatic Cl"]
    assert (chlorine.count, chlorine.atoms) == (2, (0, 5))


@pytest.mark.parametrize("model", ["auto", "general"])
def test_primary_alcohol_is_steady_along_the_series(model):
    for made in predict_many(["C" * n + "O" for n in range(5, 13)], "OV-1", model=model):
        assert list(values(made)) == ["carbons", "primary alcohol"]
        assert 220 <= values(made)["primary alcohol"] <= 275


def test_the_papers_sums_in_groups():
    assert values(predict("CC(C)CC", "OV-1701")) == {"carbons": 500, "branching": -33}
    anisole = predict("COc1ccccc1", "SE-30", 130)
    assert values(anisole) == {"carbons": 700, "aromatic methoxy group": 144, "benzene ring": 69}


def test_expressions_have_groups_without_atoms():
    assert values(predict("Z5+T+TE")) == {"carbons": 500, "tertiary chain carbon": -50, "ethyl arm of T": 17}
    assert values(predict("Z7+benzene+methoxy", "SE-30")) == {"carbons": 700, "benzene": 69, "methoxy": 144}
    general = predict(predict("COc1cc(C=O)ccc1O").expression)
    assert_adds_up(general)
    assert "rings" in values(general)
    assert not any(group.atoms for group in general.groups)


def test_a_fitted_model_explains_itself(tmp_path):
    series = ["C" * n + end for n in range(4, 10) for end in ("O", "C=O", "c1ccccc1")]
    fit([(made.input, made.ri + 40) for made in predict_many(series)], "DB-5").save(tmp_path / "mine.json")
    made = predict(LINALOOL, model=tmp_path / "mine.json")
    assert_adds_up(made)
    assert values(made)["your column"] > 10


def test_a_shift_is_a_last_line_and_survives_pickling():
    made = predict(LINALOOL)
    moved = pickle.loads(pickle.dumps(shifted(made, made.ri + 7, 0, 2000, "measured", "measured less predicted")))
    assert moved.groups[:-1] == made.groups
    assert (moved.groups[-1].name, moved.groups[-1].value, moved.terms[-1].value) == ("measured less predicted", 7, 7)


def test_groups_wait_until_they_are_wanted():
    made = predict(LINALOOL)
    assert made.terms and "groups" not in vars(pickle.loads(pickle.dumps(made)))
    assert json.loads(json.dumps(made.to_dict()))["groups"][1] == {
        "name": "tertiary alcohol",
        "value": made.groups[1].value,
        "atoms": [6, 8],
        "count": 1,
    }


def test_a_failure_has_no_groups():
    assert next(predict_many(["C("])).groups == ()


def test_whole_numbers_add_up():
    assert whole_numbers([100, 0.4, 0.4, 0.4]) == [100, 0, 1, 0]


def test_the_tables_say_the_truth_about_their_patterns():
    for row in table_rows("explanation/groups.tsv"):
        assert Chem.MolFromSmarts(row["smarts"]), row
    for row in table_rows("explanation/rings.tsv"):
        pattern = Chem.MolFromSmarts(row["smarts"])
        Chem.FastFindRings(pattern)
        in_rings = sum(pattern.GetRingInfo().NumAtomRings(atom) > 0 for atom in range(pattern.GetNumAtoms()))
        rings = pattern.GetNumBonds() - pattern.GetNumAtoms() + 1
        assert (in_rings, rings) == (int(row["atoms"]), int(row["rings"])), row
