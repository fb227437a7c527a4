"""Write a table's records again, in any format, with columns added."""

import codecs
import gzip
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import IO, Any

from gcpredict.errors import DataError
from gcpredict.files.formats.keyed import KINDS, field_key, keys_for
from gcpredict.files.reading import KINDS as OUTPUT_KINDS
from gcpredict.files.roles.side_by_side import SIDE_BY_SIDE
from gcpredict.files.table import Record, Table
from gcpredict.files.writing import records as record_formats
from gcpredict.files.writing import tables
from gcpredict.files.writing.columns import OutputColumns
from gcpredict.files.writing.request import Additions, Destination, Sheet, WriteRecords
from gcpredict.support.output import STANDARD_STREAM, atomic_output, is_same_file

__all__ = ["OUTPUT_KINDS", "Additions", "Destination", "Sheet", "WriteRecords", "output_stream", "record_writer"]

_TEXT_WRITERS: dict[str, Callable[[IO[str], OutputColumns], WriteRecords]] = {
    "csv": tables.csv_writer,
    "tsv": partial(tables.csv_writer, delimiter="\t"),
    "smi": tables.smi_writer,
    "jsonl": tables.json_writer,
    "sdf": record_formats.sdf_writer,
    "msp": partial(record_formats.spectrum_writer, kind="msp"),
    "mgf": partial(record_formats.spectrum_writer, kind="mgf"),
}


@contextmanager
def record_writer(table: Table, destination: Destination, additions: Additions) -> Iterator[WriteRecords]:
    """A function that writes some records and their added values. Output is always UTF-8.

    With `additions.with_structures`, a record's `raw` is a molblock for SDF from another format, or a SMILES for .smi.
    If the output replaces the table's file, that is closed when the block ends.
    """
    kind, path = destination.resolved_kind(), destination.file_name()
    if kind in ("sdf", "smi") and kind != table.kind and not additions.with_structures:
        raise DataError(f"only batch converts other formats to {kind}; write CSV instead")
    replaces_input = bool(path and table.source.path and is_same_file(path, table.source.path))
    if replaces_input and (lost := _lost_by_replacing(table, kind)):
        raise DataError(f"writing over {path} would lose {lost}; choose another output file")
    if kind in ("msp", "mgf"):
        # A field named RI would contradict a measured index that is kept.
        names = [f"ri_{additions.origin}" if name == "ri" and additions.origin else name for name in additions.names]
        additions = additions._replace(names=names)
    adds_smiles = _would_lose_structures(table, kind, additions)
    if adds_smiles:
        additions = additions._replace(names=[*additions.names, "smiles"])
    columns = OutputColumns(table, additions, destination.overwrite)
    with output_stream(destination) as stream:
        if kind == "xlsx":
            from gcpredict.files.writing.workbooks import workbook_writer

            writer = workbook_writer(stream, columns, replaces_input)
        else:
            # A program that reads a pipe does not expect a mark.
            is_for_spreadsheet = kind in ("csv", "tsv") and destination.path not in (None, STANDARD_STREAM)
            writer = _text_writer(stream, columns, kind, is_for_spreadsheet)
        with writer as write:
            yield _with_smiles(write) if adds_smiles else write
        if replaces_input:
            table.source.close()


def _lost_by_replacing(table: Table, kind: str) -> str:
    if table.layout and not (table.layout == SIDE_BY_SIDE and table.kind == kind == "xlsx"):
        return f"the layout of {table.layout}"
    if table.kind in (*KINDS, "xlsx", "xls", "ods") and kind != table.kind:
        return "its format"
    return table.left_behind


@contextmanager
def output_stream(destination: Destination) -> Iterator[IO[bytes]]:
    path = destination.file_name()
    with ExitStack() as closing:
        stream: Any = destination.path
        if not hasattr(stream, "write"):
            stream = closing.enter_context(atomic_output(path))
        if path and path.lower().endswith(".gz"):
            stream = closing.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))
        yield stream


@contextmanager
def _text_writer(stream: IO[bytes], columns: OutputColumns, kind: str, may_mark: bool) -> Iterator[WriteRecords]:
    text = io.StringIO()
    write_text = _TEXT_WRITERS[kind](text, columns)

    def write(records: Sequence[Record], values: Sequence[Sequence[Any]]) -> None:
        nonlocal may_mark
        write_text(records, values)
        if may_mark and _needs_mark(columns.table, text.getvalue()):
            stream.write(codecs.BOM_UTF8)
        may_mark = False
        stream.write(text.getvalue().encode("utf-8", "replace"))
        text.seek(0)
        text.truncate()

    yield write
    # With no records at all, this still writes the header.
    write([], [])


def _needs_mark(table: Table, opening: str) -> bool:
    """Excel takes CSV for UTF-8 only if it has a byte-order mark. Plain UTF-8 came from elsewhere, and stays plain."""
    return not opening.isascii() if table.source.is_workbook else table.source.needs_mark()


def _would_lose_structures(table: Table, kind: str, additions: Additions) -> bool:
    if table.kind != "sdf" or kind == "sdf" or additions.with_structures:
        return False
    return not any(field_key(name) in keys_for("smiles") for name in [*table.header, *additions.names])


def _with_smiles(write: WriteRecords) -> WriteRecords:
    """Carry an SDF's connection tables into a format that has none."""
    from gcpredict.files.formats.sdf import smiles_of

    return lambda records, values: write(
        records, [[*added, smiles_of(record.raw)] for record, added in zip(records, values, strict=True)]
    )
