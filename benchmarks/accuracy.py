"""Held-out accuracy, interval coverage and isomer ranking of the general model.

    python benchmarks/accuracy.py DATA_FOLDER

Every figure comes from a model that was fitted, variances and outlier weights included, without the scored skeletons.
"""

import os
import sys
from collections import defaultdict
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from gcpredict.fitting.calibration import margin
from gcpredict.models.general.table import families
from gcpredict.prediction.ranking import DEFAULT_TOLERANCE, REJECTED, verdict, weigh
from gcpredict.prediction.validation import Errors
from gcpredict.reports.rows import render
from gcpredict.training.corpus import FOLDS, Corpus
from gcpredict.training.held_out import all_splits, calibrate, fit_splits, predict_split
from gcpredict.training.joint_fit import JointFit

# MAE and median: the baseline, then the target.
GOALS = {
    "DB-5": ("47.6 / 22.5", "42 / 19"),
    "DB-5, confirmed": ("27.7 / 15.9", "23 / 13"),
    "DB-1": ("35.2 / 19.4", "31 / 16"),
    "DB-1, confirmed": ("40.4 / 15.7", ""),
    "wax": ("75.1 / 37.9", "64 / 31"),
    "wax, confirmed": ("66.8 / 32.0", ""),
    "DB-17": ("58.7 / 42.7", ""),
    "OV-1701": ("", ""),
}


def with_half_widths(results):
    """Each result with its half-width, calibrated on errors of other skeletons only."""
    scored = []
    for split in dict.fromkeys(each.split for each in results):
        own = [each for each in results if each.split == split]
        skeletons = {each.row.skeleton for each in own}
        intervals = calibrate([each for each in results if each.row.skeleton not in skeletons])
        scored += [(each, float(np.sqrt(each.features @ list(intervals[each.row.family].values())))) for each in own]
    return scored


def figures(scored):
    errors = Errors.of(each.error for each, _ in scored)
    return {
        "n": errors.n,
        "MAE": round(errors.mae, 1),
        "median": round(errors.median, 1),
        "maximum": round(errors.maximum),
        "in interval %": round(100 * float(np.mean([abs(each.error) <= half for each, half in scored])), 1),
        "median half-width": round(float(np.median([half for _, half in scored]))),
    }


def cross_validation(scored):
    for name, (baseline, target) in GOALS.items():
        family, _, confirmed = name.partition(", ")
        chosen = [pair for pair in scored if pair[0].row.family == family and pair[0].row.sources > bool(confirmed)]
        yield {"phase": name, **figures(chosen), "baseline": baseline, "target": target}
    yield {"phase": "all", **figures(scored), "baseline": "", "target": ""}


def left_out_sets(scored):
    groups = defaultdict(list)
    for pair in scored:
        groups[pair[0].split, pair[0].row.family].append(pair)
    for (name, family), pairs in groups.items():
        yield {"set left out": name, "phase": family, **figures(pairs)}


def isomer_ranking(corpus, scored):
    """Each measured compound against the other skeletons of its formula in the same held-out fold."""
    pools = defaultdict(list)
    for each, half in scored:
        formula = CalcMolFormula(corpus.structures[each.row.smiles].mol)
        pools[each.row.family, each.split, formula].append((each, half))
    trials = defaultdict(list)
    for (family, _, _), pool in pools.items():
        for truth, half in pool:
            rivals = {
                each.row.skeleton: (each, width) for each, width in pool if each.row.skeleton != truth.row.skeleton
            }
            if not rivals:
                continue
            density, p_value = weigh(truth.error, half, DEFAULT_TOLERANCE)
            others = [weigh(each.predicted - truth.row.ri, width, DEFAULT_TOLERANCE) for each, width in rivals.values()]
            first = all(density > other for other, _ in others)
            dismissed = np.mean([verdict(p) == REJECTED for _, p in others])
            for name in [family] + [f"{family}, confirmed"] * (truth.row.sources > 1):
                trials[name].append((first, 1 / (1 + len(others)), verdict(p_value) == REJECTED, dismissed))
    titles = ("true one first %", "chance %", "true one rejected %", "wrong ones rejected %")
    for name in GOALS:
        if len(trials[name]) >= 30:
            shares = (100 * np.mean(trials[name], axis=0)).round(1).tolist()
            yield {"phase": name, "n": len(trials[name]), **dict(zip(titles, shares, strict=True))}


def slopes(joint):
    """Isothermal slopes, in index units per °C, over the same five folds."""
    errors = defaultdict(list)
    for fold in FOLDS:
        fitted = joint.slopes([row for row in joint.corpus.slopes if row.fold != fold])
        for row in (row for row in joint.corpus.slopes if row.fold == fold):
            column = families()[row.family]["slopes"]
            errors[column].append((joint.design.matrix[joint.corpus.places([row])] @ fitted[column])[0] - row.ri / 100)
    for column, own in errors.items():
        yield {"slopes": column, "n": len(own), "MAE": round(Errors.of(own).mae, 3), "90 %": round(margin(own), 3)}


def main():
    corpus = Corpus(Path(sys.argv[1]))
    joint, splits = JointFit(corpus), all_splits(corpus)
    fits = fit_splits(joint, splits, lambda step: print(step, file=sys.stderr))
    results = [each for pair in zip(splits, fits, strict=True) for each in predict_split(joint, *pair)]
    scored = with_half_widths(results)
    in_folds = [pair for pair in scored if pair[0].split in FOLDS]
    in_sets = [pair for pair in scored if pair[0].split not in FOLDS]
    for rows in (cross_validation(in_folds), left_out_sets(in_sets), isomer_ranking(corpus, in_folds), slopes(joint)):
        print(render(list(rows), "table"))


if __name__ == "__main__":
    main()
