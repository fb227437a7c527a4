"""Accuracy and speed of `simulate --oven`.

    python benchmarks/ovens.py DATA_FOLDER [runs] [elsewhere] [parameters] [speed]

runs        measured times under seven programmes (oven_runs.csv), from structure and transferred
elsewhere   ten runs of other laboratories (oven_runs_elsewhere.csv), each left out of the fit of the column's doubt:
            from the stated conditions, then with one measured time: each peak's in turn, and the advised one's
parameters  transfers to multi-ramp and isothermal programmes, against times integrated from each compound's own
            parameters (retention_parameters.csv) by SciPy's ODE solver, in place of the simulation's integrator
speed       CPU time to simulate 1,000 compounds and to optimise for 30

The exit status is 1 if a target is missed.
"""

import argparse
import sys
import time
from collections import defaultdict
from dataclasses import astuple, dataclass, field, replace
from pathlib import Path

import numpy as np
from scipy.integrate import solve_ivp

from gcpredict import Ladder, predict_many
from gcpredict.retention import Column, read_oven
from gcpredict.retention.ovens.alkane_retention import REFERENCE_FILM
from gcpredict.retention.ovens.flow import ZERO_CELSIUS, find_gas
from gcpredict.retention.ovens.measured_run import MeasuredRun
from gcpredict.separation.advice import optimise_oven
from gcpredict.separation.column_doubt import column_doubt
from gcpredict.separation.mixture import prepare_mixture
from gcpredict.separation.oven_peaks import time_mixture
from gcpredict.separation.under_oven import simulate_oven
from gcpredict.training.oven_alkanes import Measured, read_parameters
from gcpredict.training.oven_columns import column_margin, column_shift, read_runs
from gcpredict.training.rows import read_records

RUNS_COLUMN = Column(29.8, 0.25, 0.5, "He", flow=1.0, outlet=0)
RUNS_SOURCE = "40:3,8:200:5"
SOURCE = "40:2,8:320:30"
TARGETS = {
    "slow ramp": "40:2,2:320:30",
    "fast ramp": "40:1,25:320:30",
    "three ramps": "50:1,20:120:4,3:200:2,15:320:30",
    "hot start": "100:5,5:320:30",
    "isothermal": None,
}
# An isothermal run is scored at the first of these temperatures that brings a compound out in time.
ISOTHERMS, LONGEST_ISOTHERMAL = range(60, 331, 30), 20
FLOWS = {
    "flow, vacuum": {"flow": 1.0, "outlet": 0},
    "flow, atmosphere": {"flow": 1.5, "gas": "H2"},
    "pressure, atmosphere": {"pressure": 100},
}


@dataclass
class Score:
    errors: list = field(default_factory=list)
    inside: list = field(default_factory=list)

    def add(self, peak, true_time):
        # A peak that is wrongly said not to elute counts as wholly wrong.
        self.errors.append(100.0 if peak.time is None else 100 * abs(peak.time / true_time - 1))
        self.inside.append(peak.time is not None and peak.earliest <= true_time <= peak.latest)

    @property
    def mean(self):
        return np.mean(self.errors)

    def __str__(self):
        return f"{self.mean:5.2f} ({100 * np.mean(self.inside):3.0f})"


def in_input_order(run):
    return sorted(run.peaks, key=lambda peak: peak.position)


def show(title, scores):
    """`scores` go by row and column."""
    columns = list(dict.fromkeys(column for row in scores.values() for column in row))
    print(f"\n{title}: mean error in %, and (share inside the 90 % interval)")
    print(f"{'':24}" + "".join(f"{column:>14}" for column in columns))
    for name, row in scores.items():
        print(f"{name:24}" + "".join(f"{row.get(column, '')!s:>14}" for column in columns))


def meets(what, figure, target, unit):
    print(f"{what}: {figure:.2f} {unit}, target {target:g}: {'met' if figure <= target else 'MISSED'}")
    return figure <= target


