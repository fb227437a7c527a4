"""Agilent ChemStation's area reports: a heading of two lines over a rule of dashes, then a line for each peak."""

import re
from collections.abc import Callable
from itertools import pairwise

from gcpredict.files.exports import heading_key
from gcpredict.files.exports.chemstation.hits import DATA_FILE
from gcpredict.files.exports.flat import CUT_SHORT, NAME, PEAK, RUN, TIME, FlatRow, RunNames, flat_table
from gcpredict.files.table import Table
from gcpredict.files.text import Input

_HEADING = re.compile(r"^ *(peak +R\.T\.|(Peak +)?RetTime) .*\n.*\n *---[- |]*$", re.MULTILINE | re.IGNORECASE)
_RULE = re.compile(r" *---[- |]*$")
_SIGNAL = re.compile(r"\s*Signal\s*\d*\s*:\s*([^,:]*)")
_DECIMAL = r"\d+[.,]\d+"
_MS_ROW = re.compile(
    rf"\s*(\d+) +({_DECIMAL}) +([\d.,]+) +([\d.,]+) +(?:(\d+) +)?(\S.*?) +(\d+) +(\d+) +({_DECIMAL})% *({_DECIMAL})%"
)
_BEGUN_ROW = re.compile(rf"\s*(\d+) +({_DECIMAL})")
# Its integrator gives the width at half height.
_HALF_WIDTH = "FWHM (min)"
_GC_HEADINGS = {"peak": PEAK, "rettimemin": TIME, "widthmin": _HALF_WIDTH, "name": NAME}
_ROLES = {"run": RUN, "peak": PEAK, "time": TIME, "name": NAME, "amount": "Area", "half_width": _HALF_WIDTH}

_Parser = Callable[[str], dict[str, str]]


def recognises(opening: str) -> bool:
    return _HEADING.search(opening) is not None


def read(source: Input) -> Table:
    rows: list[FlatRow] = []
    names, data_file, signal, run = RunNames(), "", "", ""
    above: list[str] = []
    parse: _Parser | None = None
    files_seen: set[str] = set()
    count = 0
    for number, line in enumerate(source.lines(), 1):
        text = line.rstrip().lstrip("\f")
        if found := DATA_FILE.match(text):
            data_file = found[1]
        elif found := _SIGNAL.match(text):
            signal, run, parse = found[1].strip(), "", None
        elif _RULE.match(text) and _HEADING.match("\n".join([*above, text])):
            parse = _gc_parser(above, text) if "|" in text else _ms_cells
        elif parse and (cells := parse(text)):
            if not run or (cells.get(PEAK) == "1" and count):
                run, count = names.new(data_file, signal if data_file in files_seen else ""), 0
                files_seen.add(data_file)
            count += 1
            rows.append(FlatRow(number, {RUN: run, PEAK: str(count), **cells}))
        elif parse and line == line.rstrip("\r\n") and (found := _BEGUN_ROW.match(text)):
            rows.append(FlatRow(number, {RUN: run, PEAK: found[1], TIME: found[2]}, CUT_SHORT))
        above = [*above[-1:], text]
    return flat_table(source, "a ChemStation area report", rows, _ROLES)


def _ms_cells(text: str) -> dict[str, str]:
    """The MSD program's rows are set by spaces alone. A detector without scans has times in their place."""
    if not (found := _MS_ROW.match(text)):
        return {}
    limits = ("First Scan", "Apex Scan", "Last Scan") if found[5] else ("Start (min)", "End (min)", "")
    headings = (PEAK, TIME, *limits, "Type", "Height", "Area", "% of Largest", "% of Total")
    return {heading: cell for heading, cell in zip(headings, found.groups(), strict=True) if heading}


def _gc_parser(heading_lines: list[str], rule: str) -> _Parser:
    """The GC program's rule has a bar at the end of each column."""
    edges = [0, *(bar.end() for bar in re.finditer(r"\|", rule.rstrip("|")))]
    spans = [*(slice(start, end) for start, end in pairwise(edges)), slice(edges[-1], None)]
    headings = [_gc_heading(" ".join(line[span].strip() for line in heading_lines).strip()) for span in spans]

    def cells_of(text: str) -> dict[str, str]:
        cells = {heading: text[span].strip() for heading, span in zip(headings, spans, strict=True)}
        is_row = re.fullmatch(_DECIMAL, cells.get(TIME, "")) and cells.get(PEAK, "1").isdecimal()
        # A calibrated compound that was not found is listed at its expected time.
        return cells if is_row and cells.get("Area", "").strip("-0.,") else {}

    return cells_of


def _gc_heading(text: str) -> str:
    if re.fullmatch(r"Area( \[?[^%]*)?", text):
        return "Area"
    return _GC_HEADINGS.get(heading_key(text), text)
