"""CAS numbers, InChIKeys and formulas, as exports and spreadsheets leave them."""

import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from rdkit import Chem
from rdkit.Chem import rdMolDescriptors

from gcpredict.molecules.names.spelling import tidy
from gcpredict.molecules.structures import Mol

_INCHIKEY = re.compile(r"(?<![A-Z])[A-Z]{14}-[A-Z]{8}[SN]A-[A-Z](?![A-Z])", re.IGNORECASE)
_HYPHENATED = re.compile(r"(\d{1,10})-(\d\d?)-(\d\d?)")
_DAY_FIRST_OR_MONTH_FIRST = re.compile(r"(\d\d?)[/.-](\d\d?)[/.-](\d{4})")
_YEAR_FIRST = re.compile(r"(\d{4})[/.-](\d\d?)[/.-](\d\d?)")
# Libraries number the compounds that have no CAS number from 1000000-00-0 or 998000-00-0.
_PLACEHOLDER = re.compile(r"0*-0+-0|(?:1000|998)\d{3}-\d\d-\d")
_FORMULA = re.compile(r"(?:[A-Z][a-z]?\d{0,4})+")
_ELEMENT = re.compile(r"([A-Z][a-z]?)(\d*)")
_ELEMENTS = {Chem.GetPeriodicTable().GetElementSymbol(number) for number in range(1, 104)} | {"D", "T"}


class Cas(NamedTuple):
    """`is_repaired` if it was a date or a plain number, which may by chance have a right check digit."""

    number: str
    is_repaired: bool = False


def read_cas(text: str) -> Cas | None:
    """The CAS number in a cell. None for a placeholder, a wrong check digit, or anything else."""
    if not text:
        return None
    text = re.sub(r"[ T]\d\d?:\d\d(?::\d\d)?(?: ?[AP]M)?$", "", text.strip()[:200])
    text = re.sub(r"^(?:CAS|RN)[ #:.-]*(?:No|RN|number)?[ #:.]*|[\s\"'=\[\]]", "", tidy(text), flags=re.IGNORECASE)
    # A cell may list several.
    text = re.split(r"[;,|]", text)[0]
    # Shimadzu's peak tables write 98-01-1 as 98-1-1.
    if (found := _HYPHENATED.fullmatch(text)) and len(found[3]) == 1 and (len(found[2]) == 2 or len(found[1]) != 4):
        number = _checked(found[1], found[2], found[3])
        return Cas(number) if number else None
    numbers = {number for parts in _possible_parts(text) if (number := _checked(*parts))}
    return Cas(numbers.pop(), is_repaired=True) if len(numbers) == 1 else None


def looks_like_cas(text: str) -> bool:
    return re.fullmatch(r"(?i)(?:CAS[ #:.-]*(?:No|RN)?[ #:.]*)?\d[\d ./:-]{3,}", tidy(text)) is not None


def _possible_parts(text: str) -> list[tuple[str, ...]]:
    if digits := re.fullmatch(r"(\d{2,10})(\d\d)(\d)(?:\.0)?", text):
        return [digits.groups()]
    if date := _YEAR_FIRST.fullmatch(text):
        dates = [date.groups()]
    elif date := _DAY_FIRST_OR_MONTH_FIRST.fullmatch(text):
        dates = [(date[3], date[1], date[2]), (date[3], date[2], date[1])]
    else:
        return []
    # A spreadsheet reads 78-10-4 as a day in 1978.
    return dates + [(year[2:], month, day) for year, month, day in dates if year.startswith("19")]


def _checked(first: str, second: str, check: str) -> str:
    number = f"{int(first)}-{int(second):02}-{int(check)}"
    digits = f"{int(first)}{int(second):02}"
    total = sum(place * int(digit) for place, digit in enumerate(reversed(digits), 1))
    return number if int(first) >= 50 and total % 10 == int(check) and not _PLACEHOLDER.fullmatch(number) else ""


def read_inchikey(text: str) -> str:
    """The key in a cell, which may hold it inside a link; empty if there is none."""
    found = _INCHIKEY.search(text[:1000])
    return found[0].upper() if found else ""


def read_formula(text: str) -> Counter[str] | None:
    """The atoms of a formula, with hydrogen's isotopes as hydrogen. None if it is no formula."""
    text = "".join(unicodedata.normalize("NFKC", text[:200]).split())
    text = text.replace("CL", "Cl").replace("BR", "Br").replace("SI", "Si")
    if not _FORMULA.fullmatch(text):
        return None
    atoms: Counter[str] = Counter()
    for element, count in _ELEMENT.findall(text):
        if element not in _ELEMENTS:
            return None
        atoms["H" if element in "DT" else element] += int(count or 1)
    # NA, ND and UNK are spelt in elements too.
    return +atoms if atoms["C"] or re.search(r"\d", text) else None


def is_bare_formula(text: str) -> bool:
    """C10H16, or c10h16; not CH3OH, which is a structure of sorts, nor an abbreviation such as CHCA."""
    text = re.sub(r"\s", "", text)
    return re.fullmatch(r"(?i)C\d+H\d*(?:[A-Z]{1,2}\d*){0,6}|CH\d(?:(?:Cl|Br|[NOSFI])\d*){0,3}", text) is not None


def formula_of(mol: Mol) -> str:
    return rdMolDescriptors.CalcMolFormula(mol)
