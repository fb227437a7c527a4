"""Speed and memory, as ratios measured in one run. Every timing is of a whole process. Linux or macOS.

python benchmarks/speed.py [--release CHECKOUT] [start] [batch] [loop] [scale] [fit] [index] [growth] [export]

With a checkout of the release, start, batch and loop are compared with it too.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from molecules import SIMPLE, alcohols, molecules, named_hits

import gcpredict

GCPREDICT = [sys.executable, "-m", "gcpredict"]
ROWS = 100_000
PARSE_ONLY = """
import csv, sys
from rdkit import Chem
for row in list(csv.reader(open(sys.argv[1])))[1:]:
    Chem.MolFromSmiles(row[1])
"""
COPY_ONLY = """
import csv, sys
with open(sys.argv[1], newline="") as source, open(sys.argv[2], "w", newline="") as target:
    csv.writer(target).writerows(csv.reader(source))
"""
LOOP = """
import sys, time, gcpredict
smiles = open(sys.argv[1]).read().split()
gcpredict.predict("CCO"), gcpredict.predict("CCN")
start = time.perf_counter()
for each in smiles:
    gcpredict.predict(each).ri
print(1000 * (time.perf_counter() - start) / len(smiles))
"""
RELEASE = []
# A child's peak memory starts from its parent's, so a small process does the measuring.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
print(time.perf_counter() - start, resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def measure(*commands, repeats=1):
    """For each command, its best time in seconds and the peak megabytes of its largest process."""
    runs = [[] for _ in commands]
    for _ in range(repeats):
        for command, own in zip(commands, runs, strict=True):
            printed = subprocess.check_output([sys.executable, "-c", MEASURE, *map(str, command)], text=True)
            seconds, peak = map(float, printed.split())
            own.append((seconds, peak / (1e6 if sys.platform == "darwin" else 1e3)))
    return [min(own) for own in runs]


def report(what, figure, limit, detail):
    print(f"{what:<44}{figure:7.2f}  ({limit})  {detail}", flush=True)


def table(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows), ""]))
    return path


def batch_command(source, *options):
    return [*GCPREDICT, "batch", source, "-o", source.with_suffix(".out.csv"), *options]


def released(command):
    """The same command, run on the release's code."""
    return ["env", "-C", RELEASE[0], f"PYTHONPATH={RELEASE[0]}", *command]


def against_release(what, command, repeats):
    if RELEASE:
        (own, _), (old, _) = measure(command, released(command), repeats=repeats)
        report(f"{what} / the release", own / old, "at most 1", f"{own:.2f} s / {old:.2f} s")


def start(folder):
    (floor, _), (own, _) = measure(
        [sys.executable, "-c", "import numpy; from rdkit import Chem"], [*GCPREDICT, "CC(C)CC"], repeats=9
    )
    report("one prediction / importing NumPy and RDKit", own / floor, "at most 2", f"{own:.2f} s / {floor:.2f} s")
    against_release("one prediction", [*GCPREDICT, "CC(C)CC"], repeats=15)


def loop(folder):
    source = folder / "loop.smi"
    source.write_text("\n".join(molecules(2000)))
    command = [sys.executable, "-c", LOOP, source]
    commands = [command, *([released(command)] if RELEASE else [])]
    runs = [[float(subprocess.check_output(each)) for each in commands] for _ in range(3)]
    own, *old = map(min, zip(*runs, strict=True))
    report("predict in a loop, milliseconds", own, "no target", "")
    if old:
        report("the release's loop / this one", old[0] / own, "at least 2", f"{old[0]:.2f} ms / {own:.2f} ms")


def batch(folder):
    smiles = molecules(ROWS)
    source = table(folder / "varied.csv", "id,smiles", enumerate(smiles))
    parse = [sys.executable, "-c", PARSE_ONLY]
    commands = ([*parse, source], batch_command(source, "--jobs", 1), batch_command(source, "--jobs", 2))
    (floor, _), (one, _), (two, _) = measure(*commands, repeats=2)
    report("batch, general / parsing", one / floor, "at most 3", f"{one:.1f} s / {floor:.1f} s")
    against_release("batch, general", commands[1], repeats=2)
    report("one job / two jobs", one / two, "at least 1.7", f"{one:.1f} s / {two:.1f} s")
    began = time.perf_counter()
    sum(prediction.ri for prediction in gcpredict.predict_many(smiles))
    streamed = time.perf_counter() - began
    report("predict_many / parsing", streamed / floor, "no target", f"{streamed:.1f} s / {floor:.1f} s")

    source = table(folder / "simple.csv", "id,smiles", enumerate(molecules(ROWS, SIMPLE, links=(1, 6))))
    own_command = batch_command(source, "--jobs", 1, "--model", "cha1993", "--phase", "OV-1")
    (floor, _), (own, _) = measure([*parse, source], own_command, repeats=2)
    report("batch, cha1993 / parsing", own / floor, "at most 6", f"{own:.1f} s / {floor:.1f} s")


