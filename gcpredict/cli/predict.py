"""Predict gas-chromatographic retention indices, and show the sum behind each.

gcpredict "CC(C)CC"
gcpredict "CC(C)=CCCC(C)(O)C=C" --phase HP-5MS --phase Innowax
gcpredict Z5+T+TE --phase OV-1 --temperature 180
"""

import difflib
import os
from argparse import ArgumentParser, Namespace

from gcpredict.cli import COMMANDS, options
from gcpredict.cli.console import exit_status, say, show
from gcpredict.errors import ExpressionError, GCPredictError, excerpt
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import Prediction
from gcpredict.reports.rows import shortened
from gcpredict.reports.text import describe
from gcpredict.support.checks import check_temperature

_DEFAULT_VIEW = (("OV-1701", 150.0), ("OV-1", 150.0), ("DB-5", None), ("wax", None))


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="*", metavar="INPUT", help="a SMILES, an InChI, or tokens such as Z5+T+TE")
    options.add_model(parser, several_phases=True)
    options.add_format(parser)
    parser.add_argument("--tokens", metavar="T+TE", help="tokens without their carbon count")
    parser.add_argument("--carbons", type=int, metavar="Z", help="the carbon count for --tokens")
    parser.add_argument("--all-terms", action="store_true", help="list every token of the general model")
    options.add_poh_chain(parser)
    options.add_derivatize(parser)
    options.add_plot(parser, "the molecule coloured by contribution")


def run(arguments: Namespace) -> int:
    inputs = _inputs(arguments)
    options.check_plot(arguments, svg_needs_matplotlib=False)
    engine = Engine(arguments.model, arguments.poh_chain, arguments.derivatize)
    temperature = check_temperature(arguments.temperature)
    chosen = list(dict.fromkeys(engine.conditions(phase, temperature) for phase in arguments.phase or ()))
    everything: list[Prediction] = []
    for text in inputs:
        conditions = chosen or _default_view(engine, text, temperature)
        predictions = [column[0] for column in engine.predict([text], conditions)]
        _report(predictions, arguments, first=all(each.error for each in everything))
        everything += predictions
    if arguments.format != "table":
        rows = [prediction.to_dict() for prediction in everything]
        show([row if arguments.format == "json" else _flat(row) for row in rows], arguments.format)
    failed = sum(prediction.error is not None for prediction in everything)
    if arguments.plot and failed < len(everything):
        from gcpredict.pictures.contributions import draw_contributions

        draw_contributions(everything, arguments.plot)
    return exit_status(len(everything), failed)


def _inputs(arguments: Namespace) -> list[str]:
    if (arguments.tokens is None) != (arguments.carbons is None):
        raise ExpressionError("--tokens and --carbons go together, as in --tokens T+TE --carbons 5")
    inputs = list(arguments.inputs)
    if arguments.tokens is not None:
        inputs.append("+".join(filter(None, [f"Z{arguments.carbons}", arguments.tokens.strip()])))
    if not inputs:
        raise GCPredictError('give a structure, as in gcpredict "CC(C)CC"')
    return inputs


def _default_view(engine: Engine, text: str, temperature: float | None) -> list[Conditions]:
    if own := engine.phases_of(text):
        return [Conditions(phase, temperature) for phase in own]
    return [engine.conditions(name, usual if temperature is None else temperature) for name, usual in _DEFAULT_VIEW]


def _report(predictions: list[Prediction], arguments: Namespace, first: bool) -> None:
    """One input's results. Each distinct warning or error is said once."""
    text, done = predictions[0].input, [each for each in predictions if not each.error]
    if arguments.format == "table" and done:
        used = done[0].smiles if arguments.derivatize or text.strip().startswith("InChI=") else None
        print("\n" * (not first) + shortened(text.strip(), 200) + (f"  as  {used}" if used else ""))
        for prediction in done:
            print("  " + describe(prediction, arguments.all_terms))
    warned: dict[str, list[str]] = {}
    for prediction in done:
        for warning in prediction.warnings:
            warned.setdefault(warning, []).append(prediction.phase)
    for warning, phases in warned.items():
        say("warning", f"{excerpt(text, 40)} on {', '.join(phases)}: {warning}")
    for error in dict.fromkeys(each.error for each in predictions if each.error):
        subject = "" if excerpt(text.strip()) in error else f"{excerpt(text, 40)}: "
        say("error", subject + error + _hint(text))


def _hint(text: str) -> str:
    if close := difflib.get_close_matches(text[:20], COMMANDS, n=1, cutoff=0.75):
        return f". Did you mean the command {close[0]}?"
    return ". For a file of structures, use gcpredict batch" if os.path.isfile(text) else ""


def _flat(row: dict[str, object]) -> dict[str, object]:
    """CSV has no room for the terms; the expression lists them."""
    return {name: value for name, value in row.items() if name not in ("terms", "groups")}
