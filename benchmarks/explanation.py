"""How long the explanations are, how steady a group's value is, and how well the other scales' markers are placed.

python benchmarks/explanation.py DATA_FOLDER
"""

import csv
import sys
from collections import defaultdict
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from gcpredict import predict, predict_many
from gcpredict.retention.ladders.scales import find_scale

COLLECTIONS = {
    "aroma compounds": ("pmc_oils", "food_aroma"),
    "pollutants": ("massbank_nilu", "inquire", "arey_nabi"),
    "drugs": ("cargla_drugs",),
    "TMS derivatives": ("massbank_tms", "massbank_meox_tms"),
}
PHASES = ("DB-5", "wax")
SERIES_PHASES = ("OV-1", "DB-5", "wax")
# Each series runs from 5 to 12 carbons in the chain that {} stands in.
SERIES = {
    "primary alcohol": "{}CO",
    "aldehyde": "{}C=O",
    "methyl ketone": "{}C(C)=O",
    "methyl ester": "{}C(=O)OC",
    "acetate ester": "{}COC(C)=O",
    "carboxylic acid": "{}C(=O)O",
    "vinyl C=C": "{}C=C",
    "benzene ring": "{}Cc1ccccc1",
    "branching": "{}C(C)C",
    "primary TMS ether": "{}CO[Si](C)(C)C",
}
# One is on the deuterated alkanes' scale, and the other's ramps are so slow that aromatics read low.
OFF_SCALE = ("ch3ms", "concawe")
MARKED_PHASES = ("DB-1", "DB-5", "DB-17", "wax")
# Model-chosen, across the classes that are run by GC. They need the names extra.
PESTICIDES = """
acephate acetochlor alachlor atrazine azoxystrobin bifenthrin boscalid bromopropylate buprofezin captan carbaryl
carbofuran chlorfenapyr chlorfenvinphos chlorothalonil chlorpropham chlorpyrifos clomazone coumaphos cyfluthrin
cypermethrin cyprodinil deltamethrin diazinon dichlorvos dicofol dieldrin difenoconazole diflufenican dimethoate
endosulfan epoxiconazole ethion ethofumesate etofenprox fenarimol fenitrothion fenpropimorph fenthion fenvalerate
fipronil fludioxonil flusilazole folpet hexazinone imazalil iprodione kresoxim-methyl lindane malathion metalaxyl
methidathion metolachlor metribuzin myclobutanil oxadiazon oxyfluorfen parathion pendimethalin permethrin phosmet
pirimicarb prochloraz procymidone profenofos propargite propiconazole propyzamide pyridaben pyrimethanil pyriproxyfen
quinoxyfen tebuconazole tefluthrin terbufos tolylfluanid triadimefon triallate trifloxystrobin trifluralin vinclozolin
"""


class Measured(NamedTuple):
    smiles: str
    phase: str
    set: str
    ri: float


def read_rows(path):
    with open(path, encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def pesticides(folder):
    """Those of the one pesticide method in the data, and the named ones that resolve."""
    rows = read_rows(folder / "retention_times.csv")
    structures = [row["smiles"] for row in rows if row["method"].startswith("shimadzu")]
    return {each.smiles for each in predict_many([*structures, *PESTICIDES.split()]) if each.smiles}


def lengths(collections):
    print("| compounds | n | phase | median terms | median lines | nine in ten within | most |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for name, structures in collections.items():
        for phase in PHASES:
            made = [each for each in predict_many(sorted(structures), phase) if not each.error]
            lines = [len(each.groups) for each in made]
            terms = median(len(each.terms) for each in made)
            most_need = np.quantile(lines, 0.9, method="higher")
            print(
                f"| {name} | {len(made)} | {phase} | {terms:.0f} | {median(lines):.0f} | {most_need} | {max(lines)} |"
            )


def steadiness():
    print(f"\n| group, general model | {' | '.join(SERIES_PHASES)} |\n| --- |{' --- |' * len(SERIES_PHASES)}")
    for name, template in SERIES.items():
        cells = []
        for phase in SERIES_PHASES:
            series = predict_many([template.format("C" * n) for n in range(4, 12)], phase, model="general")
            values = [group.value for each in series for group in each.groups if group.name == name]
            cells.append(f"{min(values):.0f} to {max(values):.0f}")
        print(f"| {name} | {' | '.join(cells)} |")


def by_compound_and_phase(measured):
    values = defaultdict(list)
    for row in measured:
        values[row.smiles, row.phase].append(row.ri)
    return values


def markers(by_compound):
    print("\n| markers | phase | measured | mean error | MAE | largest |\n| --- | --- | --- | --- | --- | --- |")
    for scale in ("fame", "lee"):
        for phase in MARKED_PHASES:
            errors = {}
            for marker in find_scale(scale).markers:
                if values := by_compound.get((Chem.CanonSmiles(marker.smiles), phase)):
                    errors[marker.label] = predict(marker.smiles, phase).ri - median(values)
            if errors:
                worst = max(errors, key=lambda label: abs(errors[label]))
                figures = f"{fmean(errors.values()):+.0f} | {fmean(map(abs, errors.values())):.0f}"
                print(f"| {scale} | {phase} | {len(errors)} | {figures} | {errors[worst]:+.0f} ({worst}) |")


def on_scale(by_compound, phase="DB-5"):
    """Each compound between the measured markers, put on the scale through them, against its prediction."""
    print(f"\n| scale, on {phase} | compounds | median error | the same, as alkane indices | inside the interval |")
    print("| --- | --- | --- | --- | --- |")
    indices = {smiles: median(values) for (smiles, on), values in by_compound.items() if on == phase}
    for scale in ("fame", "fiehn", "lee"):
        values = {Chem.CanonSmiles(marker.smiles): marker.value for marker in find_scale(scale).markers}
        known = [smiles for smiles in values if smiles in indices]
        knots, defined = [indices[smiles] for smiles in known], [values[smiles] for smiles in known]
        others = [smiles for smiles, ri in indices.items() if knots[0] < ri < knots[-1] and smiles not in values]
        errors, alkane_errors, inside = [], [], []
        predictions = zip(predict_many(others, phase, scale=scale), predict_many(others, phase), strict=True)
        for made, plain in predictions:
            if not made.error:
                true = np.interp(indices[made.input], knots, defined)
                errors.append(abs(made.ri - true))
                alkane_errors.append(abs(plain.ri - indices[made.input]))
                inside.append(made.low <= true <= made.high)
        print(f"| {scale} | {len(errors)} | {median(errors):.1f} | {median(alkane_errors):.1f} | {fmean(inside):.0%} |")


def main(folder):
    rows = read_rows(folder / "retention_indices.csv")
    measured = [Measured(row["smiles"], row["phase"], row["set"], float(row["ri"])) for row in rows]
    collections = {name: {row.smiles for row in measured if row.set in sets} for name, sets in COLLECTIONS.items()}
    lengths(collections | {"pesticides": pesticides(folder)})
    steadiness()
    by_compound = by_compound_and_phase(row for row in measured if row.set not in OFF_SCALE)
    markers(by_compound)
    on_scale(by_compound)


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    main(Path(sys.argv[1]))
