"""Agilent ChemStation's MSRep.xls: the sheet LibRes has a peak's figures only in the row of its first hit."""

from typing import Any

from gcpredict.files.cells import text_of
from gcpredict.files.exports.chemstation.hits import cas_cells
from gcpredict.files.exports.flat import LIBRARY_ENTRY
from gcpredict.files.exports.listing import ListingColumns
from gcpredict.files.table import QUALITY

_PEAK, _HIT = "Compound number (#)", "Hit Number"


def recognises(columns: ListingColumns) -> bool:
    return columns.has("RT (min)") and columns.has("Hit Name", "Area (Ab*s)")


def settle(columns: ListingColumns) -> None:
    columns.table.layout = "a ChemStation summary report"
    peak = columns.declare("peak", _PEAK)
    columns.declare_time("min", "RT (min)")
    columns.declare_figure("amount", "Area (Ab*s)")
    columns.declare_score(QUALITY, "Quality")
    if columns.declare("name", "Hit Name") is None:
        columns.deny("name")
    if peak is not None and (hit := columns.declare("hit", _HIT)) is not None:
        _repeat_peaks(columns, slice(peak, hit))
    if (cas := columns.declare("cas", "CAS Number")) is not None:
        entry = columns.add(LIBRARY_ENTRY)

        def move_library_number(cells: list[Any]) -> None:
            if number := cas_cells(text_of(cells[cas]).strip()).get(LIBRARY_ENTRY):
                cells[cas], cells[entry] = "", number

        columns.mend(move_library_number)


def _repeat_peaks(columns: ListingColumns, figures: slice) -> None:
    above: list[Any] = []

    def step(cells: list[Any]) -> None:
        if any(map(text_of, cells[figures])) or not above:
            above[:] = cells[figures]
        cells[figures] = above

    columns.mend(step)
