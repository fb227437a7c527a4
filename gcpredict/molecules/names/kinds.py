"""Tell a name from a structure by its looks, so that a SMILES, even a broken one, never waits for a resolver."""

import re
from enum import Enum

from rdkit import Chem

from gcpredict.molecules.description import LONGEST_NAME
from gcpredict.molecules.rdkit_log import quiet_rdkit


class Kind(Enum):
    STRUCTURE = "a SMILES, an InChI or a token expression, well formed or not"
    DOUBTFUL = "a broken SMILES, unless it is a known abbreviation"
    NAME = "a name, a CAS number or an InChIKey"


_SMILES_LETTERS = re.compile(r"(?:[BCNOPSFIbcnops0-9()=#$%/\\:.*+@-]++|(?<=C)l|(?<=B)r|\[[^\[\] ]{1,14}\]|[\[\]])*+")
# These are spelt in the letters of SMILES: n-C17, C18:1n9c, PCB-153, 64-17-5.
_SHORTHAND = re.compile(r"[ni]-?C-?\d|[\dc,-]*C\d\d?:\d|[PO]?[CB]B-?\d|\d+(?:[-/.:]\d|$)|\d{5}")
_EXPRESSION = re.compile(r"[Zz](?![A-Za-z])")
_GEOMETRY_FIRST = re.compile(r"[Zz]\d*(?:,? ?[EZez]\d*)*[- ‐-―−][^+*]*(?:[A-Za-z]{5}|\d:[A-Za-z]{2})[^+*]*\**")
# What people write into a SMILES by mistake: hydrogens, abbreviated groups, and elements without their brackets.
_NEARLY_ATOMS = re.compile(r"\[[^\[\] ]{1,14}\]|Me|Et|Bu|Ph|Ac|Ar|iPr|Si|Se|Sn|Na|Li|Al|As|Cl|Br")
_VOWEL = re.compile(r"[aeiuyAEUY]|[oO][lLrRtT]|[^\W\dA-Za-z_]{2}")
_WORD_NOT_SMILES = re.compile(r"CIS|BIS|ISO|P?[CB]B|C\d\d:.*|N-?C\d+|[a-z]+|[A-Z][a-z]*|N[,-].*")


def kind_of(text: str) -> Kind:
    """What a text is meant to be. Whatever is valid as a SMILES or as tokens is that."""
    text = text.strip()
    if _SMILES_LETTERS.fullmatch(text):
        return Kind.NAME if _SHORTHAND.match(text) and not _is_smiles(text) else Kind.STRUCTURE
    if len(text) > LONGEST_NAME or text[:6].lower() == "inchi=":
        return Kind.STRUCTURE
    if _EXPRESSION.match(text):
        return Kind.NAME if _GEOMETRY_FIRST.fullmatch(text) else Kind.STRUCTURE
    first_word, *rest = text.split(maxsplit=1)
    if rest and not _WORD_NOT_SMILES.fullmatch(first_word) and _is_smiles(first_word):
        return Kind.DOUBTFUL
    if text[0].isdigit() or _VOWEL.search(_NEARLY_ATOMS.sub("*", text)):
        return Kind.DOUBTFUL if _has_smiles_bonds(text) else Kind.NAME
    return Kind.DOUBTFUL


def is_surely_structure(name: str) -> bool:
    """For a text in a column of names, where PCP and CS are abbreviations but CCO and C=O are not."""
    return name[:6] == "InChI=" or (re.search(r"CC|[(=#\[]|c1", name) is not None and _is_smiles(name))


def is_surely_expression(name: str) -> bool:
    """For a text in a column of names, where Z12 alone may be a label."""
    return re.match(r"\s*[Zz] ?\d+ *\+", name) is not None


def _has_smiles_bonds(text: str) -> bool:
    return re.search(r"[CNOS)\]\d][=#][CNOS\[]|\(=[OSNC]|\[C@|c\dcc", text) is not None and " " not in text


def _is_smiles(text: str) -> bool:
    if not _SMILES_LETTERS.fullmatch(text):
        return False
    with quiet_rdkit():
        return Chem.MolFromSmiles(text, sanitize=False) is not None
