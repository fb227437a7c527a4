"""Predict the elution order, times and resolution of a mixture, and flag likely co-elutions.

  gcpredict simulate mix.smi --phase DB-5 --oven 40:3,8:200:5 --outlet 0 --plot run.svg
  gcpredict simulate peaks.csv --measured-with 40:3,8:200:5 --oven "50 °C (1 min), 20 °C/min to 250 °C"
  gcpredict simulate peaks.csv --measured-with 40:3,8:200:5 --optimise --plot before_after.svg
  gcpredict simulate mix.smi --phase DB-5 --ladder alkanes.csv --plates 100000

With a ladder and no --oven, the run is the ladder's own: isothermal with --temperature, and otherwise programmed.
"""

from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.candidates import file_among
from gcpredict.cli.console import exit_status, say, say_notes, show
from gcpredict.cli.ladder_options import add_ladder, add_units
from gcpredict.reports import simulation as report
from gcpredict.workflows.simulate import Simulation, simulate_file

# All other flags are keywords of the workflow, under the same names.
_NOT_PASSED_ON = ("inputs", "format", "plot", "column", "time_column", "role")


def add_arguments(parser: ArgumentParser) -> None:
    number = options.number
    parser.add_argument("inputs", nargs="+", metavar="STRUCTURE", help="structures or names, or one file of them")
    parser.add_argument(
        "--oven", metavar="PROGRAMME", help="start:hold,rate:temperature:hold,... in °C and minutes, or in words"
    )
    parser.add_argument(
        "--measured-with", metavar="PROGRAMME", help="the file's times, and the ladder's, are from this programme"
    )
    options.add_model(parser, default="general")
    options.add_derivatize(parser)
    options.add_library(parser)
    options.add_format(parser)
    options.add_plot(parser, "the chromatogram")

    column = parser.add_argument_group("the column, under an oven programme")
    column.add_argument("--length", type=number, metavar="M", help="in metres (default: 30)")
    column.add_argument("--diameter", type=number, metavar="MM", help="inner, in millimetres (default: 0.25)")
    column.add_argument("--film", type=number, metavar="UM", help="its thickness in micrometres (default: 0.25)")
    column.add_argument("--gas", help="He, H2 or N2 (default: He)")
    column.add_argument("--flow", type=number, metavar="ML", help="constant, in mL/min at 25 °C and 1 atm (default: 1)")
    column.add_argument("--pressure", type=number, metavar="KPA", help="or constant pressure at the inlet, gauge")
    column.add_argument("--outlet", type=number, metavar="KPA", help="absolute; 0 for MS (default: 101.325)")
    column.add_argument("--plates", type=number, metavar="N", help="the plate count; a ladder alone needs it")

    best = parser.add_argument_group("finding a programme")
    best.add_argument(
        "--optimise", "--optimize", action="store_true", help="the shortest, of up to two ramps, that separates"
    )
    best.add_argument("--resolution", type=number, metavar="RS", help="to reach (default: 1.5)")
    best.add_argument("--min-temperature", type=number, metavar="C", help="(default: 40)")
    best.add_argument("--max-temperature", type=number, metavar="C", help="(default: the phase's usual limit)")
    best.add_argument("--max-start", type=number, metavar="C", help="the hottest start, as for a splitless injection")
    best.add_argument("--min-rate", type=number, metavar="RATE", help="in °C/min (default: 0.5)")
    best.add_argument("--max-rate", type=number, metavar="RATE", help="in °C/min (default: 30)")
    best.add_argument("--max-time", type=number, metavar="MIN", help="(default: 120)")

    add_ladder(parser, "kovats if there is a --temperature", required=False)
    add_units(parser)
    options.add_scale(parser)
    parser.add_argument(
        "--length-ratio", type=number, default=1.0, metavar="R", help="with a ladder alone, a column R times as long"
    )
    parser.add_argument("--run", metavar="NAME", help="the run to take from a file that holds several")
    options.add_reading(parser, "structure", "time")


def run(arguments: Namespace) -> int:
    options.check_plot(arguments)
    keywords = {name: value for name, value in vars(arguments).items() if name not in _NOT_PASSED_ON}
    result = simulate_file(file_among(arguments.inputs) or arguments.inputs, **keywords | options.reading(arguments))
    say_notes([*result.notes, *report.doubt_notes(result)])
    findings = report.advice_lines(result)
    if arguments.format != "table":
        say_notes(findings)
    elif findings:
        print(*findings, "", sep="\n")
    show(report.peak_rows(result, arguments.format), arguments.format)
    for warning in (*result.warnings, *report.advice_warnings(result)):
        say("warning", warning)
    if arguments.plot:
        _draw(result, arguments.plot)
    say("simulate", report.summary(result))
    return exit_status(len(result.peaks), result.failed)


def _draw(result: Simulation, path: str) -> None:
    from gcpredict.pictures.chromatogram import draw_before_and_after, draw_chromatogram

    if all(peak.time is None for peak in result.peaks):
        say("warning", "there are no peaks to draw")
    elif result.advice:
        draw_before_and_after(result.advice, path, report.labels(result))
    else:
        draw_chromatogram(result.peaks, path, report.labels(result), result.run.oven if result.run else None)
