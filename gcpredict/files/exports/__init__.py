"""Instrument software's exports, recognised by content, as flat tables with their roles declared.

A report spreads a peak over several lines or sections, and its module has `read(source)`. A listing has a row for each
hit already, and its module has `settle(columns)`. Each module is imported only for a file that shows its cue.
"""

from importlib import import_module

from gcpredict.files.table import Table
from gcpredict.files.text import Input

_OPENING_BYTES = 24 * 1024
# Text that a report of each kind has near its top, in lower case.
_REPORT_CUES = {
    "shimadzu.report": ("[header]", "peak table", "[ms ", "[spectrum process", "[compound results"),
    "chemstation.results": ("header=",),
    "chemstation.hits": ("library/id",),
    "chemstation.areas": ("----",),
    "nist": ("unknown:",),
    "amdis.components": ("|rt",),
}
# A listing of each kind has a heading with one of these keys.
_LISTING_CUES = {
    "masshunter": {"componentrt", "componentrtmin"},
    "chemstation.summary": {"compoundnumber"},
    "amdis.report": {"net", "weighted", "intgrsignal"},
    "chromatof": {"rts", "rtmin", "rtminsec", "1stdimensiontimes", "x1stdimensiontimes"},
    "msdial": {"metabolitename", "modelionmz"},
    "gnps": {"mqscore"},
    "shimadzu.listing": {"molform", "procfrom", "retentionindex"},
}


def heading_key(heading: object) -> str:
    """A heading without case or punctuation, which R and spreadsheets rewrite: 'R.T. (s)' and 'R.T...s.' are 'rts'."""
    # Area% stands beside Area.
    return "".join(filter(str.isalnum, str(heading)[:200].casefold().replace("%", "percent")))


def read_report(source: Input) -> Table | None:
    """The flat table of a text file that is a report; None, with nothing read, for any other."""
    opening = source.head[:_OPENING_BYTES].decode(source.encoding(), "replace")
    lowered = opening.lower()
    for name, cues in _REPORT_CUES.items():
        if any(cue in lowered for cue in cues):
            module = import_module(f"{__name__}.{name}")
            if module.recognises(opening.replace("\r\n", "\n").replace("\r", "\n")):
                return module.read(source)
    return None


def settle_listing(table: Table) -> Table:
    """The same table, with its roles declared and its rows completed if it is a listing that is known."""
    keys = set(map(heading_key, table.header)) if table.named else set()
    for name, cues in _LISTING_CUES.items():
        if keys & cues:
            from gcpredict.files.exports.listing import ListingColumns

            columns = ListingColumns(table)
            module = import_module(f"{__name__}.{name}")
            if module.recognises(columns):
                module.settle(columns)
                columns.apply()
                break
    return table
