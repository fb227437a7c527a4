"""The analyst's decisions as a column of the hit table, so that they travel with it and can be typed there too."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import text_of
from gcpredict.files.table import Record
from gcpredict.identification.answers import NOT_IDENTIFIED, RankedHit, RankedPeak
from gcpredict.identification.decisions import MARKS, THIS_HIT, Measured, decided, deciding_row, judge_typed
from gcpredict.models.conditions import Conditions
from gcpredict.workflows.common.results import Result
from gcpredict.workflows.hits.reading import HitReader, Listing

DECISION_FIELD = "analyst_decision"
# A row of the hit table, from 0, to what the analyst says there.
Decisions: TypeAlias = Mapping[int, str]
# A table that was written again has the column twice, and the later one is numbered.
_HEADING = re.compile(rf"{DECISION_FIELD}(_\d+)?", re.IGNORECASE)


@dataclass(frozen=True)
class Decided(Result):
    peaks: tuple[RankedPeak, ...]


def read_decisions(header: Sequence[str], records: Sequence[Record]) -> Decisions:
    columns = _decision_columns(header)
    return {row: text_of(record.cells[columns[-1]]) for row, record in enumerate(records)} if columns else {}


def decision_cells(peaks: Sequence[RankedPeak], header: Sequence[str]) -> Decisions | None:
    """The column to write, or None if none is needed. Even an empty one must supersede the table's own."""
    cells = {deciding_row(peak): peak.decision for peak in peaks if peak.decision}
    return cells if cells or _decision_columns(header) else None


def honour(decisions: Decisions, peaks: Sequence[RankedPeak], listing: Listing, reader: HitReader) -> Decided:
    """`peaks` are the listing's, as they were judged."""
    said = {row: _tidied(text) for row, text in decisions.items() if text.strip()}
    if beyond := [row for row in said if row not in range(len(listing.records))]:
        raise DataError(f"there is a decision for row {beyond[0]}, which the table lacks", field="decisions")
    honoured, warnings = list(peaks), []
    for place, peak in enumerate(peaks if said else ()):
        hits = [hit for hit in peak.hits if hit.row in said]
        if not hits:
            continue
        text, where = said[hits[0].row], f"line {listing.records[hits[0].row].line}"
        if objection := _objection(hits, said):
            warnings.append(f"the analyst's decision on {where} was not applied: {objection}")
        elif text in MARKS or text == THIS_HIT:
            honoured[place] = decided(peak, text, hits[0] if text == THIS_HIT else None)
        else:
            measured = Measured(peak.ri, peak.tolerance, peak.offset)
            typed = judge_compound(text, measured, reader, listing.peaks[place].conditions)
            honoured[place] = decided(peak, text, typed)
            if typed.candidate.prediction.error:
                warnings.append(f"the analyst's {excerpt(text)} on {where} is kept, but could not be checked")
    count = sum(bool(peak.decision) for peak in honoured)
    notes = (f"the analyst's decisions were applied to {count:,} of the peaks",) if count else ()
    return Decided(tuple(honoured), notes=notes, warnings=tuple(warnings))


def judge_compound(text: str, measured: Measured, reader: HitReader, conditions: object = None) -> RankedHit:
    """A typed name or structure, predicted as the reader's hits are. `conditions` are the peak's own, if it has any."""
    own = conditions if isinstance(conditions, Conditions) else reader.conditions
    [[prediction]] = reader.engine.predict([text], [own])
    return judge_typed(text, prediction, measured)


def _objection(hits: list[RankedHit], said: Decisions) -> str:
    texts = {said[hit.row] for hit in hits}
    if len(texts) > 1 or (THIS_HIT in texts and len(hits) > 1):
        return "another row of the same peak has a different one"
    return "that row names no compound" if THIS_HIT in texts and hits[0].note == NOT_IDENTIFIED else ""


def _tidied(text: str) -> str:
    text = " ".join(text.split())
    return text.lower() if text.lower() in (THIS_HIT, *MARKS) else text


def _decision_columns(header: Sequence[str]) -> list[int]:
    return [column for column, heading in enumerate(header) if _HEADING.fullmatch(heading.strip())]
