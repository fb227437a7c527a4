"""The view of a ranking, as data for the page and as one file to send to a colleague."""

import base64
import hashlib
import json
import os
from pathlib import Path
from string import Template
from typing import Any

from gcpredict import __version__
from gcpredict.identification.answers import NOT_IDENTIFIED, RankedHit, RankedPeak
from gcpredict.support.output import atomic_output
from gcpredict.web.thumbnails import thumbnails
from gcpredict.workflows.rank.result import RankResult

STATIC = Path(__file__).with_name("static")
_SCRIPTS = ("dom.js", "axes.js", "parity.js", "ranking.js", "report.js")


def ranking_data(result: RankResult) -> dict[str, Any]:
    return {
        "name": os.path.basename(result.name),
        "layout": result.layout,
        "phase": result.phase,
        "scale": result.scale,
        "ri_origin": result.ri_origin,
        "time_unit": result.time_unit,
        "counts": result.counts(),
        "notes": result.notes,
        "warnings": result.warnings,
        "peaks": list(map(_peak, result.peaks)),
    }


def _peak(peak: RankedPeak) -> dict[str, Any]:
    """`top` and `best` are places in `hits`."""
    hits = [hit for hit in peak.hits if hit.note != NOT_IDENTIFIED]
    place_of = {hit.row: place for place, hit in enumerate(hits)}
    return {
        "run": peak.run,
        "peak": peak.peak,
        "time": peak.time,
        "ri": peak.ri,
        "ri_margin": peak.ri_margin,
        "finding": peak.finding,
        "note": peak.note,
        "top": place_of[peak.top_hit.row] if peak.top_hit else None,
        "best": place_of[peak.best.row] if peak.best else None,
        "hits": list(map(_hit, hits)),
    }


def _hit(hit: RankedHit) -> dict[str, Any]:
    return {"name": hit.title, "score": hit.score, "bleed": hit.is_bleed} | hit.to_dict()


def report_page(result: RankResult) -> str:
    """HTML that needs no other file, and may run no script but its own."""
    data = ranking_data(result)
    structures = (hit["ri_smiles"] for peak in data["peaks"] for hit in peak["hits"])
    data["pictures"] = thumbnails(filter(None, structures))
    script = "\n".join(_static(name) for name in _SCRIPTS)
    style = _static("style.css")
    policy = f"default-src 'none'; img-src data:; script-src {_allowing(script)}; style-src {_allowing(style)}"
    # With "<" escaped, no name can close the element that holds the data.
    payload = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    return Template(_static("report.html")).substitute(
        policy=policy, style=style, script=script, data=payload, version=__version__
    )


def write_report(result: RankResult, path: str | os.PathLike[str]) -> None:
    page = report_page(result)
    with atomic_output(path) as stream:
        stream.write(page.encode())


def _static(name: str) -> str:
    return (STATIC / name).read_text(encoding="utf-8")


def _allowing(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
