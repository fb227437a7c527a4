"""What a column's heading says: a name from tables/files/column_names.tsv, with qualifiers and a unit around it."""

import re
import unicodedata
from collections.abc import Iterator
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from gcpredict.resources import table_rows

MEASUREMENT = "measurement"
_UNITS = ("min", "s")
_LONGEST_HEADING = 200
_BRACKETED = re.compile(r"[(\[].*?[)\]]")
_WORD = re.compile(r"[^\W\d_]+|\d+")
_PRIME = re.compile(r"(?i)\b(t|tr|rt)['′’]")
_CAMEL_HUMP = re.compile(r"(?<=[a-z])(?=[A-Z])")
# Programs tell repeated headings apart as RI_2 or RI.1.
_COPY_NUMBER = re.compile(r"(?<=[^\W\d])[_.]\d{1,2}$")
# A superscript that was pasted as plain text, as in "RIa" or "Compounds b". A d there may be a difference.
_FOOTNOTE = "[abcef]"
_LABEL_FOOTNOTE = re.compile(r"[a-f\d]$")
# RIL is the literature's index, where RI L could be anything.
_LITERATURE_INITIAL = re.compile(r"^(L?RI|KI)_?L$")
# As in "RI-RI(lib)" or "RI exp − RI lit".
_DIFFERENCE = re.compile(r"\b(L?RI|KI|RT)[ _(]?\w{0,12}\)? ?[-−–] ?\1")
_LAST_PART = re.compile(r"[\w ]*\w:(\w[\w ]*)")
# One or two letters could as well be a SMILES.
_LIKE_SMILES = frozenset({"c", "n", "cn", "nc"})


class Clarity(IntEnum):
    """How surely a heading gives its role; lower is surer."""

    SAID_MEASURED = 0
    CLEAR = 1
    VAGUE = 2
    AMONG_OTHER_WORDS = 3


class Role(NamedTuple):
    """A row of tables/files/column_names.tsv, with its names as keys."""

    name: str
    means: str
    holds: str
    flag: str
    names: tuple[str, ...]
    vague: tuple[str, ...]


class Meaning(NamedTuple):
    """One role that a heading may have. `preference` is its name's place in the role's list."""

    role: str
    clarity: Clarity
    preference: int = 0

    @property
    def is_counter(self) -> bool:
        """As "No." and "Unknown", which number peaks at times, and as often rows, carbons or nothing."""
        return self.role == "peak" and self.clarity == Clarity.VAGUE


@cache
def known_roles() -> dict[str, Role]:
    return {
        row["role"]: Role(
            row["role"], row["means"], row["holds"], row["flag"], _keys(row["names"]), _keys(row["vague"])
        )
        for row in table_rows("files/column_names.tsv")
    }


def column_key(name: object) -> str:
    """A column's name without case, punctuation or anything in brackets."""
    text = "" if name is None else str(name)[:_LONGEST_HEADING]
    return "".join(filter(str.isalnum, _BRACKETED.sub("", text).casefold()))


def is_column_name(cell: object) -> bool:
    if not isinstance(cell, str) or len(cell) > _LONGEST_HEADING or column_key(cell) in _LIKE_SMILES:
        return False
    return any(meaning.clarity < Clarity.AMONG_OTHER_WORDS and not meaning.is_counter for meaning in meanings(cell))


def time_unit(heading: object) -> str | None:
    """'s' or 'min' if a column's name states it."""
    text = str(heading)[:_LONGEST_HEADING]
    senses = {_sense_of().get(word) for word in _words(text)}
    for found in _measurement_names(text):
        senses |= found.senses
    return next((unit for unit in reversed(_UNITS) if unit in senses), None)


