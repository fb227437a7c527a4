"""What SDF, MSP and MGF share: records of named fields, where any record may bring a new name."""

from collections.abc import Callable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from gcpredict.errors import DataError
from gcpredict.files.table import Record, Table
from gcpredict.files.text import MAX_RECORD_CHARACTERS, Input
from gcpredict.resources import table_rows

KINDS = ("sdf", "msp", "mgf")
_MOST_FIELD_NAMES = 5000
_MOST_LINES = 250_000


class Field(NamedTuple):
    name: str
    value: str


class Block(NamedTuple):
    """A record's text, and the line on which it starts."""

    line: int
    text: str


Splitter: TypeAlias = Callable[[Input], Iterator[Block]]


@lru_cache(maxsize=4096)
def field_key(name: str) -> str:
    """A field's name without case, spaces or punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


@cache
def keys_for(meaning: str) -> tuple[str, ...]:
    """The keys of the fields that have a meaning in files/field_names.tsv, best first."""
    [names] = [row["names"] for row in table_rows("files/field_names.tsv") if row["meaning"] == meaning]
    return tuple(map(field_key, names.split(",")))


class OpenBlock:
    """The lines of the record that is being read, within the size limit."""

    def __init__(self, source: Input) -> None:
        self._source = source
        self.lines: list[str] = []
        self._start = self._size = 0

    def add(self, number: int, line: str) -> None:
        if not self.lines:
            self._start = number
        self.lines.append(line.rstrip("\r\n"))
        self._size += len(line)
        if self._size > MAX_RECORD_CHARACTERS:
            raise self._source.oversized(self.lines[0])
        if number - self._start > _MOST_LINES:
            raise DataError(f"{self._source.name}: the record at line {self._start:,} has over {_MOST_LINES:,} lines")

    def close(self) -> Block:
        block = Block(self._start, "\n".join(self.lines) + "\n")
        self.lines, self._size = [], 0
        return block


def table_from_fields(source: Input, kind: str, split: Splitter, fields_of: Callable[[str], list[Field]]) -> Table:
    """Read the file twice: once for all the field names, once for the records. Repeated fields are joined."""
    stream = source.rewindable()
    names: dict[str, str] = {}
    for block in split(source):
        for field in fields_of(block.text):
            names.setdefault(field.name.casefold(), field.name)
        if len(names) > _MOST_FIELD_NAMES:
            raise DataError(f"{source.name} has more than {_MOST_FIELD_NAMES:,} different field names")
    if not names:
        raise DataError(f"{source.name} has no {kind.upper()} records")
    stream.seek(0)
    places = {key: place for place, key in enumerate(names)}

    def records() -> Iterator[Record]:
        for block in split(source):
            cells = [""] * len(places)
            repeats: dict[int, list[str]] = {}
            for name, value in fields_of(block.text):
                place = places.get(name.casefold())
                if place is None:
                    raise DataError(f"{source.name} changed while it was being read")
                if not cells[place]:
                    cells[place] = value
                elif value:
                    repeats.setdefault(place, [cells[place]]).append(value)
            for place, values in repeats.items():
                cells[place] = "; ".join(values)
            yield Record(block.line, cells, "", block.text)

    return Table(source, kind, list(names.values()), records())


def one_line(text: str) -> str:
    return " ".join(text.split())
