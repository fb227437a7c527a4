"""Which stereocentres of a ring system are free to differ, and which its rings force.

A short bridge meets a ring on one face at both ends, so its bridgeheads can only be mirrored together. Centres tied
in this way are one unit. A ring system with a single unit, such as pinene's, has one diastereomer, and its written
stereochemistry says nothing. One with several, such as borneol's, keeps them all, and a unit that was written in part
is completed.
"""

from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple, TypeAlias

from rdkit import Chem

from gcpredict.models.stereo import Centre, handedness, neighbours_of, ring_face
from gcpredict.molecules.rings import Ring, is_bridged
from gcpredict.molecules.structures import Mol

# Atoms in the two longest bridges of a bicycle. Beyond these, both isomers are known: trans-bicyclo[5.1.0]octane and
# [3.3.0]octane among the fused, and the in-out [4.4.1] and [5.3.1] cages of ingenol and the taxanes.
_MOST_IF_FUSED, _MOST_IF_BRIDGED = 5, 7
_MOST_SYMMETRIES = 2000
# The turn of each atom of a unit. The mirror image has every sign changed.
_Unit: TypeAlias = dict[int, int]
_Neighbours: TypeAlias = dict[int, list[int]]


class _Bridge(NamedTuple):
    """`path` runs from one atom of a ring to another. `faces` are those of its two ends, were both turns +1."""

    path: tuple[int, ...]
    places: list[int]
    faces: tuple[int, int]


def telling_centres(mol: Mol, candidates: list[int]) -> dict[int, Centre]:
    """Those of these ring atoms whose configuration is known and is needed to tell diastereomers apart."""
    centres = {atom: centre for atom in candidates if (centre := handedness(mol, atom)).turn}
    if not centres or mol.GetRingInfo().NumRings() < 2:
        return centres
    for rings in _ring_systems(mol.GetRingInfo().AtomRings()):
        atoms = set().union(*rings)
        written = {atom: centres[atom].turn for atom in atoms & centres.keys()}
        if not written or not _is_tight(rings):
            continue
        neighbours = {atom: neighbours_of(mol, atom) for atom in atoms}
        units = _written_units(_units(mol, rings, neighbours), written)
        if len(units) > 1:
            units = _without_idle_units(mol, units, neighbours)
        centres = {atom: centre for atom, centre in centres.items() if atom not in atoms}
        for unit in units if len(units) > 1 else []:
            centres |= {atom: Centre(turn, neighbours[atom]) for atom, turn in unit.items() if atom in candidates}
    return centres


def _ring_systems(rings: tuple[Ring, ...]) -> list[tuple[Ring, ...]]:
    systems: list[tuple[Ring, ...]] = []
    for ring in rings:
        touching = [system for system in systems if any(set(ring).intersection(other) for other in system)]
        systems = [system for system in systems if system not in touching] + [sum(touching, (ring,))]
    return systems


def _is_tight(rings: tuple[Ring, ...]) -> bool:
    """A quick way past decalins and steroids, whose rings force nothing."""
    return len(rings) > 1 and (min(map(len, rings)) < 5 or is_bridged(rings))


def _units(mol: Mol, rings: tuple[Ring, ...], neighbours: _Neighbours) -> list[_Unit]:
    tetrahedral = {atom for atom in neighbours if len(neighbours[atom]) > 2 and _is_saturated(mol, atom)}
    unit_of = {atom: {atom: 1} for atom in neighbours}

    def tie(one: int, other: int, product_of_turns: int) -> None:
        kept, joining = unit_of[one], unit_of[other]
        if kept is not joining:
            sign = product_of_turns * kept[one] * joining[other]
            kept.update({atom: sign * turn for atom, turn in joining.items()})
            unit_of.update(dict.fromkeys(joining, kept))

    for ring in rings:
        bridges = list(_short_bridges(ring, neighbours, tetrahedral))
        for bridge in bridges:
            tie(bridge.path[0], bridge.path[-1], bridge.faces[0] * bridge.faces[1])
        for one, other in combinations(bridges, 2):
            if _cross(one, other):
                tie(one.path[0], other.path[0], -one.faces[0] * other.faces[0])
    return list({id(unit): unit for unit in unit_of.values()}.values())


def _is_saturated(mol: Mol, atom: int) -> bool:
    return all(bond.GetBondType() == Chem.BondType.SINGLE for bond in mol.GetAtomWithIdx(atom).GetBonds())


