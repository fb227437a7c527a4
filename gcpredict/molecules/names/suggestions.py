"""Known names that are spelt nearly like an unknown one."""

import difflib
import re
from collections import Counter, defaultdict
from functools import cache
from string import ascii_lowercase

from gcpredict.molecules.names import dictionary, table
from gcpredict.molecules.names.spelling import tidy, uninverted

_LONGEST = 40
_SHORTLIST = 12
_LIKENESS = 0.78


def near_names(name: str, most: int = 3) -> list[str]:
    """The table's nearest names, or else the dictionary's that are one slip of a finger away."""
    name = uninverted(tidy(name)).lower()
    if not 3 < len(name) <= _LONGEST:
        return []
    shared = Counter(known for triple in _triples(name) for known in _names_by_triple().get(triple, ()))
    shortlist = {known.lower(): known for known, _ in shared.most_common(_SHORTLIST)}
    nearest = [shortlist[known] for known in difflib.get_close_matches(name, shortlist, most, _LIKENESS)]
    slips = _slips(name) if re.fullmatch(r"[a-z ]{6,24}", name) else []
    if shortlist.keys().isdisjoint(slips):
        nearest = [each.strip() for each in dictionary.known_among(slips)] + nearest
    return list(dict.fromkeys(nearest))[:most]


def _slips(word: str) -> list[str]:
    slips = []
    for place in range(len(word) + 1):
        before, after = word[:place], word[place:]
        slips += [before + after[1:], before + after[1:2] + after[:1] + after[2:]]
        slips += [before + letter + rest for letter in ascii_lowercase for rest in (after, after[1:])]
    spaces, letters = word.count(" "), word.replace(" ", "")
    return [slip for slip in dict.fromkeys(slips) if slip.count(" ") == spaces and slip.replace(" ", "") != letters]


def _triples(name: str) -> list[str]:
    return list(dict.fromkeys(name[start : start + 3] for start in range(len(name) - 2)))


@cache
def _names_by_triple() -> dict[str, list[str]]:
    names = defaultdict(list)
    for entry in table.entries():
        for name in entry.names:
            for triple in _triples(name.lower()):
                names[triple].append(name)
    return names
