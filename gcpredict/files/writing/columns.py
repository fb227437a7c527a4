"""The output's columns: the table's own, then the added ones under names that are still free."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from gcpredict.files.table import Record, Table
from gcpredict.files.writing.request import Additions, WriteRecords


class OutputColumns:
    def __init__(self, table: Table, additions: Additions, overwrite: bool) -> None:
        self.table, self.additions, self.overwrite = table, additions, overwrite
        self.replaced = {name.casefold() for name in additions.names} if overwrite else set()
        self.kept = [i for i, name in enumerate(table.header) if name.strip().casefold() not in self.replaced]
        self.kept_names = [table.header[i] for i in self.kept]
        self.added = distinct(additions.names, taken=map(str.strip, self.kept_names))
        if renamed := [new for old, new in zip(additions.names, self.added, strict=True) if old != new]:
            table.notes.append(
                f"{table.name} has such columns already, so the new ones are {', '.join(renamed)}; "
                "--overwrite replaces the old ones instead"
            )

    @property
    def names(self) -> list[str]:
        return self.kept_names + self.added

    def kept_cells(self, record: Record) -> list[Any]:
        return record.cells if len(self.kept) == len(self.table.header) else [record.cells[i] for i in self.kept]

    def row(self, record: Record, values: Sequence[Any]) -> list[Any]:
        return [*self.kept_cells(record), *values]

    def rows(self, records: Sequence[Record], values: Sequence[Sequence[Any]]) -> list[list[Any]]:
        if len(self.kept) < len(self.table.header):
            return list(map(self.row, records, values))
        return [[*record.cells, *added] for record, added in zip(records, values, strict=True)]


def distinct(names: Iterable[str], taken: Iterable[str] = (), key: Callable[[str], str] = str.casefold) -> list[str]:
    """The names, with _2, _3 and so on after each whose `key` is taken or came before."""
    used = set(map(key, taken))
    last_number: dict[str, int] = {}
    free_names = []
    for name in names:
        free = name
        while key(free) in used:
            last_number[name] = last_number.get(name, 1) + 1
            free = f"{name}_{last_number[name]}"
        used.add(key(free))
        free_names.append(free)
    return free_names


def one_by_one(write: Callable[[Record, Sequence[Any]], object]) -> WriteRecords:
    return lambda records, values: list(map(write, records, values))
