"""A study as CSV, or as a workbook that also has the paper's table, every peak's row, the runs and the notes."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from typing import IO, Any

from gcpredict.errors import DataError
from gcpredict.files.writing import Destination
from gcpredict.identification.study.runs import Line, Run
from gcpredict.support.output import atomic_output
from gcpredict.workflows.study.paper import CLASS_TOTALS, TOTAL_IDENTIFIED, paper_table
from gcpredict.workflows.study.result import ROW_FIELDS, StudyResult, area_shown

_DELIMITERS = {"csv": ",", "tsv": "\t"}
_TRACE_FIELDS = (
    *("run", "peak", "time", "second_time", "ri_measured", "ri", "area", "top_hit", "score"),
    *("row", "name", "duplicate_of"),
)


def kind_of(destination: Destination) -> str:
    if (kind := destination.resolved_kind()) not in (*_DELIMITERS, "xlsx"):
        raise DataError(f"a study is written as csv, tsv or xlsx, not as {kind}", field="format")
    return kind


def write_study_table(
    result: StudyResult, runs: Sequence[Run], lines: Sequence[Line], destination: Destination
) -> None:
    """`runs` and `lines` go with the result's runs and rows."""
    kind = kind_of(destination)
    with _stream(destination) as stream:
        if kind == "xlsx":
            _write_workbook(stream, result, _trace(result, runs, lines))
        else:
            text = io.StringIO()
            csv.writer(text, delimiter=_DELIMITERS[kind], lineterminator="\n").writerows(_compounds(result))
            stream.write(text.getvalue().encode("utf-8", "replace"))


def _stream(destination: Destination) -> AbstractContextManager[IO[bytes]]:
    given: Any = destination.path
    return nullcontext(given) if hasattr(given, "write") else atomic_output(destination.file_name())


def _write_workbook(stream: IO[bytes], result: StudyResult, trace: Iterator[Sequence[Any]]) -> None:
    from gcpredict.files.workbooks.draft import Draft, empty_workbook
    from gcpredict.files.workbooks.new_sheet import NewSheet

    draft = Draft(empty_workbook())
    in_bold = {0: dict.fromkeys((CLASS_TOTALS, TOTAL_IDENTIFIED), draft.styles.bold())}
    sheets = {
        "Compounds": _compounds(result),
        "Paper": iter(paper_table(result)),
        "Peaks": trace,
        "Runs": _runs(result),
        "Notes": _notes(result),
    }
    for title, rows in sheets.items():
        sheet = NewSheet(draft, title, next(rows), in_bold if title == "Paper" else None)
        for row in rows:
            sheet.append(row)
        sheet.finish()
    draft.save(stream)


def _compounds(result: StudyResult) -> Iterator[Sequence[Any]]:
    yield [*ROW_FIELDS, *(run.name for run in result.runs)]
    for row in result.rows:
        yield [*row.to_dict().values(), *map(area_shown, row.cells)]


def _trace(result: StudyResult, runs: Sequence[Run], lines: Sequence[Line]) -> Iterator[Sequence[Any]]:
    """Every peak of the input. `row` is the number that a spreadsheet shows beside its compound."""
    yield _TRACE_FIELDS
    homes = [
        {place: (number, cell) for number, cell in own for place in (cell.place, *cell.duplicates)}
        for own in _cells_by_run(len(runs), lines)
    ]
    for run, home in zip(runs, homes, strict=True):
        for place, peak in enumerate(run.peaks):
            number, cell = home[place]
            row, top = result.rows[number], peak.top_hit if peak.named_hits else None
            shown = row.cells[cell.run]
            counted = None if place == cell.place else run.peaks[cell.place].label or cell.place + 1
            yield [
                *(run.name, _number(peak.label or place + 1), peak.time, run.second_times[place], peak.ri),
                *(shown.ri if shown else None, peak.area),
                *((top.name.partition("$$")[0].strip() or top.prediction.input, top.score) if top else ("", None)),
                *(number + 2, row.name, _number(counted)),
            ]


def _cells_by_run(runs: int, lines: Sequence[Line]) -> list[list[Any]]:
    cells: list[list[Any]] = [[] for _ in range(runs)]
    for number, line in enumerate(lines):
        for cell in line.cells:
            cells[cell.run].append((number, cell))
    return cells


def _number(label: str | int | None) -> str | int | None:
    return int(label) if isinstance(label, str) and label.isdecimal() and len(label) < 10 else label


def _runs(result: StudyResult) -> Iterator[Sequence[Any]]:
    yield ["run", "group", "role", "programme", "peaks", "drift", "file"]
    for run in result.runs:
        yield [
            run.name,
            run.group,
            "blank" if run.is_blank else "sample",
            run.programme,
            run.peaks,
            run.shift,
            run.file,
        ]


def _notes(result: StudyResult) -> Iterator[Sequence[Any]]:
    yield ["item", "value"]
    settings = {"phase": result.phase, "scale": result.scale, "indices": result.ri_origin, "cells": result.amount}
    yield from (settings | result.counts()).items()
    for kind, remarks in (("not read", result.failed), ("warning", result.warnings), ("note", result.notes)):
        yield from ([kind, remark] for remark in remarks)
