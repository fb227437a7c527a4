"""A training row, and what every reader of evidence needs."""

import csv
import re
from pathlib import Path
from typing import NamedTuple, TypeAlias

from gcpredict.errors import DataError

FOLDS = range(5)
Record: TypeAlias = dict[str, str]
_N_ALKANE = re.compile("C+")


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


def row_from(record: Record, family: str, value: float, set_name: str) -> Row:
    return Row(record["smiles"], family, value, set_name, 1, record["skeleton"], int(record["fold"]))


def is_n_alkane(smiles: str) -> bool:
    return _N_ALKANE.fullmatch(smiles) is not None


def read_records(path: Path) -> list[Record]:
    try:
        with path.open(encoding="utf-8", newline="") as stream:
            return list(csv.DictReader(stream))
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from None
