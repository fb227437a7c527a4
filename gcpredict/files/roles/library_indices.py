"""The index that a library gives for a hit, in the hit's own row. An estimate is never one."""

import re
from typing import NamedTuple

from gcpredict.errors import DataError
from gcpredict.files.cells import number_or_none
from gcpredict.files.formats import fields
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.headings import column_key
from gcpredict.files.table import Record, Table
from gcpredict.resources import table_rows

_PLAUSIBLE = (100.0, 10_000.0)
# NIST's median, deviation and number of measurements, as in "962 ± 3(413)". The sign may be garbled. Its estimates
# read "1302: 89(50%), 382(95%)", which is no number.
_WITH_STATISTICS = re.compile(r"(\d{3,4}(?:[.,]\d+)?) ?(?:Â?±|\+/?-|[ñ?\ufffd]) ?(\d+(?:[.,]\d+)?)(?: ?\((\d{1,5})\))?")
_FROM_LITERATURE = re.compile(r"lit(?!h)|adams|ffnsc|reported|published|bibl|webbook|RI_?L$|文献", re.IGNORECASE)
_LIBRARY_HEADINGS = ("libraryname", "library", "libraryfile", "lib")


class LibraryIndex(NamedTuple):
    """`is_measured` is False where the file cannot tell a measurement from an estimate, as with NIST's bare numbers.

    Unless `phase_is_stated`, the value may be another phase's or on another scale; compare the table's values with
    their predictions before trusting them. `deviation` and `sources` are those of the library's measurements, if given.
    """

    value: float
    is_measured: bool
    phase_is_stated: bool = False
    deviation: float | None = None
    sources: int | None = None


class LibraryIndices:
    """Gives a record's LibraryIndex; None if it has none, or an estimate, or one that is stated for another phase."""

    def __init__(self, table: Table, roles: Roles) -> None:
        self._table, self._column = table, roles.peek("library_ri")
        keys = list(map(column_key, table.header))
        self._library_column = next((keys.index(key) for key in _LIBRARY_HEADINGS if key in keys), None)
        self._heading = "" if self._column is None else table.header[self._column]
        self._libraries = [row for row in table_rows("files/libraries.tsv") if row["layout"] in table.layout]

    def __call__(self, record: Record, family: str) -> LibraryIndex | None:
        if self._column is None or record.problem or not record.stated(self._column):
            return None
        try:
            index = self._read(record, self._column, family)
        except DataError:
            return None
        return index if index and _PLAUSIBLE[0] <= index.value <= _PLAUSIBLE[1] else None

    def _read(self, record: Record, column: int, family: str) -> LibraryIndex | None:
        text = record.text(column)
        if "=" in text:
            value = fields.indices_in(text).get(family)
            return LibraryIndex(value, True, phase_is_stated=True) if value else None
        if found := _WITH_STATISTICS.fullmatch(text):
            count = int(found[3]) if found[3] else None
            is_measured = bool(count or _FROM_LITERATURE.search(self._heading))
            return LibraryIndex(number_or_none(found[1]) or 0, is_measured, False, number_or_none(found[2]), count)
        value = self._table.number(record, column, large=True) or 0
        library = self._library_of(record)
        if library is None:
            return LibraryIndex(value, _FROM_LITERATURE.search(self._heading) is not None)
        if library["indices"] != "measured" or library["family"] not in ("", family):
            return None
        return LibraryIndex(value, True, phase_is_stated=bool(library["family"]))

    def _library_of(self, record: Record) -> dict[str, str] | None:
        name = record.text(self._library_column).replace("\\", "/").rpartition("/")[2] or self._heading
        return next((row for row in self._libraries if re.search(row["library"], name, re.IGNORECASE)), None)
