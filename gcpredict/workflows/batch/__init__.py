"""Add predictions to every row of a file."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass

from gcpredict.errors import GCPredictError, excerpt
from gcpredict.files.formats import fields
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.compounds import CompoundSource
from gcpredict.files.roles.headings import column_key
from gcpredict.files.table import Table
from gcpredict.files.text import Source as File
from gcpredict.files.writing import Additions, Destination, record_writer
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.engine import Engine, ModelName
from gcpredict.workflows.batch.annotation import Annotator, structure_columns
from gcpredict.workflows.batch.chunks import Chunk, annotate
from gcpredict.workflows.common.library import LibraryOrFile, load_library
from gcpredict.workflows.common.results import Columns, Output, Progress, Result, no_progress

_MOST_JOBS = 256


@dataclass(frozen=True)
class BatchResult(Result):
    """Counts of rows. One that `failed` on a phase may have been delivered on another: see `has_prediction`."""

    rows: int
    failed: int
    unidentified: int
    first_failed_line: int | None
    has_prediction: bool


def batch_file(
    path: File,
    output: Output,
    *,
    phase: str | Sequence[str] | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.AUTO,
    poh_chain: bool = False,
    derivatize: str | None = None,
    scale: str | None = None,
    library: LibraryOrFile = None,
    jobs: int | None = 1,
    format: str | None = None,
    overwrite: bool = False,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> BatchResult:
    """Write the file again with predictions added, as `gcpredict batch` does. `jobs` of None may use every core."""
    if jobs is not None and not 1 <= jobs <= _MOST_JOBS:
        raise GCPredictError(f"--jobs must be from 1 to {_MOST_JOBS}", field="jobs")
    loaded = load_library(library)
    engine = Engine(model, poh_chain, derivatize, scale, loaded.library)
    phases: list[str | None] = [phase] if isinstance(phase, str) else list(phase or ())
    conditions = list(dict.fromkeys(engine.conditions(name, temperature) for name in phases or [None]))
    destination = Destination(output, format, overwrite)
    kind = destination.resolved_kind()
    tally = _Tally()
    with open_table(path, encoding, sheet) as table:
        roles = Roles(table, columns)
        source_of = CompoundSource(table, roles)
        # Any other format would otherwise lose an SDF's structures, so they become a column of SMILES.
        adds_smiles = (
            table.kind == "sdf" and kind not in ("sdf", "smi") and "smiles" not in map(column_key, table.header)
        )
        structure_as = "smi" if adds_smiles or kind == "smi" else "sdf" if kind == "sdf" != table.kind else ""
        first_sources = list(map(source_of, table.sample))
        shown = structure_columns(engine, first_sources, derivatize is not None, source_of.has_only_names)
        annotator = Annotator(engine, conditions, shown, structure_as)
        names = ["smiles"] * adds_smiles + annotator.columns()
        with (
            record_writer(table, destination, Additions(names, int(adds_smiles), fields.PREDICTED, True)) as write,
            closing(annotate(table.records, source_of, annotator, jobs)) as chunks,
        ):
            for chunk in chunks:
                records, values, structures = chunk.records, chunk.annotated.values, chunk.annotated.structures
                if adds_smiles:
                    values = [[smiles, *row] for smiles, row in zip(structures, values, strict=True)]
                elif structures:
                    records = [record._replace(raw=text) for record, text in zip(records, structures, strict=True)]
                write(records, values)
                tally.add(chunk)
                if progress is not no_progress:
                    progress(tally.rows, _estimated_rows(table, tally.rows))
    notes = [*table.notes, *loaded.notes_for([each.phase.name for each in conditions])]
    notes += _mixed_conditions(engine, conditions)
    if not phases and (stated := roles.peek("phase")) is not None:
        heading, used = excerpt(table.header[stated]), conditions[0].phase.name
        notes.append(f"every row is predicted on {used}, whatever {heading} says; --phase chooses, and may be repeated")
    return BatchResult(**vars(tally), notes=tuple(notes), warnings=loaded.warnings)


@dataclass
class _Tally:
    rows: int = 0
    failed: int = 0
    unidentified: int = 0
    first_failed_line: int | None = None
    has_prediction: bool = False

    def add(self, chunk: Chunk) -> None:
        annotated = chunk.annotated
        if annotated.failed and not self.failed:
            self.first_failed_line = chunk.records[annotated.failed[0]].line
        self.rows += len(chunk.records)
        self.failed += len(annotated.failed)
        self.unidentified += annotated.unidentified
        self.has_prediction |= annotated.has_prediction


def _estimated_rows(table: Table, rows: int) -> int | None:
    """From the bytes read so far, where the input's size is known."""
    position = None if table.source.is_workbook else table.source.progress()
    return max(rows, round(rows * position[1] / position[0])) if position and position[0] else None


def _mixed_conditions(engine: Engine, conditions: list[Conditions]) -> Iterator[str]:
    for condition in conditions:
        if engine.model is None and condition.temperature is None and (model := engine.published_for(condition)):
            yield (
                f"on {condition.phase.name}, rows from {model.name} are isothermal at {model.default_temperature:g} °C "
                "and the others programmed; --temperature or --model makes them alike"
            )
