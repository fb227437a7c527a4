"""Open any supported file as a Table."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from gcpredict.errors import DataError
from gcpredict.files.delimited import read_delimited
from gcpredict.files.msp import read_msp
from gcpredict.files.sdf import read_sdf
from gcpredict.files.table import Table
from gcpredict.files.text import Input

_KINDS = {
    "csv": "csv",
    "tsv": "tsv",
    "tab": "tsv",
    "xlsx": "xlsx",
    "smi": "smi",
    "smiles": "smi",
    "ism": "smi",
    "sdf": "sdf",
    "sd": "sdf",
    "mol": "sdf",
    "msp": "msp",
    "jsonl": "jsonl",
    "ndjson": "jsonl",
}
_MOLBLOCK = re.compile(r"[\r\n]M  END\s|V[23]000\s*[\r\n]")
_SPECTRUM = re.compile(r"[\r\n]\s*num[ _]?peaks\s*:", re.IGNORECASE)


def kind_by_name(path: str) -> str | None:
    """The format that a file's name implies, ignoring a final .gz."""
    return _KINDS.get(path.lower().removesuffix(".gz").rpartition(".")[2])


@contextmanager
def open_table(path: str, encoding: str | None = None, sheet: str | None = None) -> Iterator[Table]:
    """Open a path, or '-' for standard input. Content decides the format where the name does not."""
    with ExitStack() as closing:
        source = Input(path, closing, encoding)
        kind = kind_by_name(path)
        if source.head.startswith(b"PK\x03\x04"):
            from gcpredict.files.workbook import read_workbook

            yield read_workbook(source, sheet)
        elif source.head.startswith(b"\xd0\xcf\x11\xe0"):
            raise DataError(f"{source.name} is an old or password-protected Excel file; save it as plain xlsx")
        elif kind == "jsonl":
            raise DataError(f"{source.name}: JSON Lines is written, but not read; give CSV, xlsx, SDF or MSP")
        elif kind == "sdf" or (kind is None and _MOLBLOCK.search(source.head_text())):
            yield read_sdf(source)
        elif kind == "msp" or (kind is None and _SPECTRUM.search(source.head_text())):
            yield read_msp(source)
        else:
            yield read_delimited(source, kind if kind in ("csv", "tsv", "smi") else "text")
