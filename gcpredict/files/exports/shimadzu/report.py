"""Shimadzu GCMSsolution and LabSolutions: join each run's peaks, spectra and hits, which have a section each."""

import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import islice
from typing import TYPE_CHECKING, Any

from gcpredict.files.cells import number_or_none, text_of
from gcpredict.files.exports import heading_key
from gcpredict.files.exports.flat import LIBRARY_RI, NAME, RUN, FlatRow, RunNames, flat_table
from gcpredict.files.exports.shimadzu.sections import TITLE, Kind, Run, RunCollector, Section, kind_of, text_rows
from gcpredict.files.table import OUT_OF_100, Table
from gcpredict.files.text import Input

if TYPE_CHECKING:
    from gcpredict.files.workbooks import Sheet

_SECTION = re.compile(
    r"header\]|(mc )?peak table|spectrum process|ms (similarity|quantitative|chromatogram|spectrum)|compound results",
    re.IGNORECASE,
)
_SECTION_LINE = re.compile(rf'^[ \t]*"?\[({_SECTION.pattern})', re.MULTILINE | re.IGNORECASE)
_ROWS_TO_RECOGNISE = 30
# A spectrum is taken at the top of its peak, give or take a scan or two.
_SAME_PEAK_MINUTES = 0.02
_PEAK, _TIME, _INDEX, _SPECTRUM, _HIT, _CAS = "Peak#", "Ret.Time (min)", "Ret. Index", "Spectrum#", "Hit #", "CAS #"
_HEADINGS = {
    **{heading_key(heading): heading for heading in (_PEAK, _INDEX, _SPECTRUM, _HIT, _CAS, NAME, "SI", "Area", "ID#")},
    **dict.fromkeys(("rettime", "rtime", "top"), _TIME),
    "molform": "Mol.Form",
    "itime": "Start (min)",
    "ftime": "End (min)",
}
_ROLES = {
    "run": RUN,
    "peak": _PEAK,
    "time": _TIME,
    "ri": _INDEX,
    "amount": "Area",
    "hit": _HIT,
    "name": NAME,
    "cas": _CAS,
    "formula": "Mol.Form",
    "score": "SI",
    "library_ri": LIBRARY_RI,
}

_HitsByNumber = dict[str, list[FlatRow]]


def recognises(opening: str) -> bool:
    return _SECTION_LINE.search(opening) is not None


def read(source: Input) -> Table:
    collector = RunCollector()
    collector.take(text_rows(source))
    return _table(source, collector.runs)


def read_sheets(source: Input, sheets: Sequence["Sheet"]) -> Table | None:
    """The sections that were pasted into these sheets; None unless a sheet has titles, or hits to join to peaks."""
    openings = {sheet.title: [cells for _, cells in islice(sheet.rows(), _ROWS_TO_RECOGNISE)] for sheet in sheets}
    titled = {title for title, rows in openings.items() if any(map(_is_title, rows))}
    kinds = {title: next(filter(None, map(_pasted_kind, rows)), None) for title, rows in openings.items()}
    if not (titled or (Kind.HITS in kinds.values() and {Kind.PEAKS, Kind.SPECTRA} & set(kinds.values()))):
        return None
    collector = RunCollector()
    for sheet in sheets:
        if sheet.title in titled or kinds[sheet.title]:
            collector.take(sheet.rows(), sheet.title)
    return _table(source, collector.runs)


def _is_title(cells: list[Any]) -> bool:
    return any(TITLE.match(cell) and _SECTION_LINE.match(cell) for cell in cells[:5] if isinstance(cell, str))


def _pasted_kind(cells: list[Any]) -> Kind | None:
    """As `kind_of`, but not for a table that we have joined already."""
    return None if _TIME in cells or not any("#" in text_of(cell) for cell in cells) else kind_of(cells)


def _table(source: Input, runs: list[Run]) -> Table:
    names, rows = RunNames(), []
    for run in runs:
        for section in run.sections:
            _standardise(section)
        for signal, joined in _Joiner(source, run).signals():
            name = names.new(run.data_file, signal)
            rows += [FlatRow(row.line, {RUN: name, **row.cells}, row.problem) for row in joined]
    return flat_table(source, "a Shimadzu export", rows, _ROLES, first=(RUN, _PEAK, _TIME), score_scale=OUT_OF_100)


def _standardise(section: Section) -> None:
    is_hits = section.kind in (Kind.HITS, Kind.COMPOUND_HITS)
    known = {**_HEADINGS, "retentionindex": LIBRARY_RI if is_hits else _INDEX}
    headings = {heading: known.get(heading_key(heading), heading) for heading in section.headings}
    for row in section.rows:
        row.cells = {headings[heading]: cell for heading, cell in row.cells.items()}
        unnamed = () if row.cells.get(NAME) else (_CAS, "SI")
        for heading in (_INDEX, LIBRARY_RI, *unnamed):
            if heading in row.cells and not text_of(row.cells[heading]).strip("0.,- "):
                row.cells[heading] = ""


