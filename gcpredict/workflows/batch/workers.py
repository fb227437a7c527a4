"""Annotate a stream of records in chunks, on one core or several."""

import gc
import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain, islice
from typing import Any, NamedTuple

from gcpredict.errors import GCPredictError
from gcpredict.files.roles.compounds import Source
from gcpredict.files.table import Record
from gcpredict.prediction.engine import CHUNK_SIZE
from gcpredict.workflows.batch.annotation import Annotated, Annotator

# Below this many chunks, starting workers costs more than they save.
_CHUNKS_WORTH_SHARING = 4
_CHUNK_CHARACTERS = 2_000_000
_MOST_WORKERS_ON_WINDOWS = 61


class Chunk(NamedTuple):
    records: list[Record]
    annotated: Annotated


def annotate(
    records: Iterable[Record], source_of: Callable[[Record], Source], annotator: Annotator, jobs: int | None
) -> Generator[Chunk, None, None]:
    """Chunks of records with their results, in order. `jobs` of None uses every core if the input is large."""
    chunks = _chunks(records)
    first = list(islice(chunks, _CHUNKS_WORTH_SHARING if jobs is None else 2))
    if jobs is None:
        jobs = _cores() if len(first) == _CHUNKS_WORTH_SHARING else 1
    # Loads the tables before workers fork, and keeps the collector from walking them again and again.
    annotator(["C=C", "C=O"])
    gc.freeze()
    try:
        if jobs == 1 or len(first) < 2:
            yield from (Chunk(chunk, annotator(list(map(source_of, chunk)))) for chunk in chain(first, chunks))
        else:
            yield from _in_workers(chain(first, chunks), source_of, annotator, pool_size(jobs))
    finally:
        gc.unfreeze()


def pool_size(jobs: int) -> int:
    return min(jobs, _MOST_WORKERS_ON_WINDOWS) if sys.platform == "win32" else jobs


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_workers(
    chunks: Iterable[list[Record]], source_of: Callable[[Record], Source], annotator: Annotator, workers: int
) -> Iterator[Chunk]:
    from concurrent.futures import Future, ProcessPoolExecutor
    from concurrent.futures.process import BrokenProcessPool

    pending: deque[tuple[list[Record], Future[Annotated]]] = deque()
    waiting = 0
    pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(annotator,))
    try:
        for chunk in chunks:
            # Names are resolved here, so that one Java process serves the whole run.
            sources = annotator.engine.look_up(list(map(source_of, chunk)))
            pending.append((chunk, pool.submit(_work, sources)))
            waiting += _weight(chunk)
            while waiting > 2 * workers:
                done, future = pending.popleft()
                waiting -= _weight(done)
                yield Chunk(done, future.result())
        yield from (Chunk(done, future.result()) for done, future in pending)
    except BrokenProcessPool:
        raise GCPredictError("a worker process died, perhaps for lack of memory; try fewer --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _weight(chunk: list[Record]) -> int:
    """A chunk that ends in a huge record counts as several, so that fewer of them wait in memory."""
    return 1 + chunk[-1].size() // _CHUNK_CHARACTERS


def _chunks(records: Iterable[Record]) -> Iterator[list[Record]]:
    """Bounded in rows and in text, so that memory stays flat whatever the records hold."""
    chunk, size = [], 0
    for record in records:
        chunk.append(record)
        size += record.size()
        if len(chunk) == CHUNK_SIZE or size > _CHUNK_CHARACTERS:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk


_annotator: list[Annotator] = []


def _start_worker(annotator: Annotator) -> None:
    import threading

    _annotator.append(annotator)
    # The parent handles Ctrl-C; and if it is killed outright, its workers must not linger.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    import multiprocessing

    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(sources: list[Any]) -> Annotated:
    return _annotator[0](sources)
