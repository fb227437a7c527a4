"""What `rank` found, as rows and sentences."""

from typing import Any

from gcpredict.identification.answers import ALL_REJECTED, CHANGE, NOT_IDENTIFIED, STANDS, RankedHit, RankedPeak
from gcpredict.reports.rows import rounded, shortened
from gcpredict.workflows.rank.result import RankResult

_WHOLE_NUMBERS = ("ri_pred", "ri_low", "ri_high", "difference")
_NAME_WIDTH = 40
_MOST_CHANGES = 10


def hit_rows(result: RankResult, style: str) -> list[dict[str, Any]]:
    """A row for each hit, peak by peak. A 'table' is for people, and leaves out what a wide terminal cannot hold."""
    if style != "table":
        return [_full_row(peak, hit) for peak in result.peaks for hit in peak.hits]
    has_runs = len({peak.run for peak in result.peaks}) > 1
    # The order of candidates typed as arguments, or of a plain list, says nothing about their spectra.
    is_search = bool(result.layout) or "score" in result.roles or "hit" in result.roles
    return [_brief_row(peak, hit, has_runs, is_search) for peak in result.peaks for hit in peak.hits]


def peak_rows(result: RankResult, style: str) -> list[dict[str, Any]]:
    """A row for each peak, with its answer."""
    rows = [peak.to_dict() for peak in result.peaks]
    if style != "table":
        return rows
    has_runs = len({peak.run for peak in result.peaks}) > 1
    for row in rows:
        differs = row["finding"] != STANDS and row["top_hit"] != row["best_match"]
        row["run"] = _tail(row["run"]) if has_runs else ""
        row["ri"], row["ri_pred"] = rounded(row["ri"], 0), rounded(row["ri_pred"], 0)
        row["best_match"] = shortened(row["best_match"], _NAME_WIDTH)
        row["top_hit"] = shortened(row["top_hit"], _NAME_WIDTH) if differs else ""
        del row["top_hit_verdict"]
    return rows


def changes(result: RankResult) -> list[str]:
    """The first few peaks whose top hit is rejected, in words."""
    lines = []
    for peak in result.peaks:
        if peak.finding in (CHANGE, ALL_REJECTED) and peak.top_hit:
            instead = (
                f"{shortened(peak.best.title, _NAME_WIDTH)} is {peak.best.verdict}" if peak.best else "no hit fits"
            )
            lines.append(f"{peak_title(peak)}: {shortened(peak.top_hit.title, _NAME_WIDTH)} is rejected; {instead}")
    more = len(lines) - _MOST_CHANGES
    return lines[:_MOST_CHANGES] + [f"{more:,} more; --best lists every peak"] * (more > 0)


def peak_title(peak: RankedPeak) -> str:
    place = f"peak {shortened(peak.peak, 20)}" if peak.peak else "the peak"
    at = f" at {peak.time:g}" if peak.time else f" at index {peak.ri:g}" if peak.ri and not peak.peak else ""
    return place + at


def _full_row(peak: RankedPeak, hit: RankedHit) -> dict[str, Any]:
    head = {"peak": peak.peak, "ri": peak.ri, "name": hit.name, "smiles": hit.candidate.prediction.smiles}
    return head | hit.to_dict() | {"run": peak.run, "time": peak.time, "ri_margin": peak.ri_margin, "score": hit.score}


def _brief_row(peak: RankedPeak, hit: RankedHit, has_runs: bool, is_search: bool) -> dict[str, Any]:
    made, values = hit.candidate.prediction, hit.to_dict()
    return {
        "run": _tail(peak.run) if has_runs else "",
        "peak": peak.peak,
        "time": None if peak.peak else peak.time,
        "ri": peak.ri,
        "ri_margin": rounded(peak.ri_margin, 0),
        "candidate": shortened(hit.name or made.smiles or made.input, _NAME_WIDTH),
        "rank": values["rank"],
        "verdict": hit.verdict,
        **{name: rounded(values[name], 0) for name in _WHOLE_NUMBERS},
        "probability": values["probability"],
        "best_match": hit.best_match if is_search else "",
        "ri_model": made.model if made.model == "measured" else "",
        "ri_smiles": "" if hit.is_as_typed else made.smiles,
        "ri_source": made.source,
        "rank_note": "" if hit.note == NOT_IDENTIFIED and hit.name else hit.note,
    }


def _tail(run: str) -> str:
    """A run is often named by a long path, which differs at its end."""
    return shortened(run.replace("\\", "/").rstrip("/").rpartition("/")[2], 30)
