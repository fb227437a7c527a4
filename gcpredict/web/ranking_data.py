"""What `rank` found, as the data that the page's scripts draw."""

import os
from dataclasses import asdict
from typing import Any

from gcpredict.files.exports.flat import PEAK
from gcpredict.identification.answers import NOT_IDENTIFIED, RankedHit, RankedPeak
from gcpredict.identification.decisions import TYPED, deciding_row
from gcpredict.identification.ranking import PLAUSIBLE
from gcpredict.prediction.result import units_per_index
from gcpredict.workflows.rank.result import RankResult

# In alkane units: an interval wider than this would let almost any peak pass.
_VAGUE_WIDTH = 300.0


def ranking_data(result: RankResult) -> dict[str, Any]:
    return {
        "name": os.path.basename(result.name),
        "layout": result.layout,
        "phase": result.phase,
        "scale": result.scale,
        "ri_origin": result.ri_origin,
        "time_unit": result.time_unit,
        "has_own_numbers": _has_own_numbers(result),
        "area_heading": result.header[result.roles["amount"]] if "amount" in result.roles else "",
        "counts": result.counts(),
        "notes": result.notes,
        "warnings": result.warnings,
        "peaks": list(map(peak_data, result.peaks)),
    }


def peak_data(peak: RankedPeak) -> dict[str, Any]:
    """`top` and `best` are places in `hits`, where a compound that the analyst typed comes last."""
    hits = [hit for hit in peak.hits if hit.note != NOT_IDENTIFIED]
    if peak.best and peak.best.row == TYPED:
        hits.append(peak.best)
    place_of = {hit.row: place for place, hit in enumerate(hits)}
    made = peak.hits[0].candidate.prediction
    return {
        "run": peak.run,
        "peak": peak.peak,
        "time": peak.time,
        "ri": peak.ri,
        "ri_margin": peak.ri_margin,
        "area": peak.area,
        **_answer(peak, place_of),
        "top": place_of[peak.top_hit.row] if peak.top_hit else None,
        "hits": list(map(hit_data, hits)),
        # What the analyst's decision needs: where it would stand, and what a typed compound is judged against.
        "row": min(hit.row for hit in peak.hits),
        "offset": peak.offset,
        "tolerance": peak.tolerance,
        "phase": made.phase,
        "temperature": made.temperature_c,
        "decision": {"row": deciding_row(peak), "text": peak.decision} if peak.decision else None,
        "overruled": _answer(peak.overruled, place_of) if peak.overruled else None,
    }


def hit_data(hit: RankedHit) -> dict[str, Any]:
    is_typed = hit.row == TYPED
    names = {"name": hit.title, "common_name": hit.common_name}
    marks = {"bleed": hit.is_bleed, "vague": _is_vague(hit), "typed": is_typed}
    return names | {"row": None if is_typed else hit.row, "score": hit.score} | marks | hit.to_dict()


def _has_own_numbers(result: RankResult) -> bool:
    """An export's reader numbers the peaks if the software did not, and such numbers mean nothing to the analyst."""
    column = result.roles.get("peak")
    return column is not None and not (result.layout and result.header[column] == PEAK)


def _answer(peak: RankedPeak, place_of: dict[int, int]) -> dict[str, Any]:
    return {
        "finding": peak.finding,
        "best": place_of[peak.best.row] if peak.best else None,
        "note": peak.note,
        "suggestion": asdict(peak.suggestion) if peak.suggestion else None,
    }


def _is_vague(hit: RankedHit) -> bool:
    made = hit.candidate.prediction
    if hit.verdict != PLAUSIBLE or made.low is None or made.high is None:
        return False
    return made.high - made.low > _VAGUE_WIDTH * units_per_index(made)
