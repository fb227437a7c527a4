"""Warnings for compounds that do not pass through a gas chromatograph as they are."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula, CalcNumLipinskiHBD

from gcpredict.molecules.structures import Mol, Structure
from gcpredict.resources import table_rows

_ELEMENT = re.compile(r"([A-Z][a-z]?)(\d*)")
_CARBON_AND_HYDROGEN = re.compile(r"[CH](?![a-z])\d*")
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
    mol = structure.mol
    # This runs on every row of a batch, and counting atoms is much cheaper than looking for a pattern.
    rows = _rows_within(_CARBON_AND_HYDROGEN.sub("", CalcMolFormula(mol)))
    if not rows:
        return ()
    rows &= _rows_needing_at_most("polar_hydrogens", CalcNumLipinskiHBD(mol))
    rows &= _rows_needing_at_most("atoms", mol.GetNumAtoms())
    found = []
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
def _rows_within(heteroatoms: str) -> int:
    """The rows whose elements are all in this part of a formula. A set of rows is an integer, with a bit for each."""
    counts = _counts(heteroatoms)
    rows = _rows_needing_at_most("polar_atoms", counts.get("N", 0) + counts.get("O", 0))
    for place, row in enumerate(_rows()):
        if any(counts.get(element, 0) < count for element, count in _counts(row["elements"]).items()):
            rows &= ~(1 << place)
    return rows


@cache
def _rows_needing_at_most(column: str, count: int) -> int:
    return sum(1 << place for place, row in enumerate(_rows()) if int(row[column] or 0) <= count)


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


@lru_cache(maxsize=4096)
def _counts(formula: str) -> dict[str, int]:
    return {element: int(count or 1) for element, count in _ELEMENT.findall(formula)}


@cache
def _rows() -> list[dict[str, str]]:
    return table_rows("structures/unstable_groups.tsv")


@cache
def _pattern(smarts: str) -> Mol:
    return Chem.MolFromSmarts(smarts)
