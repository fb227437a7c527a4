"""Retention times without a ladder. Within one method, the index is an unknown smooth curve of the time."""

from collections import defaultdict
from collections.abc import Iterator
from statistics import median

import numpy as np

from gcpredict.models.general.graph import Array
from gcpredict.training.rows import Record, Row, row_from

SET = "times"
# The curve is a line of any likely height and slope, plus bends that the fit must find evidence for.
_MIDDLE_INDEX, _DOUBT_OF_LINE, _DOUBT_OF_BEND = 1800.0, 600.0, 150.0
_BENDS = np.linspace(-0.75, 0.75, 7)
_FEWEST_COMPOUNDS = 8


def time_rows(records: list[Record]) -> Iterator[Row]:
    """n-Alkanes are kept: they fix the curve."""
    methods: dict[str, dict[str, list[Record]]] = defaultdict(lambda: defaultdict(list))
    for record in records:
        # Mirror images share a time, and would count twice.
        methods[record["method"]][record["skeleton"]].append(record)
    for method, skeletons in sorted(methods.items()):
        if len(skeletons) < _FEWEST_COMPOUNDS:
            continue
        minutes = np.array([median(float(record["minutes"]) for record in same) for same in skeletons.values()])
        for (first, *_), unknowns in zip(skeletons.values(), _curve_terms(minutes).tolist(), strict=True):
            row = row_from(first, first["phase"], _MIDDLE_INDEX, SET)
            yield row._replace(laboratory=method, unknowns=tuple(unknowns))


def _curve_terms(minutes: Array) -> Array:
    place = 2 * (minutes - minutes.min()) / np.ptp(minutes) - 1
    bends = np.maximum(np.where(_BENDS < 0, -1, 1) * (place[:, None] - _BENDS), 0)
    line = np.column_stack([np.ones(len(place)), 2 * place, place**2 / 2])
    return np.hstack([_DOUBT_OF_LINE * line, _DOUBT_OF_BEND * bends])
