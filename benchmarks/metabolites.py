"""Metabolites from the parent's structure to the index, held out.

    python benchmarks/metabolites.py DATA_FOLDER [FOLD_MODELS.pkl]

Parents are rebuilt from MassBank's derivatives. Each is derivatised again, by meox-tms and by the counts that a library
would state, and predicted by a model that was fitted without the product's skeleton. Fitting the five models takes
minutes; a pickle of `Study(Corpus(folder)).fold_models` saves that.
"""

import csv
import pickle
import sys
from collections import defaultdict
from pathlib import Path
from statistics import mean, median
from typing import NamedTuple

from rdkit import Chem

from gcpredict.errors import GCPredictError
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.molecules.description import Description
from gcpredict.molecules.identify import identify
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.reports.rows import render
from gcpredict.training.corpus import Corpus
from gcpredict.training.held_out import Study

SETS = ("massbank_tms", "massbank_meox_tms")
SILYL = Chem.MolFromSmarts("[#7,#8,#16][Si]([CH3])([CH3])[CH3]")
METHOXIME = Chem.MolFromSmarts("C=NO[CH3]")
TARGET = 25


class Peak(NamedTuple):
    """The median index of one derivative on one phase."""

    derivative: str
    phase: str
    ri: float
    parent: str
    declaration: str


class Trial(NamedTuple):
    peak: Peak
    error: float
    covered: bool
    same_derivative: bool


def skeleton(mol):
    return Chem.MolToInchiKey(mol)[:14]


def peak_of(derivative, phase, ri):
    mol = Chem.RWMol(Chem.MolFromSmiles(derivative))
    silyls, methoximes = mol.GetSubstructMatches(SILYL), mol.GetSubstructMatches(METHOXIME)
    hydrogens = {site: mol.GetAtomWithIdx(site).GetTotalNumHs() for site, *_ in silyls}
    leaving = []
    for site, *group in silyls:
        hydrogens[site] += 1
        mol.GetAtomWithIdx(site).SetNumExplicitHs(hydrogens[site])
        leaving += group
    for _, nitrogen, *methoxy in methoximes:
        mol.GetAtomWithIdx(nitrogen).SetAtomicNum(8)
        leaving += methoxy
    for atom in sorted(leaving, reverse=True):
        mol.RemoveAtom(atom)
    Chem.SanitizeMol(mol)
    # An InChI forgets which tautomer was silylated.
    return Peak(derivative, phase, ri, Chem.MolToInchi(mol), f"{len(silyls)} TMS; {len(methoximes)} MEOX")


def read_peaks(rows):
    indices = defaultdict(list)
    for row in rows:
        if row["set"] in SETS and row["smiles"].strip("C"):
            indices[row["smiles"], row["phase"]].append(float(row["ri"]))
    return [peak_of(smiles, phase, median(values)) for (smiles, phase), values in indices.items()]


def trial(peak, source, reagent, models, folds):
    """None if the compound is refused."""
    try:
        product = identify(source, reagent)
    except GCPredictError:
        return None
    made, recorded = skeleton(product.mol), skeleton(Chem.MolFromSmiles(peak.derivative))
    # A product that was never measured is in no fold, so the recorded derivative is the one to hold out.
    model = models[folds.get(made, folds[recorded])]
    [[estimate]] = model.estimate([product], [Conditions(find_phase(peak.phase))])
    if isinstance(estimate, GCPredictError):
        return None
    return Trial(peak, estimate.ri - peak.ri, estimate.low <= peak.ri <= estimate.high, made == recorded)


def nearest_peaks(trials):
    """A parent often has several derivatives, and one prediction can only be of one."""
    by_parent = defaultdict(list)
    for each in filter(None, trials):
        by_parent[each.peak.parent, each.peak.phase].append(each)
    return [min(own, key=lambda each: abs(each.error)) for own in by_parent.values()]


def figures(route, phase, trials):
    own = [each for each in trials if each and each.peak.phase == phase]
    errors = [abs(each.error) for each in own]
    return {
        "route": route,
        "phase": phase,
        "n": len(own),
        "median": round(median(errors), 1),
        "MAE": round(mean(errors), 1),
        "in interval %": round(100 * mean(each.covered for each in own)),
        "recorded derivative %": round(100 * mean(each.same_derivative for each in own)),
    }


def main():
    folder = Path(sys.argv[1])
    models = pickle.loads(Path(sys.argv[2]).read_bytes()) if len(sys.argv) > 2 else Study(Corpus(folder)).fold_models
    with (folder / "retention_indices.csv").open(encoding="utf-8", newline="") as stream:
        rows = list(csv.DictReader(stream))
    folds = {row["skeleton"]: int(row["fold"]) for row in rows}
    with quiet_rdkit():
        peaks = read_peaks(rows)
        by_reagent = [trial(peak, peak.parent, "meox-tms", models, folds) for peak in peaks]
        records = [Description((peak.parent,), derivative=peak.declaration) for peak in peaks]
        as_stated = [trial(peak, record, None, models, folds) for peak, record in zip(peaks, records, strict=True)]
        as_drawn = [trial(peak, peak.derivative, None, models, folds) for peak in peaks]
    routes = {
        "meox-tms, every peak": by_reagent,
        "meox-tms, each parent's nearest peak": nearest_peaks(by_reagent),
        "parent and stated counts": as_stated,
        "the derivative's own structure": as_drawn,
    }
    table = [figures(route, phase, trials) for phase in ("DB-5", "DB-17") for route, trials in routes.items()]
    print(render(table, "table"))
    print(f"Refused: {by_reagent.count(None)} by meox-tms and {as_stated.count(None)} as stated, of {len(peaks)}.")
    print(f"The target is a median error of at most {TARGET}.")


if __name__ == "__main__":
    main()
