"""From a table of library hits to a verdict on each."""

import math
import os
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

from gcpredict.errors import DataError, excerpt
from gcpredict.files.formats import fields
from gcpredict.files.ladders.reading import FirstCarbon
from gcpredict.files.reading import open_table
from gcpredict.files.roles.compounds import Unidentified
from gcpredict.files.roles.indices import ESTIMATED
from gcpredict.files.table import Table
from gcpredict.files.text import Source as File
from gcpredict.files.text import Upload
from gcpredict.files.writing import Destination
from gcpredict.identification.answers import RankedPeak, judge
from gcpredict.identification.peaks import ListedHit, ListedPeak, Peak
from gcpredict.identification.ranking import default_tolerance
from gcpredict.identification.runs.wrong_phase import better_phase
from gcpredict.identification.runs.wrong_scale import all_far_off
from gcpredict.models import catalogue
from gcpredict.molecules.description import Description
from gcpredict.prediction.engine import Engine, ModelName
from gcpredict.prediction.result import Prediction
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.support.checks import positive
from gcpredict.workflows.common.library import LibraryOrFile, load_library
from gcpredict.workflows.common.peak_ladder import LadderOptions, indices_with_notes
from gcpredict.workflows.common.predicting import predict_rows
from gcpredict.workflows.common.results import Columns, Output, Progress, no_progress
from gcpredict.workflows.hits.hit_list import HitList
from gcpredict.workflows.hits.table_peaks import TablePeak
from gcpredict.workflows.rank.result import GIVEN, RankResult, write_ranking

_MOST_RUNS_REPORTED = 5


