"""From a structure to what a paper would call it. It needs neither the dictionary nor Java."""

import re
from collections import defaultdict
from functools import cache, lru_cache

from rdkit import Chem

from gcpredict.molecules.derivatives.declarations import METHOXIME, TBDMS, TMS, declared_derivative
from gcpredict.molecules.derivatives.reactions import count_of, pattern_of
from gcpredict.molecules.identity import identity_of
from gcpredict.molecules.names import hydrocarbon_classes, stereo, table
from gcpredict.molecules.names.candidate import FOR_A_CUT_NAME
from gcpredict.molecules.names.cuts import without_dots
from gcpredict.molecules.names.descriptors import without_handedness
from gcpredict.molecules.names.identifiers import formula_of
from gcpredict.molecules.names.printing import anion_of, in_print
from gcpredict.molecules.names.spelling import in_greek_letters, synonyms, uninverted
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Mol
from gcpredict.resources import table_rows

_LABEL = re.compile(r"(?<=[a-z]{3})[ -]\(?([dD]-?\d\d?|13C\d*)\)?-?$")
_GEOMETRY_FIRST = re.compile(r"\(\d*[EZ](?:,\d*[EZ])*\)-(?=\d)")
_ESTER = "[CX3;!$(C(O)[!#6;!$([OX1])])](=O)!@O[#6]"
# Not the silicon of a siloxane, and not that of an enol, whose parent is a ketone.
_SILYL = (
    "[O,N,S;!$(*([Si])[Si]);!$(O[C]=[C,N])][Si;$([Si]([CH3])([CH3])[CH3]),$([Si]([CH3])([CH3])C([CH3])([CH3])[CH3])]"
)


@lru_cache(maxsize=50_000)
def common_name(smiles: str | None, fallback: str, origin: str | None = None) -> str:
    """The structure's usual name, or else `fallback`, a library's name for it, made fit for print.

    Mirror images have one index, and so one name. Without a structure the library's words keep their order.
    `origin` is where the structure came from, and tells if `fallback` is only the start of its name.
    """
    names = synonyms(fallback)
    written = names[0] if names else fallback.strip()
    with quiet_rdkit():
        mol = Chem.MolFromSmiles(smiles) if smiles else None
        if hydrocarbon_classes.members(fallback[:100]):
            return fallback.strip()
        if mol is None:
            return in_greek_letters(written)
        if (origin or "").endswith(FOR_A_CUT_NAME):
            return in_greek_letters(_name_by_structure(mol) or f"{without_dots(written)}…")
        if "13C" in written and not _LABEL.search(written):
            return in_print(written)
        if label := _LABEL.search(written):
            plain = common_name(Chem.MolToSmiles(mol, isomericSmiles=False), written[: label.start()])
            return f"{plain}-{label[1].replace('D', 'd').replace('-', '')}"
        known = _known_name(mol, names) or _ester_name(mol) or _derivative_name(mol, written)
    if known or written == smiles:
        return in_greek_letters(known) or written
    return in_print(written, has_stereo=re.search(r"[@/\\]", smiles or "") is not None)


def known_isomers(formula: str) -> list[tuple[str, str]]:
    """The name and the SMILES of each compound of the project's table that has this formula, as RDKit writes it."""
    entries = (entry for entry in _by_formula().get(formula, ()) if not _is_one_hand(entry))
    return [(in_greek_letters(entry.names[0]), entry.smiles) for entry in entries]


def _known_name(mol: Mol, names: list[str]) -> str:
    smiles = Chem.MolToSmiles(mol)
    if name := _straight_chains(mol.GetNumAtoms()).get(smiles):
        return name
    if formula_of(mol) not in _by_formula():
        return ""
    rows = [row for row in table.of_skeleton(Chem.MolToInchiKey(mol)) if not _is_one_hand(row)]
    if not rows or re.search(r"\[\d", smiles):
        return ""
    alike = [row for row in rows if identity_of(row.smiles) == identity_of(smiles)]
    named = [table.by_name(uninverted(name)) for name in names]
    if alike and stereo.is_flat_key(alike[0].inchikey) and names and _tells_more(names[0], alike[0], mol):
        return in_print(names[0])
    if chosen := next((row for row in named if row in alike), None):
        return chosen.names[0]
    if alike and (not stereo.is_flat_key(alike[0].inchikey) or _is_general(alike[0], rows)):
        return alike[0].names[0]
    counted = stereo.census(mol)
    if _is_general(rows[0], rows) and len(counted.set_centres) < 2 and not counted.set_bonds:
        return rows[0].names[0]
    if not counted.specified and _GEOMETRY_FIRST.match(rows[0].names[0]):
        return _GEOMETRY_FIRST.sub("", rows[0].names[0])
    # The library's own synonym, where nothing speaks against it.
    chosen = next((row for row in named if row in rows), None)
    if chosen and not counted.open_bonds and not stereo.differ(mol, Chem.MolFromSmiles(chosen.smiles)):
        return chosen.names[0]
    return ""


def _name_by_structure(mol: Mol) -> str:
    """A cut takes the descriptors too, so the table's only compound of this skeleton will do."""
    rows = [row for row in table.of_skeleton(Chem.MolToInchiKey(mol)) if not _is_one_hand(row)]
    known = _known_name(mol, []) or _ester_name(mol) or _derivative_name(mol, "")
    return known or (rows[0].names[0] if len(rows) == 1 else "")


