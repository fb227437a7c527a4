"""Which face of a ring a substituent is on, whatever order the atoms were written in."""

from typing import NamedTuple

from rdkit import Chem

from gcpredict.molecules.structures import Mol

_TURN = {Chem.ChiralType.CHI_TETRAHEDRAL_CW: 1, Chem.ChiralType.CHI_TETRAHEDRAL_CCW: -1}


class Centre(NamedTuple):
    """The turn of a stereocentre (0 if unspecified) and the neighbour order that it refers to."""

    turn: int
    neighbours: list[int]


def handedness(mol: Mol, centre: int) -> Centre:
    atom = mol.GetAtomWithIdx(centre)
    turn = _TURN.get(atom.GetChiralTag(), 0)
    return Centre(turn, neighbours_of(mol, centre) if turn else [])


def neighbours_of(mol: Mol, atom: int) -> list[int]:
    return [neighbour.GetIdx() for neighbour in mol.GetAtomWithIdx(atom).GetNeighbors()]


def ring_face(turn: int, neighbours: list[int], before: int, after: int, substituent: int) -> int:
    """+1 or −1. Going one way round a ring, substituents with the same sign are cis."""
    # RDKit puts an implicit hydrogen after the listed neighbours.
    a, b, c = neighbours.index(before), neighbours.index(after), neighbours.index(substituent)
    d = 6 - a - b - c
    swaps = (a > b) + (a > c) + (a > d) + (b > c) + (b > d) + (c > d)
    return -turn if swaps % 2 else turn
