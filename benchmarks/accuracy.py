"""Held-out accuracy and interval coverage of the general model, beside an earlier release on the same rows.

    python benchmarks/accuracy.py DATA_FOLDER [--release CHECKOUT] [--cold]

Every figure of this version comes from a model that was fitted without the scored skeletons, with intervals calibrated
on the errors of other skeletons. The release is run as shipped, so the tables say which rows it was trained on.
"""

import argparse
import csv
import io
import os
import subprocess
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from typing import NamedTuple

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from rdkit import Chem

from gcpredict.fitting.calibration import COVERAGE, margin
from gcpredict.models.general.table import families
from gcpredict.reports.rows import render
from gcpredict.training.corpus import Corpus
from gcpredict.training.held_out import Study
from gcpredict.training.rows import FOLDS, Row

# The sets of indices that release e0c0c6e was fitted to.
RELEASE_SETS = {"pmc_oils", "cargla_drugs", "massbank_nilu", "massbank_tms", "ch3ms"}
RELEASE_SETS |= {"cha1993", "cook1972", "takeda1975"}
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


class Guess(NamedTuple):
    error: float
    half_width: float


class Case(NamedTuple):
    row: Row
    split: int | str
    now: Guess
    release: Guess | None
    release_saw_it: bool


def cases_of(study, release):
    widths = {split: study.intervals(split) for split in study.increments_without}
    released = release_predictions(release, [each.row for each in study.results]) if release else {}
    seen = {row.skeleton for row in study.corpus.rows if row.set in RELEASE_SETS}
    for each in study.results:
        row = each.row
        half_width = np.sqrt(each.features @ list(widths[each.split][row.family].values()))
        old = released.get((row.smiles, row.family))
        old_guess = Guess(old["ri"] - row.ri, old["half_width"]) if old else None
        yield Case(row, each.split, Guess(each.error, half_width), old_guess, row.skeleton in seen)


def release_predictions(checkout, rows):
    found = {}
    with tempfile.TemporaryDirectory() as scratch:
        for family in families():
            source = Path(scratch, "structures.csv")
            source.write_text("\n".join(["smiles", *sorted({row.smiles for row in rows if row.family == family})]))
            command = [sys.executable, "-m", "gcpredict", "batch", source, "--phase", family, "--model", "general"]
            environment = os.environ | {"PYTHONPATH": str(checkout.resolve())}
            printed = subprocess.run(command, cwd=checkout, env=environment, capture_output=True, text=True)
            if not printed.stdout:
                sys.exit(f"the release did not run: {printed.stderr}")
            for made in csv.DictReader(io.StringIO(printed.stdout)):
                if made["ri_pred"]:
                    half_width = (float(made["ri_high"]) - float(made["ri_low"])) / 2
                    found[made["smiles"], family] = {"ri": float(made["ri_pred"]), "half_width": half_width}
    return found


def figures(guesses):
    """Winkler's score is the interval's width, plus twenty times the distance by which it misses."""
    errors, half_widths = np.abs(np.array(guesses)).T
    score = 2 * half_widths + 2 / (1 - COVERAGE) * np.maximum(errors - half_widths, 0)
    return {
        "MAE": round(errors.mean(), 1),
        "median": round(np.median(errors), 1),
        "covered %": round(100 * np.mean(errors <= half_widths)),
        "half-width": round(np.median(half_widths)),
        "Winkler": round(score.mean()),
    }


def summary(cases, beside_release=True):
    found = {"n": len(cases), **figures([case.now for case in cases])}
    if beside_release and (released := [case.release for case in cases if case.release]):
        old = figures(released)
        found |= {f"release {name}": old[name] for name in ("MAE", "covered %", "Winkler")}
        found["release trained on %"] = round(100 * np.mean([case.release_saw_it for case in cases]))
    return found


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
            bias = round(np.median([case.now.error for case in own]))
            yield {"phases": phases, "class": list(CLASSES)[number], "bias": bias, **summary(own, False)}


def slopes(study):
    """Isothermal slopes, in index units per °C, over the same five folds."""
    corpus, errors = study.corpus, defaultdict(list)
    for fold in FOLDS:
        fitted = {family: corpus.design.matrix @ values for family, values in study.slopes(fold).items()}
        for row in (row for row in corpus.slopes if row.fold == fold):
            errors[row.family].append(fitted[row.family][corpus.place[row.smiles]] - row.ri / 100)
    for family, own in sorted(errors.items()):
        yield {"slopes": family, "n": len(own), "MAE": round(np.abs(own).mean(), 2), "90 %": round(margin(own), 2)}


def report(study, release):
    cases = list(cases_of(study, release))
    in_folds = [case for case in cases if case.split in FOLDS]
    in_sets = [case for case in cases if case.split not in FOLDS]
    tables = {
        "Five folds": by_phase(in_folds),
        "Five folds, skeletons with no index in the release": by_phase(c for c in in_folds if not c.release_saw_it),
        "One whole set left out": by_set(in_sets),
        "By class, five folds": by_class(study.corpus, in_folds),
        "By class, sets left out": by_class(study.corpus, in_sets),
        "Slopes, five folds": slopes(study),
    }
    for title, rows in tables.items():
        print(f"\n{title}\n{render(list(rows), 'table')}")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path, help="the folder of measurements")
    parser.add_argument("--release", type=Path, help="a checkout of release e0c0c6e, to compare with")
    parser.add_argument(
        "--cold", action="store_true", help="start each left-out set's fit from the priors, as the folds' do"
    )
    arguments = parser.parse_args()
    study = Study(Corpus(arguments.data), lambda step: print(step, file=sys.stderr), cold=arguments.cold)
    report(study, arguments.release)


if __name__ == "__main__":
    main()
