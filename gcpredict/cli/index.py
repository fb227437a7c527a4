"""Turn peak times into retention indices with an alkane ladder, or indices into times.

  gcpredict index peaks.csv --ladder alkanes.csv
  gcpredict index peaks.csv --ladder alkanes.csv --method kovats --dead-time 1.12

Every row and column is kept; ri and ri_note are added (rt and rt_note with --inverse).
"""

from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import ALL_DONE, SOME_FAILED, counted, say, say_remarks
from gcpredict.cli.ladder_options import add_ladder, add_units
from gcpredict.files.writing import OUTPUT_KINDS
from gcpredict.support.output import STANDARD_STREAM
from gcpredict.workflows.index import index_file

_AS_KEYWORDS = ("method", "dead_time", "first_carbon", "scale", "extrapolate", "inverse", "time_unit", "ladder_unit")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="PEAKS", help="a peak table, an export or an MSP file, or - for standard input")
    add_ladder(parser, "linear")
    options.add_scale(parser)
    parser.add_argument("--inverse", action="store_true", help="from indices to times")
    add_units(parser)
    options.add_reading(parser, "time", "ri")
    options.add_writing(parser, [kind for kind in OUTPUT_KINDS if kind != "smi"])


def run(arguments: Namespace) -> int:
    keywords = options.keywords(arguments, *_AS_KEYWORDS, "format", "overwrite") | options.reading(arguments)
    result = index_file(arguments.file, arguments.ladder, arguments.output or STANDARD_STREAM, **keywords)
    rows, blank = len(result.values), result.values.count(None)
    say_remarks(result)
    say("index", f"{counted(rows, 'row')}, {rows - blank:,} converted, {blank:,} left blank")
    return SOME_FAILED if blank else ALL_DONE
