"""Give every atom its group, by the words in tables/general_labels.tsv and general_groups.tsv.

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
"""

import re
from functools import cache
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from gcpredict.models.general.graph import AROMATIC, DOUBLE, SINGLE, TRIPLE, Array, Graph
from gcpredict.resources import table_rows

NO_GROUP = -1
ALKANE_KINDS = ("CH3", "CH2")
_NEIGHBOUR_WORD = re.compile(r"(\d?)([-=#:~])(.+)")
_ORDERS = {"-": SINGLE, "=": DOUBLE, "#": TRIPLE, ":": AROMATIC, "~": 0}


class Chemistry(NamedTuple):
    """The tables of groups and kinds. `kind_of` and `scores` go by group; `notable` and `traits` by kind."""

    groups: list[str]
    kinds: list[str]
    kind_of: Array
    notable: Array
    scores: dict[str, Array]
    traits: dict[str, Array]
    kind_elements: list[str]
    group_words: list[list[str]]
    label_words: dict[str, list[list[str]]]


@cache
def chemistry() -> Chemistry:
    groups, kinds = table_rows("general_groups.tsv"), table_rows("general_kinds.tsv")
    kind_names = [row["kind"] for row in kinds]
    labels: dict[str, list[list[str]]] = {}
    for row in table_rows("general_labels.tsv"):
        labels.setdefault(row["label"], []).append(row["atom"].split())
    return Chemistry(
        groups=[row["group"] for row in groups],
        kinds=kind_names,
        kind_of=np.array([kind_names.index(row["kind"]) for row in groups]),
        notable=np.array([name not in ALKANE_KINDS for name in kind_names]),
        scores={name: np.array([float(row[name]) for row in groups]) for name in list(groups[0])[3:]},
        traits={name: np.array([float(row[name] or 0) for row in kinds]) for name in list(kinds[0])[2:]},
        kind_elements=[row["element"] for row in kinds],
        group_words=[row["atom"].split() for row in groups],
        label_words=labels,
    )


class Atoms:
    """The graph with each atom's group and kind. `ungrouped` lists atoms of elements that have none."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._known: dict[str, Array | None] = {}
        self._bonds = {0: (graph.source, graph.target)}
        self.group = np.full(graph.size, NO_GROUP)
        for index, words in reversed(list(enumerate(chemistry().group_words))):
            if (members := self._all_of(words)) is not None:
                self.group[members] = index
        self.ungrouped = np.flatnonzero(self.group == NO_GROUP)
        self.group[self.ungrouped] = 0
        self.kind = chemistry().kind_of[self.group]
        self.notable = chemistry().notable[self.kind]

    def where(self, word: str) -> Array:
        """Which atoms meet a word, or several with spaces between."""
        members = self._meeting(word)
        return np.zeros(self.graph.size, bool) if members is None else members

    def _meeting(self, word: str) -> Array | None:
        """None stands for no atom at all, which lets most rows be skipped for a single molecule."""
        if word not in self._known:
            members = self._evaluate(word)
            self._known[word] = members if members is not None and np.count_nonzero(members) else None
        return self._known[word]

    def _all_of(self, words: list[str]) -> Array | None:
        members = None
        for word in words:
            if (meeting := self._meeting(word)) is None:
                return None
            members = meeting if members is None else members & meeting
        return members

    def _evaluate(self, word: str) -> Array | None:
        if " " in word:
            return self._all_of(word.split())
        if word[0] == "!":
            return ~self.where(word[1:])
        if neighbour := _NEIGHBOUR_WORD.fullmatch(word):
            return self._with_neighbours(int(neighbour[1] or 1), _ORDERS[neighbour[2]], neighbour[3])
        rows = [[part] for part in word.split(",")] if "," in word else chemistry().label_words.get(word)
        if rows is None:
            return self._with_property(word)
        found = [members for row in rows if (members := self._all_of(row)) is not None]
        return (np.logical_or.reduce(found) if len(found) > 1 else found[0]) if found else None

    def _with_neighbours(self, fewest: int, order: int, word: str) -> Array | None:
        if (wanted := self._meeting(word)) is None:
            return None
        graph = self.graph
        if order not in self._bonds:
            self._bonds[order] = graph.source[graph.order == order], graph.target[graph.order == order]
        source, target = self._bonds[order]
        return np.bincount(source[wanted[target]], minlength=graph.size) >= fewest

    def _with_property(self, word: str) -> Array:
        graph = self.graph
        if word[1:].isdigit():
            if word[0] == "R":
                return graph.ring_count >= int(word[1:])
            return {"H": graph.hydrogens, "D": graph.degree, "r": graph.smallest_ring}[word[0]] == int(word[1:])
        match word:
            case "any":
                return np.ones(graph.size, bool)
            case "ring":
                return graph.ring_count > 0
            case "aromatic":
                return graph.aromatic
            case "plus":
                return graph.charge > 0
            case "minus":
                return graph.charge < 0
        return graph.element == _atomic_number(word)


@cache
def _atomic_number(symbol: str) -> int:
    return Chem.GetPeriodicTable().GetAtomicNumber(symbol)
