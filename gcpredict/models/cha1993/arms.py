"""Walk the chains that leave a site, and look their tokens up in tables/cha1993/arms.tsv."""

from collections import defaultdict
from functools import cache
from typing import TypeAlias

from rdkit import Chem

from gcpredict.models.smarts_rules import Match, find, read_range
from gcpredict.models.stereo import handedness, ring_face
from gcpredict.molecules.structures import Mol
from gcpredict.resources import table_rows

_CHAIN_BOND = Chem.MolFromSmarts("[#6]!@[#6]")
_FUNCTIONAL_CARBON = Chem.MolFromSmarts("[!#6]~[#6]")
_RINGS = ("benzene", "cycloalkane")
_STOPS = ("T", "Q", *_RINGS)


# The token and warning for one chain, either of which may be empty, and its atoms.
Arm: TypeAlias = tuple[str, str, tuple[int, ...]]


def find_arms(mol: Mol, matches: list[Match]) -> list[Arm]:
    """The arms of every site among the matches. An arm that joins two sites is reported once."""
    sites = [
        (match.rule.site, atom) for match in matches if match.rule.site not in ("", "pair") for atom in match.atoms
    ]
    if not sites:
        return []
    arms = [_ring_pair(mol, match) for match in matches if match.rule.site == "pair"]
    return list(dict.fromkeys(arms + _Skeleton(mol, sites).arms()))


class _Skeleton:
    def __init__(self, mol: Mol, sites: list[tuple[str, int]]) -> None:
        self.neighbours: dict[int, list[int]] = defaultdict(list)
        for first, second in find(mol, _CHAIN_BOND):
            self.neighbours[first].append(second)
            self.neighbours[second].append(first)
        self.sites = sites
        self.functional = {carbon for _, carbon in find(mol, _FUNCTIONAL_CARBON)}
        self.stops = {atom: site for site, atom in sites if site in _STOPS}

    def arms(self) -> list[Arm]:
        arms = []
        for site, origin in self.sites:
            for first in self.neighbours.get(origin, ()):
                atoms, end, last = self._run(origin, first)
                size = len(atoms)
                if _measures_chain(site):
                    atoms = self._chain(origin, first) if last in self.stops or end == "group" else atoms
                    size, end = len(atoms), end if self.functional.isdisjoint(atoms) else "group"
                elif last in self.stops:
                    atoms += (origin, last)
                token, warning = _look_up(site, end, size)
                if token or warning:
                    arms.append((token, warning, tuple(sorted(atoms))))
        return arms

    def _run(self, previous: int, atom: int) -> tuple[list[int], str, int]:
        """Follow unbranched carbons; return them, how the run ends, and the atom it ends on."""
        run = []
        while atom not in self.stops:
            run.append(atom)
            around = self.neighbours[atom]
            if len(around) != 2:
                return run, "group" if len(around) > 2 or atom in self.functional else "methyl", atom
            previous, atom = atom, around[around[0] == previous]
        return run, self.stops[atom], atom

    def _chain(self, origin: int, first: int) -> list[int]:
        """All carbons of a side chain, up to any ring."""
        chain = [] if self.stops.get(first) in _RINGS else [first]
        seen = {origin, first}
        for atom in chain:
            for other in self.neighbours[atom]:
                if other not in seen and self.stops.get(other) not in _RINGS:
                    seen.add(other)
                    chain.append(other)
        return chain


def _ring_pair(mol: Mol, match: Match) -> Arm:
    ring = next(ring for ring in mol.GetRingInfo().AtomRings() if len(set(match.atoms) & set(ring)) == 2)
    sides = 1
    for place, atom in enumerate(ring):
        if atom in match.atoms:
            turn, neighbours = handedness(mol, atom)
            outside = [other for other in neighbours if other not in ring]
            after = ring[(place + 1) % len(ring)]
            sides *= turn and ring_face(turn, neighbours, ring[place - 1], after, outside[0])
    return (*_look_up("pair", ("unspecified", "cis", "trans")[sides], 0), match.atoms)


@cache
def _rows(site: str) -> list[dict[str, str]]:
    return [row for row in table_rows("cha1993/arms.tsv") if site in row["site"].split()]


@cache
def _measures_chain(site: str) -> bool:
    return _rows(site)[0]["measure"] == "chain"


@cache
def _look_up(site: str, end: str, carbons: int) -> tuple[str, str]:
    for row in _rows(site):
        if (row["end"] == "*" or end in row["end"].split()) and carbons in read_range(row["carbons"]):
            return row["token"], row["warning"]
    return "", ""
