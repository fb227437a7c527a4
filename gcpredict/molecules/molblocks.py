"""Connection tables as files hold them: with atoms that stand for groups, and sometimes without their last line."""

import re
from functools import cache
from typing import Any

from rdkit import Chem

from gcpredict.errors import StructureError, excerpt
from gcpredict.resources import table_rows

_LONGEST = 400_000
# RDKit's reader takes seconds over a ring of thousands, so the counts line is heeded first.
_THOUSANDS_OF_ATOMS = re.compile(r"^M  V30 COUNTS +0*([2-9]\d{3}|[1-9]\d{4,8}) ", re.MULTILINE)
_HEADER_LINES = 3
_END = re.compile(r"^M  END", re.MULTILINE)
_AFTER_THE_TABLE = re.compile(r"^(>|\$\$\$\$)")
_COUNTS = re.compile(r"[ \d]{2}\d[ \d]{2}\d.*V[23]000")
# An alias that only numbers its atom, such as 4', 12a or (R), leaves it what it is.
_ANNOTATION = re.compile(r"\d+[a-z]?['′\"]*|\(?[RSEZ]\)|[α-ω*]|")
_LABEL_PROPERTIES = ("molFileAlias", "dummyLabel", "atomLabel")
_POLYMERS = {"SRU", "MON", "MER", "COP", "CRO", "MOD", "GRA", "ANY"}


def read_molblock(text: str) -> Any:
    """An unsanitised Mol, so that the structure check can refuse a huge molecule or name what is wrong with one."""
    if len(text) > _LONGEST:
        raise StructureError(f"the connection table is over the limit of {_LONGEST:,} characters")
    if counts := _THOUSANDS_OF_ATOMS.search(text, 0, 600):
        raise StructureError(f"the molecule has {int(counts[1]):,} atoms, far over the limit")
    mol = Chem.MolFromMolBlock(text, sanitize=False, removeHs=False) if _END.search(text) else None
    if mol is None:
        mol = Chem.MolFromMolBlock(_mended(text), sanitize=False, removeHs=False, strictParsing=False)
    if mol is None:
        raise StructureError("the connection table cannot be read")
    if not mol.GetNumAtoms():
        raise StructureError("the structure is empty")
    return mol


def _mended(text: str) -> str:
    """The table with three header lines and an end line."""
    lines = text.splitlines()
    counts = next((place for place, line in enumerate(lines[:10]) if _COUNTS.match(line)), _HEADER_LINES)
    header = [""] * _HEADER_LINES + lines[:counts]
    table = []
    for line in lines[counts:]:
        if _END.match(line) or _AFTER_THE_TABLE.match(line):
            break
        table.append(line)
    return "\n".join(header[-_HEADER_LINES:] + table).rstrip() + "\nM  END\n"


def with_groups_expanded(mol: Any) -> Any:
    """The molecule with each atom that stands for a group replaced by the group. Other atoms keep their numbers."""
    labels = _labels(mol)
    if not labels:
        return mol
    expanded = Chem.RWMol(mol)
    for index, label in labels.items():
        _expand(expanded, index, label)
    return expanded.GetMol()


def _labels(mol: Any) -> dict[int, str]:
    labels = {atom.GetIdx(): _label_of(atom) for atom in mol.GetAtomsMatchingQuery(_labelled_atom())}
    for group in Chem.GetMolSubstanceGroups(mol):
        fields, atoms = group.GetPropsAsDict(), list(group.GetAtoms())
        if fields["TYPE"] in _POLYMERS:
            raise StructureError("the connection table is of a polymer or has a repeating unit; give one molecule")
        # An abbreviation normally lists all its atoms, and then is only a way to draw them.
        if fields["TYPE"] == "SUP" and len(atoms) == 1:
            labels[atoms[0]] = str(fields.get("LABEL", ""))
    return {index: label for index, label in labels.items() if _changes(mol.GetAtomWithIdx(index), label)}


def _label_of(atom: Any) -> str:
    return next(atom.GetProp(name) for name in _LABEL_PROPERTIES if atom.HasProp(name)).strip()


def _changes(atom: Any, label: str) -> bool:
    """Whether a label says more than the atom does. NH on a nitrogen and C12 on a carbon do not."""
    own_symbol = re.fullmatch(rf"(H\d?)?{re.escape(atom.GetSymbol())}(H\d?|\(?\d+[a-z]?'*\)?)?[+-]?", label)
    return not (own_symbol and atom.GetAtomicNum()) and not _ANNOTATION.fullmatch(label)


def _expand(mol: Any, index: int, label: str) -> None:
    bonds = mol.GetAtomWithIdx(index).GetBonds()
    is_substituent = len(bonds) == 1 and bonds[0].GetBondType() == Chem.BondType.SINGLE
    smiles = _groups().get(label.replace("-", "")) if is_substituent else None
    if smiles is None:
        raise StructureError(f"atom {index} stands for {excerpt(label)}, which cannot be expanded; draw it in full")
    # The group is written from a placeholder for the rest of the molecule.
    group = Chem.MolFromSmiles("*" + smiles)
    _, first, *others = group.GetAtoms()
    mol.ReplaceAtom(index, first)
    places = {first.GetIdx(): index} | {atom.GetIdx(): mol.AddAtom(atom) for atom in others}
    for bond in list(group.GetBonds())[1:]:
        mol.AddBond(places[bond.GetBeginAtomIdx()], places[bond.GetEndAtomIdx()], bond.GetBondType())


@cache
def _labelled_atom() -> Any:
    from rdkit.Chem import rdqueries

    query, *others = map(rdqueries.HasPropQueryAtom, _LABEL_PROPERTIES)
    for other in others:
        query.ExpandQuery(other, Chem.CompositeQueryType.COMPOSITE_OR)
    return query


@cache
def _groups() -> dict[str, str]:
    """Each group by its labels, alone and behind an oxygen or a nitrogen, as in OTMS, TMSO and NHAc."""
    rows = table_rows("structures/abbreviations.tsv")
    groups = {label: row["smiles"] for row in rows for label in row["labels"].split()}
    linked: dict[str, str] = {}
    for label, smiles in groups.items():
        linked |= dict.fromkeys((f"O{label}", f"{label}O"), "O" + smiles)
        linked |= dict.fromkeys((f"S{label}", f"{label}S"), "S" + smiles)
        linked |= dict.fromkeys((f"NH{label}", f"{label}NH", f"{label}HN"), "N" + smiles)
        linked |= dict.fromkeys((f"N{label}2", f"N({label})2", f"{label}2N"), f"N({smiles}){smiles}")
        linked |= dict.fromkeys((f"COO{label}", f"CO2{label}", f"{label}OOC", f"{label}O2C"), "C(=O)O" + smiles)
    return linked | groups