def _short_bridges(ring: Ring, neighbours: _Neighbours, tetrahedral: set[int]) -> Iterator[_Bridge]:
    def face(place: int, substituent: int) -> int:
        return ring_face(1, neighbours[ring[place]], ring[place - 1], ring[(place + 1) % len(ring)], substituent)

    for start, atom in enumerate(ring):
        for path in _paths_back_to(ring, atom, neighbours) if atom in tetrahedral else ():
            end = ring.index(path[-1])
            apart = abs(end - start)
            shortest, *longest = sorted((apart - 1, len(ring) - apart - 1, len(path) - 2))
            if path[-1] in tetrahedral and sum(longest) <= (_MOST_IF_BRIDGED if shortest else _MOST_IF_FUSED):
                yield _Bridge(path, sorted((start, end)), (face(start, path[1]), face(end, path[-2])))


def _paths_back_to(ring: Ring, start: int, neighbours: _Neighbours) -> Iterator[tuple[int, ...]]:
    """Paths that leave the ring at `start` and rejoin it at their first chance."""
    others = set(ring) - {start}
    paths: list[tuple[int, ...]] = [(start, atom) for atom in neighbours[start] if atom not in ring]
    while paths:
        path = paths.pop()
        onward = [atom for atom in neighbours.get(path[-1], ()) if atom not in path]
        landings = others.intersection(onward)
        yield from ((*path, atom) for atom in landings)
        if len(path) < _MOST_IF_BRIDGED and not landings:
            paths += [(*path, atom) for atom in onward]
        elif len(path) == 2:
            # Two atoms across the ring are a short bridge whatever else they touch, as in quadricyclane.
            second_steps = [(*path, atom) for atom in onward if atom not in ring]
            for longer in second_steps:
                yield from ((*longer, atom) for atom in neighbours.get(longer[-1], ()) if atom in others)


def _cross(one: _Bridge, other: _Bridge) -> bool:
    """Two bridges whose ends alternate round a ring must lie on its opposite faces, as in copaene."""
    first, second = sorted((one.places, other.places))
    return first[0] < second[0] < first[1] < second[1] and set(one.path).isdisjoint(other.path)


def _written_units(units: list[_Unit], written: dict[int, int]) -> list[_Unit]:
    """Each unit, whole, the way round that was written. One that was written impossibly counts as unspecified."""
    known = []
    for unit in units:
        signs = {turn * written[atom] for atom, turn in unit.items() if atom in written}
        if len(signs) == 1:
            [sign] = signs
            known.append({atom: sign * turn for atom, turn in unit.items()})
    return known


def _without_idle_units(mol: Mol, units: list[_Unit], neighbours: _Neighbours) -> list[_Unit]:
    """A unit is idle if mirroring it alone gives the same compound or its enantiomer, as in 2-adamantanol."""
    turns = {atom: turn for unit in units for atom, turn in unit.items()}
    same_compound = []
    for symmetry in _symmetries(mol, neighbours):
        image = {}
        for atom, turn in turns.items():
            moved = [symmetry[neighbour] for neighbour in neighbours[atom]]
            image[symmetry[atom]] = ring_face(turn, neighbours[symmetry[atom]], *moved[:3])
        same_compound += [image, {atom: -turn for atom, turn in image.items()}]
    return [unit for unit in units if turns | {atom: -turn for atom, turn in unit.items()} not in same_compound]


def _symmetries(mol: Mol, neighbours: _Neighbours) -> Iterator[dict[int, int]]:
    """The ways to lay a ring system, with its substituents, on itself."""
    classes = list(Chem.CanonicalRankAtoms(mol, breakTies=False, includeChirality=False))
    if len({classes[atom] for atom in neighbours}) == len(neighbours):
        return
    marked = Chem.Mol(mol)
    for atom, symmetry_class in zip(marked.GetAtoms(), classes, strict=True):
        atom.SetIsotope(symmetry_class + 1)
    bonds = {bond.GetIdx() for atom in neighbours for bond in mol.GetAtomWithIdx(atom).GetBonds()}
    place_of: dict[int, int] = {}
    system = Chem.PathToSubmol(marked, sorted(bonds), atomMap=place_of)
    for match in marked.GetSubstructMatches(system, uniquify=False, maxMatches=_MOST_SYMMETRIES):
        if all(match[place_of[atom]] in neighbours for atom in neighbours):
            yield {atom: match[place] for atom, place in place_of.items()}