class _Joiner:
    def __init__(self, source: Input, run: Run) -> None:
        self._source, self._run = source, run

    def signals(self) -> list[tuple[str, list[FlatRow]]]:
        """The rows of each channel or mass by its label. Hits belong to the first, which needs none."""
        run = self._run
        peak_tables = run.of_kind(Kind.PEAKS)
        for section in peak_tables:
            if section.promised and len(section.rows) < section.promised:
                self._note(f"the peak table has only {len(section.rows)} of its {section.promised} peaks")
        if peak_tables or run.of_kind(Kind.HITS) or run.of_kind(Kind.SPECTRA):
            first = self._with_hits(peak_tables[0].rows if peak_tables else [])
            return [("", first), *((section.signal, section.rows) for section in peak_tables[1:])]
        compounds = run.of_kind(Kind.COMPOUNDS)
        return [(each.signal if each is not compounds[0] else "", self._found(each)) for each in compounds]

    def _found(self, compounds: Section) -> list[FlatRow]:
        """A target compound that was not found is listed at time 0, and is no peak."""
        hits = self._hits(Kind.COMPOUND_HITS, "ID#")
        found = [row for row in compounds.rows if _time(row) or row.problem]
        for row in found:
            row.cells[_PEAK] = row.cells.pop("ID#", "")
        return [joined for row in found for joined in _rows_of(row, hits.get(text_of(row.cells[_PEAK]), []))]

    def _with_hits(self, peaks: list[FlatRow]) -> list[FlatRow]:
        hits = self._hits(Kind.HITS, _SPECTRUM)
        spectra = [row for section in self._run.of_kind(Kind.SPECTRA) for row in section.rows if _time(row)]
        timed = {text_of(row.cells.get(_SPECTRUM)): row for row in spectra}
        spectrum_of = _match_by_time(peaks, timed) if timed else self._match_without_times(peaks, hits)
        rows = [row for i, peak in enumerate(peaks) for row in _rows_of(peak, hits.get(spectrum_of.get(i, ""), []))]
        matched = set(spectrum_of.values())
        for number in dict.fromkeys([*timed, *hits]):
            if number not in matched:
                # Its number may be that of a peak too.
                cells = {_PEAK: f"S{number}" if peaks else number}
                cells.update({_TIME: timed[number].cells[_TIME]} if number in timed else {})
                line = timed[number].line if number in timed else 0
                rows += _rows_of(FlatRow(line, cells), hits.get(number, []))
        return rows

    def _match_without_times(self, peaks: list[FlatRow], hits: _HitsByNumber) -> dict[int, str]:
        """Spectra are numbered like the peaks if all were registered; the peaks' names tell whether they were."""
        numbers = [text_of(peak.cells.get(_PEAK)) for peak in peaks]
        by_number = {i: number for i, number in enumerate(numbers) if number in hits}
        named = [i for i in by_number if peaks[i].cells.get(NAME)]
        agreeing = [i for i in named if _is_among(peaks[i], hits[by_number[i]])]
        if not (peaks and hits) or (named and len(agreeing) == len(named)):
            return by_number
        by_name = _match_by_name(peaks, hits)
        if len(by_name) > len(agreeing):
            self._note("spectra are not numbered like the peaks, and were matched to them by name")
            return by_name
        if 2 * len(agreeing) < len(named) or (not named and len(by_number) < len(hits)):
            self._note("the hits cannot be matched to peaks; export the Spectrum Process Table too")
            return {}
        self._note("without a Spectrum Process Table, each spectrum was taken for the peak of its number")
        return by_number

    def _hits(self, kind: Kind, heading: str) -> _HitsByNumber:
        hits: _HitsByNumber = {}
        for section in self._run.of_kind(kind):
            for row in section.rows:
                hits.setdefault(text_of(row.cells.get(heading)), []).append(row)
        return hits

    def _note(self, text: str) -> None:
        if (note := f"{self._source.name}: {text}") not in self._source.notes:
            self._source.notes.append(note)


def _rows_of(peak: FlatRow, hits: list[FlatRow]) -> list[FlatRow]:
    """The peak's name is its best hit, unless the analyst has changed it; then it is kept beside them."""
    if not hits:
        return [peak]
    own = {heading: cell for heading, cell in peak.cells.items() if heading not in (_CAS, "SI")}
    if own.get(NAME) and not _is_among(peak, hits[:1]):
        own["Label in Peak Table"] = own[NAME]
    return [FlatRow(hit.line, {**own, NAME: "", **hit.cells}, peak.problem or hit.problem) for hit in hits]


def _match_by_time(peaks: list[FlatRow], spectra: dict[str, FlatRow]) -> dict[int, str]:
    """The number of each peak's spectrum, by the peak's place. Where two compete, the nearer has it."""
    times = sorted((_time(peak), place) for place, peak in enumerate(peaks))
    offers = []
    for number, spectrum in spectra.items():
        time = _time(spectrum)
        after = bisect_left(times, (time, 0))
        offers += [(abs(near - time), place, number) for near, place in times[max(after - 1, 0) : after + 1]]
    matches: dict[int, str] = {}
    taken: set[str] = set()
    for distance, place, number in sorted(offers):
        if distance <= _SAME_PEAK_MINUTES and place not in matches and number not in taken:
            matches[place] = number
            taken.add(number)
    return matches


def _match_by_name(peaks: list[FlatRow], hits: _HitsByNumber) -> dict[int, str]:
    """Both are in order of time. A name that several peaks have cannot tell which of them was registered."""
    places: dict[str, list[int]] = {}
    for place, peak in enumerate(peaks):
        places.setdefault(_first_name(peak), []).append(place)
    numbers: dict[str, list[str]] = {}
    for number, rows in hits.items():
        numbers.setdefault(_first_name(rows[0]), []).append(number)
    shared = [name for name in numbers if name and len(numbers[name]) == len(places.get(name, ()))]
    return {place: number for name in shared for place, number in zip(places[name], numbers[name], strict=True)}


def _is_among(peak: FlatRow, hits: list[FlatRow]) -> bool:
    return any(_first_name(peak) == _first_name(hit) for hit in hits)


def _first_name(row: FlatRow) -> str:
    """Libraries list synonyms after $$."""
    return text_of(row.cells.get(NAME)).partition("$")[0].strip().casefold()


def _time(row: FlatRow) -> float:
    return number_or_none(row.cells.get(_TIME)) or 0.0
