"""Write a table's records again, in any format, with columns added."""

import csv
import gzip
import io
import json
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import IO, Any, NamedTuple, TypeAlias

from gcpredict.errors import DataError
from gcpredict.files import msp, sdf
from gcpredict.files.cells import column_key, text_of
from gcpredict.files.reading import kind_by_name
from gcpredict.files.table import Record, Table
from gcpredict.support.output import STANDARD_STREAM, atomic_output, is_same_file

OUTPUT_KINDS = ("csv", "tsv", "xlsx", "smi", "sdf", "msp", "jsonl")
WriteRecords: TypeAlias = Callable[[Sequence[Record], Sequence[Sequence[Any]]], object]


class Destination(NamedTuple):
    """Where and how to write. `overwrite` lets added columns replace those of the same name."""

    path: str | None = None
    kind: str | None = None
    overwrite: bool = False

    def resolved_kind(self) -> str:
        if self.kind or self.path in (None, STANDARD_STREAM):
            return self.kind or "csv"
        assert self.path is not None
        if self.path.lower().endswith((".xls", ".json", ".ods", ".parquet", ".zip")):
            raise DataError(f"cannot write {self.path}: the formats are {', '.join(OUTPUT_KINDS)}")
        return kind_by_name(self.path) or "csv"


class Additions(NamedTuple):
    """The added columns. `ri_place` is the place of the one that an MSP record takes as its retention index."""

    names: Sequence[str]
    ri_place: int | None = None
    origin: str = ""
    with_structures: bool = False


@contextmanager
def record_writer(table: Table, destination: Destination, additions: Additions) -> Iterator[WriteRecords]:
    """A function that writes some records and their added values. Output is always UTF-8.

    With `additions.with_structures`, a record's `raw` is a molblock for SDF from another format, or a SMILES for .smi.
    """
    kind = destination.resolved_kind()
    if kind in ("sdf", "smi") and kind != table.kind and not additions.with_structures:
        raise DataError(f"only batch converts other formats to {kind}; write CSV instead")
    _protect_input(table, destination)
    if kind == "msp":
        # A field named RI would contradict a measured index that is kept.
        additions = additions._replace(names=[f"ri_{additions.origin}" if n == "ri" else n for n in additions.names])
    layout = _Layout(table, additions, destination.overwrite)
    with ExitStack() as closing:
        stream = closing.enter_context(atomic_output(destination.path))
        if (destination.path or "").lower().endswith(".gz"):
            stream = closing.enter_context(gzip.GzipFile("", "wb", 6, stream, mtime=0))  # type: ignore[arg-type]
        if kind == "xlsx":
            yield from _workbook_writer(stream, layout)
            return
        text = io.StringIO()
        write_each = _TEXT_WRITERS[kind](text, layout)

        def write(records: Sequence[Record], values: Sequence[Sequence[Any]]) -> None:
            write_each(records, values)
            stream.write(text.getvalue().encode("utf-8", "replace"))
            text.seek(0)
            text.truncate()

        yield write
        # With no records at all, this still writes the header.
        write([], [])


def _protect_input(table: Table, destination: Destination) -> None:
    path = destination.path
    if not (path and is_same_file(path, table.name)):
        return
    changes_kind = table.kind in ("sdf", "msp") and destination.resolved_kind() != table.kind
    if lost := table.left_behind or ("its format" if changes_kind else ""):
        raise DataError(f"writing over {path} would lose {lost}; choose another output file")


class _Layout:
    """The output's columns: the table's own, then the added ones under names that are still free."""

    def __init__(self, table: Table, additions: Additions, overwrite: bool) -> None:
        self.table, self.additions, self.overwrite = table, additions, overwrite
        wanted = {name.casefold() for name in additions.names}
        self.replaced = wanted if overwrite else set()
        self.kept = [i for i, name in enumerate(table.header) if name.strip().casefold() not in self.replaced]
        self.own = [table.header[i] for i in self.kept]
        self.added = _distinct(additions.names, {name.strip().casefold() for name in self.own})
        if renamed := [new for old, new in zip(additions.names, self.added, strict=True) if old != new]:
            table.notes.append(
                f"{table.name} has such columns already, so the new ones are {', '.join(renamed)}; "
                "--overwrite replaces the old ones instead"
            )

    def rows(self, records: Sequence[Record], values: Sequence[Sequence[Any]]) -> list[list[Any]]:
        if len(self.kept) < len(self.table.header):
            records = [record._replace(cells=[record.cells[i] for i in self.kept]) for record in records]
        return [[*record.cells, *added] for record, added in zip(records, values, strict=True)]

    def row(self, record: Record, values: Sequence[Any]) -> list[Any]:
        return self.rows([record], [values])[0]

    def fields(self, record: Record, values: Sequence[Any], own: bool) -> list[tuple[str, str]]:
        """Named values: the added ones, after the table's own if the record's text does not hold those."""
        names = [name.strip() or "unnamed" for name in self.own] + self.added
        pairs = list(zip(names, map(text_of, self.row(record, values)), strict=True))
        return pairs if own else pairs[len(self.own) :]


