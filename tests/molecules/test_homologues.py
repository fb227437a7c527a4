import pytest
from rdkit import Chem

from gcpredict.molecules.homologues import homologue


@pytest.mark.parametrize(
    ("smiles", "carbons", "expected"),
    [
        ("CCCCCCCCCC", -2, "CCCCCCCC"),
        ("CCCCCC(=O)OCC", 2, "CCCCCCCC(=O)OCC"),
        ("CCC/C=C/C=O", 1, "CCCC/C=C/C=O"),
        ("CCCCC[C@H](O)C=C", 1, "CCCCCC[C@H](O)C=C"),
        ("CCc1ccccc1", 1, None),
        ("C1CCCCCCCCC1", 1, None),
        ("CCCCC=O", 9, None),
    ],
)
def test_the_longest_chain_changes(smiles, carbons, expected):
    assert homologue(smiles, carbons) == (expected and Chem.CanonSmiles(expected))
