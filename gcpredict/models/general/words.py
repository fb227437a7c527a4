"""The words that tables/general_*.tsv describe an atom with, and which atoms meet them.

An atom must meet every word of a row:

C, Cl, ...            its element
H0-H4, D0-D6          its hydrogens, its heavy neighbours
ring, R2, r3, r5      it is in a ring, in two or more, or its smallest ring has that size
aromatic, plus, minus, any
a label               a name from general_labels.tsv
a,b                   either
-a  =a  #a  :a  ~a    it has a single, double, triple, aromatic or any bond to an atom that is `a`
2-a                   at least that many such bonds
!word                 the opposite

A set of atoms is an integer with a bit for each, since one molecule needs hundreds of sets and a NumPy call costs as
much as thirty operations on integers.
"""

import re
from collections.abc import Sequence
from functools import cache, cached_property, lru_cache
from itertools import compress, filterfalse
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from gcpredict.models.general.graph import AROMATIC, DOUBLE, SINGLE, TRIPLE, Array, Graph
from gcpredict.resources import table_rows

_ALL, _EITHER, _NOT, _BONDED, _PROPERTY = range(5)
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
_DECISIVE_ATTRIBUTES = (_ELEMENT, _IN_RING, _IS_AROMATIC, _CHARGE)
_FEW_ATOMS = 150


class _Step(NamedTuple):
    """How one word follows from others. `numbers` are the fewest bonds and their order, or an attribute and value."""

    word: str
    operation: int
    operands: tuple[str, ...] = ()
    numbers: tuple[int, int] = (0, 0)


class Members(NamedTuple):
    """Parallel arrays: a place in a list of descriptions, and an atom that meets it."""

    description: Array
    atom: Array


_NO_MEMBERS = Members(np.zeros(0, np.int64), np.zeros(0, np.int64))


class Vocabulary:
    """Descriptions that are always wanted together, with the order in which to work their words out.

    The `decisive` words come first: whole branches of a table fall away for a molecule that lacks one of them.
    """

    def __init__(self, descriptions: Sequence[str], decisive: Sequence[str] = ()) -> None:
        steps: dict[str, _Step] = {}
        for description in ("any", *decisive):
            _add_steps(description, steps)
        early = set(steps)
        for description in descriptions:
            _add_steps(description, steps)
        properties = [step for step in steps.values() if step.operation == _PROPERTY]
        self.properties = [step.word for step in properties]
        self.attributes, values = np.array([step.numbers for step in properties]).T
        self.values = values[:, None]
        self.nothing = dict.fromkeys(steps, 0)
        derived = [step for step in steps.values() if step.operation != _PROPERTY]
        telling = [step.word for step in properties if step.numbers[0] in _DECISIVE_ATTRIBUTES]
        self.stages = (
            _Stage([step for step in derived if step.word in early], telling),
            _Stage([step for step in derived if step.word not in early], [*telling, *decisive]),
        )


class _Stage:
    """Steps, and the words already known that decide which of them can find an atom."""

    def __init__(self, steps: list[_Step], decisive: list[str]) -> None:
        self._steps, self._decisive = steps, decisive
        self._steps_without = lru_cache(maxsize=1024)(self._prune)

    def steps_for(self, sets: dict[str, int]) -> list[_Step]:
        return self._steps_without(tuple(filterfalse(sets.__getitem__, self._decisive)))

    def _prune(self, absent: tuple[str, ...]) -> list[_Step]:
        empty, steps = set(absent), []
        for step in self._steps:
            if step.operation == _EITHER:
                is_empty = empty.issuperset(step.operands)
            else:
                is_empty = step.operation != _NOT and not empty.isdisjoint(step.operands)
            if is_empty:
                empty.add(step.word)
            else:
                steps.append(step)
        return steps


