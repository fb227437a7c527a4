"""What a library's name or field says of a derivative: "Lactic acid, 2TMS", "(1MEOX) (5TMS) MP", "TMS ester"."""

import re
from functools import cache
from typing import NamedTuple

from gcpredict.errors import excerpt
from gcpredict.molecules.description import LONGEST_NAME
from gcpredict.resources import table_rows

TMS, TBDMS, METHOXIME, OXIME = "TMS", "TBDMS", "methoxime", "oxime"
_MULTIPLIERS = {"mono": 1, "di": 2, "bis": 2, "tri": 3, "tris": 3} | {
    stem + ending: count
    for count, stem in enumerate(("tetra", "penta", "hexa", "hepta", "octa", "nona", "deca", "undeca"), start=4)
    for ending in ("", "kis")
}
_MULTIPLIER = "|".join(sorted(_MULTIPLIERS, key=len, reverse=True))
_ABBREVIATED = {TMS: r"TMS(?:i)?|B?STFA|MSTFA", TBDMS: r"(?:t-?|M?TB?)BDMS|MTBSTFA|TBS"}
_SPELLED = {
    TMS: r"trimethyl-?sil(?:an)?yl",
    TBDMS: r"(?:t(?:ert)?\.?-?butyl|\(1,1-dimethylethyl\))-?\(?dimethyl\)?-?silyl|dimethyl-?\(?t(?:ert)?-butyl\)?silyl",
}
_START = r"(?:(?<![^\s,;(\[_/+–-])|(?-i:(?<=[a-z])(?=\d?TMS)))"
_LOCANT = r"(?:[NOS]\d?'*|\d\d?'*)"
# Such as "3", "2 x", "n", "bis(" or "2,3,4-tris-O-(". The digits of "Vitamin D3" or "C18:1" are no count.
_HOW_MANY = rf"""
    (?:(?P<digits>\d\d?)(?!-[(ON])\ ?[x×]?[\ -]?
    |(?:(?P<locants>{_LOCANT}(?:,{_LOCANT})*)-\ ?)?
     (?:(?P<word>{_MULTIPLIER})[\ -]?|(?P<every>per-?|[nx]\ ?))?(?:[ON]-)?)
    (?P<bracket>\()?(?:[ON]-)?
"""
# What follows a declaration to tell its peaks apart: main and by-product, syn and anti, a number, Golm's identifier.
_PEAK_TAG = r"\b(?:MP|BP\d?|major|minor|syn|anti|(?:isomer|peak)\ ?\#?\d?|derivative)\b|[\#(]\d\)?(?!\S)|\[A\d{6}.*"
_SILYL = rf"""{_START}{_HOW_MANY}
    (?:(?P<short>{"|".join(_ABBREVIATED.values())})|(?P<long>(?:{"|".join(_SPELLED.values())})(?:ated|ation)?))
    (?(bracket)\))(?:(?:\ ?[x×])?(?P<after>\d\d?))?
    (?:[\ -]?(?P<linkage>ester|ether)s?)?(?P<derivative>[\ -]deriv(?:ative|ate|\.)?s?|\ de$)?
    (?(short)(?![a-z])|-?(?=\ ?(?:$|[,;\#(]|of\ |{_PEAK_TAG})))
"""
_METHOXIME = rf"""{_START}{_HOW_MANY}
    (?:(?P<short>ME?OX\d?|meto(?=[\ _-](?:[\d\0]|TMS))|MO(?=[\ /,-]+(?:\d?T|\0))
        |methox(?:ime|imated|imation|yamine|yamination))
    |(?:o-)?methyl\ ?ox[iy]me)
    (?(bracket)\))(?:\ deriv(?:ative|\.)?)?(?![a-z])
"""
_NO_DERIVATIVE = r"|-+|0|no|non?e|n/?a|nan|null|false|native|free|parent|(?:un|non-?|not )derivati[sz]ed"
_METHYL_ESTER = r"\b(?:di|tri)?methyl ?esters?\b|\bFAMEs?\b"
_ESTER_ABBREVIATED = re.compile(r"(?<=(?i:acid))(?:,? (?:ME|FAME)| \((?:ME|FAME)\))$")
_CLUES = r"tms|tfa|bdms|tbs|sil|ox[iy]me|ox\b|ox\d|meto\b|methoxi|methoxyamin|methyl ?ester|fame"


class Groups(NamedTuple):
    """Some groups of one sort. `number` is None if it is not stated, and `linkage` is ester, ether, N or empty."""

    group: str
    number: int | None
    linkage: str = ""


