"""Verdicts among isomers, the interval of a difference, anchoring on a measured relative, and their speed.

    python benchmarks/ranking.py DATA_FOLDER [--cache FILE]

Every prediction that is scored comes from a model that never saw the compound's skeleton.
"""

import argparse
import math
import os
import pickle
import random
import time
from collections import defaultdict
from functools import partial
from itertools import islice, product
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

import gcpredict
from gcpredict.identification.ranking import DEFAULT_TOLERANCE, REJECTED, verdict, weigh_prediction
from gcpredict.molecules.description import Description
from gcpredict.molecules.identity import formula_of_smiles
from gcpredict.prediction.differences import margin_between
from gcpredict.prediction.library import Library, LibraryEntry
from gcpredict.reports.rows import render
from gcpredict.training.differences import KINDS, calibrate, held_out_pairs
from gcpredict.training.unseen import Unseen

FAMILIES = ("DB-5", "DB-1", "wax")
DOUBTFUL_PAIRS = "with a value from one oil paper"


def percent(flags):
    return round(100 * float(np.mean(flags)), 1)


def isomers(unseen):
    """Each measured compound against the other skeletons of its formula in the same held-out fold."""
    pools, trials = defaultdict(list), defaultdict(list)
    for family in FAMILIES:
        measured = [each for each in unseen.measured if each.family == family]
        for each, made in zip(measured, unseen.predict([each.smiles for each in measured], family), strict=True):
            if made.ri is not None:
                pools[family, each.fold, formula_of_smiles(each.smiles)].append((each, made))
    for (family, _, _), pool in pools.items():
        for truth, made in pool:
            rivals = {each.skeleton: other for each, other in pool if each.skeleton != truth.skeleton}
            if not rivals:
                continue
            own = weigh_prediction(made, truth.ri, DEFAULT_TOLERANCE)
            others = [weigh_prediction(other, truth.ri, DEFAULT_TOLERANCE) for other in rivals.values()]
            outcome = {
                "true one first %": all(own.density > other.density for other in others),
                "chance %": 1 / (1 + len(others)),
                "true one rejected %": verdict(own.p_value) == REJECTED,
                "wrong ones rejected %": np.mean([verdict(other.p_value) == REJECTED for other in others]),
            }
            trials[family].append(outcome)
            if len(truth.by_source) > 1:
                trials[f"{family}, confirmed"].append(outcome)
    for name, outcomes in trials.items():
        shares = {title: percent([outcome[title] for outcome in outcomes]) for title in outcomes[0]}
        yield {"isomers on": name, "n": len(outcomes), **shares}


def differences(unseen):
    """Each fold's pairs are scored with coefficients from the other folds."""
    pairs, groups = held_out_pairs(unseen), defaultdict(list)
    coefficients = {fold: calibrate([p for p in pairs if p.fold != fold]) for fold in {p.fold for p in pairs}}
    for pair in pairs:
        shared = margin_between(pair.first, pair.second, coefficients[pair.fold])
        independent = math.hypot(pair.first.half_width, pair.second.half_width)
        for name in (pair.kind, f"all on {pair.family}", "all") if pair.is_sure else (DOUBTFUL_PAIRS,):
            groups[name].append((abs(pair.error), shared, independent))
    for name in (*KINDS, *(f"all on {family}" for family in FAMILIES), "all", DOUBTFUL_PAIRS):
        errors, shared, independent = np.array(groups[name]).T
        yield {
            "pairs": name,
            "n": len(errors),
            "median error": round(float(np.median(errors)), 1),
            "in interval %": percent(errors <= shared),
            "median half-width": round(float(np.median(shared))),
            "if independent": round(float(np.median(independent))),
        }


