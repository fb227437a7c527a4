"""From a table of library hits to a verdict on each."""

import math
from collections.abc import Iterable, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field, replace

from gcpredict.errors import DataError, excerpt
from gcpredict.files import fields
from gcpredict.files.compounds import Compound, Unidentified, read_compounds
from gcpredict.files.indices import ESTIMATED, IndexSource
from gcpredict.files.ladders import FirstCarbon
from gcpredict.files.reading import open_table
from gcpredict.files.roles import Roles
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Source as File
from gcpredict.files.times import read_times
from gcpredict.files.writing import Destination
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.engine import Engine, ModelName
from gcpredict.prediction.ranking import default_tolerance
from gcpredict.prediction.result import Prediction
from gcpredict.prediction.run_checks import Peak, all_far_off, better_phase
from gcpredict.retention.ladder import Ladder
from gcpredict.retention.scales import find_scale
from gcpredict.support.checks import positive
from gcpredict.workflows.hits import Hit, PeakList, TablePeak, group_rows, join, read_indices, read_scores
from gcpredict.workflows.library import LibraryOrFile, load_library
from gcpredict.workflows.peak_ladder import LadderOptions, indices_with_notes
from gcpredict.workflows.predicting import predict_rows
from gcpredict.workflows.rank_result import GIVEN, RankResult, write_ranking
from gcpredict.workflows.results import Columns, Output, Progress, no_progress
from gcpredict.workflows.row_phases import RowConditions, other_than
from gcpredict.workflows.verdicts import RankedPeak, judge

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
        if type(hits) in (list, tuple):
            if ri is None or output is not None:
                raise DataError("structures as arguments need --ri; --peaks, --ladder and -o are for a hit table")
            job.take_candidates(hits, ri)  # type: ignore[arg-type]
        else:
            table = closing.enter_context(open_table(hits, encoding, sheet))  # type: ignore[arg-type]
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
class _Job:
    """The steps of `rank_file`, and what each leaves for the next."""

    engine: Engine
    conditions: Conditions
    phase_given: bool
    hits: list[Hit] = field(default_factory=list)
    peaks: list[TablePeak] = field(default_factory=list)
    predictions: list[Prediction] = field(default_factory=list)
    unit: str | None = None
    roles: dict[str, int] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def take_candidates(self, candidates: Iterable[str], ri: float) -> None:
        self.hits = [Hit(row, Compound(Record(row + 1, [text]), text, text)) for row, text in enumerate(candidates)]
        self._take_as_one_peak(ri)

    def read_hits(
        self, table: Table, columns: Columns, ri: float | None, peaks: File | None, wants_times: bool
    ) -> None:
        # With a table of peaks, --ri-column is about that table.
        own_columns = {role: name for role, name in columns.items() if peaks is None or role not in ("ri", "time")}
        roles = Roles(table, own_columns, other_than(self.conditions.phase.family))
        compounds = list(read_compounds(table, roles))
        records = [each.record for each in compounds]
        scores = read_scores(table, roles, records)
        self.hits = [Hit(row, compound, scores[row]) for row, compound in enumerate(compounds)]
        self.roles = roles.taken
        has_own_values = ri is None and peaks is None
        own = self._read_peaks(
            table, roles, records, has_own_values and wants_times, has_own_values and not wants_times
        )
        self.peaks, self.unit = own.peaks, own.unit
        if ri is not None:
            labelled = {(peak.run, peak.label, peak.time) for peak in own.peaks}
            if len(labelled) > 1 and table.layout:
                raise DataError(
                    f"--ri is for one peak, and {table.name} has {len(labelled):,}; give --ladder or --peaks"
                )
            if len(labelled) > 1:
                self.warnings.append(f"--ri is for one peak, so the {len(labelled):,} of {table.name} are taken as one")
            self._take_as_one_peak(ri)
        elif peaks is not None:
            measured = self._read_peak_file(peaks, columns, wants_times)
            join(own, measured)
            self.unit = measured.unit or own.unit

    def _take_as_one_peak(self, ri: float) -> None:
        rows = list(range(len(self.hits)))
        self.peaks = [TablePeak("", "", self.conditions, rows, ri=positive(ri, "the measured index"))] if rows else []

    def _read_peak_file(self, path: File, columns: Columns, wants_times: bool) -> PeakList:
        with open_table(path) as table:
            shared = {role: name for role, name in columns.items() if role in ("ri", "time", "peak")}
            if shared.get("peak") and shared["peak"] not in table.header:
                del shared["peak"]
            roles = Roles(table, shared, other_than(self.conditions.phase.family))
            peaks = self._read_peaks(table, roles, list(table.records), wants_times, not wants_times)
        self.notes += table.notes
        return peaks

    def _read_peaks(
        self, table: Table, roles: Roles, records: list[Record], needs_times: bool, needs_indices: bool
    ) -> PeakList:
        conditions_of = RowConditions(table, roles, self.engine, self.conditions, self.phase_given)
        conditions = list(map(conditions_of, records))
        self.notes += conditions_of.notes()
        self.warnings += conditions_of.warnings
        try:
            times = read_times(table, roles, records)
        except DataError:
            if needs_times:
                raise
            times = None
        if needs_times and times is None:
            raise DataError(f"{roles.missing('time')}, or give the peaks' times with --peaks", field="columns")
        indices = None
        if needs_indices:
            index_of = IndexSource(table, roles, find_scale(self.engine.scale), optional=True)
            indices = read_indices(index_of, records, conditions)
            if records and not any(isinstance(index, float) for index in indices):
                raise _no_index(table, roles, str(indices[0]), has_times=times is not None)
        peaks = group_rows(table, roles, records, conditions, times, indices)
        return PeakList(table.name, peaks, times.unit if times else None)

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
        from gcpredict.prediction.self_calibration import self_calibrate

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
        hits, predictions = [self.hits[row] for row in peak.rows], [self.predictions[row] for row in peak.rows]
        return judge(peak, hits, predictions, math.hypot(own, peak.margin or 0.0))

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


def _no_index(table: Table, roles: Roles, first_problem: str, has_times: bool) -> DataError:
    column = roles.peek("ri")
    if column is None:
        problem = str(roles.missing("ri")).partition(". Choose")[0]
    else:
        problem = f"{table.name} has no measured index in {excerpt(table.header[column])} ({first_problem})"
    remedies = "Give --ladder, or --self-calibrate if there is none" if has_times else "Give --peaks or --ri"
    return DataError(f"{problem}. {remedies}; --ri-column chooses a column", field="ladder" if has_times else "ri")


def _about(run: list[TablePeak], runs: list[list[TablePeak]], message: str) -> str:
    return f"run {excerpt(run[0].run)}: {message}" if len(runs) > 1 and run[0].run else message


def _first_few(messages: list[str]) -> list[str]:
    more = len(messages) - _MOST_RUNS_REPORTED
    return messages[:_MOST_RUNS_REPORTED] + [f"likewise for {more:,} more runs"] * (more > 0)
