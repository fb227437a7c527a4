"""The ladder, as `index`, `rank` and `simulate` take it."""

from argparse import ArgumentParser

from gcpredict.cli import options
from gcpredict.retention.ladders.ladder import METHODS, SECONDS_IN


def add_ladder(parser: ArgumentParser, default_method: str, required: bool = True) -> None:
    parser.add_argument(
        "--ladder",
        action="append",
        required=required,
        metavar="FILE",
        help="n-alkanes and their retention times, or the exported peak table of their run; several make one ladder",
    )
    parser.add_argument(
        "--first-carbon",
        metavar="N",
        help="the carbon number of the first marker in a ladder that is a peak table; 10,12 for a mix of even ones",
    )
    parser.add_argument(
        "--method",
        choices=METHODS,
        help=f"linear is for a programmed run, kovats for an isothermal one (default: {default_method})",
    )
    parser.add_argument(
        "--dead-time",
        type=_dead_time,
        metavar="T",
        help="in the unit of the times, or auto to regress it from an isothermal ladder",
    )
    parser.add_argument("--extrapolate", action="store_true", help="go beyond the ends of the ladder")


def add_units(parser: ArgumentParser) -> None:
    parser.add_argument("--time-unit", choices=SECONDS_IN, help="of the peaks and the dead time")
    parser.add_argument(
        "--ladder-unit", choices=SECONDS_IN, help="of the ladder; with both units given, it is converted"
    )


def _dead_time(text: str) -> float | str:
    return text if text == "auto" else options.number(text)
