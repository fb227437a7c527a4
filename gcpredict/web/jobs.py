"""Run a view's work off the server's loop, and report its progress."""

import asyncio
import json
import logging
import threading
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

from gcpredict.errors import GCPredictError
from gcpredict.web.form import Form
from gcpredict.workflows.common.results import Progress


class Download(NamedTuple):
    content: bytes
    media_type: str


View: TypeAlias = Callable[[Form, Progress], dict[str, Any] | Download]


class _Abandoned(Exception):
    """The browser has gone, or has asked for something else."""


class Job:
    """One request's work, in a thread of its own. `turns` limits how many of its kind run at once."""

    def __init__(self, view: View, body: bytes, turns: threading.Semaphore) -> None:
        self._loop = asyncio.get_running_loop()
        self._events: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        self._is_abandoned = False
        # A daemon, so that Ctrl-C need not wait for it.
        threading.Thread(target=self._work, args=(view, body, turns), daemon=True).start()

    async def events(self) -> AsyncIterator[dict[str, Any]]:
        """Any number of `progress`, and then a `result` or an `error`."""
        while "progress" in (event := await self._events.get()):
            yield event
        yield event

    async def lines(self) -> AsyncIterator[str]:
        try:
            async for event in self.events():
                yield json.dumps(event) + "\n"
        finally:
            self._is_abandoned = True

    def _work(self, view: View, body: bytes, turns: threading.Semaphore) -> None:
        try:
            with turns:
                self._tell({"result": view(Form(body), self._progress)})
        except _Abandoned:
            pass
        except GCPredictError as error:
            self._tell({"error": str(error), "field": error.field, "status": 422})
        except Exception as error:
            # One request's fault must not leave the page waiting.
            logging.getLogger("gcpredict").error("a request failed: %r", error)
            self._tell({"error": f"gcpredict could not do this ({type(error).__name__})", "field": "", "status": 500})

    def _progress(self, done: int, total: int | None) -> None:
        if self._is_abandoned:
            raise _Abandoned
        self._tell({"progress": {"done": done, "total": total}})

    def _tell(self, event: dict[str, Any]) -> None:
        # The loop is closed once the server has stopped.
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._events.put_nowait, event)
