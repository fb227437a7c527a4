"""Tokens for the geometry of double bonds and for cis and trans on rings.

Unspecified stereochemistry gives no token, nor does a cage that can be built in one way only. Enantiomers get the same
tokens, as on any achiral column.
"""

from itertools import combinations
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from gcpredict.models.cages import telling_centres
from gcpredict.models.general.graph import DOUBLE, Array, Graph
from gcpredict.models.general.groups import Atoms
from gcpredict.models.general.hits import Hits, Level, every_key, key_of, unpack
from gcpredict.models.stereo import Centre, ring_face

_SIDES = {
    Chem.BondStereo.STEREOZ: 1,
    Chem.BondStereo.STEREOCIS: 1,
    Chem.BondStereo.STEREOE: -1,
    Chem.BondStereo.STEREOTRANS: -1,
}
_GEOMETRY = ("trans", "cis")
_ALKENES = ("chain", "trisubstituted", "conjugated", "conjugated_trisubstituted", "carbonyl", "ring", "imine")
_RING_SIZES = range(4, 8)
_SUBSTITUENTS = ("alkyl", "polar", "ring")
_NITROGEN = 7


class _Substituent(NamedTuple):
    ring_atom: int
    place: int
    face: int
    sort: int


def _with_stereo(graph: Graph) -> Array:
    return np.array([structure.has_stereo for structure in graph.structures])[graph.owner]


def _hits(rows: list[tuple[int, int, int]]) -> Hits:
    table = np.array(rows, np.int64).reshape(-1, 3)
    return Hits(table[:, 0], table[:, 1:])


def _main_branch(graph: Graph, end: int, other_end: int, reference: int) -> int:
    """+1 if `reference` leads to the larger branch at this end of a double bond, −1 if not, 0 for a tie."""
    if graph.degree[end] == 2:
        return 1
    start = graph.first_bond[end]
    rival = next(a for a in graph.target[start : start + 3].tolist() if a not in (other_end, reference))
    from_reference, from_rival = graph.distances_from(reference), graph.distances_from(rival)
    return int(np.sign(np.count_nonzero(from_reference < from_rival) - np.count_nonzero(from_rival < from_reference)))


def _find_double_bonds(atoms: Atoms) -> Hits:
    graph = atoms.graph
    inner = _with_stereo(graph) & (graph.degree > 1)
    source, target = graph.source, graph.target
    bonds = np.flatnonzero((graph.order == DOUBLE) & (source < target) & inner[source] & inner[target])
    if not len(bonds):
        return _hits([])
    first, second = source[bonds], target[bonds]

    def either(word: str) -> Array:
        return atoms.where(word)[first] | atoms.where(word)[second]

    sorts = either("D3") + 2 * either("-unsaturated")
    sorts[either("-carbonyl")] = _ALKENES.index("carbonyl")
    sorts[graph.in_ring[bonds]] = _ALKENES.index("ring")
    sorts[either("N")] = _ALKENES.index("imine")
    rows = []
    for one, other, sort in zip(first.tolist(), second.tolist(), sorts.tolist(), strict=True):
        owner = graph.owner[one]
        start = int(graph.starts[owner])
        bond = graph.structures[owner].mol.GetBondBetweenAtoms(one - start, other - start)
        if side := _SIDES.get(bond.GetStereo(), 0):
            references = bond.GetStereoAtoms()
            begin, end = (one, other) if bond.GetBeginAtomIdx() == one - start else (other, one)
            side *= _main_branch(graph, begin, end, references[0] + start)
            side *= _main_branch(graph, end, begin, references[1] + start)
            if side:
                rows.append((key_of(side > 0, sort), one, other))
    return _hits(rows)


def _spell_double_bond(key: int) -> str:
    geometry, sort = unpack(key, 2)
    return f"{'EZ'[geometry]}:{_ALKENES[sort]}"


def _find_ring_faces(atoms: Atoms) -> Hits:
    graph = atoms.graph
    branching = _with_stereo(graph) & (graph.degree > 2) & atoms.where("sp3")
    members = np.flatnonzero(branching[graph.member_atom])
    members = members[np.bincount(graph.member_ring[members])[graph.member_ring[members]] > 1]
    if not len(members):
        return _hits([])
    # The substituent that sets a centre's face: a heteroatom, else the most branched, else one in a ring.
    rank = (16 * ~atoms.where("C") + 2 * graph.degree + (graph.ring_count > 0)).tolist()
    sort = np.where(graph.ring_count > 0, 2, ~atoms.where("C")).tolist()
    details = (graph.member_ring, graph.member_atom, graph.member_place, graph.member_before, graph.member_after)
    owners = graph.owner[graph.member_atom[members]]
    rows = zip(owners.tolist(), graph.starts[owners].tolist(), *(d[members].tolist() for d in details), strict=True)
    centres = _centres(graph, graph.member_atom[members])
    faces: dict[int, list[_Substituent]] = {}
    for owner, start, ring, atom, place, before, after in rows:
        if (centre := centres[owner].get(atom - start)) is None:
            continue
        neighbours = [index + start for index in centre.neighbours]
        outside = sorted((a for a in neighbours if a not in (before, after)), key=rank.__getitem__)
        if len(outside) == 1 or rank[outside[0]] < rank[outside[1]]:
            face = ring_face(centre.turn, neighbours, before, after, outside[-1])
            faces.setdefault(ring, []).append(_Substituent(atom, place, face, sort[outside[-1]]))
    found = []
    for ring, on_ring in faces.items():
        size = int(graph.ring_sizes[ring])
        size_class = min(max(size, _RING_SIZES[0]), _RING_SIZES[-1])
        for one, other in combinations(on_ring, 2):
            apart = min(other.place - one.place, size - other.place + one.place)
            if apart <= 3:
                key = key_of(one.face == other.face, apart, *sorted((one.sort, other.sort)), size_class)
                found.append((key, one.ring_atom, other.ring_atom))
    return _hits(found)


def _centres(graph: Graph, candidates: Array) -> dict[int, dict[int, Centre]]:
    """For each molecule, the centres among these atoms that tell its diastereomers apart."""
    # Nitrogen inverts, though 3D coordinates catch it on one side.
    atoms_of: dict[int, list[int]] = {owner: [] for owner in graph.owner[candidates].tolist()}
    candidates = candidates[(graph.element[candidates] != _NITROGEN) | (graph.degree[candidates] > 3)]
    places = zip(graph.owner[candidates].tolist(), graph.local[candidates].tolist(), strict=True)
    for owner, atom in sorted(set(places)):
        atoms_of[owner].append(atom)
    return {owner: telling_centres(graph.structures[owner].mol, atoms) for owner, atoms in atoms_of.items()}


def _spell_ring_face(key: int) -> str:
    geometry, apart, first, second, size = unpack(key, 5)
    return f"{_GEOMETRY[geometry]}:1-{apart + 1}/ring{size}/{_SUBSTITUENTS[first]}/{_SUBSTITUENTS[second]}"


DOUBLE_BONDS = Level(_find_double_bonds, _spell_double_bond, lambda: every_key((0, 1), range(len(_ALKENES))))
RING_FACES = Level(
    _find_ring_faces,
    _spell_ring_face,
    lambda: every_key((0, 1), (1, 2, 3), range(3), range(3), _RING_SIZES, unordered=(2, 3)),
)