def _distinct(names: Sequence[str], taken: set[str]) -> list[str]:
    distinct = []
    for name in names:
        free, number = name, 1
        while free.casefold() in taken:
            number += 1
            free = f"{name}_{number}"
        taken.add(free.casefold())
        distinct.append(free)
    return distinct


def _workbook_writer(stream: IO[bytes], layout: _Layout) -> Iterator[WriteRecords]:
    from gcpredict.files.workbook import WorkbookRows

    # A zip file is written out of order, which a pipe or gzip does not allow.
    packed = io.BytesIO()
    rows = WorkbookRows(packed)
    try:
        rows.writerow(layout.own + layout.added)
        yield _one_by_one(lambda record, values: rows.writerow(layout.row(record, values)))
        rows.save()
    finally:
        with suppress(OSError):
            rows.abandon()
    stream.write(packed.getbuffer())


def _delimited_writer(text: IO[str], layout: _Layout, delimiter: str) -> WriteRecords:
    text.write(_delimited([layout.own + layout.added], delimiter))
    return lambda records, values: text.write(_delimited(layout.rows(records, values), delimiter))


def _delimited(rows: list[list[Any]], delimiter: str) -> str:
    def joined(some: list[list[Any]], line_end: str) -> str:
        lines = io.StringIO()
        csv.writer(lines, delimiter=delimiter, lineterminator=line_end).writerows(some)
        return lines.getvalue()

    text = joined(rows, "\n")
    # Older Pythons quote a lone carriage return only if the line end has one.
    return "".join(joined([row], "\r\n")[:-2] + "\n" for row in rows) if "\r" in text else text


def _one_by_one(write: Callable[[Record, Sequence[Any]], object]) -> WriteRecords:
    return lambda records, values: list(map(write, records, values))


def _smi_writer(text: IO[str], layout: _Layout) -> WriteRecords:
    """Tab-separated, with a header and the SMILES first."""
    names = layout.own + layout.added
    has_own = layout.table.kind != "sdf" and layout.own and column_key(layout.own[0]) == "smiles"
    others = range(1 if has_own else 0, len(names))

    def line(cells: list[Any]) -> None:
        text.write("\t".join(" ".join(text_of(cell).split()) for cell in cells) + "\n")

    def write(record: Record, values: Sequence[Any]) -> None:
        row = layout.row(record, values)
        line(row if has_own else [record.raw, *row])

    line([names[0] if has_own else "smiles", *_distinct([names[i] for i in others], {"smiles"})])
    return _one_by_one(write)


def _json_writer(text: IO[str], layout: _Layout) -> WriteRecords:
    keys = _distinct(layout.own + layout.added, set())

    def write(record: Record, values: Sequence[Any]) -> None:
        entry = dict(zip(keys, layout.row(record, values), strict=True))
        text.write(json.dumps(entry, ensure_ascii=False, default=str) + "\n")

    return _one_by_one(write)


def _title(layout: _Layout) -> Callable[[Record], str]:
    column = next((i for i, name in enumerate(layout.table.header) if column_key(name) in ("name", sdf.TITLE)), None)
    return lambda record: "" if column is None else " ".join(text_of(record.cells[column]).split())


def _sdf_writer(text: IO[str], layout: _Layout) -> WriteRecords:
    converting, title = layout.table.kind != "sdf", _title(layout)

    def write(record: Record, values: Sequence[Any]) -> None:
        raw = record.raw
        if converting:
            raw = title(record).lstrip("$>") + "\n" + (raw or sdf.EMPTY_MOLBLOCK).partition("\n")[2]
        text.write(sdf.sdf_record(raw, layout.fields(record, values, converting), layout.replaced))

    return _one_by_one(write)


def _msp_writer(text: IO[str], layout: _Layout) -> WriteRecords:
    converting, title = layout.table.kind != "msp", _title(layout)
    additions, replacing = layout.additions, {column_key(name) for name in layout.replaced}

    def write(record: Record, values: Sequence[Any]) -> None:
        raw, fields = record.raw, layout.fields(record, values, converting)
        own, added = fields[: len(fields) - len(values)], fields[len(fields) - len(values) :]
        if converting:
            raw = msp.new_record(title(record) or f"row {record.line}", own)
        index = "" if additions.ri_place is None else text_of(values[additions.ri_place])
        raw = msp.with_index(raw, index, additions.origin, layout.overwrite)
        text.write(msp.msp_record(raw, [(name.upper(), value) for name, value in added], replacing))

    return _one_by_one(write)


_TEXT_WRITERS: dict[str, Callable[[IO[str], _Layout], WriteRecords]] = {
    "csv": lambda text, layout: _delimited_writer(text, layout, ","),
    "tsv": lambda text, layout: _delimited_writer(text, layout, "\t"),
    "smi": _smi_writer,
    "jsonl": _json_writer,
    "sdf": _sdf_writer,
    "msp": _msp_writer,
}
