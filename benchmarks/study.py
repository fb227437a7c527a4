"""Studies simulated from the published tables of essential oils: how well they are lined up, and how fast.

    python benchmarks/study.py DATA_FOLDER [rows] [speed] [--every N]

Each table on DB-5 gives a study of three groups in triplicate. Every run drifts, lacks some of the compounds, and has
a third of its top hits wrong.
"""

import argparse
import csv
import io
import math
import os
import random
import subprocess
import sys
import tempfile
from collections import Counter, defaultdict
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from statistics import fmean

os.environ["OPENBLAS_NUM_THREADS"] = "1"

import numpy as np
from rdkit import Chem
from scipy.optimize import linear_sum_assignment

from gcpredict.files.text import Upload
from gcpredict.molecules.identity import formula_of_smiles, skeleton_of
from gcpredict.reports.rows import render
from gcpredict.workflows import study_files

FEWEST_COMPOUNDS, WRONG_SHARE, MISSING_SHARE, ONE_GROUP_SHARE = 20, 1 / 3, 0.2, 0.15
# In index units: the most that a run drifts at either end, and each peak's own standard deviation.
DRIFT, JITTER = 15.0, 0.5
WINDOWS = (0.1, 0.2, 0.4, 0.8, 1.6)
# Run in a process of its own, which reports its CPU time, its memory and what it predicted.
MEASURED = """
import resource, sys, time
from gcpredict.cli import main
from gcpredict.prediction.engine import Engine
asked, predict = [], Engine.predict
Engine.predict = lambda self, sources, *rest: asked.extend(sources) or predict(self, sources, *rest)
assert main(sys.argv[1:]) == 0
listed = [source for source in asked if not isinstance(source, str)]
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
print(time.process_time(), peak, len(listed), len(set(listed)))
"""


@dataclass(frozen=True)
class Compound:
    smiles: str
    name: str
    ri: float


@dataclass(frozen=True)
class Case:
    title: str
    hits: int = 1
    has_ladder: bool = True
    programmes: int = 1
    jitter: float = JITTER


@dataclass(frozen=True)
class Peak:
    compound: int
    time: float
    ri: float
    area: int
    hits: list[Compound]


CASES = (
    Case("ladder, 1 hit a peak"),
    Case("ladder, 5 hits", hits=5),
    Case("no ladder, 1 hit", has_ladder=False),
    Case("no ladder, 5 hits", hits=5, has_ladder=False),
    Case("no ladder, 5 hits, two programmes", hits=5, has_ladder=False, programmes=2),
    Case("ladder, 1 hit, thrice the scatter", jitter=3 * JITTER),
)


def published_oils(folder):
    tables = defaultdict(dict)
    with (folder / "retention_indices.csv").open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            if row["set"] == "pmc_oils" and row["phase"] == "DB-5":
                tables[row["source"]].setdefault(row["smiles"], Compound(row["smiles"], row["name"], float(row["ri"])))
    return [list(table.values()) for _, table in sorted(tables.items()) if len(table) >= FEWEST_COMPOUNDS]


