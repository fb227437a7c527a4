"""Annotate a stream of records in chunks, on one core or several."""

import gc
import os
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, NamedTuple

from gcpredict.errors import GCPredictError
from gcpredict.files.roles.compounds import Source
from gcpredict.files.table import Record
from gcpredict.prediction.engine import CHUNK_SIZE
from gcpredict.workflows.batch.annotation import Annotated, Annotator

if TYPE_CHECKING:
    from gcpredict.workflows.batch.worker import Worker

# Below this many chunks, starting workers costs more than they save.
_CHUNKS_WORTH_SHARING = 4
_CHUNK_CHARACTERS = 2_000_000
_MOST_LOST_IN_A_ROW = 20
_LOST = "the process that worked on this row died, perhaps for lack of memory"


class Chunk(NamedTuple):
    records: list[Record]
    annotated: Annotated


class _Task(NamedTuple):
    records: list[Record]
    sources: list[Any]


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
            yield from _in_workers(chain(first, chunks), source_of, annotator, jobs)
    finally:
        gc.unfreeze()


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _in_workers(
    chunks: Iterator[list[Record]], source_of: Callable[[Record], Source], annotator: Annotator, jobs: int
) -> Iterator[Chunk]:
    """Each worker has one chunk at a time, so it is known what one that dies was working on."""
    from gcpredict.workflows.batch.worker import Worker

    first = list(islice(chunks, jobs))
    workers = deque(Worker(annotator) for _ in first)
    pending: deque[_Task] = deque()
    rescue = _Rescue(annotator)
    try:
        for worker in workers:
            worker.start()
        for records in chain(first, chunks):
            # Names are resolved here, so that one Java process serves the whole run.
            task = _Task(records, annotator.engine.look_up(list(map(source_of, records))))
            done = list(rescue.collect(workers[0], pending.popleft())) if len(pending) == len(workers) else []
            workers[0].give(task.sources)
            workers.rotate(-1)
            pending.append(task)
            yield from done
        for worker, task in zip(workers, pending, strict=True):
            yield from rescue.collect(worker, task)
    finally:
        for worker in workers:
            worker.stop()


class _Rescue:
    """A task whose worker died is halved and tried again, until only the row that kills it is left."""

    def __init__(self, annotator: Annotator) -> None:
        self._annotator, self._lost_in_a_row = annotator, 0

    def collect(self, worker: "Worker", task: _Task, is_retried: bool = False) -> Iterator[Chunk]:
        if (annotated := worker.take()) is not None:
            self._lost_in_a_row = 0
            yield Chunk(task.records, annotated)
        elif len(task.records) == 1 and is_retried:
            self._lost_in_a_row += 1
            if self._lost_in_a_row > _MOST_LOST_IN_A_ROW:
                raise GCPredictError("the worker processes keep dying, perhaps for lack of memory; try fewer --jobs")
            yield Chunk(task.records, self._annotator.failure(task.sources[0], _LOST))
        else:
            middle = len(task.records) // 2
            for half in (slice(middle), slice(middle, None)):
                if task.records[half]:
                    worker.give(task.sources[half])
                    yield from self.collect(worker, _Task(task.records[half], task.sources[half]), is_retried=True)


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
