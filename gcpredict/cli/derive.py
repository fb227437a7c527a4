"""Derive a Cha and Lee factor or slope: what remains of a measurement after the known factors are taken off.

gcpredict derive Z6+B --phase OV-1701 --ri 1133.3
gcpredict derive Oc1ccccc1 --token BOH --phase OV-1701 --ri 1133.3 --slope 0.52
"""

from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import ALL_DONE, say_warnings, show
from gcpredict.prediction.inverse import derive


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("reference", metavar="REFERENCE", help="a structure, or an expression of its known tokens")
    parser.add_argument("--phase", required=True, metavar="P", help="OV-1701 or OV-1")
    parser.add_argument("--ri", type=options.number, help="its measured index")
    parser.add_argument("--slope", type=options.number, help="its measured slope, per °C")
    parser.add_argument(
        "--temperature", type=float, default=150.0, metavar="C", help="of the measurement (default: 150)"
    )
    parser.add_argument("--token", help="one of its tokens, to derive afresh")
    options.add_format(parser)


def run(arguments: Namespace) -> int:
    measured = options.keywords(arguments, "ri", "slope", "temperature", "token")
    derived = derive(arguments.reference, arguments.phase, **measured)
    row = {"factor": derived.factor, "slope": derived.slope, "known": derived.known, "atoms": list(derived.atoms)}
    show([row], arguments.format)
    say_warnings(derived.warnings)
    return ALL_DONE
