"""Abraham's solute descriptors, as evidence of the non-polar index and of what wax adds to it.

    I(DB-1) ≈ the index of L among the n-alkanes' L + 70 S + 60 A        I(wax) − I(DB-1) ≈ 485 S + 900 A

The coefficients are rounded from robust lines through the forty solutes that have measured indices. They are not left
to the joint fit, which would shrink them, since smaller targets are easier to meet.
"""

from collections.abc import Iterator

import numpy as np
from rdkit import Chem

from gcpredict.models.general.table import POLAR_PART
from gcpredict.molecules.identity import is_n_alkane
from gcpredict.training.rows import Record, Row, row_from

SET = "abraham"
_NON_POLAR, _POLAR = {"S": 70.0, "A": 60.0}, {"S": 485.0, "A": 900.0}
# How large the terms that the lines leave out may be, in index units for one unit of the descriptor.
_DOUBTS = {"DB-1": {"E": 15.0, "S": 20.0, "A": 30.0, "B": 20.0, "V": 8.0}, POLAR_PART: {"E": 10.0, "B": 15.0}}
_DOUBT_OF_OFFSET = 5.0
# No solute with a measured wax index is more dipolar than this.
_MOST_DIPOLAR = 1.0
_ACID = Chem.MolFromSmarts("C(=O)[OH]")


def descriptor_rows(solutes: list[Record]) -> Iterator[Row]:
    # Methane and ethane are off the line of the others.
    alkanes = [solute for solute in solutes if is_n_alkane(solute["smiles"]) and len(solute["smiles"]) > 2]
    line = np.polyfit([float(each["L"]) for each in alkanes], [100 * len(each["smiles"]) for each in alkanes], 1)
    for solute in solutes:
        if is_n_alkane(solute["smiles"]):
            continue
        values = {}
        # L is that of a lone molecule, but at the amounts that a detector needs, acids pair up in a non-polar phase.
        if not Chem.MolFromSmiles(solute["smiles"]).HasSubstructMatch(_ACID):
            values["DB-1"] = float(np.polyval(line, float(solute["L"]))) + sum(_terms(solute, _NON_POLAR))
        if float(solute["S"]) <= _MOST_DIPOLAR:
            values[POLAR_PART] = sum(_terms(solute, _POLAR))
        for family, value in values.items():
            unknowns = (_DOUBT_OF_OFFSET, *_terms(solute, _DOUBTS[family]))
            yield row_from(solute, family, round(value, 2), SET)._replace(
                laboratory=f"{SET} {family}", unknowns=unknowns
            )


def _terms(solute: Record, coefficients: dict[str, float]) -> list[float]:
    return [coefficient * float(solute[name]) for name, coefficient in coefficients.items()]
