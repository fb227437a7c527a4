"""Records of named fields: SDF, MSP and MGF. A record in its own format keeps its text, and gains fields."""

from collections.abc import Sequence
from typing import IO, Any

from gcpredict.files.cells import text_of
from gcpredict.files.formats import mgf, msp, sdf
from gcpredict.files.formats.fields import INDEX_FIELD, ORIGIN_FIELD, is_index_vacant
from gcpredict.files.formats.keyed import Field, field_key, keys_for, one_line
from gcpredict.files.formats.spectra import PEAKS, peak_lines
from gcpredict.files.table import Record
from gcpredict.files.writing.columns import OutputColumns, distinct, one_by_one
from gcpredict.files.writing.request import WriteRecords


def sdf_writer(text: IO[str], columns: OutputColumns) -> WriteRecords:
    replacing = set(map(field_key, columns.replaced))
    titles = _name_places(columns)
    names = distinct((one_line(name) or "unnamed" for name in columns.kept_names), taken=columns.added)

    def write(record: Record, values: Sequence[Any]) -> None:
        added = _fields(columns.added, values)
        if columns.table.kind == "sdf":
            written = sdf.with_fields(record.raw, added, replacing)
        else:
            cells = columns.kept_cells(record)
            title = _first_filled(titles, cells)
            own = _fields(names, cells)
            written = sdf.new_record("" if title is None else own[title].value, record.raw, own + added)
        text.write(written + "$$$$\n")

    return one_by_one(write)


def spectrum_writer(text: IO[str], columns: OutputColumns, kind: str) -> WriteRecords:
    return one_by_one(_SpectrumWriter(text, columns, kind).write)


class _SpectrumWriter:
    def __init__(self, text: IO[str], columns: OutputColumns, kind: str) -> None:
        self._text, self._columns, self._kind = text, columns, kind
        self._format = msp if kind == "msp" else mgf
        self._replacing = set(map(field_key, columns.replaced))
        self._titles = _name_places(columns)
        keys = list(map(field_key, columns.kept_names))
        self._spectra = [keys.index(key) for key in keys_for("spectrum") if key in keys]
        self._counts = [place for place, key in enumerate(keys) if key in msp.COUNT_KEYS]
        # The format gives these names a meaning, so a column that does not supply it steps aside.
        reserved = ["Name", "Num Peaks", "PK$NUM_PEAK", "PK$PEAK", PEAKS] if kind == "msp" else ["TITLE", PEAKS]
        names = [self._format.writable_name(name.strip() or "unnamed") for name in columns.kept_names]
        names = [f"{name}_2" if field_key(name) in map(field_key, reserved) else name for name in names]
        self._names = distinct(names, taken=columns.added)

    def write(self, record: Record, values: Sequence[Any]) -> None:
        columns = self._columns
        is_own_format = columns.table.kind == self._kind and not msp.is_massbank(record.raw)
        raw = record.raw if is_own_format else self._converted(record)
        if (place := columns.additions.ri_place) is not None:
            raw = self._with_index(raw, text_of(values[place]))
        added = [field for field in _fields([name.upper() for name in columns.added], values) if field.value]
        self._text.write(self._format.with_fields(raw, added, self._replacing) + "\n")

    def _converted(self, record: Record) -> str:
        cells = self._columns.kept_cells(record)
        fields = _fields(self._names, cells)
        spectra = {place: peaks for place in self._spectra if (peaks := peak_lines(fields[place].value))}
        spectrum = next(iter(spectra), None)
        peaks = [] if spectrum is None else spectra[spectrum]
        counts = [place for place in self._counts if peaks or fields[place].value.strip() == "0"]
        title = self._title(cells)
        name = f"row {record.line}" if title is None else fields[title].value
        # A name column keeps its own field too, unless it is the very field that holds the name.
        is_moved = title is not None and field_key(self._columns.kept_names[title]) in ("name", "title")
        name = name if is_moved else name.partition("; ")[0]
        used = {spectrum, title if is_moved else None, *counts}
        # A blank ri_note stays, since it marks the index before it as one that `index` wrote.
        rest = [
            _on_one_line(field)
            for place, field in enumerate(fields)
            if place not in used and (field.value.strip() or field.name.startswith("ri_note"))
        ]
        return self._format.new_record(name, rest, peaks)

    def _title(self, cells: list[Any]) -> int | None:
        own_key = "name" if self._kind == "msp" else "title"
        preferred = sorted(self._titles, key=lambda place: field_key(self._columns.kept_names[place]) != own_key)
        return _first_filled(preferred, cells)

    def _with_index(self, raw: str, index: str) -> str:
        """Put an index under RETENTIONINDEX, unless one stands in the record and is to be kept."""
        origin = self._columns.additions.origin
        if not index or not (self._columns.overwrite or is_index_vacant(self._kind, raw, origin)):
            return raw
        fields = [Field(INDEX_FIELD, index), Field(ORIGIN_FIELD, origin)]
        return self._format.with_fields(raw, fields, {*keys_for("index"), field_key(ORIGIN_FIELD)})


def _fields(names: Sequence[str], cells: Sequence[Any]) -> list[Field]:
    return [Field(name, text_of(cell)) for name, cell in zip(names, cells, strict=True)]


def _name_places(columns: OutputColumns) -> list[int]:
    """The kept columns that may hold a compound's name, best first."""
    keys = list(map(field_key, columns.kept_names))
    declared = columns.table.declared.get("name")
    places = [columns.kept.index(declared)] if declared in columns.kept else []
    return places + [keys.index(key) for key in keys_for("name") if key in keys]


def _first_filled(places: list[int], cells: list[Any]) -> int | None:
    return next((place for place in places if text_of(cells[place]).strip()), None)


def _on_one_line(field: Field) -> Field:
    """An SDF has a line for each statement of a comment and each synonym, and they must stay apart."""
    lines = field.value.splitlines()
    if len(lines) > 1 and field_key(field.name) in keys_for("comment") and all("=" in line for line in lines):
        return Field(field.name, " ".join(line if '"' in line else f'"{line}"' for line in lines))
    return Field(field.name, "; ".join(lines)) if field_key(field.name) in keys_for("synonym") else field
