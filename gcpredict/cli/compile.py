"""Link isothermal runs through the compounds that they share (Takeda's compilation).

  gcpredict compile runs.csv --reference benzene --plates 3600
  gcpredict compile runs.csv --homologue ethanol=2 --homologue 1-butanol=4 --extend 1-octanol=8 --flow 30

The table has run, compound and an adjusted time (or millimetres and a chart speed), and may have flow.
Compounds named "unknown..." are matched against the known ones.
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import exit_status, say, say_remarks, show_rounded
from gcpredict.cli.repeats import one_for_each
from gcpredict.retention.isothermal.compilation import DEFAULT_TOLERANCE
from gcpredict.workflows.compile import compile_file

_AS_KEYWORDS = ("dead_time", "reference", "flow", "plates", "length_ratio", "tolerance", "extrapolate")
_DECIMALS = {"relative_retention": 3, "ri": 1, "adjusted_time": 3, "resolution": 2}


def add_arguments(parser: ArgumentParser) -> None:
    number = options.number
    parser.add_argument("file", metavar="RUNS", help="a table of runs, or - for standard input")
    parser.add_argument(
        "--dead-time", type=number, default=0.0, metavar="T", help="to take off every time (default: 0)"
    )
    parser.add_argument("--reference", metavar="NAME", help="the compound whose retention is 1 (default: the first)")
    parser.add_argument("--flow", type=number, metavar="F", help="give adjusted times at this flow")
    parser.add_argument(
        "--plates", type=number, metavar="N", help="effective plates, for the resolution from the next peak"
    )
    parser.add_argument(
        "--length-ratio", type=number, default=1.0, metavar="R", help="resolution on a column R times as long"
    )
    series = {"type": _named_carbons, "action": "append", "default": [], "metavar": "NAME=CARBONS"}
    parser.add_argument("--homologue", help="a member of a homologous series; repeat it", **series)  # type: ignore[arg-type]
    parser.add_argument("--extend", help="a new member of that series", **series)  # type: ignore[arg-type]
    parser.add_argument(
        "--tolerance",
        type=number,
        default=100 * DEFAULT_TOLERANCE,
        metavar="PERCENT",
        help="for matching unknowns (default: %(default)g)",
    )
    parser.add_argument("--extrapolate", action="store_true", help="give indices beyond the n-alkanes")
    options.add_format(parser)
    options.add_reading(parser, "time")


def _named_carbons(text: str) -> tuple[str, float]:
    name, equals, carbons = text.rpartition("=")
    if not (name and equals):
        raise ArgumentTypeError(f"{text!r} is not of the form ethanol=2")
    return name, options.number(carbons)


def run(arguments: Namespace) -> int:
    keywords = options.keywords(arguments, *_AS_KEYWORDS) | options.reading(arguments)
    homologues, extend = (one_for_each(given, "carbon numbers") for given in (arguments.homologue, arguments.extend))
    result = compile_file(arguments.file, homologues=homologues, extend=extend, **keywords)
    for row in result.skipped:
        say("error", f"{result.name}, line {row.line}: {row.reason}")
    say_remarks(result)
    show_rounded(result.compounds, _DECIMALS, arguments.format)
    return exit_status(result.rows, len(result.skipped))
