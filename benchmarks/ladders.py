"""How often the alkanes are found and numbered rightly in simulated peak tables of their run.

    python benchmarks/ladders.py DATA_FOLDER [--runs 200] [--seed 1]

Times come from the measured K-centric parameters of C9 to C23 on a 5 % phenyl phase, extended to C7 and C40, under
random oven programmes. The solvent, the impurities and the errors of the library search are invented.
"""

import argparse
import csv
import math
import random
from collections import Counter
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gcpredict.errors import DataError
from gcpredict.retention.ladders.finding import assign_markers
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.retention.ladders.series import RunPeak

KELVIN = 273.15
MIXES = {
    "consecutive": [range(7, 31), range(7, 41), range(8, 21), range(10, 26), range(21, 41)],
    "even only": [range(8, 41, 2), range(10, 41, 2), range(10, 29, 2)],
    "with gaps": [[*range(8, 21), *range(22, 37, 2)], [*range(8, 14), *range(15, 26)], [*range(9, 30), 31, 32]],
}
OUTCOMES = ("right", "right, in part", "refused", "an impurity taken", "shifted, warned", "shifted, silent")


@dataclass
class Alkanes:
    """Polynomials in the logarithm of the carbon number."""

    t_char: np.ndarray
    theta: np.ndarray

    @classmethod
    def measured(cls, folder):
        with open(folder / "retention_parameters.csv", encoding="utf-8") as file:
            rows = [row for row in csv.DictReader(file) if row["column"] == "FS5ms" and set(row["smiles"]) == {"C"}]
        rows = [row for row in rows if len(row["smiles"]) <= 23]
        logs = [math.log(len(row["smiles"])) for row in rows]
        return cls(*(np.polyfit(logs, [float(row[key]) for row in rows], 2) for key in ("t_char_c", "theta_c")))

    def time(self, carbons, minutes, celsius, dead_time):
        t_char = np.polyval(self.t_char, math.log(carbons)) + KELVIN
        theta = np.polyval(self.theta, math.log(carbons))
        capacity = 0.9 * carbons + 5
        ratio = t_char / (celsius + KELVIN)
        k = np.exp((capacity + t_char / theta) * (ratio - 1) - capacity * np.log(ratio))
        travelled = np.cumsum(np.gradient(minutes) / (dead_time * (1 + k)))
        return float(np.interp(1, travelled, minutes, right=math.nan))


def oven(rng, minutes):
    start, hold, end = rng.choice([35, 40, 50, 60]), rng.choice([0, 1, 2, 5]), rng.choice([300, 320, 340])
    rate, knee = rng.choice([3, 4, 5, 8, 10, 15]), rng.uniform(140, 250)
    second_rate = rate * rng.choice([1, 1, 1, 0.5, 2, 3])
    at_knee = hold + (knee - start) / rate
    return np.interp(minutes, [0, hold, at_knee, at_knee + (end - knee) / second_rate], [start, start, knee, end])


def search_result(rng, carbons):
    """Light alkanes are mostly named rightly; heavy ones as a neighbour, or as a few favourites of the library."""
    if rng.random() < (0.8 if carbons < 18 else 0.3):
        return carbons
    return rng.choice([None, carbons - 1, carbons + 1, carbons + 2, carbons - 3, 20, 21, 36])


def simulate(rng, alkanes, mix, named):
    minutes = np.arange(0, 160, 0.01)
    celsius, dead_time = oven(rng, minutes), rng.uniform(1, 1.8)
    times = {carbons: round(alkanes.time(carbons, minutes, celsius, dead_time), 3) for carbons in mix}
    times = {carbons: time for carbons, time in times.items() if not math.isnan(time)}
    fading, first, last = rng.uniform(0, 0.1), min(times.values()), max(times.values())
    peaks = []
    for place, (carbons, time) in enumerate(times.items()):
        said = search_result(rng, carbons) if named else None
        peaks.append(RunPeak(time, 1e6 * math.exp(rng.gauss(-fading * place, 0.15)), "a hit" * named, said))
    if rng.random() < 0.6:
        solvent = round(alkanes.time(6, minutes, celsius, dead_time), 3)
        peaks.append(RunPeak(solvent, 1e6 * 10 ** rng.uniform(1, 3), "Hexane" * named, 6 if named else None))
    for _ in range(rng.choice([3, 15, 50])):
        said = rng.choice([None, None, None, rng.randrange(10, 30)]) if named else None
        time = round(rng.uniform(0.8 * first, 1.1 * last), 3)
        peaks.append(RunPeak(time, 1e6 * min(math.exp(rng.gauss(-4.5, 1.4)), 2), "a hit" * named, said))
    return times, peaks


def outcome(times, peaks, first):
    """Right means that every peak taken is the alkane that it is taken for, and that nine in ten are found.

    Shifted means that some alkane has another's number.
    """
    try:
        found = assign_markers(peaks, find_scale("alkane"), first)
    except DataError:
        return "refused"
    true_carbons = {time: carbons for carbons, time in times.items()}
    if any(true_carbons.get(each.time, each.carbons) != each.carbons for each in found.markers):
        return "shifted, warned" if found.warnings else "shifted, silent"
    if any(abs(times.get(each.carbons, 0) - each.time) > 0.02 for each in found.markers):
        return "an impurity taken"
    return "right" if len(found.markers) >= 0.9 * len(times) else "right, in part"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--runs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    alkanes, rng = Alkanes.measured(arguments.data), random.Random(arguments.seed)
    print("| mix | numbered by |", " | ".join(OUTCOMES), "|")
    for kind, mixes in MIXES.items():
        for named in (True, False):
            counts = Counter()
            for _ in range(arguments.runs):
                times, peaks = simulate(rng, alkanes, rng.choice(mixes), named)
                counts[outcome(times, peaks, () if named else (min(times),))] += 1
            shares = " | ".join(f"{100 * counts[each] / arguments.runs:.1f} %" for each in OUTCOMES)
            print(f"| {kind} | {'names' if named else '`--first-carbon N`'} | {shares} |")


if __name__ == "__main__":
    main()
