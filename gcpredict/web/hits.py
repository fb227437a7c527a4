"""The Check my hits view: how a file is read, its verdicts, and the reports to download."""

import io
from dataclasses import asdict
from typing import Any

from gcpredict.errors import DataError
from gcpredict.files.text import Upload
from gcpredict.web.form import Form, blaming
from gcpredict.web.jobs import Download
from gcpredict.web.report import ranking_data, report_page
from gcpredict.web.thumbnails import thumbnails
from gcpredict.workflows.common.results import Progress
from gcpredict.workflows.hits.preview import preview_file
from gcpredict.workflows.rank import rank_file
from gcpredict.workflows.rank.result import RankResult

FIELDS = (
    *("file", "columns", "sheet", "phase", "scale", "derivatize", "library", "peaks", "ri", "self_calibrate"),
    *("ladder", "first_carbon", "extrapolate", "time_unit", "ladder_unit"),
)
_MOST_DRAWINGS = 200
_WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


def preview(form: Form, progress: Progress) -> dict[str, Any]:
    with blaming("file"):
        shown = preview_file(
            _export(form), columns=form.columns(), sheet=form.text("sheet"), **form.checked("phase", "scale")
        )
    return asdict(shown)


def rank(form: Form, progress: Progress) -> dict[str, Any]:
    return ranking_data(_ranked(form, progress))


def workbook(form: Form, progress: Progress) -> Download:
    stream = io.BytesIO()
    _ranked(form, progress, stream)
    return Download(stream.getvalue(), _WORKBOOK)


def page(form: Form, progress: Progress) -> Download:
    return Download(report_page(_ranked(form, progress)).encode("utf-8", "replace"), "application/octet-stream")


def depict(form: Form, progress: Progress) -> dict[str, Any]:
    return {"pictures": thumbnails(form.texts("smiles", _MOST_DRAWINGS))}


def _export(form: Form) -> Upload:
    if (export := form.upload("file")) is None:
        raise DataError("choose the file that your software exported", field="file")
    return export


def _ranked(form: Form, progress: Progress, workbook: io.BytesIO | None = None) -> RankResult:
    with blaming("file"):
        return rank_file(
            _export(form),
            workbook,
            format="xlsx",
            ladder=form.upload("ladder"),
            peaks=form.upload("peaks"),
            library=form.upload("library"),
            ri=form.number("ri"),
            self_calibrate=form.flag("self_calibrate"),
            first_carbon=form.text("first_carbon"),
            extrapolate=form.flag("extrapolate"),
            time_unit=form.text("time_unit"),
            ladder_unit=form.text("ladder_unit"),
            columns=form.columns(),
            sheet=form.text("sheet"),
            progress=progress,
            **form.checked("phase", "derivatize", "scale"),
        )
