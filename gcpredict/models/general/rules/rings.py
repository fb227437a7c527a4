"""Tokens for rings, how they join, and the positions of substituents on aromatic rings."""

import numpy as np

from gcpredict.models.general.graph import AROMATIC, NO_ATOM, Array, Graph, pairs_in_runs
from gcpredict.models.general.groups import Atoms, chemistry
from gcpredict.models.general.hits import Hits, Level, columns, every_key, ordered, pack, unpack

LARGEST_RING = 12
POSITIONS = ("ortho", "meta", "para")
_JOINTS = ("spiro", "fused", "bridged")
_HETEROATOMS = ("N", "O", "S")


def _per_ring(graph: Graph, member_values: Array) -> Array:
    return np.bincount(graph.member_ring[member_values], minlength=len(graph.rings))


def _ring_codes(graph: Graph) -> Array:
    return 2 * np.minimum(graph.ring_sizes, LARGEST_RING) + graph.ring_is_aromatic


def _spell_ring(code: int) -> str:
    size, aromatic = divmod(code, 2)
    return f"{'aromatic' if aromatic else ''}{size}{'up' if size == LARGEST_RING else ''}"


def _find_rings(atoms: Atoms) -> Hits:
    return Hits(_ring_codes(atoms.graph), atoms.graph.rings)


def _find_ring_types(atoms: Atoms) -> Hits:
    graph = atoms.graph
    none = np.zeros(len(graph.rings), np.int64)
    counts = [
        _per_ring(graph, atoms.where(word)[graph.member_atom])
        if atoms.sets.bits(word) & atoms.sets.bits("ring")
        else none
        for word in ("C !sp3", *_HETEROATOMS)
    ]
    return Hits(pack(_ring_codes(graph), *counts), graph.rings)


def _spell_ring_type(key: int) -> str:
    code, flat, *heteroatoms = unpack(key, 2 + len(_HETEROATOMS))
    parts = [f"{symbol}{count}" for symbol, count in zip(_HETEROATOMS, heteroatoms, strict=True) if count]
    return "/".join([f"ringtype:{_spell_ring(code)}", f"{flat}sp2", *parts])


def _find_joints(atoms: Atoms) -> Hits:
    graph = atoms.graph
    shared = (graph.ring_count[graph.member_atom] > 1).nonzero()[0]
    shared = shared[graph.member_atom[shared].argsort(kind="stable")]
    one, other = (graph.member_ring[shared[each]] for each in pairs_in_runs(graph.member_atom[shared]))
    pairs, atoms_shared = np.unique(one * len(graph.rings) + other, return_counts=True)
    one, other = np.divmod(pairs, max(len(graph.rings), 1))
    codes = _ring_codes(graph)
    keys = pack(np.minimum(atoms_shared, len(_JOINTS)) - 1, *ordered(codes[one], codes[other]))
    return Hits(keys, np.hstack([graph.rings[one], graph.rings[other]]))


def _spell_joint(key: int) -> str:
    joint, one, other = unpack(key, 3)
    return f"{_JOINTS[joint]}:{_spell_ring(one)}/{_spell_ring(other)}"


def _find_positions(atoms: Atoms) -> Hits:
    """Pairs on one aromatic ring of substituents and ring heteroatoms."""
    graph = atoms.graph
    feature = np.where(atoms.where("C"), NO_ATOM, np.arange(graph.size))
    outward = (graph.order != AROMATIC).nonzero()[0]
    # Where an atom has two such bonds, the kind decides, not the order they were written in.
    outward = outward[atoms.kind[graph.target[outward]].argsort(kind="stable")]
    feature[graph.source[outward]] = graph.target[outward]
    members = (graph.ring_is_aromatic[graph.member_ring] & (feature[graph.member_atom] != NO_ATOM)).nonzero()[0]
    one, other = (graph.member_atom[members[each]] for each in pairs_in_runs(graph.member_ring[members]))
    position = np.minimum(graph.distance(one, other), len(POSITIONS)) - 1
    first, second = feature[one], feature[other]
    return Hits(pack(position, *ordered(atoms.kind[first], atoms.kind[second])), columns(first, second))


def _spell_position(key: int) -> str:
    position, first, second = unpack(key, 3)
    return f"{POSITIONS[position]}:{chemistry().kinds[first]}/{chemistry().kinds[second]}"


def _all_positions() -> Array:
    kinds = range(len(chemistry().kinds))
    return every_key(range(len(POSITIONS)), kinds, kinds, unordered=(1, 2))


_CODES = range(2 * 3, 2 * LARGEST_RING + 2)
RINGS = Level(_find_rings, lambda key: f"ring:{_spell_ring(key)}", lambda: every_key(_CODES), needs="ring")
RING_TYPES = Level(_find_ring_types, _spell_ring_type, needs="ring")
RING_JOINTS = Level(
    _find_joints, _spell_joint, lambda: every_key(range(len(_JOINTS)), _CODES, _CODES, unordered=(1, 2)), needs="R2"
)
RING_POSITIONS = Level(_find_positions, _spell_position, _all_positions, needs="aromatic")
