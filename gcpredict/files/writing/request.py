"""What a caller asks to have written: where, in which format, and with which columns added."""

import os
from collections.abc import Callable, Mapping, Sequence
from typing import IO, Any, NamedTuple, TypeAlias

from gcpredict.errors import DataError, excerpt
from gcpredict.files.reading import KINDS, kind_by_name
from gcpredict.files.table import Record
from gcpredict.support.output import STANDARD_STREAM

_NOT_WRITTEN = (".xls", ".xlsm", ".xlsb", ".json", ".ods", ".parquet", ".zip")
WriteRecords: TypeAlias = Callable[[Sequence[Record], Sequence[Sequence[Any]]], object]


class Destination(NamedTuple):
    """Where and how to write. `overwrite` lets added columns replace those of the same name.

    `path` may also be a binary stream, which is left open. None is standard output.
    """

    path: str | os.PathLike[str] | IO[bytes] | None = None
    kind: str | None = None
    overwrite: bool = False

    def file_name(self) -> str | None:
        """The path, unless the output is a stream or standard output."""
        name = os.fspath(self.path) if isinstance(self.path, str | os.PathLike) else None
        return None if name == STANDARD_STREAM else name

    def resolved_kind(self) -> str:
        if self.kind and self.kind not in KINDS:
            raise DataError(f"cannot write {excerpt(self.kind)}: the formats are {', '.join(KINDS)}")
        name = self.file_name()
        if self.kind or name is None:
            return self.kind or "csv"
        if name.lower().endswith(_NOT_WRITTEN):
            raise DataError(f"cannot write {name}: the formats are {', '.join(KINDS)}")
        return kind_by_name(name) or "csv"


class Sheet(NamedTuple):
    """A further worksheet. The first of its `rows` is the header; they are read only after the last record."""

    title: str
    rows: Sequence[Sequence[Any]]


class Additions(NamedTuple):
    """The added columns. `ri_place` is the place of the one that an MSP or MGF record takes as its retention index.

    Only xlsx has `sheets` and `fills`. Those are by column and value, as in {"verdict": {"rejected": "FFC7CE"}}.
    """

    names: Sequence[str]
    ri_place: int | None = None
    origin: str = ""
    with_structures: bool = False
    fills: Mapping[str, Mapping[str, str]] | None = None
    sheets: Sequence[Sheet] = ()
