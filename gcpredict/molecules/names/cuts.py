"""Names that an instrument cut short. What is left is often the name of a smaller molecule."""

import re
from collections import Counter
from collections.abc import Iterable

_NARROWEST = 20
_USUAL_WIDTHS = {20, 24, 25, 30, 31, 32, 35, 36, 40, 45, 48, 50, 55, 60, 63, 64, 70, 75, 80, 100, 110, 120, 127, 128}
_DOTS = re.compile(r"(?:\.{2,}|…)$")
_IN_DESCRIPTORS = re.compile(
    r", [(\[]+(?:\d*[a-d]?[RSEZ](?![a-z]{2})|\d+[a-d]?\.?(?:alpha|beta|ALPHA|BETA)|\d+[a-d]?\.[abAB])\S*$"
)
_OPEN_END = re.compile(r"[A-Za-z)-] ?,(?: ?[(\[]+\w{0,3})?$")
# An index name leaves open the bracket that its parent would close: "Furan, 2,2'-methylenebis[5-methyl-".
_LEFT_OPEN = re.compile(r", .*(?:bis|tris)[(\[].*[a-z)]-$", re.IGNORECASE)
_LAST_WORD = re.compile(
    r"(?:[aeiy]ne|[oa]l|one|ole|ose|[ai][td]e|yde|ile|acid|ester|ether|furan|derivative|TMS|\b(?:cis|trans)-)$", re.I
)


class NameWidth:
    """The width at which a column of names stops, judged from its longest names, and anew with each that is read."""

    def __init__(self, names: Iterable[str]) -> None:
        self._longest = 0
        self._lengths: Counter[int] = Counter()
        self._shapes: dict[str, int] = {}
        for name in dict.fromkeys(name.strip() for name in names):
            self._lengths[len(name)] += 1
            self._see(name)

    def reaches(self, name: str) -> bool:
        """Whether the name may have been cut. One that was cut after a space has lost that too."""
        self._see(name)
        if len(name) < max(self._longest - 1, _NARROWEST) or not self._is_limit():
            return False
        return len(name) == self._longest or not _LAST_WORD.search(name) or name.lower().endswith(("acid", "ol"))

    def _see(self, name: str) -> None:
        if len(name) > self._longest:
            self._longest, self._shapes = len(name), {}
        if len(name) == self._longest >= _NARROWEST and len(self._shapes) < 100:
            # Isomers have names of one length without being cut.
            self._shapes[re.sub(r"\d", "", name.lower())] = _signs_of_a_cut(name)

    def _is_limit(self) -> bool:
        signs, most = sum(self._shapes.values()), max(self._shapes.values(), default=0)
        if self._longest in _USUAL_WIDTHS:
            return signs >= 2 and (most > 1 or len(self._shapes) > self._lengths[self._longest - 2])
        return signs >= 4 and most > 1


def is_visibly_cut(name: str) -> bool:
    """Whether a name ends in dots or a comma, before the descriptors that close an index name."""
    return bool(_DOTS.search(name) or ends_in_comma(name)) and not has_lost_only_descriptors(name)


def ends_in_comma(name: str) -> bool:
    return _OPEN_END.search(name) is not None


def has_lost_only_descriptors(name: str) -> bool:
    return _IN_DESCRIPTORS.search(name) is not None


def without_dots(name: str) -> str:
    return _DOTS.sub("", name).rstrip()


def looks_whole(name: str) -> bool:
    return _signs_of_a_cut(name) == 0


def looks_broken(name: str) -> bool:
    return _signs_of_a_cut(name) == 2


def _signs_of_a_cut(name: str) -> int:
    """0 for a name that ends as names do, 2 for one that cannot be whole, and 1 for an index name that may go on."""
    unclosed = name.count("(") + name.count("[") - name.count(")") - name.count("]")
    if unclosed > 0:
        return 1 if unclosed == 1 and _LEFT_OPEN.search(name) else 2
    if _LAST_WORD.search(name) or re.search(r", [(\[]\S+[)\]]-?$", name):
        return 0
    if name.endswith("-") and not re.search(r"[\d,(]-$", name):
        return 1 if ", " in name else 2
    # A word or a label that is no chemical name shows nothing.
    return 2 if re.search(r"[\d.]-[A-Za-z(\[]|[a-z], ", name, re.IGNORECASE) and name[-1] not in ")]" else 0
