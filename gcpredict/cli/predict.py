"""Predict gas-chromatographic retention indices, and show the sum behind each.

gcpredict limonene
gcpredict "CC(C)=CCCC(C)(O)C=C" --phase HP-5MS --phase Innowax
gcpredict nerol --versus geraniol --ri 1255 --phase DB-5
gcpredict Z5+T+TE --phase OV-1 --temperature 180
"""

import os
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from gcpredict.cli import COMMANDS, options
from gcpredict.cli.console import exit_status, say, say_notes, show
from gcpredict.errors import ExpressionError, GCPredictError, excerpt
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import Prediction
from gcpredict.reports.breakdown import number
from gcpredict.reports.text import describe_input
from gcpredict.support.checks import check_temperature

if TYPE_CHECKING:
    from gcpredict.prediction.versus import Versus
    from gcpredict.workflows.common.library import LoadedLibrary

_DEFAULT_VIEW = (("OV-1701", 150.0), ("OV-1", 150.0), ("DB-5", None), ("wax", None))
# In °C from where the compound elutes in a programmed run. It takes in the lightest compounds at the default 150 °C.
_ROUTINE_WARMING = 110.0
# In index units: a larger step along the slope is worth the warning at any temperature.
_ROUTINE_STEP = 50.0


def add_arguments(parser: ArgumentParser) -> None:
    what = "a name, CAS number, SMILES or InChI, or tokens such as Z5+T+TE"
    parser.add_argument("inputs", nargs="*", metavar="INPUT", help=what)
    options.add_model(parser, several_phases=True)
    options.add_format(parser)
    parser.add_argument("--versus", metavar="A", help="show only what differs from compound A")
    parser.add_argument("--ri", type=options.number, metavar="I", help="A's measured index, to anchor on")
    parser.add_argument("--tokens", metavar="T+TE", help="tokens without their carbon count")
    parser.add_argument("--carbons", type=int, metavar="Z", help="the carbon count for --tokens")
    parser.add_argument("--all-terms", action="store_true", help="list every token of the general model")
    options.add_poh_chain(parser)
    options.add_derivatize(parser)
    options.add_scale(parser)
    options.add_library(parser)
    options.add_plot(parser, "the molecule coloured by contribution")


def run(arguments: Namespace) -> int:
    inputs = _inputs(arguments)
    _check_versus(arguments)
    options.check_plot(arguments, svg_needs_matplotlib=False)
    loaded = None if arguments.library is None else _load_library(arguments.library)
    library = None if loaded is None else loaded.library
    engine = Engine(arguments.model, arguments.poh_chain, arguments.derivatize, arguments.scale, library)
    temperature = check_temperature(arguments.temperature)
    chosen = list(dict.fromkeys(engine.conditions(phase, temperature) for phase in arguments.phase or ()))
    views = [chosen or _default_view(engine, [text, arguments.versus], temperature) for text in inputs]
    if arguments.ri is not None and any(len(view) > 1 for view in views):
        raise GCPredictError("--ri is an index on one column, so give one --phase")
    if loaded is not None:
        in_use = [conditions for view in views for conditions in view]
        engine.check_library(in_use)
        say_notes(loaded.notes_for([conditions.phase.name for conditions in in_use]))
    results: list[Prediction | Versus] = []
    for text, resolved, view in zip(inputs, engine.look_up(inputs), views, strict=True):
        if arguments.versus is None:
            by_phase: Sequence[Prediction | Versus] = [made for [made] in engine.predict([text], view, [resolved])]
        else:
            from gcpredict.prediction.versus import compare

            by_phase = compare(engine, text, arguments.versus, view, arguments.ri)
        if arguments.format == "table" and (done := [each for each in by_phase if not each.error]):
            gap = "" if all(each.error for each in results) else "\n"
            print(gap + describe_input(done, bool(arguments.derivatize), arguments.all_terms))
        _say_problems(text, by_phase, view, briefly=arguments.format == "table")
        results += by_phase

    if arguments.format != "table":
        rows = [result.to_dict() for result in results]
        show(rows if arguments.format == "json" else [_flat(row) for row in rows], arguments.format)
    failed = sum(result.error is not None for result in results)
    if arguments.plot and failed < len(results):
        from gcpredict.pictures.contributions import draw_contributions

        draw_contributions(results, arguments.plot)
    return exit_status(len(results), failed)


