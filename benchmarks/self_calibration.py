"""Self-calibration and the checks on a run, with each published table of essential oils as a run.

    python benchmarks/self_calibration.py DATA_FOLDER [--cache FILE] [--every N]
    python benchmarks/self_calibration.py --export FILE [--export FILE]

Indices are turned into times by a simulated oven, a third of the hits are made wrong, and every prediction comes from
a model that never saw the compound's skeleton. The metabolites' hit lists are real, and only their times are simulated.
An --export is a real one on DB-5 with times and indices, which are withheld; its hits get the shipped model.
"""

import argparse
import csv
import os
import random
import time
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np

from gcpredict.errors import DataError
from gcpredict.files.reading import open_table
from gcpredict.identification.calibration.from_hits import self_calibrate
from gcpredict.identification.peaks import Peak
from gcpredict.identification.ranking import DEFAULT_TOLERANCE, REJECTED, verdict, weigh_prediction
from gcpredict.identification.runs.wrong_phase import better_phase
from gcpredict.identification.runs.wrong_scale import all_far_off
from gcpredict.molecules.identity import formula_of_smiles, is_n_alkane, skeleton_of
from gcpredict.reports.rows import render
from gcpredict.training.confidence import read_hit_lists
from gcpredict.training.unseen import Unseen
from gcpredict.workflows.common.results import no_progress
from gcpredict.workflows.hits.options import HitOptions
from gcpredict.workflows.rank import HitReader

FEWEST_PEAKS, WRONG_SHARE, FAR_OUTSIDE = 10, 1 / 3, 40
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
        self.pools, self.isomers = defaultdict(list), defaultdict(list)
        for phase, smiles in sorted({(run.phase, smiles) for run in runs for smiles in run.truth}):
            self.pools[phase].append(smiles)
            self.isomers[phase, formula_of_smiles(smiles)].append(smiles)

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
        isomers = self.isomers[phase, formula_of_smiles(smiles)]
        return self._other(isomers, smiles) or self._other(self.pools[phase], smiles)

    def _other(self, pool, smiles):
        others = [each for each in pool if skeleton_of(each) != skeleton_of(smiles)]
        return self.random.choice(others) if others else None


def is_rejected(hit, index, margin):
    return verdict(weigh_prediction(hit, index, np.hypot(margin, DEFAULT_TOLERANCE)).p_value) == REJECTED


def percent(flags):
    return round(100 * float(np.mean(flags)), 1) if len(flags) else None


def withheld_trial(peaks, indices, rows=None):
    """The estimates, or none if the run is refused, and how they compare. A peak counts once for each of its `rows`."""
    found = defaultdict(list)
    try:
        estimates = self_calibrate([replace(peak, index=None) for peak in peaks]).estimates
    except DataError:
        estimates = ()
    found["refused"].append(not estimates)
    for place, estimate in enumerate(estimates):
        count = rows[place] if rows else 1
        found["no index"] += [estimate.index is None] * count
        if estimate.index is not None:
            error = abs(estimate.index - indices[place])
            found["error"] += [error] * count
            found["margin"] += [estimate.margin] * count
            found["covered"] += [error <= estimate.margin] * count
            found["far"] += [error > estimate.margin + FAR_OUTSIDE] * count
    return estimates, found


def calibration_trial(number, run, predict):
    hits = predict(run.hits, run.phase)
    times = times_of(run.indices, list(OVENS.values())[number % len(OVENS)])
    estimates, found = withheld_trial([Peak(at, [hit]) for at, hit in zip(times, hits, strict=True)], run.indices)
    for place, estimate in enumerate(estimates):
        if estimate.index is not None and run.truth[place] and hits[place].ri is not None:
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
        f"over {FAR_OUTSIDE} beyond it %": percent(found["far"]),
        "right rejected %": percent(found["right"]),
        "right, by a ladder %": percent(found["right, ladder"]),
        "wrong rejected %": percent(found["wrong"]),
        "wrong, by a ladder %": percent(found["wrong, ladder"]),
    }


def listed_figures(runs, size=None):
    """Of listed peaks with times and indices. With a `size`, each run is dealt out into sparse ones."""
    if size:
        dealt = [random.Random(3).sample(run, len(run)) for run in runs]
        runs = [run[start : start + size] for run in dealt for start in range(0, len(run) - size + 1, size)]
    trials = [
        withheld_trial([p.evidence() for p in run], [p.ri for p in run], [len(p.hits) for p in run])[1] for run in runs
    ]
    return {name: figure for name, figure in calibration_figures(trials).items() if figure is not None}


def metabolite_table(folder, _, predict):
    lists = defaultdict(list)
    for known in read_hit_lists(folder, predict):
        lists[known.peak.conditions, known.peak.run].append(known.peak)
    runs = defaultdict(list)
    for (phase, _), peaks in lists.items():
        for oven in OVENS.values() if len(peaks) >= FEWEST_PEAKS else ():
            times = times_of([peak.ri for peak in peaks], oven)
            runs[phase].append([replace(peak, time=at) for peak, at in zip(peaks, times, strict=True)])
    for phase, own in runs.items():
        for size in (None, 30):
            yield {"metabolites on": phase, "peaks": size or "all", **listed_figures(own, size)}


def export_table(paths):
    reader = HitReader(HitOptions(phase="DB-5"))
    for path in paths:
        runs = defaultdict(list)
        with open_table(path, None, None) as table:
            for peak in reader.read(table, no_progress).peaks:
                if peak.ri is not None:
                    runs[peak.run].append(peak)
        for size in (None, 30):
            yield {"export": path.name, "peaks": size or "all", **listed_figures(list(runs.values()), size)}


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
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--export", type=Path, action="append", default=[])
    parser.add_argument("--cache", type=Path, help="keep the five folds' models in this file")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take every Nth table of oils")
    arguments = parser.parse_args()
    if not arguments.export and not arguments.data:
        parser.error("give the folder of data, or an --export")
    if arguments.export:
        print(render(list(export_table(arguments.export)), "table"), flush=True)
    if arguments.data:
        runs, unseen = published_runs(arguments.data)[:: arguments.every], Unseen(arguments.data, arguments.cache)
        for table in (calibration_table, partial(metabolite_table, arguments.data), phase_table, speed_table):
            print(render(list(table(runs, unseen.predict)), "table"), flush=True)


if __name__ == "__main__":
    main()
