"""Report adjusted time, k, alpha, plates, resolution and replicate RSD for an isothermal run.

  gcpredict peaks run.csv --dead-time 3.251

The table has a time column, and may have name, run and width (or fwhm). Rows with the same name in different runs
are replicates.
"""

from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import exit_status, say, say_remarks, show_rounded
from gcpredict.workflows.peaks import peaks_file

_DECIMALS = {
    "time": 4,
    "adjusted_time": 4,
    "k": 3,
    "alpha": 3,
    "plates": 0,
    "resolution": 2,
    "rsd_percent": 2,
    "sample_rsd_percent": 2,
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="PEAKS", help="a peak table, or - for standard input")
    parser.add_argument("--dead-time", type=options.number, required=True, metavar="T", help="see gcpredict deadtime")
    options.add_format(parser)
    options.add_reading(parser, "time")


def run(arguments: Namespace) -> int:
    result = peaks_file(arguments.file, arguments.dead_time, **options.reading(arguments))
    for row in result.skipped:
        say("error", f"{result.name}, line {row.line}: {row.reason}")
    say_remarks(result)
    show_rounded(result.peaks, _DECIMALS, arguments.format)
    return exit_status(result.rows, len(result.skipped))
