"""Peaks of insect hydrocarbons that are named by their class: C23:ene, 13-;11-MeC25, x,y-diMeC29."""

import re

from gcpredict.molecules.names.shorthand import chain

_ALKENES = re.compile(r"(?:[xX?]-)?C-?(?P<carbons>\d\d)(?:[: -]?(?P<word>(?:mono|di)?ene)|:(?P<count>[12]))", re.I)
_METHYLS = re.compile(
    r"(?P<places>(?:[\dxyz?,;/+& -]|and){0,80}?)(?P<times>mono|di|tri)?-?Me(?:thyl)?[ -]?C(?P<carbons>\d\d)", re.I
)
_TIMES = {"": 1, "mono": 1, "di": 2, "tri": 3}
# C17:1, C22:1 and C24:1 are fatty acids more often than not.
_ALKENE_LENGTHS = {21, 23, 25, *range(27, 61)}
# Insects put their double bonds and their methyl groups mostly on odd carbons, and a second one a few further on.
_BOND_PLACES: dict[int, list[tuple[int, ...]]] = {1: [(9,), (7,), (5,), (1,)], 2: [(6, 9), (7, 11), (5, 9)]}
_FIRST_METHYLS, _METHYL_STEPS = (7, 11, 5, 4, 3, 2), (4, 8)


def members(name: str) -> list[str]:
    """The SMILES of the isomers that a name lists or leaves open, a typical one first. Empty for any other name."""
    name = name.strip()
    if alkenes := _ALKENES.fullmatch(name):
        carbons, count = int(alkenes["carbons"]), int(alkenes["count"] or _TIMES[alkenes["word"].lower()[:-3]])
        if alkenes["count"] and carbons not in _ALKENE_LENGTHS:
            return []
        isomers = [chain(carbons, dict.fromkeys(places, side)) for side in "ZE" for places in _BOND_PLACES[count]]
    elif methyls := _METHYLS.fullmatch(name):
        carbons = int(methyls["carbons"])
        placings = _placings(methyls["places"], _TIMES[(methyls["times"] or "").lower()])
        isomers = [chain(carbons, methyls=places) for places in placings]
        if re.search(r"\d", methyls["places"]) and not all(isomers):
            return []
    else:
        return _of_whole_names(name)
    distinct = list(dict.fromkeys(filter(None, isomers)))
    return distinct if len(distinct) > 1 else []


def _placings(text: str, times: int) -> list[list[int]]:
    """Each isomer's places. Within one isomer they are joined by a bare comma."""
    listed = [
        re.split(r", ?" if times > 1 else ",", each) for each in re.findall(r"[\dxyz?]+(?:, ?[\dxyz?]+)*", text.lower())
    ]
    placings = []
    for places in listed or [["x"] * times]:
        if all(map(str.isdigit, places)):
            numbers = list(map(int, places))
            if len(listed) > 1 and len(numbers) != times:
                return []
            placings.append(numbers)
        else:
            for first in [int(places[0])] if places[0].isdigit() else _FIRST_METHYLS:
                placings += [[first + step * more for more in range(len(places))] for step in _METHYL_STEPS]
    return placings


def _of_whole_names(name: str) -> list[str]:
    """As in "11-MeC25 + 13-MeC25"."""
    parts = [_METHYLS.fullmatch(part) for part in re.split(r"(?<=C\d\d) ?(?:[;/+&,]|and) ?", name)]
    isomers = [
        chain(int(part["carbons"]), methyls=places)
        for part in parts
        if part
        for places in _placings(part["places"], _TIMES[(part["times"] or "").lower()])
    ]
    return list(dict.fromkeys(isomers)) if len(parts) > 1 and all(parts) and all(isomers) else []