@lru_cache(maxsize=4096)
def meanings(heading: str) -> tuple[Meaning, ...]:
    """Every role that the heading could have. 'Hit' is a name or a number, and only the values can tell."""
    heading = _COPY_NUMBER.sub("", heading.strip()[:_LONGEST_HEADING])
    if _DIFFERENCE.search(heading):
        return ()
    heading = _LITERATURE_INITIAL.sub(r"\1 lit", heading)
    words = _words(_BRACKETED.sub("", heading))
    found = [
        meaning
        for meaning in _by_name().get("".join(words), ())
        if known_roles()[meaning.role].holds != MEASUREMENT  # Those depend on their qualifiers.
    ]
    qualified = [each.qualified() for each in _measurement_names(heading)]
    if found:
        qualified = [each for each in qualified if each and each.clarity < Clarity.AMONG_OTHER_WORDS]
    return (*found, *filter(None, qualified[:1])) or _names_in_prose(words) or _last_part(heading)


def qualifier_sense(heading: object) -> str | None:
    """What a heading means that is nothing but a qualifier, such as 'reference' for 'Lit.'."""
    key = "".join(_words(str(heading)[:_LONGEST_HEADING]))
    return _sense_of().get(key) or _sense_of().get(re.sub(f"(?<=...){_FOOTNOTE}$", "", key))


def is_measurement(heading: object) -> bool:
    """Whether the heading is the name of a time, an index or a width, whatever its qualifiers make of it."""
    found = next(_measurement_names(str(heading)[:_LONGEST_HEADING]), None)
    return found is not None and found.meaning.clarity < Clarity.AMONG_OTHER_WORDS


def _last_part(heading: str) -> tuple[Meaning, ...]:
    """As MZmine's 'manual_annotation:compound_name'."""
    found = _LAST_PART.fullmatch(heading)
    own = _by_name().get("".join(_words(found[1])), ()) if found else ()
    labels = [each for each in own if known_roles()[each.role].holds != MEASUREMENT and each.clarity == Clarity.CLEAR]
    return tuple(meaning._replace(clarity=Clarity.VAGUE) for meaning in labels)


def _names_in_prose(words: list[str]) -> tuple[Meaning, ...]:
    """As papers head their names: 'Volatile compounds', 'Name of the compound', or with a footnote."""
    key = "".join(word for word in words if word != "of" and _sense_of().get(word) != "filler")
    for spelling, clarity in ((key, Clarity.VAGUE), (_LABEL_FOOTNOTE.sub("", key), Clarity.AMONG_OTHER_WORDS)):
        if names := [meaning for meaning in _by_name().get(spelling, ()) if meaning.role == "name"]:
            return (names[0]._replace(clarity=clarity),)
    return ()


class _Named(NamedTuple):
    """The name of a measurement within a heading, and the senses of the words around it."""

    meaning: Meaning
    senses: frozenset[str]

    def qualified(self) -> Meaning | None:
        for sense, becomes in _changes().items():
            role = becomes.get(self.meaning.role, becomes.get("*"))
            if sense in self.senses and role is not None:
                return self.meaning._replace(role=role) if role else None
        if self.meaning.clarity != Clarity.CLEAR:
            return self.meaning
        if "measured" in self.senses or ("calculated" in self.senses and self.meaning.role == "ri"):
            return self.meaning._replace(clarity=Clarity.SAID_MEASURED)
        if "calculated" in self.senses:
            return self.meaning._replace(clarity=Clarity.VAGUE)
        return self.meaning


