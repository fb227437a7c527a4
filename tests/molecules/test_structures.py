import pytest
from rdkit import Chem

import gcpredict
from gcpredict import CoverageError, StructureError, predict
from gcpredict.molecules.description import Molblock
from gcpredict.molecules.names import opsin


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "empty"),
        ("  ", "empty"),
        ("CC this is junk", "text after the structure"),
        ("CC\nCC", "text after the structure"),
        ("CCl₂OZr", "SUBSCRIPT TWO"),
        ("СCO", "CYRILLIC"),
        ("CC(=O)[O-].[Na+]", "salt or mixture"),
        ("CC.CC", "salt or mixture"),
        ("C[N+](C)(C)C", "ion"),
        ("[NH3+]CC(=O)[O-]", "zwitterion"),
        ("CC[CH2]", "radical"),
        ("C[Si](C)C", "radical"),
        ("*CC", "wildcard"),
        ("[H][H]", "no heavy atoms"),
        ("C(C)(C)(C)(C)C", "valence"),
        ("c1cccc1", "kekulize"),
        ("CC(C", "brackets"),
        ("InChI=1S/nonsense", "not a valid InChI"),
        ("C" * 501, "501 heavy atoms"),
        ("C9" + "C1CCC(CC1)" * 60 + "C9", "macrocycle among 61 rings"),
        ("C1CC1" * 101, "101 rings"),
        ("C" * 30_000, "limits are"),
    ],
    ids=lambda value: ascii(value[:20]),
)
def test_bad_input_gets_one_message_and_no_noise(run, text, cause):
    outcome = run(text)
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err
    assert outcome.err.count("\n") == 1


@pytest.mark.parametrize("source", [None, float("nan"), 42, b"CC", Chem.Mol()])
def test_other_objects_are_refused(source):
    with pytest.raises(StructureError):
        predict(source)


def test_isotope_labels_are_accepted():
    assert predict("[13CH3]C(C)CC", "OV-1").ri == 483
    labelled = predict("[2H]C([2H])([2H])C(C)CC", "OV-1")
    assert labelled.ri == 483
    assert "deuterium" in labelled.warnings[0]
    assert labelled.terms[1].atoms == (4,)


def test_a_mol_is_left_unchanged_and_keeps_its_numbering():
    mol = Chem.AddHs(Chem.MolFromSmiles("CC(C)CC"))
    mol = Chem.RenumberAtoms(mol, list(reversed(range(mol.GetNumAtoms()))))
    before = mol.ToBinary(Chem.PropertyPickleOptions.AllProps)
    made = predict(mol, "OV-1701")
    assert (made.ri, made.smiles, made.terms[1].atoms) == (467, "CCC(C)C", (15,))
    assert predict(mol).ri == predict("CC(C)CC").ri
    assert mol.ToBinary(Chem.PropertyPickleOptions.AllProps) == before


def test_a_refusal_numbers_atoms_as_the_input_does():
    with pytest.raises(CoverageError, match="halide at atom 4") as refusal:
        predict("[2H]C([2H])([2H])Cl", "OV-1", model="cha1993")
    assert refusal.value.atoms == (4,)


@pytest.mark.parametrize(
    "smiles",
    [
        "CC(=O)Nc1ccccc1",
        "NC(N)=S",
        "Nc1ccncc1",
        "CCNc1nc(Cl)nc(NC(C)C)n1",
        "O=c1cc[nH]c(=O)[nH]1",
        "Oc1cccc2cccnc12",
        "C/C=C\\CCO",
        "CC(C)=NO",
    ],
)
def test_an_inchi_gives_the_usual_tautomer(smiles):
    assert predict(Chem.MolToInchi(Chem.MolFromSmiles(smiles))).smiles == Chem.CanonSmiles(smiles)


@pytest.mark.parametrize(
    ("one", "other"),
    [("C[S+](C)[O-]", "CS(C)=O"), ("CO[P+]([O-])(OC)OC", "COP(=O)(OC)OC"), ("CCN(=O)=O", "CC[N+](=O)[O-]")],
)
def test_charge_separated_forms_agree(one, other):
    assert predict(one).ri == predict(other).ri


@pytest.mark.parametrize(
    "source",
    [
        "*1" + "*" * 9000 + "*1",
        "InChI=1S/C900H1802/c1-2",
        Chem.MolFromSmiles("C1" + "C" * 5000 + "C1", sanitize=False),
        "perfluorononaliane",
        "[9999]annulene",
        "cyclopentactane",
        Molblock("\n\n\n  0  0  0  0  0  0  0  0  0  0999 V3000\nM  V30 BEGIN CTAB\nM  V30 COUNTS 7000 7000 0 0 0\n"),
    ],
    ids=["wildcards", "inchi", "mol", "thousands", "annulene", "hundreds", "molblock"],
)
def test_the_size_limit_holds_wherever_a_structure_comes_from(source):
    with pytest.raises(StructureError, match="the limit"):
        gcpredict.predict(source)


def test_what_opsin_builds_is_measured_before_rdkit_looks_for_rings(monkeypatch):
    monkeypatch.setattr(opsin, "parse", lambda name: opsin.Parsed("C1" + "=CC" * 4000 + "=C1"))
    with pytest.raises(StructureError, match="8,002 heavy atoms"):
        gcpredict.predict("gigantic annulene")
