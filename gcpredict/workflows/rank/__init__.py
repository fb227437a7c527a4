"""From a table of library hits to a verdict on each."""

import os
from collections.abc import Sequence
from dataclasses import replace

from gcpredict.errors import DataError
from gcpredict.files.ladders.reading import FirstCarbon, LadderFiles
from gcpredict.files.reading import open_table
from gcpredict.files.table import Table
from gcpredict.files.text import Source as File
from gcpredict.files.text import Upload
from gcpredict.files.writing import Destination
from gcpredict.identification.runs.review import review
from gcpredict.models import catalogue
from gcpredict.prediction.engine import ModelName
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.workflows.common.library import LibraryOrFile
from gcpredict.workflows.common.results import Columns, Output, Progress, no_progress
from gcpredict.workflows.hits.decisions import Decisions, honour, read_decisions
from gcpredict.workflows.hits.options import HitOptions
from gcpredict.workflows.hits.reading import HitReader, Listing
from gcpredict.workflows.rank.result import RankResult, write_ranking


def rank_file(
    hits: File | Sequence[str],
    output: Output | None = None,
    *,
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.GENERAL,
    ri: float | None = None,
    peaks: File | None = None,
    ladder: LadderFiles | Ladder | None = None,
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
    keep_uncalibrated: bool = False,
    decisions: Decisions | None = None,
) -> RankResult:
    """Judge a hit table or an export, or a list of candidates for one `ri`, as `gcpredict rank` does.

    The measured indices are `ri`, or come from a `ladder`, from `self_calibrate`, from the table of `peaks` or from
    the hit table itself. With an `output`, the table is written back with the results added. If self-calibration
    is refused, `keep_uncalibrated` gives the predictions and a warning instead of an error. `decisions` are the
    analyst's, by row from 0, and take the place of the table's column `analyst_decision`.
    """
    options = HitOptions.among(locals())
    reader = HitReader(options)
    if not isinstance(hits, str | os.PathLike | Upload):
        if ri is None or output is not None:
            raise DataError("structures as arguments need --ri; --peaks, --ladder and -o are for a hit table")
        listing = reader.of_candidates(hits, ri, progress)
        return _decided(_judged(reader, listing, None, progress), decisions, listing, reader)
    with open_table(hits, encoding, sheet) as table:
        listing = reader.read(table, progress)
        result = _decided(_judged(reader, listing, table, progress, keep_uncalibrated), decisions, listing, reader)
        said = len(table.notes)
        if output is not None:
            write_ranking(result, table, listing.records, Destination(output, format, overwrite))
    return replace(result, notes=(*result.notes, *table.notes[said:]))


def _decided(result: RankResult, decisions: Decisions | None, listing: Listing, reader: HitReader) -> RankResult:
    if decisions is None:
        decisions = read_decisions(result.header, listing.records)
    decided = honour(decisions, result.peaks, listing, reader)
    notes, warnings = result.notes + decided.notes, result.warnings + decided.warnings
    return replace(result, peaks=decided.peaks, notes=notes, warnings=warnings)


def _judged(
    reader: HitReader, listing: Listing, table: Table | None, progress: Progress, keep_uncalibrated: bool = False
) -> RankResult:
    options, rows = reader.options, len(listing.records)
    reviewed = review(listing.peaks, options.tolerance, options.self_calibrate, lambda: progress(rows, rows))
    if reviewed.refusal and not keep_uncalibrated:
        raise DataError(reviewed.refusal, field="ladder")
    made = (hit.prediction for peak in listing.peaks for hit in peak.hits)
    phases = dict.fromkeys(each.phase for each in made if not each.error)
    return RankResult(
        peaks=tuple(reviewed.peaks),
        phase=", ".join(phases) or reader.conditions.phase.name,
        scale=reader.engine.scale,
        ri_origin=options.origin,
        time_unit=listing.time_unit,
        name=table.name if table else "",
        layout=table.layout if table else "",
        header=tuple(table.header) if table else (),
        roles=listing.roles,
        notes=tuple(dict.fromkeys([*(table.notes if table else ()), *listing.notes, *reviewed.notes])),
        warnings=tuple(dict.fromkeys([*listing.warnings, *reviewed.warnings])),
    )
