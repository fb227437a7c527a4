"""Share out a sum's terms among the parts of the molecule, by the atoms of each occurrence."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from typing import NamedTuple, TypeAlias

from gcpredict.models.tokens import Place, Term
from gcpredict.prediction.groups.parts import Kind, Part, Parts
from gcpredict.prediction.result import Group
from gcpredict.resources import table_rows

# What two functional groups do to each other gets a line from this size on, even if no token has a name for it.
LEAST_UNNAMED_INTERACTION = 40.0
_MOST_UNNAMED_INTERACTIONS = 2
_MANY_INTERACTIONS = "interactions among the groups"
# In larger groups, the atoms that are not in a hydrogen bond have effects of their own.
_SMALL_GROUP = 3
# How a token that joins two parts is divided. These shares keep each group's value steady among compounds.
_SHARE = {Kind.FUNCTION: 3.0, Kind.MULTIPLE_BOND: 0.3, Kind.RING: 1.0, Kind.BRANCH: 1.0}
# A ring makes a molecule about as compact as this many branch points do.
_BRANCHES_PER_RING = 2
_STEREO, _SHAPE, _LINE = "stereo", "shape", "line"
_INTERACTIONS = ("interaction", _STEREO)
_UNPLACED = "size and shape"
_Weights: TypeAlias = dict[Part, float]


class _Rule(NamedTuple):
    """A row of tables/explanation/tokens.tsv."""

    rank: int
    begins: str
    role: str
    name: str
    least: float
    at_heteroatom: str


class _Occurrence(NamedTuple):
    value: float
    atoms: frozenset[int]
    rule: _Rule | None


class _Interaction(NamedTuple):
    name: str
    atoms: frozenset[int]
    least: float
    is_named: bool


@dataclass
class _Line:
    occurrences: list[_Occurrence] = field(default_factory=list)
    atoms: set[int] = field(default_factory=set)
    least: float = 0.0
    is_named: bool = True

    @property
    def value(self) -> float:
        return sum(each.value for each in self.occurrences)


def attribute(terms: Sequence[Term], parts: Parts, numbers: Sequence[int]) -> list[Group]:
    """The lines that the terms add up to. `numbers` is what the terms call each atom of `parts`."""
    if not terms:
        return []
    occurrences = list(_occurrences(terms, {number: atom for atom, number in enumerate(numbers)}))
    groups = _Attribution(parts).lines(occurrences)
    groups = [replace(group, atoms=tuple(sorted(numbers[atom] for atom in group.atoms))) for group in groups]
    return _rounded(groups, sum(term.value for term in terms))


class _Attribution:
    def __init__(self, parts: Parts) -> None:
        self._parts = parts

    def lines(self, occurrences: list[_Occurrence]) -> list[Group]:
        values = dict.fromkeys(self._every_part(), 0.0)
        apart, shared = self._set_apart(occurrences)
        for occurrence in shared:
            is_shape = occurrence.rule is not None and occurrence.rule.role == _SHAPE
            weights = (self._compactness if is_shape else self._weights(occurrence.atoms)) or dict.fromkeys(values, 1.0)
            if not weights:
                apart.setdefault(_UNPLACED, _Line()).occurrences.append(occurrence)
            whole = sum(weights.values())
            for part, weight in weights.items():
                values[part] += occurrence.value * weight / whole
        return _by_name(values) + [Group(name, line.value, tuple(line.atoms)) for name, line in sorted(apart.items())]

    def _every_part(self) -> list[Part]:
        return [*(part for parts in self._parts.of_atom for part in parts), *self._parts.of_ring.values()]

    def _set_apart(self, occurrences: list[_Occurrence]) -> tuple[dict[str, _Line], list[_Occurrence]]:
        """The lines that are no one part's, and the occurrences that are left to share out."""
        lines: dict[str, _Line] = defaultdict(_Line)
        between: dict[frozenset[Part] | frozenset[int], list[_Occurrence]] = defaultdict(list)
        shared = []
        for occurrence in occurrences:
            role = occurrence.rule.role if occurrence.rule else ""
            if occurrence.rule and role == _LINE:
                lines[occurrence.rule.name].occurrences.append(occurrence)
            elif len(occurrence.atoms) == 2 or role in _INTERACTIONS:
                functions = self._two_functions(occurrence.atoms)
                are_small = functions and all(len(part.atoms) <= _SMALL_GROUP for part in functions)
                between[functions if are_small else occurrence.atoms].append(occurrence)
            else:
                shared.append(occurrence)
        for together in between.values():
            if found := self._interaction(together):
                line = lines[found.name]
                line.occurrences += together
                line.atoms |= found.atoms
                line.least, line.is_named = found.least, found.is_named
            else:
                shared += together
        small = [name for name, line in lines.items() if round(abs(line.value), 2) < line.least]
        for name in small:
            shared += lines.pop(name).occurrences
        unnamed = [name for name, line in lines.items() if not line.is_named]
        for name in unnamed if len(unnamed) > _MOST_UNNAMED_INTERACTIONS else ():
            line = lines.pop(name)
            lines[_MANY_INTERACTIONS].occurrences += line.occurrences
            lines[_MANY_INTERACTIONS].atoms |= line.atoms
        return dict(lines), shared

    def _two_functions(self, atoms: frozenset[int]) -> frozenset[Part]:
        """The two functional groups that these atoms are in, if that is what they are."""
        owners = [self._parts.of_atom[atom] for atom in atoms]
        parts = frozenset(own[0] for own in owners if len(own) == 1 and own[0].kind is Kind.FUNCTION)
        return parts if len(parts) == 2 else frozenset()

    def _interaction(self, together: list[_Occurrence]) -> _Interaction | None:
        """What to call all the occurrences between two groups, or on two atoms."""
        if named := [each for each in together if self._is_interaction(each)]:
            rule = min(each.rule for each in named if each.rule)
            atoms = frozenset[int]().union(*(each.atoms for each in named if each.rule == rule))
            name = rule.at_heteroatom if rule.at_heteroatom and any(map(self._is_ring_heteroatom, atoms)) else rule.name
            return _Interaction(name, atoms, rule.least, True)
        if functions := self._two_functions(together[0].atoms):
            first, second = sorted(functions, key=lambda part: part.name)
            name = f"{first.name} near {'another' if first.name == second.name else second.name}"
            return _Interaction(name, first.atoms | second.atoms, LEAST_UNNAMED_INTERACTION, False)
        return None

    def _is_ring_heteroatom(self, atom: int) -> bool:
        return self._parts.symbols[atom] != "C" and any(part.kind is Kind.RING for part in self._parts.of_atom[atom])

    def _is_interaction(self, occurrence: _Occurrence) -> bool:
        if occurrence.rule is None or occurrence.rule.role not in _INTERACTIONS:
            return False
        if occurrence.rule.role == _STEREO:
            return True
        # What lies within one group or one ring system is what that part's name stands for.
        owners = {self._parts.of_atom[atom] for atom in occurrence.atoms}
        in_one_part = len(owners) == 1 and () not in owners
        return not in_one_part and not any(occurrence.atoms <= rings for rings in self._parts.ring_clusters)

    def _weights(self, atoms: frozenset[int]) -> _Weights:
        """Whole rings go to their ring systems, and anything else to the parts of its atoms."""
        parts = self._parts
        if len(atoms) > 2:
            rings = [ring for ring in parts.of_ring if ring <= atoms]
            if atoms == frozenset[int]().union(*rings):
                return dict.fromkeys((parts.of_ring[ring] for ring in rings), 1.0)
        # A token on plain carbons, such as two methyls on a ring, is about what they are attached to.
        owned = [atom for atom in atoms if parts.of_atom[atom]]
        owned = owned or [other for atom in atoms for other in parts.neighbours[atom]]
        weights: _Weights = defaultdict(float)
        for atom in owned:
            for part in parts.of_atom[atom]:
                weights[part] += _SHARE[part.kind] / len(parts.of_atom[atom])
        return weights

    @cached_property
    def _compactness(self) -> _Weights:
        weights: _Weights = defaultdict(float)
        for owners, neighbours in zip(self._parts.of_atom, self._parts.neighbours, strict=True):
            for part in owners if len(neighbours) > 2 else ():
                weights[part] += (len(neighbours) - 2) / len(owners)
        for part in self._parts.of_ring.values():
            weights[part] += _BRANCHES_PER_RING
        return weights


