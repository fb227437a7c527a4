"""The Check my hits view: how a file is read, its verdicts, a typed compound's, and the reports to download."""

import io
from dataclasses import asdict
from typing import Any

from gcpredict.errors import DataError, blaming
from gcpredict.files.text import Upload
from gcpredict.identification.decisions import Measured
from gcpredict.web.form import Form
from gcpredict.web.jobs import Download
from gcpredict.web.ranking_data import hit_data, ranking_data
from gcpredict.web.report import report_page
from gcpredict.web.thumbnails import thumbnails
from gcpredict.workflows.common.results import Progress
from gcpredict.workflows.hits.decisions import judge_compound
from gcpredict.workflows.hits.options import HitOptions
from gcpredict.workflows.hits.preview import preview_file
from gcpredict.workflows.hits.reading import HitReader
from gcpredict.workflows.rank import rank_file
from gcpredict.workflows.rank.result import RankResult

# Those that one file and a study have in common.
SHARED_FIELDS = (
    *("columns", "sheet", "encoding", "phase", "scale", "derivatize", "library", "self_calibrate"),
    *("ladder", "first_carbon", "extrapolate", "time_unit", "ladder_unit"),
)
FIELDS = ("file", "peaks", "ri", "decisions", "keep_uncalibrated", *SHARED_FIELDS)
JUDGE_FIELDS = ("compound", *Measured._fields, "phase", "temperature", "derivatize", "scale", "library")
_MOST_DRAWINGS = 200


def preview(form: Form, progress: Progress) -> dict[str, Any]:
    with blaming("file"):
        return asdict(preview_file(_export(form), **reading_options(form), **form.checked("phase", "scale")))


def rank(form: Form, progress: Progress) -> dict[str, Any]:
    return ranking_data(_ranked(form, progress))


def download(kind: str, form: Form, progress: Progress) -> Download:
    if kind == "html":
        return Download(report_page(_ranked(form, progress), progress), kind)
    stream = io.BytesIO()
    _ranked(form, progress, output=stream, format=kind)
    return Download(stream.getvalue(), kind)


def judge(form: Form, progress: Progress) -> dict[str, Any]:
    """One typed compound against one peak, whose `ri`, `tolerance` and `offset` are as `rank` gave them."""
    if (compound := form.text("compound")) is None:
        raise DataError("type a name, a CAS number or a SMILES", field="compound")
    measured = Measured(form.number("ri"), form.number("tolerance"), form.number("offset") or 0.0)
    predicting = form.checked("phase", "temperature", "derivatize", "scale")
    reader = HitReader(HitOptions(library=form.upload("library"), tolerance=measured.tolerance, **predicting))
    return {"hit": hit_data(judge_compound(" ".join(compound.split()), measured, reader))}


def depict(form: Form, progress: Progress) -> dict[str, Any]:
    return {"pictures": thumbnails(form.texts("smiles", _MOST_DRAWINGS))}


def reading_options(form: Form) -> dict[str, Any]:
    return {"columns": form.columns(), "sheet": form.text("sheet"), "encoding": form.text("encoding")}


def shared_options(form: Form) -> dict[str, Any]:
    return {
        **reading_options(form),
        **form.checked("phase", "derivatize", "scale"),
        "ladder": form.uploads("ladder") or None,
        "library": form.upload("library"),
        **{name: form.flag(name) for name in ("self_calibrate", "extrapolate")},
        **{name: form.text(name) for name in ("first_carbon", "time_unit", "ladder_unit")},
    }


def _export(form: Form) -> Upload:
    if (export := form.upload("file")) is None:
        raise DataError("choose the file that your software exported", field="file")
    return export


def _ranked(form: Form, progress: Progress, **writing: Any) -> RankResult:
    with blaming("file"):
        return rank_file(
            _export(form),
            peaks=form.upload("peaks"),
            ri=form.number("ri"),
            decisions=form.decisions(),
            keep_uncalibrated=form.flag("keep_uncalibrated"),
            progress=progress,
            **shared_options(form),
            **writing,
        )
