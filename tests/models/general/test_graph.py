import numpy as np
from rdkit import Chem

from gcpredict.models.general.graph import Graph
from gcpredict.molecules.structures import read_structure

SHAPES = ("C", "CO", "CC(C)(C)CC=CC", "C1CC1", "C12C3C4C1C5C2C3C45", "C1CCC2(CC1)CCC2", "C1CCCCCCCCCCCCCCC1")
CHAINS = ("C" * 9, "C" * 120, "C" * 140)


def test_distances_are_rdkits_in_a_crowd_in_any_atom_order_and_alone():
    crowd = [
        written
        for smiles in (*SHAPES, *CHAINS)
        for written in Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles), 21, randomSeed=1)
    ]
    structures = [read_structure(smiles) for smiles in ["c1ccccc1" + "C" * 30, *crowd[::2], *crowd[1::2]]]
    graph = Graph(structures)
    found = [graph.distances_from(atom) for atom in range(graph.size)]
    expected = [Chem.GetDistanceMatrix(each.mol) for each in structures]
    assert np.array_equal(np.concatenate(found), np.concatenate(expected, axis=None))
