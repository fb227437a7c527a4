"""Tokens for atoms, bonds, surroundings and pairs of atoms.

Anything made only of chain CH3 and CH2 has no token, which is why n-alkanes are exactly 100 Z.
"""

from collections.abc import Iterable
from functools import cache

import numpy as np

from gcpredict.models.general.graph import NO_ATOM, SINGLE, Array
from gcpredict.models.general.groups import Atoms, chemistry, context_rows, hbond_rows, vocabulary
from gcpredict.models.general.hits import NO_HITS, Hits, Level, columns, every_key, ordered, pack, unpack
from gcpredict.models.general.words import Selection

FARTHEST_PAIR = 6
# Indexed by bond order; a single bond within a ring takes the free place at 0.
BOND_SIGNS = "~-=#:"
_MOST_NEIGHBOURS = 4


def _bond_signs(atoms: Atoms) -> Array:
    graph = atoms.graph
    return graph.order - (graph.in_ring & (graph.order == SINGLE))


def _find_groups(atoms: Atoms) -> Hits:
    found = atoms.notable.nonzero()[0]
    return Hits(atoms.group[found], columns(found))


def _find_bonds(atoms: Atoms) -> Hits:
    source, target = atoms.graph.source, atoms.graph.target
    bonds = ((source < target) & (atoms.notable[source] | atoms.notable[target])).nonzero()[0]
    first, second = source[bonds], target[bonds]
    keys = pack(*ordered(atoms.kind[first], atoms.kind[second]), _bond_signs(atoms)[bonds])
    return Hits(keys, columns(first, second))


def _spell_bond(key: int) -> str:
    first, second, sign = unpack(key, 3)
    return f"bond:{chemistry().kinds[first]}{BOND_SIGNS[sign]}{chemistry().kinds[second]}"


def _find_surroundings(atoms: Atoms) -> Hits:
    graph = atoms.graph
    place = np.arange(len(graph.source)) - graph.first_bond[graph.source]
    width = max(_MOST_NEIGHBOURS, int(graph.degree.max()))
    around = np.zeros((graph.size, width), np.int64)
    around[graph.source, place] = 1 + atoms.kind[graph.target] * len(BOND_SIGNS) + _bond_signs(atoms)
    notable = atoms.notable.copy()
    notable[graph.source[atoms.notable[graph.target]]] = True
    centres = (notable & (graph.degree > 1) & (graph.degree <= _MOST_NEIGHBOURS)).nonzero()[0]
    neighbours = around[centres]
    neighbours.sort(axis=1)
    return Hits(pack(atoms.group[centres], *neighbours.T[-_MOST_NEIGHBOURS:]), columns(centres))


def _spell_surroundings(key: int) -> str:
    centre, *around = unpack(key, 1 + _MOST_NEIGHBOURS)
    neighbours = (divmod(code - 1, len(BOND_SIGNS)) for code in around if code)
    spelt = "".join(BOND_SIGNS[sign] + chemistry().kinds[kind] for kind, sign in neighbours)
    return f"env:{chemistry().groups[centre]}/{spelt}"


def _find_pairs(atoms: Atoms) -> Hits:
    first, second, distance = atoms.graph.pairs_within(2, FARTHEST_PAIR)
    kept = (atoms.notable[first] | atoms.notable[second]).nonzero()[0]
    first, second = first[kept], second[kept]
    return Hits(pack(*ordered(atoms.kind[first], atoms.kind[second]), distance[kept]), columns(first, second))


def _spell_pair(key: int) -> str:
    first, second, distance = unpack(key, 3)
    return f"pair{distance}:{chemistry().kinds[first]}/{chemistry().kinds[second]}"


@cache
def _context_descriptions() -> Selection:
    return vocabulary().selection([row["atom"] for row in context_rows()])


def _find_contexts(atoms: Atoms) -> Hits:
    members = atoms.sets.members(_context_descriptions())
    return Hits(members.description, columns(members.atom))


def _find_hbonds(atoms: Atoms) -> Hits:
    graph, bits = atoms.graph, atoms.sets.bits
    rows = [(n, row) for n, row in enumerate(hbond_rows()) if bits(row["donor_atom"]) and bits(row["acceptor_atom"])]
    if not rows:
        return NO_HITS
    donor, acceptor = graph.with_all_atoms(atoms.where("O,N !H0").nonzero()[0])
    distance = graph.distance(donor, acceptor)
    near = ((distance <= 4) & (distance >= 3) & ~atoms.where("C")[acceptor]).nonzero()[0]
    if not len(near):
        return NO_HITS
    donor, acceptor, distance = donor[near], acceptor[near], distance[near]
    bond_row, acceptor_of = np.zeros(graph.size, np.int64), np.full(graph.size, NO_ATOM)
    for index, row in reversed(rows):
        fits = atoms.where(row["donor_atom"])[donor] & atoms.where(row["acceptor_atom"])[acceptor]
        fits &= distance == int(row["bonds"])
        bond_row[donor[fits]], acceptor_of[donor[fits]] = index, acceptor[fits]
    bonded = (acceptor_of != NO_ATOM).nonzero()[0]
    return Hits(bond_row[bonded], columns(bonded, acceptor_of[bonded]))


def _kind_pairs(third_field: Iterable[int]) -> Array:
    kinds = range(len(chemistry().kinds))
    keys = every_key(kinds, kinds, third_field, unordered=(0, 1))
    return keys[[chemistry().notable[unpack(key, 2)].any() for key in keys.tolist()]]


GROUPS = Level(
    _find_groups,
    lambda key: f"group:{chemistry().groups[key]}",
    lambda: np.flatnonzero(chemistry().notable[chemistry().kind_of]),
)
CONTEXTS = Level(
    _find_contexts, lambda key: f"context:{context_rows()[key]['context']}", lambda: np.arange(len(context_rows()))
)
BONDS = Level(_find_bonds, _spell_bond, lambda: _kind_pairs((0, SINGLE)))
SURROUNDINGS = Level(_find_surroundings, _spell_surroundings)
PAIRS = Level(_find_pairs, _spell_pair, lambda: _kind_pairs(range(2, FARTHEST_PAIR + 1)))
HYDROGEN_BONDS = Level(
    _find_hbonds,
    lambda key: f"hbond:{hbond_rows()[key]['token']}",
    lambda: np.arange(len(hbond_rows())),
    needs="O,N !H0",
)
