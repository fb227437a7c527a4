"""Held-out accuracy and interval coverage of the general model.

    python benchmarks/accuracy.py DATA_FOLDER [--cold]

Every figure comes from a model that was fitted without the scored skeletons, with intervals calibrated on the errors
of other skeletons. accuracy_f27eaca.tsv holds what this gave for that release, which had fewer sets.
"""

import argparse
import csv
import os
import sys
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from rdkit import Chem

from gcpredict.fitting.calibration import COVERAGE, margin
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.models.general.table import placements
from gcpredict.reports.rows import render
from gcpredict.training.corpus import Corpus
from gcpredict.training.evidence.factors import CELSIUS
from gcpredict.training.evidence.indices import medians
from gcpredict.training.held_out import Study
from gcpredict.training.placement import check
from gcpredict.training.rows import FOLDS, Row, read_records

RELEASE_FIGURES = Path(__file__).with_name("accuracy_f27eaca.tsv")
# A compound belongs to the first class whose pattern it has.
CLASSES = {
    "fluorinated": "F",
    "silyl": "[Si]",
    "S=O and P": "[$(S=O),P]",
    "aromatic N": "n",
    "other N": "[#7]",
    "other S": "[#16]",
    "Cl, Br, I": "[Cl,Br,I]",
    "acids": "C(=O)[OH]",
    "phenols": "c[OH]",
    "alcohols": "[OH]",
    "esters": "[#6](=O)[#8]",
    "aldehydes": "[CH]=O",
    "ketones": "[#6]=O",
    "ethers": "[#8]",
    "aromatic hydrocarbons": "c",
    "cyclic hydrocarbons": "[R]",
    "other hydrocarbons": "C",
}
FEWEST_IN_A_CLASS = 10
REFERENCE_COLUMN = "HP-5ms"


class Case(NamedTuple):
    row: Row
    split: int | str
    error: float
    half_width: float


def cases_of(study):
    widths = {split: study.intervals(split) for split in study.increments_without}
    for each in study.results:
        half_width = np.sqrt(each.features @ list(widths[each.split][each.row.family].values()))
        yield Case(each.row, each.split, each.error, half_width)


def figures(errors, half_widths):
    """Winkler's score is the interval's width, plus twenty times the distance by which it misses."""
    errors = np.abs(errors)
    score = 2 * half_widths + 2 / (1 - COVERAGE) * np.maximum(errors - half_widths, 0)
    return {
        "n": len(errors),
        "MAE": round(errors.mean(), 1),
        "median": round(np.median(errors), 1),
        "covered %": round(100 * np.mean(errors <= half_widths)),
        "half-width": round(np.median(half_widths)),
        "Winkler": round(score.mean()),
    }


def summary(cases):
    return figures(np.array([case.error for case in cases]), np.array([case.half_width for case in cases]))


def grouped(cases, key):
    groups = defaultdict(list)
    for case in cases:
        groups[key(case)].append(case)
    return sorted(groups.items())


def by_phase(cases):
    for family, own in grouped(cases, lambda case: case.row.family):
        yield {"phase": family, **summary(own)}
        if len(confirmed := [case for case in own if case.row.sources > 1]) >= FEWEST_IN_A_CLASS:
            yield {"phase": f"{family}, confirmed", **summary(confirmed)}


def by_set(cases):
    for (name, family), own in grouped(cases, lambda case: (case.split, case.row.family)):
        yield {"set left out": name, "phase": family, **summary(own)}


def by_class(corpus, cases):
    patterns = [Chem.MolFromSmarts(pattern) for pattern in CLASSES.values()]

    def key(case):
        mol = corpus.structures[case.row.smiles].mol
        number = next(number for number, pattern in enumerate(patterns) if mol.HasSubstructMatch(pattern))
        return "wax" if case.row.family == "wax" else "siloxanes", number

    for (phases, number), own in grouped(cases, key):
        if len(own) >= FEWEST_IN_A_CLASS:
            bias = round(np.median([case.error for case in own]))
            yield {"phases": phases, "class": list(CLASSES)[number], "bias": bias, **summary(own)}