def _measurement_names(heading: str) -> Iterator[_Named]:
    """First a reading that explains the whole heading, glued or not (RIexp); else a name among unknown words."""
    outside = _words(_BRACKETED.sub(" ", heading))
    in_brackets = _senses_among(_words(" ".join(_BRACKETED.findall(heading))))
    if whole := _whole_heading().fullmatch("".join(outside)):
        around = _qualifier().findall(whole["before"]) + _qualifier().findall(whole["after"])
        senses = in_brackets.union(_sense_of()[word] for word in around)
        meaning = _measurement(whole["name"])
        if whole["footnote"] and not senses:
            # The footnote may well say that it is the literature's.
            if meaning.clarity == Clarity.CLEAR:
                clarity = Clarity.VAGUE if meaning.role == "ri" else Clarity.AMONG_OTHER_WORDS
                yield _Named(meaning._replace(clarity=clarity), senses)
        else:
            yield _Named(meaning, senses)
        return
    for start, end in _runs(len(outside)):
        key = "".join(outside[start:end])
        if key in _measurement_keys() and _measurement(key).clarity == Clarity.CLEAR and key != "retention":
            senses = in_brackets | _senses_among(outside[:start]) | _senses_among(outside[end:])
            yield _Named(_measurement(key)._replace(clarity=Clarity.AMONG_OTHER_WORDS), senses)
            return
    # As in "Library (RI)" or "Time (RT)".
    if len(inner := _words(" ".join(_BRACKETED.findall(heading)))) == 1 and inner[0] in _measurement_keys():
        meaning = _measurement(inner[0])
        if meaning.clarity == Clarity.CLEAR:
            yield _Named(meaning._replace(clarity=Clarity.AMONG_OTHER_WORDS), _senses_among(outside))


def _runs(count: int) -> Iterator[tuple[int, int]]:
    """The bounds of every run of up to three words, longest first."""
    return ((start, start + length) for length in (3, 2, 1) for start in range(count - length + 1))


def _senses_among(words: list[str]) -> frozenset[str]:
    keys = ("".join(words[start:end]) for start, end in _runs(len(words)))
    # Among unknown words, a lone letter is more likely a footnote than a qualifier.
    return frozenset(_sense_of()[key] for key in keys if key in _sense_of() and key not in ("d", "h"))


def _words(text: str) -> list[str]:
    text = text.replace("%", " percent ").replace("∆", "δ")
    text = _PRIME.sub(r"\1 prime ", text)
    # Superscripts are footnotes, and accents do not matter.
    letters = (c for c in text if unicodedata.category(c) != "Lm" and c not in "¹²³")
    plain = "".join(c for c in unicodedata.normalize("NFKD", "".join(letters)) if not unicodedata.combining(c))
    return _WORD.findall(_CAMEL_HUMP.sub(" ", plain).casefold())


def _keys(names: str) -> tuple[str, ...]:
    return tuple("".join(_words(name)) for name in names.split(",") if name)


def _measurement(key: str) -> Meaning:
    return next(meaning for meaning in _by_name()[key] if known_roles()[meaning.role].holds == MEASUREMENT)


@cache
def _by_name() -> dict[str, list[Meaning]]:
    by_name: dict[str, list[Meaning]] = {}
    for role in known_roles().values():
        for clarity, keys in ((Clarity.CLEAR, role.names), (Clarity.VAGUE, role.vague)):
            for preference, key in enumerate(keys):
                by_name.setdefault(key, []).append(Meaning(role.name, clarity, preference))
    return by_name


@cache
def _measurement_keys() -> frozenset[str]:
    roles = [role for role in known_roles().values() if role.holds == MEASUREMENT]
    return frozenset(key for role in roles for key in role.names + role.vague)


@cache
def _sense_of() -> dict[str, str]:
    return {key: row["sense"] for row in table_rows("files/column_qualifiers.tsv") for key in _keys(row["words"])}


@cache
def _changes() -> dict[str, dict[str, str]]:
    """The senses that change or remove a role, strongest first."""
    rows = table_rows("files/column_qualifiers.tsv")
    return {row["sense"]: dict(pair.split("=") for pair in row["becomes"].split()) for row in rows}


def _any_of(keys: frozenset[str] | dict[str, str]) -> str:
    return "|".join(sorted(keys, key=lambda key: (-len(key), key)))


@cache
def _qualifier() -> re.Pattern[str]:
    return re.compile(_any_of(_sense_of()))


@cache
def _whole_heading() -> re.Pattern[str]:
    around = f"(?:{_qualifier().pattern}){{0,4}}"
    name = _any_of(_measurement_keys())
    return re.compile(f"(?P<before>{around})(?P<name>{name})(?P<after>{around})(?P<footnote>{_FOOTNOTE})??")
