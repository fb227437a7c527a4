"""What SDF and MSP share: records of named fields, where any record may bring a new name."""

from collections.abc import Callable, Iterator
from typing import TypeAlias

from gcpredict.errors import DataError
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Input

Fields: TypeAlias = list[tuple[str, str]]
Splitter: TypeAlias = Callable[[Input], Iterator[tuple[int, str]]]
_MOST_FIELD_NAMES = 5000


def table_from_fields(source: Input, kind: str, split: Splitter, fields_of: Callable[[str], Fields]) -> Table:
    """Read the file twice: once for all the field names, once for the records. Repeated fields are joined."""
    stream = source.rewindable()
    names: dict[str, str] = {}
    for _, raw in split(source):
        for name, _ in fields_of(raw):
            names.setdefault(name.casefold(), name)
        if len(names) > _MOST_FIELD_NAMES:
            raise DataError(f"{source.name} has more than {_MOST_FIELD_NAMES:,} different field names")
    if not names:
        raise DataError(f"{source.name} has no {kind.upper()} records")
    stream.seek(0)
    places = {key: place for place, key in enumerate(names)}

    def records() -> Iterator[Record]:
        for line, raw in split(source):
            cells = [""] * len(places)
            for name, value in fields_of(raw):
                place = places[name.casefold()]
                cells[place] = f"{cells[place]}; {value}" if cells[place] else value
            yield Record(line, cells, "", raw)

    return Table(source, kind, list(names.values()), records())
