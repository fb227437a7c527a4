"""Peaks of insect hydrocarbons that are named by their class: C23:ene, 13-;11-MeC25, x,y-diMeC29."""

import re
from itertools import pairwise

from gcpredict.molecules.names import table
from gcpredict.molecules.names.shorthand import chain

_PLACES = r"(?P<places>(?:[\dxyz?,;/+& -]|and){0,80}?)"
# Several peaks of one class are told apart by a letter or a number.
_PEAK = r"(?:[ _-]?[a-f]|[ _]\d| ?\([a-f\d]\))?"
_ALKENES = re.compile(
    rf"(?:n-?|\(?(?P<side>[EZ])\)?-?)?{_PLACES}C-?(?P<carbons>\d\d)"
    rf"(?:[: -]?(?:alka?)?(?P<word>mono|di|tri|)ene|:(?P<count>[123])){_PEAK}",
    re.IGNORECASE,
)
_METHYLS = re.compile(
    rf"(?P<inner>(?:int(?:ernal)?|cent(?:ral)?)\.?[ -]?)?{_PLACES}(?P<times>mono|di|tri|tetra)?-?Me(?:thyl)?[ -]?"
    rf"(?:C(?P<carbons>\d\d){_PEAK}|(?P<stem>[a-z]*(?:cos|cont))ane)",
    re.IGNORECASE,
)
_TIMES = {"": 1, "mono": 1, "di": 2, "tri": 3, "tetra": 4}
# C17:1, C22:1 and C24:1 are fatty acids more often than not.
_ALKENE_LENGTHS = {21, 23, 25, *range(27, 61)}
# Insects put their double bonds and their methyl groups mostly on odd carbons, and a second one a few further on.
_BOND_PLACES: dict[int, list[tuple[int, ...]]] = {
    1: [(9,), (7,), (5,), (1,)],
    2: [(6, 9), (7, 11), (5, 9)],
    3: [(3, 6, 9), (6, 9, 12), (1, 6, 9)],
}
_FIRST_METHYLS, _INNER_METHYLS, _METHYL_STEPS = (7, 11, 5, 4, 3, 2), (11, 13, 9, 7), (4, 8)


def members(name: str) -> list[str]:
    """The SMILES of the isomers that a name lists or leaves open, a typical one first. Empty for any other name."""
    name = name.strip()
    if alkenes := _ALKENES.fullmatch(name):
        isomers = _alkenes(alkenes)
    elif methyls := _METHYLS.fullmatch(name):
        isomers = _methyl_alkanes(methyls)
    else:
        isomers = _of_whole_names(name)
    distinct = list(dict.fromkeys(filter(None, isomers)))
    return distinct if len(distinct) > 1 else []


def _alkenes(name: re.Match[str]) -> list[str]:
    carbons, count = int(name["carbons"]), int(name["count"] or _TIMES[name["word"].lower()])
    if name["count"] and carbons not in _ALKENE_LENGTHS:
        return []
    placings = _BOND_PLACES[count]
    if listed := [(int(place),) for place in re.findall(r"\d+", name["places"])]:
        if count > 1 or (len(listed) == 1 and name["count"]):
            return []
        placings = list(listed)
    sides = (name["side"] or "ZE").upper()
    isomers = [chain(carbons, dict.fromkeys(places, side)) for side in sides for places in placings]
    return isomers if all(isomers) or not listed else []


def _methyl_alkanes(name: re.Match[str]) -> list[str]:
    """Empty if a place that is stated cannot be."""
    carbons = int(name["carbons"] or table.stem_lengths().get(name["stem"].lower(), 0))
    times, firsts = _TIMES[(name["times"] or "").lower()], _INNER_METHYLS if name["inner"] else _FIRST_METHYLS
    isomers = [chain(carbons, methyls=places) for places in _placings(name["places"], times, firsts)]
    is_placed = re.search(r"\d", name["places"]) is not None
    # Spelt out, "methylpentacosane" is a name that lacks its locant, which a CAS number may supply.
    return [] if (is_placed and not all(isomers)) or (name["stem"] and not name["places"]) else isomers


def _placings(text: str, times: int, firsts: tuple[int, ...]) -> list[list[int]]:
    """Each isomer's places. Within one isomer they are joined by a bare comma."""
    listed = [
        re.split(r", ?" if times > 1 else ",", each) for each in re.findall(r"[\dxyz?]+(?:, ?[\dxyz?]+)*", text.lower())
    ]
    placings = []
    for places in listed or [["x"] * times]:
        if all(map(str.isdigit, places)):
            numbers = list(map(int, places))
            # Methyl groups are rarely so close, so 9,11,13-MeC27 is the three isomers that share a peak.
            if times == 1 and all(abs(second - first) in (1, 2) for first, second in pairwise(numbers)):
                placings += [[number] for number in numbers]
            elif len(listed) > 1 and len(numbers) != times:
                return []
            else:
                placings.append(numbers)
        else:
            for first in [int(places[0])] if places[0].isdigit() else firsts:
                placings += [[first + step * more for more in range(len(places))] for step in _METHYL_STEPS]
    return placings


def _of_whole_names(name: str) -> list[str]:
    """As in "11-MeC25 + 13-MeC25"."""
    parts = [_METHYLS.fullmatch(part) for part in re.split(r"(?<=C\d\d) ?(?:[;/+&,]|and) ?", name)]
    isomers = [_methyl_alkanes(part) if part else [] for part in parts]
    return [each for listed in isomers for each in listed] if len(parts) > 1 and all(isomers) else []