def _inputs(arguments: Namespace) -> list[str]:
    if (arguments.tokens is None) != (arguments.carbons is None):
        raise ExpressionError("--tokens and --carbons go together, as in --tokens T+TE --carbons 5")
    inputs = list(arguments.inputs)
    if arguments.tokens is not None:
        inputs.append("+".join(filter(None, [f"Z{arguments.carbons}", arguments.tokens.strip()])))
    if not inputs:
        raise GCPredictError('give a name or a structure, as in gcpredict limonene or gcpredict "CC(C)CC"')
    return inputs


def _check_versus(arguments: Namespace) -> None:
    if arguments.ri is not None and arguments.versus is None:
        raise GCPredictError("--ri is the measured index of the compound after --versus; to check hits, use rank")
    if arguments.all_terms and arguments.versus is not None:
        raise GCPredictError("--versus shows groups; for --all-terms, predict each compound on its own")


def _load_library(path: str) -> "LoadedLibrary":
    from gcpredict.workflows.common.library import load_library

    loaded = load_library(path)
    for warning in loaded.warnings:
        say("warning", warning)
    return loaded


def _default_view(engine: Engine, texts: Sequence[str | None], temperature: float | None) -> list[Conditions]:
    for text in filter(None, texts):
        if offered := engine.phases_of(text):
            return [Conditions(phase, temperature) for phase in offered]
    return [engine.conditions(name, usual if temperature is None else temperature) for name, usual in _DEFAULT_VIEW]


def _say_problems(text: str, results: Sequence["Prediction | Versus"], view: list[Conditions], briefly: bool) -> None:
    """Each distinct warning or error of one input is said once."""
    warned: dict[str, list[str]] = {}
    for result, conditions in zip(results, view, strict=True):
        for warning in result.warnings:
            if not (briefly and _is_routine(warning, result, conditions)):
                warned.setdefault(warning, []).append(conditions.phase.name)
    for warning, phases in warned.items():
        say("warning", f"{excerpt(text, 40)} on {', '.join(phases)}: {warning}")
    for error in dict.fromkeys(each.error for each in results if each.error):
        about = "" if excerpt(text.strip()) in error else f"{excerpt(text, 40)}: "
        say("error", about + _with_hint(error, text))


def _is_routine(warning: str, result: "Prediction | Versus", conditions: Conditions) -> bool:
    """The caution about slopes, where the interval's allowance for them is enough."""
    if conditions.temperature is None or conditions.phase.family == "wax":
        return False
    from gcpredict.models.general import temperature as isothermal

    warming = conditions.temperature - isothermal.effective_temperature(np.array(result.ri or 0))
    slope = (result if isinstance(result, Prediction) else result.compound).slope or 0.0
    return bool(
        warning == isothermal.CAUTION and abs(warming) <= _ROUTINE_WARMING and abs(slope * warming) <= _ROUTINE_STEP
    )


def _with_hint(error: str, text: str) -> str:
    import difflib

    if os.path.isfile(text):
        hint = "For a file of structures, use gcpredict batch"
    elif close := difflib.get_close_matches(text[:20], COMMANDS, n=1, cutoff=0.75):
        hint = f"Did you mean the command {close[0]}?"
    else:
        return error
    return f"{error}{'' if error.endswith('?') else '.'} {hint}"


def _flat(row: dict[str, Any]) -> dict[str, Any]:
    """CSV has no room for the terms, which the expression lists, and has the groups as text."""
    groups = [f"{group['name']} {number(group['value'], 2, sign=True)}" for group in row["groups"]]
    return {name: value for name, value in row.items() if name != "terms"} | {"groups": groups}
