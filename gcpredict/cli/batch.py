"""Add predicted retention indices to a CSV, TSV, xlsx, .smi, SDF or MSP file, plain or gzipped.

  gcpredict batch candidates.xlsx --phase HP-5MS -o annotated.xlsx

Every row and column is kept. A row that fails has its reason in ri_note.
"""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager

from gcpredict.cli import options
from gcpredict.cli.console import counted, exit_status, say, say_notes
from gcpredict.errors import GCPredictError
from gcpredict.files import msp
from gcpredict.files.compounds import StructureSource
from gcpredict.files.table import Table
from gcpredict.files.writing import OUTPUT_KINDS, Additions, record_writer
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.engine import Engine
from gcpredict.workflows.annotation import Annotator, annotate

_MOST_JOBS = 256


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="or - for standard input")
    options.add_model(parser, several_phases=True)
    parser.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: all cores on a large input)")
    options.add_poh_chain(parser)
    options.add_derivatize(parser)
    options.add_reading(parser, "structure")
    options.add_writing(parser, OUTPUT_KINDS)


def run(arguments: Namespace) -> int:
    if arguments.jobs is not None and not 1 <= arguments.jobs <= _MOST_JOBS:
        raise GCPredictError(f"--jobs must be from 1 to {_MOST_JOBS}")
    engine = Engine(arguments.model, arguments.poh_chain, arguments.derivatize)
    conditions = list(dict.fromkeys(engine.conditions(p, arguments.temperature) for p in arguments.phase or [None]))
    destination = options.destination(arguments)
    kind = destination.resolved_kind()
    total, failed, first_failure, any_done = 0, 0, "", False
    with options.opened(arguments.file, arguments) as table:
        structure_of = StructureSource(table, arguments.column)
        # Any other format would otherwise lose an SDF's structures, so they become a column of SMILES.
        adds_smiles = table.kind == "sdf" and kind not in ("sdf", "smi") and structure_of.column is None
        structure_as = "smi" if adds_smiles or kind == "smi" else "sdf" if kind == "sdf" != table.kind else ""
        annotator = Annotator(engine, conditions, arguments.derivatize is not None, structure_as)
        additions = Additions(["smiles"] * adds_smiles + annotator.columns(), int(adds_smiles), msp.PREDICTED, True)
        with (
            record_writer(table, destination, additions) as write,
            _progress(table, writes_to_terminal=arguments.output is None and sys.stdout.isatty()) as advance,
            closing(annotate(table.records, structure_of, annotator, arguments.jobs)) as chunks,
        ):
            for records, (values, failures, structures) in chunks:
                if adds_smiles:
                    values = [[smiles, *row] for smiles, row in zip(structures, values, strict=True)]
                elif structures:
                    records = [record._replace(raw=text) for record, text in zip(records, structures, strict=True)]
                write(records, values)
                first_failure = first_failure or (
                    f" (the first at line {records[failures[0]].line})" if failures else ""
                )
                total, failed = total + len(records), failed + len(failures)
                any_done = any_done or any(isinstance(value, float) for row in values for value in row)
                advance(total)
    say_notes([*table.notes, *_mixed_conditions(engine, conditions)])
    say("batch", f"{counted(total, 'row')}, {total - failed:,} predicted, {failed:,} failed{first_failure}")
    # A row can fail on one phase and be delivered on another.
    return exit_status(total + any_done, failed)


def _mixed_conditions(engine: Engine, conditions: list[Conditions]) -> Iterator[str]:
    for condition in conditions:
        if engine.model is None and condition.temperature is None and (model := engine.published_for(condition)):
            yield (
                f"on {condition.phase.name}, rows from {model.name} are isothermal at {model.default_temperature:g} °C "
                "and the others programmed; --temperature or --model makes them alike"
            )


@contextmanager
def _progress(table: Table, writes_to_terminal: bool) -> Iterator[Callable[[int], None]]:
    """A bar, by bytes where the input's size is known, and only on a terminal that results are not going to."""
    if writes_to_terminal or not sys.stderr.isatty():
        yield lambda rows: None
        return
    from tqdm import tqdm

    # Its monitor thread would be running when the workers fork.
    tqdm.monitor_interval = 0
    with tqdm(unit=" rows", unit_scale=True, leave=False) as bar:

        def advance(rows: int) -> None:
            if (position := table.source.progress()) and position[0] and table.kind != "xlsx":
                bar.total = max(rows, round(rows * position[1] / position[0]))
            bar.update(rows - bar.n)

        yield advance
