"""One place for each hydrogen that moves between nitrogens faster than a column can tell.

Such hydrogens are those of aromatic rings (imidazoles, pyrazoles, purines) and of amidines and guanidines. The choice
among the tautomers depends on the skeleton alone. Hydrogens on oxygen, sulfur and carbon stay where they were written.
"""

from collections.abc import Iterator
from itertools import combinations
from math import comb
from typing import Any, NamedTuple

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcNumLipinskiHBD

from gcpredict.molecules.normal_forms import set_hydrogens

_MOST_TAUTOMERS = 200
_RING_NH = Chem.MolFromSmarts("[nD2H1+0]")
_RING_N = Chem.MolFromSmarts("[nD2+0]")
_AMIDINE = Chem.MolFromSmarts("[NX2+0]=[CX3]-[NX3+0;!H0]")
_IMINE = Chem.MolFromSmarts("[NX2+0]=[CX3;$(C-[NX3+0])]")
# Where chemists draw a ring's hydrogen, the weightiest reason first: lactams, azoles, 1H-indazoles and 9H-purines.
_GOOD_FOR_HYDROGEN = [
    Chem.MolFromSmarts(smarts)
    for smarts in (
        "n:c=[O,S]",
        "[n;$(n1aac(=[O,S])aa1)]",
        "[n;r5]",
        "[n;$(n:[aR2])]",
        "[n;$(n:n);!$(n(:n):n)]",
        "[n;r5;$(n:[cR2]:[nD2;r6])]",
    )
]
# And an amidine's double bond: oximes and nitroguanidines, then conjugated with an acceptor, then in a ring.
_GOOD_FOR_DOUBLE_BOND = [
    Chem.MolFromSmarts(smarts) for smarts in ("N-[#7,#8,#16]", "[N;$(N-C#N),$(N-C=O)]", "[N;R]", "[N;D1]")
]


class _Merit(NamedTuple):
    """Compared field by field; the least wins."""

    reasons_missed: list[int]
    crowding: list[list[tuple[int, int, int]]]


def may_have_tautomers(mol: Any) -> bool:
    return CalcNumLipinskiHBD(mol) > 0 and (mol.HasSubstructMatch(_RING_NH) or mol.HasSubstructMatch(_AMIDINE))


def usual_tautomer(mol: Any) -> Any:
    """The same tautomer whichever was written. The molecule has heavy atoms only, and they keep their numbers."""
    for nitrogens in _ring_systems(mol):
        mol = _best(mol, dict(_ring_tautomers(mol, nitrogens)), _GOOD_FOR_HYDROGEN)
    settled: set[int] = set()
    for _, carbon, _ in mol.GetSubstructMatches(_AMIDINE):
        if carbon not in settled:
            carbons = _joined_amidines(mol, carbon)
            settled |= carbons
            mol = _best(mol, _amidine_tautomers(mol, carbons), _GOOD_FOR_DOUBLE_BOND)
    return mol


def _best(mol: Any, tautomers: dict[frozenset[int], Any], reasons: list[Any]) -> Any:
    """Each tautomer is keyed by the nitrogens that the reasons speak of."""
    if len(tautomers) < 2:
        return next(iter(tautomers.values()), mol)
    favoured = [{match[0] for match in mol.GetSubstructMatches(reason, uniquify=False)} for reason in reasons]
    elements = [atom.GetAtomicNum() for atom in mol.GetAtoms()]
    degrees = [atom.GetDegree() for atom in mol.GetAtoms()]
    distances = Chem.GetDistanceMatrix(mol)
    surroundings = {
        atom: sorted(zip(map(int, distances[atom]), elements, degrees, strict=True))
        for atom in frozenset.union(*tautomers)
    }
    merits = {
        atoms: _Merit([len(atoms - good) for good in favoured], sorted(surroundings[atom] for atom in atoms))
        for atoms in tautomers
    }
    least = min(merits.values())
    tied = [tautomers[atoms] for atoms, merit in merits.items() if merit == least]
    return tied[0] if len(tied) == 1 else min(tied, key=Chem.MolToSmiles)


