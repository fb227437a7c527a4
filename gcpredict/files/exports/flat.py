"""What the readers of reports share: rows of named cells become one Table."""

import csv
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from gcpredict.errors import DataError
from gcpredict.files.exports import heading_key
from gcpredict.files.table import Record, ScoreScale, Table
from gcpredict.files.text import Input

# Headings that mean the same when our output is read again as a plain table.
RUN, PEAK, TIME, HIT, NAME = "Data File", "Peak", "RT (min)", "Hit", "Name"
LIBRARY_RI, LIBRARY_ENTRY = "Library RI", "Library Entry"
CUT_SHORT = "the file ends in the middle of this row"
_ROLES = ("run", "peak", "time", "name", "cas", "formula", "inchikey", "score", "hit", "ri", "library_ri")


@dataclass
class FlatRow:
    """A hit, or a peak without hits, with its cells by heading."""

    line: int
    cells: dict[str, Any]
    problem: str = ""


class RunNames:
    """Names runs by their data files, and keeps apart two that share a name."""

    def __init__(self) -> None:
        self._seen: Counter[str] = Counter()

    def new(self, data_file: str, signal: str = "") -> str:
        name = data_file.strip().rstrip("\\/").replace("\\", "/").rpartition("/")[2] or "run"
        name = f"{name} ({signal})" if signal else name
        self._seen[name] += 1
        return name if self._seen[name] == 1 else f"{name} ({self._seen[name]})"


def flat_table(
    source: Input,
    layout: str,
    rows: Sequence[FlatRow],
    roles: Mapping[str, str],
    first: Sequence[str] = (),
    score_scale: ScoreScale | None = None,
) -> Table:
    """`roles` gives headings by role. Columns come as the rows bring them, after those in `first`."""
    if not rows:
        raise DataError(f"{source.name} is {layout}, but lists no peaks; was it cut short, or exported without them?")
    present = dict.fromkeys(heading for row in rows for heading in row.cells)
    header = list(dict.fromkeys([*filter(present.__contains__, first), *present]))
    records = (Record(row.line, [row.cells.get(heading, "") for heading in header], row.problem) for row in rows)
    table = Table(source, "text", header, records)
    table.layout, table.score_scale = layout, score_scale
    table.left_behind = "its own layout and its other sections"
    table.declared = dict.fromkeys(("phase", "width", *_ROLES))
    # Someone may have added structures to a pasted table; otherwise a peak type such as BB would pass for one.
    if not any(heading_key(heading).endswith(("smiles", "inchi")) for heading in header):
        table.declared["structure"] = None
    table.declared.update({role: header.index(heading) for role, heading in roles.items() if heading in present})
    if "ri" in roles and not any(row.cells.get(roles["ri"]) for row in rows):
        table.declared["ri"] = None
    if (time := table.declared["time"]) is not None:
        table.units[time] = "min"
        # Times have three decimals, and 7,600 alone would not show that its comma is no thousands mark.
        table.usual_decimal = "," if any("," in str(record.cells[time]) for record in table.sample) else "."
    return table


def split_cells(line: str, delimiter: str) -> list[str]:
    """One line's cells. Quotes that do not enclose a cell are part of a name."""
    text = line.rstrip("\r\n")
    if '"' in text:
        with suppress(csv.Error):
            return next(csv.reader([text], delimiter=delimiter, strict=True, skipinitialspace=True))
    return text.split(delimiter)