def _occurrences(terms: Sequence[Term], atom_of: dict[int, int]) -> Iterator[_Occurrence]:
    for term in terms:
        places = term.places or (Place(term.atoms),)
        each_time = term.value / sum([place.times for place in places])
        rule = _rule_for(term.token)
        for place in places:
            yield _Occurrence(each_time * place.times, frozenset([atom_of[atom] for atom in place.atoms]), rule)


def _by_name(values: dict[Part, float]) -> list[Group]:
    """One line for all the parts of one name, in an order that is the same on every phase."""
    same: dict[str, list[Part]] = defaultdict(list)
    for part in values:
        same[part.name].append(part)
    groups = []
    for name, parts in same.items():
        atoms = frozenset[int]().union(*(part.atoms for part in parts))
        groups.append(Group(name, sum(values[part] for part in parts), tuple(atoms), len(parts)))
    return sorted(groups, key=lambda group: (same[group.name][0].kind, group.name))


def _rounded(groups: list[Group], total: float) -> list[Group]:
    """To two decimals, like the terms, with the first line taking up what rounding leaves over."""
    # The first rounding keeps the order in which shares were added from deciding a tie in the second.
    values = [round(round(group.value, 6), 2) for group in groups]
    values[0] = round(total - sum(values[1:]), 2)
    return [replace(group, value=value + 0.0) for group, value in zip(groups, values, strict=True)]


def _rule_for(token: str) -> _Rule | None:
    return next((rule for rule in _rules() if token.startswith(rule.begins)), None)


@cache
def _rules() -> list[_Rule]:
    rows = enumerate(table_rows("explanation/tokens.tsv"))
    return [
        _Rule(rank, row["begins"], row["role"], row["name"], float(row["least"] or 0), row["at_heteroatom"])
        for rank, row in rows
    ]
