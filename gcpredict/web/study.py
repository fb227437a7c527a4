"""The Check my hits view for several runs: their names, the study's heat map, and its tables to download."""

import io
from typing import Any

from gcpredict.errors import blaming
from gcpredict.web.form import Form
from gcpredict.web.hits import SHARED_FIELDS, reading_options, shared_options
from gcpredict.web.jobs import Download, InTwoParts
from gcpredict.web.report import study_page
from gcpredict.web.study_data import cell_hits_data, heat_map_data
from gcpredict.workflows.common.results import Progress
from gcpredict.workflows.study import run_names, study_files
from gcpredict.workflows.study.result import StudyResult

FIELDS = ("files", "blank", "blank_ratio", "samples", *SHARED_FIELDS)
_MOST_BLANKS = 10_000


def runs(form: Form, progress: Progress) -> dict[str, Any]:
    with blaming("files"):
        return {"runs": run_names(form.uploads("files"), **reading_options(form))}


def study(form: Form, progress: Progress) -> InTwoParts:
    result = _lined_up(form, progress)
    return InTwoParts(heat_map_data(result), lambda: cell_hits_data(result, progress))


def download(kind: str, form: Form, progress: Progress) -> Download:
    if kind == "html":
        return Download(study_page(_lined_up(form, progress), progress), kind)
    stream = io.BytesIO()
    _lined_up(form, progress, output=stream, format=kind)
    return Download(stream.getvalue(), kind)


def _lined_up(form: Form, progress: Progress, **options: Any) -> StudyResult:
    if (ratio := form.number("blank_ratio")) is not None:
        options["blank_ratio"] = ratio
    with blaming("files"):
        return study_files(
            form.uploads("files"),
            blank=form.texts("blank", _MOST_BLANKS),
            samples=form.upload("samples"),
            progress=progress,
            **shared_options(form),
            **options,
        )
