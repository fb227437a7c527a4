"""All levels of the rules, and the step from what they find to rows of a table."""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gcpredict.errors import CoverageError, atom_list
from gcpredict.models.general.graph import NO_ATOM, Array, Graph
from gcpredict.models.general.groups import Atoms
from gcpredict.models.general.hits import KEY_BITS, NO_HITS, Hits, Level
from gcpredict.models.general.rules import local as local_rules
from gcpredict.models.general.rules import rings as ring_rules
from gcpredict.models.general.rules import stereo as stereo_rules
from gcpredict.models.general.rules import whole_molecule as molecule_rules
from gcpredict.models.general.rules.row_cache import NO_ROW, RowCache
from gcpredict.models.tokens import CARBON_TOKEN, Place, Tally, Token
from gcpredict.molecules.structures import Structure

__all__ = ["LEVELS", "NO_ROW", "RULES_VERSION", "Block", "Counts", "Tokenizer"]

# Model files name tokens, so they record which rules gave those names their meaning. Versions 2 and 3 added
# contexts and features of the interval, and changed nothing else: a table without them gives the same numbers.
RULES_VERSION = 3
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
_MOST_CELLS = 400_000
_STEREO_LEVELS = (stereo_rules.DOUBLE_BONDS, stereo_rules.RING_FACES)


class Counts(NamedTuple):
    """Token occurrences as three parallel arrays, and each molecule's carbons."""

    owner: Array
    row: Array
    times: Array
    carbons: Array

    def weighted_sum(self, per_occurrence: Array) -> Array:
        return np.bincount(self.owner, self.times * per_occurrence, len(self.carbons))

    def sums(self, by_token: Array) -> Array:
        """For each row of values by token, a row of their sums by molecule."""
        if len(self.carbons) == 1:
            return by_token.take(self.row, axis=1).dot(self.times)[:, None]
        return np.array([self.weighted_sum(values.take(self.row)) for values in by_token], float)


class _Use(NamedTuple):
    """A level, and the `tag` that keeps its keys apart from the others'."""

    level: Level
    tag: int
    is_stereo: bool


class Tokenizer:
    """Applies the rules. `row_of` gives a token's row, or NO_ROW to leave the token out."""

    def __init__(self, row_of: Callable[[str], int]) -> None:
        self.cache = RowCache(lambda key: row_of(LEVELS[key >> KEY_BITS].spell(key & ((1 << KEY_BITS) - 1))))
        is_fitted = row_of(molecule_rules.COLUMN.spell(0)) != NO_ROW or row_of(molecule_rules.COLUMN.spell(1)) != NO_ROW
        self.levels = [
            _Use(level, number << KEY_BITS, level in _STEREO_LEVELS)
            for number, level in enumerate(LEVELS)
            if is_fitted or level is not molecule_rules.COLUMN
        ]

    def blocks(self, structures: Sequence[Structure]) -> Iterator["Block"]:
        """The structures in order, in blocks whose distance matrices fit in a few megabytes."""
        start, cells = 0, 0
        for end, structure in enumerate(structures, 1):
            cells += structure.mol.GetNumAtoms() ** 2
            if cells >= _MOST_CELLS or end == len(structures):
                yield Block(structures[start:end], self)
                start, cells = end, 0


class _Found(NamedTuple):
    """A level's hits, and where they start among those of all levels."""

    level: Level
    hits: Hits
    start: int


class Block:
    """The tokens of some molecules. `refusals` has those with an element that no rule covers."""

    def __init__(self, structures: Sequence[Structure], tokenizer: Tokenizer) -> None:
        graph = Graph(structures)
        atoms = Atoms(graph)
        self.sizes, self._starts, self._is_carbon = graph.sizes, graph.starts, atoms.where("C")
        self.refusals = _refusals(atoms)
        has_stereo = any(structure.has_stereo for structure in structures)
        self._found: list[_Found] = []
        keys, first_atoms, total = [NO_HITS.keys], [NO_HITS.keys], 0
        for level, tag, is_stereo in tokenizer.levels:
            if (is_stereo and not has_stereo) or not atoms.sets.bits(level.needs):
                continue
            hits = level.find(atoms)
            self._found.append(_Found(level, hits, total))
            keys.append(hits.keys + tag)
            first_atoms.append(hits.atoms[:, 0])
            total += len(hits.keys)
        self._row = tokenizer.cache.rows(np.concatenate(keys))
        self._owner = graph.owner[np.concatenate(first_atoms)]
        self._times = np.ones(total)
        for _, hits, start in self._found:
            if hits.counts is not None:
                self._times[start : start + len(hits.counts)] = hits.counts
        occurrences = (self._owner, self._row, self._times)
        if total and self._row.min() == NO_ROW:
            kept = self._row != NO_ROW
            occurrences = (self._owner[kept], self._row[kept], self._times[kept])
        self.counts = Counts(*occurrences, graph.count_by_molecule(self._is_carbon))

    def tally(self, molecule: int, names: Sequence[str]) -> Tally:
        """One molecule's tokens with their atoms, in an order that does not depend on how it was written."""
        first_atom, size = int(self._starts[molecule]), int(self.sizes[molecule])
        order, bounds = self._by_molecule
        own = order[bounds[molecule] : bounds[molecule + 1]]
        own = own[self._row[own] != NO_ROW]
        edges = own.searchsorted([found.start for found in self._found] + [len(self._row)]).tolist()
        rows, times = self._row[own].tolist(), self._times[own].astype(np.int64).tolist()
        tokens = []
        for (level, hits, start), (begin, end) in zip(self._found, pairwise(edges), strict=True):
            places: dict[int, list[Place]] = {}
            for hit, members in enumerate(hits.atoms[own[begin:end] - start].tolist(), begin):
                local = {atom - first_atom for atom in members if atom != NO_ATOM}
                atoms = range(size) if level.whole_molecule else sorted(local)
                places.setdefault(rows[hit], []).append(Place(tuple(atoms), times[hit]))
            tokens += sorted(_token(names[row], sorted(own_places)) for row, own_places in places.items())
        carbons = tuple(np.flatnonzero(self._is_carbon[first_atom : first_atom + size]).tolist())
        return Tally(Token(CARBON_TOKEN, len(carbons), carbons), tuple(tokens))

    @cached_property
    def _by_molecule(self) -> tuple[Array, list[int]]:
        """The hits in order of molecule, and where each molecule's begin."""
        order = np.argsort(self._owner, kind="stable")
        return order, np.searchsorted(self._owner[order], np.arange(len(self.sizes) + 1)).tolist()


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
