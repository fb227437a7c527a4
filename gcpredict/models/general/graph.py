"""Many molecules as one graph of NumPy arrays, read from RDKit with a few calls a molecule."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import GetConnectivityInvariants

from gcpredict.molecules.structures import MAX_HEAVY_ATOMS, Mol, Structure

Array: TypeAlias = NDArray[Any]
SINGLE, DOUBLE, TRIPLE, AROMATIC = 1, 2, 3, 4
NO_ATOM = -1
# RDKit's invariant is a hash of element, degree, hydrogens and charge, so one atom of each sort is asked, once.
# The value is a byte each for the element, the hydrogens and the charge.
_SORTS: dict[int, bytes] = {}
_INVERSES = np.append(0, 1 / np.arange(1, MAX_HEAVY_ATOMS))
_NONE = np.zeros(0, np.int64)
_FEWEST_SIDE_BY_SIDE, _WIDTH_STEP = 20, 8
# Stands for no path yet. Twice it must fit in a byte.
_FAR = 127


class Graph:
    """Atoms are numbered through all the molecules; `owner` gives each atom's molecule.

    Bonds are listed in both directions as `source`, `target`, `order`, sorted by source. `rings` has a
    row for each ring, in order round the ring and padded with NO_ATOM.
    """

    def __init__(self, structures: Sequence[Structure]) -> None:
        self.structures = structures
        mols = [structure.mol for structure in structures]
        # One function at a time is faster than one molecule at a time.
        invariants = [GetConnectivityInvariants(mol, False) for mol in mols]
        bond_orders = [Chem.GetAdjacencyMatrix(mol, True) for mol in mols]
        self.sizes = np.array(list(map(len, invariants)))
        self.starts = self.sizes.cumsum() - self.sizes
        self.owner = np.arange(len(mols)).repeat(self.sizes)
        self.size = len(self.owner)
        numbers = np.arange(self.size)
        self._first_of_own = self.starts[self.owner]
        self.local = numbers - self._first_of_own
        self._read_atoms(list(chain.from_iterable(invariants)))

        # Every molecule's square matrices are laid end to end; atom i's row begins at _row_start[i].
        row_lengths = self.sizes[self.owner]
        self._row_start = row_lengths.cumsum() - row_lengths
        self._row_of = numbers.repeat(row_lengths)
        self._cell_to_atom = self._first_of_own - self._row_start
        self._read_bonds(np.concatenate(bond_orders, axis=None))
        self._read_distances(mols)
        # A connected molecule has a ring if it has as many bonds as atoms.
        cyclic = (np.add.reduceat(self.degree, self.starts) >= 2 * self.sizes).nonzero()[0]
        if len(cyclic):
            self._read_rings(cyclic, [mols[owner].GetRingInfo().AtomRings() for owner in cyclic.tolist()])
        else:
            self._have_no_rings()

    def distance(self, first: Array, second: Array) -> Array:
        """Bonds on the shortest path between atoms of the same molecule."""
        return self._distances[self._row_start[first] + self.local[second]]

    def pairs_within(self, nearest: int, farthest: int) -> tuple[Array, Array, Array]:
        """Each pair of atoms in a range of distances, once, and that distance."""
        cells = ((self._distances >= nearest) & (self._distances <= farthest)).nonzero()[0]
        first, second = self._atoms_of(cells)
        once = (first < second).nonzero()[0]
        return first[once], second[once], self._distances[cells[once]].astype(np.int64)

    def with_all_atoms(self, atoms: Array) -> tuple[Array, Array]:
        """Each of these atoms paired with every atom of its molecule."""
        lengths = self.sizes[self.owner[atoms]]
        repeated = atoms.repeat(lengths)
        return repeated, np.arange(len(repeated)) + (self._first_of_own[atoms] + lengths - lengths.cumsum()).repeat(
            lengths
        )

    def distances_from(self, atom: int) -> Array:
        start = self._row_start[atom]
        return self._distances[start : start + self.sizes[self.owner[atom]]]

    def distance_totals(self) -> tuple[Array, Array, Array]:
        """For each molecule: the sum of its distances, the sum of their inverses, and the longest."""
        starts = self._row_start[self.starts]
        inverses = _INVERSES.take(self._distances)
        sums = np.add.reduceat(self._distances, starts, dtype=np.int64) // 2
        return sums, np.add.reduceat(inverses, starts) / 2, np.maximum.reduceat(self._distances, starts)

    def count_by_molecule(self, atom_values: Array) -> Array:
        return np.add.reduceat(atom_values, self.starts, dtype=np.int64)

    def _atoms_of(self, cells: Array) -> tuple[Array, Array]:
        rows = self._row_of[cells]
        return rows, cells + self._cell_to_atom[rows]

    def _read_atoms(self, invariants: list[int]) -> None:
        for invariant in set(invariants).difference(_SORTS):
            example = invariants.index(invariant)
            atom = self.structures[self.owner[example]].mol.GetAtomWithIdx(int(self.local[example]))
            sort = (atom.GetAtomicNum(), atom.GetTotalNumHs(), atom.GetFormalCharge())
            _SORTS[invariant] = np.array(sort, np.int8).tobytes()
        sorts = np.frombuffer(b"".join(map(_SORTS.__getitem__, invariants)), np.int8)
        self.element, self.hydrogens, self.charge = sorts[0::3], sorts[1::3], sorts[2::3]

    def _read_bonds(self, bond_orders: Array) -> None:
        self._bond_cells = cells = (bond_orders != 0).nonzero()[0]
        self.source, self.target = self._atoms_of(cells)
        orders = bond_orders[cells]
        is_aromatic = orders == 1.5
        self.order = orders.astype(np.int64)
        self.order[is_aromatic] = AROMATIC
        self.degree = np.bincount(self.source, minlength=self.size)
        self.first_bond = self.degree.cumsum() - self.degree
        self.aromatic = np.zeros(self.size, bool)
        self.aromatic[self.source[is_aromatic]] = True

    def _read_distances(self, mols: list[Mol]) -> None:
        """Molecules of about one size are worked out side by side if they are many. RDKit is faster for the rest."""
        self._distances = np.empty(len(self._row_of), np.int16)
        left = np.ones(len(mols), bool)
        if len(mols) >= _FEWEST_SIDE_BY_SIDE:
            widths = -(-self.sizes // _WIDTH_STEP) * _WIDTH_STEP
            for width in (np.bincount(widths)[: _FAR + 1] >= _FEWEST_SIDE_BY_SIDE).nonzero()[0].tolist():
                self._work_out_distances(widths == width, width)
                left[widths == width] = False
        for owner in left.nonzero()[0].tolist():
            matrix, start = Chem.GetDistanceMatrix(mols[owner]).ravel(), self._row_start[self.starts[owner]]
            self._distances[start : start + len(matrix)] = matrix

    def _work_out_distances(self, chosen: Array, width: int) -> None:
        """Floyd and Warshall's method, with a layer for each chosen molecule."""
        sizes, places = self.sizes[chosen], np.arange(width)
        layers = np.full((width, width, len(sizes)), _FAR, np.uint8)
        layers[places, places] = 0
        bonds = chosen.repeat(np.add.reduceat(self.degree, self.starts))
        source, target = self.source[bonds], self.target[bonds]
        layers[self.local[source], self.local[target], chosen.cumsum()[self.owner[source]] - 1] = 1
        for via in range(width):
            np.minimum(layers, layers[:, via, None] + layers[via], out=layers)
        is_atom = places < sizes[:, None]
        is_pair = is_atom[:, :, None] & is_atom[:, None, :]
        self._distances[chosen.repeat(self.sizes**2)] = layers.transpose(2, 0, 1)[is_pair]

    def _have_no_rings(self) -> None:
        self.ring_sizes = self.ring_owner = self.member_ring = self.member_atom = self.member_place = _NONE
        self.member_before = self.member_after = self.member_bond = _NONE
        self.rings, self.ring_is_aromatic = _NONE.reshape(0, 1), np.zeros(0, bool)
        self.ring_count = self.smallest_ring = np.zeros(self.size, np.int64)
        self.in_ring = np.zeros(len(self.source), bool)

    def _read_rings(self, owners: Array, ring_lists: list[tuple[tuple[int, ...], ...]]) -> None:
        rings = list(chain.from_iterable(ring_lists))
        sizes = list(map(len, rings))
        self.ring_sizes = np.array(sizes, np.int64)
        self.ring_owner = owners.repeat(list(map(len, ring_lists)))
        self.member_ring = np.arange(len(rings)).repeat(self.ring_sizes)
        local = np.fromiter(chain.from_iterable(rings), np.int64, len(self.member_ring))
        self.member_atom = local + self.starts[self.ring_owner][self.member_ring]
        ring_start = (self.ring_sizes.cumsum() - self.ring_sizes)[self.member_ring]
        self.member_place = place = np.arange(len(local)) - ring_start
        self.rings = np.full((len(rings), max(sizes)), NO_ATOM)
        self.rings[self.member_ring, place] = self.member_atom
        self.ring_count = np.bincount(self.member_atom, minlength=self.size)
        member_size = self.ring_sizes[self.member_ring]
        self.smallest_ring = self.ring_count * self.size
        np.minimum.at(self.smallest_ring, self.member_atom, member_size)

        self.member_before = self.member_atom[ring_start + (place - 1) % member_size]
        self.member_after = following = self.member_atom[ring_start + (place + 1) % member_size]
        self.member_bond = self.bond_between(self.member_atom, following)
        self.in_ring = np.zeros(len(self.source), bool)
        self.in_ring[self.member_bond] = self.in_ring[self.bond_between(following, self.member_atom)] = True
        self.ring_is_aromatic = np.ones(len(rings), bool)
        self.ring_is_aromatic[self.member_ring[self.order[self.member_bond] != AROMATIC]] = False

    def bond_between(self, first: Array, second: Array) -> Array:
        """The index of the bond from each first atom to its second."""
        return self._bond_cells.searchsorted(self._row_start[first] + self.local[second])


def pairs_in_runs(sorted_labels: Array) -> tuple[Array, Array]:
    """The positions of every two entries that share a label."""
    places = np.arange(len(sorted_labels))
    later_in_run = sorted_labels.searchsorted(sorted_labels, "right") - places - 1
    firsts = places.repeat(later_in_run)
    return firsts, np.arange(len(firsts)) + (places + 1 + later_in_run - later_in_run.cumsum()).repeat(later_in_run)
