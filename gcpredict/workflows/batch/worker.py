"""A process that annotates rows. The standard pools lose all their work when one process dies."""

import multiprocessing
import os
import signal
import threading
from contextlib import suppress
from typing import Any

from gcpredict.workflows.batch.annotation import Annotated, Annotator


class Worker:
    """It starts when it is given work, and again if it has died."""

    def __init__(self, annotator: Annotator) -> None:
        self._annotator = annotator
        self._process: multiprocessing.Process | None = None

    def give(self, sources: list[Any]) -> None:
        if self._process is None:
            self._pipe, far_end = multiprocessing.Pipe()
            process = multiprocessing.Process(target=_serve, args=(self._annotator, far_end), daemon=True)
            with far_end:
                process.start()
                self._process = process
        # If it has died, `take` finds that out.
        with suppress(OSError):
            self._pipe.send(sources)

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
            self._process = None


def _serve(annotator: Annotator, pipe: Any) -> None:
    # The parent handles Ctrl-C; and if it is killed outright, its workers must not linger.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_follow_parent, daemon=True).start()
    with suppress(EOFError, OSError, MemoryError):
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