def measured_runs(data):
    runs = defaultdict(dict)
    for row in read_records(data / "oven_runs.csv"):
        runs[row["oven"]][row["smiles"]] = float(row["minutes"])
    structures = list(runs[RUNS_SOURCE])
    transfer = {"measured_with": RUNS_SOURCE, "times": list(runs[RUNS_SOURCE].values())}
    ways = {
        "structure": (structures, {}),
        "transfer": (structures, transfer),
        "as unknowns": ([None] * len(structures), transfer),
    }
    scores = {name: defaultdict(Score) for name in (*runs, "all")}
    for oven, true_times in runs.items():
        for way, (given, options) in ways.items():
            if options and oven == RUNS_SOURCE:
                continue
            peaks = in_input_order(simulate_oven(given, oven, "DB-5", RUNS_COLUMN, **options))
            for smiles, peak in zip(structures, peaks, strict=True):
                scores[oven][way].add(peak, true_times[smiles])
                scores["all"][way].add(peak, true_times[smiles])
    show(f"oven_runs.csv, with transfers from {RUNS_SOURCE}", scores)
    trained_on = {row["smiles"] for row in read_records(data / "retention_indices.csv") if row["phase"] == "DB-5"}
    print(f"{len(trained_on & set(structures))} of the {len(structures)} compounds are in the model's training data")
    return [
        meets("from structure", scores["all"]["structure"].mean, 2.5, "%"),
        meets("transferred", scores["all"]["transfer"].mean, 0.7, "%"),
    ]


def elsewhere(data):
    runs = read_runs(data)
    shifts = [column_shift(run) for run in runs]
    print("\noven_runs_elsewhere.csv, each run left out: mean error, share inside and mean half-width, all in %")
    print(f"{'':24}{'peaks':>6}{'shift':>7}{'margin':>7}{'as stated':>21}{'any one peak':>21}{'advised peak':>21}")
    table = []
    for place, run in enumerate(runs):
        margin = column_margin(shifts[:place] + shifts[place + 1 :])
        setup = replace(run.setup, alkanes=replace(run.setup.alkanes, column_margin=margin))
        with_one = np.mean([_score_run(run, setup, known) for known in range(len(run.minutes))], axis=0)
        mixture = prepare_mixture(run.predictions, setup)
        advised = column_doubt(mixture, run.oven, time_mixture(mixture, run.oven)).best_to_measure
        table.append([*_score_run(run, setup, None), *with_one, *_score_run(run, setup, advised)])
        head = f"{run.name:17}{setup.alkanes.family:7}{len(run.minutes):6}{shifts[place]:+7.2f}{margin:7.2f}"
        print(head + "".join(f"{figure:7.1f}" for figure in table[-1]))
    means = np.mean(table, axis=0)
    print(f"{'mean of the runs':44}" + "".join(f"{figure:7.1f}" for figure in means))
    for family in dict.fromkeys(run.setup.alkanes.family for run in runs):
        own = [shift for run, shift in zip(runs, shifts, strict=True) if run.setup.alkanes.family == family]
        print(f"mean shift on {family}: {np.mean(own):+.2f} ± {np.std(shifts) / np.sqrt(len(own)):.2f}")
    return [meets("outside the interval", 100 - means[1], 15, "%")]


def _score_run(run, setup, known):
    """Over all peaks but the one whose time is `known`."""
    is_known = np.arange(len(run.minutes)) == known
    measured = None if known is None else MeasuredRun(run.oven, np.where(is_known, run.minutes, None).tolist())
    timing = time_mixture(prepare_mixture(run.predictions, setup, measured), run.oven)
    inside = (timing.earliest <= run.minutes) & (run.minutes <= timing.latest)
    half_width = (timing.latest - timing.earliest) / 2 / timing.minutes
    return [100 * each[~is_known].mean() for each in (abs(timing.minutes / run.minutes - 1), inside, half_width)]


def retention_factor(compound, column, kelvin):
    return np.exp(compound.ln_k(kelvin)) * column.film_over_diameter / REFERENCE_FILM


def integrated_times(compounds, column, programme):
    """Minutes, from dt/dx = (1 + k) / u with the local Poiseuille velocity u; NaN for what does not elute."""
    oven, gas = read_oven(programme), find_gas(column.gas)
    moments, temperatures = np.array(oven.corners).T
    # One record whose fields are arrays gives every compound's k at once.
    together = Measured(*(np.array(values) for values in zip(*map(astuple, compounds), strict=True)))

    def slowness(ln_share, minutes):
        """Along ln(x / L), since a heavy compound spends most of the run in the first millimetres."""
        share, kelvin = np.exp(ln_share), np.interp(minutes, moments, temperatures) + ZERO_CELSIUS
        inlet, outlet = column.inlet_pascals(kelvin), 1e3 * column.outlet
        drop = inlet**2 - outlet**2
        local = np.sqrt(np.maximum(inlet**2 - share * drop, 0))
        per_velocity = 64 * gas.viscosity(kelvin) * column.length * local / ((1e-3 * column.diameter) ** 2 * drop)
        return share * column.length * (1 + retention_factor(together, column, kelvin)) * per_velocity / 60

    minutes = solve_ivp(slowness, (-40, 0), np.zeros(len(compounds)), rtol=1e-7, atol=1e-8, max_step=1).y[:, -1]
    return np.where(minutes <= oven.duration, minutes, np.nan)


