"""The words that tables/general/*.tsv describe an atom with, and which atoms meet them.

An atom must meet every word of a row:

C, Cl, ...            its element
H0-H4, D0-D6          its hydrogens, its heavy neighbours
ring, R2, r3, r5      it is in a ring, in two or more, or its smallest ring has that size
aromatic, plus, minus, any
a label               a name from general/labels.tsv
a,b                   either
-a  =a  #a  :a  ~a    it has a single, double, triple, aromatic or any bond to an atom that is `a`
2-a                   at least that many such bonds
!word                 the opposite

A set of atoms is an integer with a bit for each, since one molecule needs hundreds of sets and a NumPy call costs as
much as thirty operations on integers.
"""

import re
from collections.abc import Callable, Sequence
from functools import cache, cached_property, lru_cache, partial, reduce
from itertools import compress
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from rdkit import Chem

from gcpredict.models.general.graph import AROMATIC, DOUBLE, SINGLE, TRIPLE, Array, Graph
from gcpredict.resources import table_rows

_BOTH, _EITHER, _NOT, _BONDED = range(4)
_ANY_ORDER = 0
_ORDERS = {"-": SINGLE, "=": DOUBLE, "#": TRIPLE, ":": AROMATIC, "~": _ANY_ORDER}
_NEIGHBOUR_WORD = re.compile(r"(\d?)([-=#:~])(.+)")
# The rows of `AtomSets._attributes`.
_ELEMENT, _HYDROGENS, _DEGREE, _SMALLEST_RING, _IN_RING, _IN_RINGS, _IS_AROMATIC, _CHARGE, _ZERO = range(9)
_NUMBERED = {"H": _HYDROGENS, "D": _DEGREE, "r": _SMALLEST_RING}
_NAMED = {
    "any": (_ZERO, 0),
    "ring": (_IN_RING, 1),
    "R2": (_IN_RINGS, 1),
    "aromatic": (_IS_AROMATIC, 1),
    "plus": (_CHARGE, 1),
    "minus": (_CHARGE, -1),
}
_FEW_ATOMS = 150


# The place of a set, its operation, and the places of its two operands. For _BONDED the second is the fewest bonds and
# their order. A plain tuple, which unpacks twice as fast as a named one.
_Step: TypeAlias = tuple[int, int, int, Any]
Selection: TypeAlias = Callable[[list[int]], Sequence[int]]


class Members(NamedTuple):
    """Parallel arrays: a place in a list of descriptions, and an atom that meets it."""

    description: Array
    atom: Array


_NO_MEMBERS = Members(np.zeros(0, np.int64), np.zeros(0, np.int64))


class Vocabulary:
    """Descriptions that are always wanted together, and the steps that work their words out.

    Each word has a place in a list of sets. Those of `property_places` come straight from the atoms' attributes.
    """

    def __init__(self, descriptions: Sequence[str]) -> None:
        self.places: dict[str, int] = {}
        self.steps: list[_Step] = []
        self.property_places: list[int] = []
        self._properties: list[tuple[int, int]] = []
        for description in ("any", *descriptions):
            self._place_of(description)
        self.size = self._next_place()
        self.attributes, values = np.array(self._properties).T
        self.values = values[:, None]

    def selection(self, descriptions: Sequence[str]) -> Selection:
        """Two or more of the descriptions, for `AtomSets.members`."""
        return itemgetter(*map(self.places.__getitem__, descriptions))

    def _place_of(self, word: str) -> int:
        if word not in self.places:
            self.places[word] = self._add(word)
        return self.places[word]

    def _add(self, word: str) -> int:
        if " " in word:
            return self._add_step(_BOTH, *map(self._place_of, word.rsplit(maxsplit=1)))
        if word[0] == "!":
            return self._add_step(_NOT, self._place_of(word[1:]), None)
        if neighbour := _NEIGHBOUR_WORD.fullmatch(word):
            bonds = (int(neighbour[1] or 1), _ORDERS[neighbour[2]])
            return self._add_step(_BONDED, self._place_of(neighbour[3]), bonds)
        if "," in word or word in labels():
            choices = word.split(",") if "," in word else labels()[word]
            return reduce(partial(self._add_step, _EITHER), map(self._place_of, choices))
        self.property_places.append(self._next_place())
        self._properties.append(_property(word))
        return self.property_places[-1]

    def _add_step(self, operation: int, first: int, second: Any) -> int:
        place = self._next_place()
        self.steps.append((place, operation, first, second))
        return place

    def _next_place(self) -> int:
        return len(self.steps) + len(self.property_places)


