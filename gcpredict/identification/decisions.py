"""The analyst's last word on a peak: one of its hits, another compound, unknown, or background.

A decision changes its own peak alone. It never counts as evidence for a run's offset or for another peak.
"""

from dataclasses import replace
from typing import NamedTuple

from gcpredict.identification.answers import BACKGROUND, CHOSEN, NOT_IDENTIFIED, RankedHit, RankedPeak
from gcpredict.identification.ranking import DEFAULT_TOLERANCE, rank_predictions
from gcpredict.prediction.result import Prediction

# A decision is one of these words, or else a compound.
THIS_HIT = "this hit"
MARKS = {"unknown": NOT_IDENTIFIED, "background": BACKGROUND}
# The `row` of a typed compound, which has none.
TYPED = -1


class Measured(NamedTuple):
    """What a peak's hits were judged against, as in RankedPeak."""

    ri: float | None
    tolerance: float | None = None
    offset: float = 0.0


def judge_typed(text: str, prediction: Prediction, measured: Measured) -> RankedHit:
    """The verdict that a hit would get. With no spectrum behind it, it has no confidence."""
    tolerance = DEFAULT_TOLERANCE if measured.tolerance is None else measured.tolerance
    [candidate] = rank_predictions(measured.ri, [prediction], tolerance, measured.offset)
    candidate = replace(candidate, probability=None, confidence=None)
    note = "; ".join(filter(None, [prediction.error, *prediction.warnings]))
    verdict = candidate.verdict if candidate.rank else ""
    return RankedHit(TYPED, text, None, candidate, verdict, note, is_as_typed=not prediction.source)


def decided(peak: RankedPeak, decision: str, chosen: RankedHit | None = None) -> RankedPeak:
    """`chosen` is one of the peak's hits or a typed compound; without it the decision is one of the MARKS."""
    hits = {hit.row: replace(hit, best_match="") for hit in peak.hits}
    best = None if chosen is None else replace(chosen, best_match=CHOSEN)
    if best and best.row in hits:
        hits[best.row] = best
    before = peak.best.common_name if peak.best else peak.finding
    return replace(
        peak,
        hits=tuple(hits.values()),
        finding=CHOSEN if best else MARKS[decision],
        top_hit=hits[peak.top_hit.row] if peak.top_hit else None,
        best=best,
        note=f"the analyst's decision; without it, {before}",
        suggestion=None,
        decision=decision,
        overruled=peak,
    )


def deciding_row(peak: RankedPeak) -> int:
    """The row of the hit table on which the peak's decision stands: the chosen hit's, or else its first."""
    if peak.best and peak.decision == THIS_HIT:
        return peak.best.row
    return min(hit.row for hit in peak.hits)
