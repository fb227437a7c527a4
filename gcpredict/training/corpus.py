"""All the evidence as one list of training rows."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from gcpredict.errors import StructureError
from gcpredict.fitting.design import Design, tabulate
from gcpredict.models.general.graph import Array
from gcpredict.models.general.rules import LEVELS
from gcpredict.models.general.table import INCREMENTS_FILE, UNSEEN
from gcpredict.molecules.identity import is_n_alkane
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Structure, read_structure
from gcpredict.resources import table_lines
from gcpredict.training.evidence.boiling import boiling_rows
from gcpredict.training.evidence.descriptors import descriptor_rows
from gcpredict.training.evidence.factors import factor_rows, read_factors
from gcpredict.training.evidence.indices import index_rows, isothermal_rows, medians
from gcpredict.training.evidence.papers import paper_rows
from gcpredict.training.evidence.parameters import parameter_rows
from gcpredict.training.evidence.times import time_rows
from gcpredict.training.rows import OFF_SCALE_SET, Row, read_records

_FILES = (
    "retention_indices",
    "isothermal_indices",
    "boiling_points",
    "retention_times",
    "retention_factors",
    "retention_parameters",
    "abraham_descriptors",
)
_OPEN_LEVELS = ("bond", "env", "ringtype")


class Corpus:
    """`rows` are for training, and `slopes` hold index units per 100 °C.

    `scored` follows the scoring rule, with a median for each structure and family, and `scored_by_set` has one for
    each set.
    """

    def __init__(self, folder: Path) -> None:
        files = [read_records(folder / f"{name}.csv") for name in _FILES]
        indices, isothermal, boiling, times, factors, parameters, descriptors = files
        indices = [record for record in indices if not is_n_alkane(record["smiles"])]
        self.factors = list(read_factors(factors))
        with quiet_rdkit():
            papers = paper_rows({record["skeleton"]: int(record["fold"]) for file in files for record in file})
            thermodynamic = parameter_rows(parameters)
            rows = [*index_rows(indices), *isothermal_rows(isothermal), *papers.indices, *thermodynamic.indices]
            rows += [
                *time_rows(times),
                *factor_rows(self.factors),
                *descriptor_rows(descriptors),
                *boiling_rows(boiling),
            ]
            slopes = papers.slopes + thermodynamic.slopes
            all_smiles = {row.smiles for row in rows + slopes} | {record["smiles"] for record in indices + factors}
            self.structures = dict(_readable(sorted(all_smiles)))
        self.design = _tabulate(list(self.structures.values()))
        self.place = {smiles: i for i, smiles in enumerate(self.structures) if i not in self.design.refusals}
        self.rows, self.slopes = self._covered(rows), self._covered(slopes)

        # The off-scale set's values are not scored, but it does count as confirming a compound.
        sources = {(row.smiles, row.family): row.sources for row in medians(indices)}
        on_scale = [record for record in indices if record["set"] != OFF_SCALE_SET]
        self.scored = [
            row._replace(sources=sources[row.smiles, row.family]) for row in self._covered(medians(on_scale))
        ]
        # The open data have no OV-1701, so it is scored on Cha and Lee's compounds.
        self.scored += [row for row in self.rows if row.family == "OV-1701"]
        self.scored_by_set = {
            name: self._covered(medians([record for record in on_scale if record["set"] == name]))
            for name in sorted({record["set"] for record in on_scale})
        }

    def places(self, rows: list[Row]) -> Array:
        return np.array([self.place[row.smiles] for row in rows], np.int64)

    def _covered(self, rows: list[Row]) -> list[Row]:
        return [row for row in rows if row.smiles in self.place]


def _readable(all_smiles: list[str]) -> Iterator[tuple[str, Structure]]:
    for smiles in all_smiles:
        try:
            yield smiles, read_structure(smiles)
        except StructureError:
            continue


def _tabulate(structures: list[Structure]) -> Design:
    """A token that has been shipped stays, even if no compound has it now, so that printed expressions still sum."""
    shipped = [line.partition("\t")[0] for line in table_lines(INCREMENTS_FILE)[1:]]
    listed = [level.spell(key) for level in LEVELS for key in level.all_keys().tolist()]
    unseen = [f"{level}:{UNSEEN}" for level in _OPEN_LEVELS]
    known = sorted({name for name in shipped + listed + unseen if not name.startswith("column:")})
    design = tabulate(structures, known, leave_out="column:")
    order = sorted(range(len(design.names)), key=design.names.__getitem__)
    return design._replace(names=sorted(design.names), matrix=design.matrix[:, order].sorted_indices())
