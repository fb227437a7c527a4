"""What every workflow's result has in common."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import IO, TypeAlias

# A role, such as 'time', to its column's name or number from 1.
Columns: TypeAlias = Mapping[str, str]
# A path, '-' for standard output, or a binary stream.
Output: TypeAlias = str | os.PathLike[str] | IO[bytes]
# Called now and then with the rows done, and the rows in all if they are known.
Progress: TypeAlias = Callable[[int, int | None], object]


@dataclass(frozen=True, kw_only=True)
class Result:
    """`notes` say what was inferred about the files, and `warnings` what may be wrong with the whole run."""

    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Skipped:
    """A row that could not be used."""

    line: int
    reason: str


def no_progress(done: int, total: int | None) -> None:
    """For callers that do not watch."""
