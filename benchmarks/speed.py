"""Speed and memory, as ratios measured in one run. Linux or macOS.

python benchmarks/speed.py DATA_FOLDER [--release CHECKOUT] [PART...]

The parts are start, batch, familiar, published, jobs, loop, scale, fit, index, growth and export. With a checkout of a
release, start, batch and loop are compared with it too.
"""

import argparse
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from molecules import SIMPLE, alcohols, molecules, named_hits, small_real

import gcpredict
from gcpredict.prediction.engine import CHUNK_SIZE, Engine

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
start = time.process_time()
for each in smiles:
    gcpredict.predict(each).ri
print(1000 * (time.process_time() - start) / len(smiles))
"""
OPTIONS = argparse.Namespace()
# A child's peak memory starts from its parent's, so a small process does the measuring.
MEASURE = """
import resource, subprocess, sys, time
start = time.perf_counter()
subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
used = resource.getrusage(resource.RUSAGE_CHILDREN)
print(used.ru_utime + used.ru_stime, time.perf_counter() - start, used.ru_maxrss)
"""


class Cost(NamedTuple):
    """Seconds of a processor and of the clock, and the peak megabytes of the largest process."""

    cpu: float
    wall: float
    peak: float


def measure(*commands, repeats=1):
    """Each command's cheapest run. They take turns, so that they meet the same load."""
    runs = [[] for _ in commands]
    for _ in range(repeats):
        for command, own in zip(commands, runs, strict=True):
            printed = subprocess.check_output([sys.executable, "-c", MEASURE, *map(str, command)], text=True)
            cpu, wall, peak = map(float, printed.split())
            own.append(Cost(cpu, wall, peak / (1e6 if sys.platform == "darwin" else 1e3)))
    return [min(own) for own in runs]


def report(what, figure, limit, detail):
    print(f"{what:<44}{figure:7.2f}  ({limit})  {detail}", flush=True)


def ratio(what, seconds, other_seconds, limit="no target"):
    report(what, seconds / other_seconds, limit, f"{seconds:.2f} s / {other_seconds:.2f} s")


def table(path, header, rows):
    path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows), ""]))
    return path


def batch_command(source, *options):
    return [*GCPREDICT, "batch", source, "-o", source.with_suffix(".out.csv"), *options]


def parse_command(source):
    return [sys.executable, "-c", PARSE_ONLY, source]


def released(command):
    """The same command on the release's code, if there is a release."""
    return [["env", "-C", OPTIONS.release, f"PYTHONPATH={OPTIONS.release}", *command]] if OPTIONS.release else []


def against(what, command, floor_name, floor_command, limit, repeats):
    floor, own, *old = measure(floor_command, command, *released(command), repeats=repeats)
    ratio(f"{what} / {floor_name}", own.cpu, floor.cpu, limit)
    if old:
        ratio(f"{what} / the release", own.cpu, old[0].cpu, "at most 1")


def start(folder):
    imports = [sys.executable, "-c", "import numpy; from rdkit import Chem"]
    against("one prediction", [*GCPREDICT, "CC(C)CC"], "importing NumPy and RDKit", imports, "at most 2", repeats=9)


def loop(folder):
    source = folder / "loop.smi"
    source.write_text("\n".join(molecules(2000)))
    command = [sys.executable, "-c", LOOP, source]
    commands = [command, *released(command)]
    runs = [[float(subprocess.check_output(each)) for each in commands] for _ in range(3)]
    own, *old = map(min, zip(*runs, strict=True))
    report("predict in a loop, milliseconds", own, "no target", "")
    if old:
        report("predict in a loop / the release", own / old[0], "at most 1", f"{own:.2f} ms / {old[0]:.2f} ms")


def batch(folder):
    # A refused row would end the command with status 1.
    real = [each.input for each in gcpredict.predict_many(small_real(ROWS, OPTIONS.data)) if not each.error]
    for name, smiles, limit in (("small real", real, 3.3), ("synthetic", molecules(ROWS), 3)):
        source = table(folder / "molecules.csv", "id,smiles", enumerate(smiles))
        command = batch_command(source, "--jobs", 1)
        against(f"batch, {name}", command, "parsing", parse_command(source), f"at most {limit}", repeats=2)


def familiar(folder):
    """What the look-up adds to a batch's predictions. The two take turns, chunk by chunk, in this process."""
    smiles = small_real(ROWS, OPTIONS.data)
    seconds = {Engine("auto"): 0.0, Engine("auto", familiar=False): 0.0}
    # Whichever went first would pay for reading the tables and spelling the tokens.
    list(gcpredict.predict_many(small_real(5 * CHUNK_SIZE, OPTIONS.data)))
    for turn, first in enumerate(range(0, ROWS, CHUNK_SIZE)):
        for engine in reversed(seconds) if turn % 2 else seconds:
            began = time.process_time()
            engine.answer(smiles[first : first + CHUNK_SIZE], [engine.conditions(None, None)])
            seconds[engine] += time.process_time() - began
    ratio("with familiar compounds / without", *seconds.values(), "about 1")


