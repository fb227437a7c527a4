"""Options that mean the same in every command that has them."""

import math
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gcpredict.cli.repeats import one_for_each
from gcpredict.reports.rows import FORMATS

if TYPE_CHECKING:
    from argparse import _ActionsContainer


def number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{text!r} is not a number")
    return value


def add_temperature(parser: ArgumentParser) -> None:
    parser.add_argument("--temperature", type=float, metavar="C", help="of an isothermal run, in °C")


def add_model(parser: ArgumentParser, several_phases: bool = False, default: str = "auto") -> None:
    action, more = ("append", "; may be repeated") if several_phases else ("store", "")
    parser.add_argument("--phase", action=action, metavar="P", help=f"a column's name, such as HP-5MS or wax{more}")
    add_temperature(parser)
    models = f"auto, cha1993, cook1972, general or a file from fit (default: {default})"
    parser.add_argument("--model", default=default, metavar="M", help=models)


def add_derivatize(parser: ArgumentParser) -> None:
    what = "predict a derivative: tms (of OH, COOH and SH), tms+nh (also of NH), meox-tms or tbdms"
    parser.add_argument("--derivatize", type=str.lower, metavar="REAGENT", help=what)


def add_scale(parser: ArgumentParser) -> None:
    what = "of the indices: alkane, fame, fiehn or lee (default: alkane)"
    parser.add_argument("--scale", type=str.lower, metavar="SCALE", help=what)


def add_library(parser: ArgumentParser) -> None:
    what = "your own names, structures and measured indices, as CSV, xlsx, SDF or MSP"
    parser.add_argument("--library", metavar="FILE", help=what)


def add_poh_chain(parser: ArgumentParser) -> None:
    parser.add_argument("--poh-chain", action="store_true", help="add cha1993's chain term for primary alcohols")


def add_format(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=FORMATS, default="table", help="(default: table)")


def add_plot(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("--plot", metavar="PICTURE", help=f"draw {what}, as .svg or .png")


def add_reading(parser: ArgumentParser, *columns: str) -> None:
    """`columns` picks among 'structure', 'ri' and 'time'."""
    group = parser.add_argument_group("reading the file")
    flags = {
        "structure": ("--column", "structures or names"),
        "ri": ("--ri-column", "retention indices"),
        "time": ("--time-column", "retention times"),
    }
    for flag, what in map(flags.__getitem__, columns):
        group.add_argument(flag, metavar="NAME", help=f"the column of {what}, by name or number from 1")
    group.add_argument(
        "--role",
        type=_role,
        action="append",
        default=[],
        metavar="ROLE=NAME",
        help="the column for any role, as in name=Analyte or run=3; ROLE= for none",
    )
    group.add_argument("--sheet", metavar="NAME", help="the worksheet of a workbook")
    group.add_argument("--encoding", metavar="NAME", help="such as cp1250, if the guess is wrong")


def _role(text: str) -> tuple[str, str]:
    role, equals, column = text.partition("=")
    if not equals:
        raise ArgumentTypeError(f"{text!r} is not of the form name=Analyte")
    return role.strip().lower(), column


def reading(arguments: Namespace) -> dict[str, Any]:
    """The flags of `add_reading` as a workflow's `columns`, `sheet` and `encoding`."""
    flags = {"structure": "column", "ri": "ri_column", "time": "time_column", "peak": "peak_column"}
    given = {role: getattr(arguments, flag, None) for role, flag in flags.items()}
    named = [(role, name) for role, name in given.items() if name is not None]
    columns = one_for_each(named + arguments.role, "columns")
    return {"columns": columns, "sheet": arguments.sheet, "encoding": arguments.encoding}


def add_writing(parser: ArgumentParser, formats: Sequence[str]) -> None:
    group = parser.add_argument_group("writing")
    group.add_argument(
        "-o", "--output", metavar="OUT", help="its ending sets the format (default: CSV on standard output)"
    )
    group.add_argument("--format", choices=formats, help="the output's format, whatever its name")
    add_overwrite(group)


def add_overwrite(parser: "_ActionsContainer") -> None:
    parser.add_argument("--overwrite", action="store_true", help="replace columns or measured indices of the same name")


def keywords(arguments: Namespace, *names: str) -> dict[str, Any]:
    """Flags that a workflow takes under their own names."""
    return {name: getattr(arguments, name) for name in names}


def check_plot(arguments: Namespace, svg_needs_matplotlib: bool = True) -> None:
    """Refuse a picture that cannot be drawn before any work is done."""
    if arguments.plot is not None:
        from gcpredict.pictures.canvas import picture_type

        picture_type(arguments.plot, svg_needs_matplotlib)
