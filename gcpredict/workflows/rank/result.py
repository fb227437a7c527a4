"""What `rank` found, and the table that it writes."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from gcpredict.files.formats import fields
from gcpredict.files.roles.indices import ESTIMATED
from gcpredict.files.table import Record, Table
from gcpredict.files.writing import Additions, Destination, Sheet, record_writer
from gcpredict.identification.answers import (
    ALL_REJECTED,
    BACKGROUND,
    CHANGE,
    CHOSEN,
    FINDINGS,
    HIT_FIELDS,
    INSTEAD,
    NOT_IDENTIFIED,
    STANDS,
    UNCERTAIN,
    RankedHit,
    RankedPeak,
)
from gcpredict.identification.ranking import DOUBTFUL, PLAUSIBLE, REJECTED, VERDICTS
from gcpredict.support.ordering import natural_order
from gcpredict.workflows.common.results import Result
from gcpredict.workflows.hits.decisions import DECISION_FIELD, decision_cells

_GREEN, _YELLOW, _RED, _BLUE, _GREY, _VIOLET = "C6EFCE", "FFEB9C", "FFC7CE", "BDD7EE", "E7E6E6", "E2D5F5"
_PEAK_FIELDS = ("finding", "suggestion", "ri_offset")
_VERDICT_FILLS = {PLAUSIBLE: _GREEN, DOUBTFUL: _YELLOW, REJECTED: _RED}
_FILLS = {
    "verdict": _VERDICT_FILLS,
    "top_hit_verdict": _VERDICT_FILLS,
    "best_match": {INSTEAD: _BLUE, CHOSEN: _VIOLET},
    "finding": {
        STANDS: _GREEN,
        CHANGE: _BLUE,
        ALL_REJECTED: _RED,
        UNCERTAIN: _YELLOW,
        BACKGROUND: _GREY,
        CHOSEN: _VIOLET,
    },
}


@dataclass(frozen=True)
class RankResult(Result):
    """`ri_origin` is 'given', 'calculated' from a ladder or 'estimated' by self-calibration.

    `header` is the hit table's, and `roles` has the column, from 0, that was taken for each role.
    """

    peaks: tuple[RankedPeak, ...]
    phase: str
    scale: str
    ri_origin: str
    time_unit: str | None
    name: str
    layout: str
    header: tuple[str, ...]
    roles: dict[str, int]

    def counts(self) -> dict[str, int]:
        """Hits by verdict, and peaks by finding. A hit without a verdict is 'unchecked', unless it is background."""
        hits = [hit for peak in self.peaks for hit in peak.hits if hit.note != NOT_IDENTIFIED]
        verdicts = Counter(hit.verdict for hit in hits if hit.candidate.rank)
        in_sample = [hit for peak in self.peaks if peak.finding != BACKGROUND for hit in peak.hits]
        verdicts["unchecked"] = sum(not hit.candidate.rank and hit.note != NOT_IDENTIFIED for hit in in_sample)
        findings = Counter(peak.finding for peak in self.peaks)
        return {
            "hits": len(hits),
            **{verdict: verdicts[verdict] for verdict in (*VERDICTS, "unchecked")},
            "peaks": len(self.peaks),
            **{finding: findings[finding] for finding in FINDINGS},
        }

    def peaks_by_time(self) -> list[RankedPeak]:
        """Run by run, in order of elution."""
        return sorted(
            self.peaks, key=lambda peak: (natural_order(peak.run), peak.time or math.inf, peak.ri or math.inf)
        )


def write_ranking(result: RankResult, table: Table, records: Sequence[Record], destination: Destination) -> None:
    """The hit table in its own order, with the results added; a workbook also gains a summary."""
    index_fields = _index_fields(result.ri_origin, destination.resolved_kind())
    decisions = decision_cells(result.peaks, table.header)
    values: dict[int, list[Any]] = {}
    for peak in result.peaks:
        index = {"ri": peak.ri, "ri_note": peak.ri_note, "ri_origin": result.ri_origin, "ri_margin": peak.ri_margin}
        for hit in peak.hits:
            values[hit.row] = [*(index[name] for name in index_fields), *hit.to_dict().values()]
            values[hit.row] += peak_fields(peak, hit).values()
            values[hit.row] += [] if decisions is None else [decisions.get(hit.row, "")]
    additions = Additions(
        (*index_fields, *HIT_FIELDS, "confidence", *_PEAK_FIELDS, *([] if decisions is None else [DECISION_FIELD])),
        ri_place=0 if result.ri_origin == fields.CALCULATED else None,
        origin=result.ri_origin,
        fills=_FILLS,
        sheets=[Sheet("Summary", _summary(result)), Sheet("Notes", _about(result))],
    )
    with record_writer(table, destination, additions) as write:
        write(records, [values[row] for row in range(len(records))])


def peak_fields(peak: RankedPeak, hit: RankedHit) -> dict[str, Any]:
    """What a hit's row says of its peak. A suggestion stands on the top hit's."""
    suggestion = str(peak.suggestion or "") if peak.top_hit and hit.row == peak.top_hit.row else ""
    return dict(zip(_PEAK_FIELDS, (peak.finding, suggestion, peak.offset or None), strict=True))


def _index_fields(origin: str, kind: str) -> tuple[str, ...]:
    if origin == ESTIMATED:
        # In a spectral library RI_ORIGIN describes RETENTIONINDEX, and the estimate is named RI_ESTIMATED instead.
        return ("ri", "ri_margin") if kind in ("msp", "mgf") else ("ri", "ri_origin", "ri_margin")
    return ("ri", "ri_note") if origin == fields.CALCULATED else ()


def _summary(result: RankResult) -> list[list[Any]]:
    lines = [peak.to_dict() for peak in result.peaks_by_time()]
    filled = [name for name in (lines[0] if lines else ()) if any(line[name] not in (None, "") for line in lines)]
    return [filled, *([line[name] for name in filled] for line in lines)]


def _about(result: RankResult) -> list[list[Any]]:
    settings = {"file": result.name, "phase": result.phase, "scale": result.scale, "indices": result.ri_origin}
    return [
        ["item", "value"],
        *([name, value] for name, value in (settings | result.counts()).items()),
        *(["warning", warning] for warning in result.warnings),
        *(["note", note] for note in result.notes),
    ]
