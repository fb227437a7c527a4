"""Substructure rules, as the published models keep them in tables/.

Each row of a rules table has these columns:

token    the token that a match gives; empty for a row that only warns
when     cheap patterns, broadest first, without all of which the row is skipped
kind     `group`, `ring` or `fused`: such a match accounts for its atoms and the bonds among them
site     a name for the matched atoms, from which a model walks side chains
smarts   the pattern; if some atoms carry :1, only those belong to the token
warning  what the user is told when the row matches
carbons  the range of molecule sizes that the factor was measured on
"""

from collections.abc import Iterable
from functools import cache
from itertools import chain, groupby
from operator import itemgetter
from typing import NamedTuple

from rdkit import Chem

from gcpredict.errors import CoverageError, atom_list
from gcpredict.models.tokens import CARBON_TOKEN, Token
from gcpredict.molecules.structures import MAX_HEAVY_ATOMS, Mol
from gcpredict.resources import table_rows

# Unique matches, without chirality or query matching, and no cap in practice. By position is the fastest call.
_EVERY_MATCH = (True, False, False, 100_000)
_CARBON = Chem.MolFromSmarts("[#6]")


class Rule(NamedTuple):
    token: str
    kind: str
    site: str
    pattern: Mol
    own: tuple[int, ...]
    warning: str
    carbons: range


class _Gate(NamedTuple):
    pattern: Mol
    rules: list[Rule]
    inner: dict[str, "_Gate"]


class Match(NamedTuple):
    """`atoms` belong to the token; `reach` adds the context that the pattern also saw."""

    rule: Rule
    atoms: tuple[int, ...]
    reach: tuple[int, ...]


def find(mol: Mol, pattern: Mol) -> tuple[tuple[int, ...], ...]:
    """All matches of a pattern, without RDKit's default cap."""
    return mol.GetSubstructMatches(pattern, *_EVERY_MATCH)


def carbon_token(mol: Mol) -> Token:
    atoms = tuple([atom for (atom,) in find(mol, _CARBON)])
    return Token(CARBON_TOKEN, len(atoms), atoms)


def read_range(text: str) -> range:
    """'3', '5-8', '5-' or, for any number, ''."""
    first, dash, last = text.partition("-")
    return range(int(first or 0), int(last or (MAX_HEAVY_ATOMS if dash or not text else first)) + 1)


class SmartsRules:
    """One rules table. `to_cover` is the SMARTS of the atoms that need a token."""

    def __init__(self, table: str, to_cover: str = "*") -> None:
        self._gate = _Gate(None, [], {})
        for row in table_rows(table):
            gate = self._gate
            for smarts in row["when"].split():
                gate = gate.inner.setdefault(smarts, _Gate(Chem.MolFromSmarts(smarts), [], {}))
            pattern = Chem.MolFromSmarts(row["smarts"])
            own = tuple(i for i in range(pattern.GetNumAtoms()) if pattern.GetAtomWithIdx(i).GetAtomMapNum())
            carbons = read_range(row.get("carbons", ""))
            gate.rules.append(Rule(row["token"], row["kind"], row["site"], pattern, own, row["warning"], carbons))
        self._atom_to_cover = Chem.MolFromSmarts(to_cover)
        self._bond_to_cover = Chem.MolFromSmarts(f"{to_cover}~{to_cover}")

    def match(self, mol: Mol) -> list[Match]:
        """Every match of every rule, once for each set of atoms."""
        matches = []
        open_gates = [self._gate]
        for gate in open_gates:
            for rule in gate.rules:
                if not (found := mol.GetSubstructMatches(rule.pattern, *_EVERY_MATCH)):
                    continue
                if rule.own:
                    distinct = {tuple(sorted([hit[i] for i in rule.own])): hit for hit in found}
                    matches += [Match(rule, atoms, reach) for atoms, reach in distinct.items()]
                else:
                    matches += [Match(rule, tuple(sorted(hit)), hit) for hit in found]
            open_gates += [inner for inner in gate.inner.values() if mol.HasSubstructMatch(inner.pattern)]
        return matches

    def uncovered(self, mol: Mol, matches: Iterable[Match]) -> tuple[list[int], list[int]]:
        """The atoms that no group or ring owns, and the ends of bonds that lie within none."""
        claims = [match for match in matches if match.rule.kind]
        owned = {atom for match in claims for atom in match.atoms}
        atoms = [atom for (atom,) in find(mol, self._atom_to_cover) if atom not in owned]
        if atoms or len(claims) < 2:
            return atoms, []
        loose = [
            bond
            for bond in find(mol, self._bond_to_cover)
            if not any(bond[0] in match.reach and bond[1] in match.reach for match in claims)
        ]
        return [], sorted({atom for bond in loose for atom in bond})

    def require_coverage(self, mol: Mol, matches: Iterable[Match], model: str) -> None:
        atoms, bond_ends = self.uncovered(mol, matches)
        if atoms:
            raise CoverageError(f"{model} does not cover {_describe(mol, atoms)}", atoms)
        if bond_ends:
            raise CoverageError(f"{model} does not cover the bond between {atom_list(bond_ends)}", bond_ends)


def _describe(mol: Mol, atoms: list[int]) -> str:
    left, parts = set(atoms), []
    for gate, names in _group_names():
        for name, pattern in names if mol.HasSubstructMatch(gate) else ():
            if (found := find(mol, pattern)) and (named := left.intersection(chain.from_iterable(found))):
                parts.append(f"the {name} at {atom_list(named)}")
                if not (left := left - named):
                    return " or ".join(parts)
    return " or ".join(parts)


@cache
def _group_names() -> list[tuple[Mol, list[tuple[str, Mol]]]]:
    return [
        (Chem.MolFromSmarts(when), [(row["name"], Chem.MolFromSmarts(row["smarts"])) for row in rows])
        for when, rows in groupby(table_rows("published/group_names.tsv"), itemgetter("when"))
    ]
