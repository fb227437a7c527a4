import pytest
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import GetConnectivityInvariants

from gcpredict import CoverageError, predict
from gcpredict.models.general.groups import chemistry, vocabulary
from gcpredict.models.general.words import labels


def tokens(smiles):
    return {term.token: term for term in predict(smiles, model="general").terms}


@pytest.mark.parametrize(
    ("smiles", "token", "atoms"),
    [
        ("CCCO", "group:primary_OH", (3,)),
        ("CC(C)(C)O", "group:tertiary_OH", (4,)),
        ("CC(=O)OC", "group:ester_O", (2,)),
        ("O=C1CCCO1", "group:lactone_O", (0,)),
        ("CC(=O)NC", "group:amide_NH", (3,)),
        ("CCO[Si](C)(C)C", "group:trimethylsilyl", (3,)),
        ("CCC(F)(F)C(F)(F)F", "group:CF2", (2,)),
        ("COP(=S)(OC)OC", "group:thiophosphoryl_S", (3,)),
        ("C=CC=C", "group:conjugated_CH", (1, 2)),
        ("c1ccsc1", "ringtype:aromatic5/4sp2/S1", (0, 1, 2, 3, 4)),
        ("c1ccc2ccccc2c1", "fused:aromatic6/aromatic6", tuple(range(10))),
        ("C1CC2CCC1C2", "bridged:5/5", tuple(range(7))),
        ("C1CC12CCCC2", "spiro:3/5", tuple(range(7))),
        ("Clc1ccccc1Cl", "ortho:Cl/Cl", (0, 7)),
        ("Oc1ccccc1C=O", "hbond:chelate_OH", (0, 8)),
        ("CC/C=C\\CC", "Z:chain", (2, 3)),
        ("CC(C)=CCC/C(C)=C/CO", "E:trisubstituted", (6, 8)),
        ("C[C@H]1CC[C@@H](C)CC1", "cis:1-4/ring6/alkyl/alkyl", (1, 4)),
        ("C[C@H]1CCCC[C@@H]1C", "trans:1-2/ring6/alkyl/alkyl", (1, 6)),
    ],
)
def test_rules_name_the_chemistry_and_its_atoms(smiles, token, atoms):
    assert tokens(smiles)[token].atoms == atoms


def test_a_hydrogen_bond_needs_the_groups_to_be_neighbours():
    assert not [name for name in tokens("Oc1ccc(C=O)cc1") if name.startswith("hbond")]


def test_unspecified_stereochemistry_gives_no_token_and_mirror_images_agree():
    assert not [name for name in tokens("CC=CC1CCC(C)CC1") if name.startswith(("E:", "Z:", "cis", "trans"))]
    menthol, mirrored = "CC(C)[C@@H]1CC[C@@H](C)C[C@H]1O", "CC(C)[C@H]1CC[C@H](C)C[C@@H]1O"
    assert predict(menthol).expression == predict(mirrored).expression


def test_an_unseen_environment_falls_back_to_coarser_tokens():
    found = tokens("IC(Br)(F)[Si](C)(C)C")
    assert found["env:unseen"].value == 0
    assert found["group:alkyl_I"].value > 200


@pytest.mark.parametrize(
    "smiles",
    ["FS(F)(F)(F)(F)c1ccccc1", "CN=[N+]=[N-]", "[C-]#[N+]C", "O=I(=O)c1ccccc1", "O", "ClCl", "CP(C)C", "[SiH4]"],
)
def test_every_atom_of_the_covered_elements_has_a_group(smiles):
    grouped = {atom for name, term in tokens(smiles).items() if name.startswith("group:") for atom in term.atoms}
    assert grouped >= {atom.GetIdx() for atom in Chem.MolFromSmiles(smiles).GetAtoms() if atom.GetSymbol() != "C"}


@pytest.mark.parametrize(("smiles", "element"), [("CC[Se]CC", "Se"), ("COB(OC)OC", "B"), ("C[Sn](C)(C)C", "Sn")])
def test_an_element_without_data_is_refused(smiles, element):
    with pytest.raises(CoverageError, match=f"no retention data for {element} "):
        predict(smiles)


def test_every_label_is_used_and_every_kind_has_a_group():
    tables = chemistry()
    assert set(labels()) <= set(vocabulary().nothing)
    assert set(tables.kind_of) == set(range(len(tables.kinds)))


def test_rdkits_atom_invariant_tells_all_sorts_of_atom_apart():
    """The graph reader relies on this to look at only one atom of each sort."""
    sorts = [(z, d, h, q) for z in range(5, 54) for d in range(5) for h in range(5 - d) for q in (-1, 0, 1)]
    invariants = set()
    for element, degree, hydrogens, charge in sorts:
        symbol = Chem.GetPeriodicTable().GetElementSymbol(element)
        mol = Chem.MolFromSmiles(f"[{symbol}H{hydrogens}{charge:+d}]" + "(C)" * degree, sanitize=False)
        mol.UpdatePropertyCache(strict=False)
        invariants.add(GetConnectivityInvariants(mol, False)[0])
    assert len(invariants) == len(sorts)
