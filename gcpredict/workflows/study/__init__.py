"""From the exports of many runs to one table of compounds by samples."""

import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import count

from gcpredict.errors import DataError, excerpt
from gcpredict.files.ladders.reading import FirstCarbon, LadderFiles
from gcpredict.files.roles.amounts import AmountKind
from gcpredict.files.text import Source as File
from gcpredict.files.text import Upload, source_name
from gcpredict.files.writing import Destination
from gcpredict.files.writing.columns import distinct
from gcpredict.identification.study.alignment import PASSES
from gcpredict.identification.study.blanks import USUAL_RATIO, Blanks
from gcpredict.identification.study.identity import identify
from gcpredict.identification.study.lineup import Lineup, line_up
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.engine import ModelName
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.support.checks import positive
from gcpredict.support.collector import without_collector
from gcpredict.support.ordering import natural_order
from gcpredict.support.output import is_same_file
from gcpredict.workflows.common.library import LibraryOrFile
from gcpredict.workflows.common.results import Columns, Output, Progress, no_progress
from gcpredict.workflows.hits.options import HitOptions
from gcpredict.workflows.study.reading import ReadRun, StudyReader, origins_in
from gcpredict.workflows.study.remarks import notes_on, some_names, warnings_on
from gcpredict.workflows.study.result import ROW_FIELDS, StudyResult, StudyRun
from gcpredict.workflows.study.rows import OwnVerdicts, Rows
from gcpredict.workflows.study.samples import BLANK, Sample, blank_files, blanks_by, read_samples, replicate_groups
from gcpredict.workflows.study.sources import Origin, expand, headings
from gcpredict.workflows.study.writing import kind_of, write_study_table

# The per cent of the work that is done when the files are read, the peaks lined up, and the rows named.
_READ, _LINED_UP, _NAMED = 55, 85, 95


