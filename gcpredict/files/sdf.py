"""SD files. Records are kept as text, so that annotating one changes nothing else in it."""

import re
from collections.abc import Collection, Iterator

from gcpredict.files.keyed import Fields, table_from_fields
from gcpredict.files.table import Table
from gcpredict.files.text import MAX_RECORD_CHARACTERS, Input

TITLE = "title"
EMPTY_MOLBLOCK = "\n\n\n  0  0  0  0  0  0  0  0  0  0999 V2000\nM  END\n"
_FIELD = re.compile(r"^>[^<\n]*<(.*)>.*\n((?:(?!>[^<\n]*<.*>).*\S.*\n)*)(?:[ \t]*\n)?", re.MULTILINE)


def read_sdf(source: Input) -> Table:
    return table_from_fields(source, "sdf", _split, _fields)


def _split(source: Input) -> Iterator[tuple[int, str]]:
    lines: list[str] = []
    start, size = 1, 0
    for number, line in enumerate(source.lines(), 1):
        if line.strip() == "$$$$":
            if any(map(str.strip, lines)):
                yield start, "".join(lines)
            lines, start, size = [], number + 1, 0
        else:
            lines.append(line.rstrip("\r\n") + "\n")
            if (size := size + len(line)) > MAX_RECORD_CHARACTERS:
                raise source.oversized(lines[0])
    if any(map(str.strip, lines)):
        yield start, "".join(lines)


def _fields(raw: str) -> Fields:
    title = molblock_of(raw).partition("\n")[0].strip()
    return [(TITLE, title), *((name, value.rstrip("\n")) for name, value in _FIELD.findall(raw))]


def molblock_of(raw: str) -> str:
    """The connection table, without blank lines that crept in before its three header lines."""
    block = raw[: field.start()] if (field := _FIELD.search(raw)) else raw
    lines = block.split("\n", 12)
    counts = next((i for i, line in enumerate(lines[:12]) if line.rstrip().endswith(("V2000", "V3000"))), 3)
    return "\n".join(lines[counts - 3 :] if counts >= 3 else [""] * (3 - counts) + lines)


def sdf_record(raw: str, fields: Fields, replacing: Collection[str] = ()) -> str:
    """A record with fields added after its own, less those whose lower-case name is in `replacing`."""
    if replacing:
        raw = _FIELD.sub(lambda field: "" if field[1].casefold() in replacing else field[0], raw)
    raw = raw.rstrip("\n") + ("\n" if raw.rstrip().endswith("M  END") else "\n\n")
    added = "".join(f">  <{' '.join(name.split())}>\n{_safe(value)}\n" for name, value in fields)
    return f"{raw}{added}$$$$\n"


def _safe(value: str) -> str:
    """A blank line would end the field, and a line of dollars the record."""
    return "".join(
        f"'{line}\n" if line.strip() == "$$$$" else f"{line}\n" for line in value.splitlines() if line.strip()
    )