def _ring_systems(mol: Any) -> Iterator[set[int]]:
    """The two-bonded nitrogens of each aromatic system where one of them has a hydrogen."""
    waiting = _atoms_matching(mol, _RING_NH)
    nitrogens = _atoms_matching(mol, _RING_N) if waiting else set()
    while waiting and len(nitrogens) > 1:
        system, edge = set(), [waiting.pop()]
        while edge:
            system.add(atom := edge.pop())
            bonds = mol.GetAtomWithIdx(atom).GetBonds()
            beyond = (bond.GetOtherAtomIdx(atom) for bond in bonds if bond.IsInRing())
            edge += [other for other in beyond if other not in system and mol.GetAtomWithIdx(other).GetIsAromatic()]
        waiting -= system
        yield nitrogens & system


def _ring_tautomers(mol: Any, nitrogens: set[int]) -> Iterator[tuple[frozenset[int], Any]]:
    written = nitrogens & _atoms_matching(mol, _RING_NH)
    yield frozenset(written), mol
    if comb(len(nitrogens), len(written)) > _MOST_TAUTOMERS:
        return
    for holders in map(frozenset, combinations(nitrogens, len(written))):
        if holders == written:
            continue
        moved = Chem.Mol(mol)
        for atom in nitrogens:
            set_hydrogens(moved.GetAtomWithIdx(atom), int(atom in holders))
        if not Chem.SanitizeMol(moved, catchErrors=True) and nitrogens <= _atoms_matching(moved, _RING_N):
            yield holders, moved


def _joined_amidines(mol: Any, carbon: int) -> set[int]:
    """The carbons of amidines that share nitrogens, as in a biguanide."""
    distances = Chem.GetDistanceMatrix(mol)
    joined, edge = {carbon}, [carbon]
    imines = {match[1] for match in mol.GetSubstructMatches(_IMINE)}
    while edge:
        reached = edge.pop()
        edge += (near := [other for other in imines - joined if distances[reached, other] == 2])
        joined.update(near)
    return joined


def _amidine_tautomers(mol: Any, carbons: set[int]) -> dict[frozenset[int], Any]:
    def imine_nitrogens(tautomer: Any) -> frozenset[int]:
        return frozenset(nitrogen for nitrogen, carbon in tautomer.GetSubstructMatches(_IMINE) if carbon in carbons)

    # A double bond that moves keeps no geometry.
    mol = Chem.Mol(mol)
    for nitrogen, carbon in mol.GetSubstructMatches(_IMINE):
        if carbon in carbons:
            mol.GetBondBetweenAtoms(nitrogen, carbon).SetStereo(Chem.BondStereo.STEREONONE)
    found, edge = {imine_nitrogens(mol): mol}, [mol]
    while edge and len(found) < _MOST_TAUTOMERS:
        tautomer = edge.pop()
        for imine, carbon, amine in tautomer.GetSubstructMatches(_AMIDINE):
            if carbon in carbons:
                moved = _shifted(tautomer, imine, carbon, amine)
                if found.setdefault(imine_nitrogens(moved), moved) is moved:
                    edge.append(moved)
    return found


def _shifted(mol: Any, imine: int, carbon: int, amine: int) -> Any:
    moved = Chem.Mol(mol)
    for nitrogen, change, order in ((imine, 1, Chem.BondType.SINGLE), (amine, -1, Chem.BondType.DOUBLE)):
        atom = moved.GetAtomWithIdx(nitrogen)
        set_hydrogens(atom, atom.GetTotalNumHs() + change)
        moved.GetBondBetweenAtoms(carbon, nitrogen).SetBondType(order)
    Chem.SanitizeMol(moved)
    return moved


def _atoms_matching(mol: Any, pattern: Any) -> set[int]:
    return {atom for (atom,) in mol.GetSubstructMatches(pattern)}
