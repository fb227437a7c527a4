"""The same rings for a molecule in any atom order, on any version of RDKit.

Since 2026.09 RDKit lists the relevant cycles: each ring that is not a sum of smaller ones. Earlier versions miss some
in cages such as copaene, and which they miss depends on the order of the atoms.
"""

from collections.abc import Iterator
from itertools import combinations, groupby, product
from typing import Any, TypeAlias

from rdkit import Chem

Ring: TypeAlias = tuple[int, ...]
LISTS_EVERY_RING = hasattr(Chem, "SymmetrizeSSSRAlgorithm")


def is_bridged(rings: tuple[Ring, ...]) -> bool:
    """Whether two rings share more than one bond."""
    return any(len(one & other) > 2 for one, other in combinations(map(set, rings), 2))


def complete_rings(mol: Any) -> None:
    """Add to the molecule's list the rings that RDKit left out."""
    listed = mol.GetRingInfo()
    if listed.NumRings() < 3 or not is_bridged(rings := listed.AtomRings()):
        return
    known = set(map(frozenset, rings))
    for ring in relevant_cycles(mol):
        if frozenset(ring) not in known:
            listed.AddRing(ring, _bonds_of(mol, ring))


def relevant_cycles(mol: Any) -> list[Ring]:
    """Every ring that is not a sum of smaller rings, smallest first."""
    listed = mol.GetRingInfo().AtomRings()
    neighbours: dict[int, set[int]] = {}
    for ring in listed:
        for atom, following in zip(ring, ring[1:] + ring[:1], strict=True):
            neighbours.setdefault(atom, set()).add(following)
            neighbours.setdefault(following, set()).add(atom)
    largest = max(map(len, listed), default=0)
    candidates = [ring for root in neighbours for ring in _rings_from(root, neighbours, largest)]

    relevant: list[Ring] = []
    basis: list[int] = []
    for _, same_size in groupby(sorted(candidates, key=len), key=len):
        bond_sets = {ring: sum(1 << bond for bond in _bonds_of(mol, ring)) for ring in same_size}
        relevant += [ring for ring, bonds in bond_sets.items() if _remainder(bonds, basis)]
        for bonds in bond_sets.values():
            if independent := _remainder(bonds, basis):
                basis.append(independent)
    return relevant


def _rings_from(root: int, neighbours: dict[int, set[int]], largest: int) -> Iterator[Ring]:
    """The rings whose lowest atom is `root` and whose two halves are shortest paths from it."""
    seen = {root}
    paths_to: dict[int, list[Ring]] = {root: [(root,)]}
    for depth in range(1, largest // 2 + 1):
        longer: dict[int, list[Ring]] = {}
        for end, paths in paths_to.items():
            for atom in neighbours[end] - seen:
                if atom > root:
                    longer.setdefault(atom, []).extend((*path, atom) for path in paths)
        paths_to = longer
        seen.update(paths_to)
        for end, paths in paths_to.items():
            closed = [one + other[-2:0:-1] for one, other in combinations(paths, 2)]
            for partner in neighbours[end] & paths_to.keys():
                if end < partner and 2 * depth < largest:
                    closed += [one + other[:0:-1] for one, other in product(paths, paths_to[partner])]
            yield from (ring for ring in closed if len(set(ring)) == len(ring))


def _remainder(bonds: int, basis: list[int]) -> int:
    """What is left of a set of bonds, one bit each, after cancelling with the basis."""
    for vector in basis:
        bonds = min(bonds, bonds ^ vector)
    return bonds


def _bonds_of(mol: Any, ring: Ring) -> list[int]:
    return [mol.GetBondBetweenAtoms(*pair).GetIdx() for pair in zip(ring, ring[1:] + ring[:1], strict=True)]
