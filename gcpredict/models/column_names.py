"""Find the column that a text names, among its maker, grade, guard and dimensions."""

import difflib
import re
from collections.abc import Mapping
from functools import cache
from typing import NamedTuple

from gcpredict.resources import table_rows

_LONGEST_NAME, _MOST_WORDS_IN_A_NAME = 200, 8
_NUMBER = r"\d*[.,]?\d+"
_DIMENSION = re.compile(
    rf"(?<![^\s,;:(_=x×*])(?:(?:{_NUMBER}\s*(?:m|mm)?\s*[x×*]\s*)+{_NUMBER}\s*(?:mm|[uµμ]m?)?"
    rf"|{_NUMBER}\s*(?:meters?|metres?|microns?|mm|[uµμ]m|m(?![a-wyz])))"
)
_PART_NUMBER = re.compile(r"\b(?:p/?n\W*)?(?:\d{5}[a-z]-\d{3}|1\d\d-\d{4}|cp\d{4})[a-z]*\b")
_WORD = re.compile(r"\d+%|[^\W_]+(?:\.\d+)?")
# One letter from a name of another polarity, so never offered.
_TOO_ALIKE = "polar"
_HINT_LIKENESS = 0.8


class Mentions(NamedTuple):
    """The keys of the names in a text, and its words that are neither a name nor a usual companion of one."""

    names: list[str]
    strays: list[str]


def phase_key(name: str) -> str:
    """A column's name without case and punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


def branded_names(codes: str) -> list[str]:
    """What a table's codes stand for after every brand."""
    return [f"{brand}-{code}" for code in listed(codes) for brand in _words()["brand"]]


def listed(cell: str) -> list[str]:
    return cell.split(", ") if cell else []


def mentions(text: str, known: Mapping[str, object]) -> Mentions:
    """Read from the left, each time taking the most words that are a name or one of its companions."""
    plain = _DIMENSION.sub(" ", _PART_NUMBER.sub(" ", text[:_LONGEST_NAME].casefold()))
    words = _WORD.findall(re.sub(r"\s+%", "%", plain))
    found = Mentions([], [])
    while words:
        for length in range(min(len(words), _MOST_WORDS_IN_A_NAME), 0, -1):
            key = phase_key("".join(words[:length]))
            if name := without_grades(key, known):
                found.names.append(name)
                break
            if key in _companions() or (found.names and key in _grades()):
                break
        else:
            found.strays.append(words[0])
        del words[:length]
    return found


def without_grades(key: str, known: Mapping[str, object]) -> str:
    """The longest known name that leaves only grades, or nothing."""
    shorter = {key}
    while shorter:
        if names := shorter & known.keys():
            return max(names, key=len)
        shorter = {each.removesuffix(grade) for each in shorter for grade in _grades() if each.endswith(grade)}
    return ""


def likely_meant(text: str, known: Mapping[str, object]) -> str:
    """The key of the name that this misspells. The numbers must agree, and every name that near must be one phase."""
    words = _WORD.findall(_DIMENSION.sub(" ", text[:_LONGEST_NAME].casefold()))
    brands = set(map(phase_key, _words()["brand"]))
    key = phase_key("".join(word for word in words if word in brands or word not in _companions()))
    key = re.sub(f"(?<=...)(?:{'|'.join(_grades())})+$", "", key)
    # A digit that was struck twice, as in DB-55, is the only slip allowed in a number.
    numbers = [re.findall(r"\d+", spelling) for spelling in (key, re.sub(r"(\d)\1", r"\1", key, count=1))]
    same_numbers = [name for name in known if re.findall(r"\d+", name) in numbers]
    near = difflib.get_close_matches(key, same_numbers, n=20, cutoff=_HINT_LIKENESS)
    return near[0] if len({known[name] for name in near}) == 1 and _TOO_ALIKE not in near[0] else ""


@cache
def _words() -> dict[str, list[str]]:
    return {row["kind"]: listed(row["words"]) for row in table_rows("phases/words.tsv")}


@cache
def _companions() -> frozenset[str]:
    return frozenset(phase_key(word) for words in _words().values() for word in words)


@cache
def _grades() -> tuple[str, ...]:
    return tuple(phase_key(row["suffix"]) for row in table_rows("phases/suffixes.tsv"))
