"""Text with one row a line: CSV, TSV, .smi and JSON Lines."""

import csv
import io
import json
from collections.abc import Sequence
from typing import IO, Any

from gcpredict.files.cells import text_of
from gcpredict.files.formats.keyed import field_key, one_line
from gcpredict.files.table import Record
from gcpredict.files.writing.columns import OutputColumns, distinct, one_by_one
from gcpredict.files.writing.request import WriteRecords


def csv_writer(text: IO[str], columns: OutputColumns, delimiter: str = ",") -> WriteRecords:
    text.write(_delimited([columns.names], delimiter))
    return lambda records, values: text.write(_delimited(columns.rows(records, values), delimiter))


def _delimited(rows: list[list[Any]], delimiter: str) -> str:
    def joined(some: list[list[Any]], line_end: str) -> str:
        lines = io.StringIO()
        csv.writer(lines, delimiter=delimiter, lineterminator=line_end).writerows(some)
        return lines.getvalue()

    text = joined(rows, "\n")
    # Older Pythons quote a lone carriage return only if the line end has one.
    return "".join(joined([row], "\r\n")[:-2] + "\n" for row in rows) if "\r" in text else text


def smi_writer(text: IO[str], columns: OutputColumns) -> WriteRecords:
    """Tab-separated, with a header and the SMILES first."""
    has_own = columns.table.kind != "sdf" and bool(columns.kept_names) and field_key(columns.kept_names[0]) == "smiles"

    def line(cells: list[Any]) -> None:
        text.write("\t".join(one_line(text_of(cell)) for cell in cells) + "\n")

    def write(record: Record, values: Sequence[Any]) -> None:
        row = columns.row(record, values)
        line(row if has_own else [record.raw, *row])

    line(distinct(columns.names if has_own else ["smiles", *columns.names]))
    return one_by_one(write)


def json_writer(text: IO[str], columns: OutputColumns) -> WriteRecords:
    keys = distinct(columns.names)

    def write(record: Record, values: Sequence[Any]) -> None:
        entry = dict(zip(keys, columns.row(record, values), strict=True))
        text.write(json.dumps(entry, ensure_ascii=False, default=str) + "\n")

    return one_by_one(write)
