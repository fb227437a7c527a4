"""From a hit table to its peaks, with their measured indices and a prediction for each hit."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

from gcpredict.files.roles.compounds import Unidentified
from gcpredict.files.table import Record, Table
from gcpredict.identification.listed_indices import LIBRARY, sharpened
from gcpredict.identification.peaks import ListedHit, ListedPeak
from gcpredict.models.general.table import placements
from gcpredict.molecules.description import Description
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import Prediction
from gcpredict.workflows.common.library import load_library
from gcpredict.workflows.common.predicting import Predicted, predict_rows
from gcpredict.workflows.common.results import Progress, Result, no_progress
from gcpredict.workflows.hits.hit_list import HitList
from gcpredict.workflows.hits.options import HitOptions
from gcpredict.workflows.hits.table_peaks import Hit


@dataclass(frozen=True)
class Listing(Result):
    """`records` are the table's rows, `roles` has the columns that were used, and `time_unit` is the peaks'."""

    peaks: list[ListedPeak]
    records: list[Record]
    roles: dict[str, int]
    time_unit: str | None


class HitReader:
    """Reads any number of tables, and resolves and predicts each distinct compound once."""

    def __init__(self, options: HitOptions) -> None:
        self.options = options
        self._library = load_library(options.library)
        self.engine = Engine(
            options.model, derivatize=options.derivatize, scale=options.scale, library=self._library.library
        )
        self.conditions = self.engine.conditions(options.phase, options.temperature)
        self._predicted: Predicted = {}

    def read(self, table: Table, progress: Progress = no_progress, options: HitOptions | None = None) -> Listing:
        """`options` may give this table a ladder or columns of its own. Self-calibration is left to the caller."""
        found = HitList(self.engine, self.conditions, options or self.options)
        found.read_table(table)
        return self._listing(found, progress)

    def of_candidates(self, candidates: Iterable[str], ri: float, progress: Progress = no_progress) -> Listing:
        found = HitList(self.engine, self.conditions, self.options)
        found.take_candidates(candidates, ri)
        return self._listing(found, progress)

    def _listing(self, found: HitList, progress: Progress) -> Listing:
        conditions = {row: peak.conditions for peak in found.peaks for row in peak.rows}
        sources = [hit.compound.source for hit in found.hits]
        by_row = [conditions[hit.row] for hit in found.hits]
        predictions = predict_rows(self.engine, sources, by_row, self.conditions, progress, self._predicted)
        predictions = sharpened(predictions, found.listed)
        predictions, cautions = _without_phase_cautions(predictions)
        hits = list(map(_listed, found.hits, predictions))
        peaks = [
            ListedPeak(
                peak.run,
                peak.label,
                [hits[row] for row in peak.rows],
                peak.time,
                peak.ri,
                remark=peak.remark,
                conditions=peak.conditions,
                area=next((area for row in peak.rows if (area := found.hits[row].area) is not None), None),
            )
            for peak in found.peaks
        ]
        return Listing(
            peaks,
            [hit.compound.record for hit in found.hits],
            found.roles,
            found.unit,
            notes=(
                *self._library.notes_for([self.conditions.phase.name]),
                *found.notes,
                *_listed_notes(found, predictions),
            ),
            warnings=(*self._library.warnings, *found.warnings, *cautions),
        )


def _without_phase_cautions(predictions: list[Prediction]) -> tuple[list[Prediction], list[str]]:
    """That a phase has thin evidence is said once for the table, and not of every hit."""
    of_phases = {each.caution() for each in placements().values()}
    cautions = sorted({warning for made in predictions for warning in made.warnings} & of_phases)
    if cautions:
        own = [tuple(warning for warning in made.warnings if warning not in of_phases) for made in predictions]
        predictions = [replace(made, warnings=warnings) for made, warnings in zip(predictions, own, strict=True)]
    return predictions, cautions


def _listed_notes(found: HitList, predictions: list[Prediction]) -> list[str]:
    used = sum(predictions[row].model == LIBRARY for row in found.listed)
    outcome = f"sharpen {used:,} of the predictions" if used else "are not used: they fit no prediction on this phase"
    return [f"the library's measured indices {outcome}"] if found.listed else []


def _listed(hit: Hit, prediction: Prediction) -> ListedHit:
    source = hit.compound.source
    return ListedHit(
        hit.row,
        hit.compound.name,
        hit.score,
        prediction,
        is_named=not isinstance(source, Unidentified),
        is_only_named=isinstance(source, Description) and not source.structures,
        is_as_typed=isinstance(source, str) and not prediction.source,
        match=hit.match,
    )
