"""Compare predictions with measurements: the papers' compounds, or your own table of smiles and ri.

gcpredict validate
gcpredict validate standards.csv --phase DB-5 --plot parity.svg
"""

import json
from argparse import ArgumentParser, Namespace
from typing import Any

from gcpredict.cli import options
from gcpredict.cli.console import exit_status, say, say_notes, show
from gcpredict.errors import DataError
from gcpredict.files.compounds import read_measurements
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.validation import INDEX, Comparison, Summary, Validation, summarise, validate
from gcpredict.reports.breakdown import is_sectioned
from gcpredict.reports.rows import rounded, shortened


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="structures and measured indices")
    options.add_model(parser)
    options.add_derivatize(parser)
    options.add_format(parser)
    options.add_plot(parser, "predicted against measured")
    options.add_reading(parser, "structure", "ri")


def run(arguments: Namespace) -> int:
    options.check_plot(arguments)
    unreadable = 0
    if arguments.file is None:
        validation = validate(None, arguments.phase, arguments.temperature, arguments.model)
    else:
        validation, unreadable = _validate_file(arguments)
    compounds, summary = (
        [_compound_row(each) for each in validation.comparisons],
        list(map(_summary_row, validation.summaries)),
    )
    if arguments.format == "json":
        print(json.dumps({"compounds": compounds, "summary": summary}, indent=2))
    elif arguments.format == "csv":
        show(compounds, "csv")
    elif summary:
        show([_brief(*pair) for pair in zip(compounds, validation.comparisons, strict=True)], "table")
        print("\nAbsolute errors. In-sample compounds are those that the model was made from.")
        show(summary, "table")
    if arguments.plot and summary:
        _draw(validation, arguments.plot)
    refused = sum(each.prediction.error is not None for each in validation.comparisons)
    return exit_status(len(compounds) + unreadable, refused + unreadable)


def _validate_file(arguments: Namespace) -> tuple[Validation, int]:
    engine = Engine(arguments.model, derivatize=arguments.derivatize)
    conditions = engine.conditions(arguments.phase, arguments.temperature)
    with options.opened(arguments.file, arguments) as table:
        rows = list(read_measurements(table, arguments.column, arguments.ri_column, conditions.phase.family))
    say_notes(table.notes + [f"no --phase was given, so {conditions.phase.name} is used"] * (arguments.phase is None))
    if not rows:
        raise DataError(f"{table.name} has no rows")
    usable = [row for row in rows if not row.problem]
    [predictions] = engine.predict([row.structure for row in usable], [conditions])
    problems = {row.record.line: row.problem for row in rows} | {
        row.record.line: prediction.error or "" for row, prediction in zip(usable, predictions, strict=True)
    }
    for line, problem in problems.items():
        if problem:
            say("error", f"{table.name}, line {line}: {problem}")
    comparisons = [
        Comparison(row.name or made.input, made, row.ri) for row, made in zip(usable, predictions, strict=True)
    ]
    return summarise(comparisons), len(rows) - len(usable)


def _compound_row(comparison: Comparison) -> dict[str, Any]:
    made, is_index = comparison.prediction, comparison.quantity == INDEX
    return {
        "name": comparison.name,
        "smiles": made.smiles,
        "model": made.model,
        "phase": made.phase,
        "temperature_c": made.temperature_c if is_index else None,
        "quantity": comparison.quantity,
        "sample": comparison.sample,
        "predicted": comparison.predicted,
        "measured": comparison.measured,
        "error": comparison.error,
        "expression": made.expression,
        "note": made.error or "; ".join(made.warnings),
    }


def _brief(row: dict[str, Any], comparison: Comparison) -> dict[str, Any]:
    made, decimals = comparison.prediction, 1 if comparison.quantity == INDEX else 2
    at = f"{made.temperature_c:g}" if row["temperature_c"] is not None else "" if decimals == 1 else "slope"
    tokens = f"{len(made.terms)} terms of {made.model}" if is_sectioned(made) else made.expression
    numbers = {
        name: "" if row[name] is None else f"{row[name]:9.{decimals}f}" for name in ("predicted", "measured", "error")
    }
    note = "failed" if made.error else "warning" if made.warnings else ""
    head = {"compound": shortened(row["name"], 32), "phase": made.phase, "°C": at, "sample": row["sample"]}
    return {**head, **{f"{name:>9}": text for name, text in numbers.items()}, "tokens": tokens, "note": note}


def _summary_row(summary: Summary) -> dict[str, Any]:
    decimals = 1 if summary.quantity == INDEX else 3
    return {
        "model": summary.model,
        "phase": summary.phase,
        "temperature_c": summary.temperature_c,
        "quantity": summary.quantity,
        "sample": summary.sample,
        "n": summary.errors.n,
        "mae": rounded(summary.errors.mae, decimals),
        "median": rounded(summary.errors.median, decimals),
        "maximum": rounded(summary.errors.maximum, decimals),
        "mean_percent": rounded(summary.percent, 0),
        "in_interval": rounded(summary.coverage, 2),
        "paper_claims": summary.claim,
    }


def _draw(validation: Validation, path: str) -> None:
    from gcpredict.pictures.parity import draw_parity

    series: dict[str, list[tuple[float, float]]] = {}
    for each in validation.comparisons:
        if each.quantity == INDEX and each.predicted is not None:
            series.setdefault(f"{each.prediction.model}, {each.sample}", []).append((each.measured, each.predicted))
    draw_parity(series, path)
