"""Boiling points, on the scale where an n-alkane's is 100 Z."""

from collections.abc import Iterator
from statistics import median

import numpy as np

from gcpredict.models.general.table import BOILING
from gcpredict.molecules.identity import is_n_alkane
from gcpredict.training.rows import Record, Row, compounds, row_from

_HEAVIEST_REFERENCE_ALKANE = 35


def boiling_rows(points: list[Record]) -> Iterator[Row]:
    alkanes: dict[int, float] = {}
    for point in points:
        if is_n_alkane(point["smiles"]) and len(point["smiles"]) <= _HEAVIEST_REFERENCE_ALKANE:
            alkanes.setdefault(len(point["smiles"]), float(point["bp_c"]))
    # An alkane that boils above a heavier one is a misprint.
    rising = sorted(n for n in alkanes if all(alkanes[n] < alkanes[m] for m in alkanes if m > n))
    temperatures, indices = [alkanes[n] for n in rising], [100.0 * n for n in rising]
    in_range = [point for point in points if temperatures[0] <= float(point["bp_c"]) < temperatures[-1]]
    for same in compounds(in_range):
        index = float(np.interp(median(float(point["bp_c"]) for point in same), temperatures, indices))
        sources = len({point["set"] for point in same})
        row = row_from(same[0], BOILING, index, same[0]["set"])
        yield row._replace(sources=sources, laboratory=BOILING, grade=sources)
