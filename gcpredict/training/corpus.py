"""The open measurements and the papers' tables as one list of training rows."""

import csv
import re
import zlib
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

import numpy as np
from rdkit import Chem

from gcpredict.errors import DataError, StructureError
from gcpredict.fitting.design import Design, tabulate
from gcpredict.models.conditions import find_phase
from gcpredict.models.general.rules import LEVELS
from gcpredict.models.general.table import BOILING, UNSEEN
from gcpredict.models.general.temperature import effective_temperature
from gcpredict.models.papers import measured_slopes, paper_measurements
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Structure, read_structure
from gcpredict.resources import table_rows
from gcpredict.retention import Compilation, Observation

FOLDS = range(5)
# Measured against deuterated alkanes: fitted with an offset, and never scored.
OFF_SCALE_SET = "ch3ms"
_N_ALKANE = re.compile("C+")
_HEAVIEST_REFERENCE_ALKANE = 35
# NILU's PCBs read 60 to 150 low, which would otherwise pull down every chlorinated aromatic.
_PCB_SET, _PCB_BIAS = "massbank_nilu", -100.0
_OPEN_LEVELS = ("bond", "env", "ringtype")


class Row(NamedTuple):
    """The median index of one structure on one family (or BOILING), and how many papers or records gave it.

    `bias` is a known error of the source. Training takes it off; scoring does not.
    """

    smiles: str
    family: str
    ri: float
    set: str
    sources: int
    skeleton: str
    fold: int
    bias: float = 0.0


class Corpus:
    """`rows` are for training, `slopes` hold index units per 100 °C, and `scored` follows the scoring rule."""

    def __init__(self, folder: Path) -> None:
        indices, boiling = _read(folder / "retention_indices.csv"), _read(folder / "boiling_points.csv")
        self._folds = {row["skeleton"]: int(row["fold"]) for row in indices + boiling}
        indices = [row for row in indices if not _N_ALKANE.fullmatch(row["smiles"])]
        with quiet_rdkit():
            self.slopes, paper_rows = self._from_papers()
            rows = [
                *_medians(indices, by_set=True),
                *_boiling_rows(boiling),
                *paper_rows,
                *self._from_takeda(),
            ]
            self.structures = dict(_readable(sorted({row.smiles for row in rows + self.slopes})))
        self.design = _tabulate(list(self.structures.values()))
        self.place = {smiles: i for i, smiles in enumerate(self.structures) if i not in self.design.refusals}
        self.rows = [row for row in rows if row.smiles in self.place]
        # The off-scale set's values are not scored, but it does count as confirming a compound.
        sources = {row[:2]: row.sources for row in _medians(indices, by_set=False)}
        on_scale = _medians([row for row in indices if row["set"] != OFF_SCALE_SET], by_set=False)
        self.scored = [row._replace(sources=sources[row[:2]]) for row in on_scale]
        # The open data have no OV-1701, so it is scored on Cha and Lee's compounds.
        self.scored += [row for row in self.rows if row.family == "OV-1701"]

    def places(self, rows: list[Row]) -> np.ndarray:
        return np.array([self.place[row.smiles] for row in rows], np.int64)

    def _row(self, smiles: str, family: str, value: float, source: str) -> Row:
        skeleton = Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))[:14]
        fold = self._folds.get(skeleton, zlib.crc32(skeleton.encode()) % len(FOLDS))
        return Row(smiles, family, value, source, 1, skeleton, fold)

    def _from_papers(self) -> tuple[list[Row], list[Row]]:
        """Each compound's slope, and its index moved along that slope to where a programmed run would see it."""
        slopes, rows = [], []
        for point, slope in measured_slopes(paper_measurements()):
            phase = find_phase(point.phase)
            slopes.append(self._row(point.smiles, phase.family, 100 * slope, point.model))
            if not phase.stand_in:
                shift = slope * (float(effective_temperature(np.array(point.ri))) - point.temperature)
                rows.append(self._row(point.smiles, phase.family, point.ri + shift, point.model))
        return slopes, rows

    def _from_takeda(self) -> list[Row]:
        runs = table_rows("takeda1975_runs.tsv")
        compilation = Compilation(
            Observation(row["run"], row["compound"], float(row["adjusted_retention_mm"])) for row in runs
        )
        structures = {row["compound"]: row["smiles"] for row in runs if row["smiles"]}
        return [self._row(smiles, "wax", compilation.index(name), "takeda1975") for name, smiles in structures.items()]


def _read(path: Path) -> list[dict[str, str]]:
    try:
        with path.open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from None


def _medians(observations: list[dict[str, str]], by_set: bool) -> Iterator[Row]:
    """Across sets, a row is named after the first."""
    groups: dict[tuple[str, ...], list[dict[str, str]]] = {}
    for row in observations:
        groups.setdefault((row["smiles"], row["phase"], row["set"] * by_set), []).append(row)
    for (smiles, phase, _), same in sorted(groups.items()):
        papers = {row["source"].split()[0] for row in same}
        value = median(float(row["ri"]) for row in same)
        first = same[0]
        bias = _PCB_BIAS if first["set"] == _PCB_SET and first["name"].startswith("PCB") else 0.0
        yield Row(smiles, phase, value, first["set"], len(papers), first["skeleton"], int(first["fold"]), bias)


def _boiling_rows(points: list[dict[str, str]]) -> Iterator[Row]:
    """Boiling points on the scale where an n-alkane's is 100 Z."""
    alkanes: dict[int, float] = {}
    for row in points:
        if _N_ALKANE.fullmatch(row["smiles"]) and len(row["smiles"]) <= _HEAVIEST_REFERENCE_ALKANE:
            alkanes.setdefault(len(row["smiles"]), float(row["bp_c"]))
    # An alkane that boils above a heavier one is a misprint.
    rising = sorted(n for n in alkanes if all(alkanes[n] < alkanes[m] for m in alkanes if m > n))
    temperatures, indices = [alkanes[n] for n in rising], [100.0 * n for n in rising]
    converted = [
        {
            **row,
            "phase": BOILING,
            "source": row["set"],
            "ri": str(np.interp(float(row["bp_c"]), temperatures, indices)),
        }
        for row in points
        if temperatures[0] <= float(row["bp_c"]) < temperatures[-1] and not _N_ALKANE.fullmatch(row["smiles"])
    ]
    return _medians(converted, by_set=False)


def _readable(all_smiles: list[str]) -> Iterator[tuple[str, Structure]]:
    for smiles in all_smiles:
        try:
            yield smiles, read_structure(smiles)
        except StructureError:
            continue


def _tabulate(structures: list[Structure]) -> Design:
    listed = [level.spell(key) for level in LEVELS for key in level.all_keys().tolist()]
    known = [name for name in listed if not name.startswith("column:")]
    return tabulate(structures, known + [f"{level}:{UNSEEN}" for level in _OPEN_LEVELS], leave_out="column:")
