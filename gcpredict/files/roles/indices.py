"""Each row's measured retention index. A library's value or a prediction is never one."""

import re

from gcpredict.errors import DataError
from gcpredict.files.cells import read_number, text_of
from gcpredict.files.formats import fields
from gcpredict.files.formats.keyed import KINDS as KEYED_KINDS
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.headings import column_key
from gcpredict.files.table import Record, Table
from gcpredict.retention.ladders.scales import Scale

ESTIMATED = "estimated"
# On the alkane scale. Other scales get the same room around their markers.
_PLAUSIBLE = (50.0, 20_000.0)
# As papers print an index: with a footnote's mark, or its standard deviation.
_ANNOTATED = re.compile(r"\s*(\d{3,4}(?:[.,]\d\d?)?)\s*(?:[a-hᵃᵇᶜᵈᵉ*†‡§]{1,2}|±\s*\d+(?:[.,]\d+)?)\s*")


class NoIndex(DataError):
    """The row has no measurement, as opposed to one that cannot be read."""


class IndexSource:
    """Where a table keeps its measured indices: a column, or the fields of an SDF, MSP or MGF record."""

    def __init__(self, table: Table, roles: Roles, scale: Scale, optional: bool = False) -> None:
        self._table = table
        self._by_record = table.kind in KEYED_KINDS and not roles.is_chosen("ri")
        self._column = roles.find("ri") if self._by_record or optional else roles.require("ri")
        self._origin = None if self._column is None else _origin_column(table, self._column)
        # What `rank` prints has no origin, and a margin only beside an estimate.
        is_printed = table.header[:2] == ["peak", "ri"] and self._column == 1 and "ri_margin" in table.header
        self._margin = table.header.index("ri_margin") if is_printed else None
        largest_marker = max(marker.value for marker in scale.markers)
        self._highest = max(_PLAUSIBLE[1], 2 * largest_marker if largest_marker > _PLAUSIBLE[1] else 0)

    def by_family(self, record: Record) -> dict[str, float]:
        """The record's indices by phase family, as NIST gives them; under '' where no phase is named."""
        if record.problem:
            raise DataError(record.problem)
        if self._by_record and (found := fields.measured_indices(self._table.kind, record.raw)):
            return found
        if self._column is None:
            return {}
        origin = record.text(self._origin).casefold()
        if record.text(self._margin):
            origin = ESTIMATED
        if origin in (fields.PREDICTED, ESTIMATED):
            raise NoIndex(f"the index was {origin}, not measured")
        if "=" in (cell := text_of(record.cells[self._column])):
            return fields.indices_in(cell)
        annotated = _ANNOTATED.fullmatch(cell)
        value = read_number(annotated[1]) if annotated else self._table.number(record, self._column, large=True)
        return {"": value} if value is not None and value > 0 else {}

    def __call__(self, record: Record, family: str) -> float:
        indices = self.by_family(record)
        if (value := indices.get(family, indices.get(""))) is None:
            raise NoIndex(f"there is no measured index on {family}" if indices else "there is no measured index")
        if not _PLAUSIBLE[0] <= value <= self._highest:
            raise DataError(f"{value:g} is not a plausible retention index" + "; see --scale" * (value > _PLAUSIBLE[1]))
        return value

    def or_problem(self, record: Record, family: str) -> float | DataError:
        try:
            return self(record, family)
        except DataError as error:
            return error.with_traceback(None)


def _origin_column(table: Table, column: int) -> int | None:
    """The column in which we said where an index came from. In a converted MSP file it need not be adjacent."""
    origins = [i for i, heading in enumerate(table.header) if column_key(heading).rstrip("0123456789") == "riorigin"]
    if column + 1 in origins:
        return column + 1
    return origins[0] if origins and column_key(table.header[column]) == "retentionindex" else None
