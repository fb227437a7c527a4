"""Warnings for compounds that do not pass through a gas chromatograph as they are."""

import re
from collections import Counter
from functools import cache, lru_cache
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
    mol = structure.mol
    # This runs on every row of a batch, and counting atoms is much cheaper than looking for a pattern.
    if not CalcNumLipinskiHBA(mol):
        return ()
    found = []
    for gate in _gates(CalcMolFormula(mol), CalcNumLipinskiHBD(mol)):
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


@lru_cache(maxsize=16_384)
def _gates(formula: str, polar_hydrogens: int) -> list[_Gate]:
    """What a molecule with this formula could have."""
    elements = _counts(formula)
    heavy_atoms = elements.total() - elements["H"]
    del elements["C"], elements["H"]
    # Few formulas differ in anything but their carbons, so the work is shared further.
    size = max(least for least in _sizes() if least <= heavy_atoms)
    return _gates_for(tuple(elements.items()), polar_hydrogens, size)


@lru_cache(maxsize=4096)
def _gates_for(heteroatoms: tuple[tuple[str, int], ...], polar_hydrogens: int, atoms: int) -> list[_Gate]:
    elements = Counter(dict(heteroatoms))
    counts = {"polar_atoms": elements["N"] + elements["O"], "polar_hydrogens": polar_hydrogens, "atoms": atoms}
    by_gate: dict[str, list[_Group]] = {}
    for place, row in enumerate(_rows()):
        is_large_enough = all(count >= int(row[name] or 0) for name, count in counts.items())
        if is_large_enough and _counts(row["elements"]) <= elements:
            warning = _WARNINGS[row["fault"]].format(row["compound"])
            group = _Group(place, row["fault"], warning, int(row["times"] or 1), _pattern(row["smarts"]))
            by_gate.setdefault(row["gate"], []).append(group)
    # A gate before a single group would only be a second search.
    return [_Gate(_pattern(gate) if gate and groups[1:] else None, groups) for gate, groups in by_gate.items()]


def _counts(formula: str) -> Counter[str]:
    return Counter({element: int(count or 1) for element, count in _ELEMENT.findall(formula)})


@cache
def _sizes() -> set[int]:
    return {int(row["atoms"] or 0) for row in _rows()}


@cache
def _rows() -> list[dict[str, str]]:
    return table_rows("unstable_groups.tsv")


@cache
def _pattern(smarts: str) -> Mol:
    return Chem.MolFromSmarts(smarts)
