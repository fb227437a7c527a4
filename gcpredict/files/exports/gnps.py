"""GNPS's library search: a row for each hit, in no order."""

from gcpredict.files.exports.listing import ListingColumns
from gcpredict.files.table import ScoreScale


def recognises(columns: ListingColumns) -> bool:
    return columns.has("#Scan#", "X.Scan.")


def settle(columns: ListingColumns) -> None:
    columns.table.layout = "a GNPS library search"
    columns.declare("run", "SpectrumFile")
    columns.declare("name", "Compound_Name")
    columns.declare("cas", "CAS_Number")
    columns.declare("inchikey", "InChIKey")
    columns.declare_score(ScoreScale(1), "MQScore")
    columns.declare_figure("amount", "TIC_Query")
    columns.declare_index("ri", "Kovats_Index_calculated")
    columns.declare_index("library_ri", "Kovats_Index_Lib_Record")
    time = columns.declare_time("s", "RT_Query")
    columns.number_peaks([time], "#Scan#", "X.Scan.")