class AtomSets:
    """The atoms of a graph that meet each word."""

    def __init__(self, graph: Graph, vocabulary: Vocabulary) -> None:
        self._graph = graph
        self._bytes = (graph.size + 7) // 8
        self._tables: dict[int, Array] = {}
        self._sets: dict[str, int] = {}
        self._learn(vocabulary)

    def bits(self, description: str) -> int:
        if description not in self._sets:
            self._learn(_vocabulary_of(description))
        return self._sets[description]

    def mask(self, description: str) -> Array:
        return self._to_mask(self.bits(description))

    def members(self, descriptions: Sequence[str], first_only: bool = False) -> Members:
        """The descriptions must be in the vocabulary. With `first_only`, an atom goes to the first that it meets."""
        places, packed, free = [], [], self._sets["any"]
        sets = list(map(self._sets.__getitem__, descriptions))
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

    def _learn(self, vocabulary: Vocabulary) -> None:
        sets = vocabulary.nothing.copy()
        meets = self._attributes[vocabulary.attributes] == vocabulary.values
        packed = int.from_bytes(np.packbits(meets, axis=1, bitorder="little").tobytes(), "little")
        everything = (1 << self._graph.size) - 1
        for word in vocabulary.properties:
            sets[word] = packed & everything
            packed >>= 8 * self._bytes
        for stage in vocabulary.stages:
            self._take_steps(stage.steps_for(sets), sets)
        sets.update(self._sets)
        self._sets = sets

    def _take_steps(self, steps: list[_Step], sets: dict[str, int]) -> None:
        bonded_to = self._bonded_by_bits if self._graph.size <= _FEW_ATOMS else self._bonded_by_arrays
        everything = sets["any"]
        for word, operation, operands, numbers in steps:
            if operation == _ALL:
                bits = everything
                for operand in operands:
                    bits &= sets[operand]
            elif operation == _BONDED:
                bits = sets[operands[0]]
                bits = bits and bonded_to(bits, *numbers)
            elif operation == _NOT:
                bits = everything ^ sets[operands[0]]
            else:
                bits = 0
                for operand in operands:
                    bits |= sets[operand]
            sets[word] = bits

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

    def _bonded_by_bits(self, wanted: int, fewest: int, order: int) -> int:
        neighbours = self._neighbours[order]
        once = twice = thrice = 0
        for atom in _atoms_in(wanted):
            if fewest > 1:
                thrice |= twice & neighbours[atom]
                twice |= once & neighbours[atom]
            once |= neighbours[atom]
        return (once, twice, thrice)[fewest - 1]

    def _bonded_by_arrays(self, wanted: int, fewest: int, order: int) -> int:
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
    for row in table_rows("general_labels.tsv"):
        found.setdefault(row["label"], []).append(row["atom"])
    return found


@cache
def _vocabulary_of(description: str) -> Vocabulary:
    return Vocabulary([description])


def _add_steps(word: str, steps: dict[str, _Step]) -> None:
    if word not in steps:
        step = _step(word)
        for operand in step.operands:
            _add_steps(operand, steps)
        steps[word] = step


def _step(word: str) -> _Step:
    if " " in word:
        return _Step(word, _ALL, tuple(word.split()))
    if word[0] == "!":
        return _Step(word, _NOT, (word[1:],))
    if neighbour := _NEIGHBOUR_WORD.fullmatch(word):
        return _Step(word, _BONDED, (neighbour[3],), (int(neighbour[1] or 1), _ORDERS[neighbour[2]]))
    if "," in word:
        return _Step(word, _EITHER, tuple(word.split(",")))
    if word in labels():
        first, *others = labels()[word]
        return _Step(word, _EITHER, (first, *others)) if others else _Step(word, _ALL, tuple(first.split()))
    if word in _NAMED:
        return _Step(word, _PROPERTY, numbers=_NAMED[word])
    if word[1:].isdigit():
        return _Step(word, _PROPERTY, numbers=(_NUMBERED[word[0]], int(word[1:])))
    return _Step(word, _PROPERTY, numbers=(_ELEMENT, Chem.GetPeriodicTable().GetAtomicNumber(word)))
