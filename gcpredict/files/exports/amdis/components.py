"""AMDIS's .ELU and .FIN files: each component's figures are in its NAME line, above its profile and spectrum."""

import re

from gcpredict.files.exports.flat import CUT_SHORT, PEAK, TIME, FlatRow, flat_table
from gcpredict.files.table import Table
from gcpredict.files.text import Input, ending_of

_COMPONENT = re.compile(r"^[ \t]*NAME:(?=.*\|SC\d).*\|RT\d", re.MULTILINE | re.IGNORECASE)
_FIELD = re.compile(r"\|([A-Z]{2})([^|]*)")
_HEADINGS = {
    "RT": TIME,
    "RI": "Measured RI",
    "SC": "Apex Scan",
    "XN": "Area",
    "IS": "Integrated Signal",
    "AM": "Base Peak Abundance",
    "PC": "Purity (%)",
    "SN": "S/N",
    "WD": "Scans Wide",
    "MP": "Model Ion",
    "OR": "Model Order",
}


def recognises(opening: str) -> bool:
    return _COMPONENT.search(opening) is not None


def read(source: Input) -> Table:
    rows: list[FlatRow] = []
    peaks: dict[str, str] = {}
    for number, line in enumerate(source.lines(), 1):
        if "|" in line and _COMPONENT.match(line):
            fields = dict(_FIELD.findall(line.strip()))
            cells = {heading: fields[code].strip() for code, heading in _HEADINGS.items() if code in fields}
            # Other models of one component repeat its time.
            peak = peaks.setdefault(cells.get(TIME, ""), str(len(peaks) + 1))
            problem = CUT_SHORT if line == line.rstrip("\r\n") else ""
            rows.append(FlatRow(number, {PEAK: peak, **cells}, problem))
    if ending_of(source.name) == "fin":
        source.notes.append(f"{source.name}: only the components are read; for their hits, generate AMDIS's report")
    amount = next((each for each in ("Area", "Integrated Signal") if rows and each in rows[0].cells), _HEADINGS["AM"])
    roles = {"peak": PEAK, "time": TIME, "ri": _HEADINGS["RI"], "amount": amount}
    return flat_table(source, "an AMDIS list of components", rows, roles)
