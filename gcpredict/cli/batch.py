"""Add predicted retention indices to a CSV, TSV, xlsx, xls, ods, .smi, SDF, MSP or MGF file, or an instrument's export.

  gcpredict batch candidates.xlsx --phase HP-5MS -o annotated.xlsx

Compounds may be structures, names or CAS numbers. Every row and column is kept. A row that fails has its reason
in ri_note.
"""

import sys
from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import counted, exit_status, progress_bar, say, say_remarks
from gcpredict.files.writing import OUTPUT_KINDS
from gcpredict.support.output import STANDARD_STREAM
from gcpredict.workflows.batch import batch_file

_AS_KEYWORDS = ("phase", "temperature", "model", "poh_chain", "derivatize", "scale", "library", "jobs")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="or - for standard input")
    options.add_model(parser, several_phases=True)
    parser.add_argument("--jobs", type=int, metavar="N", help="processes to use (default: all cores on a large input)")
    options.add_poh_chain(parser)
    options.add_derivatize(parser)
    options.add_scale(parser)
    options.add_library(parser)
    options.add_reading(parser, "structure")
    options.add_writing(parser, OUTPUT_KINDS)


def run(arguments: Namespace) -> int:
    keywords = options.keywords(arguments, *_AS_KEYWORDS, "format", "overwrite") | options.reading(arguments)
    with progress_bar("rows", hidden=arguments.output is None and sys.stdout.isatty()) as progress:
        result = batch_file(arguments.file, arguments.output or STANDARD_STREAM, progress=progress, **keywords)
    say_remarks(result)
    attempted = result.rows - result.unidentified
    summary = f"{counted(result.rows, 'row')}, {attempted - result.failed:,} predicted, {result.failed:,} failed"
    if result.failed:
        summary += f" (the first at line {result.first_failed_line})"
    say("batch", summary + f", {result.unidentified:,} not identified" * bool(result.unidentified))
    # A row can fail on one phase and be delivered on another.
    return exit_status(attempted + result.has_prediction, result.failed)
