"""A library's name as running text would have it: in reading order, in small letters, and with Greek ones."""

import re
from functools import cache

from gcpredict.molecules.names.descriptors import descriptors_of
from gcpredict.molecules.names.spelling import in_greek_letters, index_parts, uninverted
from gcpredict.resources import table_rows

_KEEPS_CAPITALS = re.compile(r"[IVX]+|RS|SR|DL|TMS|TBDMS")
_ESTER = re.compile(r"(.+yl\)?) ?ester")
_SEPARATE_WORD = re.compile(r"(?:ate|alcohol|ketone|ether|sulfide|oxide|sulfone|peroxide)$")
_ANIONS = {"phosphoric": "phosphate", "sulfuric": "sulfate", "sulfurous": "sulfite", "phosphorous": "phosphite"}


def in_print(name: str, has_stereo: bool = True) -> str:
    """`name` is tidy. Without `has_stereo`, the descriptors that end an index name are left out."""
    name = _in_small_letters(name)
    if "<" in name:
        return in_greek_letters(uninverted(name))
    name = _in_reading_order(name, has_stereo)
    for row in _usual_words():
        name = re.sub(row["pattern"], row["replacement"], name)
    return in_greek_letters(name)


def anion_of(acid: str) -> str:
    """Palmitate for palmitic acid. Empty if the name does not end as an acid's does."""
    if found := re.fullmatch(rf"(.*)({'|'.join(_ANIONS)}) acid", acid):
        return found[1] + _ANIONS[found[2]]
    return acid.removesuffix("ic acid") + "ate" if acid.endswith("ic acid") else ""


@cache
def _usual_words() -> list[dict[str, str]]:
    return table_rows("names/usual_words.tsv")


def _in_small_letters(name: str) -> str:
    """Single capitals are locants or descriptors, and a short word of them is an abbreviation."""
    if re.search(r"[A-Z]{6}|[A-Z]{4}.*[A-Z]{4}", name):
        name = re.sub(r"(?<=[A-Z])\[[\d,'-]*[A-Z,]+\]", lambda fusion: fusion[0].lower(), name)
        name = re.sub(r"(?<=\d)[AB](?=[,)RS-])", lambda letter: letter[0].lower(), name)
        name = re.sub(
            r"[A-Z]{2,}", lambda word: word[0] if _KEEPS_CAPITALS.fullmatch(word[0]) else word[0].lower(), name
        )
    return re.sub(r"(?<![A-Z])[A-Z](?=[a-z]{2})", lambda letter: letter[0].lower(), name)


def _in_reading_order(name: str, has_stereo: bool) -> str:
    """The name itself if a part of it is not understood."""
    head, *parts = index_parts(re.sub(r"(?<=[a-z]) (?=\([\dEZ,]+\)-(?:,|$))", ", ", name))
    descriptors, alcohol = "", ""
    for part in parts:
        if not descriptors_of(part.rstrip("-") + "-").bare:
            descriptors = f"{part.rstrip('-')}-{descriptors}" if has_stereo else ""
        elif (ester := _ESTER.fullmatch(part)) and anion_of(head) and not alcohol:
            alcohol = ester[1]
        elif (part.endswith("-") and " " not in part) or re.fullmatch(r"\d\S*-\S*(?:yl|oxy|o)", part):
            head = _with_prefix(part.rstrip("-"), head)
        elif head in ("ether", "ketone", "sulfide", "disulfide", "trisulfide", "sulfone", "peroxide"):
            head = f"{part} {head}"
        elif re.fullmatch(r"\S*(?:ate|oxime|oxide|acetal)|.+ (?:ester|ether|acetal)", part):
            head = re.sub(r"(?<=\d)-ol (?=\S+ate$)", "-yl ", f"{head} {part}")
        else:
            return name
    if not alcohol:
        return descriptors + head
    if not anion_of(head):
        return name
    # The descriptors go with the half that has something to describe.
    if re.search(r"en-?[\d-]*yl|cyclo", alcohol):
        return f"{descriptors}{alcohol} {anion_of(head)}"
    return f"{alcohol} {descriptors}{anion_of(head)}"


def _with_prefix(prefix: str, head: str) -> str:
    if _SEPARATE_WORD.fullmatch(head):
        return f"{prefix} {head}"
    # A locant needs its hyphen on either side: 2-methyl-1-butanol, o-xylene.
    is_joined = re.match(r"[a-z]{3}(?<!cis)(?<!sec)(?!ns-|t-|ha-|a-)", head) and re.search(r"[a-z]{3}$|[)\]]$", prefix)
    # An index name leaves open the bracket that goes round its parent: "Furan, 2,2'-methylenebis[5-methyl-".
    closing = ")" * (prefix.count("(") - prefix.count(")")) + "]" * (prefix.count("[") - prefix.count("]"))
    return f"{prefix}{'' if is_joined else '-'}{head}{closing}"
