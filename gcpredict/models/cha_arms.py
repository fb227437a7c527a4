"""Walk the chains that leave a site, and look their tokens up in tables/cha1993_arms.tsv."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from rdkit import Chem

from gcpredict.models.smarts_rules import Match, find, read_range
from gcpredict.models.stereo import handedness, ring_face
from gcpredict.resources import table_rows
from gcpredict.structures import Mol

_CHAIN_BOND = Chem.MolFromSmarts("[#6]!@[#6]")
_FUNCTIONAL_CARBON = Chem.MolFromSmarts("[#6:1]~[!#6]")
_BRANCH_POINTS = ("T", "Q")
_RINGS = ("benzene", "cycloalkane")


class Arm(NamedTuple):
    """The token and warning for one chain; either may be empty."""

    token: str
    warning: str
    atoms: tuple[int, ...]


def find_arms(mol: Mol, matches: list[Match]) -> list[Arm]:
    """The arms of every site among the matches. An arm that joins two sites is reported once."""
    sites = [match for match in matches if match.rule.site]
    arms = [_ring_pair(mol, match) for match in sites if match.rule.site == "pair"]
    if sites:
        arms += _Skeleton(mol, [match for match in sites if match.rule.site != "pair"]).arms()
    return [arm for arm in dict.fromkeys(arms) if arm.token or arm.warning]


class _Skeleton:
    def __init__(self, mol: Mol, sites: list[Match]) -> None:
        self.neighbours: dict[int, list[int]] = defaultdict(list)
        for first, second in find(mol, _CHAIN_BOND):
            self.neighbours[first].append(second)
            self.neighbours[second].append(first)
        self.functional = {carbon for carbon, _ in find(mol, _FUNCTIONAL_CARBON)}
        self.sites = [(match.rule.site, atom) for match in sites for atom in match.atoms]
        self.stops = {atom: site for site, atom in self.sites if site in _BRANCH_POINTS + _RINGS}

    def arms(self) -> Iterator[Arm]:
        for site, origin in self.sites:
            for first in self.neighbours.get(origin, ()):
                run, end, last = self._run(origin, first)
                if _measures_chain(site):
                    atoms = self._chain(origin, first)
                    end = "group" if self.functional.intersection(atoms) else end
                    size = len(atoms)
                else:
                    atoms = [origin, *run, last] if last in self.stops else run
                    size = len(run)
                yield Arm(*_look_up(site, end, size), tuple(sorted(atoms)))

    def _run(self, previous: int, atom: int) -> tuple[list[int], str, int]:
        """Follow unbranched carbons; return them, how the run ends, and the atom it ends on."""
        run = []
        while atom not in self.stops:
            run.append(atom)
            onward = [other for other in self.neighbours[atom] if other != previous]
            if len(onward) != 1:
                return run, "group" if onward or atom in self.functional else "methyl", atom
            previous, atom = atom, onward[0]
        return run, self.stops[atom], atom

    def _chain(self, origin: int, first: int) -> list[int]:
        """All carbons of a side chain, up to any ring."""
        chain, frontier = [], [(origin, first)]
        while frontier:
            previous, atom = frontier.pop()
            if self.stops.get(atom) not in _RINGS:
                chain.append(atom)
                frontier += [(atom, other) for other in self.neighbours[atom] if other != previous]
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
    return Arm(*_look_up("pair", ("unspecified", "cis", "trans")[sides], 0), match.atoms)


@cache
def _rows(site: str) -> list[dict[str, str]]:
    return [row for row in table_rows("cha1993_arms.tsv") if site in row["site"].split()]


@cache
def _measures_chain(site: str) -> bool:
    return _rows(site)[0]["measure"] == "chain"


@cache
def _look_up(site: str, end: str, carbons: int) -> tuple[str, str]:
    for row in _rows(site):
        if (row["end"] == "*" or end in row["end"].split()) and carbons in read_range(row["carbons"]):
            return row["token"], row["warning"]
    return "", ""
