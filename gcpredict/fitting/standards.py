"""A user's standards, as structures with measured values."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from gcpredict.errors import DataError, GCPredictError
from gcpredict.molecules.derivatives.building import check_reagent
from gcpredict.molecules.identify import identify, look_up
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Structure
from gcpredict.support.checks import positive


class Standards(NamedTuple):
    """`rows` gives each structure's place among the inputs, and `skipped` the reason for each input without one."""

    rows: list[int]
    structures: list[Structure]
    measured: list[float]
    skipped: dict[int, str]


def read_standards(pairs: Iterable[Any], derivatize: str | None) -> Standards:
    if derivatize is not None:
        check_reagent(derivatize)
    pairs = list(pairs)
    if any(isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2 for pair in pairs):
        raise DataError("the standards are pairs of a structure or name and its measured index")
    sources = look_up(source for source, _ in pairs)
    found = Standards([], [], [], {})
    for row, (source, (_, ri)) in enumerate(zip(sources, pairs, strict=True)):
        try:
            with quiet_rdkit():
                structure, value = identify(source, derivatize), positive(ri, "the measured index")
        except GCPredictError as error:
            found.skipped[row] = str(error)
            continue
        found.rows.append(row)
        found.structures.append(structure)
        found.measured.append(value)
    return found
