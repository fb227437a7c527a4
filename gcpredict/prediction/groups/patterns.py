"""The SMARTS patterns of the explanation's tables."""

from functools import cache
from typing import NamedTuple

from rdkit import Chem

from gcpredict.molecules.structures import Mol

_MOST_MATCHES = 100_000


class _Query(NamedTuple):
    mol: Mol
    own: tuple[int, ...]
    has_geometry: bool


def matches(mol: Mol, smarts: str) -> list[frozenset[int]]:
    """The atoms of each match, without those that the pattern marks as surroundings."""
    query = _query(smarts)
    found = mol.GetSubstructMatches(query.mol, True, query.has_geometry, False, _MOST_MATCHES)
    return [frozenset([match[place] for place in query.own]) for match in found]


@cache
def _query(smarts: str) -> _Query:
    mol = Chem.MolFromSmarts(smarts)
    places = range(mol.GetNumAtoms())
    own = [place for place in places if not mol.GetAtomWithIdx(place).GetAtomMapNum()] if ":1]" in smarts else places
    return _Query(mol, tuple(own), "/" in smarts)
