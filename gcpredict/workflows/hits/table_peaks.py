"""A hit table as peaks, each with its hits in the software's order."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from gcpredict.errors import ConditionsError, DataError
from gcpredict.files.cells import is_blank, text_of
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.compounds import Compound, read_compounds
from gcpredict.files.roles.indices import IndexSource, NoIndex
from gcpredict.files.roles.times import Times
from gcpredict.files.table import Record, Table
from gcpredict.identification.scores import as_matches
from gcpredict.models.conditions import Conditions

# An index this much below the one before, in over this share of the peaks, is no slip of the pen.
_LEAST_FALL, _MOST_FALLS = 10, 0.08
_LEAST_MERGED = 0.3


@dataclass(frozen=True)
class Hit:
    """`row` is its place in the table, from 0."""

    row: int
    compound: Compound
    score: float | None = None
    match: float | None = None
    area: float | None = None


@dataclass
class TablePeak:
    """`rows` are places in the table. `remark` says why there is no `ri`, or that it was extrapolated."""

    run: str
    label: str
    conditions: Conditions | ConditionsError
    rows: list[int] = field(default_factory=list)
    time: float | None = None
    ri: float | None = None
    remark: str = ""


def group_rows(
    table: Table,
    roles: Roles,
    records: Sequence[Record],
    conditions: Sequence[Conditions | ConditionsError],
    times: Times | None,
    indices: Sequence[float | DataError] | None,
    scores: Sequence[float | None] = (),
) -> list[TablePeak]:
    """Rows are one peak if they share a run, a number and a time; without a number, a measured index too.

    Exports often describe a peak only on its first row, so a row without a number continues the one above. Where
    there are no numbers, that takes a sign: it is a later hit, or a poorer match.
    """
    runs, labels, hit_numbers = (_texts(records, roles.find(role)) for role in ("run", "peak", "hit"))
    is_numbered = any(labels)
    row_times = times.values if times else [None] * len(records)
    row_indices = [each if isinstance(each, float) else None for each in indices or ()] or [None] * len(records)
    unplaced = [time is None and index is None for time, index in zip(row_times, row_indices, strict=True)]
    # An odd blank is a missing value; many are merged cells.
    scores = scores if sum(unplaced) > _LEAST_MERGED * len(records) else ()
    peaks: dict[tuple[object, ...], TablePeak] = {}
    above: TablePeak | None = None
    for row, (time, index, is_unplaced) in enumerate(zip(row_times, row_indices, unplaced, strict=True)):
        run = runs[row] or (above.run if above else "")
        is_unreadable = bool(times and row in times.problems)
        if is_numbered:
            continues = above is not None and labels[row] in ("", above.label) and time in (None, above.time)
        else:
            is_later = hit_numbers[row] != "1" if hit_numbers[row] else _is_poorer_match(scores, row)
            continues = is_unplaced and is_later and not is_unreadable and _is_blank_index(indices, row)
        if not (above and continues and above.run == run and above.conditions == conditions[row]):
            # Rows that lack a value have nothing in common, unless the table gives none at all.
            alone = row if is_unplaced and not labels[row] and (times or indices) else None
            key = (run, labels[row], conditions[row], time, None if is_numbered else index, alone)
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


def _is_poorer_match(scores: Sequence[float | None], row: int) -> bool:
    if not scores or not row:
        return False
    own, above = scores[row], scores[row - 1]
    return own is not None and above is not None and own <= above


def _is_blank_index(indices: Sequence[float | DataError] | None, row: int) -> bool:
    return indices is None or isinstance(indices[row], NoIndex)


def out_of_order(peaks: Sequence[TablePeak]) -> bool:
    """Whether the indices often fall as the times rise, which no measurement does."""
    runs: dict[object, list[tuple[float, float]]] = {}
    for peak in peaks:
        if peak.time and peak.time > 0 and peak.ri:
            runs.setdefault((peak.run, peak.conditions), []).append((peak.time, peak.ri))
    # Sorted so, two indices at one time are a fall too.
    ordered = [sorted(run, key=lambda point: (point[0], -point[1])) for run in runs.values()]
    steps = [later - earlier for run in ordered for (_, earlier), (_, later) in pairwise(run)]
    return sum(step < -_LEAST_FALL for step in steps) > _MOST_FALLS * len(steps)


def read_indices(
    index_of: IndexSource, records: Sequence[Record], conditions: Sequence[Conditions | ConditionsError]
) -> list[float | DataError]:
    families = [each.phase.family if isinstance(each, Conditions) else "" for each in conditions]
    return [index_of.or_problem(record, family) for record, family in zip(records, families, strict=True)]


def read_hits(table: Table, roles: Roles) -> list[Hit]:
    compounds = list(read_compounds(table, roles))
    records = [each.record for each in compounds]
    scores, scale = numbers_in(table, records, roles.find("score")), roles.score_scale()
    matches = as_matches(scores, scale.full_mark, scale.is_quality) if scale else as_matches(scores)
    areas = numbers_in(table, records, roles.find("amount"), large=True)
    return [Hit(row, each, scores[row], matches[row], areas[row]) for row, each in enumerate(compounds)]


def numbers_in(table: Table, records: Sequence[Record], column: int | None, large: bool = False) -> list[float | None]:
    return [None] * len(records) if column is None else table.numbers(records, column, large)[0]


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
