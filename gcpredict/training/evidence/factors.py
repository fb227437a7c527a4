"""Retention factors without a ladder. On one column at one temperature, the index is an unknown line in log k."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from gcpredict.models.conditions import find_phase
from gcpredict.models.general.table import families
from gcpredict.training.rows import Record, Row, grouped, row_from

SET = "factors"
# The middle of the temperatures measured, to which each compound's factors are reduced.
CELSIUS = 150.0
_ZERO_CELSIUS = 273.15
# Less retention than this is mostly the error of the dead time.
_LEAST_LOG_FACTOR = -1.0
# The index at k = 1 and its rise with log k are of about this size on any column; the bend is the dead time's error.
_MIDDLE_INDEX, _DOUBT_OF_LINE, _DOUBT_OF_BEND = 1500.0, 600.0, 10.0


class Factor(NamedTuple):
    """One compound on one column: its first record, and log k at CELSIUS."""

    record: Record
    family: str
    log_k: float


def read_factors(records: list[Record]) -> Iterator[Factor]:
    """By a line in 1/T, for each compound that was measured on both sides of CELSIUS."""
    for same in grouped(records, lambda record: (record["column"], record["smiles"])):
        coldness = [1 / (float(each["celsius"]) + _ZERO_CELSIUS) - 1 / (CELSIUS + _ZERO_CELSIUS) for each in same]
        if min(coldness) < 0 < max(coldness):
            log_k = float(np.polyfit(coldness, [float(each["log10k"]) for each in same], 1)[-1])
            if log_k > _LEAST_LOG_FACTOR:
                yield Factor(same[0], find_phase(same[0]["phase"]).family, log_k)


def factor_rows(factors: list[Factor]) -> Iterator[Row]:
    """n-Alkanes are kept: they fix the line. The placed families' factors are not, since they check the placement."""
    for record, family, log_k in factors:
        if family in families():
            unknowns = (_DOUBT_OF_LINE, _DOUBT_OF_LINE * log_k, _DOUBT_OF_BEND * log_k**2)
            yield row_from(record, family, _MIDDLE_INDEX, SET)._replace(laboratory=record["column"], unknowns=unknowns)
