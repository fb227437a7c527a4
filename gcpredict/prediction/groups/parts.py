"""Divide a molecule into the parts that a chemist sees: functional groups, ring systems and branch points."""

from collections.abc import Iterable
from enum import IntEnum
from functools import cache, cached_property, lru_cache
from typing import NamedTuple

from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Mol, Structure, read_structure
from gcpredict.prediction.groups.patterns import matches
from gcpredict.prediction.groups.rings import Ring, joined, ring_systems
from gcpredict.resources import table_rows

BRANCHING, RING_BRANCHING = "branching", "branching at a ring"


class Kind(IntEnum):
    """In the order of an explanation's lines."""

    FUNCTION = 0
    MULTIPLE_BOND = 1
    RING = 2
    BRANCH = 3


class Part(NamedTuple):
    name: str
    kind: Kind
    atoms: frozenset[int]


class Parts:
    """`of_atom` has the parts that answer for each atom, which is none for a plain CH2 or CH3 in a chain.

    `of_ring` has the part that answers for each ring being a ring; a group may have some of that ring's atoms.
    Atoms are the heavy ones, and `smiles_atoms` has the place of each in the SMILES.
    """

    def __init__(self, structure: Structure) -> None:
        mol = structure.mol
        atoms = [mol.GetAtomWithIdx(index) for index in range(mol.GetNumAtoms())]
        self.smiles_atoms = structure.source_atoms or range(len(atoms))
        self.symbols: list[str] = [atom.GetSymbol() for atom in atoms]
        self.neighbours: list[list[int]] = [[other.GetIdx() for other in atom.GetNeighbors()] for atom in atoms]
        self.of_atom: list[tuple[Part, ...]] = [()] * len(atoms)
        self.of_ring: dict[Ring, Part] = {}
        self._find_groups(mol)
        self._find_rings(mol)
        self._find_branches()
        self._find_ring_branches(mol)

    def _give(self, atoms: Iterable[int], part: Part) -> None:
        for atom in atoms:
            self.of_atom[atom] = (part,)

    def _find_groups(self, mol: Mol) -> None:
        elements, taken = set(self.symbols), set[int]()
        for row in _group_rows():
            if row.needs <= elements and (found := matches(mol, row.smarts)):
                for atoms in joined([match for match in found if taken.isdisjoint(match)]):
                    is_carbon = all(self.symbols[atom] == "C" for atom in atoms)
                    self._give(atoms, Part(row.name, Kind.MULTIPLE_BOND if is_carbon else Kind.FUNCTION, atoms))
                    taken |= atoms
        for index, symbol in enumerate(self.symbols):
            if symbol != "C" and index not in taken and not mol.GetAtomWithIdx(index).IsInRing():
                self._give([index], Part(f"{symbol} atom", Kind.FUNCTION, frozenset([index])))

    def _find_rings(self, mol: Mol) -> None:
        rings = []
        for ring in map(frozenset, mol.GetRingInfo().AtomRings()):
            # An epoxide, or a cyclic siloxane, is its ring.
            holders = [part for atom in ring for part in self.of_atom[atom] if _is_whole_ring(part, ring)]
            if holders:
                self.of_ring[ring] = holders[0]
            else:
                rings.append(ring)
        for system in ring_systems(mol, rings):
            groups = {part for atom in system.named_atoms for part in self.of_atom[atom] if part.kind is Kind.FUNCTION}
            absorbed = [atom for part in groups if part.atoms <= system.named_atoms for atom in part.atoms]
            part = Part(system.name, Kind.RING, frozenset(absorbed).union(*system.rings))
            self._give([*absorbed, *(atom for atom in part.atoms if not self.of_atom[atom])], part)
            self.of_ring |= dict.fromkeys(system.rings, part)

    def _find_branches(self) -> None:
        for atom, neighbours in enumerate(self.neighbours):
            if len(neighbours) < 3 or self.of_atom[atom]:
                continue
            ends = [other for other in neighbours if self.symbols[other] != "C" and len(self.neighbours[other]) == 1]
            if len(neighbours) - len(ends) < 3:
                # The chain is straight here, so this carbon is special only for what it bears, such as Cl or NH2.
                self.of_atom[atom] = tuple(dict.fromkeys(part for other in ends for part in self.of_atom[other]))
            else:
                self._give([atom], Part(BRANCHING, Kind.BRANCH, frozenset([atom])))

    def _find_ring_branches(self, mol: Mol) -> None:
        """A side chain on a saturated ring carbon is a branch, so the ring itself keeps a steady value."""
        for ring, system in self.of_ring.items():
            for atom in ring:
                if len(self.neighbours[atom]) < 3 or self.of_atom[atom] != (system,) or system.kind is not Kind.RING:
                    continue
                side_chains = [o for o in self.neighbours[atom] if o not in system.atoms and self.symbols[o] == "C"]
                is_junction = sum(atom in other for other in self.of_ring) > 1
                if side_chains and not is_junction and self._is_saturated_carbon(mol, atom):
                    self._give([atom], Part(RING_BRANCHING, Kind.BRANCH, frozenset([atom])))

    def _is_saturated_carbon(self, mol: Mol, atom: int) -> bool:
        return self.symbols[atom] == "C" and mol.GetAtomWithIdx(atom).GetTotalDegree() == 4

    @cached_property
    def ring_clusters(self) -> list[frozenset[int]]:
        """The atoms of each set of rings that share atoms, whatever their names."""
        return joined(self.of_ring)


@lru_cache(maxsize=32)
def parts_of(smiles: str) -> Parts:
    """Working from the canonical SMILES makes the parts independent of how the input was written."""
    with quiet_rdkit():
        return Parts(read_structure(smiles))


def _is_whole_ring(part: Part, ring: Ring) -> bool:
    return part.kind is Kind.FUNCTION and ring <= part.atoms


class _GroupRow(NamedTuple):
    name: str
    needs: frozenset[str]
    smarts: str


@cache
def _group_rows() -> list[_GroupRow]:
    rows = table_rows("explanation/groups.tsv")
    return [_GroupRow(row["name"], frozenset(row["needs"].split()), row["smarts"]) for row in rows]