def slopes(study):
    """Isothermal slopes, in index units per °C, over the same five folds."""
    corpus, errors = study.corpus, defaultdict(list)
    for fold in FOLDS:
        fitted = {family: corpus.design.matrix @ values for family, values in study.slopes(fold).items()}
        for row in (row for row in corpus.slopes if row.fold == fold):
            errors[row.family].append(fitted[row.family][corpus.place[row.smiles]] - row.ri / 100)
    for family, own in sorted(errors.items()):
        yield {"slopes": family, "n": len(own), "MAE": round(np.abs(own).mean(), 2), "90 %": round(margin(own), 2)}


def best_share(study, placement):
    """From how the column differs from a measured DB-5, so that the model's error on DB-5 cancels."""
    corpus = study.corpus
    reference = {
        each.record["smiles"]: each.log_k for each in corpus.factors if each.record["column"] == REFERENCE_COLUMN
    }
    shared = [each for each in corpus.factors if each.family == placement.family and each.record["smiles"] in reference]
    structures = [corpus.structures[each.record["smiles"]] for each in shared]
    conditions = [Conditions(find_phase(family), CELSIUS) for family in (placement.start, placement.end)]
    start, end = (np.array([each.ri for each in made]) for made in catalogue.general().estimate(structures, conditions))
    reference_log_k = [reference[each.record["smiles"]] for each in shared]
    terms = np.column_stack([np.ones(len(shared)), reference_log_k, end - start])
    _, gain, per_unit_of_gap = np.linalg.lstsq(terms, [each.log_k for each in shared], rcond=None)[0]
    return per_unit_of_gap / gain * np.polyfit(reference_log_k, start, 1)[0]


def placed(study):
    for family, placement in placements().items():
        found = check(placement, study.corpus, study.fold_models)
        shares = {"share": placement.share, "best share": round(best_share(study, placement), 2)}
        yield {"phase": family, **shares, **figures(found.errors, found.half_widths)}


def beside_release(folder, cases):
    """The folds are scored on the release's own sets, so that the rows and their medians are the same."""
    with RELEASE_FIGURES.open(encoding="utf-8") as stream:
        released = list(csv.DictReader(stream, delimiter="\t"))
    sets = {each["left out"] for each in released}
    records = [each for each in read_records(folder / "retention_indices.csv") if each["set"] in sets]
    measured = {(row.smiles, row.family): row.ri for row in medians(records)}
    rescored = defaultdict(list)
    for case in cases:
        row = case.row
        if case.split not in FOLDS or row.family == "OV-1701":
            rescored["folds" if case.split in FOLDS else case.split, row.family].append(case)
        elif ri := measured.get((row.smiles, row.family)):
            rescored["folds", row.family].append(case._replace(error=case.error + row.ri - ri))
    for then in released:
        now = summary(rescored[then["left out"], then["phase"]])
        yield then | {"n": now["n"], "MAE now": now["MAE"], "Winkler now": now["Winkler"]}


def report(study, folder):
    cases = list(cases_of(study))
    in_folds = [case for case in cases if case.split in FOLDS]
    in_sets = [case for case in cases if case.split not in FOLDS]
    tables = {
        "Five folds": by_phase(in_folds),
        "One whole set left out": by_set(in_sets),
        "Release f27eaca, and this version on the same rows": beside_release(folder, cases),
        "Placed phases, each compound left out": placed(study),
        "By class, five folds": by_class(study.corpus, in_folds),
        "By class, sets left out": by_class(study.corpus, in_sets),
        "Slopes, five folds": slopes(study),
    }
    for title, rows in tables.items():
        print(f"\n{title}\n{render(list(rows), 'table')}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of measurements")
    parser.add_argument(
        "--cold", action="store_true", help="start each left-out set's fit from the priors, as the folds' do"
    )
    arguments = parser.parse_args()
    study = Study(Corpus(arguments.data), lambda step: print(step, file=sys.stderr), cold=arguments.cold)
    report(study, arguments.data)


if __name__ == "__main__":
    main()
