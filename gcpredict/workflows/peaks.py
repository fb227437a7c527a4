"""Figures of merit for the peaks in a table of isothermal runs."""

from dataclasses import dataclass
from statistics import median

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import text_of
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.times import read_times
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Source
from gcpredict.retention.isothermal.peaks import BASE_PER_HALF_WIDTH, Peak, PeakFigures, peak_report
from gcpredict.retention.ladders.ladder import SECONDS_IN
from gcpredict.support.checks import positive
from gcpredict.workflows.common.results import Columns, Result, Skipped

# Beyond a short packed column, and beyond the longest capillary.
_FEWEST_PLATES, _MOST_PLATES = 150, 20_000_000


@dataclass(frozen=True)
class PeaksResult(Result):
    """`peaks` are in order of elution. `name` is the file's, and `rows` counts the `skipped` ones too."""

    name: str
    peaks: tuple[PeakFigures, ...]
    rows: int
    skipped: tuple[Skipped, ...]


def peaks_file(
    path: Source,
    dead_time: float,
    *,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> PeaksResult:
    """Report as `gcpredict peaks` does. `dead_time` is in the unit of the table's times."""
    peaks, run_names, skipped = [], [], []
    with open_table(path, encoding, sheet) as table:
        roles = Roles(table, columns)
        records = _first_hits(table, roles)
        if (times := read_times(table, roles, records)) is None:
            raise roles.missing("time")
        names, runs = roles.find("name"), roles.find("run")
        widths = _Widths(table, roles, times.unit)
        for place, record in enumerate(records):
            try:
                if (time := times.values[place]) is None:
                    raise DataError(times.problems.get(place, "there is no retention time"))
                name = _text(record, names) or f"peak {place + 1}"
                peaks.append(Peak(name, positive(time, "the time"), widths.at_base(record)))
                run_names.append(_text(record, runs))
            except DataError as error:
                skipped.append(Skipped(record.line, str(error)))
    report = peak_report(peaks, dead_time, run_names)
    notes = list(table.notes)
    if not records:
        notes.append(f"{table.name} has no rows")
    if runs is None and any(peak.replicates > 1 for peak in report):
        notes.append(f"{table.name} has no column of runs, so rows with the same name were taken as replicates")
    warnings = widths.doubts(report)
    return PeaksResult(table.name, tuple(report), len(records), tuple(skipped), notes=tuple(notes), warnings=warnings)


def _text(record: Record, column: int | None) -> str:
    return "" if column is None else text_of(record.cells[column]).strip()


def _first_hits(table: Table, roles: Roles) -> list[Record]:
    """A library search lists a peak once for each hit, and the first hit names it."""
    records = list(table.records)
    time = roles.peek("time")
    if time is None or (roles.peek("hit") is None and roles.peek("score") is None):
        return records
    identity = [roles.peek("run"), roles.peek("peak"), time]
    first: dict[tuple[str, ...], Record] = {}
    for record in records:
        key = tuple(_text(record, column) for column in identity) if _text(record, time) else (str(record.line),)
        first.setdefault(key, record)
    if len(first) < len(records):
        table.notes.append(f"{table.name} has several hits for a peak; each peak was named after its first")
    return list(first.values())


class _Widths:
    """A row's width at the base, in the unit of the times, from whichever width it has."""

    def __init__(self, table: Table, roles: Roles, time_unit: str | None) -> None:
        self._table = table
        self._factors: dict[int, float] = {}
        shapes = {"width": 1.0, "half_width": BASE_PER_HALF_WIDTH}
        chosen = [role for role in shapes if roles.is_chosen(role) and roles.peek(role) is not None]
        for role in chosen or shapes:
            if (column := roles.find(role)) is not None:
                unit = roles.unit(role)
                in_time_unit = SECONDS_IN[unit] / SECONDS_IN[time_unit] if unit and time_unit else 1.0
                self._factors[column] = shapes[role] * in_time_unit

    def at_base(self, record: Record) -> float | None:
        for column, factor in self._factors.items():
            if (width := self._table.number(record, column)) is not None:
                return positive(width, "the width") * factor
        return None

    def doubts(self, report: list[PeakFigures]) -> tuple[str, ...]:
        plates = [peak.plates for peak in report if peak.plates is not None]
        if not plates or _FEWEST_PLATES <= median(plates) <= _MOST_PLATES:
            return ()
        heading = excerpt(self._table.header[next(iter(self._factors))])
        return (
            f"no column has about {median(plates):,.0f} plates: is {heading} in another unit than the times? "
            "If both headings state theirs, as in 'RT (min)' and 'Width (s)', the widths are converted",
        )
