"""Agilent MassHunter Unknowns Analysis: a row for each hit, and no peak number."""

from gcpredict.files.exports.listing import ListingColumns
from gcpredict.files.table import OUT_OF_100

_TIME = ("Component RT", "Component RT (min)")


def recognises(columns: ListingColumns) -> bool:
    return columns.has("Compound Name", "Match Factor", "Component Area")


def settle(columns: ListingColumns) -> None:
    columns.table.layout = "a MassHunter Unknowns Analysis export"
    columns.declare("run", "File Name", "Data File", "Sample Name")
    columns.declare("name", "Compound Name")
    columns.declare("cas", "CAS#")
    columns.declare("formula", "Formula")
    columns.declare_score(OUT_OF_100, "Match Factor")
    columns.declare_figure("amount", "Component Area", "Area", "Area %", "Base Peak Area")
    columns.declare_index("ri", "Component RI")
    columns.declare_index("library_ri", "Library RI")
    time = columns.declare_time("min", *_TIME)
    columns.number_peaks([time])
