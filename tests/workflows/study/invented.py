"""Invented exports. Each peak's area is its own, so an area says which run and compound it came from."""

import csv
import io
import random
from typing import NamedTuple

from gcpredict.files.text import Upload
from tests.identification.runs import COMPOUNDS, time_of, true_indices


def _resolved(indices):
    """The numbers of those that are at least three units from every one before them."""
    return [number for number, own in enumerate(indices) if all(abs(own - other) >= 3 for other in indices[:number])]


IN_MIXTURE = _resolved(true_indices())


class Peak(NamedTuple):
    ri: float
    area: float | None
    hits: tuple[str, ...]
    score: int = 930


def export(name, peaks, *, indices=True, pace=1.0, extra=None):
    text = io.StringIO()
    rows = csv.writer(text)
    rows.writerow(["peak", "rt", *["ri"] * indices, "area", "smiles", "name", "score", *(extra or {})])
    for number, peak in enumerate(peaks, 1):
        for step, hit in enumerate(peak.hits or [""]):
            place = [f"{pace * time_of(peak.ri):.4f}", *[f"{peak.ri:.2f}"] * indices]
            more = [values[number - 1] for values in (extra or {}).values()]
            rows.writerow([number, *place, peak.area, hit, "" if hit else "unknown", peak.score - 20 * step, *more])
    return Upload(name, text.getvalue().encode())


def mixture(run, drift=0.0, wrong=0.0, missing=0.0):
    """The compound with the number n has the area 1000 (n + 1) + run."""
    chance = random.Random(run)
    peaks = []
    for number, (smiles, index) in enumerate(zip(COMPOUNDS, true_indices(), strict=True)):
        hit = chance.choice(COMPOUNDS) if chance.random() < wrong else smiles
        if chance.random() >= missing and number in IN_MIXTURE:
            peaks.append(Peak(index + drift * index / 1200 + chance.gauss(0, 0.2), 1000 * (number + 1) + run, (hit,)))
    return sorted(peaks)


def compounds_in(row):
    return {int(cell.area) // 1000 - 1 for cell in row.cells if cell}


def near(result, ri, within=6):
    return [row for row in result.rows if row.ri is not None and abs(row.ri - ri) < within]
