"""Abraham's solute descriptors, as evidence of the non-polar index and of what wax adds to it.

    I(DB-1) ≈ the index of L among the n-alkanes' L        I(wax) − I(DB-1) ≈ 540 S + 940 A

L is a partition at 25 °C, and both lines are rough, so the fit corrects each by a term in every descriptor.
"""

from collections.abc import Iterator

import numpy as np

from gcpredict.models.general.table import POLAR_PART
from gcpredict.training.rows import Record, Row, is_n_alkane, row_from

SET = "abraham"
_PER_DIPOLARITY, _PER_DONOR = 540.0, 940.0
# How large each correction may be, in index units for one unit of the descriptor.
_DOUBTS = {"E": 60.0, "S": 80.0, "A": 120.0, "B": 60.0, "V": 15.0}
_DOUBT_OF_OFFSET = 15.0


def descriptor_rows(solutes: list[Record]) -> Iterator[Row]:
    alkanes = sorted((float(each["L"]), len(each["smiles"])) for each in solutes if is_n_alkane(each["smiles"]))
    # Methane is off the line of the others.
    per_unit, at_zero = np.polyfit(*zip(*(alkane for alkane in alkanes if alkane[1] > 2), strict=True), 1)
    for solute in solutes:
        if is_n_alkane(solute["smiles"]):
            continue
        unknowns = (_DOUBT_OF_OFFSET, *(doubt * float(solute[name]) for name, doubt in _DOUBTS.items()))
        nonpolar = round(100 * float(at_zero + per_unit * float(solute["L"])), 2)
        polar_part = _PER_DIPOLARITY * float(solute["S"]) + _PER_DONOR * float(solute["A"])
        for family, value in (("DB-1", nonpolar), (POLAR_PART, polar_part)):
            yield row_from(solute, family, value, SET)._replace(laboratory=f"{SET} {family}", unknowns=unknowns)
