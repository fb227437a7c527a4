"""Recognise a marker of any scale by the name or shorthand that a person or a library gives it."""

import re
from functools import cache
from typing import NamedTuple

from gcpredict.resources import table_rows
from gcpredict.retention.ladders.alkanes import alkane_carbons
from gcpredict.retention.ladders.scales import find_scale

_ESTER_WORD = r"(?:fames?|me|methyl(?:ester)?|ester)"
_ESTER_SHORTHAND = re.compile(
    rf"(?P<before>{_ESTER_WORD})?n?c?(?P<carbons>\d\d?)(?P<saturated>:0)?(?P<after>{_ESTER_WORD})?"
)
_BARE_CARBONS = re.compile(r"c(\d{1,3})")
_SEPARATORS = re.compile(r"[\s,_\-‐‑–]")


class MarkerName(NamedTuple):
    """`family` is that of a Scale, or '' for a label such as C16, which any scale may use."""

    family: str
    carbons: int


def read_marker_name(text: str) -> MarkerName | None:
    """For 'decane', 'n-C10', 'C16:0', 'FAME C16', 'methyl palmitate' or 'Chrysene (CAS)'; None for anything else."""
    first_synonym = re.sub(r"\[[\d.]+\]", "", text[:200].partition("$$")[0])
    parts = [part for part in re.split(r"[()]", first_synonym) if part.strip()]
    found = _read_part(parts[0]) if parts else None
    if found is None or found.family:
        return found
    # As in "C16 (methyl palmitate)" or "C16 (FAME)".
    for remark in parts[1:]:
        if (other := _read_part(remark) or _read_part(f"{parts[0]} {remark}")) and other.family:
            return MarkerName(other.family, found.carbons)
    return found


def _read_part(text: str) -> MarkerName | None:
    key = _SEPARATORS.sub("", text.casefold())
    if bare := _BARE_CARBONS.fullmatch(key):
        return MarkerName("", int(bare[1]))
    if carbons := alkane_carbons(text):
        return MarkerName("alkane", carbons)
    ester = _ESTER_SHORTHAND.fullmatch(key)
    if ester and (ester["before"] or ester["saturated"] or ester["after"]):
        return MarkerName("ester", int(ester["carbons"]))
    return _names().get(key)


@cache
def _names() -> dict[str, MarkerName]:
    names = {marker.label: MarkerName("aromatic", marker.carbons) for marker in find_scale("lee").markers}
    alkanes = {row["carbons"]: row["names"].split(", ") for row in table_rows("scales/alkane.tsv")}
    for row in table_rows("scales/fame.tsv"):
        systematic = [f"{prefix}{name[:-1]}o" for name in alkanes[row["carbons"]] for prefix in ("", "n")]
        for stem in [*systematic, *(acid.removesuffix("ic") for acid in row["acids"].split())]:
            for name in (f"methyl{stem}ate", f"{stem}icacidmethylester", f"{stem}icacidme", f"{stem}atemethylester"):
                names[name] = MarkerName("ester", int(row["carbons"]))
    return names
