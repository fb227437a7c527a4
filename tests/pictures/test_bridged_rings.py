import numpy as np
import pytest
from rdkit import Chem
from rdkit.Chem import rdCoordGen

from gcpredict.pictures.bridged_rings import crowding, laid_out
from gcpredict.resources import table_rows

TERPENES = {
    "α-pinene": "CC1=CCC2CC1C2(C)C",
    "verbenone": "CC1=CC(=O)C2CC1C2(C)C",
    "borneol": "CC1(C)[C@H]2CC[C@]1(C)[C@H](O)C2",
    "camphor": "CC12CCC(CC1=O)C2(C)C",
    "1,8-cineole": "CC12CCC(CC1)C(C)(C)O2",
    "longifolene": "C=C1C2CCC3C2C(C)(C)CCCC13C",
    "cedrol": "CC1CCC2C(C)(C)C3CC12CCC3(C)O",
}


@pytest.mark.parametrize("name", TERPENES)
def test_no_two_atoms_are_drawn_together(name):
    mol = laid_out(Chem.MolFromSmiles(TERPENES[name]))
    distances = Chem.Get3DDistanceMatrix(mol)
    bond = np.median(distances[Chem.GetAdjacencyMatrix(mol) == 1])
    assert distances[np.triu_indices(len(distances), 1)].min() > 0.55 * bond


def test_camphors_methyls_stand_above_its_rings_and_are_less_crowded_than_coordgens():
    mol = Chem.MolFromSmiles(TERPENES["camphor"])
    drawn = laid_out(mol)
    assert set(np.argsort(drawn.GetConformer().GetPositions()[:, 1])[-2:]) == {9, 10}
    rdCoordGen.AddCoords(mol)
    assert crowding(drawn) < crowding(mol)


def test_other_molecules_are_left_to_rdkit():
    assert not laid_out(Chem.MolFromSmiles("C1CCC2CCCCC2C1")).GetNumConformers()


@pytest.mark.parametrize("row", table_rows("pictures/bridged_rings.tsv"), ids=lambda row: row["rings"])
def test_a_template_fits_its_own_skeleton(row):
    pattern = Chem.MolFromSmarts(row["smarts"])
    skeleton = Chem.RWMol()
    for _ in pattern.GetAtoms():
        skeleton.AddAtom(Chem.Atom(6))
    for bond in pattern.GetBonds():
        skeleton.AddBond(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx(), Chem.BondType.SINGLE)
    Chem.SanitizeMol(skeleton)
    assert skeleton.HasSubstructMatch(pattern) and len(row["points"].split()) == pattern.GetNumAtoms()