def published(folder):
    source = table(folder / "simple.csv", "id,smiles", enumerate(molecules(ROWS, SIMPLE, links=(1, 6))))
    command = batch_command(source, "--jobs", 1, "--model", "cha1993", "--phase", "OV-1")
    floor, own = measure(parse_command(source), command, repeats=2)
    ratio("batch, cha1993 / parsing", own.cpu, floor.cpu, "at most 6")


def jobs(folder):
    """By the clock, so it needs two idle cores."""
    smiles = molecules(ROWS)
    source = table(folder / "varied.csv", "id,smiles", enumerate(smiles))
    one, two = measure(*(batch_command(source, "--jobs", jobs) for jobs in (1, 2)), repeats=2)
    ratio("one job / two jobs", one.wall, two.wall, "at least 1.7")
    began = time.process_time()
    sum(prediction.ri for prediction in gcpredict.predict_many(smiles))
    ratio("predict_many / batch", time.process_time() - began, one.cpu)


def scale(folder):
    """The large file repeats the small one's molecules; nothing is remembered by molecule."""
    smiles = molecules(ROWS)
    sources = [table(folder / f"{n}.csv", "id,smiles", enumerate(smiles * n)) for n in (1, 10)]
    small, large = measure(*(batch_command(source, "--jobs", 2) for source in sources))
    ratio("ten times the rows / time", large.cpu, small.cpu, "at most 11")
    report("peak MB a process, ten times the rows", large.peak, "under 300", f"{small.peak:.0f} MB for one")


def fit(folder):
    chance, smiles = random.Random(0), molecules(10_000)
    indices = [
        round(1.02 * p.ri + 40 * p.smiles.count("Cl") + chance.gauss(0, 8), 1) for p in gcpredict.predict_many(smiles)
    ]
    source = table(folder / "library.csv", "smiles,ri", zip(smiles, indices, strict=True))
    [cost] = measure([*GCPREDICT, "fit", source, "--phase", "DB-5", "-o", folder / "model.json"])
    report("fit of 10,000 compounds, seconds", cost.wall, "under 60", f"{cost.peak:.0f} MB (under 2,000)")


def index(folder):
    chance = random.Random(0)
    rows = ((n, f"{chance.uniform(4.2, 25):.3f}", chance.randrange(10**6)) for n in range(ROWS))
    source = table(folder / "peaks.csv", "peak,rt,area", rows)
    ladder = Path(__file__).parents[1] / "examples" / "alkanes.csv"
    floor, own = measure(
        [sys.executable, "-c", COPY_ONLY, source, folder / "copy.csv"],
        [*GCPREDICT, "index", source, "--ladder", ladder, "-o", folder / "indexed.csv"],
        repeats=11,
    )
    ratio("index / csv read and rewrite", own.cpu, floor.cpu, "at most 5")


def growth(folder):
    """The worst cases: all candidates are isomers for one peak, and every run brings new compounds."""
    isomers = alcohols(4000)
    hits = [table(folder / f"hits{n}.csv", "smiles", ([each] for each in isomers[:n])) for n in (400, 4000)]
    runs = [table(folder / f"runs{n}.csv", "run,compound,adjusted time", linked_runs(n)) for n in (3000, 30_000)]
    for command, options, sources in (("rank", ["--ri", 1600], hits), ("compile", [], runs)):
        small, large = measure(*([*GCPREDICT, command, each, *options] for each in sources), repeats=2)
        ratio(f"{command}, ten times the rows / time", large.cpu, small.cpu, "at most 12")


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
    [cost] = measure([*GCPREDICT, "rank", source, "--ladder", ladder, "-o", folder / "report.xlsx"])
    report("rank, 3,000 named hits, seconds", cost.wall, "under 20", f"{cost.peak:.0f} MB in the largest process")


if __name__ == "__main__":
    parts = (start, batch, familiar, published, jobs, loop, scale, fit, index, growth, export)
    benchmarks = {each.__name__: each for each in parts}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with boiling_points.csv")
    parser.add_argument("--release", type=os.path.abspath)
    parser.add_argument("parts", nargs="*")
    parser.parse_intermixed_args(namespace=OPTIONS)
    print(f"{os.cpu_count()} cores, Python {sys.version.split()[0]}")
    with tempfile.TemporaryDirectory() as scratch:
        for name in OPTIONS.parts or benchmarks:
            benchmarks[name](Path(scratch))
