"""Find a molecule's ring systems, and name them."""

from collections.abc import Iterable, Sequence
from functools import cache
from itertools import combinations
from typing import NamedTuple, TypeAlias

from gcpredict.molecules.structures import Mol
from gcpredict.prediction.groups.patterns import matches
from gcpredict.resources import table_rows

Ring: TypeAlias = frozenset[int]
_SIZES = {3: "three", 4: "four", 5: "five", 6: "six", 7: "seven", 8: "eight", 9: "nine", 10: "ten"}
_MOST_SIZES_LISTED = 4


class RingSystem(NamedTuple):
    """`named_atoms` are those that a name from the table speaks for, such as a lactone's C=O."""

    name: str
    rings: Sequence[Ring]
    named_atoms: frozenset[int] = frozenset()


def ring_systems(mol: Mol, rings: Sequence[Ring]) -> list[RingSystem]:
    """A system that the table lacks is split into its aromatic and its other rings. The aromatic ones come first."""
    aromatic = {ring for ring in rings if all(mol.GetAtomWithIdx(atom).GetIsAromatic() for atom in ring)}
    systems = []
    for whole in _connected(rings):
        if named := _from_table(mol, whole):
            systems.append(named)
            continue
        for is_aromatic in (True, False):
            for piece in _connected([ring for ring in whole if (ring in aromatic) == is_aromatic]):
                systems.append(_from_table(mol, piece) or RingSystem(_described(mol, piece, is_aromatic), piece))
    return systems


def joined(sets: Iterable[frozenset[int]]) -> list[frozenset[int]]:
    """The unions of the sets that overlap."""
    unions: list[frozenset[int]] = []
    for atoms in sets:
        touching = [union for union in unions if not union.isdisjoint(atoms)]
        unions = [union for union in unions if union.isdisjoint(atoms)] + [atoms.union(*touching)]
    return unions


def _connected(rings: Sequence[Ring]) -> list[list[Ring]]:
    return [[ring for ring in rings if ring <= atoms] for atoms in joined(rings)]


def _from_table(mol: Mol, rings: Sequence[Ring]) -> RingSystem | None:
    atoms = frozenset[int]().union(*rings)
    for row in _rows_by_size().get(len(atoms), ()):
        # Equal numbers of rings keep a cage from passing for the simpler skeleton that runs through it.
        found = [match for match in matches(mol, row["smarts"]) if atoms <= match]
        if found and _ring_count(mol, atoms) == int(row["rings"]):
            return RingSystem(row["name"], rings, frozenset[int]().union(*found))
    return None


def _described(mol: Mol, rings: Sequence[Ring], is_aromatic: bool) -> str:
    """Such as 'seven-membered ring', 'bridged 5/6 rings' or '5 fused aromatic rings'."""
    atoms = frozenset[int]().union(*rings)
    has_heteroatom = any(mol.GetAtomWithIdx(atom).GetAtomicNum() != 6 for atom in atoms)
    sort = ("heteroaromatic " if has_heteroatom else "aromatic ") if is_aromatic else ""
    if len(rings) == 1:
        return f"{_SIZES.get(len(atoms), len(atoms))}-membered {sort}ring"
    count = _ring_count(mol, atoms)
    shared = max(len(one & other) for one, other in combinations(rings, 2))
    joint = "spiro" if shared == 1 else "fused" if shared == 2 else "bridged"
    if is_aromatic or count > _MOST_SIZES_LISTED:
        return f"{count} {joint} {sort}rings"
    sizes = sorted(map(len, rings))[:count]
    return f"{joint} {'/'.join(map(str, sizes))} rings"


def _ring_count(mol: Mol, atoms: frozenset[int]) -> int:
    ends = sum(other.GetIdx() in atoms for atom in atoms for other in mol.GetAtomWithIdx(atom).GetNeighbors())
    return ends // 2 - len(atoms) + 1


@cache
def _rows_by_size() -> dict[int, list[dict[str, str]]]:
    rows: dict[int, list[dict[str, str]]] = {}
    for row in table_rows("explanation/rings.tsv"):
        rows.setdefault(int(row["atoms"]), []).append(row)
    return rows