class Declared(NamedTuple):
    """A derivative as a record states it. `parent_name` is the name without the declaration.

    `silyls` and `oximes` are what was taken off the name, or stood in the field. `within_name` are groups that a
    systematic `parent_name` still has. `usually_one` marks NIST's "X, TMS derivative", which leaves out a count of one.
    `others` are derivatives that cannot be built, and `problem` is why the statement cannot be followed at all.
    """

    parent_name: str
    silyls: tuple[Groups, ...] = ()
    oximes: tuple[Groups, ...] = ()
    within_name: tuple[Groups, ...] = ()
    usually_one: bool = False
    methyl_ester: bool = False
    others: tuple[str, ...] = ()
    formula: str = ""
    problem: str = ""


def declared_derivative(name: str, field: str = "", formula: str = "") -> Declared | None:
    """What a record's name, or its field for the purpose, says of a derivative. `formula` may supply a count."""
    name, field = name.strip(), field.strip()[:LONGEST_NAME]
    has_clue = len(name) <= LONGEST_NAME and _clues().search(name.lower())
    # Synonyms, which follow "$$", would state the same groups again.
    in_name = _read(name.partition("$$")[0].strip()) if has_clue else None
    if in_name and not in_name.parent_name:
        in_name = None
    if not field or re.fullmatch(_NO_DERIVATIVE, field, re.IGNORECASE):
        return in_name._replace(formula=formula) if in_name else None
    in_name = in_name or Declared(name)
    if stated_formula := re.fullmatch(r"(?:derivative )?(C\d+H\d+\w*)", field):
        unexplained = "" if in_name.silyls or in_name.oximes else f"the derivative {field.split()[-1]} cannot be built"
        return in_name._replace(formula=stated_formula[1], problem=unexplained)
    if in_field := _read(re.sub(r"\bsilylat", "trimethylsilylat", field, flags=re.IGNORECASE), is_field=True):
        return _merged(in_name, in_field)._replace(formula=formula)
    if in_name != Declared(name):
        return in_name._replace(formula=formula)
    return Declared(name, problem=f"the derivative {excerpt(field)} is not of a sort that can be built")


def total(stated: tuple[Groups, ...]) -> int | None:
    """How many groups in all, if every count is given."""
    counts = [each.number for each in stated if each.number is not None]
    return sum(counts) if len(counts) == len(stated) else None


def _read(text: str, is_field: bool = False) -> Declared | None:
    silyl, methoxime = (re.compile(pattern, re.IGNORECASE | re.VERBOSE) for pattern in (_SILYL, _METHOXIME))
    text = _ESTER_ABBREVIATED.sub(" methyl ester", text)
    silyl_words = list(filter(_is_declaration, silyl.finditer(text)))
    silyls = tuple(stated for found in silyl_words for stated in _silyls(found))
    oximes = tuple(
        Groups(METHOXIME, _count(found) or (None if found["short"] else 1)) for found in methoxime.finditer(text)
    )
    rest = methoxime.sub("\0", silyl.sub(lambda found: "\0" if _is_declaration(found) else found[0], text))
    if silyls and not oximes and re.search(r"(?<![a-z])oxime\b", rest, re.IGNORECASE):
        oximes, rest = (Groups(OXIME, None),), re.sub(r"(?i)(?<![a-z])oxime\b", "\0", rest)
    others = []
    for other in _others():
        rest, abbreviated = other.abbreviation.subn("\0", rest)
        if abbreviated or other.words.search(", " + rest if is_field else rest):
            others.append(other.name)
    declared = Declared(
        parent_name=_tidied(rest),
        silyls=silyls,
        oximes=oximes,
        within_name=_within(rest),
        usually_one=any(_is_nist_single(found) for found in silyl_words),
        methyl_ester=bool(re.search(_METHYL_ESTER, rest, re.IGNORECASE)),
        others=tuple(others),
    )
    return None if declared == Declared(declared.parent_name) else declared


def _is_declaration(found: re.Match[str]) -> bool:
    """The group of "Phenol, 4-(trimethylsilyl)-" is a substituent like any other, and stays in the name."""
    has_place_only = re.match(r"\d+[,'-]", found[0]) and not re.search("[NO][,-]", found[0])
    return bool(found["short"] or found["linkage"] or found["derivative"] or not has_place_only)


