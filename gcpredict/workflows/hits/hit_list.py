"""The hits to judge, read from a table or given as a list, with whatever was measured of their peaks."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from gcpredict.errors import DataError, excerpt
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.compounds import Compound
from gcpredict.files.roles.indices import IndexSource
from gcpredict.files.roles.library_indices import LibraryIndices
from gcpredict.files.roles.side_by_side import unchecked_beside, unfold_hits
from gcpredict.files.roles.times import read_times
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Source as File
from gcpredict.identification.listed_indices import ListedIndex
from gcpredict.identification.scores import USUAL_MATCH
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.engine import Engine
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.support.checks import positive
from gcpredict.workflows.common.peak_ladder import LadderOptions, indices_with_notes
from gcpredict.workflows.common.results import Columns
from gcpredict.workflows.common.row_phases import RowConditions, other_than
from gcpredict.workflows.hits.joining import PeakList, join
from gcpredict.workflows.hits.options import GIVEN, HitOptions
from gcpredict.workflows.hits.table_peaks import Hit, TablePeak, group_rows, out_of_order, read_hits, read_indices


@dataclass
class HitList:
    """`hits` are in the table's order. `unit` is that of the peaks' times, and `roles` has the columns used.

    `listed` has the library's measured indices, by row.
    """

    engine: Engine
    conditions: Conditions
    options: HitOptions
    hits: list[Hit] = field(default_factory=list)
    peaks: list[TablePeak] = field(default_factory=list)
    unit: str | None = None
    roles: dict[str, int] = field(default_factory=dict)
    listed: dict[int, ListedIndex] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def take_candidates(self, candidates: Iterable[str], ri: float) -> None:
        # Their order says nothing of their spectra, so all match alike.
        compounds = (Compound(Record(row + 1, [text]), text, text) for row, text in enumerate(candidates))
        self.hits = [Hit(row, compound, match=USUAL_MATCH) for row, compound in enumerate(compounds)]
        self._take_as_one_peak(ri)

    def read_table(self, table: Table) -> None:
        columns, ri, peaks = self.options.columns or {}, self.options.ri, self.options.peaks
        wants_times = self.options.origin != GIVEN
        # With a table of peaks, --ri-column is about that table.
        own_columns = {role: name for role, name in columns.items() if peaks is None or role not in ("ri", "time")}
        unfold_hits(table, own_columns)
        roles = Roles(table, own_columns, other_than(self.conditions.phase.family))
        self.hits = read_hits(table, roles)
        records, scores = [hit.compound.record for hit in self.hits], [hit.score for hit in self.hits]
        self.roles = roles.taken
        self.warnings += unchecked_beside(table, roles.taken.get("structure", roles.taken.get("name")))
        has_own_values = ri is None and peaks is None
        own = self._read_peaks(
            table, roles, records, has_own_values and wants_times, has_own_values and not wants_times, scores
        )
        self.peaks, self.unit = own.peaks, own.unit
        if ri is not None:
            labelled = {(peak.run, peak.label, peak.time) for peak in own.peaks}
            if len(labelled) > 1 and table.layout:
                raise DataError(
                    f"--ri is for one peak, and {table.name} has {len(labelled):,}; give --ladder or --peaks"
                )
            if len(labelled) > 1:
                self.warnings.append(f"--ri is for one peak, so the {len(labelled):,} of {table.name} are taken as one")
            self._take_as_one_peak(ri)
        elif peaks is not None:
            measured = self._read_peak_file(peaks, columns, wants_times)
            self.warnings += join(own, measured)
            self.unit = measured.unit or own.unit
        if ladder := self.options.for_ladder():
            self._index_by(ladder)
        self._read_listed(LibraryIndices(table, roles))

    def _read_listed(self, index_of: LibraryIndices) -> None:
        for peak in self.peaks:
            family = peak.conditions.phase.family if isinstance(peak.conditions, Conditions) else ""
            for row in peak.rows:
                index = index_of(self.hits[row].compound.record, family)
                if index and index.is_measured:
                    self.listed[row] = ListedIndex(index.value, index.phase_is_stated, index.deviation or 0.0)

    def _index_by(self, ladder: LadderOptions) -> None:
        times = [peak.time for peak in self.peaks]
        loaded = ladder.load(self.unit, times)
        problems = {place: peak.remark for place, peak in enumerate(self.peaks) if peak.remark}
        indices = indices_with_notes(loaded.ladder, times, problems, self.options.extrapolate)
        for peak, index in zip(self.peaks, indices, strict=True):
            peak.ri, peak.remark = index
        self.unit = ladder.time_unit or self.unit or loaded.unit
        self.notes += loaded.notes
        self.warnings += loaded.warnings

    def _take_as_one_peak(self, ri: float) -> None:
        rows = list(range(len(self.hits)))
        self.peaks = [TablePeak("", "", self.conditions, rows, ri=positive(ri, "the measured index"))] if rows else []

    def _read_peak_file(self, path: File, columns: Columns, wants_times: bool) -> PeakList:
        with open_table(path) as table:
            shared = {role: name for role, name in columns.items() if role in ("ri", "time", "peak")}
            if shared.get("peak") and shared["peak"] not in table.header:
                del shared["peak"]
            roles = Roles(table, shared, other_than(self.conditions.phase.family))
            peaks = self._read_peaks(table, roles, list(table.records), wants_times, not wants_times)
        self.notes += table.notes
        return peaks

    def _read_peaks(
        self,
        table: Table,
        roles: Roles,
        records: list[Record],
        needs_times: bool,
        needs_indices: bool,
        scores: Sequence[float | None] = (),
    ) -> PeakList:
        conditions_of = RowConditions(table, roles, self.engine, self.conditions, self.options.phase is not None)
        conditions = list(map(conditions_of, records))
        self.notes += conditions_of.notes()
        self.warnings += conditions_of.warnings
        try:
            # Without a header, one column of numbers could be either.
            is_index = needs_indices and not table.named and roles.peek("time") == roles.peek("ri")
            times = None if is_index else read_times(table, roles, records)
        except DataError:
            if needs_times:
                raise
            times = None
        if needs_times and times is None:
            raise DataError(f"{roles.missing('time')}, or give the peaks' times with --peaks", field="columns")
        indices = None
        if needs_indices:
            index_of = IndexSource(table, roles, find_scale(self.engine.scale), optional=True)
            indices = read_indices(index_of, records, conditions)
            if records and not any(isinstance(index, float) for index in indices):
                raise _no_index(table, roles, str(indices[0]), has_times=times is not None)
        peaks = group_rows(table, roles, records, conditions, times, indices, scores)
        if table.named and out_of_order(peaks):
            self.warnings.append(
                f"the indices in {table.name} do not rise with the times, so they may be a library's and no "
                "measurement; --ladder or --self-calibrate uses the times instead"
            )
        return PeakList(table.name, peaks, times.unit if times else None)


def _no_index(table: Table, roles: Roles, first_problem: str, has_times: bool) -> DataError:
    column = roles.peek("ri")
    if column is None:
        problem = str(roles.missing("ri")).partition(". Choose")[0]
    else:
        problem = f"{table.name} has no measured index in {excerpt(table.header[column])} ({first_problem})"
    remedies = "Give --ladder, or --self-calibrate if there is none" if has_times else "Give --peaks or --ri"
    return DataError(f"{problem}. {remedies}; --ri-column chooses a column", field="ladder" if has_times else "ri")
