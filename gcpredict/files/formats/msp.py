"""MSP spectral libraries, and the formats built like them: AMDIS's MSL, and MassBank's records."""

import re
from collections.abc import Collection, Iterator, Sequence

from gcpredict.files.formats.keyed import Block, Field, OpenBlock, field_key, one_line, table_from_fields
from gcpredict.files.formats.spectra import PEAKS, STARTS_WITH_PEAK, spectrum_text
from gcpredict.files.table import Table
from gcpredict.files.text import Input

COUNT_KEYS = ("numpeaks", "pknumpeak")
_LONGEST_NAME = 200
_MASSBANK_END, _MASSBANK_PEAKS = "//", "PK$PEAK"
# These MassBank fields begin with a subtag that says what they hold, as in "CH$LINK: CAS 111-87-5".
_WITH_SUBTAG = ("AC$CHROMATOGRAPHY", "AC$MASS_SPECTROMETRY", "CH$LINK", "MS$FOCUSED_ION", "MS$DATA_PROCESSING")
_PEAK_COUNT = re.compile(r"[\r\n]\s*(?:num[ _.]?peaks|PK\$NUM_PEAK)\s*:", re.IGNORECASE)


def recognises(head: str) -> bool:
    return _PEAK_COUNT.search(head) is not None


def is_massbank(raw: str) -> bool:
    return f"\n{_MASSBANK_PEAKS}:" in raw


def read(source: Input) -> Table:
    table = table_from_fields(source, "msp", _split, fields_of)
    if any(is_massbank(record.raw) for record in table.sample):
        table.left_behind = "its MassBank format"
    return table


def _name_in(line: str) -> str | None:
    """The name of the field that a line holds; None for peaks and other text."""
    name, colon, _ = line.partition(":")
    if not colon or len(name) > _LONGEST_NAME or STARTS_WITH_PEAK.match(line) or name.startswith("#"):
        return None
    return name.strip() if field_key(name) else None


def _split(source: Input) -> Iterator[Block]:
    """A record ends at a second name, at a field that follows its peaks, or at MassBank's two slashes."""
    block = OpenBlock(source)
    named = counted = in_peaks = gap = ended = False
    for number, line in enumerate(source.lines(), 1):
        if line.isspace():
            gap = True
            continue
        if ":" in line and (name := _name_in(line)):
            key = field_key(name)
            if ended or (named and key == "name") or (counted and (in_peaks or gap) and name != _MASSBANK_PEAKS):
                yield block.close()
                named = counted = in_peaks = ended = False
            named = named or key == "name"
            counted = counted or key in COUNT_KEYS
        else:
            in_peaks = counted
            ended = ended or (line[0] == "/" and line.strip() == _MASSBANK_END)
        gap = False
        block.add(number, line)
    if block.lines:
        yield block.close()


def fields_of(raw: str) -> list[Field]:
    """Every `key: value` line with the lines that continue it, then the peaks as one field."""
    names: list[str] = []
    values: list[list[str]] = []
    peaks: list[str] = []
    counted = False
    for line in raw.split("\n"):
        if ":" in line and (name := _name_in(line)):
            value = line.partition(":")[2].strip()
            counted = counted or field_key(name) in COUNT_KEYS
            if name in _WITH_SUBTAG:
                subtag, _, value = value.partition(" ")
                name = f"{name} {subtag}"
            names.append(name)
            values.append([value])
        elif not names or not line or line == _MASSBANK_END:
            continue
        elif counted or (STARTS_WITH_PEAK.match(line) and not names[-1].startswith("PK$")):
            peaks.append(line)
        else:
            values[-1].append(line.strip())
    fields = [Field(name, " ".join(lines).strip()) for name, lines in zip(names, values, strict=True)]
    if spectrum := spectrum_text(line for line in peaks if line[0] != "#"):
        fields.append(Field(PEAKS, spectrum))
    return fields


def writable_name(name: str) -> str:
    """A column's name in a form that reads back as a field's."""
    name = one_line(name.replace(":", " "))[: _LONGEST_NAME - 20]
    return name if _name_in(f"{name}: 1") else f"field {name}".strip()


def with_fields(raw: str, fields: Sequence[Field], replacing: Collection[str] = ()) -> str:
    """A record with fields added before its peaks, less those whose `field_key` is in `replacing`."""
    lines: list[str] = []
    place, counted = 0, False
    for line in raw.split("\n")[:-1]:
        name = _name_in(line) if ":" in line else None
        key = None if name is None else field_key(name)
        if key in replacing:
            continue
        counted = counted or key in COUNT_KEYS
        lines.append(line)
        if not counted and (name or not STARTS_WITH_PEAK.match(line)):
            place = len(lines)
    lines[place:place] = [f"{writable_name(name)}: {one_line(value)}".rstrip() for name, value in fields]
    return "\n".join(lines) + "\n"


def new_record(name: str, fields: Sequence[Field], peaks: Sequence[str]) -> str:
    return with_fields("\n".join([f"Name: {one_line(name)}", f"Num Peaks: {len(peaks)}", *peaks, ""]), fields)
