"""A laboratory's own names, structures and measured indices, from a file."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, TypeAlias

from gcpredict.errors import DataError
from gcpredict.files.formats.keyed import KINDS as KEYED_KINDS
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.compounds import CompoundSource
from gcpredict.files.roles.contents import index_like
from gcpredict.files.roles.headings import meanings
from gcpredict.files.roles.indices import IndexSource, NoIndex
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Source as File
from gcpredict.molecules.description import Description
from gcpredict.molecules.names.placeholders import is_placeholder
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.workflows.common.results import Columns, Result, Skipped
from gcpredict.workflows.common.row_phases import StatedPhases, families_in, is_phase_alone

if TYPE_CHECKING:
    from gcpredict.prediction.library import Library

LibraryOrFile: TypeAlias = "Library | File | None"


@dataclass(frozen=True)
class LoadedLibrary(Result):
    library: "Library | None" = None

    def notes_for(self, phases: list[str]) -> list[str]:
        if self.library is None:
            return []
        counts = ", ".join(f"{self.library.measured_on(phase):,} on {phase}" for phase in dict.fromkeys(phases))
        return [*self.notes, f"measured indices in the library: {counts}"]


def read_library(
    path: File, *, columns: Columns | None = None, sheet: str | None = None, encoding: str | None = None
) -> "Library":
    """A library for `library=`, from CSV, xlsx, SDF or MSP.

    An index is for the phase that its row, field or heading names, or else for whichever phase it is used with.
    """
    library = _read(path, columns, sheet, encoding).library
    assert library is not None
    return library


def load_library(given: LibraryOrFile) -> LoadedLibrary:
    """What a workflow's `library` option stands for, with what there is to say about its file."""
    if given is None:
        return LoadedLibrary()
    from gcpredict.prediction.library import Library

    if isinstance(given, Library):
        return LoadedLibrary(given)
    try:
        return _read(given, None, None, None)
    except DataError as error:
        # The flags that choose columns are for the main file.
        problem = str(error).partition(". Choose")[0]
        raise DataError(f"the library {problem}" if error.field else problem, field="library") from None


def _read(path: File, columns: Columns | None, sheet: str | None, encoding: str | None) -> LoadedLibrary:
    from gcpredict.prediction.library import Library, LibraryEntry

    entries, lines, skipped = [], [], []
    with open_table(path, encoding, sheet) as table:
        roles = Roles(table, columns)
        compounds, indices = CompoundSource(table, roles), _LibraryIndices(table, roles)
        is_ranked = {"verdict", "rank_note"} <= set(table.header)
        for record in table.records:
            try:
                if is_ranked and record.cells[table.header.index("verdict")] == "rejected":
                    raise DataError("its verdict is 'rejected', so the index may be another compound's")
                described = compounds.description(record)
                if _is_unknown(described):
                    continue
                entries.append(LibraryEntry(described, indices(record)))
                lines.append(record.line)
            except DataError as error:
                skipped.append(Skipped(record.line, str(error)))
    library = Library(entries)
    skipped += [Skipped(lines[each.position], each.reason) for each in library.skipped]
    if not skipped:
        return LoadedLibrary(library, notes=tuple(table.notes))
    first = min(skipped, key=lambda each: each.line)
    why = f"the first, at line {first.line}: {first.reason}"
    if len(library.skipped) == len(entries):
        raise DataError(f"no entry of the library {table.name} can be used; {why}")
    warning = f"{table.name}: left out {len(skipped):,} of the library's entries; {why}"
    return LoadedLibrary(library, notes=tuple(table.notes), warnings=(warning,))


def _is_unknown(described: Description) -> bool:
    """A study's table has rows such as "unknown 1288", which are no fault."""
    has_identifier = described.structures or described.cas or described.inchikey
    return bool(described.name.strip()) and is_placeholder(described.name) and not has_identifier


class _LibraryIndices:
    """A row's indices by phase family. A library may have a column for each phase, and one that names none."""

    def __init__(self, table: Table, roles: Roles) -> None:
        self._stated = StatedPhases(table, roles, polarities=True)
        scale = find_scale(None)
        self._sources: list[tuple[str, IndexSource]] = []
        by_phase = {} if roles.is_chosen("ri") else _columns_by_phase(table)
        for column, families in by_phase.items():
            source = IndexSource(table, Roles(table, {"ri": f"#{column + 1}"}), scale)
            self._sources += [(family, source) for family in families]
        if by_phase:
            headings = {table.header[column] for column in by_phase}
            roles = Roles(table, other_phase=headings.__contains__)
        # In a library, "library RI" or "reference RI" is the laboratory's own measurement.
        if roles.peek("ri") is None and roles.peek("library_ri") not in (None, *by_phase):
            roles = Roles(table, {"ri": f"#{roles.require('library_ri') + 1}"})
        self._sources.append(("", IndexSource(table, roles, scale, optional=True)))

    def __call__(self, record: Record) -> dict[str, float]:
        stated = self._stated(record)
        row_families = families_in(stated) if stated and is_phase_alone(stated) else (stated,)
        indices: dict[str, float] = {}
        for column_family, source in self._sources:
            try:
                found = source.by_family(record)
            except NoIndex:
                continue
            for family, value in found.items():
                for each in [family or column_family] if family or column_family else row_families:
                    indices.setdefault(each, value)
        return indices


def _columns_by_phase(table: Table) -> dict[int, tuple[str, ...]]:
    """The families of each column of indices that names a phase, measurements first. It may be headed 'DB-5' alone."""
    found: dict[int, tuple[str, ...]] = {}
    for role in ("ri", "library_ri", None):
        for column, heading in enumerate(table.header):
            own = [meaning.role for meaning in meanings(heading)]
            is_index = role in own if role else not own and _is_bare_phase(table, column)
            if is_index and (families := families_in(heading)):
                found[column] = families
    return found


def _is_bare_phase(table: Table, column: int) -> bool:
    heading = table.header[column]
    return table.kind not in KEYED_KINDS and is_phase_alone(heading) and bool(index_like(table, [column]))
