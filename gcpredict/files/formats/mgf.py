"""Mascot generic format: a record is a block from BEGIN IONS to END IONS, of `KEY=value` lines and peaks."""

import re
from collections.abc import Collection, Iterator, Sequence

from gcpredict.files.formats.keyed import Block, Field, OpenBlock, field_key, one_line, table_from_fields
from gcpredict.files.formats.spectra import PEAKS, STARTS_WITH_PEAK, spectrum_text
from gcpredict.files.table import Table
from gcpredict.files.text import Input

_BEGIN = re.compile(r"^[ \t]*BEGIN IONS[ \t]*$", re.IGNORECASE | re.MULTILINE)
_END = re.compile(r"^[ \t]*END IONS[ \t]*$", re.IGNORECASE | re.MULTILINE)
_COMMENT_MARKS = ("#", ";", "!", "/")
_LONGEST_NAME = 200


def recognises(head: str) -> bool:
    return _BEGIN.search(head.replace("\r", "\n")) is not None


def read(source: Input) -> Table:
    return table_from_fields(source, "mgf", _split, fields_of)


def _split(source: Input) -> Iterator[Block]:
    """Text outside the blocks, such as the parameters of the whole file, stays with a neighbouring record."""
    block, begun = OpenBlock(source), False
    for number, line in enumerate(source.lines(), 1):
        if line.isspace():
            continue
        if line[0] in "Bb \t" and _BEGIN.match(line.rstrip()):
            if begun:
                yield block.close()
            begun = True
        block.add(number, line)
    if begun:
        yield block.close()


def _inside(raw: str) -> slice:
    """The lines between BEGIN IONS and END IONS."""
    start = begin.end() + 1 if (begin := _BEGIN.search(raw)) else 0
    end = _END.search(raw, start)
    return slice(start, end.start() if end else len(raw))


def _name_in(line: str) -> str | None:
    name, equals, _ = line.partition("=")
    if not equals or len(name) > _LONGEST_NAME or STARTS_WITH_PEAK.match(line) or name.startswith(_COMMENT_MARKS):
        return None
    return name.strip() or None


def fields_of(raw: str) -> list[Field]:
    """Every `KEY=value` line of the block, then its peaks as one field."""
    fields, peaks = [], []
    for line in raw[_inside(raw)].split("\n"):
        if "=" in line and (name := _name_in(line)):
            fields.append(Field(name, line.partition("=")[2].strip()))
        elif line and not line.startswith(_COMMENT_MARKS):
            peaks.append(line)
    return [*fields, Field(PEAKS, spectrum_text(peaks))] if peaks else fields


def writable_name(name: str) -> str:
    """A column's name in a form that reads back as a field's."""
    name = one_line(name.replace("=", " "))[: _LONGEST_NAME - 20]
    return name if _name_in(f"{name}=1") else f"field {name}".strip()


def with_fields(raw: str, fields: Sequence[Field], replacing: Collection[str] = ()) -> str:
    """A record with fields added before its peaks, less those whose `field_key` is in `replacing`."""
    inside = _inside(raw)
    lines = [line for line in raw[inside].split("\n")[:-1] if not _is_among(line, replacing)]
    place = next((place for place, line in enumerate(lines) if STARTS_WITH_PEAK.match(line)), len(lines))
    lines[place:place] = [f"{writable_name(name)}={one_line(value)}" for name, value in fields]
    return raw[: inside.start] + "".join(f"{line}\n" for line in lines) + (raw[inside.stop :] or "END IONS\n")


def _is_among(line: str, keys: Collection[str]) -> bool:
    name = _name_in(line) if "=" in line else None
    return name is not None and field_key(name) in keys


def new_record(name: str, fields: Sequence[Field], peaks: Sequence[str]) -> str:
    return with_fields("\n".join(["BEGIN IONS", f"TITLE={one_line(name)}", *peaks, "END IONS", ""]), fields)