def rank_file(
    hits: File | Sequence[str],
    output: Output | None = None,
    *,
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.GENERAL,
    ri: float | None = None,
    peaks: File | None = None,
    ladder: File | Ladder | None = None,
    self_calibrate: bool = False,
    method: str | None = None,
    dead_time: float | str | None = None,
    first_carbon: FirstCarbon = None,
    extrapolate: bool = False,
    time_unit: str | None = None,
    ladder_unit: str | None = None,
    tolerance: float | None = None,
    derivatize: str | None = None,
    scale: str | None = None,
    library: LibraryOrFile = None,
    format: str | None = None,
    overwrite: bool = False,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> RankResult:
    """Judge a hit table or an export, or a list of candidates for one `ri`, as `gcpredict rank` does.

    The measured indices are `ri`, or come from a `ladder`, from `self_calibrate`, from the table of `peaks` or from
    the hit table itself. With an `output`, the table is written back with the results added.
    """
    _check_options(ri, peaks, ladder, self_calibrate, first_carbon)
    loaded = load_library(library)
    engine = Engine(model, derivatize=derivatize, scale=scale, library=loaded.library)
    job = _Job(engine, engine.conditions(phase, temperature), phase is not None)
    job.notes += loaded.notes_for([job.conditions.phase.name])
    job.warnings += loaded.warnings
    origin = ESTIMATED if self_calibrate else GIVEN if ladder is None else fields.CALCULATED
    with ExitStack() as closing:
        table = None
        if not isinstance(hits, str | os.PathLike | Upload):
            if ri is None or output is not None:
                raise DataError("structures as arguments need --ri; --peaks, --ladder and -o are for a hit table")
            job.take_candidates(hits, ri)
        else:
            table = closing.enter_context(open_table(hits, encoding, sheet))
            job.read_hits(table, columns or {}, ri, peaks, wants_times=origin != GIVEN)
        if ladder is not None:
            options = LadderOptions(ladder, method, dead_time, first_carbon, scale, time_unit, ladder_unit)
            if method is None and temperature is not None:
                options = replace(options, method="kovats")
            job.index_by_ladder(options, extrapolate)
        job.predict(progress)
        if self_calibrate:
            job.self_calibrate()
        job.question_runs()
        result = job.result(table, origin, tolerance)
        if table is None or output is None:
            return result
        said = len(table.notes)
        records = [hit.compound.record for hit in job.hits]
        write_ranking(result, table, records, Destination(output, format, overwrite))
    return replace(result, notes=(*result.notes, *table.notes[said:]))


def _check_options(ri: object, peaks: object, ladder: object, self_calibrate: bool, first_carbon: object) -> None:
    sources = {"--ri": ri is not None, "--ladder": ladder is not None, "--self-calibrate": self_calibrate}
    if len(given := [flag for flag, is_given in sources.items() if is_given]) > 1:
        raise DataError(f"{given[0]} and {given[1]} both give the measured index; choose one", field="ladder")
    if first_carbon is not None and ladder is None:
        raise DataError("--first-carbon numbers the alkanes of a --ladder, and there is none", field="first_carbon")


@dataclass
class _Job(HitList):
    """The steps that follow the reading: index, predict, question and judge."""

    predictions: list[Prediction] = field(default_factory=list)

    def index_by_ladder(self, options: LadderOptions, extrapolate: bool) -> None:
        times = [peak.time for peak in self.peaks]
        loaded = options.load(self.unit, times)
        problems = {place: peak.remark for place, peak in enumerate(self.peaks) if peak.remark}
        for peak, index in zip(
            self.peaks, indices_with_notes(loaded.ladder, times, problems, extrapolate), strict=True
        ):
            peak.ri, peak.remark = index
        self.unit = options.time_unit or self.unit or loaded.unit
        self.notes += loaded.notes
        self.warnings += loaded.warnings

    def predict(self, progress: Progress) -> None:
        conditions = {row: peak.conditions for peak in self.peaks for row in peak.rows}
        sources = [hit.compound.source for hit in self.hits]
        by_row = [conditions[hit.row] for hit in self.hits]
        self.predictions = predict_rows(self.engine, sources, by_row, self.conditions, progress)

    def self_calibrate(self) -> None:
        from gcpredict.identification.calibration.from_hits import self_calibrate

        runs, refusals, summaries = self._runs(), [], []
        for run in runs:
            evidence = self._evidence(run)
            try:
                calibration = self_calibrate(evidence)
            except DataError as error:
                refusals.append(_about(run, runs, "; ".join(filter(None, [str(error), better_phase(evidence)]))))
                for peak in run:
                    peak.remark = "the run could not be self-calibrated"
                continue
            summaries.append(_about(run, runs, calibration.summary))
            self.warnings += [_about(run, runs, warning) for warning in calibration.warnings]
            for peak, estimate in zip(run, calibration.estimates, strict=True):
                peak.ri, peak.margin, peak.remark = estimate.index, estimate.margin, peak.remark or estimate.reason
        if refusals and len(refusals) == len(runs):
            raise DataError(refusals[0], field="ladder")
        self.notes += _first_few(summaries)
        self.warnings += _first_few(refusals)

    def question_runs(self) -> None:
        runs, doubts = self._runs(), []
        for run in runs:
            evidence = self._evidence(run)
            if doubt := better_phase(evidence) or all_far_off(evidence):
                doubts.append(_about(run, runs, doubt))
        self.warnings += _first_few(doubts)

    def result(self, table: Table | None, origin: str, tolerance: float | None) -> RankResult:
        if tolerance is not None:
            positive(tolerance, "the tolerance")
        notes = [*(table.notes if table else ()), *self.notes]
        phases = dict.fromkeys(each.phase for each in self.predictions if not each.error)
        return RankResult(
            peaks=tuple(self._judged(peak, tolerance) for peak in self.peaks),
            phase=", ".join(phases) or self.conditions.phase.name,
            scale=self.engine.scale,
            ri_origin=origin,
            time_unit=self.unit,
            name=table.name if table else "",
            layout=table.layout if table else "",
            header=tuple(table.header) if table else (),
            roles=self.roles,
            notes=tuple(dict.fromkeys(notes)),
            warnings=tuple(dict.fromkeys(self.warnings)),
        )

    def _judged(self, peak: TablePeak, tolerance: float | None) -> RankedPeak:
        own = default_tolerance(self.engine.scale, peak.ri) if tolerance is None else tolerance
        hits = [self._listed(row) for row in peak.rows]
        listed = ListedPeak(peak.run, peak.label, hits, peak.time, peak.ri, peak.margin, peak.remark)
        return judge(listed, math.hypot(own, peak.margin or 0.0))

    def _listed(self, row: int) -> ListedHit:
        hit, prediction = self.hits[row], self.predictions[row]
        source = hit.compound.source
        return ListedHit(
            row,
            hit.compound.name,
            hit.score,
            prediction,
            is_named=not isinstance(source, Unidentified),
            is_only_named=isinstance(source, Description) and not source.structures,
            is_as_typed=isinstance(source, str) and not prediction.source,
        )

    def _runs(self) -> list[list[TablePeak]]:
        runs: dict[tuple[object, ...], list[TablePeak]] = {}
        for peak in self.peaks:
            runs.setdefault((peak.run, peak.conditions), []).append(peak)
        return list(runs.values())

    def _evidence(self, run: list[TablePeak]) -> list[Peak]:
        evidence = []
        for peak in run:
            rows = [row for row in peak.rows if not isinstance(self.hits[row].compound.source, Unidentified)]
            predictions, scores = [self.predictions[row] for row in rows], [self.hits[row].score for row in rows]
            # An estimate came from the hits, so it cannot speak for them.
            evidence.append(Peak(peak.time, predictions, scores, peak.ri if peak.margin is None else None))
        return evidence


def _about(run: list[TablePeak], runs: list[list[TablePeak]], message: str) -> str:
    return f"run {excerpt(run[0].run)}: {message}" if len(runs) > 1 and run[0].run else message


def _first_few(messages: list[str]) -> list[str]:
    more = len(messages) - _MOST_RUNS_REPORTED
    return messages[:_MOST_RUNS_REPORTED] + [f"likewise for {more:,} more runs"] * (more > 0)
