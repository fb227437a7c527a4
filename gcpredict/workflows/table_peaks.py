"""A hit table as peaks, each with its hits in the software's order."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from gcpredict.errors import ConditionsError, DataError
from gcpredict.files.cells import is_blank, text_of
from gcpredict.files.compounds import Compound
from gcpredict.files.indices import IndexSource, NoIndex
from gcpredict.files.roles import Roles
from gcpredict.files.table import Record, Table
from gcpredict.files.times import Times
from gcpredict.models.conditions import Conditions
from gcpredict.retention.ladder import SECONDS_IN

# Two tables of one run may round a time differently, or take it at another scan of the peak.
_SAME_TIME = 0.005
_OTHER_PEAK = 0.02


@dataclass(frozen=True)
class Hit:
    """`row` is its place in the table, from 0."""

    row: int
    compound: Compound
    score: float | None = None


@dataclass
class TablePeak:
    """`rows` are places in the table. `remark` says why there is no `ri`, or that it was extrapolated."""

    run: str
    label: str
    conditions: Conditions | ConditionsError
    rows: list[int] = field(default_factory=list)
    time: float | None = None
    ri: float | None = None
    margin: float | None = None
    remark: str = ""


def group_rows(
    table: Table,
    roles: Roles,
    records: Sequence[Record],
    conditions: Sequence[Conditions | ConditionsError],
    times: Times | None,
    indices: Sequence[float | DataError] | None,
) -> list[TablePeak]:
    """Rows are one peak if they share a run, a number and a time; without a number, a measured index too.

    Exports often describe a peak only on its first row, so a row without a number continues the one above.
    """
    runs, labels, hit_numbers = (_texts(records, roles.find(role)) for role in ("run", "peak", "hit"))
    is_numbered = any(labels)
    peaks: dict[tuple[object, ...], TablePeak] = {}
    above: TablePeak | None = None
    for row in range(len(records)):
        time = times.values[row] if times else None
        index = indices[row] if indices and isinstance(indices[row], float) else None
        run = runs[row] or (above.run if above else "")
        if is_numbered:
            continues = above is not None and labels[row] in ("", above.label) and time in (None, above.time)
        else:
            continues = time is None and index is None and hit_numbers[row] not in ("", "1")
        if not (above and continues and above.run == run and above.conditions == conditions[row]):
            key = (run, labels[row], conditions[row], time, None if is_numbered else index)
            above = peaks.setdefault(key, TablePeak(run, labels[row], conditions[row], time=time))
            if time is None and times and not above.remark:
                above.remark = times.problems.get(row, "there is no retention time")
        above.rows.append(row)
    for peak in peaks.values():
        if indices is not None:
            _take_index(peak, [indices[row] for row in peak.rows])
        if all(hit_numbers[row].isdecimal() for row in peak.rows):
            peak.rows.sort(key=lambda row: int(hit_numbers[row]))
    return list(peaks.values())


def read_indices(
    index_of: IndexSource, records: Sequence[Record], conditions: Sequence[Conditions | ConditionsError]
) -> list[float | DataError]:
    families = [each.phase.family if isinstance(each, Conditions) else "" for each in conditions]
    return [index_of.or_problem(record, family) for record, family in zip(records, families, strict=True)]


def read_scores(table: Table, roles: Roles, records: Sequence[Record]) -> list[float | None]:
    if (column := roles.find("score")) is None:
        return [None] * len(records)
    return table.numbers(records, column, large=False)[0]


def _texts(records: Sequence[Record], column: int | None) -> list[str]:
    if column is None:
        return [""] * len(records)
    # A worksheet may hold a peak's number as 3.0.
    texts = (text_of(record.cells[column]).strip() for record in records)
    return ["" if is_blank(text) else text.removesuffix(".0") for text in texts]


def _take_index(peak: TablePeak, values: list[float | DataError]) -> None:
    numbers = sorted({value for value in values if isinstance(value, float)})
    if len(numbers) > 1:
        peak.remark = f"the peak has different measured indices, {numbers[0]:g} and {numbers[-1]:g}"
    elif numbers:
        peak.ri, peak.remark = numbers[0], ""
    else:
        peak.remark = str(next((value for value in values if not isinstance(value, NoIndex)), values[0]))


@dataclass(frozen=True)
class PeakList:
    """The peaks of one file, with the unit of their times."""

    name: str
    peaks: list[TablePeak]
    unit: str | None


def join(hits: PeakList, measured: PeakList) -> None:
    """Give each peak of a hit table the time and index of its counterpart, by number or else by time."""
    by_number = any(peak.label for peak in hits.peaks) and any(peak.label for peak in measured.peaks)
    if not by_number and not (_has_times(hits) and _has_times(measured)):
        raise DataError(f"{hits.name} and {measured.name} share neither peak numbers nor times; see --peak-column")
    own_runs, their_runs = ({peak.run for peak in each.peaks} for each in (hits, measured))
    by_run = len(own_runs) > 1 or len(their_runs) > 1
    if by_run and not own_runs & their_runs:
        several, other = (hits, measured) if len(own_runs) > 1 else (measured, hits)
        raise DataError(f"{several.name} has several runs, and {other.name} names none of them")
    factor = SECONDS_IN[hits.unit] / SECONDS_IN[measured.unit] if hits.unit and measured.unit else 1.0
    shelves: dict[tuple[str, str], list[TablePeak]] = {}
    for peak in measured.peaks:
        shelves.setdefault((peak.run * by_run, peak.label * by_number), []).append(peak)
    for peak in hits.peaks:
        own_time = peak.time and peak.time * factor
        shelf = shelves.get((peak.run * by_run, peak.label * by_number), [])
        twin = _counterpart(shelf, own_time, by_number)
        if twin is None:
            which = f"peak {peak.label}" if by_number else "the peak's time"
            peak.remark = f"{which} is {'more than once' if by_number and shelf else 'not'} in {measured.name}"
            peak.time = None
            continue
        # Without both units, times a minute and a second apart may be the same.
        factors = (1.0,) if hits.unit and measured.unit else (1.0, SECONDS_IN["min"], 1 / SECONDS_IN["min"])
        if (
            own_time
            and twin.time
            and not any(math.isclose(own_time * f, twin.time, rel_tol=_OTHER_PEAK) for f in factors)
        ):
            raise DataError(
                f"peak {peak.label} is at {peak.time:g} in {hits.name} and at {twin.time:g} in {measured.name}, "
                "so the two files do not number their peaks alike; --role peak= joins them by time"
            )
        peak.time, peak.ri, peak.remark = twin.time or own_time, twin.ri, twin.remark


def _has_times(peaks: PeakList) -> bool:
    return any(peak.time for peak in peaks.peaks)


def _counterpart(shelf: list[TablePeak], time: float | None, by_number: bool) -> TablePeak | None:
    if by_number and len(shelf) == 1:
        return shelf[0]
    if time is None:
        return None
    nearest = min(shelf, key=lambda peak: abs((peak.time or math.inf) - time), default=None)
    return nearest if nearest and math.isclose(nearest.time or 0, time, rel_tol=_SAME_TIME) else None
