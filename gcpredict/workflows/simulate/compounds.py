"""The compounds to simulate, with their measured times if those are wanted, from a file or a list."""

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import text_of
from gcpredict.files.formats.keyed import KINDS as KEYED_KINDS
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.compounds import Compound, Unidentified, read_compounds
from gcpredict.files.roles.times import read_times
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Upload
from gcpredict.retention.ladders.ladder import SECONDS_IN

MixtureSource: TypeAlias = str | os.PathLike[str] | Upload | Iterable[Any]
_IDENTIFYING_ROLES = ("structure", "name", "cas", "inchikey")
_RUNS_SHOWN = 5


class Member(NamedTuple):
    """`source` is for the engine, and `minutes` is the measured time."""

    name: str
    source: Any
    minutes: float | None = None


class FileOptions(NamedTuple):
    """How to read a file. `run` picks one run of several."""

    columns: Mapping[str, str | None] | None = None
    sheet: str | None = None
    encoding: str | None = None
    run: str | None = None
    time_unit: str | None = None


@dataclass
class MixtureInput:
    """`unit` is the one that the file or the user states for the times; the members' are converted already.

    `without_times` says why a file gave none.
    """

    members: list[Member]
    unit: str | None = None
    without_times: str = ""
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def sources(self) -> list[Any]:
        return [member.source for member in self.members]


def read_mixture(source: MixtureSource, options: FileOptions, with_times: bool, by_peak: bool) -> MixtureInput:
    """An export gives one compound a peak, its first hit. With `by_peak`, so does any table that numbers its hits."""
    if options.time_unit not in (None, *SECONDS_IN):
        raise DataError(f"a unit of time is s or min, not {excerpt(options.time_unit)}", field="time_unit")
    if not isinstance(source, str | os.PathLike | Upload):
        members = [Member(each if isinstance(each, str) else "", each) for each in source]
        return MixtureInput(members, options.time_unit)
    with open_table(source, options.encoding, options.sheet) as table:
        roles = Roles(table, options.columns)
        found = MixtureInput([], options.time_unit)
        compounds = list(_compounds(table, roles, with_times))
        if by_peak or table.layout or options.run is not None:
            compounds = _first_hits(_of_one_run(compounds, roles, options.run, found), roles, found)
        if with_times:
            found.members = _timed(compounds, roles, found)
        else:
            found.members = [Member(each.name, each.source) for each in compounds]
    found.notes[:0] = table.notes
    return found


def _compounds(table: Table, roles: Roles, with_times: bool) -> Iterator[Compound]:
    is_anonymous = table.kind not in KEYED_KINDS and all(roles.peek(role) is None for role in _IDENTIFYING_ROLES)
    if with_times and is_anonymous:
        return (Compound(record, "", Unidentified("not identified")) for record in table.records)
    return read_compounds(table, roles)


def _cell(record: Record, column: int | None) -> str:
    return "" if column is None or record.problem else text_of(record.cells[column]).strip()


def _of_one_run(compounds: list[Compound], roles: Roles, wanted: str | None, found: MixtureInput) -> list[Compound]:
    column = roles.peek("run")
    runs = list(dict.fromkeys(filter(None, (_cell(each.record, column) for each in compounds))))
    listing = ", ".join(excerpt(run, 40) for run in runs[:_RUNS_SHOWN]) + (", ..." if len(runs) > _RUNS_SHOWN else "")
    if wanted is None:
        if len(runs) > 1:
            found.warnings.append(f"the file's {len(runs)} runs ({listing}) are taken as one mixture; --run picks one")
        return compounds
    if wanted not in runs:
        known = f"its runs are {listing}" if runs else "it names no runs"
        raise DataError(f"{roles.table.name} has no run {excerpt(wanted)}; {known}", field="run")
    return [each for each in compounds if _cell(each.record, column) == wanted]


def _first_hits(compounds: list[Compound], roles: Roles, found: MixtureInput) -> list[Compound]:
    """Rows that only share a time may be compounds that co-elute, so it takes a peak or hit number to drop any."""
    peak, hit = roles.peek("peak"), roles.peek("hit")
    if peak is None and hit is None and not roles.table.layout:
        return compounds
    run = roles.peek("run")
    telling = peak if peak is not None else roles.peek("time")
    firsts: dict[tuple[str, str | int], Compound] = {}
    for place, compound in enumerate(compounds):
        key = (_cell(compound.record, run), _cell(compound.record, telling) or place)
        if key not in firsts or _cell(compound.record, hit) == "1" != _cell(firsts[key].record, hit):
            firsts[key] = compound
    if dropped := len(compounds) - len(firsts):
        found.notes.append(f"each peak is taken to be its first hit, which leaves out {dropped:,} of the rows")
    return list(firsts.values())


def _timed(compounds: list[Compound], roles: Roles, found: MixtureInput) -> list[Member]:
    times = read_times(roles.table, roles, [each.record for each in compounds])
    if times is None:
        found.without_times = str(roles.missing("time"))
        return [Member(each.name, each.source) for each in compounds]
    found.unit = found.unit or times.unit
    if times.problems:
        place, problem = min(times.problems.items())
        first = f"line {compounds[place].record.line}: {problem}"
        if not any(times.values):
            found.without_times = f"no time in {roles.table.name} can be read; {first}"
        found.warnings.append(f"{len(times.problems):,} of the times cannot be read, and were not used; {first}")
    minutes = [None if value is None else in_minutes(value, found.unit) for value in times.values]
    return [Member(each.name, each.source, time) for each, time in zip(compounds, minutes, strict=True)]


def in_minutes(time: float, unit: str | None) -> float:
    return time / SECONDS_IN["min"] if unit == "s" else time