def own_parameters(data):
    groups = defaultdict(dict)
    for row in read_parameters(data):
        groups[row.family, row.column, row.film_over_diameter][row.smiles] = row
    for (family, name, film), rows in groups.items():
        scores = {target: defaultdict(Score) for target in TARGETS}
        for flow in FLOWS.values():
            _score_column(list(rows.values()), Column(30, 0.25, 250 * film, **flow), scores)
        show(f"{name} ({family}), {250 * film:g} µm, {len(rows)} compounds, from {SOURCE}", scores)
    return []


def _score_column(compounds, column, scores):
    family, structures = compounds[0].family, [each.smiles for each in compounds]
    measured = integrated_times(compounds, column, SOURCE)
    transfer = {"measured_with": SOURCE, "times": measured.tolist()}
    ways = {"structure": (structures, {}), "transfer": (structures, transfer)}
    ways["as unknowns"] = ([None] * len(structures), transfer)
    rungs = {len(each.smiles): minutes for each, minutes in zip(compounds, measured, strict=True) if each.is_alkane}
    scored = np.array([each.ri is not None for each in predict_many(structures, family, model="general")])
    if 1 < len(rungs) < len(compounds):
        ways["ladder only"] = (structures, {"measured_with": SOURCE, "ladder": Ladder(rungs)})
        ways["with ladder"] = (structures, transfer | {"ladder": Ladder(rungs)})
        scored &= [not each.is_alkane for each in compounds]
    for target, programme in TARGETS.items():
        waiting = scored & ~np.isnan(measured)
        for oven in [programme] if programme else [f"{isotherm}:{10 * LONGEST_ISOTHERMAL}" for isotherm in ISOTHERMS]:
            true_times = integrated_times(compounds, column, oven)
            now = waiting & (true_times < (np.inf if programme else LONGEST_ISOTHERMAL))
            waiting &= ~now
            for way, (given, options) in ways.items() if now.any() else ():
                peaks = in_input_order(simulate_oven(given, oven, family, column, **options))
                for place in np.flatnonzero(now):
                    scores[target][way].add(peaks[place], true_times[place])


def cpu_seconds(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def speed(data):
    on_db5 = sorted({row["smiles"] for row in read_records(data / "retention_indices.csv") if row["phase"] == "DB-5"})
    generator, oven = np.random.default_rng(0), "40:2,10:150:0,5:320:20"
    many = generator.choice(on_db5, 1000, replace=False).tolist()
    times = [peak.time for peak in in_input_order(simulate_oven(many, SOURCE))]
    predicting = cpu_seconds(lambda: list(predict_many(many, model="general")))
    simulating = cpu_seconds(lambda: simulate_oven(many, oven))
    simulate_oven(many[:5], oven, measured_with=SOURCE, times=times[:5])
    transferring = cpu_seconds(lambda: simulate_oven(many, oven, measured_with=SOURCE, times=times))
    # A compound given twice can never be separated, so every phase is tried.
    hopeless = [*many[:29], many[0]]
    print(f"\npredicting 1,000 compounds: {predicting:.2f} s")
    return [
        meets("simulating them, beyond that", simulating - predicting, 1, "s"),
        meets("transferring them, beyond that", transferring - predicting, 1, "s"),
        meets("optimising for 30", cpu_seconds(lambda: optimise_oven(many[:30])), 10, "s"),
        meets("the same, trying every phase", cpu_seconds(lambda: optimise_oven(hopeless)), 10, "s"),
    ]


def main():
    parts = {"runs": measured_runs, "elsewhere": elsewhere, "parameters": own_parameters, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("parts", nargs="*", metavar="PART")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - parts.keys():
        parser.error(f"the parts are {', '.join(parts)}, not {', '.join(unknown)}")
    verdicts = [verdict for name in arguments.parts or parts for verdict in parts[name](arguments.data)]
    return 0 if all(verdicts) else 1


if __name__ == "__main__":
    sys.exit(main())
