"""Self-calibration and the checks on a run, with each published table of essential oils as a run.

    python benchmarks/self_calibration.py DATA_FOLDER [--cache FILE]

Indices are turned into times by a simulated oven, a third of the hits are made wrong, and every prediction comes from
a model that never saw the compound's skeleton.
"""

import argparse
import csv
import os
import random
import time
from collections import Counter, defaultdict
from dataclasses import dataclass
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from gcpredict.errors import DataError
from gcpredict.identification.calibration.from_hits import self_calibrate
from gcpredict.identification.peaks import Peak
from gcpredict.identification.ranking import DEFAULT_TOLERANCE, REJECTED, verdict, weigh_prediction
from gcpredict.identification.runs.wrong_phase import better_phase
from gcpredict.identification.runs.wrong_scale import all_far_off
from gcpredict.molecules.identity import is_n_alkane, skeleton_of
from gcpredict.reports.rows import render
from gcpredict.training.unseen import Unseen

FEWEST_PEAKS, WRONG_SHARE = 10, 1 / 3
# Minutes and °C at each corner of the programme; the last temperature is held.
OVENS = {
    "slow ramp": ([0, 60], [60, 240]),
    "hold, fast ramp": ([0, 4, 28], [40, 40, 280]),
    "two ramps": ([0, 2, 52, 57], [50, 50, 150, 275]),
    "three ramps, two holds": ([0, 3, 7, 15, 45, 49], [40, 40, 100, 100, 190, 290]),
}
BLEED = [f"C[Si]1(C)O{'[Si](C)(C)O' * n}[Si](C)(C)O1" for n in range(1, 6)]


@dataclass(frozen=True)
class Run:
    """`truth` and `hits` are SMILES, one for each peak."""

    phase: str
    indices: list[float]
    truth: list[str | None]
    hits: list[str]


def published_runs(folder):
    tables = defaultdict(list)
    with (folder / "retention_indices.csv").open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            if row["set"] == "pmc_oils":
                tables[row["source"], row["phase"]].append((float(row["ri"]), row["smiles"]))
    runs = []
    for (_, phase), rows in sorted(tables.items()):
        indices, smiles = map(list, zip(*sorted(rows), strict=True))
        if len(rows) >= FEWEST_PEAKS:
            runs.append(Run(phase, indices, smiles, smiles))
    return runs


def times_of(indices, oven):
    """Each compound moves at 1 / (1 + k), and k is 1 at a temperature that rises with its index."""
    clock = np.arange(0, 400, 0.02)
    temperature = np.interp(clock, *oven)
    ladder = np.arange(300, 4500, 100.0)
    characteristic = 260 * np.log(ladder + 470) - 1790
    times = []
    for centre in characteristic:
        retention = np.exp((centre - temperature) / (26 + 0.05 * centre))
        travelled = np.cumsum(0.02 / (1.3 * (1 + retention)))
        times.append(np.interp(1, travelled, clock))
    return np.interp(indices, ladder, times).tolist()


class Spoiler:
    """Ways to make hits wrong."""

    def __init__(self, runs):
        self.random = random.Random(1)
        self.pools, self.isomers, self.formulas = defaultdict(list), defaultdict(list), {}
        for phase, smiles in sorted({(run.phase, smiles) for run in runs for smiles in run.truth}):
            self.formulas[smiles] = CalcMolFormula(Chem.MolFromSmiles(smiles))
            self.pools[phase].append(smiles)
            self.isomers[phase, self.formulas[smiles]].append(smiles)

    def unrelated(self, run):
        return self._spoiled(run, lambda smiles: self._other(self.pools[run.phase], smiles))

    def isomeric(self, run):
        return self._spoiled(run, lambda smiles: self._isomer(run.phase, smiles))

    def messy(self, run):
        """One favourite wrong hit, wrong alkanes and isomers, and bleed peaks on top."""
        favourite = self.random.choice(self.pools[run.phase])

        def wrong(smiles):
            choices = [favourite, "C" * self.random.randint(10, 30), self._isomer(run.phase, smiles)]
            return self._other(choices, smiles)

        spoiled = self._spoiled(run, wrong)
        hits = [
            "C" * (len(hit) + self.random.choice([-2, -1, 0, 0, 1, 2, 4])) if is_n_alkane(hit) else hit
            for hit in spoiled.hits
        ]
        bleed = [self.random.uniform(run.indices[0], run.indices[-1]) for _ in BLEED]
        return Run(run.phase, run.indices + bleed, run.truth + [None] * len(BLEED), hits + BLEED)

    def shuffled(self, run):
        return Run(run.phase, run.indices, run.truth, self.random.sample(run.hits, len(run.hits)))

    def _spoiled(self, run, wrong):
        places = set(self.random.sample(range(len(run.hits)), round(WRONG_SHARE * len(run.hits))))
        hits = [wrong(smiles) if place in places else smiles for place, smiles in enumerate(run.truth)]
        return Run(run.phase, run.indices, run.truth, hits)

    def _isomer(self, phase, smiles):
        return self._other(self.isomers[phase, self.formulas[smiles]], smiles) or self._other(self.pools[phase], smiles)

    def _other(self, pool, smiles):
        others = [each for each in pool if skeleton_of(each) != skeleton_of(smiles)]
        return self.random.choice(others) if others else None


