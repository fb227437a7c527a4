"""A training row, and what every reader of evidence needs."""

import csv
from collections.abc import Callable, Hashable, Iterable
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias, TypeVar

from gcpredict.errors import DataError
from gcpredict.molecules.identity import is_n_alkane

FOLDS = range(5)
Record: TypeAlias = dict[str, str]
_Item = TypeVar("_Item")
# Measured against deuterated alkanes: fitted with an offset, and never scored.
OFF_SCALE_SET = "ch3ms"
# Many papers on essential oils, each with a column and a ladder of its own.
OILS_SETS = ("pmc_oils", "pmc_more")


class Row(NamedTuple):
    """One structure's index on one family or other scale, and how many papers or records gave it.

    `bias` is a known error of the source: training takes it off, and scoring does not. Rows of one `laboratory`
    share an offset, and those of one `grade` within it their noise. Each of the `unknowns` multiplies a coefficient
    that the fit finds for the laboratory, and is scaled so that the coefficient is expected to be about ±1.
    """

    smiles: str
    family: str
    ri: float
    set: str
    sources: int
    skeleton: str
    fold: int
    bias: float = 0.0
    laboratory: str = ""
    grade: int = 0
    unknowns: tuple[float, ...] = ()


class Evidence(NamedTuple):
    """`slopes` are in index units per 100 °C."""

    indices: list[Row]
    slopes: list[Row]


def row_from(record: Record, family: str, value: float, set_name: str) -> Row:
    return Row(record["smiles"], family, value, set_name, 1, record["skeleton"], int(record["fold"]))


def grouped(items: Iterable[_Item], key: Callable[[_Item], Hashable]) -> list[list[_Item]]:
    """The items that share a key, in the keys' order."""
    groups: dict[Any, list[_Item]] = {}
    for item in items:
        groups.setdefault(key(item), []).append(item)
    return [groups[each] for each in sorted(groups)]


def compounds(records: Iterable[Record]) -> list[list[Record]]:
    """The records of each structure other than the n-alkanes."""
    return grouped((record for record in records if not is_n_alkane(record["smiles"])), lambda r: r["smiles"])


def read_records(path: Path) -> list[Record]:
    try:
        with path.open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from None
