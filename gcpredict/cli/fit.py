"""Fit the general model to your own column, from a table of compounds and their indices.

  gcpredict fit standards.csv --phase HP-5MS -o my-column.json
  gcpredict "CCCCCC(=O)OCC" --model my-column.json

A few standards adjust the shipped increments; a large library takes over from them.
"""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from gcpredict.cli import options
from gcpredict.cli.console import exit_status, say, say_remarks, show
from gcpredict.reports.rows import rounded
from gcpredict.workflows.fit import FitResult, fit_file

_MOST_LISTED = 30


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="structures or names, and measured indices")
    parser.add_argument("--phase", required=True, metavar="P", help="your column's name, known to gcpredict or not")
    parser.add_argument("-o", "--output", required=True, metavar="MODEL.json", help="the model file to write")
    options.add_temperature(parser)
    options.add_derivatize(parser)
    options.add_scale(parser)
    parser.add_argument("--format", choices=("table", "json"), default="table", help="of the report (default: table)")
    options.add_plot(parser, "predicted against measured")
    options.add_reading(parser, "structure", "ri")


def run(arguments: Namespace) -> int:
    options.check_plot(arguments)
    keywords = options.keywords(arguments, "temperature", "derivatize", "scale") | options.reading(arguments)
    result = fit_file(arguments.file, arguments.phase, arguments.output, **keywords)
    say_remarks(result)
    for row in result.skipped[:_MOST_LISTED]:
        say("skipped", f"{arguments.file}, line {row.line}: {row.reason}")
    if len(result.skipped) > _MOST_LISTED:
        say("skipped", f"{len(result.skipped) - _MOST_LISTED:,} more rows")
    _report(result, arguments.format)
    say("fit", f"wrote {arguments.output}")
    standards = result.fit.standards
    if arguments.plot:
        from gcpredict.pictures.parity import draw_parity

        before = [(each.measured, each.shipped) for each in standards]
        after = [(each.measured, each.cross_validated) for each in standards]
        draw_parity({"before": before, "after, cross-validated": after}, arguments.plot)
    return exit_status(len(standards) + len(result.skipped), len(result.skipped))


def _report(rows: FitResult, style: str) -> None:
    result = rows.fit
    errors = {
        name: {key: rounded(value, 1) if key != "n" else value for key, value in each._asdict().items()}
        for name, each in (("before", result.before), ("after", result.after))
    }
    outliers: list[dict[str, Any]] = [
        {
            "line": rows.lines[each.row],
            "name": rows.names[each.row],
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
