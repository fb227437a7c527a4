"""Give every atom its group and kind, by tables/general/groups.tsv and general/kinds.tsv."""

from functools import cache
from typing import NamedTuple

import numpy as np

from gcpredict.models.general.graph import Array, Graph
from gcpredict.models.general.words import AtomSets, Selection, Vocabulary
from gcpredict.resources import table_rows

NO_GROUP = -1
ALKANE_KINDS = ("CH3", "CH2")
SCORES = ("dipole", "donor", "acceptor", "polarisability")
# Words that the rules ask about for nearly every molecule, which are cheapest when worked out with the tables' own.
_RULE_WORDS = ("C !sp3", "O,N !H0", "R2", "D3", "-carbonyl", "-unsaturated")


class Chemistry(NamedTuple):
    """The tables of groups and kinds. `kind_of` and `scores` go by group; `notable` and `traits` by kind."""

    groups: list[str]
    kinds: list[str]
    kind_of: Array
    notable: Array
    scores: dict[str, Array]
    traits: dict[str, Array]
    kind_elements: list[str]
    descriptions: list[str]


@cache
def chemistry() -> Chemistry:
    groups, kinds = table_rows("general/groups.tsv"), table_rows("general/kinds.tsv")
    kind_names = [row["kind"] for row in kinds]
    return Chemistry(
        groups=[row["group"] for row in groups],
        kinds=kind_names,
        kind_of=np.array([kind_names.index(row["kind"]) for row in groups]),
        notable=np.array([name not in ALKANE_KINDS for name in kind_names]),
        scores={name: np.array([float(row[name]) for row in groups]) for name in SCORES},
        traits={name: np.array([float(row[name] or 0) for row in kinds]) for name in list(kinds[0])[2:]},
        kind_elements=[row["element"] for row in kinds],
        descriptions=[row["atom"] for row in groups],
    )


@cache
def context_rows() -> list[dict[str, str]]:
    return table_rows("general/contexts.tsv")


@cache
def hbond_rows() -> list[dict[str, str]]:
    return table_rows("general/hbonds.tsv")


@cache
def vocabulary() -> Vocabulary:
    contexts = [row["atom"] for row in context_rows()]
    partners = [row[column] for row in hbond_rows() for column in ("donor_atom", "acceptor_atom")]
    return Vocabulary([*chemistry().descriptions, *contexts, *partners, *_RULE_WORDS])


@cache
def _group_descriptions() -> Selection:
    return vocabulary().selection(chemistry().descriptions)


class Atoms:
    """The graph with each atom's group and kind. `ungrouped` lists atoms of elements that have none."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self.sets = AtomSets(graph, vocabulary())
        self._masks: dict[str, Array] = {}
        members = self.sets.members(_group_descriptions(), first_only=True)
        self.group = np.full(graph.size, NO_GROUP)
        self.group[members.atom] = members.description
        self.ungrouped = (self.group == NO_GROUP).nonzero()[0]
        self.group[self.ungrouped] = 0
        self.kind = chemistry().kind_of[self.group]
        self.notable = chemistry().notable[self.kind]

    def where(self, description: str) -> Array:
        """Which atoms meet a word, or several with spaces between. words.py lists the words."""
        if description not in self._masks:
            self._masks[description] = self.sets.mask(description)
        return self._masks[description]
