"""Which face of a ring a substituent is on, whatever order the atoms were written in."""

from rdkit import Chem

from gcpredict.molecules.structures import Mol

_TURN = {Chem.ChiralType.CHI_TETRAHEDRAL_CW: 1, Chem.ChiralType.CHI_TETRAHEDRAL_CCW: -1}


def handedness(mol: Mol, centre: int) -> tuple[int, list[int]]:
    """The turn of a stereocentre (0 if unspecified) and the neighbour order that it refers to."""
    atom = mol.GetAtomWithIdx(centre)
    turn = _TURN.get(atom.GetChiralTag(), 0)
    return turn, [neighbour.GetIdx() for neighbour in atom.GetNeighbors()] if turn else []


def ring_face(turn: int, neighbours: list[int], before: int, after: int, substituent: int) -> int:
    """+1 or −1. Going one way round a ring, substituents with the same sign are cis."""
    # RDKit puts an implicit hydrogen after the listed neighbours.
    a, b, c = neighbours.index(before), neighbours.index(after), neighbours.index(substituent)
    d = 6 - a - b - c
    swaps = (a > b) + (a > c) + (a > d) + (b > c) + (b > d) + (c > d)
    return -turn if swaps % 2 else turn
