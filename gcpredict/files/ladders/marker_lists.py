"""A ladder that lists its markers: which column says what each is, by name, carbon number or value."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import number_or_none, text_of
from gcpredict.files.roles.headings import Clarity, meanings
from gcpredict.files.table import Record, Table
from gcpredict.retention.ladders.names import MarkerName, read_marker_name
from gcpredict.retention.ladders.scales import PER_CARBON, Scale, find_scale

_HEAVIEST = 150
_LIGHTEST_LIQUID = 5
_AMDIS_COLUMNS = 4
_COUNTER = re.compile(r"(n[or°º]|id|row|number|index|#|)\.?", re.IGNORECASE)
_FAMILY_IN_HEADING = {"ester": re.compile(r"\bfames?\b|methyl ?ester"), "aromatic": re.compile(r"\bpahs?\b|\blee\b")}
_ADVICE = {
    "alkane": "n-alkanes; leave out --scale",
    "ester": "methyl esters; give --scale fame or --scale fiehn",
    "aromatic": "aromatic hydrocarbons; give --scale lee",
}
_EXAMPLES = {"alkane": "C10 or decane", "ester": "C16:0 or methyl palmitate", "aromatic": "naphthalene"}


def check_family(name: str, found: Iterable[MarkerName | None], scale: Scale) -> None:
    """Refuse markers that are mostly of another scale."""
    counts = Counter(each.family for each in found if each and each.family)
    for family, count in counts.most_common(1):
        if count > max(counts[scale.family], 1):
            raise _other_scale(name, family, scale)


def _other_scale(name: str, family: str, scale: Scale) -> DataError:
    return DataError(f"{name} is not on the {scale.name} scale: it is a ladder of {_ADVICE[family]}", field="scale")


def _in_runs(markers: list[float], scale: Scale) -> str:
    """As in "C1 to C7, C15"."""
    runs: list[list[float]] = []
    for carbons in sorted(set(markers)):
        if not runs or carbons != runs[-1][-1] + 1:
            runs.append([])
        runs[-1].append(carbons)
    return ", ".join(" to ".join(map(scale.label, sorted({run[0], run[-1]}))) for run in runs)


class MarkerList:
    """`time_column` is the one whose heading says so, if any does."""

    def __init__(self, table: Table, records: list[Record], scale: Scale, time_column: int | None) -> None:
        self._table, self._records, self._scale, self._headed_time = table, records, scale, time_column
        self._columns = [column for column in range(len(table.header)) if column != time_column]

    def has_numbers(self) -> bool:
        """Whether a column gives every row's carbon number or value, so that this is no mere peak table."""
        columns = self._headed("carbons")
        if not self._table.layout:
            is_named = self.named_column() is not None
            numeric = [*self._numbers(), *self._headed("ri")]
            columns += [column for column in numeric if self._is_round(column) or not is_named]
        return any(self._is_complete(column) for column in columns)

    def has_only_markers(self) -> bool:
        """Whether every row is named as another marker."""
        return (column := self.named_column()) is not None and self._is_complete(column)

    def times(self) -> dict[float, float]:
        table, scale = self._table, self._scale
        self._check_scale()
        marker_column = self._marker_column()
        time_column = self.time_column(marker_column)
        times: dict[float, float] = {}
        others, untimed = [], []
        for record, carbons in zip(self._records, self._carbons[marker_column], strict=True):
            where, label = f"{table.name}, line {record.line}", record.cells[marker_column]
            try:
                time = table.number(record, time_column)
            except DataError as error:
                raise DataError(f"{where}: {error}") from None
            if carbons is None and time and scale.family == "alkane":
                raise DataError(
                    f"{where}: {excerpt(label)} is not an n-alkane or a carbon number; if this is the whole peak table "
                    "of their run, give --first-carbon"
                )
            if carbons is None or not scale.has(carbons):
                # Mixes of esters and aromatics have more in them than their markers.
                others.append(text_of(label).strip())
            elif not time:
                untimed.append(carbons)
            elif carbons in times:
                raise DataError(f"{where}: {scale.label(carbons)} is in the ladder twice")
            else:
                times[carbons] = time
        if untimed:
            verb = "has" if len(untimed) == 1 else "have"
            table.notes.append(f"{table.name}: {_in_runs(untimed, scale)} {verb} no time")
        if any(others):
            left_out = excerpt(", ".join(filter(None, others)), 200)
            table.notes.append(f"{table.name}: left out {left_out}, not being markers of the {scale.name} scale")
        return times

    def warnings(self, times: dict[float, float]) -> tuple[str, ...]:
        is_fiehns = set(times) == {marker.carbons for marker in find_scale("fiehn").markers}
        if is_fiehns and self._scale.family == "alkane" and not any(name and name.family for name in self._all_names()):
            return (f"{self._table.name} was read as alkanes, but has just the carbons of the esters of --scale fiehn",)
        return ()

    def time_column(self, marker_column: int | None = None) -> int:
        if (column := self._times_beside(marker_column)) is None:
            raise DataError(f"cannot find the times in {self._table.name}; {self._table.listing()}")
        return column

    def _times_beside(self, marker_column: int | None) -> int | None:
        if self._headed_time is not None:
            return self._headed_time
        count, has_spare = len(self._records), len(self._table.header) > 2
        for column in self._columns:
            numbers = [
                number for record in self._records if (number := number_or_none(record.cells[column])) is not None
            ]
            repeats_markers = marker_column is not None and self._carbons[column] == self._carbons[marker_column]
            counts_rows = numbers == list(range(1, count + 1)) and (has_spare or marker_column is None)
            is_other = column != marker_column and not (repeats_markers and has_spare) and not counts_rows
            if is_other and 2 * len(numbers) > count and not self._has_other_role(column):
                return column
        return None

    def named_column(self) -> int | None:
        """The column in which most rows have a marker's name, if any row has."""
        counts = {column: sum(map(bool, names)) for column, names in self._names.items()}
        best = max(counts, key=counts.__getitem__, default=None)
        return best if best is not None and counts[best] else None

    @cached_property
    def _names(self) -> dict[int, list[MarkerName | None]]:
        return {
            column: [read_marker_name(text_of(record.cells[column])) for record in self._records]
            for column in self._columns
        }

    @cached_property
    def _carbons(self) -> dict[int, list[float | None]]:
        """What each cell would mean as a marker."""
        return {
            column: [
                self._carbons_of(name, number_or_none(record.cells[column]))
                for name, record in zip(self._names[column], self._records, strict=True)
            ]
            for column in self._columns
        }

    def _carbons_of(self, name: MarkerName | None, number: float | None) -> float | None:
        scale = self._scale
        if name:
            return name.carbons if name.family in ("", scale.family) else None
        if number is None or number <= 0:
            return None
        if not scale.per_carbon:
            valued = next((marker.carbons for marker in scale.markers if marker.value == number), None)
            return valued or (int(number) if number == int(number) <= _HEAVIEST else None)
        if number > _HEAVIEST:
            return number / PER_CARBON if number <= PER_CARBON * _HEAVIEST else None
        return int(number) if number == int(number) else None

    def _all_names(self) -> list[MarkerName | None]:
        return [name for names in self._names.values() for name in names]

    def _check_scale(self) -> None:
        table, scale = self._table, self._scale
        if self._has_own_indices():
            return
        check_family(table.name, self._all_names(), scale)
        if scale.name != "fiehn":
            values = {marker.value for marker in find_scale("fiehn").markers}
            if sum(number_or_none(record.cells[i]) in values for record in self._records for i in self._columns) > 1:
                raise DataError(f"{table.name} has the values of Fiehn's esters; give --scale fiehn", field="scale")
        if not any(name and name.family for name in self._all_names()):
            headings = " ".join(table.header).casefold().replace("_", " ")
            for family, pattern in _FAMILY_IN_HEADING.items():
                if family != scale.family and pattern.search(headings):
                    raise _other_scale(table.name, family, scale)

    def _has_own_indices(self) -> bool:
        """Any compounds will do as markers if the file gives each its index on the alkane scale."""
        for column in [*self._headed("ri"), *self._amdis_index()] if self._scale.family == "alkane" else []:
            values = [number_or_none(record.cells[column]) or 0 for record in self._records]
            if all(_HEAVIEST < value < PER_CARBON * _HEAVIEST for value in values) and not self._is_round(column):
                return max(values) > find_scale("lee").markers[-1].value + PER_CARBON
        return False

    def _marker_column(self) -> int:
        table, noun = self._table, self._scale.noun
        named = [column for column in self._columns if self._is_usable(column) and any(self._names[column])]
        complete = [column for column in named if self._is_complete(column)]
        headed = [column for role in ("carbons", "ri") for column in self._headed(role)]
        values = [column for column in self._numbers() if self._is_round(column)]
        found = [*headed, *complete, *values, *self._amdis_index(), *self._numbers(), *named]
        if not found:
            raise DataError(
                f"cannot find the {noun}s in {table.name}: each row needs a carbon number, an index or a name such as "
                f"{_EXAMPLES[self._scale.family]}, and a time. For a peak table without names, give --first-carbon"
            )
        for other in [*headed, *named, *self._amdis_index()]:
            self._check_agreement(found[0], other)
        if table.named and found[0] not in named + headed:
            table.notes.append(f"{table.name}: took {excerpt(table.header[found[0]])} as the column of {noun}s")
        return found[0]

    def _check_agreement(self, first: int, second: int) -> None:
        for record, one, other in zip(self._records, self._carbons[first], self._carbons[second], strict=True):
            if one and other and abs(one - other) >= 0.5:
                table = self._table
                says = [
                    f"column {i + 1}{f' ({excerpt(table.header[i])})' * table.named} has {excerpt(record.cells[i])}"
                    for i in sorted((first, second))
                ]
                raise DataError(f"{table.name}, line {record.line}: the columns disagree; {' and '.join(says)}")

    def _headed(self, role: str) -> list[int]:
        """The columns with this role's heading and some marker in them. N, from 1, counts the rows."""
        columns = []
        for column in self._columns if self._table.named else []:
            clarities = [each.clarity for each in meanings(self._table.header[column]) if each.role == role]
            found = [carbons for carbons in self._carbons[column] if carbons]
            if clarities and found and (min(clarities) <= Clarity.CLEAR or not self._counts_rows(column)):
                columns.append(column)
        return columns

    def _numbers(self) -> list[int]:
        """The columns of whole carbon numbers or markers' values, whatever their heading."""
        columns = []
        for column in self._columns:
            found = [carbons for carbons in self._carbons[column] if carbons]
            is_candidate = self._is_usable(column) and not any(self._names[column]) and not self._has_other_role(column)
            is_whole = all(carbons == int(carbons) for carbons in found)
            if is_candidate and is_whole and not self._counts_rows(column) and self._times_beside(column) is not None:
                columns.append(column)
        return columns

    def _counts_rows(self, column: int) -> bool:
        """Numbers from 1 more likely count the rows than start at methane. The solvent's row may be gone."""
        is_counter = _COUNTER.fullmatch(self._table.header[column].strip()) is not None
        lowest = min(filter(None, self._carbons[column]))
        return lowest < (_LIGHTEST_LIQUID if is_counter else 2) and not any(self._names[column])

    def _amdis_index(self) -> list[int]:
        """AMDIS's second column. It may be calibrated with other markers, whose indices are not round."""
        is_amdis = not self._table.named and len(self._table.header) >= _AMDIS_COLUMNS and self._is_usable(1)
        return (
            [1]
            if is_amdis and all((number_or_none(record.cells[1]) or 0) >= PER_CARBON for record in self._records)
            else []
        )

    def _has_other_role(self, column: int) -> bool:
        found = meanings(self._table.header[column]) if self._table.named else ()
        roles = {each.role for each in found if not each.is_counter}
        return bool(roles & {"peak", "amount", "score", "hit", "run", "temperature"})

    def _is_usable(self, column: int) -> bool:
        distinct = set(filter(None, self._carbons[column]))
        is_own_markers = self._scale.family != "alkane" and any(self._names[column]) and len(distinct) > 1
        return is_own_markers or 2 * len(distinct) > len(self._records)

    def _is_complete(self, column: int) -> bool:
        return len(set(filter(None, self._carbons[column]))) == len(self._records)

    def _is_round(self, column: int) -> bool:
        return all((number_or_none(record.cells[column]) or 0) % PER_CARBON == 0 for record in self._records)
