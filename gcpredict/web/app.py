"""The routes: the page's own files, and the JSON API under it."""

import asyncio
import json
import threading
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Any

from starlette.applications import Starlette
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response, StreamingResponse
from starlette.routing import Route
from starlette.types import ASGIApp

from gcpredict import __version__
from gcpredict.files.roles.headings import known_roles
from gcpredict.models.conditions import known_phases
from gcpredict.resources import EXAMPLES
from gcpredict.web import form, hits, plan, predict, study
from gcpredict.web.guard import Guard
from gcpredict.web.jobs import Download, Job, View
from gcpredict.web.report import STATIC
from gcpredict.workflows.hits.preview import HIT_ROLES

_Endpoint = Callable[[Request], Awaitable[Response]]
_TYPES = {".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
_EXAMPLE_STUDY = sorted(f"study/{path.name}" for path in (EXAMPLES / "study").glob("*.csv"))
_EXAMPLE_FILES = ("export.txt", "alkanes.csv", *_EXAMPLE_STUDY)
_STREAM = "application/x-ndjson"
_DOWNLOAD_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "csv": "text/csv",
    # As text/html, a browser could show it as a page of this server.
    "html": "application/octet-stream",
}
_VIEWS = {
    "predict": View(predict.predict, predict.FIELDS),
    "depict": View(hits.depict, ["smiles"]),
    "judge": View(hits.judge, hits.JUDGE_FIELDS),
    "preview": View(hits.preview, hits.FIELDS),
    "rank": View(hits.rank, hits.FIELDS, is_long=True),
    **{f"rank.{kind}": View(partial(hits.download, kind), hits.FIELDS, is_long=True) for kind in _DOWNLOAD_TYPES},
    "runs": View(study.runs, study.FIELDS),
    "study": View(study.study, study.FIELDS, is_long=True),
    **{f"study.{kind}": View(partial(study.download, kind), study.FIELDS, is_long=True) for kind in _DOWNLOAD_TYPES},
    "simulate": View(plan.simulate, plan.FIELDS, is_long=True),
}
_QUICK_AT_ONCE, _LONG_AT_ONCE = 8, 2


def create_app(port: int) -> ASGIApp:
    """Every file that can be served is read here, once; a request only picks among them."""
    routes = [Route("/", _fixed((STATIC / "index.html").read_bytes(), _TYPES[".html"]))]
    for path in STATIC.iterdir():
        if path.suffix in _TYPES and path.suffix != ".html":
            routes.append(Route(f"/static/{path.name}", _fixed(path.read_bytes(), _TYPES[path.suffix])))
    for name in _EXAMPLE_FILES:
        routes.append(Route(f"/examples/{name}", _fixed((EXAMPLES / name).read_bytes(), "text/plain")))
    routes.append(Route("/api/choices", _fixed(json.dumps(_choices()).encode(), "application/json")))
    quick, long = threading.Semaphore(_QUICK_AT_ONCE), threading.Semaphore(_LONG_AT_ONCE)
    for name, view in _VIEWS.items():
        endpoint = _endpoint(view, long if view.is_long else quick, may_stream="." not in name)
        routes.append(Route(f"/api/{name}", endpoint, methods=["POST"]))
    return Guard(Starlette(routes=routes), port)


def _choices() -> dict[str, Any]:
    return {
        "version": __version__,
        "phases": [
            {"name": each.name, "chemistry": each.chemistry, "aliases": each.aliases} for each in known_phases()
        ],
        "roles": {role: known_roles()[role].means for role in HIT_ROLES},
        "example_study": _EXAMPLE_STUDY,
        "most_upload_bytes": form.MOST_UPLOAD_BYTES,
    }


def _fixed(content: bytes, media_type: str) -> _Endpoint:
    async def endpoint(request: Request) -> Response:
        return Response(content, media_type=media_type)

    return endpoint


def _endpoint(view: View, turns: threading.Semaphore, may_stream: bool) -> _Endpoint:
    watchers: set[asyncio.Task[None]] = set()

    async def endpoint(request: Request) -> Response:
        if request.headers.get("content-type", "").partition(";")[0].strip() != "application/json":
            return _json({"error": "send the request as application/json", "field": ""}, 415)
        if (body := await _bounded_body(request)) is None:
            return _json({"error": form.TOO_LARGE, "field": "file"}, 413)
        job = Job(view, body, turns)
        # The loop alone would not keep the task alive.
        watchers.add(watcher := asyncio.create_task(_cancel_when_left(request, job)))
        watcher.add_done_callback(watchers.discard)
        if may_stream and _STREAM in request.headers.get("accept", ""):
            lines = (json.dumps(event) + "\n" async for event in job.events())
            return StreamingResponse(lines, media_type=_STREAM)
        return await _whole_reply(job)

    return endpoint


async def _cancel_when_left(request: Request, job: Job) -> None:
    """The same message comes once the reply has been sent, when there is nothing left to cancel."""
    while (await request.receive())["type"] != "http.disconnect":
        pass
    job.cancel()


async def _whole_reply(job: Job) -> Response:
    last = [event async for event in job.events()][-1]
    if "error" in last:
        status = last.pop("status")
        return _json(last, status)
    if not isinstance(result := last["result"], Download):
        return _json(result, 200)
    headers = {"Content-Disposition": "attachment", "Gcpredict-Warnings": json.dumps(job.warnings)}
    return Response(result.content, media_type=_DOWNLOAD_TYPES[result.kind], headers=headers)


async def _bounded_body(request: Request) -> bytes | None:
    """None if it is too large, whether or not the request says so beforehand."""
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > form.MOST_REQUEST_BYTES:
        return None
    parts, size = [], 0
    try:
        async for part in request.stream():
            parts.append(part)
            if (size := size + len(part)) > form.MOST_REQUEST_BYTES:
                return None
    except ClientDisconnect:
        return b""
    return b"".join(parts)


def _json(content: dict[str, Any], status: int) -> Response:
    return Response(json.dumps(content), status, media_type="application/json")
