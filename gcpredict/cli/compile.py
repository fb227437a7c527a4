"""Link isothermal runs through the compounds that they share (Takeda's compilation).

  gcpredict compile runs.csv --reference benzene --plates 3600
  gcpredict compile runs.csv --homologue ethanol=2 --homologue 1-butanol=4 --extend 1-octanol=8 --flow 30

The table has run, compound and an adjusted time (or millimetres and a chart speed), and may have flow.
Compounds named "unknown..." are matched against the known ones.
"""

from argparse import ArgumentParser, ArgumentTypeError, Namespace
from collections.abc import Iterator
from typing import Any

from gcpredict.cli import options
from gcpredict.cli.console import exit_status, say, say_notes, show
from gcpredict.errors import DataError
from gcpredict.files.cells import text_of
from gcpredict.files.table import Table
from gcpredict.reports.rows import rounded
from gcpredict.retention.compilation import DEFAULT_TOLERANCE, Compilation, Observation
from gcpredict.retention.peaks import resolution
from gcpredict.support.checks import positive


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
    with options.opened(arguments.file, arguments) as table:
        rows = list(_observations(table, arguments))
    say_notes(table.notes)
    compilation = Compilation(row for row in rows if row)
    for name, carbons in arguments.extend:
        compilation.add_homologue(name, carbons, dict(arguments.homologue))
    compounds = compilation.compounds
    following = [*compounds[1:], None]
    show(
        [
            _row(compilation, *pair, arguments.reference or compounds[0], arguments)
            for pair in zip(compounds, following, strict=True)
        ],
        arguments.format,
    )
    return exit_status(len(rows), rows.count(None))


def _observations(table: Table, arguments: Namespace) -> Iterator[Observation | None]:
    runs, names = table.require("run", "run numbers"), table.require("name", "compound names")
    flows, speeds = table.column("flow"), None
    times = table.column("adjusted_time", arguments.time_column)
    if times is None and (times := table.column("distance")) is not None:
        speeds = table.require("chart_speed", "chart speeds")
    if times is None:
        times = table.require("time", "adjusted retention times")
        if not arguments.dead_time:
            say(
                "warning",
                f"the times in {table.header[times]} are taken as adjusted; if they are not, give --dead-time",
            )
    for record in table.records:
        try:
            time = positive(table.number(record, times), "the time")
            time /= 1 if speeds is None else positive(table.number(record, speeds), "the chart speed")
            flow = None if flows is None else table.number(record, flows)
            if not (run_name := text_of(record.cells[runs]).strip()):
                raise DataError("the row names no run")
            yield Observation(
                run_name,
                text_of(record.cells[names]),
                positive(time - arguments.dead_time, "the adjusted time"),
                flow,
            )
        except DataError as error:
            say("error", f"{table.name}, line {record.line}: {error}")
            yield None


def _row(
    compilation: Compilation, name: str, following: str | None, reference: str, arguments: Namespace
) -> dict[str, Any]:
    relative, notes, index, apart = compilation.relative_retention(name, reference), [], None, None
    try:
        index = compilation.index(name, arguments.extrapolate)
    except DataError as error:
        notes.append(f"no index: {str(error).partition(' (')[0]}")
    if arguments.plates is not None and following:
        apart = resolution(1, compilation.relative_retention(following, name), arguments.plates, arguments.length_ratio)
    if name in compilation.unknowns:
        matches = compilation.identify(relative, reference, arguments.tolerance / 100)
        notes.append("matches " + (", ".join(f"{m.compound} ({m.deviation:+.1%})" for m in matches) or "nothing"))
    if name not in compilation.misfits:
        notes.append("from the homologous series")
    elif compilation.misfits[name] > arguments.tolerance / 100:
        notes.append(f"its runs disagree by up to {compilation.misfits[name]:.0%}")
    return {
        "compound": name,
        "relative_retention": rounded(relative, 3),
        "ri": rounded(index, 1),
        "adjusted_time": None if arguments.flow is None else rounded(compilation.time(name, arguments.flow), 3),
        "resolution": rounded(apart, 2),
        "note": "; ".join(notes),
    }
