"""Warnings for compounds that do not pass through a gas chromatograph as they are."""

import re
from collections.abc import Sequence
from functools import cache, lru_cache, reduce
from itertools import starmap
from operator import and_
from typing import NamedTuple

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula, CalcNumLipinskiHBA, CalcNumLipinskiHBD

from gcpredict.molecules.structures import Mol, Structure
from gcpredict.resources import table_rows

_ELEMENT = re.compile(r"([A-Z][a-z]?)(\d*)")
_WARNINGS = {
    "decomposes": "{} can decompose in a hot inlet, so the peak may be missing or belong to a breakdown product",
    "involatile": "{} needs derivatising to pass through a column; see --derivatize",
}


class _Group(NamedTuple):
    place: int
    fault: str
    warning: str
    times: int
    pattern: Mol


class _Gate(NamedTuple):
    """Groups that are only looked for where `pattern` is found; always, if it is None."""

    pattern: Mol | None
    groups: list[_Group]


def cautions(structure: Structure) -> tuple[str, ...]:
    """Why this compound may give no peak at its predicted index."""
    return cautions_by_place([structure.mol]).get(0, ())


def cautions_by_place(mols: Sequence[Mol]) -> dict[int, tuple[str, ...]]:
    """The cautions of those that have any. Every row of a batch comes here, so the cheapest tests go first."""
    counts = [(CalcNumLipinskiHBA(mol), CalcNumLipinskiHBD(mol), mol.GetNumAtoms()) for mol in mols]
    suspects = {place: rows for place, rows in enumerate(starmap(_rows_no_larger, counts)) if rows}
    formulas = [CalcMolFormula(mols[place]) for place in suspects]
    for place, formula in zip(suspects, formulas, strict=True):
        suspects[place] &= _rows_within(formula)
    return {place: said for place, rows in suspects.items() if rows and (said := _search(mols[place], rows))}


def _search(mol: Mol, rows: int) -> tuple[str, ...]:
    found: list[_Group] = []
    for gate in _gates(rows):
        if gate.pattern is None or mol.HasSubstructMatch(gate.pattern):
            found += [group for group in gate.groups if _has(mol, group)]
    if not found:
        return ()
    warnings: dict[str, str] = {}
    for group in sorted(found):
        warnings.setdefault(group.fault, group.warning)
    return tuple(warnings.values())


def _has(mol: Mol, group: _Group) -> bool:
    if group.times == 1:
        return mol.HasSubstructMatch(group.pattern)
    return len(mol.GetSubstructMatches(group.pattern)) >= group.times


@lru_cache(maxsize=4096)
def _rows_no_larger(polar_atoms: int, polar_hydrogens: int, atoms: int) -> int:
    """A set of rows is an integer, with a bit for each."""
    rows = _rows_needing_at_most("polar_atoms", polar_atoms) & _rows_needing_at_most("atoms", atoms)
    return rows & _rows_needing_at_most("polar_hydrogens", polar_hydrogens)


@lru_cache(maxsize=16384)
def _rows_within(formula: str) -> int:
    """The rows whose elements are all in this formula."""
    counts = _counts(formula)
    return reduce(and_, [_rows_needing_at_most(element, counts.get(element, 0)) for element in _elements()])


@cache
def _rows_needing_at_most(what: str, count: int) -> int:
    """`what` is a column or an element."""
    needs = [int(row[what] or 0) if what in row else _counts(row["elements"]).get(what, 0) for row in _rows()]
    return sum(1 << place for place, need in enumerate(needs) if need <= count)


@cache
def _elements() -> set[str]:
    return {element for row in _rows() for element in _counts(row["elements"])}


@lru_cache(maxsize=4096)
def _gates(rows: int) -> list[_Gate]:
    by_gate: dict[str, list[_Group]] = {}
    for place, row in enumerate(_rows()):
        if rows >> place & 1:
            warning = _WARNINGS[row["fault"]].format(row["compound"])
            group = _Group(place, row["fault"], warning, int(row["times"] or 1), _pattern(row["smarts"]))
            by_gate.setdefault(row["gate"], []).append(group)
    # A gate before a single group would only be a second search.
    return [_Gate(_pattern(gate) if gate and groups[1:] else None, groups) for gate, groups in by_gate.items()]


def _counts(formula: str) -> dict[str, int]:
    return {element: int(count or 1) for element, count in _ELEMENT.findall(formula)}


@cache
def _rows() -> list[dict[str, str]]:
    return table_rows("structures/unstable_groups.tsv")


@cache
def _pattern(smarts: str) -> Mol:
    return Chem.MolFromSmarts(smarts)