class AtomSets:
    """The atoms of a graph that meet each word."""

    def __init__(self, graph: Graph, vocabulary: Vocabulary) -> None:
        self._graph = graph
        self._bytes = (graph.size + 7) // 8
        self._tables: dict[int, Array] = {}
        self._places, self._sets = vocabulary.places, self._work_out(vocabulary)

    def bits(self, description: str) -> int:
        if description in self._places:
            return self._sets[self._places[description]]
        own = _vocabulary_of(description)
        return self._work_out(own)[own.places[description]]

    def mask(self, description: str) -> Array:
        return self._to_mask(self.bits(description))

    def members(self, descriptions: Selection, first_only: bool = False) -> Members:
        """With `first_only`, an atom goes to the first description that it meets."""
        places, packed, free = [], [], self.bits("any")
        sets = descriptions(self._sets)
        for place in compress(range(len(sets)), sets):
            if bits := sets[place] & free:
                places.append(place)
                packed.append(bits.to_bytes(self._bytes, "little"))
                free ^= bits if first_only else 0
        if not places:
            return _NO_MEMBERS
        cells = np.unpackbits(np.frombuffer(b"".join(packed), np.uint8), bitorder="little").view(bool).nonzero()[0]
        rows, atoms = np.divmod(cells, 8 * self._bytes)
        return Members(np.array(places, np.int64)[rows], atoms)

    def _work_out(self, vocabulary: Vocabulary) -> list[int]:
        sets = [0] * vocabulary.size
        meets = self._attributes[vocabulary.attributes] == vocabulary.values
        packed = int.from_bytes(np.packbits(meets, axis=1, bitorder="little").tobytes(), "little")
        everything, row_bits = (1 << self._graph.size) - 1, 8 * self._bytes
        for place in vocabulary.property_places:
            sets[place] = packed & everything
            packed >>= row_bits

        bonded_to = self._bonded_by_bits if self._graph.size <= _FEW_ATOMS else self._bonded_by_arrays
        for place, operation, first, second in vocabulary.steps:
            if operation == _BOTH:
                sets[place] = sets[first] & sets[second]
            elif operation == _BONDED:
                if sets[first]:
                    sets[place] = bonded_to(sets[first], second)
            elif operation == _EITHER:
                sets[place] = sets[first] | sets[second]
            else:
                sets[place] = everything ^ sets[first]
        return sets

    @cached_property
    def _attributes(self) -> Array:
        graph = self._graph
        counts = (graph.element, graph.hydrogens, graph.degree, graph.smallest_ring)
        flags = (graph.ring_count > 0, graph.ring_count > 1, graph.aromatic, np.sign(graph.charge))
        return np.array([*counts, *flags, np.zeros(graph.size, np.int16)], np.int16)

    @cached_property
    def _neighbours(self) -> list[list[int]]:
        """By bond order and atom."""
        graph = self._graph
        neighbours = [[0] * graph.size for _ in _ORDERS]
        for source, target, order in zip(
            graph.source.tolist(), graph.target.tolist(), graph.order.tolist(), strict=True
        ):
            neighbours[order][source] |= 1 << target
            neighbours[_ANY_ORDER][source] |= 1 << target
        return neighbours

    def _bonded_by_bits(self, wanted: int, bonds: tuple[int, int]) -> int:
        fewest, order = bonds
        neighbours = self._neighbours[order]
        once = twice = thrice = 0
        for atom in _atoms_in(wanted):
            if fewest > 1:
                thrice |= twice & neighbours[atom]
                twice |= once & neighbours[atom]
            once |= neighbours[atom]
        return (once, twice, thrice)[fewest - 1]

    def _bonded_by_arrays(self, wanted: int, bonds: tuple[int, int]) -> int:
        fewest, order = bonds
        size = self._graph.size
        reached = self._neighbour_table(order).take(self._to_mask(wanted).nonzero()[0], axis=0).ravel()
        if fewest > 1:
            found = np.bincount(reached, minlength=size + 1) >= fewest
        else:
            found = np.zeros(size + 1, bool)
            found[reached] = True
        return int.from_bytes(np.packbits(found[:size], bitorder="little").tobytes(), "little")

    def _neighbour_table(self, order: int) -> Array:
        """A row of neighbours for each atom, padded with the number that follows the last atom."""
        if order not in self._tables:
            graph = self._graph
            bonds = ((graph.order == order) | (order == _ANY_ORDER)).nonzero()[0]
            source = graph.source[bonds]
            counts = np.bincount(source, minlength=graph.size)
            table = self._tables[order] = np.full((graph.size, counts.max()), graph.size)
            table[source, np.arange(len(bonds)) - (counts.cumsum() - counts)[source]] = graph.target[bonds]
        return self._tables[order]

    def _to_mask(self, bits: int) -> Array:
        packed = np.frombuffer(bits.to_bytes(self._bytes, "little"), np.uint8)
        return np.unpackbits(packed, count=self._graph.size, bitorder="little").view(bool)


@lru_cache(maxsize=4096)
def _atoms_in(bits: int) -> tuple[int, ...]:
    atoms = []
    while bits:
        atoms.append(bits.bit_length() - 1)
        bits ^= 1 << atoms[-1]
    return tuple(atoms)


@cache
def labels() -> dict[str, list[str]]:
    """Each label's descriptions, of which an atom must meet one."""
    found: dict[str, list[str]] = {}
    for row in table_rows("general/labels.tsv"):
        found.setdefault(row["label"], []).append(row["atom"])
    return found


@cache
def _vocabulary_of(description: str) -> Vocabulary:
    return Vocabulary([description])


def _property(word: str) -> tuple[int, int]:
    """An attribute, and the value that the word asks of it."""
    if word in _NAMED:
        return _NAMED[word]
    if word[1:].isdigit():
        return _NUMBERED[word[0]], int(word[1:])
    return _ELEMENT, Chem.GetPeriodicTable().GetAtomicNumber(word)
