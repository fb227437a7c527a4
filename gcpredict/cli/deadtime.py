"""Estimate the dead time. Give several sources to compare them.

gcpredict deadtime --marker 3.251
gcpredict deadtime --series alkanes.csv
gcpredict deadtime --length 30 --diameter 0.25 --pressure 100 --temperature 100 --gas He
"""

from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import ALL_DONE, say_notes, say_warnings, show
from gcpredict.retention.ovens.flow import ATMOSPHERE_KPA
from gcpredict.workflows.deadtime import estimate_dead_time


def add_arguments(parser: ArgumentParser) -> None:
    number = options.number
    parser.add_argument(
        "--marker", type=number, nargs="+", metavar="T", help="times of an unretained marker such as methane"
    )
    parser.add_argument(
        "--solvent-front", type=number, nargs="+", metavar="T", help="times at which the solvent begins"
    )
    parser.add_argument("--series", metavar="FILE", help="a ladder of three or more homologues from an isothermal run")
    parser.add_argument("--first-carbon", metavar="N", help="of a series that is an exported peak table")
    parser.add_argument("--oh-log10", type=number, metavar="MIN", help="Oh's rule, from a solvent that elutes last")
    parser.add_argument("--oh-ln", type=number, metavar="MIN", help="the same with the natural logarithm")
    column = parser.add_argument_group("from Poiseuille flow")
    column.add_argument("--length", type=number, metavar="M", help="in metres")
    column.add_argument("--diameter", type=number, metavar="MM", help="inner, in millimetres")
    column.add_argument("--pressure", type=number, metavar="KPA", help="at the inlet, gauge")
    column.add_argument("--flow", type=number, metavar="ML", help="or the flow, in mL/min at 25 °C and 1 atm")
    column.add_argument("--temperature", type=number, metavar="C", help="of the oven, in °C")
    column.add_argument("--gas", default="He", help="He, H2 or N2 (default: He)")
    column.add_argument(
        "--outlet",
        type=number,
        default=ATMOSPHERE_KPA,
        metavar="KPA",
        help="absolute; 0 for MS (default: %(default)g)",
    )
    options.add_format(parser)


def run(arguments: Namespace) -> int:
    result = estimate_dead_time(**{name: value for name, value in vars(arguments).items() if name != "format"})
    say_notes(result.notes)
    show([each._asdict() | {"dead_time": round(each.dead_time, 4)} for each in result.estimates], arguments.format)
    say_warnings(result.warnings)
    return ALL_DONE
