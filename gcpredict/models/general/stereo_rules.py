"""Tokens for the geometry of double bonds and for cis and trans on rings.

Unspecified stereochemistry gives no token. Enantiomers get the same tokens, as on any achiral column.
"""

from itertools import combinations

import numpy as np
from rdkit import Chem

from gcpredict.models.general.graph import DOUBLE, Array, Graph
from gcpredict.models.general.groups import Atoms
from gcpredict.models.general.hits import Hits, Level, every_key, key_of, unpack
from gcpredict.models.stereo import handedness, ring_face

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

    special = [either("N"), graph.in_ring[bonds], either("-carbonyl")]
    sorts = np.select(special, [6, 5, 4], either("D3") + 2 * either("-unsaturated"))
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
    sort = np.select([graph.ring_count > 0, ~atoms.where("C")], [2, 1], 0).tolist()
    centres: dict[int, tuple[int, list[int]]] = {}
    faces: dict[int, list[tuple[int, int, int, int]]] = {}
    details = (
        graph.member_ring,
        graph.member_atom,
        graph.member_place,
        graph.member_before,
        graph.member_after,
    )
    owners = graph.owner[graph.member_atom[members]]
    rows = zip(owners.tolist(), graph.starts[owners].tolist(), *(d[members].tolist() for d in details), strict=True)
    for owner, start, ring, atom, place, before, after in rows:
        if atom not in centres:
            turn, local = handedness(graph.structures[owner].mol, atom - start)
            centres[atom] = turn, [index + start for index in local]
        turn, neighbours = centres[atom]
        if not turn:
            continue
        outside = sorted((a for a in neighbours if a not in (before, after)), key=rank.__getitem__)
        if len(outside) == 1 or rank[outside[0]] < rank[outside[1]]:
            face = ring_face(turn, neighbours, before, after, outside[-1])
            faces.setdefault(ring, []).append((atom, place, face, sort[outside[-1]]))
    found = []
    for ring, on_ring in faces.items():
        size = int(graph.ring_sizes[ring])
        size_class = min(max(size, _RING_SIZES[0]), _RING_SIZES[-1])
        for (one, place, face, first), (other, later, other_face, second) in combinations(on_ring, 2):
            apart = min(later - place, size - later + place)
            if apart <= 3:
                sorts = (first, second) if first <= second else (second, first)
                found.append((key_of(face == other_face, apart, *sorts, size_class), one, other))
    return _hits(found)


def _spell_ring_face(key: int) -> str:
    geometry, apart, first, second, size = unpack(key, 5)
    return f"{_GEOMETRY[geometry]}:1-{apart + 1}/ring{size}/{_SUBSTITUENTS[first]}/{_SUBSTITUENTS[second]}"


DOUBLE_BONDS = Level(_find_double_bonds, _spell_double_bond, lambda: every_key((0, 1), range(len(_ALKENES))))
RING_FACES = Level(
    _find_ring_faces,
    _spell_ring_face,
    lambda: every_key((0, 1), (1, 2, 3), range(3), range(3), _RING_SIZES, unordered=(2, 3)),
)
