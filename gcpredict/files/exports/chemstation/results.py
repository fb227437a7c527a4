"""Agilent ChemStation's RESULTS.CSV: a section for each integrated signal, and one for the library search."""

import re
from dataclasses import dataclass, field

from gcpredict.files.cells import number_or_none
from gcpredict.files.exports import heading_key
from gcpredict.files.exports.chemstation.hits import ROLES, cas_cells
from gcpredict.files.exports.flat import CUT_SHORT, NAME, PEAK, RUN, TIME, FlatRow, RunNames, flat_table, split_cells
from gcpredict.files.table import QUALITY, Table
from gcpredict.files.text import Input

_HEADING = re.compile(r'^"?Header="?([,;\t])"?(Peak|PK)"?\1"?R\.?T', re.MULTILINE)
_TITLE = re.compile(r'"?\[(.*)\]')
_SAME_PEAK_MINUTES = 0.01
_HEADINGS = {"pk": PEAK, "peak": PEAK, "rt": TIME, "areapct": "Area%", "libraryid": NAME, "ref": "Ref#"}


@dataclass
class _Section:
    title: str
    data_file: str
    headings: list[str] = field(default_factory=list)
    rows: list[FlatRow] = field(default_factory=list)


def recognises(opening: str) -> bool:
    return _HEADING.search(opening) is not None


def read(source: Input) -> Table:
    sections = [section for section in _sections(source) if section.rows]
    # The search repeats the peaks of the total ion current.
    chosen = [section for section in sections if NAME in section.headings] or sections
    names, rows = RunNames(), []
    for section in chosen:
        signal = section.title.rpartition("\\")[2] if len(chosen) > 1 and NAME not in section.headings else ""
        run = names.new(section.data_file, signal)
        areas = _integrated_areas(sections, section) if "Area" not in section.headings else {}
        for row in section.rows:
            area = areas.get(row.cells.get(PEAK, ""))
            rows.append(FlatRow(row.line, {RUN: run, **row.cells} | ({"Area": area} if area else {}), row.problem))
    amount = "Area" if all("Area" in row.cells for row in rows) else "Area%"
    return flat_table(source, "a ChemStation results file", rows, {**ROLES, "amount": amount}, score_scale=QUALITY)


def _integrated_areas(sections: list[_Section], search: _Section) -> dict[str, str]:
    """The search gives only per cent. The areas, by peak number, are in the signal that has the same peaks."""
    for section in sections:
        if "Area" in section.headings and section.data_file == search.data_file:
            peaks = {row.cells.get(PEAK, ""): row for row in section.rows if not row.problem}
            if all(_is_same_peak(row, peaks.get(row.cells.get(PEAK, ""))) for row in search.rows):
                return {number: row.cells["Area"] for number, row in peaks.items()}
    return {}


def _is_same_peak(searched: FlatRow, integrated: FlatRow | None) -> bool:
    times = [number_or_none(row.cells.get(TIME)) for row in (searched, integrated) if row]
    return len(times) == 2 and abs((times[0] or 0) - (times[1] or 0)) < _SAME_PEAK_MINUTES


def _sections(source: Input) -> list[_Section]:
    sections = [_Section("", "")]
    for number, line in enumerate(source.lines(), 1):
        section = sections[-1]
        if title := _TITLE.match(line):
            sections.append(_Section(title[1], section.data_file))
        elif labelled := re.match(r'"?(Name|Header|\d+)="?([,;\t])', line):
            cells = [cell.strip() for cell in split_cells(line[labelled.end() :], labelled[2])]
            if labelled[1] == "Name":
                section.data_file = cells[0]
            elif labelled[1] == "Header":
                section.headings = [_HEADINGS.get(heading_key(cell), cell) for cell in cells if cell]
            elif TIME in section.headings:
                named = dict(zip(section.headings, cells, strict=False))
                named.update(cas_cells(named["CAS"]) if "CAS" in named else {})
                section.rows.append(FlatRow(number, named, CUT_SHORT if len(cells) < len(section.headings) else ""))
    return sections
