"""The flags of the commands that judge library hits."""

from argparse import ArgumentParser, Namespace
from typing import Any

from gcpredict.cli import options
from gcpredict.cli.ladder_options import add_ladder, add_units

_AS_KEYWORDS = (
    *("phase", "temperature", "model", "peaks", "self_calibrate", "tolerance", "derivatize", "scale", "library"),
    *("ladder", "method", "dead_time", "first_carbon", "extrapolate", "time_unit", "ladder_unit"),
)


def add_hit_options(parser: ArgumentParser) -> None:
    options.add_model(parser, default="general")
    options.add_derivatize(parser)
    options.add_scale(parser)
    options.add_library(parser)
    parser.add_argument("--peaks", metavar="FILE", help="measured indices by peak, as `index` writes them")
    parser.add_argument("--peak-column", metavar="NAME", help="the column that says which peak a row is for")
    parser.add_argument(
        "--self-calibrate", action="store_true", help="with no ladder, estimate the indices from the hits themselves"
    )
    add_ladder(parser, "kovats if there is a --temperature", required=False)
    add_units(parser)
    parser.add_argument(
        "--tolerance", type=options.number, help="the measurement's own 90 %% margin (default: 10 alkane units)"
    )
    options.add_reading(parser, "structure", "ri", "time")


def hit_keywords(arguments: Namespace) -> dict[str, Any]:
    return options.keywords(arguments, *_AS_KEYWORDS) | options.reading(arguments)
