"""What a name says about stereochemistry, and the name without it."""

import re
from functools import lru_cache
from typing import NamedTuple

_BRACKETS = re.compile(r"(?<![a-z\d])[(\[](?:[^()\[\]]|[(\[](?:[^()\[\]]|[(\[][^()\[\]]*[)\]])*[)\]])*[)\]]", re.I)
_SIDE = r"alpha|beta|xi|cis|trans|endo|exo|syn|anti|rel|all|threo|erythro|meso"
_DESCRIPTOR = re.compile(rf"\d*[a-d]?'*(?:(?:RS|SR|[RSEZ])\*?|{_SIDE}|\?)|\d+[a-d]?'*a|[+/]+|dl|[dl]", re.I)
_CUT_SHORT = re.compile(r", [(\[](?:\d*[a-d]?[RSEZ]|\d+[a-d]?(?:alpha|beta))[^ ]*$|, [(\[]\w{0,3}$", re.I)
_BARE = re.compile(
    r"(?<![a-z\d'])(?:cis|trans|endo|exo|threo|erythro|meso|syn|anti|all|rel|(?:\d+(?:,\d+)*-)?(?:di-?)?epi|\d*[EZ])"
    r"(?:[-,] ?| (?=\w)|(?<=[so])$)|^epi(?=[a-z]{5})"
    r"|(?:(?<=\d)|(?<=\d[a-d]))(?:alpha|beta)(?=[,-])",
    re.I,
)
_HANDEDNESS = re.compile(
    r"(?<![a-z\d'])(?:\((?:[+-]|\+/?-|\+,-|-/\+)\)|\(\d?[RS]\)"
    r"|(?:D,?L|[DL]|rac|ent|laevo|levo|dextro)(?=[-(])|^1?[RS](?=-))[- ]?|(?<=[a-z]{4}) L$",
    re.I,
)
_GEOMETRY = re.compile(r"(?<![a-z\d'])(\d*)(E|Z|cis|trans)(?![a-z\d])", re.I)
_RELATIVE = re.compile(r"endo|exo|threo|erythro|meso|syn|anti|epi|alpha|beta|\d[a-d]?a\b", re.I)
_CENTRE = re.compile(r"(?<![a-z])\d*[a-d]?'*([RS])(?![a-z])", re.I)


class Descriptors(NamedTuple):
    """`geometry` has an E or Z for each E, Z, trans or cis, and `by_sides` says that it was cis or trans, which may
    speak of a ring. `relative` is any other statement that tells diastereomers apart, and `hand` a lone R or S.
    `centres` has its R and S where they are all that it says.
    `bare` is the name without all of them, and `with_geometry` the same with its E and Z in front.
    """

    geometry: str
    by_sides: bool
    relative: bool
    hand: str
    centres: str
    bare: str
    with_geometry: str


@lru_cache(maxsize=1024)
def descriptors_of(name: str) -> Descriptors:
    found: list[str] = []

    def take(match: re.Match[str]) -> str:
        found.append(match[0])
        return ""

    def take_if_descriptors(match: re.Match[str]) -> str:
        words = [word for word in re.split(r"[\s,()\[\]-]+", match[0]) if word]
        return take(match) if all(map(_DESCRIPTOR.fullmatch, words)) else match[0]

    bare = _BRACKETS.sub(take_if_descriptors, name)
    bare = _BARE.sub(take, _CUT_SHORT.sub(take, bare))
    bare = _mended(_HANDEDNESS.sub("", bare))
    descriptors = " ".join(found)
    marks = list(_GEOMETRY.finditer(descriptors))
    if all(mark[1] for mark in marks):
        marks.sort(key=lambda mark: int(mark[1]))
    centres = _CENTRE.findall(descriptors)
    letters = ",".join(mark[0].upper() for mark in marks if len(mark[2]) == 1)
    return Descriptors(
        geometry="".join("E" if mark[2].lower() in ("e", "trans") else "Z" for mark in marks),
        by_sides=any(len(mark[2]) > 1 for mark in marks),
        relative=len(centres) > 1 or _RELATIVE.search(descriptors) is not None,
        hand=centres[0].upper() if len(centres) == 1 else "",
        centres="" if marks or _RELATIVE.search(descriptors) else "".join(centres).upper(),
        bare=bare,
        with_geometry=f"({letters})-{bare}" if letters else bare,
    )


def without_handedness(name: str) -> str:
    """Mirror images have one index, so (+), (R) and L may go."""
    return _mended(_HANDEDNESS.sub("", name))


def _mended(name: str) -> str:
    """Close the gaps that descriptors leave."""
    name = re.sub(r"(?:^|(?<=[ (\[-]))-+", "", name)
    return re.sub(r"(?:, *)+(?=,|$)", "", name).strip()
