"""The shorthand of fatty acids, hydrocarbons, pheromones and congeners: C18:1n9c, 11-MeC23, Z9-14:OAc, PCB 153."""

import re
from collections.abc import Iterator, Mapping
from functools import cache

from rdkit import Chem

from gcpredict.molecules.names.candidate import RULES, Candidate, Trust
from gcpredict.resources import table_rows

_LONGEST_CHAIN = 100
_ALKANE = re.compile(r"(?P<n>n-?|(?:n-)?alkane )?C-?(?P<carbons>\d{1,3})(?P<word> (?:n-)?alkane)?", re.I)
_METHYL_ALKANE = re.compile(r"(?P<places>\d+(?:,\d+)*)-?(?:di|tri|tetra)?-?Me-?C(?P<carbons>\d\d?)", re.I)
_ALKENE = re.compile(
    r"(?P<bonds>[\dEZ(),-]*\d[EZ]?\)?)-C(?P<carbons>\d\d?):(?P<count>[1-3])(?: ?(?:HC|alkene|ene))?", re.I
)
_PHEROMONE = re.compile(r"(?P<bonds>(?:[EZ]\d+,?)*)-?(?P<carbons>\d\d?):(?P<end>OAc|Ac|OH|Ald|Al|Hy)", re.I)
_FATTY = re.compile(
    r"(?P<before>.*?)(?:C|(?<![\d:]))(?P<carbons>\d\d?):(?P<count>\d)(?!\d)(?P<after>.*)",
    re.I,
)
_ESTER_WORDS = re.compile(r"FAME|\bME\b|(?:(?:fatty )?acid,? )?methyl ?ester", re.I)
_ACID_WORDS = re.compile(r"\bF?FA\b|(?:fatty )?acid", re.I)
_FROM_THE_END = re.compile(r"(?P<lead>cis|trans|[ct])?(?:n|w|omega)(?P<place>\d\d?)(?P<side>cis|trans|[ct])?", re.I)
_SIDES = {"c": "Z", "cis": "Z", "z": "Z", "t": "E", "trans": "E", "e": "E"}
_PHEROMONE_ENDS = {"oac": "CC(=O)O", "ac": "CC(=O)O", "oh": "O", "ald": "O=", "al": "O=", "hy": ""}
_CONGENER = re.compile(r"(?P<family>[A-Z]{2,4})[ #-]*(?:No\.? ?)?(?P<number>\d{1,3})", re.I)
_PLACED = re.compile(
    r"(?:(?P<places>\d'?(?:,\d'?)*)-)?(?P<count>[A-Za-z]{1,5}?)-?(?P<family>CDD|CDF|BDD|BDF|BDE|CB|CN)", re.I
)
_COUNTS = (
    "m mo mono",
    "d di",
    "tr tri",
    "t te tetra",
    "p pe penta",
    "hx hexa",
    "hp hepta",
    "o oc octa",
    "nona",
    "deca",
)
_TELOMER = re.compile(r"(?P<fluorinated>\d\d?):(?P<plain>[1-3])[ -]?FT(?P<end>OH|I|Br)", re.I)


def candidates(name: str) -> Iterator[Candidate]:
    """What a tidy name stands for if it is shorthand, the usual reading first."""
    if found := _ALKANE.fullmatch(name):
        is_plain = found["n"] or found["word"]
        yield from _built(chain(int(found["carbons"])), "" if is_plain else f"{name} was taken for the n-alkane")
    elif found := _METHYL_ALKANE.fullmatch(name):
        yield from _built(chain(int(found["carbons"]), methyls=[int(each) for each in found["places"].split(",")]))
    elif found := _PHEROMONE.fullmatch(name):
        smiles = chain(int(found["carbons"]), _placed_bonds(found["bonds"]))
        yield from _built(smiles and _PHEROMONE_ENDS[found["end"].lower()] + smiles)
    elif found := _TELOMER.fullmatch(name):
        end = {"oh": "O", "i": "I", "br": "Br"}[found["end"].lower()]
        yield from _built(end + "C" * int(found["plain"]) + "C(F)(F)" * int(found["fluorinated"]) + "F")
    elif found := _FATTY.fullmatch(name):
        yield from _fatty_acids(name, found)
    elif found := _CONGENER.fullmatch(name):
        yield from _built(_numbered_congener(found["family"].upper(), found["number"].lstrip("0")))
    elif found := _PLACED.fullmatch(name):
        yield from _built(_placed_congener(found["family"].upper(), found["places"] or "", found["count"].lower()))


def _built(smiles: str, guess: str = "", trust: Trust = Trust.SURE) -> Iterator[Candidate]:
    if smiles and (mol := Chem.MolFromSmiles(smiles)):
        doubt = "does not say where its double bonds are" if trust is Trust.ISOMER else ""
        yield Candidate(mol, RULES, trust, doubt, guess=guess)


