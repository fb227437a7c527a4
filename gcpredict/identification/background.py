"""Peaks that are not the sample's: air, the solvent front, and bleed."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

from gcpredict.identification.bleed import bleed_note
from gcpredict.identification.peaks import ListedHit, ListedPeak
from gcpredict.identification.scores import matches_or_order
from gcpredict.prediction.result import units_per_index
from gcpredict.resources import table_rows

_AIR, _SOLVENT, _BLEED = "air", "solvent", "bleed"
# Air and bleed count if they match nearly as well as the top hit: their few ions fit many library entries.
_AS_GOOD_AS_TOP = 15.0
# A solvent that samples also hold is the front if it has this share of the run's area, or is this many units off.
_LARGE_SHARE, _FAR_OFF = 0.3, 50.0


@dataclass(frozen=True)
class _Sign:
    kind: str
    note: str


def background_reasons(peaks: Sequence[ListedPeak]) -> list[str]:
    """For each peak of one run, what its spectrum says that it is, if that is background; else ""."""
    reasons = [_air_or_bleed(peak.named_hits) for peak in peaks]
    total_area = sum(peak.area or 0.0 for peak in peaks)
    placed = [place for place, peak in enumerate(peaks) if peak.time is not None and peak.named_hits]
    for place in sorted(placed, key=lambda place: peaks[place].time or 0.0):
        if reasons[place]:
            continue
        top = peaks[place].top_hit
        sign = _sign(top.prediction.smiles, top.name)
        if sign is None:
            break
        if sign.kind == _SOLVENT or _is_no_analyte(peaks[place], total_area):
            reasons[place] = sign.note
    return reasons


def _air_or_bleed(hits: Sequence[ListedHit]) -> str:
    matches = matches_or_order([hit.match for hit in hits])
    least = max(matches, default=0.0) - _AS_GOOD_AS_TOP
    signs = (_sign(hit.prediction.smiles, hit.name) for hit, m in zip(hits, matches, strict=True) if m >= least)
    return next((sign.note for sign in signs if sign and sign.kind in (_AIR, _BLEED)), "")


def _is_no_analyte(peak: ListedPeak, total_area: float) -> bool:
    made = peak.top_hit.prediction
    is_off = peak.ri is not None and made.ri is not None and abs(peak.ri - made.ri) > _FAR_OFF * units_per_index(made)
    return is_off or (peak.area or 0.0) > _LARGE_SHARE * total_area


@lru_cache(maxsize=20_000)
def _sign(smiles: str | None, name: str) -> _Sign | None:
    if note := bleed_note(smiles, name):
        return _Sign(_BLEED, note)
    name = name.partition("$$")[0].strip(" >?")
    for row in _rows():
        if smiles in row["smiles"].split() or (row["name"] and re.fullmatch(row["name"], name, re.IGNORECASE)):
            return _Sign(row["kind"], row["note"])
    return None


@cache
def _rows() -> list[dict[str, str]]:
    return table_rows("identification/air_and_solvents.tsv")
