"""The ladder, as `index`, `rank` and `simulate` take it."""

from argparse import ArgumentParser, Namespace

from gcpredict import retention
from gcpredict.cli import options
from gcpredict.cli.console import say
from gcpredict.errors import DataError
from gcpredict.retention.ladder import METHODS, SECONDS_IN, Ladder


def add_ladder(parser: ArgumentParser, default_method: str, required: bool = True) -> None:
    parser.add_argument(
        "--ladder",
        required=required,
        metavar="FILE",
        help="n-alkanes and their retention times, or the exported peak table of their run",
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


def build_ladder(times: dict[float, float], method: str, arguments: Namespace) -> Ladder:
    dead_time = arguments.dead_time
    try:
        if dead_time == "auto":
            dead_time = retention.dead_time_from_series(times)
            say("note", f"the ladder gives a dead time of {dead_time:.4g}")
        ladder = Ladder(times, method, dead_time or 0.0)
    except DataError as error:
        raise DataError(f"{arguments.ladder}: {error}") from None
    if method == "kovats" and dead_time is None:
        say("warning", "without --dead-time the times are taken as adjusted already; if they are not, give it")
    if gaps := ladder.gaps():
        filled = ", ".join(f"C{carbons} at {time:.4g}" for carbons, time in gaps.items())
        say("note", f"the ladder's gaps were filled by interpolation: {filled}")
    return ladder
