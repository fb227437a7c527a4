"""NIST MS Search's SRCRESLT.TXT: a line for each unknown, then a line for each of its hits."""

import re

from gcpredict.files.exports.flat import CUT_SHORT, HIT, LIBRARY_RI, NAME, PEAK, TIME, FlatRow, flat_table
from gcpredict.files.table import OUT_OF_999, Table
from gcpredict.files.text import Input

_SIGN = re.compile(r"^\s*Unknown:.*(Compound in Library Factor|\n\s*Hit\s*\d+\s*:\s*<<)", re.MULTILINE | re.IGNORECASE)
_UNKNOWN = re.compile(r"unknown:(.*)", re.IGNORECASE)
_FACTOR = re.compile(r"Compound in Library Factor\s*=\s*", re.IGNORECASE)
_HIT = re.compile(r"hit\s*(\d+)\s*:\s*(.*)", re.IGNORECASE)
# MSPepSearch may put a figure in brackets after the name.
_COMPOUND = re.compile(r"<<(.*?)>>\s*(?:\([^()]{0,20}\)\s*)?;\s*<<(.*?)>>")
_FIELD = re.compile(r";\s*([A-Za-z][\w .-]{0,30}):\s*(?:<<(.*?)>>|([^;]*))")
# Programs put the time into the unknown's name: "(7.600 min)", "rt: 7.600 min", "RT: 7.60", or a span that they summed.
_NUMBER = r"(?<![\d.,])(\d{1,3}[.,]\d+)"
_IN_MINUTES = re.compile(rf"{_NUMBER}(?:(?: to | ?- ?){_NUMBER})? min\b")
_AFTER_RT = re.compile(rf"\bRT: {_NUMBER}(?:-{_NUMBER})? +(?:AV|NL|SB):")
_HEADINGS = {"ri": LIBRARY_RI, "cas": "CAS", "mf": "MF", "inchikey": "InChIKey"}
_ROLES = {
    "peak": PEAK,
    "time": TIME,
    "hit": HIT,
    "name": NAME,
    "formula": "Formula",
    "cas": "CAS",
    "inchikey": "InChIKey",
    "score": "MF",
    "library_ri": LIBRARY_RI,
}


def recognises(opening: str) -> bool:
    return _SIGN.search(opening) is not None


def read(source: Input) -> Table:
    rows: list[FlatRow] = []
    peak: dict[str, str] = {}
    for number, line in enumerate(source.lines(), 1):
        text = line.strip()
        if unknown := _UNKNOWN.match(text):
            peak = _peak(unknown[1], int(peak.get(PEAK, 0)) + 1)
            rows.append(FlatRow(number, {**peak, HIT: "", NAME: ""}))
        elif peak and (hit := _HIT.match(text)):
            if not rows[-1].cells[HIT]:
                rows.pop()
            is_cut = line == line.rstrip("\r\n") and not text.endswith(".")
            rows.append(FlatRow(number, {**peak, HIT: hit[1], **_hit(hit[2])}, CUT_SHORT if is_cut else ""))
    return flat_table(
        source, "a NIST MS Search result", rows, _ROLES, first=(PEAK, "Unknown", TIME), score_scale=OUT_OF_999
    )


def _peak(text: str, number: int) -> dict[str, str]:
    title, *factor = _FACTOR.split(text, 1)
    cells = {PEAK: str(number), "Unknown": title.strip(), "InLib": "".join(factor).strip()}
    if time := _IN_MINUTES.search(title) or _AFTER_RT.search(title):
        ends = [float(end.replace(",", ".")) for end in time.groups() if end]
        cells[TIME] = f"{sum(ends) / 2:.4f}" if time[2] else time[1]
    return cells


def _hit(text: str) -> dict[str, str]:
    if not (compound := _COMPOUND.match(text)):
        return {NAME: text.partition(">>")[0].removeprefix("<<")}
    cells = {NAME: compound[1], "Formula": compound[2]}
    for label, bracketed, plain in _FIELD.findall(text[compound.end() :].removesuffix(".")):
        cells[_HEADINGS.get(label.casefold(), label)] = (bracketed or plain).strip()
    if cells.get(LIBRARY_RI) == "0":
        cells[LIBRARY_RI] = ""
    return cells
