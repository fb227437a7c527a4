"""From a study's files to its runs. A file that cannot be read is named, and the rest go on."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from gcpredict.errors import DataError, GCPredictError
from gcpredict.files.roles.amounts import AmountKind, amount_kind
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.table import Table
from gcpredict.files.text import Source as File
from gcpredict.files.text import source_name
from gcpredict.identification.peaks import ListedHit, ListedPeak
from gcpredict.identification.study.likeness import structure_key
from gcpredict.identification.study.runs import Run
from gcpredict.retention.ladders.ladder import SECONDS_IN
from gcpredict.workflows.common.results import Progress
from gcpredict.workflows.hits.decisions import read_decisions
from gcpredict.workflows.hits.options import HitOptions
from gcpredict.workflows.hits.reading import HitReader, Listing
from gcpredict.workflows.hits.table_peaks import numbers_in
from gcpredict.workflows.study.samples import SKIP, Sample, sample_for
from gcpredict.workflows.study.sheets import tables_in
from gcpredict.workflows.study.sources import Origin


@dataclass(frozen=True)
class ReadRun:
    """`run` has no name or group yet. `amounts` is None if it has no areas."""

    run: Run
    origin: Origin
    sample: Sample
    options: HitOptions
    amounts: AmountKind | None


@dataclass
class Remarks:
    """What is said alike of several files is said once."""

    _files: dict[str, list[str]] = field(default_factory=dict)

    def add(self, file: str, remarks: Iterable[str]) -> None:
        for remark in remarks:
            if file not in (files := self._files.setdefault(remark.replace(file, "\0", 1), [])):
                files.append(file)

    def said(self) -> list[str]:
        return [
            remark.replace("\0", files[0] + f" (and {len(files) - 1:,} more)" * (len(files) > 1))
            for remark, files in self._files.items()
        ]


class StudyReader:
    """`cas_texts` counts what the files give as the CAS number of each structure.

    The study `is_from_desktop` if any file is an instrument's or Excel's, whose owner will open a CSV in Excel.
    """

    def __init__(self, options: HitOptions, samples: Sequence[Sample]) -> None:
        self.hits, self._samples = HitReader(options), samples
        self.runs: list[ReadRun] = []
        self.origins: list[Origin] = []
        self.failures: dict[str, GCPredictError] = {}
        self.cas_texts: dict[str, Counter[str]] = defaultdict(Counter)
        self.notes, self.warnings = Remarks(), Remarks()
        self.is_from_desktop = False

    def read(self, file: File, progress: Progress) -> None:
        try:
            self.runs += [run for ladder in self._ladders_of(file) for run in self._read(file, ladder, progress)]
        except DataError as error:
            self.failures[source_name(file)] = error

    def unread(self) -> list[Origin]:
        return [Origin(file, "", is_alone=True) for file in self.failures]

    def _ladders_of(self, file: File) -> list[str]:
        """Its runs' own ladders, with '' for the study's."""
        if not any(sample.ladder for sample in self._samples):
            return [""]
        return sorted({sample_for(self._samples, each).ladder for each in origins_in(file, self.hits.options)} or {""})

    def _read(self, file: File, ladder: str, progress: Progress) -> list[ReadRun]:
        name = source_name(file)
        options = replace(self.hits.options, ladder=ladder, self_calibrate=False) if ladder else self.hits.options
        runs: list[ReadRun] = []
        for sheet, table in tables_in(file, options):
            if is_study_table(table):
                self.notes.add(name, [f"{name} is a study's own table, and was left out"])
                return []
            listing = self.hits.read(table, progress, options)
            if not listing.peaks and not sheet:
                raise DataError(f"{name} has no peaks")
            self._remark_on(name, sheet, table, listing)
            self._count_cas(listing)
            self.is_from_desktop |= bool(table.layout) or table.source.is_workbook or table.source.needs_mark()
            runs += self._runs_of(name, sheet, table, listing, options)
        self.origins += [run.origin for run in runs]
        return [run for run in runs if run.sample.ladder == ladder and run.sample.role != SKIP]

    def _remark_on(self, name: str, sheet: str, table: Table, listing: Listing) -> None:
        self.notes.add(name, [remark.replace(table.name, name, 1) for remark in (*table.notes, *listing.notes)])
        self.warnings.add(name, listing.warnings)
        if sheet:
            self.notes.add(name, [f"{name}: the sheets that have the first one's columns are taken for runs"])
        if not listing.peaks:
            self.warnings.add(name, [f"{name}: sheet {sheet} has no peaks, and was left out"])
        if read_decisions(table.header, listing.records):
            self.warnings.add(name, [f"{name} holds an analyst's decisions, which a study does not apply"])

    def _runs_of(self, name: str, sheet: str, table: Table, listing: Listing, options: HitOptions) -> Iterator[ReadRun]:
        by_label: dict[str, list[ListedPeak]] = {}
        areas = numbers_in(table, listing.records, listing.roles.get("amount"), large=True)
        for peak in listing.peaks:
            by_label.setdefault(peak.run, []).extend(_one_for_each_area(peak, areas))
        chosen = {role: name for role, name in (options.columns or {}).items() if role == "second_time"}
        seconds = numbers_in(table, listing.records, Roles(table, chosen).peek("second_time"), large=True)
        unit = options.time_unit or listing.time_unit
        for origin, peaks in zip(_origins(name, sheet, list(by_label)), by_label.values(), strict=True):
            second_times = [seconds[peak.hits[0].row] for peak in peaks]
            run = Run("", peaks, second_times, SECONDS_IN[unit or "min"] / SECONDS_IN["min"], options.self_calibrate)
            amounts = amount_kind(table, listing.roles["amount"]) if any(peak.area for peak in peaks) else None
            yield ReadRun(run, origin, sample_for(self._samples, origin), options, amounts)

    def _count_cas(self, listing: Listing) -> None:
        column = listing.roles.get("cas")
        for hit in (hit for peak in listing.peaks for hit in peak.hits if column is not None):
            if (structure := structure_key(hit.prediction)) and (text := listing.records[hit.row].stated(column)):
                self.cas_texts[structure][text] += 1


def origins_in(file: File, options: HitOptions) -> list[Origin]:
    """A file's runs, without the work of looking up their hits."""
    origins = []
    for sheet, table in tables_in(file, options):
        if is_study_table(table):
            return []
        column = Roles(table, options.columns).peek("run")
        labels = list(dict.fromkeys(record.stated(column).removesuffix(".0") for record in table.records))
        # A row without a run continues the one above.
        origins += _origins(
            source_name(file), sheet, [label for place, label in enumerate(labels) if label or not place]
        )
    return origins


def _origins(file: str, sheet: str, labels: list[str]) -> list[Origin]:
    if sheet and len(labels) == 1:
        return [Origin(file, sheet, is_alone=False)]
    return [Origin(file, label, is_alone=len(labels) == 1) for label in labels]


def is_study_table(table: Table) -> bool:
    return {"ri_spread", "runs", "background"} <= set(table.header)


def _one_for_each_area(peak: ListedPeak, areas: Sequence[float | None]) -> list[ListedPeak]:
    """Rows with one time and different areas are different listings, and no area may be lost."""
    by_area: dict[float | None, list[ListedHit]] = {}
    area = peak.area
    for hit in peak.hits:
        area = areas[hit.row] or area
        by_area.setdefault(area, []).append(hit)
    return [peak] if len(by_area) < 2 else [replace(peak, hits=hits, area=area) for area, hits in by_area.items()]
