"""Open any supported file as a Table."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

from gcpredict.errors import DataError
from gcpredict.files.exports import read_report, settle_listing
from gcpredict.files.formats import mgf, msp, sdf
from gcpredict.files.formats.delimited import read_delimited
from gcpredict.files.formats.unread import refuse_folder, refuse_unread, workbook_kind
from gcpredict.files.table import Table
from gcpredict.files.text import Input, Source, ending_of

KINDS = ("csv", "tsv", "xlsx", "smi", "sdf", "msp", "mgf", "jsonl")
_OTHER_ENDINGS = {"tab": "tsv", "smiles": "smi", "ism": "smi", "sd": "sdf", "mol": "sdf", "ndjson": "jsonl"}


_RECORD_FORMATS = {"sdf": sdf, "mgf": mgf, "msp": msp}


def kind_by_name(path: str) -> str | None:
    """The format that a file's name implies, ignoring a final .gz."""
    ending = ending_of(path)
    return ending if ending in KINDS else _OTHER_ENDINGS.get(ending)


@contextmanager
def open_table(path: Source, encoding: str | None = None, sheet: str | None = None) -> Iterator[Table]:
    """Open a path, an Upload, or '-' for standard input. Content decides the format where the name does not.

    An instrument's export is known by its content alone.
    """
    refuse_folder(path)
    with ExitStack() as closing:
        source = Input(path, closing, encoding)
        refuse_unread(source)
        kind = workbook_kind(source)
        yield _read_sheets(source, kind, sheet) if kind else _read_text(source)


def _read_sheets(source: Input, kind: str, title: str | None) -> Table:
    from gcpredict.files.exports.shimadzu import report as shimadzu
    from gcpredict.files.workbooks import open_sheets, read_workbook, titled

    source.is_workbook = True
    sheets = open_sheets(source, kind)
    pasted = shimadzu.read_sheets(source, titled(sheets, title))
    return pasted or settle_listing(read_workbook(source, kind, sheets, title))


def _read_text(source: Input) -> Table:
    kind = kind_by_name(source.name)
    if kind == "jsonl":
        raise DataError(f"{source.name}: JSON Lines is written, but not read; give CSV, xlsx, SDF or MSP")
    named = _RECORD_FORMATS.get(kind or "")
    if named and named.recognises(source.head_text()):
        return named.read(source)
    if report := read_report(source):
        return report
    if named:
        return named.read(source)
    if kind is None:
        head = source.head_text()
        for each in _RECORD_FORMATS.values():
            if each.recognises(head):
                return each.read(source)
    return settle_listing(read_delimited(source, kind or "text"))