def is_rejected(hit, index, margin):
    return verdict(weigh_prediction(hit, index, np.hypot(margin, DEFAULT_TOLERANCE)).p_value) == REJECTED


def percent(flags):
    return round(100 * float(np.mean(flags)), 1) if len(flags) else None


def calibration_trial(number, run, predict):
    found = defaultdict(list)
    hits = predict(run.hits, run.phase)
    times = times_of(run.indices, list(OVENS.values())[number % len(OVENS)])
    try:
        estimates = self_calibrate([Peak(at, [hit]) for at, hit in zip(times, hits, strict=True)]).estimates
    except DataError:
        estimates = None
    found["refused"].append(estimates is None)
    for place, estimate in enumerate(estimates or ()):
        found["no index"].append(estimate.index is None)
        if estimate.index is None:
            continue
        error = abs(estimate.index - run.indices[place])
        found["error"].append(error)
        found["margin"].append(estimate.margin)
        found["covered"].append(error <= estimate.margin)
        if run.truth[place] and hits[place].ri is not None:
            kind = "right" if run.hits[place] == run.truth[place] else "wrong"
            found[kind].append(is_rejected(hits[place], estimate.index, estimate.margin))
            found[f"{kind}, ladder"].append(is_rejected(hits[place], run.indices[place], 0))
    return found


def calibration_figures(trials):
    found = defaultdict(list)
    for trial in trials:
        for name, values in trial.items():
            found[name] += values
    return {
        "runs": len(trials),
        "refused %": percent(found["refused"]),
        "peaks without an index %": percent(found["no index"]),
        "median error": round(float(np.median(found["error"] or [np.nan])), 1),
        "median margin": round(float(np.median(found["margin"] or [np.nan])), 1),
        "in margin %": percent(found["covered"]),
        "right rejected %": percent(found["right"]),
        "right, by a ladder %": percent(found["right, ladder"]),
        "wrong rejected %": percent(found["wrong"]),
        "wrong, by a ladder %": percent(found["wrong, ladder"]),
    }


def calibration_table(runs, predict):
    spoiler = Spoiler(runs)

    def trials(spoil, chosen):
        return [calibration_trial(number, spoil(run), predict) for number, run in enumerate(chosen)]

    main = list(zip(runs, trials(spoiler.unrelated, runs), strict=True))
    cases = {"any other compound": [trial for _, trial in main]}
    for name in ("DB-5", "wax"):
        cases[f"  of these, on {name}"] = [trial for run, trial in main if run.phase == name]
    cases["  of these, under 20 peaks"] = [trial for run, trial in main if len(run.hits) < 20]
    cases["isomers"] = trials(spoiler.isomeric, runs[::4])
    cases["repeats, alkanes and bleed"] = trials(spoiler.messy, runs[1::4])
    cases["all hits shuffled"] = trials(spoiler.shuffled, runs[2::4])
    return [{"wrong hits": name, **calibration_figures(chosen)} for name, chosen in cases.items()]


def phase_table(runs, predict):
    """How often each check speaks, by the phase of the run and the phase that was stated."""
    spoiler, rows = Spoiler(runs), []
    spoiled = [spoiler.unrelated(run) for run in runs]
    pairs = [("DB-5", "DB-5"), ("DB-1", "DB-1"), ("wax", "wax"), ("DB-1", "DB-5"), ("DB-5", "DB-1")]
    for real, stated in [*pairs, ("wax", "DB-5"), ("DB-5", "wax")]:
        chosen, spoke = [run for run in spoiled if run.phase == real], Counter()
        for number, run in enumerate(chosen):
            times = times_of(run.indices, list(OVENS.values())[number % len(OVENS)])
            own = predict(run.hits, stated)
            indexed = [Peak(None, [hit], index=index) for hit, index in zip(own, run.indices, strict=True)]
            timed = [Peak(at, [hit]) for hit, at in zip(own, times, strict=True)]
            for name, peaks in (("with indices", indexed), ("with times", timed)):
                warning = better_phase(peaks, lambda structures, phase, _: predict(structures, phase))
                spoke[f"{name} %"] += bool(warning)
                spoke[f"{name}, named right %"] += real in warning.partition(" explains")[0]
            spoke["all far off %"] += bool(all_far_off(indexed))
        shares = {name: round(100 * count / len(chosen), 1) for name, count in spoke.items()}
        rows.append({"run on": real, "stated": stated, "runs": len(chosen), **shares})
    return rows


def speed_table(runs, predict):
    pooled = [pair for run in runs if run.phase == "DB-5" for pair in zip(run.indices, run.truth, strict=True)]
    for size in (100, 1000):
        indices, smiles = zip(*random.Random(2).sample(pooled, size), strict=True)
        times = times_of(indices, OVENS["two ramps"])
        peaks = [Peak(at, [hit]) for at, hit in zip(times, predict(smiles, "DB-5"), strict=True)]
        start = time.process_time()
        self_calibrate(peaks)
        yield {"peaks": size, "CPU seconds": round(time.process_time() - start, 2)}


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("--cache", type=Path, help="keep the five folds' models in this file")
    arguments = parser.parse_args()
    runs, unseen = published_runs(arguments.data), Unseen(arguments.data, arguments.cache)
    for table in (calibration_table, phase_table, speed_table):
        print(render(list(table(runs, unseen.predict)), "table"), flush=True)


if __name__ == "__main__":
    main()
