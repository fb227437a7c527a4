"""A view of the page as one file, to send to a colleague."""

import base64
import hashlib
import json
import os
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from string import Template
from typing import Any

from gcpredict import __version__
from gcpredict.support.output import atomic_output
from gcpredict.web.ranking_data import ranking_data
from gcpredict.web.study_data import cell_hits_data, heat_map_data
from gcpredict.web.thumbnails import thumbnails
from gcpredict.web.wording import for_the_page
from gcpredict.workflows.common.results import Progress, no_progress
from gcpredict.workflows.rank.result import RankResult
from gcpredict.workflows.study.result import StudyResult

STATIC = Path(__file__).with_name("static")
_SHARED_SCRIPTS = ("dom.js", "axes.js", "hit-list.js", "long-table.js")
_RANKING_SCRIPTS = ("parity.js", "peak-chart.js", "ranking.js")
_MOST_OTHER_HITS_DRAWN = 600
_Data = dict[str, Any]


def report_page(result: RankResult, progress: Progress = no_progress) -> bytes:
    data = ranking_data(result)
    structures = _worth_drawing(data["peaks"], lambda hit: hit["ri_smiles"])
    return _page(data, structures, _RANKING_SCRIPTS, progress)


def write_report(result: RankResult, path: str | os.PathLike[str]) -> None:
    _write(report_page(result), path)


def study_page(result: StudyResult, progress: Progress = no_progress) -> bytes:
    data = heat_map_data(result) | cell_hits_data(result, progress)
    peaks = (peak for run in data["peaks"] for peak in run if peak)
    of_hits = _worth_drawing(peaks, lambda hit: data["compounds"][hit["compound"]]["ri_smiles"])
    structures = [*(row.smiles for row in result.rows), *of_hits]
    return _page(data, structures, ["study.js"], progress)


def write_study(result: StudyResult, path: str | os.PathLike[str]) -> None:
    _write(study_page(result), path)


def _worth_drawing(peaks: Iterable[_Data], smiles_of: Callable[[_Data], str | None]) -> list[str | None]:
    """Every answer and top hit, and the likeliest of the thousands of other hits that a study can have."""
    leading: dict[str | None, None] = {}
    others: list[_Data] = []
    for peak in peaks:
        for place, hit in enumerate(peak["hits"]):
            if place in (peak["top"], peak["best"]):
                leading[smiles_of(hit)] = None
            else:
                others.append(hit)
    others.sort(key=lambda hit: -(hit["confidence"] or 0))
    likeliest = [smiles for smiles in dict.fromkeys(map(smiles_of, others)) if smiles not in leading]
    return [*leading, *likeliest[:_MOST_OTHER_HITS_DRAWN]]


def _page(data: dict[str, Any], structures: Iterable[str | None], scripts: Sequence[str], progress: Progress) -> bytes:
    """HTML that needs no other file, and may run no script but its own."""
    data = for_the_page(data) | {"pictures": thumbnails(filter(None, structures), progress)}
    script = "\n".join(_static(name) for name in (*_SHARED_SCRIPTS, *scripts, "report.js"))
    style = _static("style.css")
    policy = f"default-src 'none'; img-src data:; script-src {_allowing(script)}; style-src {_allowing(style)}"
    # With "<" escaped, no name can close the element that holds the data.
    payload = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    template = Template(_static("report.html"))
    return template.substitute(policy=policy, style=style, script=script, data=payload, version=__version__).encode()


def _write(page: bytes, path: str | os.PathLike[str]) -> None:
    with atomic_output(path) as stream:
        stream.write(page)


def _static(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def _allowing(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
