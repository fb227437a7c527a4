"""Many molecules as one graph of NumPy arrays, read from RDKit with four calls a molecule."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import GetConnectivityInvariants

from gcpredict.molecules.structures import Structure

Array: TypeAlias = NDArray[Any]
SINGLE, DOUBLE, TRIPLE, AROMATIC = 1, 2, 3, 4
NO_ATOM = -1


class Graph:
    """Atoms are numbered through all the molecules; `owner` gives each atom's molecule.

    Bonds are listed in both directions as `source`, `target`, `order`, sorted by source. `rings` has a
    row for each ring, in order round the ring and padded with NO_ATOM.
    """

    def __init__(self, structures: Sequence[Structure]) -> None:
        self.structures = structures
        mols = [structure.mol for structure in structures]
        invariants = [GetConnectivityInvariants(mol, False) for mol in mols]
        self.sizes = np.array([len(atoms) for atoms in invariants])
        self.starts = np.cumsum(self.sizes) - self.sizes
        self.owner = np.repeat(np.arange(len(mols)), self.sizes)
        self.size = len(self.owner)
        self.local = np.arange(self.size) - self.starts[self.owner]
        self._read_atoms(np.fromiter(chain.from_iterable(invariants), np.int64, self.size))

        # Every molecule's square matrices are laid end to end; atom i's row begins at _row_start[i].
        row_lengths = self.sizes[self.owner]
        self._row_start = np.cumsum(row_lengths) - row_lengths
        self._row_of = np.repeat(np.arange(self.size), row_lengths)
        distances = np.concatenate([Chem.GetDistanceMatrix(mol) for mol in mols], axis=None)
        self._distances = distances.astype(np.int16)
        self._read_bonds(np.concatenate([Chem.GetAdjacencyMatrix(mol, True) for mol in mols], axis=None))
        self._read_rings([mol.GetRingInfo().AtomRings() for mol in mols])

    def distance(self, first: Array, second: Array) -> Array:
        """Bonds on the shortest path between atoms of the same molecule."""
        return self._distances[self._row_start[first] + self.local[second]]

    def pairs_within(self, nearest: int, farthest: int) -> tuple[Array, Array, Array]:
        """Each pair of atoms in a range of distances, once, and that distance."""
        cells = np.flatnonzero((self._distances >= nearest) & (self._distances <= farthest))
        first, second = self._atoms_of(cells)
        once = first < second
        return first[once], second[once], self._distances[cells[once]].astype(np.int64)

    def with_all_atoms(self, atoms: Array) -> tuple[Array, Array]:
        """Each of these atoms paired with every atom of its molecule."""
        lengths = self.sizes[self.owner[atoms]]
        repeated = np.repeat(atoms, lengths)
        place = np.arange(len(repeated)) - np.repeat(np.cumsum(lengths) - lengths, lengths)
        return repeated, repeated - self.local[repeated] + place

    def distances_from(self, atom: int) -> Array:
        start = self._row_start[atom]
        return self._distances[start : start + self.sizes[self.owner[atom]]]

    def distance_totals(self) -> tuple[Array, Array, Array]:
        """For each molecule: the sum of its distances, the sum of their inverses, and the longest."""
        starts = self._row_start[self.starts]
        inverses = np.append(0, 1 / np.arange(1, self.sizes.max()))[self._distances]
        sums = np.add.reduceat(self._distances, starts, dtype=np.int64) // 2
        return sums, np.add.reduceat(inverses, starts) / 2, np.maximum.reduceat(self._distances, starts)

    def count_by_molecule(self, atom_values: Array) -> Array:
        return np.add.reduceat(atom_values.astype(np.int64), self.starts)

    def _atoms_of(self, cells: Array) -> tuple[Array, Array]:
        rows = self._row_of[cells]
        return rows, cells - self._row_start[rows] + rows - self.local[rows]

    def _read_atoms(self, invariants: Array) -> None:
        # RDKit's invariant is a hash of element, degree, hydrogens and charge: ask one atom of each sort.
        _, examples, sort_of = np.unique(invariants, return_index=True, return_inverse=True)
        atoms = [
            self.structures[owner].mol.GetAtomWithIdx(index)
            for owner, index in zip(self.owner[examples].tolist(), self.local[examples].tolist(), strict=True)
        ]
        sorts = np.array([(a.GetAtomicNum(), a.GetTotalNumHs(), a.GetFormalCharge()) for a in atoms], np.int8)
        self.element, self.hydrogens, self.charge = (column[sort_of] for column in sorts.T)

    def _read_bonds(self, bond_orders: Array) -> None:
        cells = np.flatnonzero(self._distances == 1)
        self.source, self.target = self._atoms_of(cells)
        orders = bond_orders[cells]
        self.order = np.where(orders == 1.5, AROMATIC, orders).astype(np.int64)
        self.degree = np.bincount(self.source, minlength=self.size)
        self.first_bond = np.cumsum(self.degree) - self.degree
        self.aromatic = np.bincount(self.source[self.order == AROMATIC], minlength=self.size) > 0
        self._bond_cells = cells

    def _read_rings(self, ring_lists: list[tuple[tuple[int, ...], ...]]) -> None:
        rings = list(chain.from_iterable(ring_lists))
        self.ring_sizes = np.fromiter(map(len, rings), np.int64, len(rings))
        self.ring_owner = np.repeat(np.arange(len(ring_lists)), [len(each) for each in ring_lists])
        self.member_ring = np.repeat(np.arange(len(rings)), self.ring_sizes)
        local = np.fromiter(chain.from_iterable(rings), np.int64, len(self.member_ring))
        self.member_atom = local + self.starts[self.ring_owner[self.member_ring]]
        ring_start = (np.cumsum(self.ring_sizes) - self.ring_sizes)[self.member_ring]
        place = np.arange(len(local)) - ring_start
        self.rings = np.full((len(rings), self.ring_sizes.max(initial=1)), NO_ATOM)
        self.rings[self.member_ring, place] = self.member_atom
        self.ring_count = np.bincount(self.member_atom, minlength=self.size)
        member_size = self.ring_sizes[self.member_ring]
        self.smallest_ring = np.where(self.ring_count, self.size, 0)
        np.minimum.at(self.smallest_ring, self.member_atom, member_size)

        self.member_place = place
        self.member_before = self.member_atom[ring_start + (place - 1) % member_size]
        self.member_after = following = self.member_atom[ring_start + (place + 1) % member_size]
        self.member_bond = self.bond_between(self.member_atom, following)
        self.in_ring = np.zeros(len(self.source), bool)
        self.in_ring[self.member_bond] = self.in_ring[self.bond_between(following, self.member_atom)] = True

    def bond_between(self, first: Array, second: Array) -> Array:
        """The index of the bond from each first atom to its second."""
        return np.searchsorted(self._bond_cells, self._row_start[first] + self.local[second])


def pairs_in_runs(sorted_labels: Array) -> tuple[Array, Array]:
    """The positions of every two entries that share a label."""
    firsts, seconds = [np.zeros(0, np.int64)], [np.zeros(0, np.int64)]
    candidates = np.arange(len(sorted_labels))
    for gap in range(1, len(sorted_labels)):
        candidates = candidates[candidates + gap < len(sorted_labels)]
        candidates = candidates[sorted_labels[candidates] == sorted_labels[candidates + gap]]
        if not len(candidates):
            break
        firsts.append(candidates)
        seconds.append(candidates + gap)
    return np.concatenate(firsts), np.concatenate(seconds)
