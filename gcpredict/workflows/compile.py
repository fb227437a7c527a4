"""Link a table's isothermal runs through the compounds that they share."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import zip_longest

from gcpredict.errors import DataError
from gcpredict.files.cells import text_of
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Source
from gcpredict.retention.isothermal.compilation import DEFAULT_TOLERANCE, Compilation, Observation
from gcpredict.retention.isothermal.peaks import resolution
from gcpredict.support.checks import positive
from gcpredict.support.collector import without_collector
from gcpredict.workflows.common.results import Columns, Result, Skipped

_MOST_MATCHES = 10


@dataclass(frozen=True)
class CompiledCompound:
    """`resolution` is from the next compound. A figure is None where it was not asked for, or `note` says why not."""

    compound: str
    relative_retention: float
    ri: float | None
    adjusted_time: float | None
    resolution: float | None
    note: str


@dataclass(frozen=True)
class CompileResult(Result):
    """`compounds` are in order of elution. `name` is the file's, and `rows` counts the `skipped` ones too."""

    name: str
    compounds: tuple[CompiledCompound, ...]
    compilation: Compilation
    rows: int
    skipped: tuple[Skipped, ...]


@without_collector()
def compile_file(
    path: Source,
    *,
    dead_time: float = 0.0,
    reference: str | None = None,
    flow: float | None = None,
    plates: float | None = None,
    length_ratio: float = 1.0,
    homologues: Mapping[str, float] | None = None,
    extend: Mapping[str, float] | None = None,
    tolerance: float = 100 * DEFAULT_TOLERANCE,
    extrapolate: bool = False,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> CompileResult:
    """Compile as `gcpredict compile` does. `homologues` and `extend` map names to carbons; `tolerance` is in %."""
    share = positive(tolerance, "the tolerance", or_zero=True) / 100
    observations, skipped = [], []
    with open_table(path, encoding, sheet) as table:
        reader = _Observations(table, Roles(table, columns), positive(dead_time, "the dead time", or_zero=True))
        for record in table.records:
            try:
                observations.append(reader.of(record))
            except DataError as error:
                skipped.append(Skipped(record.line, str(error)))
    compilation = _compiled(table.name, observations, skipped)
    for name, carbons in (extend or {}).items():
        compilation.add_homologue(name, carbons, homologues or {})

    order, unknowns = compilation.compounds, set(compilation.unknowns)
    reference = reference or order[0]
    compounds = []
    for name, following in zip_longest(order, order[1:]):
        relative = compilation.relative_retention(name, reference)
        index, apart, notes = None, None, []
        try:
            index = compilation.index(name, extrapolate)
        except DataError as error:
            notes.append(f"no index: {str(error).partition(' (')[0]}")
        if plates is not None and following:
            apart = resolution(1, compilation.relative_retention(following, name), plates, length_ratio)
        if name in unknowns:
            notes.append(_matches(compilation, name, share))
        if name not in compilation.misfits:
            notes.append("from the homologous series")
        elif compilation.misfits[name] > share:
            notes.append(f"its runs disagree by up to {compilation.misfits[name]:.0%}")
        time = None if flow is None else compilation.time(name, flow)
        compounds.append(CompiledCompound(name, relative, index, time, apart, "; ".join(notes)))

    warnings = reader.warnings + _repeats(compilation)
    rows = len(observations) + len(skipped)
    return CompileResult(
        table.name, tuple(compounds), compilation, rows, tuple(skipped), notes=tuple(table.notes), warnings=warnings
    )


class _Observations:
    def __init__(self, table: Table, roles: Roles, dead_time: float) -> None:
        self._table, self._dead_time = table, dead_time
        self._runs, self._names, self._flows = roles.require("run"), roles.require("name"), roles.find("flow")
        self.warnings: tuple[str, ...] = ()
        roles_of_time = ("time",) if roles.is_chosen("time") else ("adjusted_time", "distance", "time")
        role = next((role for role in roles_of_time if roles.peek(role) is not None), "adjusted_time")
        self._times = roles.require(role)
        self._speeds = roles.require("chart_speed") if role == "distance" else None
        if role == "time" and not dead_time and not roles.is_chosen("time"):
            heading = table.header[self._times]
            self.warnings = (f"the times in {heading} are taken as adjusted; if they are not, give --dead-time",)

    def of(self, record: Record) -> Observation:
        table = self._table
        if (time := table.number(record, self._times)) is None:
            raise DataError("there is no time")
        time = positive(time, "the time")
        if self._speeds is not None:
            time /= positive(table.number(record, self._speeds), "the chart speed")
        flow = None if self._flows is None else table.number(record, self._flows)
        if not (run := text_of(record.cells[self._runs]).strip()):
            raise DataError("the row names no run")
        adjusted = positive(time - self._dead_time, "the adjusted time")
        return Observation(run, text_of(record.cells[self._names]), adjusted, flow)


def _compiled(name: str, observations: list[Observation], skipped: list[Skipped]) -> Compilation:
    try:
        return Compilation(observations)
    except DataError as error:
        if not skipped:
            raise
        first = f"line {skipped[0].line}: {skipped[0].reason}"
        raise DataError(f"{error}; {len(skipped):,} of the rows of {name} could not be used ({first})") from None


def _matches(compilation: Compilation, unknown: str, tolerance: float) -> str:
    matches = compilation.identify(1.0, unknown, tolerance, most=_MOST_MATCHES + 1)
    shown = ", ".join(f"{match.compound} ({match.deviation:+.1%})" for match in matches[:_MOST_MATCHES])
    return f"matches {shown or 'nothing'}" + (" and more" if len(matches) > _MOST_MATCHES else "")


def _repeats(compilation: Compilation) -> tuple[str, ...]:
    if not compilation.repeated:
        return ()
    shown = ", ".join(compilation.repeated[:5]) + (", ..." if len(compilation.repeated) > 5 else "")
    return (f"peaks that share a name within a run were kept apart, as unknowns: {shown}",)