def _silyls(found: re.Match[str]) -> list[Groups]:
    spelling = found["short"] or found["long"]
    group = TBDMS if re.search("bdms|tbs|butyl|dimethylethyl", spelling, re.IGNORECASE) else TMS
    count = int(found["after"]) if found["after"] else _count(found)
    locants = found["locants"].upper().split(",") if found["locants"] else []
    if count is None and locants and not found["every"]:
        count = len(locants)
    on_nitrogen = sum(locant.startswith("N") for locant in locants)
    if count and on_nitrogen:
        return [Groups(group, on_nitrogen, "N"), Groups(group, max(count - on_nitrogen, 0))]
    return [Groups(group, count, (found["linkage"] or "").lower())]


def _count(found: re.Match[str]) -> int | None:
    return int(found["digits"]) if found["digits"] else _MULTIPLIERS.get((found["word"] or "").lower())


def _is_nist_single(found: re.Match[str]) -> bool:
    return bool(re.search(r"(?i), (TMS|TBDMS) derivative$", found.string[: found.end()]))


def _within(name: str) -> tuple[Groups, ...]:
    """The groups of a systematic name, such as the three of "3,4,5-tris[(trimethylsilyl)oxy]-"."""
    spellings = {TMS: _SPELLED[TMS] + "|trimethylsiloxy", TBDMS: _SPELLED[TBDMS], METHOXIME: "methoxyimino"}
    return tuple(
        Groups(group, _MULTIPLIERS.get(multiplier.lower(), 1))
        for group, spelling in spellings.items()
        for multiplier in re.findall(rf"(?:({_MULTIPLIER})[-(\[ON]*)?(?:{spelling})", name, re.IGNORECASE)
    )


def _tidied(rest: str) -> str:
    """A name with holes where its declarations were, closed up and without the tags that follow them."""
    before, hole, after = rest.partition("\0")
    if not hole:
        return rest
    name = before + hole + re.sub(_PEAK_TAG, "\0", after.replace("_", " "), flags=re.IGNORECASE)
    name = re.sub(r"\0(?:[\s,;/+-]*\0)+", "\0", name)
    name = re.sub(r"\(\0[\s,;]*\)|\[\0\]", "\0", name)
    first, *later = name.split("\0")
    # The hyphen of "Alanine, N-acetyl-" belongs to the name, and that of "Alanine-2TMS" does not.
    parts = [
        re.sub(r"(?:[\s,;_/+–]+|(?<!yl)(?<!oxy)-)$", "", first),
        *(part.strip(" ,;/+").lstrip("-") for part in later),
    ]
    name = ", ".join(part for part in parts if re.search(r"[^\W\d]", part))
    # MassBank's titles go on with the instrument.
    name = re.sub(r"[;,] GC-EI-.*", "", name)
    return name.removeprefix("of ").removeprefix("OF ")


def _merged(in_name: Declared, in_field: Declared) -> Declared:
    """The field counts every group of the molecule, and the name may say where they are."""
    merged = in_name._replace(
        oximes=in_field.oximes if total(in_field.oximes) or not in_name.oximes else in_name.oximes,
        methyl_ester=in_name.methyl_ester or in_field.methyl_ester,
        others=in_name.others + in_field.others,
    )
    named, counted = total(in_name.silyls), total(in_field.silyls)
    if not in_field.silyls or (in_name.silyls and counted is None):
        return merged
    if in_name.silyls and named is not None and not in_name.within_name:
        if named == counted:
            return merged
        return merged._replace(problem=f"the name states {named} silyl groups, but the derivative field {counted}")
    return merged._replace(silyls=in_field.silyls, within_name=(), usually_one=False)


class _Other(NamedTuple):
    name: str
    abbreviation: re.Pattern[str]
    words: re.Pattern[str]


@cache
def _others() -> list[_Other]:
    never = "(?!)"
    return [
        _Other(
            row["derivative"],
            re.compile(
                rf"{_START}(?:\d ?|(?i:{_MULTIPLIER})-?)?(?:{row['abbreviations'] or never})(?![A-Za-z])"
                r"(?i: (?:deriv\w*\.?|ester|ether|oxime))?"
            ),
            re.compile(rf"(?:{row['words'] or never})\)?(?: deriv\w*| ester)?[\s,\0]*$", re.IGNORECASE),
        )
        for row in table_rows("derivatives/others.tsv")
    ]


@cache
def _clues() -> re.Pattern[str]:
    """Most names have none of these, and need no closer look."""
    clues = [_CLUES, *(row["clues"] for row in table_rows("derivatives/others.tsv"))]
    return re.compile("|".join(clues))
