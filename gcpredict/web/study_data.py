"""A study, as the data that the page's scripts draw."""

from typing import Any

from gcpredict.identification.answers import RankedPeak
from gcpredict.web.ranking_data import peak_data
from gcpredict.workflows.common.results import Progress, no_progress
from gcpredict.workflows.study.result import StudyCell, StudyResult, StudyRow

_PEAK_FIELDS = ("time", "offset", "finding", "note", "suggestion", "top", "best")
_HIT_FIELDS = ("score", "confidence", "rank", "verdict", "vague", "difference", "rank_note")
# The same in every run, so given once.
_COMPOUND_FIELDS = ("name", "common_name", "ri_pred", "ri_low", "ri_high", "ri_model", "ri_smiles", "ri_source")


def heat_map_data(result: StudyResult) -> dict[str, Any]:
    """A row has a cell, or None, for each run."""
    return {
        "phase": result.phase,
        "scale": result.scale,
        "ri_origin": result.ri_origin,
        "amount": result.amount,
        "counts": result.counts(),
        "failed": result.failed,
        "notes": result.notes,
        "warnings": result.warnings,
        "runs": [{"name": run.name, "group": run.group, "is_blank": run.is_blank} for run in result.runs],
        "rows": list(map(_row, result.rows)),
    }


def cell_hits_data(result: StudyResult, progress: Progress = no_progress) -> dict[str, Any]:
    """`peaks` has each cell's peak, by run and then by row. Its hits refer to places in `compounds`."""
    compounds: dict[tuple[Any, ...], int] = {}
    peaks = []
    for run in range(len(result.runs)):
        progress(run, len(result.runs))
        cells = (row.cells[run] for row in result.rows)
        peaks.append([_peak(result.peak_of(cell), compounds) if cell else None for cell in cells])
    return {"peaks": peaks, "compounds": [dict(zip(_COMPOUND_FIELDS, each, strict=True)) for each in compounds]}


def _row(row: StudyRow) -> dict[str, Any]:
    cells = [_cell(cell) if cell else None for cell in row.cells]
    return row.to_dict() | {"is_identified": row.is_identified, "chemical_class": row.chemical_class, "cells": cells}


def _cell(cell: StudyCell) -> dict[str, Any]:
    return {"area": cell.area, "percent": cell.percent, "ri": cell.ri, "duplicates": cell.duplicates}


def _peak(peak: RankedPeak, compounds: dict[tuple[Any, ...], int]) -> dict[str, Any]:
    whole = peak_data(peak)
    hits = []
    for hit in whole["hits"]:
        place = compounds.setdefault(tuple(hit[name] for name in _COMPOUND_FIELDS), len(compounds))
        hits.append({"compound": place} | {name: hit[name] for name in _HIT_FIELDS})
    return {name: whole[name] for name in _PEAK_FIELDS} | {"hits": hits}