class Laboratory:
    """A compound has four look-alikes, which are isomers where there are any. The library confuses it with those."""

    def __init__(self, oils):
        self.random = random.Random(1)
        self.compounds = list({each.smiles: each for oil in oils for each in oil}.values())
        formulas = {each.smiles: formula_of_smiles(each.smiles) for each in self.compounds}
        isomers = defaultdict(list)
        for each in self.compounds:
            isomers[formulas[each.smiles]].append(each)
        self.look_alikes = {}
        for smiles, formula in formulas.items():
            others = [each for each in isomers[formula] if each.smiles != smiles]
            chosen = self.random.sample(others, min(len(others), 3))
            self.look_alikes[smiles] = chosen + self.random.sample(self.compounds, 4 - len(chosen))

    def study(self, oil, case, groups=3, replicates=3):
        """The runs by name. Papers round their indices, so each compound is moved by up to half a unit."""
        chance = self.random
        indices = [each.ri + chance.uniform(-0.5, 0.5) for each in oil]
        areas = [chance.lognormvariate(12, 1.3) for _ in oil]
        homes = [chance.randrange(groups) if chance.random() < ONE_GROUP_SHARE else None for _ in oil]
        # Under another programme, each compound's index is a little different.
        elsewhere = [index + chance.gauss(0, 2) for index in indices]
        runs = {}
        for group in range(groups):
            is_other = case.programmes > 1 and group == 0
            for replicate in range(replicates):
                present = [
                    n for n, home in enumerate(homes) if home in (None, group) and chance.random() > MISSING_SHARE
                ]
                ends = [chance.uniform(-DRIFT, DRIFT) for _ in range(2)]
                peaks = []
                for number in present:
                    index = (elsewhere if is_other else indices)[number]
                    index += np.interp(index, [700, 2500], ends) + chance.gauss(0, case.jitter)
                    area = round(areas[number] * chance.lognormvariate(0, 0.3))
                    peaks.append(Peak(number, time_at(index, is_other), index, area, self.hits(oil[number], case.hits)))
                runs[f"g{group}_{replicate + 1}"] = sorted(peaks, key=lambda peak: peak.time)
        return runs

    def hits(self, compound, count):
        others = self.random.sample(self.look_alikes[compound.smiles], 4)
        place = self.random.randint(1, 4) if self.random.random() < WRONG_SHARE else 0
        return [*others[:place], compound, *others[place:]][:count]

    def export(self, peaks, has_ladder, identifier="smiles"):
        text = io.StringIO()
        rows = csv.writer(text)
        rows.writerow(["peak", "rt", *["ri"] * has_ladder, "area", identifier, "score"])
        for number, peak in enumerate(peaks, 1):
            score = self.random.randint(850, 960)
            for hit in peak.hits:
                place = [f"{peak.time:.3f}", *[f"{peak.ri:.1f}"] * has_ladder]
                rows.writerow([number, *place, peak.area, getattr(hit, identifier), score])
                score -= self.random.randint(3, 30)
        return text.getvalue().encode()


def time_at(index, is_fast):
    """Minutes on a ramp of about 3 °C/min, or of 8."""
    ramp = 60 * math.log(1 + math.log1p(math.exp((index - 800) / 90)) * 90 / 1100)
    return 1.5 + ramp * (0.4 if is_fast else 1)


def rightly_placed(rows):
    """Each compound has one row at most, and each row one compound. A row is a list of (run, compound)."""
    counts = [Counter(compound for _, compound in set(row)) for row in rows]
    compounds = sorted({compound for own in counts for compound in own})
    table = np.array([[own[compound] for compound in compounds] for own in counts])
    return int(table[linear_sum_assignment(table, maximize=True)].sum())


def by_name(runs):
    rows = defaultdict(dict)
    for run, peaks in runs.items():
        # Where a run has a name twice, the larger peak takes the cell.
        for peak in sorted(peaks, key=lambda peak: peak.area):
            rows[peak.hits[0].smiles][run] = peak.compound
    return [list(row.items()) for row in rows.values()]


def by_window(runs, window):
    """Each peak joins the nearest row within the window that its run is not yet in."""
    times, rows = [], []
    for run, peaks in runs.items():
        for peak in peaks:
            near = [n for n, own in enumerate(times) if abs(fmean(own) - peak.time) <= window and run not in rows[n]]
            number = min(near, key=lambda n: abs(fmean(times[n]) - peak.time), default=len(rows))
            if number == len(rows):
                times.append([])
                rows.append({})
            times[number].append(peak.time)
            rows[number][run] = peak.compound
    return [list(row.items()) for row in rows]