def chain(carbons: int, bonds: Mapping[int, str] | None = None, methyls: list[int] | None = None) -> str:
    """A chain from carbon 1. `bonds` has E, Z or nothing for each double bond. Empty if they do not fit."""
    bonds, methyls = bonds or {}, methyls or []
    fits = all(0 < place < carbons and place + 1 not in bonds for place in bonds)
    if not (0 < carbons <= _LONGEST_CHAIN and fits and all(1 < place < carbons for place in methyls)):
        return ""
    after = dict.fromkeys(bonds, "=")
    for place, side in sorted(bonds.items()):
        if side and 1 < place < carbons - 1:
            entering = after.setdefault(place - 1, "/")
            after[place + 1] = entering if side == "E" else {"/": "\\", "\\": "/"}[entering]
    return "".join("C" + "(C)" * methyls.count(place) + after.get(place, "") for place in range(1, carbons + 1))


def _placed_bonds(text: str) -> dict[int, str]:
    """Places and sides, however they are paired: 9Z,12Z; c9,t11; cis-9,12; trans,cis-9,11."""
    places = [int(place) for place in re.findall(r"\d+", text)]
    sides = [_SIDES[side.lower()] for side in re.findall(r"cis|trans|[ctez]", text, re.I)]
    if len(sides) != len(places):
        sides = [sides[0] if len(set(sides)) == 1 else ""] * len(places)
    return dict(zip(places, sides, strict=True))


def _fatty_acids(name: str, found: re.Match[str]) -> Iterator[Candidate]:
    carbons, count = int(found["carbons"]), int(found["count"])
    rest = f"{found['before']} {found['after']}"
    is_ester = _ESTER_WORDS.search(rest) is not None
    is_acid = not is_ester and _ACID_WORDS.search(rest) is not None
    rest = re.sub(r"delta|all|[\s()\[\];_-]", "", _ACID_WORDS.sub("", _ESTER_WORDS.sub("", rest)), flags=re.I).lower()
    trust, bonds, methyls = Trust.SURE, {}, []
    if not count and rest in ("i", "iso", "a", "ai", "anteiso"):
        carbons -= 1
        methyls = [carbons - 1 if rest.startswith("i") else carbons - 2]
    elif count and (omega := _FROM_THE_END.fullmatch(rest)):
        # Counted from the methyl end, with a CH2 between one double bond and the next, and cis unless it says not.
        last = carbons - int(omega["place"])
        bonds = dict.fromkeys(range(last, last - 3 * count, -3), _SIDES[omega["side"] or omega["lead"] or "c"])
    elif count and re.fullmatch(r"(?:cis|trans|[ctez,])*", rest):
        trust, bonds = Trust.ISOMER, dict.fromkeys(range(2, 2 + 2 * count, 2), "")
    elif re.fullmatch(r"(?:cis|trans|[ctez,\d])*", rest):
        bonds = _placed_bonds(rest)
    else:
        return
    smiles = chain(carbons, bonds, methyls) if len(bonds) == count and 1 not in bonds else ""
    if not smiles:
        return
    may_be_alkene = not is_ester and not is_acid and _ALKENE.fullmatch(name) is not None
    if may_be_alkene and (carbons > 22 or carbons % 2):
        yield from _built(smiles, f"{name} was taken for the alkene", trust)
    if not is_acid:
        guess = f"{name} was taken for the methyl ester; write '{name} acid' for the free acid"
        yield from _built("COC(=O)" + smiles[1:], "" if is_ester else guess, trust)
    if not is_ester:
        yield from _built("OC(=O)" + smiles[1:], trust=trust)
    if may_be_alkene:
        yield from _built(smiles, trust=trust)


def _numbered_congener(family: str, number: str) -> str:
    row, rings = _families().get(family), _congeners().get(number)
    if row is None or rings is None or not row["numbered"]:
        return ""
    return _halogenated(row, rings.split(","))


def _placed_congener(family: str, places: str, count_word: str) -> str:
    row = _families()[family]
    count = next((number for number, words in enumerate(_COUNTS, 1) if count_word in words.split()), 0)
    listed = places.split(",") if places else re.findall(r"\{(.+?)\}", row["template"])
    return _halogenated(row, listed) if len(set(listed)) == count else ""


def _halogenated(family: dict[str, str], places: list[str]) -> str:
    smiles = family["template"]
    if not all(f"{{{place}}}" in smiles for place in places):
        return ""
    return re.sub(r"\{(.+?)\}", lambda place: f"({family['halogen']})" if place[1] in places else "", smiles)


@cache
def _families() -> dict[str, dict[str, str]]:
    return {name: row for row in table_rows("names/congener_families.tsv") for name in row["family"].split()}


@cache
def _congeners() -> dict[str, str]:
    return {row["number"]: row["places"] for row in table_rows("names/congeners.tsv")}
