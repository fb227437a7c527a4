"""The verdict on each hit, and for each peak the answer that follows from them."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from gcpredict.identification.bleed import bleed_note
from gcpredict.identification.peaks import ListedHit, ListedPeak, spectral_order
from gcpredict.identification.ranking import FAILED, Candidate, best_match, default_tolerance, rank_predictions

# A peak's `finding`.
STANDS, CHANGE, ALL_REJECTED = "top hit stands", "change", "all rejected"
NOT_CHECKED, NOT_IDENTIFIED = "not checked", "not identified"
FINDINGS = (STANDS, CHANGE, ALL_REJECTED, NOT_CHECKED, NOT_IDENTIFIED)
# A hit's `best_match`.
TOP_HIT, INSTEAD = "top hit", "instead of top hit"
HIT_FIELDS = ("rank", "verdict", "ri_pred", "ri_low", "ri_high", "difference", "probability", "rank_note")
MORE_HIT_FIELDS = ("best_match", "ri_model", "ri_smiles", "ri_source")
_MOST_TWINS_NAMED, _LONGEST_NAME = 5, 40


@dataclass(frozen=True)
class RankedHit:
    """`row` is its place in the input, from 0, and `score` the software's spectral match.

    `verdict` is '' for a hit known only by name that could not be checked, and `note` says why. `best_match` is set
    on the best spectral match that the index does not reject: 'top hit' or 'instead of top hit'. Unless it
    `is_as_typed`, its structure was looked up or built.
    """

    row: int
    name: str
    score: float | None
    candidate: Candidate
    verdict: str
    note: str
    best_match: str = ""
    is_bleed: bool = False
    is_as_typed: bool = True

    @property
    def title(self) -> str:
        return self.name or self.candidate.prediction.input

    def to_dict(self) -> dict[str, Any]:
        """The columns that `rank` adds to its row."""
        candidate, made = self.candidate, self.candidate.prediction
        probability = None if candidate.probability is None else round(candidate.probability, 3)
        values = (
            candidate.rank,
            self.verdict,
            made.ri,
            made.low,
            made.high,
            candidate.difference,
            probability,
            self.note,
        )
        more = (self.best_match, None if made.error else made.model, made.smiles, made.source)
        return dict(zip(HIT_FIELDS + MORE_HIT_FIELDS, values + more, strict=True))


@dataclass(frozen=True)
class RankedPeak:
    """`hits` are in order of plausibility. `top_hit` is the software's, and `best` the answer, if there is one.

    `ri_margin` is the 90 % margin of a self-calibrated `ri`. `ri_note` says why there is none, or how it was got.
    """

    run: str
    peak: str
    time: float | None
    ri: float | None
    ri_margin: float | None
    ri_note: str
    hits: tuple[RankedHit, ...]
    finding: str
    top_hit: RankedHit | None = None
    best: RankedHit | None = None
    note: str = ""

    def to_dict(self) -> dict[str, Any]:
        """The peak's line in the summary."""
        best, top = self.best, self.top_hit
        return {
            "run": self.run,
            "peak": self.peak,
            "time": self.time,
            "ri": self.ri,
            "finding": self.finding,
            "best_match": best.title if best else "",
            "verdict": best.verdict if best else "",
            "ri_pred": best.candidate.prediction.ri if best else None,
            "top_hit": top.title if top else "",
            "top_hit_verdict": top.verdict if top else "",
            "note": self.note,
        }


def judge(peak: ListedPeak, tolerance: float | None) -> RankedPeak:
    named = [hit for hit in peak.hits if hit.is_named]
    made = [hit.prediction for hit in named]
    unnamed = [
        RankedHit(hit.row, hit.name, hit.score, Candidate(len(named), hit.prediction, FAILED), "", NOT_IDENTIFIED)
        for hit in peak.hits
        if not hit.is_named
    ]
    answer = RankedPeak(
        peak.run, peak.label, peak.time, peak.ri, peak.margin, peak.remark, tuple(unnamed), NOT_IDENTIFIED
    )
    if not named:
        return answer
    if peak.ri is None:
        candidates = [Candidate(position, each, FAILED) for position, each in enumerate(made)]
    else:
        own = default_tolerance(made[0].scale, peak.ri) if tolerance is None else tolerance
        candidates = rank_predictions(peak.ri, made, math.hypot(own, peak.margin or 0.0))
    ranked = {each.position: _ranked(each, named, peak.remark) for each in candidates}
    scores = [hit.score for hit in named]
    top, best = spectral_order(len(named), scores)[0], best_match(candidates, scores)
    finding, note = _finding(ranked, top, best, best_match(candidates, scores, checked_only=True))
    if best is not None and finding in (STANDS, CHANGE):
        ranked[best] = replace(ranked[best], best_match=TOP_HIT if best == top else INSTEAD)
    notes = [peak.remark, note, bleed_note(made[top].smiles, named[top].name)]
    return replace(
        answer,
        hits=(*ranked.values(), *unnamed),
        finding=finding,
        top_hit=ranked[top],
        best=None if best is None else ranked[best],
        note="; ".join(filter(None, notes)),
    )


def _finding(ranked: dict[int, RankedHit], top: int, best: int | None, checked: int | None) -> tuple[str, str]:
    """The peak's finding, and what must be said with it."""
    if best is None:
        return ALL_REJECTED, ""
    if best == checked:
        return (STANDS if best == top else CHANGE), ""
    problem = ranked[best].candidate.prediction.error
    notes = [f"{_short(ranked[best].title)} has no prediction"] if problem else []
    if best != top:
        notes.insert(0, "the top hit is rejected")
    if checked is not None:
        notes.append(f"the best hit that could be checked is {_short(ranked[checked].title)}")
    return NOT_CHECKED, "; ".join(notes)


def _ranked(candidate: Candidate, hits: Sequence[ListedHit], remark: str) -> RankedHit:
    hit, prediction = hits[candidate.position], candidate.prediction
    twins = [_short(hits[other].name or hits[other].prediction.input) for other in candidate.inseparable]
    twins[_MOST_TWINS_NAMED:] = ["..."] * (len(twins) > _MOST_TWINS_NAMED)
    bleed = bleed_note(prediction.smiles, hit.name)
    told_from = f"cannot be told from {', '.join(twins)}" if twins else ""
    note = "; ".join(filter(None, dict.fromkeys([remark, prediction.error, bleed, told_from, *prediction.warnings])))
    # Beside a library's name, "failed" would read as a rejection.
    verdict = "" if candidate.verdict == FAILED and hit.is_only_named else candidate.verdict
    return RankedHit(
        hit.row, hit.name, hit.score, candidate, verdict, note, is_bleed=bool(bleed), is_as_typed=hit.is_as_typed
    )


def _short(name: str) -> str:
    name = " ".join(name.partition("$$")[0].split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
