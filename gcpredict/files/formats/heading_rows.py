"""Headings that take two rows: a unit or a qualifier under a name, or a group's title over several."""

import re
from itertools import zip_longest
from typing import Any

from gcpredict.files.cells import filled_texts, is_blank, looks_like_number, text_of
from gcpredict.files.roles.headings import is_column_name, is_measurement, qualifier_sense

_UNIT = re.compile(
    r"(?i:min\.?|minutes|sec\.?|seconds|a\.u\.|counts|ml/min|ppm|ppb)|s|%|°C|mm|(?:[mp]A|[mµu]V|counts)(?:\*?s|\*min)?|[nµum]g/[mk]?[Llg]"
)
_WHOSE = ("measured", "calculated", "reference", "predicted")
_ROWS_JUDGED = 10


def with_row_below(header: list[str], below: list[Any], data: list[list[Any]]) -> list[str] | None:
    """The joined headings, or None if the row below is data."""
    lower = _texts(below, len(header))
    if len(header) < 2 or filled_texts(below[len(header) :]):
        return None
    is_units = filled_texts(below) and all(map(_UNIT.fullmatch, filter(None, lower)))
    if is_units:
        return list(map(_joined, header, lower))
    if not _is_subheading(header, lower, data):
        return None
    joined, above = [], ""
    for upper, own in zip(header, lower, strict=True):
        # A merged cell has its text in its first column.
        title = upper.strip() or (above if own else "")
        above = title if own else ""
        is_name = is_column_name(own) and not is_measurement(title) and qualifier_sense(own) is None
        joined.append(_joined(own, title) if is_name else _joined(title, own))
    return joined


def with_row_above(header: list[str], above: list[Any]) -> list[str] | None:
    """The joined headings, or None unless the row above says whose or what some of the measurements are."""
    upper = _texts(above, len(header))
    if any(map(looks_like_number, upper)):
        return None
    if any(is_measurement(text) and not own.strip() for text, own in zip(upper, header, strict=True)):
        # A heading that is merged over both rows has its text in the upper.
        header = [own if own.strip() else text_of(cell) for cell, own in zip_longest(above[: len(header)], header)]
        return with_row_above(header, ["" if text in header else text for text in upper]) or header
    if upper[0]:
        return None
    joined, title = [], ""
    for text, own in zip(upper, header, strict=True):
        title = text or title
        if qualifier_sense(title) in _WHOSE and is_measurement(own):
            joined.append(_joined(own, title))
        elif is_measurement(title) and own.strip() and (text or qualifier_sense(own) in _WHOSE):
            joined.append(own if is_column_name(own) and not qualifier_sense(own) else _joined(title, own))
        else:
            joined.append(own)
    return None if joined == header else joined


def is_channel_row(header: list[str], row: list[Any], data: list[list[Any]]) -> bool:
    """One word under several headings of numbers, as Chromeleon's TIC or FID."""
    texts = _texts(row, len(header))
    filled = [i for i, text in enumerate(texts) if text]
    word = texts[filled[0]] if filled else ""
    if any(texts[i] != word for i in filled) or is_blank(word) or looks_like_number(word) or _UNIT.fullmatch(word):
        return False
    over_numbers = [i for i in filled if _holds_numbers(data, i) and looks_like_number(_texts(data[0], i + 1)[i])]
    return len(over_numbers) > 1 and not qualifier_sense(word) and not word.startswith("#")


def _is_subheading(header: list[str], lower: list[str], data: list[list[Any]]) -> bool:
    """Words over columns of numbers alone, which are a heading's own words or part a merged cell."""
    filled = [i for i, text in enumerate(lower) if not is_blank(text)]
    if any(looks_like_number(lower[i]) and header[i].strip() and is_measurement(header[i]) for i in filled):
        return False
    worded = [i for i in filled if not looks_like_number(lower[i])]
    over_numbers = [i for i in worded if _holds_numbers(data, i)]
    if any(i not in over_numbers and not is_column_name(lower[i]) for i in worded):
        return False
    return any(not header[i].strip() or qualifier_sense(lower[i]) or is_column_name(lower[i]) for i in over_numbers)


def _holds_numbers(data: list[list[Any]], column: int) -> bool:
    texts = [text_of(cells[column]) for cells in data[:_ROWS_JUDGED] if column < len(cells)]
    filled = [text for text in texts if not is_blank(text)]
    return 2 * sum(looks_like_number(text.partition("±")[0]) for text in filled) >= len(filled)


def _texts(cells: list[Any], width: int) -> list[str]:
    """Without the brackets around a unit, or the dash for none."""
    texts = [text_of(cell).strip(" ()[]-") for cell in cells[:width]]
    return texts + [""] * (width - len(texts))


def _joined(name: str, qualifier: str) -> str:
    return f"{name} ({qualifier})" if name and qualifier else name or qualifier
