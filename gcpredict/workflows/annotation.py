"""Predict every record of a table, in chunks, on one core or several."""

import gc
import multiprocessing
import os
import signal
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from itertools import chain, islice
from typing import Any, NamedTuple

from rdkit import Chem

from gcpredict.errors import GCPredictError
from gcpredict.files.compounds import RawStructure, load
from gcpredict.files.table import Record
from gcpredict.models.conditions import Conditions
from gcpredict.models.published import PublishedModel
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Structure, canonical_smiles, read_structure
from gcpredict.prediction.engine import CHUNK_SIZE, Engine, in_input_terms, warnings_of

COLUMNS = ("ri_pred", "ri_low", "ri_high", "ri_phase", "ri_model", "ri_note")
DERIVATIVE_COLUMN = "ri_smiles"
# Below this many chunks, starting workers costs more than they save.
_CHUNKS_WORTH_SHARING = 4
# The published rules gain nothing from arrays, and run faster while a few molecules stay in the processor's cache.
_PUBLISHED_STEP = 16
_CHUNK_CHARACTERS = 2_000_000


class Annotated(NamedTuple):
    """A chunk's added values, row by row; which rows failed; and each input's structure, if one was asked for."""

    values: list[list[Any]]
    failed: list[int]
    structures: list[str]


class Annotator(NamedTuple):
    """`structure_as` is 'smi' or 'sdf' where the output needs the structure in a form that the input lacks."""

    engine: Engine
    conditions: Sequence[Conditions]
    derivatized: bool = False
    structure_as: str = ""

    def columns(self) -> list[str]:
        suffixes = (
            [f"_{each.phase.name}".replace(" ", "_") for each in self.conditions] if len(self.conditions) > 1 else [""]
        )
        return [name + suffix for suffix in suffixes for name in COLUMNS] + [DERIVATIVE_COLUMN] * self.derivatized

    def __call__(self, inputs: list[RawStructure]) -> Annotated:
        step = _PUBLISHED_STEP if isinstance(self.engine.model, PublishedModel) else CHUNK_SIZE
        whole = Annotated([], [], [])
        for start in range(0, len(inputs), step):
            part = self._annotate(inputs[start : start + step])
            whole.values.extend(part.values)
            whole.failed.extend(start + place for place in part.failed)
            whole.structures.extend(part.structures)
        return whole

    def _annotate(self, inputs: list[RawStructure]) -> Annotated:
        with quiet_rdkit():
            sources = list(map(load, inputs))
            readings, answers = self.engine.answer(sources, self.conditions)
            rows: list[list[Any]] = [[] for _ in inputs]
            failed = set()
            for condition, column in zip(self.conditions, answers, strict=True):
                phase = condition.phase.name
                for place, (model, result) in enumerate(column):
                    if isinstance(result, GCPredictError):
                        problem = str(in_input_terms(result, readings[place])).partition("\n")[0]
                        rows[place] += (None, None, None, phase, None, problem)
                        failed.add(place)
                    else:
                        warnings = warnings_of(result, readings[place])
                        rows[place] += (result.ri, result.low, result.high, phase, model, "; ".join(warnings))
            if self.derivatized:
                for row, reading in zip(rows, readings, strict=True):
                    row.append(canonical_smiles(reading)[0] if isinstance(reading, Structure) else None)
            structures = [self._written(source) for source in sources] if self.structure_as else []
        return Annotated(rows, sorted(failed), structures)

    def _written(self, source: Any) -> str:
        """The input's own structure, even where the prediction is of a derivative or failed."""
        if isinstance(source, str) and self.structure_as == "smi" and not source.startswith("InChI="):
            return "".join(source.split()) or "*"
        try:
            mol = read_structure(source).labelled
        except GCPredictError:
            mol = source if isinstance(source, Chem.Mol) else None
        if self.structure_as == "sdf":
            return Chem.MolToMolBlock(mol) if mol else ""
        return Chem.MolToSmiles(Chem.RemoveHs(mol, sanitize=False)) if mol else "*"


def annotate(
    records: Iterable[Record],
    structure_of: Callable[[Record], RawStructure],
    annotator: Annotator,
    jobs: int | None,
) -> Generator[tuple[list[Record], Annotated], None, None]:
    """Chunks of records with their results, in order. `jobs` of None uses every core if the input is large."""
    chunks = _chunks(records)
    first = list(islice(chunks, _CHUNKS_WORTH_SHARING if jobs is None else 2))
    if jobs is None:
        cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
        jobs = cores if len(first) == _CHUNKS_WORTH_SHARING else 1

    # Loads the tables before workers fork, and keeps the collector from walking them again and again.
    annotator(["C=C", "C=O"])
    gc.freeze()
    if jobs == 1 or len(first) < 2:
        yield from ((chunk, annotator(list(map(structure_of, chunk)))) for chunk in chain(first, chunks))
        return
    pending: deque[tuple[list[Record], Future[Annotated]]] = deque()
    pool = ProcessPoolExecutor(jobs, initializer=_start_worker, initargs=(annotator,))
    try:
        for chunk in chain(first, chunks):
            pending.append((chunk, pool.submit(_work, list(map(structure_of, chunk)))))
            if len(pending) > 2 * jobs:
                done, future = pending.popleft()
                yield done, future.result()
        yield from ((done, future.result()) for done, future in pending)
    except BrokenProcessPool:
        raise GCPredictError("a worker process died, perhaps for lack of memory; try fewer --jobs") from None
    finally:
        pool.shutdown(cancel_futures=True)


def _chunks(records: Iterable[Record]) -> Iterator[list[Record]]:
    """Bounded in rows and in text, so that memory stays flat whatever the records hold."""
    chunk, size = [], 0
    for record in records:
        chunk.append(record)
        size += len(record.raw) or sum([len(cell) for cell in record.cells if type(cell) is str])
        if len(chunk) == CHUNK_SIZE or size > _CHUNK_CHARACTERS:
            yield chunk
            chunk, size = [], 0
    if chunk:
        yield chunk


_annotator: list[Annotator] = []


def _start_worker(annotator: Annotator) -> None:
    _annotator.append(annotator)
    # The parent handles Ctrl-C; and if it is killed outright, its workers must not linger.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    threading.Thread(target=_follow_parent, daemon=True).start()


def _follow_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(inputs: list[RawStructure]) -> Annotated:
    return _annotator[0](inputs)