def score(laboratory, oil, case):
    runs = laboratory.study(oil, case)
    files = [Upload(f"{name}.csv", laboratory.export(peaks, case.has_ladder)) for name, peaks in runs.items()]
    result = study_files(files, phase="DB-5", self_calibrate=not case.has_ladder)
    names = [run.name for run in result.runs]
    rows = [[(c.run, runs[names[c.run]][c.place].compound) for c in row.cells if c] for row in result.rows]
    tally = Counter(peaks=sum(map(len, runs.values())), study=rightly_placed(rows), name=rightly_placed(by_name(runs)))
    tally.update({window: rightly_placed(by_window(runs, window)) for window in WINDOWS})
    tally["programmes"] = len({run.programme for run in result.runs}) == case.programmes
    for row, own in zip(result.rows, rows, strict=True):
        truth = oil[Counter(compound for _, compound in own).most_common(1)[0][0]]
        tally["rows"] += 1
        if row.is_identified:
            is_right = skeleton_of(row.smiles) == skeleton_of(Chem.CanonSmiles(truth.smiles))
            tally.update(named=1, right=is_right, confidence=row.confidence)
    return tally


def rows_table(oils, every):
    for case in CASES:
        laboratory = Laboratory(oils)
        total = sum((score(laboratory, oil, case) for oil in oils[::every]), Counter())
        window = max(WINDOWS, key=total.__getitem__)
        yield {
            "case": case.title,
            "studies": len(oils[::every]),
            "peaks": total["peaks"],
            "in the right row, %": round(100 * total["study"] / total["peaks"], 1),
            "by name": round(100 * total["name"] / total["peaks"], 1),
            "by window": round(100 * total[window] / total["peaks"], 1),
            "best window, min": window,
            "programmes right": total["programmes"],
            "rows named, %": round(100 * total["named"] / total["rows"]),
            "of them right, %": round(100 * total["right"] / total["named"]),
            "mean confidence": round(total["confidence"] / total["named"], 2),
        }


def speed_table(oils):
    """Each run has 500 hits, by name. The time includes starting, and writing the workbook."""
    laboratory = Laboratory(oils)
    for case in (CASES[0], CASES[3]):
        peaks = 500 // case.hits
        oil = laboratory.random.sample(laboratory.compounds, round(1.6 * peaks))
        if peaks > 100:
            # No column parts so many terpenes, so they are spread over the whole run.
            oil = [replace(each, ri=each.ri + laboratory.random.uniform(-20, 20)) for each in oil]
        for count in (20, 200):
            with tempfile.TemporaryDirectory() as folder:
                hits = 0
                for name, own in laboratory.study(oil, case, count // 5, 5).items():
                    kept = sorted(laboratory.random.sample(own, min(peaks, len(own))), key=lambda peak: peak.time)
                    Path(folder, f"{name}.csv").write_bytes(laboratory.export(kept, case.has_ladder, "name"))
                    hits += len(kept) * case.hits
                flags = ["-o", f"{folder}/study.xlsx", *["--self-calibrate"] * (not case.has_ladder)]
                command = [sys.executable, "-c", MEASURED, "study", folder, *flags]
                printed = subprocess.run(command, check=True, capture_output=True, text=True).stdout
            seconds, megabytes, predicted, distinct = map(float, printed.split())
            yield {
                "case": case.title,
                "runs": count,
                "hits": hits,
                "CPU seconds": round(seconds, 1),
                "MB": round(megabytes),
                "looked up": round(predicted),
                "distinct": round(distinct),
            }


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("tables", nargs="*", metavar="rows|speed")
    parser.add_argument("--every", type=int, default=1, metavar="N", help="score the rows of every Nth paper only")
    arguments = parser.parse_args()
    tables = {"rows": partial(rows_table, every=arguments.every), "speed": speed_table}
    oils = published_oils(arguments.data)
    for name in arguments.tables or tables:
        print(render(list(tables[name](oils)), "table"), flush=True)


if __name__ == "__main__":
    main()
