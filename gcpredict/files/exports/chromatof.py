"""LECO ChromaTOF's peak table, of one dimension or two."""

import re
from collections.abc import Callable
from typing import Any

from gcpredict.files.cells import text_of
from gcpredict.files.exports.listing import ListingColumns
from gcpredict.files.table import OUT_OF_999

_FIRST, _SECOND, _IN_SECONDS = "1st Dimension Time (s)", "2nd Dimension Time (s)", "Retention Time (s)"
_TIME = ("R.T. (s)", "R.T. (min)", "R.T. (min:sec)")
_OWN_HEADINGS = ("UniqueMass", "Quant Masses", "Quant S/N", "Lib. RI", "Peak S/N", _FIRST, f"X{_FIRST}")
_OWN_SPELLING = re.compile(r"R\.T\.(\s*\((s|min:sec)\)|\.\.(s|min\.sec)\.)")
_NUMBER = r"\d+(?:[.,]\d+)*"
# Without a space, 456,1.250 is two times, and 1,456.2 is one.
_BOTH_TIMES = re.compile(rf"({_NUMBER})(?:\s*;\s*|\s*,\s+|\s+,)({_NUMBER})|(\d+(?:\.\d+)?),(\d\d?\.\d+)")
_CLOCK = re.compile(r"(\d+):(\d\d(?:[.,]\d+)?)")
_NO_HIT = re.compile(r"(unknown|peak|analyte)\s*\d*$", re.IGNORECASE)
_INCHIKEY = re.compile(r"[A-Z]{14}-[A-Z]{10}-[A-Z]")


def recognises(columns: ListingColumns) -> bool:
    return columns.has(*_OWN_HEADINGS) or any(_OWN_SPELLING.fullmatch(each.strip()) for each in columns.table.header)


def settle(columns: ListingColumns) -> None:
    columns.table.layout = "a LECO ChromaTOF export"
    columns.declare("run", "Sample", "Sample Name", "File", "File Name")
    columns.declare("cas", "CAS")
    columns.declare("formula", "Formula")
    columns.declare_score(OUT_OF_999, "Similarity")
    columns.declare("hit", "Hit #")
    columns.declare_figure("amount", "Area", "Area %", "Height")
    columns.declare_index("ri", "Retention Index")
    columns.declare_index("library_ri", "Lib. RI", "Library RI")
    columns.number_peaks(_settle_times(columns), "Peak #", "Peak Number")
    columns.move_remarks(columns.declare("name", "Name"), _NO_HIT.match)
    if (inchikey := columns.declare("inchikey", "InChIKey")) is not None:
        _rewrite(columns, inchikey, inchikey, lambda text: found[0] if (found := _INCHIKEY.search(text)) else text)


def _settle_times(columns: ListingColumns) -> list[int | None]:
    """Declare the time of the first dimension, and return the columns that tell one peak from another."""
    given = columns.find(*_TIME)
    texts = [] if given is None else [text.strip('"') for text in columns.table.statements(given)]
    if given is not None and not columns.has(_FIRST, f"X{_FIRST}"):
        unit = "min" if given == columns.find("R.T. (min)") else "s"
        if any(map(_BOTH_TIMES.fullmatch, texts)):
            _rewrite(columns, given, columns.add(_FIRST.replace("(s)", f"({unit})")), lambda text: _split(text)[0])
            _rewrite(columns, given, columns.add(_SECOND), lambda text: _split(text)[1])
        elif any(map(_CLOCK.fullmatch, texts)):
            _rewrite(columns, given, columns.add(_IN_SECONDS), _seconds)
    time = columns.declare_time("s", _FIRST, f"X{_FIRST}", "1st Dimension Time (min)", _IN_SECONDS, *_TIME)
    second = columns.declare("second_time", _SECOND, f"X{_SECOND}")
    if second is not None:
        # The width is then that of the second dimension.
        columns.deny("width", "half_width")
    return [time, second, given]


def _rewrite(columns: ListingColumns, read: int, written: int, change: Callable[[str], str]) -> None:
    def step(cells: list[Any]) -> None:
        cells[written] = change(text_of(cells[read]).strip().strip('"'))

    columns.mend(step)


def _split(text: str) -> list[str]:
    found = _BOTH_TIMES.fullmatch(text)
    return [time for time in found.groups() if time] if found else [text, ""]


def _seconds(text: str) -> str:
    if not (found := _CLOCK.fullmatch(text)):
        return text
    return str(round(60 * int(found[1]) + float(found[2].replace(",", ".")), 6))
