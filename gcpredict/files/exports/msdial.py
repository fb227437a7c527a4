"""MS-DIAL's alignment table, where a row is one peak of all the runs, and its peak list of one run."""

import re

from gcpredict.files.cells import is_blank
from gcpredict.files.exports.listing import ListingColumns

_REMARK = re.compile(r"unknown$|(w/o MS2|no MS2|low score|w/o EI)\s*:\s*", re.IGNORECASE)


def recognises(columns: ListingColumns) -> bool:
    return columns.has("Alignment ID", "Average Rt(min)", "Model ion mz")


def settle(columns: ListingColumns) -> None:
    columns.table.layout = "an MS-DIAL export"
    # The columns after the spectrum are named for the user's samples, which may be called anything.
    columns.deny("run", "phase")
    time = columns.declare_time("min", "Average Rt(min)", "RT (min)")
    columns.number_peaks([time], "Alignment ID", "Peak ID")
    # The scale of its scores differs between versions.
    columns.declare_score(None, "Total score", "Total spectrum similarity", "Dot product")
    columns.declare_figure("amount", "Integrated area", "Area", "Model ion area")
    columns.declare_index("ri", "Average RI", "Retention index")
    columns.declare_index("library_ri", "Reference RI")
    for role, heading in (("structure", "SMILES"), ("inchikey", "INCHIKEY"), ("formula", "Formula")):
        columns.blank(columns.declare(role, heading), is_blank)
    columns.move_remarks(columns.declare("name", "Metabolite name", "Name"), _REMARK.match)
