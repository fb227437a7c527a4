"""One table of a Shimadzu export, copied out without its section's title."""

from gcpredict.files.exports.listing import ListingColumns
from gcpredict.files.table import OUT_OF_100


def recognises(columns: ListingColumns) -> bool:
    return _is_hits(columns) or (columns.has("Proc.From") and columns.has("Ret.Time"))


def settle(columns: ListingColumns) -> None:
    columns.table.layout = "a table of a Shimadzu export"
    columns.declare("peak", "Peak#", "Spectrum#")
    columns.declare_score(OUT_OF_100, "SI")
    columns.declare_time("min", "Ret.Time")
    columns.declare_index("ri", "Ret. Index")
    if _is_hits(columns):
        columns.declare("hit", "Hit #")
        columns.declare_index("library_ri", "Retention Index")
        if not columns.has("Ret. Index", "RI", "LRI", "Measured RI"):
            columns.deny("ri")


def _is_hits(columns: ListingColumns) -> bool:
    return all(map(columns.has, ("Spectrum#", "Hit #", "SI", "Retention Index")))
