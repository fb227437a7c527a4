"""Run a view's work off the server's loop, report its progress, and stop it when nobody waits for it."""

import asyncio
import logging
import threading
from collections.abc import AsyncIterator, Callable, Collection
from contextlib import suppress
from typing import Any, NamedTuple

from gcpredict.errors import GCPredictError
from gcpredict.web.form import Form
from gcpredict.web.wording import for_the_page
from gcpredict.workflows.common.results import Progress

WORK_THREAD = "gcpredict work"


class Download(NamedTuple):
    content: bytes
    kind: str


class InTwoParts(NamedTuple):
    """A result whose `first` part can be shown while the `rest` is worked out."""

    first: dict[str, Any]
    rest: Callable[[], dict[str, Any]]


class View(NamedTuple):
    """What a route does, and the fields that it takes. Long work waits for other long work, and holds up no other."""

    work: Callable[[Form, Progress], dict[str, Any] | InTwoParts | Download]
    fields: Collection[str]
    is_long: bool = False


class _Cancelled(BaseException):
    """Not an Exception, so that no workflow takes it for one input's failure."""


class Job:
    """One request's work, in a thread of its own. `turns` limits how many of its kind run at once.

    `warnings` are about the request itself.
    """

    def __init__(self, view: View, body: bytes, turns: threading.Semaphore) -> None:
        self.warnings: list[str] = []
        self._loop = asyncio.get_running_loop()
        self._events: asyncio.Queue[dict[str, Any]] = asyncio.Queue()
        self._is_cancelled = False
        # A daemon, so that Ctrl-C need not wait for it.
        threading.Thread(target=self._work, args=(view, body, turns), name=WORK_THREAD, daemon=True).start()

    async def events(self) -> AsyncIterator[dict[str, Any]]:
        """Any number of `progress` and `partial`, and then a `result` or an `error`."""
        while {"progress", "partial"} & (event := await self._events.get()).keys():
            yield event
        yield event

    def cancel(self) -> None:
        """The work stops when it next reports progress, or before it starts."""
        self._is_cancelled = True
        self._fail("the request was cancelled", "", 499)

    def _work(self, view: View, body: bytes, turns: threading.Semaphore) -> None:
        try:
            with turns:
                self._stop_if_cancelled()
                form = Form(body)
                self.warnings = form.unknown_fields(view.fields)
                result = view.work(form, self._progress)
                if isinstance(result, InTwoParts):
                    self._tell({"partial": self._worded(result.first)})
                    result = result.first | result.rest()
            self._tell({"result": self._worded(result) if isinstance(result, dict) else result})
        except _Cancelled:
            pass
        except GCPredictError as error:
            self._fail(str(error), error.field, 422)
        except Exception as error:
            # One request's fault must not leave the page waiting.
            logging.getLogger("gcpredict").error("a request failed: %r", error)
            self._fail(f"gcpredict could not do this ({type(error).__name__})", "", 500)

    def _worded(self, result: dict[str, Any]) -> dict[str, Any]:
        worded: dict[str, Any] = for_the_page(result)
        return worded | {"warnings": [*self.warnings, *worded.get("warnings", ())]}

    def _progress(self, done: int, total: int | None) -> None:
        self._stop_if_cancelled()
        self._tell({"progress": {"done": done, "total": total}})

    def _stop_if_cancelled(self) -> None:
        if self._is_cancelled:
            raise _Cancelled

    def _fail(self, message: str, field: str, status: int) -> None:
        self._tell(for_the_page({"error": message, "field": field, "status": status}) | {"warnings": self.warnings})

    def _tell(self, event: dict[str, Any]) -> None:
        # The loop is closed once the server has stopped.
        with suppress(RuntimeError):
            self._loop.call_soon_threadsafe(self._events.put_nowait, event)