def study_files(
    files: File | Sequence[File],
    output: Output | None = None,
    *,
    blank: File | Sequence[File] = (),
    blank_ratio: float = USUAL_RATIO,
    samples: File | None = None,
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.GENERAL,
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
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> StudyResult:
    """Line up the peaks of many runs and name each row, as `gcpredict study` does.

    `files` may be patterns and folders. Each `blank` is such too, or a part of a run's name, or '=' and a whole name.
    `samples` is a table of each run's group, ladder and role. `progress` counts to 100.
    """
    options = HitOptions.among(locals())
    positive(blank_ratio, "the blank ratio")
    destination = Destination(output, format)
    kind_of(destination)
    blanks, described = _listed(blank), read_samples(samples)
    ladders = [] if ladder is None or isinstance(ladder, Ladder) else _listed(ladder)
    others = [samples, peaks, library, *ladders, *(sample.ladder for sample in described)]
    sources = expand([*_listed(files), *(file for word in blanks for file in blank_files(word))], others)
    reader = StudyReader(options, described)
    with without_collector():
        for number, source in enumerate(sources):
            reader.read(source, _part_of(progress, _READ * number / len(sources), _READ / len(sources)))
        _check_reading(reader)
        _protect_inputs(destination, [*others, *(each.file for each in reader.origins), *reader.failures])
        read = _with_roles(reader, blanks)
        runs = [each.run for each in read]
        lineup = line_up(runs, _ticker(_part_of(progress, _READ, _LINED_UP - _READ), PASSES * len(runs)))
        answers, reviewed = identify(runs, lineup.lines, tolerance)
        progress(_NAMED, 100)
        in_blanks = map(Blanks(runs, blank_ratio).reason, lineup.lines)
        backgrounds = [answer.background or reason for answer, reason in zip(answers, in_blanks, strict=True)]
        rows = Rows(runs, lineup.lines, answers, backgrounds, reader.cas_texts, reader.hits.engine.scale)
        kinds = [each.amounts for each in read if each.amounts is not None]
        result = StudyResult(
            runs=_described(read, lineup),
            rows=rows.made(),
            phase=_phase_of(read) or reader.hits.conditions.phase.name,
            scale=rows.scale,
            ri_origin=", ".join(sorted({each.options.origin for each in read})),
            amount=min(kinds, default=AmountKind.AREA).name.lower(),
            failed=tuple(map(_failure, reader.failures.items())),
            peak_of=OwnVerdicts(rows, tolerance),
            notes=(*reader.notes.said(), *notes_on(read, lineup), *reviewed.notes),
            warnings=(
                *reader.warnings.said(),
                *_unmatched(described, reader),
                *warnings_on(read, lineup),
                *reviewed.warnings,
            ),
        )
        if output is not None:
            write_study_table(result, runs, lineup.lines, destination, reader.is_from_desktop)
    progress(100, 100)
    return result


def run_names(
    files: File | Sequence[File],
    *,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> list[str]:
    """What `study_files` would call the runs of those files that can be read. No hit is looked up."""
    options = HitOptions(columns=columns, sheet=sheet, encoding=encoding)
    origins = []
    for source in expand(_listed(files), ()):
        with suppress(DataError):
            origins += origins_in(source, options)
    return sorted(_column_names(origins), key=natural_order)


def _listed(given: File | Sequence[File]) -> list[File]:
    return [given] if isinstance(given, str | os.PathLike | Upload) else list(given)


def _column_names(origins: Sequence[Origin]) -> list[str]:
    return distinct(headings(origins), taken=ROW_FIELDS)


def _part_of(progress: Progress, start: float, size: float) -> Progress:
    return lambda done, total: progress(int(start + size * done / (total or done or 1)), 100)


def _ticker(progress: Progress, total: int) -> Callable[[], object]:
    done = count(1)
    return lambda: progress(next(done), total)


def _failure(failure: tuple[str, Exception]) -> str:
    file, error = failure
    return str(error) if os.path.basename(file) in str(error) else f"{file}: {error}"


def _check_reading(reader: StudyReader) -> None:
    if reader.runs:
        return
    if not reader.failures:
        raise DataError("there is no run among the files", field="files")
    first = next(iter(reader.failures.items()))
    opening = f"none of the {len(reader.failures):,} files could be read; " * (len(reader.failures) > 1)
    raise DataError(opening + _failure(first), field=first[1].field or "files")


def _protect_inputs(destination: Destination, inputs: Sequence[object]) -> None:
    paths = (os.fspath(each) for each in inputs if isinstance(each, str | os.PathLike))
    if (output := destination.file_name()) and any(is_same_file(path, output) for path in paths):
        raise DataError(f"{output} is one of the study's files, and would be lost; choose another name", field="output")


def _with_roles(reader: StudyReader, blanks: Sequence[File]) -> list[ReadRun]:
    """The runs in order of their names, each with its group, and with the blanks marked."""
    names = _column_names([each.origin for each in reader.runs])
    named = sorted(zip(names, reader.runs, strict=True), key=lambda pair: natural_order(pair[0]))
    marked = {name for name, each in named if each.sample.role == BLANK}
    unread = {origin.names()[0]: origin for origin in reader.unread()}
    for word in blanks:
        found = blanks_by(word, {name: each.origin for name, each in named})
        if not found and not blanks_by(word, unread):
            listing = some_names([name for name, _ in named])
            raise DataError(f"the blank {excerpt(source_name(word))} is none of the runs, {listing}", field="blank")
        marked |= found
    if len(marked) == len(named):
        raise DataError("every run is a blank, so there is no sample to compare with them", field="blank")
    groups = replicate_groups([name for name, _ in named])
    return [
        replace(each, run=replace(each.run, name=name, group=each.sample.group or group, is_blank=name in marked))
        for (name, each), group in zip(named, groups, strict=True)
    ]


def _unmatched(described: Sequence[Sample], reader: StudyReader) -> list[str]:
    origins = [*reader.origins, *reader.unread()]
    used = {each.sample for each in reader.runs}
    unused = [each.run for each in described if each not in used and not any(o.answers_to(each.run) for o in origins)]
    unlisted = [each.origin.names()[0] for each in reader.runs if described and not each.sample.run]
    return [
        *[f"the table of samples lists runs that the study lacks: {some_names(unused)}"] * bool(unused),
        *[f"the table of samples does not list {some_names(unlisted)}"] * bool(unlisted),
    ]


def _phase_of(read: Sequence[ReadRun]) -> str:
    stated = {peak.conditions for each in read for peak in each.run.peaks}
    phases = sorted({each.phase.name for each in stated if isinstance(each, Conditions)})
    if len(phases) > 1:
        raise DataError(f"a study is on one phase, and these files have {' and '.join(phases)}", field="phase")
    return "".join(phases)


def _described(read: Sequence[ReadRun], lineup: Lineup) -> tuple[StudyRun, ...]:
    runs = {}
    for programme, batch in enumerate(lineup.batches, 1):
        for number in batch.programme.runs:
            run, shift = read[number].run, round(batch.drifts.get(number, 0.0), 1) + 0.0
            file = read[number].origin.file
            runs[number] = StudyRun(run.name, file, run.group, run.is_blank, shift, programme, len(run.peaks))
    return tuple(runs[number] for number in range(len(read)))
