"""Measured retention indices: one row for each structure, phase and laboratory."""

from collections.abc import Iterator
from statistics import median

import numpy as np

from gcpredict.models.general.graph import Array
from gcpredict.resources import table_rows
from gcpredict.training.rows import OILS_SETS, Record, Row, grouped, row_from

# NILU's PCBs read 60 to 150 low, which would otherwise pull down every chlorinated aromatic.
_PCB_SET, _PCB_BIAS = "massbank_nilu", -100.0
_ISOTHERMAL_SET = "isothermal"
_TYPICAL_SCATTER = {"wax": 15.0}
_NON_POLAR_SCATTER = 5.0
# In compounds: a paper's own offset and scatter are believed by half at this many.
_DOUBT = 4.0
_POLISHES = 4
# The limits of the grades, as a consensus's standard error over one typical paper's.
_GRADE_LIMITS = (0.45, 0.8, 1.6)


def medians(records: list[Record]) -> list[Row]:
    """The plain median of each structure on each family, which is scored. A row is named after its first set."""
    groups = grouped(records, lambda record: (record["smiles"], record["phase"]))
    return [_median_row(same) for same in groups]


def index_rows(records: list[Record]) -> Iterator[Row]:
    literature = [record for record in records if record["set"] in OILS_SETS]
    for on_one_phase in grouped(literature, lambda record: record["phase"]):
        yield from _consensus(on_one_phase)
    others = [record for record in _redrawn(records) if record["set"] not in OILS_SETS]
    for same in grouped(others, lambda r: (r["smiles"], r["phase"], r["set"], _laboratory(r))):
        first = same[0]
        is_low_pcb = first["set"] == _PCB_SET and first["name"].startswith("PCB")
        yield _median_row(same)._replace(laboratory=_laboratory(first), bias=_PCB_BIAS * is_low_pcb)


def isothermal_rows(records: list[Record]) -> Iterator[Row]:
    """Each was measured near the temperature at which a programmed run would elute it, so it is taken as it is."""
    for record in _redrawn(records):
        row = row_from(record, record["phase"], float(record["ri"]), _ISOTHERMAL_SET)
        yield row._replace(laboratory=_ISOTHERMAL_SET)


def _redrawn(records: list[Record]) -> list[Record]:
    right = {row["name"]: row["smiles"] for row in table_rows("general/redrawn.tsv")}
    return [record | {"smiles": right.get(record["name"], record["smiles"])} for record in records]


def _laboratory(record: Record) -> str:
    if record["source"].startswith("MassBank"):
        return record["source"].split("-")[1]
    if record["set"] == "hofmann":
        return f"{record['set']} {record['column']}"
    return record["source"] if record["set"] == "food_aroma" else record["set"]


def _paper(record: Record) -> str:
    return record["source"].split()[0]


def _median_row(same: list[Record]) -> Row:
    first = same[0]
    row = row_from(first, first["phase"], median(float(record["ri"]) for record in same), first["set"])
    return row._replace(sources=len(set(map(_paper, same))))


def _consensus(records: list[Record]) -> Iterator[Row]:
    """Each paper's offset and scatter, from the compounds that it shares with others, then weighted medians."""
    values = np.array([float(record["ri"]) for record in records])
    _, paper_of = np.unique([record["source"] for record in records], return_inverse=True)
    _, compound_of = np.unique([record["smiles"] for record in records], return_inverse=True)
    compounds = [np.flatnonzero(compound_of == compound) for compound in range(compound_of.max() + 1)]
    well_known = np.bincount(compound_of)[compound_of] >= 3
    shared = [np.flatnonzero((paper_of == paper) & well_known) for paper in range(paper_of.max() + 1)]
    typical = _TYPICAL_SCATTER.get(records[0]["phase"], _NON_POLAR_SCATTER)
    offsets, scatter = np.zeros(len(shared)), np.full(len(shared), typical)

    def agreed() -> Array:
        levelled, weights = values - offsets[paper_of], 1 / scatter[paper_of]
        return np.array([_weighted_median(levelled[own], weights[own]) for own in compounds])

    for _ in range(_POLISHES):
        residuals = values - agreed()[compound_of]
        for paper, own in enumerate(shared):
            if len(own):
                belief = len(own) / (len(own) + _DOUBT)
                offsets[paper] = belief * np.median(residuals[own])
                own_scatter = np.quantile(np.abs(residuals[own] - offsets[paper]), 0.75)
                scatter[paper] = belief * own_scatter + (1 - belief) * 1.5 * typical
        offsets -= np.median(offsets[paper_of])

    for own, value in zip(compounds, agreed().tolist(), strict=True):
        row = _median_row([records[place] for place in own])
        relative_error = ((typical / scatter[np.unique(paper_of[own])]) ** 2).sum() ** -0.5
        # However good a paper is, a peak that no other confirms may be misidentified.
        grade = int(np.searchsorted(_GRADE_LIMITS, relative_error)) + len(_GRADE_LIMITS) * (row.sources == 1)
        yield row._replace(bias=round(row.ri - value, 2), set=OILS_SETS[0], laboratory=OILS_SETS[0], grade=grade)


def _weighted_median(values: Array, weights: Array) -> float:
    order = np.argsort(values, kind="stable")
    midpoints = np.cumsum(weights[order]) - weights[order] / 2
    return float(np.interp(weights.sum() / 2, midpoints, values[order]))
