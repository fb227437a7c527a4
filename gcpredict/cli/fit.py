"""Fit the general model to your own column, from a table of smiles and ri.

  gcpredict fit standards.csv --phase HP-5MS -o my-column.json
  gcpredict "CCCCCC(=O)OCC" --model my-column.json

A few standards adjust the shipped increments; a large library takes over from them.
"""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from gcpredict.cli import options
from gcpredict.cli.console import exit_status, say, say_notes, show
from gcpredict.errors import ConditionsError, DataError
from gcpredict.files.compounds import Measurement, read_measurements
from gcpredict.fitting.adaptation import Fit, fit
from gcpredict.models.conditions import find_phase
from gcpredict.reports.rows import rounded
from gcpredict.support.output import is_same_file

_MOST_LISTED = 30


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="structures and measured indices")
    parser.add_argument("--phase", required=True, metavar="P", help="your column's name, known to gcpredict or not")
    parser.add_argument("-o", "--output", required=True, metavar="MODEL.json", help="the model file to write")
    options.add_temperature(parser)
    options.add_derivatize(parser)
    parser.add_argument("--format", choices=("table", "json"), default="table", help="of the report (default: table)")
    options.add_plot(parser, "predicted against measured")
    options.add_reading(parser, "structure", "ri")


def run(arguments: Namespace) -> int:
    options.check_plot(arguments)
    if is_same_file(arguments.file, arguments.output):
        raise DataError(f"writing the model over {arguments.file} would lose the standards; choose another name")
    try:
        family, unknown = find_phase(arguments.phase).family, None
    except ConditionsError as error:
        family, unknown = "", error
    with options.opened(arguments.file, arguments) as table:
        rows = list(read_measurements(table, arguments.column, arguments.ri_column, family))
    say_notes(table.notes)
    usable = [row for row in rows if not row.problem]
    _say_skipped(table.name, [(row, row.problem) for row in rows if row.problem])
    standards = [(row.structure, row.ri) for row in usable]
    result = fit(standards, arguments.phase, arguments.temperature, derivatize=arguments.derivatize)
    _say_skipped(table.name, [(usable[place], reason) for place, reason in result.skipped.items()])
    if unknown:
        say("note", f"{unknown}. The fit started from {result.base}, which suits the standards best")
    result.save(arguments.output)
    _report(result, usable, arguments.format)
    say("fit", f"wrote {arguments.output}")
    if arguments.plot:
        from gcpredict.pictures.parity import draw_parity

        before = [(each.measured, each.shipped) for each in result.standards]
        after = [(each.measured, each.cross_validated) for each in result.standards]
        draw_parity({"before": before, "after, cross-validated": after}, arguments.plot)
    return exit_status(len(rows), len(rows) - len(result.standards))


def _say_skipped(name: str, skipped: list[tuple[Measurement, str]]) -> None:
    for row, reason in skipped[:_MOST_LISTED]:
        say("skipped", f"{name}, line {row.record.line}: {reason}")
    if len(skipped) > _MOST_LISTED:
        say("skipped", f"{len(skipped) - _MOST_LISTED:,} more rows")


def _report(result: Fit, rows: list[Measurement], style: str) -> None:
    errors = {
        name: {key: rounded(value, 1) if key != "n" else value for key, value in each._asdict().items()}
        for name, each in (("before", result.before), ("after", result.after))
    }
    outliers: list[dict[str, Any]] = [
        {
            "line": rows[each.row].record.line,
            "name": rows[each.row].name,
            "measured": each.measured,
            "fitted": each.fitted,
            "smiles": each.smiles,
        }
        for each in sorted(result.outliers, key=lambda each: -abs(each.fitted - each.measured))
    ]
    if style == "json":
        head = {"phase": result.phase, "base": result.base, "new_tokens": result.new_tokens}
        print(json.dumps({**head, **errors, "outliers": outliers}, indent=2))
        return
    print(f"{result.phase}: {result.after.n:,} standards, {result.new_tokens:,} new increments\n")
    labels = {"before": f"before (shipped {result.base})", "after": "after (cross-validated)"}
    show([{"absolute error": labels[name], **figures} for name, figures in errors.items()], "table")
    print(f"\nOutliers, which the fit all but ignored: {len(outliers) or 'none'}")
    show(outliers[:_MOST_LISTED], "table")
    if len(outliers) > _MOST_LISTED:
        print("--format json lists them all.")
