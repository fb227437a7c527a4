"""MSP spectral libraries, with the many ways in which programs write a retention index or a structure."""

import re
from collections.abc import Collection, Iterator

from gcpredict.errors import DataError
from gcpredict.files.cells import column_key, read_number
from gcpredict.files.keyed import Fields, table_from_fields
from gcpredict.files.table import Table
from gcpredict.files.text import MAX_RECORD_CHARACTERS, Input

INDEX_KEY = "RETENTIONINDEX"
ORIGIN_KEY = "RI_ORIGIN"
PREDICTED, CALCULATED = "predicted", "calculated"
PEAKS = "peaks"
PEAK_COUNT = "numpeaks"
NIST_PHASES = {"semistdnp": "DB-5", "stdnp": "DB-1", "stdpolar": "wax"}
_INDEX_KEYS = ("retentionindex", "ri")
_FIELD = re.compile(r"\s*([A-Za-z][^:]{0,79}):(.*)")
_NIST_INDEX = re.compile(r"\b(SemiStdNP|StdNP|StdPolar)=(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_NESTED_INDEX = re.compile(r"""(?:^|["\s])(?:RI|retention[ _]?index)\s*[:=]\s*(\d+(?:[.,]\d+)?)""", re.IGNORECASE)
_NESTED_STRUCTURE = re.compile(r"""(?:^|["\s])(?:computed )?(SMILES|InChI)=([^\s"]+)""", re.IGNORECASE)


def read_msp(source: Input) -> Table:
    return table_from_fields(source, "msp", _split, fields_of)


def _split(source: Input) -> Iterator[tuple[int, str]]:
    """A record ends at a second name, or at a field that follows its peaks."""
    lines: list[str] = []
    start, size, named, counted, in_peaks, gap = 1, 0, False, False, False, False
    for number, line in enumerate(source.lines(), 1):
        if not line.strip():
            gap = True
            continue
        if field := _FIELD.match(line):
            key = column_key(field[1])
            if lines and ((named and key == "name") or (counted and (in_peaks or gap))):
                yield start, "".join(lines)
                lines, size, named, counted, in_peaks = [], 0, False, False, False
            named, counted = named or key == "name", counted or key == PEAK_COUNT
        else:
            in_peaks = counted
        start, gap = start if lines else number, False
        lines.append(line.rstrip("\r\n") + "\n")
        if (size := size + len(line)) > MAX_RECORD_CHARACTERS:
            raise source.oversized(lines[0])
    if lines:
        yield start, "".join(lines)


def fields_of(raw: str) -> Fields:
    """Every `key: value` line, then all other lines as one field of peaks."""
    fields, peaks = [], []
    for line in raw.split("\n"):
        if field := _FIELD.match(line):
            fields.append((field[1].strip(), field[2].strip()))
        elif line:
            peaks.append(" ".join(line.split()).rstrip(";"))
    return [*fields, (PEAKS, "; ".join(peaks))] if peaks and fields else fields


def structure_of(raw: str) -> str:
    """The SMILES or else the InChI, from a field of its own or from a comment."""
    found: dict[str, str] = {}
    fields = fields_of(raw)
    for key, value in fields:
        if column_key(key) in ("smiles", "inchi") and value.casefold() not in (
            "",
            "n/a",
            "na",
            "none",
            "null",
        ):
            found.setdefault(column_key(key), value.strip('"'))
    for key, value in fields:
        if column_key(key) in ("comment", "comments"):
            for kind, text in _NESTED_STRUCTURE.findall(value):
                found.setdefault(kind.lower(), text)
    if "smiles" in found or "inchi" not in found:
        return found.get("smiles", "")
    return "InChI=" + found["inchi"].removeprefix("InChI=")


def measured_indices(raw: str) -> dict[str, float]:
    """A record's measured indices by phase family, under '' where no phase is named.

    Zero and negative values mean "none", and an index that we predicted is not a measurement.
    """
    fields = [(column_key(key), value) for key, value in fields_of(raw)]
    is_ours = (column_key(ORIGIN_KEY), PREDICTED) in fields
    indices: dict[str, float] = {}
    for key, value in sorted(fields, key=lambda field: field[0] not in _INDEX_KEYS):
        if key in (*_INDEX_KEYS, "comment", "comments", "synon"):
            by_phase = [(NIST_PHASES[name.lower()], text) for name, text in _NIST_INDEX.findall(value)]
            own = [] if by_phase or is_ours else [value]
            plain = own if key in _INDEX_KEYS else _NESTED_INDEX.findall(value)
            for phase, text in by_phase + [("", text) for text in plain]:
                if (number := read_number(text, large=True)) and number > 0:
                    indices.setdefault(phase, number)
    return indices


def has_measured_index(raw: str) -> bool:
    try:
        return bool(measured_indices(raw))
    except DataError:
        # Something is written there, so it is not ours to replace.
        return True


def msp_record(raw: str, fields: Fields, replacing: Collection[str] = ()) -> str:
    """A record with fields added before its peaks, less those whose `column_key` is in `replacing`."""
    keyed = [(column_key(field[1]) if (field := _FIELD.match(line)) else None, line) for line in raw.split("\n")[:-1]]
    kept = [(key, line) for key, line in keyed if key not in replacing]
    keys = [key for key, _ in kept]
    after_fields = max((i + 1 for i, key in enumerate(keys) if key), default=0)
    place = keys.index(PEAK_COUNT) if PEAK_COUNT in keys else after_fields
    lines = [line for _, line in kept]
    lines[place:place] = [f"{' '.join(name.split())}: {' '.join(value.split())}" for name, value in fields if value]
    return "\n".join(lines) + "\n\n"


def with_index(raw: str, index: str, origin: str, overwrite: bool) -> str:
    """Put an index under RETENTIONINDEX, unless a measured one stands in the record and is to be kept."""
    # An earlier prediction stays too, since the fields that describe it do.
    if not index or (not overwrite and (has_measured_index(raw) or f"\n{ORIGIN_KEY}: {origin}\n" in raw)):
        return raw
    record = msp_record(raw, [(INDEX_KEY, index), (ORIGIN_KEY, origin)], (*_INDEX_KEYS, column_key(ORIGIN_KEY)))
    return record[:-1]


def new_record(name: str, fields: Fields) -> str:
    """A record made from a table's row. A column of peaks, as `fields_of` makes it, becomes peaks again."""
    peaks = [peak.strip() for key, value in fields if key == PEAKS for peak in value.split(";") if peak.strip()]
    plain = [field for field in fields if column_key(field[0]) not in ("name", PEAKS, PEAK_COUNT)]
    return msp_record("\n".join([f"Name: {name}", f"Num Peaks: {len(peaks)}", *peaks, ""]), plain)[:-1]