def _is_one_hand(row: table.Entry) -> bool:
    return row.names[0].startswith(("(+)", "(-)"))


def _is_general(row: table.Entry, rows: list[table.Entry]) -> bool:
    """Whether a row stands for every stereoisomer of its skeleton, as citral does. Aldrin is only one of two."""
    others = [other for other in rows if other != row]
    if row != rows[0] or not stereo.is_flat_key(row.inchikey):
        return False
    return not others or not all(stereo.is_flat_key(other.inchikey) for other in others)


def _tells_more(name: str, row: table.Entry, mol: Mol) -> bool:
    """Lilac aldehyde B and α-endosulfan say which of their row's diastereomers they are."""
    name, stem = without_handedness(name).lower(), row.names[0].lower()
    adds_a_mark = re.fullmatch(rf"(?:alpha|beta|gamma)-{re.escape(stem)}|{re.escape(stem)} (?:[a-d]|i+|iv)", name)
    return adds_a_mark is not None and bool(stereo.census(mol).open_centres) and stereo.has_diastereomers(mol)


def _ester_name(mol: Mol) -> str:
    """Ethyl palmitate, from an acid and an alcohol that both have names."""
    esters = mol.GetSubstructMatches(pattern_of(_ESTER))
    if len(esters) != 1 or mol.HasSubstructMatch(pattern_of("[$([OH]C=O),Si]")):
        return ""
    carbonyl, _, oxygen, _ = esters[0]
    halves = Chem.RWMol(mol)
    halves.RemoveBond(carbonyl, oxygen)
    halves.AddBond(carbonyl, halves.AddAtom(Chem.Atom("O")), Chem.BondType.SINGLE)
    Chem.SanitizeMol(halves)
    acid, alcohol = (Chem.MolFromSmiles(half) for half in Chem.MolToSmiles(halves).split("."))
    if not acid.HasSubstructMatch(pattern_of("[OH]C=O")):
        acid, alcohol = alcohol, acid
    row = table.by_name(_known_name(alcohol, []))
    radical = next((name for name in row.names if name.endswith("yl alcohol")), "") if row else ""
    anion = anion_of(_known_name(acid, [])) if radical else ""
    return f"{radical.removesuffix(' alcohol')} {anion}" if anion else ""


def _derivative_name(mol: Mol, written: str) -> str:
    """The parent and its groups, as in "lactic acid, 2TMS"."""
    counts = {label: count_of(mol, group) for label, group in (("MeOX", METHOXIME), (TMS, TMS), (TBDMS, TBDMS))}
    if not counts[TMS] and not counts[TBDMS]:
        return ""
    declared = declared_derivative(written)
    parent = ""
    if not counts["MeOX"] and len(mol.GetSubstructMatches(pattern_of(_SILYL))) == counts[TMS] + counts[TBDMS]:
        bare = _without_silyls(mol)
        if bare.HasSubstructMatch(pattern_of("[#6]")):
            parent = _known_name(bare, [declared.parent_name] if declared else []) or _ester_name(bare)
    if not parent and declared and declared.silyls and not declared.within_name and not declared.others:
        row = table.by_name(without_handedness(uninverted(declared.parent_name)))
        parent = row.names[0] if row else in_print(declared.parent_name)
        if not declared.oximes:
            counts["MeOX"] = 0
        elif declared.oximes[0].group != METHOXIME:
            return ""
    groups = " ".join(f"{count if count > 1 else ''}{label}" for label, count in counts.items() if count)
    return f"{parent}, {groups}" if parent and not re.search("sil(?!ic acid)|yl$", parent) else ""


def _without_silyls(mol: Mol) -> Mol:
    bonds = [mol.GetBondBetweenAtoms(*match).GetIdx() for match in mol.GetSubstructMatches(pattern_of(_SILYL))]
    pieces = Chem.MolToSmiles(Chem.FragmentOnBonds(mol, bonds, dummyLabels=[(0, 0)] * len(bonds))).split(".")
    parent = min(pieces, key=lambda piece: piece.count("Si"))
    return Chem.MolFromSmiles(parent.replace("*", "[H]"))


@cache
def _straight_chains(atoms: int) -> dict[str, str]:
    """The names of tables/names/series.tsv that have so many heavy atoms, by canonical SMILES."""
    names = {}
    for row in _series():
        rest = atoms - Chem.MolFromSmiles(row["start"]).GetNumAtoms()
        length = int(row["carbons"]) + rest
        if rest >= 0 and length >= int(row["shortest"]) and length in table.alkane_stems():
            mol = Chem.MolFromSmiles(row["start"] + "C" * rest)
            if not table.of_skeleton(Chem.MolToInchiKey(mol)):
                names[Chem.MolToSmiles(mol)] = row["name"].format(table.alkane_stems()[length])
    return names


@cache
def _series() -> list[dict[str, str]]:
    return table_rows("names/series.tsv")


@cache
def _by_formula() -> dict[str, list[table.Entry]]:
    isomers = defaultdict(list)
    for entry in table.entries():
        # Counting atoms needs no rings or stereochemistry, which would take four times as long.
        mol = Chem.MolFromSmiles(entry.smiles, sanitize=False)
        mol.UpdatePropertyCache()
        isomers[formula_of(mol)].append(entry)
    return isomers