def scale(folder):
    """The large file repeats the small one's molecules; nothing is remembered by molecule."""
    smiles = molecules(ROWS)
    sources = [table(folder / f"{n}.csv", "id,smiles", enumerate(smiles * n)) for n in (1, 10)]
    (small, small_peak), (large, large_peak) = measure(*(batch_command(source, "--jobs", 2) for source in sources))
    report("ten times the rows / time", large / small, "at most 11", f"{large:.1f} s / {small:.1f} s")
    report("peak MB a process, ten times the rows", large_peak, "under 300", f"{small_peak:.0f} MB for one")


def fit(folder):
    chance, smiles = random.Random(0), molecules(10_000)
    indices = [
        round(1.02 * p.ri + 40 * p.smiles.count("Cl") + chance.gauss(0, 8), 1) for p in gcpredict.predict_many(smiles)
    ]
    source = table(folder / "library.csv", "smiles,ri", zip(smiles, indices, strict=True))
    [(seconds, peak)] = measure([*GCPREDICT, "fit", source, "--phase", "DB-5", "-o", folder / "model.json"])
    report("fit of 10,000 compounds, seconds", seconds, "under 60", f"{peak:.0f} MB (under 2,000)")


def index(folder):
    chance = random.Random(0)
    rows = ((n, f"{chance.uniform(4.2, 25):.3f}", chance.randrange(10**6)) for n in range(ROWS))
    source = table(folder / "peaks.csv", "peak,rt,area", rows)
    ladder = Path(__file__).parents[1] / "examples" / "alkanes.csv"
    (floor, _), (own, _) = measure(
        [sys.executable, "-c", COPY_ONLY, source, folder / "copy.csv"],
        [*GCPREDICT, "index", source, "--ladder", ladder, "-o", folder / "indexed.csv"],
        repeats=11,
    )
    report("index / csv read and rewrite", own / floor, "at most 5", f"{own:.2f} s / {floor:.2f} s")


def growth(folder):
    """The worst cases: all candidates are isomers for one peak, and every run brings new compounds."""
    isomers = alcohols(4000)
    hits = [table(folder / f"hits{n}.csv", "smiles", ([each] for each in isomers[:n])) for n in (400, 4000)]
    runs = [table(folder / f"runs{n}.csv", "run,compound,adjusted time", linked_runs(n)) for n in (3000, 30_000)]
    for command, options, sources in (("rank", ["--ri", 1600], hits), ("compile", [], runs)):
        (small, _), (large, _) = measure(*([*GCPREDICT, command, each, *options] for each in sources), repeats=2)
        report(f"{command}, ten times the rows / time", large / small, "at most 12", f"{large:.1f} s / {small:.1f} s")


def linked_runs(compounds):
    chance = random.Random(0)
    retention = [chance.uniform(1, 50) for _ in range(compounds + 1)]
    for first in range(0, compounds, 10):
        factor = chance.uniform(0.5, 2)
        yield from ((first, f"compound {n}", f"{factor * retention[n]:.4f}") for n in range(first, first + 11))


def export(folder):
    """Three hits a peak, each a different name, through the resolvers and into a workbook."""
    source = table(folder / "export.csv", "peak,rt,name,score", named_hits(3000))
    ladder = Path(__file__).parents[1] / "examples" / "alkanes.csv"
    [(seconds, peak)] = measure([*GCPREDICT, "rank", source, "--ladder", ladder, "-o", folder / "report.xlsx"])
    report("rank, 3,000 named hits, seconds", seconds, "under 20", f"{peak:.0f} MB in the largest process")


if __name__ == "__main__":
    benchmarks = {each.__name__: each for each in (start, batch, loop, scale, fit, index, growth, export)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--release", type=os.path.abspath)
    parser.add_argument("parts", nargs="*")
    arguments = parser.parse_args()
    RELEASE += [arguments.release] if arguments.release else []
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in arguments.parts or benchmarks:
            benchmarks[name](Path(scratch))
