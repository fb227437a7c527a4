"""Compare predictions with measurements: the papers' compounds, or your own table of compounds and indices.

gcpredict validate
gcpredict validate standards.csv --phase DB-5 --plot parity.svg
"""

import json
from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import exit_status, say, say_remarks, show
from gcpredict.errors import DataError
from gcpredict.prediction.validation import INDEX, Validation, validate
from gcpredict.reports.validation import brief_row, compound_row, summary_row
from gcpredict.workflows.validate import validate_file


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", metavar="FILE", help="structures or names, and measured indices")
    options.add_model(parser)
    options.add_derivatize(parser)
    options.add_scale(parser)
    options.add_format(parser)
    options.add_plot(parser, "predicted against measured")
    options.add_reading(parser, "structure", "ri")


def run(arguments: Namespace) -> int:
    options.check_plot(arguments)
    if arguments.file is None:
        if arguments.scale not in (None, "alkane"):
            raise DataError("the papers' indices are on the alkane scale; --scale is for a file of your own")
        validation = validate(None, arguments.phase, arguments.temperature, arguments.model)
        rows = len(validation.comparisons)
        failed = sum(each.prediction.error is not None for each in validation.comparisons)
    else:
        keywords = options.keywords(arguments, "phase", "temperature", "model", "derivatize", "scale")
        result = validate_file(arguments.file, **keywords, **options.reading(arguments))
        say_remarks(result)
        for row in result.failed:
            say("error", f"{arguments.file}, line {row.line}: {row.reason}")
        validation, rows, failed = result.validation, result.rows, len(result.failed)
    _show(validation, arguments.format)
    if arguments.plot and validation.summaries:
        _draw(validation, arguments.plot)
    return exit_status(rows, failed)


def _show(validation: Validation, style: str) -> None:
    summary = list(map(summary_row, validation.summaries))
    if style == "json":
        print(json.dumps({"compounds": list(map(compound_row, validation.comparisons)), "summary": summary}, indent=2))
    elif style == "csv":
        show(list(map(compound_row, validation.comparisons)), "csv")
    elif summary:
        show(list(map(brief_row, validation.comparisons)), "table")
        print("\nAbsolute errors. In-sample compounds are those that the model was made from.")
        show(summary, "table")


def _draw(validation: Validation, path: str) -> None:
    from gcpredict.pictures.parity import draw_parity

    series: dict[str, list[tuple[float, float]]] = {}
    for each in validation.comparisons:
        if each.quantity == INDEX and each.predicted is not None:
            series.setdefault(f"{each.prediction.model}, {each.sample}", []).append((each.measured, each.predicted))
    draw_parity(series, path)
