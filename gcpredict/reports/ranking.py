"""What `rank` found, as rows and sentences."""

from typing import Any

from gcpredict.identification.answers import (
    ALL_REJECTED,
    CHANGE,
    FINDINGS,
    NOT_IDENTIFIED,
    TOP_HIT,
    RankedHit,
    RankedPeak,
)
from gcpredict.identification.listed_indices import LIBRARY
from gcpredict.identification.peaks import run_name
from gcpredict.identification.ranking import PLAUSIBLE
from gcpredict.prediction.library import MEASURED
from gcpredict.reports.rows import rounded, shortened
from gcpredict.workflows.rank.result import RankResult, peak_fields

_WHOLE_NUMBERS = ("ri_pred", "ri_low", "ri_high", "difference")
_NAME_WIDTH = 40
_MOST_CHANGES, _MOST_MISFITS = 10, 3


def hit_rows(result: RankResult, style: str) -> list[dict[str, Any]]:
    """A row for each hit, peak by peak. A 'table' is for people, and leaves out what a wide terminal cannot hold."""
    if style != "table":
        return [_full_row(peak, hit) for peak in result.peaks for hit in peak.hits]
    has_runs = len({peak.run for peak in result.peaks}) > 1
    # The order of candidates typed as arguments, or of a plain list, says nothing about their spectra.
    is_search = bool(result.layout) or "score" in result.roles or "hit" in result.roles
    return [_brief_row(peak, hit, has_runs, is_search) for peak in result.peaks for hit in peak.hits]


def peak_rows(result: RankResult, style: str) -> list[dict[str, Any]]:
    """A row for each peak, with its answer, by run and time."""
    has_runs = len({peak.run for peak in result.peaks}) > 1
    return [_brief_peak(peak, has_runs) if style == "table" else peak.to_dict() for peak in result.peaks_by_time()]


def summary(result: RankResult) -> list[tuple[str, str]]:
    """The first few changes, then the first few peaks that no hit fits; each line with its finding."""
    has_runs = len({peak.run for peak in result.peaks}) > 1
    lines = []
    for finding, most in ((CHANGE, _MOST_CHANGES), (ALL_REJECTED, _MOST_MISFITS)):
        peaks = [peak for peak in result.peaks_by_time() if peak.finding == finding]
        for peak in peaks[:most]:
            lines.append((finding, f"{peak_title(peak)}{f' of {_tail(peak.run)}' * has_runs}: {_outcome(peak)}"))
        if peaks[most:]:
            lines.append((finding, f"{len(peaks) - most:,} more; --best lists every peak"))
    return lines


def findings_line(result: RankResult) -> str:
    counts = result.counts()
    return ", ".join(f"{counts[finding]:,} {finding}" for finding in FINDINGS if counts[finding])


def _outcome(peak: RankedPeak) -> str:
    assert peak.top_hit is not None
    verdict = peak.top_hit.verdict or "unchecked"
    top = f"{_name(peak.top_hit)} is {'less likely' if verdict == PLAUSIBLE else verdict}"
    if peak.best:
        return f"{top}; {_name(peak.best)} is {peak.best.verdict}, with confidence {peak.confidence:.2f}"
    return f"{top}; {_perhaps(peak) or 'no hit fits'}"


def _perhaps(peak: RankedPeak) -> str:
    return f"perhaps {peak.suggestion}" if peak.suggestion else ""


def _name(hit: RankedHit | None) -> str:
    return shortened(hit.common_name, _NAME_WIDTH) if hit else ""


def _brief_peak(peak: RankedPeak, has_runs: bool) -> dict[str, Any]:
    line = peak.to_dict()
    return {
        "run": _tail(peak.run) if has_runs else "",
        "peak": peak.peak,
        "time": peak.time,
        "ri": rounded(peak.ri, 0),
        "finding": peak.finding,
        "best_match": _name(peak.best),
        "confidence": rounded(peak.confidence, 2),
        "score": line["score"],
        "area": peak.area,
        "ri_pred": rounded(line["ri_pred"], 0),
        "top_hit": "" if peak.best and peak.best.best_match == TOP_HIT else _name(peak.top_hit),
        "note": "; ".join(filter(None, [peak.note, _perhaps(peak)])),
    }


def peak_title(peak: RankedPeak) -> str:
    place = f"peak {shortened(peak.peak, 20)}" if peak.peak else "the peak"
    at = f" at {peak.time:g}" if peak.time else f" at index {peak.ri:g}" if peak.ri and not peak.peak else ""
    return place + at


def _full_row(peak: RankedPeak, hit: RankedHit) -> dict[str, Any]:
    head = {"peak": peak.peak, "ri": peak.ri, "name": hit.name, "smiles": hit.candidate.prediction.smiles}
    own = hit.to_dict()
    # A field keeps its place from release to release, so a later one comes last.
    later = {"confidence": own.pop("confidence"), **peak_fields(peak, hit), "area": peak.area}
    return head | own | {"run": peak.run, "time": peak.time, "ri_margin": peak.ri_margin, "score": hit.score} | later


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
        "confidence": rounded(hit.confidence, 2),
        "best_match": hit.best_match if is_search else "",
        "ri_model": made.model if made.model in (MEASURED, LIBRARY) else "",
        "ri_smiles": "" if hit.is_as_typed else made.smiles,
        "ri_source": made.source,
        "rank_note": "" if hit.note == NOT_IDENTIFIED and hit.name else hit.note,
        "suggestion": peak_fields(peak, hit)["suggestion"],
    }


def _tail(run: str) -> str:
    return shortened(run_name(run), 30)
