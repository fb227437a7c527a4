"""AMDIS's report: a row for each identification, of any number of runs."""

import re
from typing import Any

from gcpredict.files.cells import number_or_none, text_of
from gcpredict.files.exports.flat import LIBRARY_ENTRY, LIBRARY_RI
from gcpredict.files.exports.listing import ListingColumns
from gcpredict.files.table import OUT_OF_100

# Question marks lead a weak hit, and > one from a search of the NIST library.
_DOUBT = re.compile(r"[?>][?>\s]*")
_CAS = re.compile(r"(\d{2,9})-?(\d\d)-?(\d)")


def recognises(columns: ListingColumns) -> bool:
    return columns.has("RT") and columns.has("Name") and columns.has("FileName", "Purity", "Model", "Weighted")


def settle(columns: ListingColumns) -> None:
    columns.table.layout = "an AMDIS report"
    columns.declare("run", "FileName")
    columns.declare_score(OUT_OF_100, "Net", "Weighted", "Simple")
    # A search of the NIST library leaves the areas empty. Amount is in per cent, so no blank can be set against it.
    columns.declare_figure("amount", "Area", "Intgr.Signal", "Base Peak", "Amount")
    columns.declare_index("ri", "RI")
    _restore_library_index(columns)
    # Its widths are in scans.
    columns.deny("width")
    time = columns.declare_time("min", "RT")
    columns.number_peaks([time])
    columns.move_remarks(columns.declare("name", "Name"), _DOUBT.match)
    if (cas := columns.declare("cas", "CAS")) is not None:
        _move_library_ids(columns, cas)


def _restore_library_index(columns: ListingColumns) -> None:
    """The report has only the difference from it."""
    measured, difference = columns.find("RI"), columns.find("RI-RI(lib)")
    if measured is None or difference is None or not columns.table.has_figures(difference):
        return
    columns.table.declared["library_ri"] = library = columns.add(LIBRARY_RI)

    def step(cells: list[Any]) -> None:
        index, above = number_or_none(cells[measured]), number_or_none(cells[difference])
        cells[library] = f"{index - above:.1f}" if index and above is not None and index > max(above, 0) else ""

    columns.mend(step)


def _move_library_ids(columns: ListingColumns, cas: int) -> None:
    entry = columns.add(LIBRARY_ENTRY)

    def step(cells: list[Any]) -> None:
        text = text_of(cells[cas]).strip()
        if text and not _is_cas(text):
            cells[entry], cells[cas] = cells[cas], ""

    columns.mend(step)


def _is_cas(text: str) -> bool:
    if not (found := _CAS.fullmatch(text.replace(" ", "").removesuffix(".0"))):
        return False
    digits = reversed(found[1] + found[2])
    total = sum(place * int(digit) for place, digit in enumerate(digits, 1))
    return total > 0 and total % 10 == int(found[3])
