"""List the stationary phases, with the general model's data and its cross-validated error on each."""

import textwrap
from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import ALL_DONE, show
from gcpredict.models import catalogue
from gcpredict.models.conditions import find_phase, known_phases
from gcpredict.models.general.table import ACCURACY_FILE, placements
from gcpredict.resources import table_rows


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("names", nargs="*", metavar="COLUMN", help="show only the phase of these columns")
    options.add_format(parser)


def run(arguments: Namespace) -> int:
    phases = list(dict.fromkeys(map(find_phase, arguments.names))) or known_phases()
    accuracy = {row.pop("family"): row for row in table_rows(ACCURACY_FILE)}
    published = (catalogue.cha1993(False), catalogue.cook1972())
    rows = []
    for phase in phases:
        figures = accuracy[phase.family]
        row = {"phase": phase.name, "family": phase.family, "chemistry": phase.chemistry}
        models = [model.name for model in published if phase in model.phases] + [catalogue.GENERAL]
        numbers = {name: None if phase.stand_in else float(value) for name, value in figures.items()}
        rows.append({**row, "models": models, **numbers, "aliases": list(phase.aliases)})
    if arguments.format != "table":
        show(rows, arguments.format)
        return ALL_DONE
    show([{name: value for name, value in row.items() if name != "aliases"} for row in rows], "table")
    print("\nThe figures are the general model's for the family, on held-out compounds (five folds).")
    for phase in phases:
        if phase.family in placements():
            print(f"{placements()[phase.family].caution()}.")
    for phase in phases:
        if phase.aliases:
            text = f"{phase.name} is also {', '.join(phase.aliases)}"
            print("\n" + textwrap.fill(text, 100, subsequent_indent="  ", break_on_hyphens=False))
    print("\nCase, punctuation, the maker, dimensions, guards and grades such as MS, Sil MS, HT or UI do not matter.")
    print("For another column, such as DB-624, DB-225 or HP-88, `gcpredict fit` makes a model from your standards.")
    return ALL_DONE
