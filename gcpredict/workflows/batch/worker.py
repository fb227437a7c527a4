"""A process that annotates rows. The standard pools lose all their work when one process dies."""

import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from multiprocessing.connection import wait
from typing import Any

from gcpredict.errors import GCPredictError
from gcpredict.support.interrupts import ignore_ctrl_c, keeping_blocked_signals
from gcpredict.workflows.batch.annotation import Annotated, Annotator

_MOST_STARTS = 3
_NO_START = (
    "a worker process could not start; try --jobs 1. A Python program that gives `jobs` must do its work under "
    '`if __name__ == "__main__":`'
)


class Worker:
    """It starts again if it has died."""

    def __init__(self, annotator: Annotator) -> None:
        self._annotator = annotator
        self._process: multiprocessing.Process | None = None
        self._is_ready = False

    def start(self) -> multiprocessing.Process:
        """Without waiting for it: where there is no fork, each takes a second or more to load RDKit."""
        if self._process is None:
            try:
                self._pipe, far_end = multiprocessing.Pipe()
                process = multiprocessing.Process(target=_serve, args=(self._annotator, far_end), daemon=True)
                with far_end, keeping_blocked_signals():
                    process.start()
                    self._process = process
            except OSError:
                raise GCPredictError(_NO_START) from None
        return self._process

    def give(self, sources: list[Any]) -> None:
        if not self._is_ready:
            self._await_start()
        # If it has died, `take` finds that out.
        with suppress(OSError):
            self._pipe.send(sources)

    def _await_start(self) -> None:
        """On Windows the pipe stays open if a process dies before it has taken its end, so watch the process too."""
        for _ in range(_MOST_STARTS):
            process = self.start()
            with suppress(EOFError, OSError):
                if self._pipe in wait([self._pipe, process.sentinel]):
                    self._is_ready = self._pipe.recv()
                    return
            self.stop()
        raise GCPredictError(_NO_START)

    def take(self) -> Annotated | None:
        """Wait for the result. None if the process died."""
        try:
            result = self._pipe.recv()
        except (EOFError, OSError):
            self.stop()
            return None
        if isinstance(result, Exception):
            raise result
        return result

    def stop(self) -> None:
        if self._process is not None:
            self._process.kill()
            self._process.join()
            self._pipe.close()
            self._process, self._is_ready = None, False


def _serve(annotator: Annotator, pipe: Any) -> None:
    # The parent handles Ctrl-C; and if it is killed outright, its workers must not linger.
    ignore_ctrl_c()
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_follow_parent, daemon=True).start()
    with suppress(EOFError, OSError, MemoryError):
        pipe.send(True)
        while True:
            sources = pipe.recv()
            try:
                pipe.send(annotator(sources))
            except MemoryError:
                raise
            except Exception as error:
                pipe.send(error)


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
