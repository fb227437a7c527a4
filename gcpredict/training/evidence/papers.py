"""The tables of Cha and Lee, of Cook and Raushel and of Takeda, as shipped in tables/."""

import zlib
from collections.abc import Mapping

import numpy as np
from rdkit import Chem

from gcpredict.models.conditions import find_phase
from gcpredict.models.general.temperature import effective_temperature
from gcpredict.models.papers import measured_slopes, paper_measurements
from gcpredict.resources import table_rows
from gcpredict.retention import Compilation, Observation
from gcpredict.training.rows import FOLDS, Evidence, Row


def paper_rows(folds: Mapping[str, int]) -> Evidence:
    """Each compound's slope, and its index moved along that slope to where a programmed run would see it."""

    def row(smiles: str, family: str, value: float, paper: str) -> Row:
        skeleton = Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))[:14]
        fold = folds.get(skeleton, zlib.crc32(skeleton.encode()) % len(FOLDS))
        return Row(smiles, family, value, paper, 1, skeleton, fold, laboratory=f"{paper} {family}")

    found = Evidence([], [])
    for point, slope in measured_slopes(paper_measurements()):
        phase = find_phase(point.phase)
        found.slopes.append(row(point.smiles, phase.family, 100 * slope, point.model))
        if not phase.stand_in:
            shift = slope * (float(effective_temperature(np.array(point.ri))) - point.temperature)
            found.indices.append(row(point.smiles, phase.family, point.ri + shift, point.model))

    runs = table_rows("published/takeda1975_runs.tsv")
    linked = Compilation(Observation(run["run"], run["compound"], float(run["adjusted_retention_mm"])) for run in runs)
    structures = {run["compound"]: run["smiles"] for run in runs if run["smiles"]}
    found.indices.extend(row(smiles, "wax", linked.index(name), "takeda1975") for name, smiles in structures.items())
    return found