def anchored_trials(unseen, family, in_training):
    """Each held-out compound with a library of other skeletons: all that are measured, or the rest of its fold."""
    measured = [each for each in unseen.measured if each.family == family]
    for fold in sorted({each.fold for each in measured}):
        own = [each for each in measured if each.fold == fold]
        predict = partial(predict_without, unseen, fold)
        skeletons = sorted({each.skeleton for each in own})
        for part in [skeletons] if in_training else [skeletons[start::10] for start in range(10)]:
            shelf = [each for each in (measured if in_training else own) if each.skeleton not in part]
            library = Library(LibraryEntry(Description((each.smiles,)), {family: each.ri}) for each in shelf)
            # Also where the product does not anchor, to show why.
            library._anchored_families = FAMILIES
            scored = [each for each in own if each.skeleton in part]
            for each, plain in zip(scored, predict([each.smiles for each in scored], family), strict=True):
                if plain.ri is not None:
                    yield each.ri, plain, library.apply(plain, predict)


def predict_without(unseen, fold, structures, phase, like=None):
    return unseen.predict_without(fold, structures, phase)


def anchoring(unseen):
    for in_training, family in product((False, True), FAMILIES):
        trials = list(anchored_trials(unseen, family, in_training))
        changed = [trial for trial in trials if trial[2] is not trial[1]]
        row = {"relative": "in training" if in_training else "held out", "phase": family, "of": len(trials)}
        row["anchored"] = len(changed)
        for title, place in (("plain", 1), ("anchored", 2)) if changed else ():
            errors = np.array([abs(trial[place].ri - trial[0]) for trial in changed])
            widths = np.array([trial[place].high - trial[place].ri for trial in changed])
            row[f"{title}: MAE / median"] = f"{errors.mean():.1f} / {np.median(errors):.1f}"
            row[f"{title}: covered, half-width"] = f"{percent(errors <= widths)} %, {np.median(widths):.0f}"
        if changed:
            yield row


def many_isomers(count):
    """Distinct isomers: a chain with the same substituents in other places."""
    places = list(product(range(1, 17), repeat=4))
    random.Random(0).shuffle(places)
    for chosen in islice((each for each in places if len(set(each)) == 4), count):
        chain = ["C"] * 18
        for place, group in zip(chosen, ("(C)", "(CC)", "(O)", "(Cl)"), strict=True):
            chain[place] += group
        yield "".join(chain) + "OC"


def seconds(work):
    start = time.process_time()
    result = work()
    return round(time.process_time() - start, 2), result


def speed(_):
    gcpredict.rank(1000, ["CCCCCCCCO", "CCCCCCC(C)O"])
    for count in (400, 4000):
        # Other isomers each time, since structures are remembered.
        every = list(many_isomers(4 * count))[count:]
        took = min(seconds(partial(gcpredict.rank, 2600, every[start::3]))[0] for start in range(3))
        yield {"work": f"rank {count:,} isomers", "CPU seconds": took}
    structures = list(many_isomers(31_000))
    entries = [LibraryEntry(Description((smiles,), smiles), {"": 2600}) for smiles in structures[:30_000]]
    took, library = seconds(partial(Library, entries))
    yield {"work": "build a library of 30,000 isomers", "CPU seconds": took}
    yield {"work": "pickle it and back", "CPU seconds": seconds(lambda: pickle.loads(pickle.dumps(library)))[0]}
    for title, chosen in (("in it", structures[:1000]), ("not in it", structures[30_000:])):
        took, _ = seconds(partial(list, gcpredict.predict_many(chosen, library=library)))
        yield {"work": f"predict 1,000 that are {title}", "CPU seconds": took}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--cache", type=Path, help="keep the five folds' models in this file")
    tables = {table.__name__: table for table in (isomers, differences, anchoring, speed)}
    parser.add_argument("--only", nargs="+", choices=tables, default=tables, help="the tables to work out")
    arguments = parser.parse_args()
    unseen = Unseen(arguments.data, arguments.cache)
    for name in arguments.only:
        print(render(list(tables[name](unseen)), "table"), flush=True)


if __name__ == "__main__":
    main()
