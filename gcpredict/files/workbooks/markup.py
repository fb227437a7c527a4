"""The XML of cells, and small edits to a part's XML that leave the rest of it as it is."""

import math
import re
from functools import cache
from typing import Any

from gcpredict.errors import DataError

MOST_ROWS, MOST_COLUMNS = 1_048_576, 16_384
_MOST_CELL_CHARACTERS = 32_767
# An element's name may have any prefix, and the values of its attributes any character but their own quote.
PREFIX = r"(?:[\w.-]++:)?"
ATTRIBUTES = r"""(?:\s++[^\s=/>]++\s*+=\s*+(?:"[^"]*+"|'[^']*+'))*+\s*+"""
_ENTITIES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"}
_NEEDS_ESCAPE = re.compile('[&<>"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)')
_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")


class NotEditableError(DataError):
    """A workbook is built in a way that cannot be changed safely."""


@cache
def column_letters(column: int) -> str:
    """A for 0."""
    return (column_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


@cache
def _column_number(letters: str) -> int:
    if not (0 < len(letters) <= 3 and letters.isascii() and letters.isalpha()):
        raise ValueError(f"{letters[:10]!r} is not a column")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters.upper()))) - 1


def column_of(reference: str) -> int:
    """1 for B7."""
    return _column_number(reference.rstrip("0123456789"))


def escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda found: _ENTITIES.get(found[0]) or f"_x{ord(found[0]):04X}_", text)


def unescaped(text: str) -> str:
    """Workbooks write a character that XML lacks as _x001F_."""
    if "_x" not in text:
        return text
    halves = _ESCAPED.sub(lambda found: chr(int(found[1], 16)), text)
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def cell_markup(column: int, row: int, value: Any, style: int = 0) -> str:
    """Text is stored as text, so no cell can become a formula."""
    start = f'<c r="{column_letters(column)}{row}"' + (f' s="{style}"' if style else "")
    if value is None or value == "":
        return f"{start}/>" if style else ""
    if isinstance(value, bool):
        return f'{start} t="b"><v>{value:d}</v></c>'
    if (isinstance(value, int) and abs(value) < 10**15) or (isinstance(value, float) and math.isfinite(value)):
        return f"{start}><v>{value}</v></c>"
    text = str(value)
    if len(text) > _MOST_CELL_CHARACTERS:
        raise DataError(
            f"row {row} has a cell of {len(text):,} characters, and a worksheet holds "
            f"{_MOST_CELL_CHARACTERS:,} at most; write CSV instead"
        )
    space = ' xml:space="preserve"' if text != text.strip() or "\n" in text else ""
    return f'{start} t="inlineStr"><is><t{space}>{escaped(text)}</t></is></c>'


def width_markup(column: int, values: list[Any]) -> str:
    """A column wide enough for its heading with a filter's button, and for most of its values."""
    heading, *others = [len(str(value)) if value is not None else 0 for value in values]
    width = min(max(heading + 4, max(others, default=0) + 2, 8), 50)
    return f'<col min="{column + 1}" max="{column + 1}" width="{width}" customWidth="1"/>'


def check_size(rows: int, columns: int) -> None:
    if rows > MOST_ROWS:
        raise DataError(f"a worksheet holds {MOST_ROWS:,} rows at most; write CSV instead")
    if columns > MOST_COLUMNS:
        raise DataError(f"a worksheet holds {MOST_COLUMNS:,} columns at most, not {columns:,}; write CSV instead")


@cache
def start_tag(name: str) -> re.Pattern[str]:
    """Its groups are `prefix`, and `empty` for an element that closes itself."""
    return re.compile(rf"<(?P<prefix>{PREFIX}){name}{ATTRIBUTES}(?P<empty>/?)>")


@cache
def whole_element(name: str) -> re.Pattern[str]:
    """For elements that do not hold others of their name. Its groups are `start`, `prefix` and `content`."""
    start = rf"(?P<start><(?P<prefix>{PREFIX}){name}{ATTRIBUTES})"
    return re.compile(rf"{start}(?:/>|>(?P<content>.*?)</(?P=prefix){name}\s*>)", re.DOTALL)


@cache
def _attribute(name: str) -> re.Pattern[str]:
    return re.compile(rf"""\s{name}\s*=\s*(["'])(.*?)\1""")


def attribute(tag: str, name: str) -> str:
    found = _attribute(name).search(tag)
    return found[2] if found else ""


def with_attribute(tag: str, name: str, value: object) -> str:
    """A start tag, whole or without its end, with an attribute set. None removes it."""
    text = "" if value is None else f' {name}="{value}"'
    if found := _attribute(name).search(tag):
        return tag[: found.start()] + text + tag[found.end() :]
    body = tag.rstrip("/>")
    return body + text + tag[len(body) :]


def prefixed(markup: str, prefix: str) -> str:
    return re.sub("</?", rf"\g<0>{prefix}", markup) if prefix else markup


def with_children(xml: str, name: str, children: list[str], count: int | None = None) -> str:
    """The XML with children added at the end of its first element of a name, whose `count` may be set."""
    if (found := whole_element(name).search(xml)) is None:
        raise NotEditableError(f"it has no {name} element")
    start = found["start"] if count is None else with_attribute(found["start"], "count", count)
    content = (found["content"] or "") + prefixed("".join(children), found["prefix"])
    return f"{xml[: found.start()]}{start}>{content}</{found['prefix']}{name}>{xml[found.end() :]}"
