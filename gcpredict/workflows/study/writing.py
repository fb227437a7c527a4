"""A study as CSV, or as a workbook that also has the paper's table, every peak's row, the runs and the notes."""

import csv
import io
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import IO, Any

from gcpredict.errors import DataError
from gcpredict.files.text import ending_of
from gcpredict.files.writing import Destination, output_stream
from gcpredict.identification.study.runs import Line, Run
from gcpredict.support.output import STANDARD_STREAM
from gcpredict.workflows.study.paper import CLASS_TOTALS, TOTAL_IDENTIFIED, paper_table
from gcpredict.workflows.study.result import ROW_FIELDS, StudyResult, area_shown

_DELIMITERS = {"csv": ",", "tsv": "\t"}
_TRACE_FIELDS = (
    *("run", "peak", "time", "second_time", "ri_measured", "ri", "area", "top_hit", "score"),
    *("row", "name", "duplicate_of"),
)


def kind_of(destination: Destination) -> str:
    wanted = destination.kind or destination.file_name() or ""
    with suppress(DataError):
        if (kind := destination.resolved_kind()) in (*_DELIMITERS, "xlsx") and ending_of(wanted) not in ("html", "htm"):
            return kind
    raise DataError(f"cannot write {wanted}: a study's table is written as csv, tsv or xlsx", field="format")


def write_study_table(
    result: StudyResult, runs: Sequence[Run], lines: Sequence[Line], destination: Destination, is_for_excel: bool
) -> None:
    """`runs` and `lines` go with the result's runs and rows."""
    kind = kind_of(destination)
    with output_stream(destination) as stream:
        if kind == "xlsx":
            _write_workbook(stream, result, _trace(result, runs, lines))
        else:
            text = io.StringIO()
            csv.writer(text, delimiter=_DELIMITERS[kind], lineterminator="\n").writerows(_compounds(result))
            # Excel reads α-pinene rightly only after a byte-order mark, which a program on a pipe does not expect.
            is_marked = is_for_excel and destination.path != STANDARD_STREAM and not text.getvalue().isascii()
            stream.write(text.getvalue().encode("utf-8-sig" if is_marked else "utf-8", "replace"))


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
    cells = {
        (cell.run, place): cell for line in lines for cell in line.cells for place in (cell.place, *cell.duplicates)
    }
    rows = {(cell.run, cell.place): number for number, line in enumerate(lines) for cell in line.cells}
    for run_number, run in enumerate(runs):
        for place, peak in enumerate(run.peaks):
            cell = cells[run_number, place]
            number = rows[cell.run, cell.place]
            row, top = result.rows[number], peak.top_hit if peak.named_hits else None
            shown = row.cells[cell.run]
            counted = None if place == cell.place else run.peaks[cell.place].label or cell.place + 1
            yield [
                *(run.name, _number(peak.label or place + 1), peak.time, run.second_times[place], peak.ri),
                *(shown.ri if shown else None, peak.area),
                *((top.name.partition("$$")[0].strip() or top.prediction.input, top.score) if top else ("", None)),
                *(number + 2, row.name, _number(counted)),
            ]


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
