"""All levels of the rules, and the step from what they find to rows of a table."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gcpredict.errors import CoverageError, atom_list
from gcpredict.models.general import local_rules, molecule_rules, ring_rules, stereo_rules
from gcpredict.models.general.graph import NO_ATOM, Array, Graph
from gcpredict.models.general.groups import Atoms
from gcpredict.models.general.hits import Level
from gcpredict.models.tokens import CARBON_TOKEN, Place, Tally, Token
from gcpredict.molecules.structures import Structure

# Model files name tokens, so they record which rules gave those names their meaning.
RULES_VERSION = 1
NO_ROW = -1
LEVELS = (
    local_rules.GROUPS,
    local_rules.CONTEXTS,
    ring_rules.RINGS,
    ring_rules.RING_TYPES,
    ring_rules.RING_JOINTS,
    ring_rules.RING_POSITIONS,
    local_rules.HYDROGEN_BONDS,
    stereo_rules.DOUBLE_BONDS,
    stereo_rules.RING_FACES,
    local_rules.BONDS,
    local_rules.SURROUNDINGS,
    local_rules.PAIRS,
    molecule_rules.SIZES,
    molecule_rules.SHAPE,
    molecule_rules.COLUMN,
)
_MOST_CELLS = 120_000
_MOST_REMEMBERED_KEYS = 200_000


class Counts(NamedTuple):
    """Token occurrences as three parallel arrays, and each molecule's carbons."""

    owner: Array
    row: Array
    times: Array
    carbons: Array

    def weighted_sum(self, per_occurrence: Array) -> Array:
        return np.bincount(self.owner, self.times * per_occurrence, len(self.carbons))


class Tokenizer:
    """Applies the rules. `row_of` gives a token's row, or NO_ROW to leave the token out."""

    def __init__(self, row_of: Callable[[str], int]) -> None:
        self._row_of = row_of
        # A level's entry is replaced whole, never edited, so threads can share it.
        self._known = [(np.array([-1]), np.array([NO_ROW]))] * len(LEVELS)

    def blocks(self, structures: Sequence[Structure]) -> Iterator["Block"]:
        """The structures in order, in blocks whose distance matrices fit in a few megabytes."""
        start, cells = 0, 0
        for end, structure in enumerate(structures, 1):
            cells += structure.mol.GetNumAtoms() ** 2
            if cells >= _MOST_CELLS or end == len(structures):
                yield Block(structures[start:end], self)
                start, cells = end, 0

    def rows(self, level: int, keys: Array) -> Array:
        known, rows = self._known[level]
        places = np.searchsorted(known, keys, "right") - 1
        if len(missing := keys[known[places] != keys]):
            if len(known) > _MOST_REMEMBERED_KEYS:
                known, rows, missing = known[:1], rows[:1], keys
            new = np.array(sorted(set(missing.tolist())))
            gaps = np.searchsorted(known, new)
            new_rows = [self._row_of(LEVELS[level].spell(key)) for key in new.tolist()]
            self._known[level] = known, rows = np.insert(known, gaps, new), np.insert(rows, gaps, new_rows)
            places = np.searchsorted(known, keys)
        return rows[places]


class _Found(NamedTuple):
    level: Level
    owner: Array
    row: Array
    times: Array
    atoms: Array


class Block:
    """The tokens of some molecules. `refusals` has those with an element that no rule covers."""

    def __init__(self, structures: Sequence[Structure], tokenizer: Tokenizer) -> None:
        graph = Graph(structures)
        atoms = Atoms(graph)
        self.sizes, self._starts, self._is_carbon = graph.sizes, graph.starts, atoms.where("C")
        self.refusals = _refusals(atoms)
        self._found = []
        for index, level in enumerate(LEVELS):
            keys, members, times = level.find(atoms)
            rows = tokenizer.rows(index, keys) if len(keys) else keys
            times = np.ones(len(keys), np.int64) if times is None else times
            if len(rows) and rows.min() == NO_ROW:
                kept = rows != NO_ROW
                rows, members, times = rows[kept], members[kept], times[kept]
            self._found.append(_Found(level, graph.owner[members[:, 0]], rows, times, members))
        owner, row, times = (np.concatenate([found[field] for found in self._found]) for field in (1, 2, 3))
        self.counts = Counts(owner, row, times, graph.count_by_molecule(self._is_carbon))

    def tally(self, molecule: int, names: Sequence[str]) -> Tally:
        """One molecule's tokens with their atoms, in an order that does not depend on how it was written."""
        start, size = int(self._starts[molecule]), int(self.sizes[molecule])
        tokens = []
        for found, (order, bounds) in zip(self._found, self._by_molecule, strict=True):
            if bounds[molecule] == bounds[molecule + 1]:
                continue
            own = order[bounds[molecule] : bounds[molecule + 1]]
            places: dict[int, list[Place]] = {}
            for row, count, members in zip(
                *(a[own].tolist() for a in (found.row, found.times, found.atoms)), strict=True
            ):
                atoms = (
                    range(size) if found.level.whole_molecule else sorted({a - start for a in members if a != NO_ATOM})
                )
                places.setdefault(row, []).append(Place(tuple(atoms), count))
            tokens += sorted(_token(names[row], sorted(own_places)) for row, own_places in places.items())
        carbons = tuple(np.flatnonzero(self._is_carbon[start : start + size]).tolist())
        return Tally(Token(CARBON_TOKEN, len(carbons), carbons), tuple(tokens))

    @cached_property
    def _by_molecule(self) -> list[tuple[Array, list[int]]]:
        molecules = np.arange(len(self.sizes) + 1)
        orders = [np.argsort(found.owner, kind="stable") for found in self._found]
        return [
            (order, np.searchsorted(found.owner[order], molecules).tolist())
            for found, order in zip(self._found, orders, strict=True)
        ]


def _token(name: str, places: list[Place]) -> Token:
    atoms = sorted({atom for place in places for atom in place.atoms})
    return Token(name, sum(place.times for place in places), tuple(atoms), tuple(places))


def _refusals(atoms: Atoms) -> dict[int, CoverageError]:
    graph = atoms.graph
    strangers: dict[int, list[int]] = {}
    for atom in atoms.ungrouped.tolist():
        strangers.setdefault(int(graph.owner[atom]), []).append(int(graph.local[atom]))
    refusals = {}
    for molecule, local in strangers.items():
        mol = graph.structures[molecule].mol
        elements = ", ".join(sorted({mol.GetAtomWithIdx(atom).GetSymbol() for atom in local}))
        refusals[molecule] = CoverageError(f"there are no retention data for {elements} ({atom_list(local)})", local)
    return refusals
