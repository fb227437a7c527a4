"""Estimate the dead time. Give several sources to compare them.

gcpredict deadtime --marker 3.251
gcpredict deadtime --series alkanes.csv
gcpredict deadtime --length 30 --diameter 0.25 --pressure 100 --temperature 100 --gas He
"""

import warnings
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator

from gcpredict.cli import options
from gcpredict.cli.console import ALL_DONE, say, say_notes, show
from gcpredict.errors import DataError
from gcpredict.files.ladders import read_ladder_file
from gcpredict.retention import dead_time

_GEOMETRY = ("length", "diameter", "pressure", "temperature")


def add_arguments(parser: ArgumentParser) -> None:
    number = options.number
    parser.add_argument(
        "--marker", type=number, nargs="+", metavar="T", help="times of an unretained marker such as methane"
    )
    parser.add_argument(
        "--solvent-front", type=number, nargs="+", metavar="T", help="times at which the solvent begins"
    )
    parser.add_argument("--series", metavar="FILE", help="a ladder of three or more homologues from an isothermal run")
    parser.add_argument("--oh-log10", type=number, metavar="MIN", help="Oh's rule, from a solvent that elutes last")
    parser.add_argument("--oh-ln", type=number, metavar="MIN", help="the same with the natural logarithm")
    column = parser.add_argument_group("from Poiseuille flow")
    column.add_argument("--length", type=number, metavar="M", help="in metres")
    column.add_argument("--diameter", type=number, metavar="MM", help="inner, in millimetres")
    column.add_argument("--pressure", type=number, metavar="KPA", help="at the inlet, gauge")
    column.add_argument("--temperature", type=number, metavar="C", help="of the oven, in °C")
    column.add_argument("--gas", default="He", help="He, H2 or N2 (default: He)")
    column.add_argument(
        "--outlet",
        type=number,
        default=dead_time.ATMOSPHERE_KPA,
        metavar="KPA",
        help="absolute; 0 for MS (default: %(default)g)",
    )
    options.add_format(parser)


def run(arguments: Namespace) -> int:
    rows = [
        {"method": method, "dead_time": round(value, 4), "note": note} for method, value, note in _estimates(arguments)
    ]
    if not rows:
        raise DataError("give --marker, --solvent-front, --series, the column's dimensions or one of Oh's rules")
    show(rows, arguments.format)
    if arguments.oh_log10 is not None or arguments.oh_ln is not None:
        say("warning", dead_time.OH_CAUTION)
    return ALL_DONE


def _estimates(arguments: Namespace) -> Iterator[tuple[str, float, str]]:
    if arguments.marker:
        yield "marker", dead_time.dead_time_from_marker(*arguments.marker), "in the marker's unit"
    if arguments.solvent_front:
        yield "solvent front", dead_time.dead_time_from_marker(*arguments.solvent_front), "an upper bound"
    if arguments.series:
        ladder = read_ladder_file(arguments.series)
        say_notes(ladder.notes)
        yield "series", dead_time.dead_time_from_series(ladder.times), "in the ladder's unit"
    geometry = [getattr(arguments, name) for name in _GEOMETRY]
    if any(value is not None for value in geometry):
        if missing := [f"--{name}" for name, value in zip(_GEOMETRY, geometry, strict=True) if value is None]:
            raise DataError(f"Poiseuille flow also needs {' and '.join(missing)}")
        length, diameter, pressure, temperature = geometry
        minutes = dead_time.dead_time_from_column(
            length, diameter, pressure, temperature, arguments.gas, arguments.outlet
        )
        yield "Poiseuille", minutes, "minutes"
    for rule, solvent in (("log10", arguments.oh_log10), ("ln", arguments.oh_ln)):
        if solvent is not None:
            with warnings.catch_warnings(action="ignore"):
                minutes = dead_time.dead_time_by_oh_rule(solvent, rule)
            yield f"Oh {rule}", minutes, "minutes; a convention with no physical basis"
