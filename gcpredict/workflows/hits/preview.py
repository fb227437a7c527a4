"""How a hit table would be read, so that a person can correct it before the work begins."""

from dataclasses import dataclass

from gcpredict.errors import DataError
from gcpredict.files.cells import text_of
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.indices import IndexSource
from gcpredict.files.roles.side_by_side import unfold_hits
from gcpredict.files.roles.times import read_times
from gcpredict.files.table import Table
from gcpredict.files.text import Source as File
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.workflows.common.results import Columns, Result
from gcpredict.workflows.common.row_phases import other_than, phase_or_none

HIT_ROLES = (
    *("name", "structure", "cas", "inchikey", "formula", "derivative"),
    *("run", "peak", "hit", "time", "ri", "library_ri", "score", "amount", "phase"),
)
_ROWS_SHOWN, _COLUMNS_SHOWN, _CHARACTERS_SHOWN = 4, 200, 80


@dataclass(frozen=True)
class Preview(Result):
    """`roles` has each role's column, from 0. A role that two columns could have is among the `warnings`."""

    layout: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    roles: dict[str, int]
    has_times: bool
    has_indices: bool


def preview_file(
    path: File,
    *,
    phase: str | None = None,
    scale: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> Preview:
    """The first rows of a file, and the roles that `rank_file` would give its columns."""
    known = phase_or_none(phase or "DB-5")
    family = known.family if known else ""
    with open_table(path, encoding, sheet) as table:
        unfold_hits(table, columns or {})
        notes = tuple(table.notes)
        roles, found, conflicts = Roles(table, columns, other_than(family)), {}, []
        for role in HIT_ROLES:
            try:
                if (column := roles.peek(role)) is not None:
                    found[role] = column
            except DataError as error:
                conflicts.append(str(error).partition(". Choose")[0])
        rows = [record.cells[:_COLUMNS_SHOWN] for record in table.sample[:_ROWS_SHOWN]]
        return Preview(
            layout=table.layout,
            header=tuple(heading[:_CHARACTERS_SHOWN] for heading in table.header[:_COLUMNS_SHOWN]),
            rows=tuple(tuple(text_of(cell)[:_CHARACTERS_SHOWN] for cell in row) for row in rows),
            roles=found,
            has_times=_has_times(table, roles),
            has_indices=_has_indices(table, roles, scale, family),
            notes=notes,
            warnings=tuple(conflicts),
        )


def _has_times(table: Table, roles: Roles) -> bool:
    try:
        times = read_times(table, roles, table.sample)
    except DataError:
        return False
    return times is not None and any(times.values)


def _has_indices(table: Table, roles: Roles, scale: str | None, family: str) -> bool:
    try:
        index_of = IndexSource(table, roles, find_scale(scale), optional=True)
    except DataError:
        return False
    return any(isinstance(index_of.or_problem(record, family), float) for record in table.sample)
