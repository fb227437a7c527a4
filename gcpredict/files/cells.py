"""What a cell means: blanks, and numbers as people write them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from gcpredict.errors import DataError, excerpt

_BLANKS = {"", "-", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "nd", "n.d.", "none", "null"}
_NUMBER = re.compile(r"[-+]?(\d[\d.,]*|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = {mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_GROUP_SPACE = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_TOTALS = re.compile(
    r"(?i)(?:(?:grand |sub-?)?totals?|sum|summe|gesamt|(?:gesamt)?ergebnis|totale|totaal|итого|合计|合計)"
    r"(?: \(?(?:of|all|identified|peaks?|areas?|compounds|%)\)?){0,3} ?:?"
)
_SMILES_LIKE = re.compile(r"(?=.*[Cc])(?:\[[^\]]+\]|Br|Cl|[BCNOPSFIbcnops\d\-=#()/\\.%:*])+")


def text_of(cell: Any) -> str:
    return "" if cell is None else str(cell)


def filled_texts(cells: Iterable[Any]) -> list[str]:
    return [text for cell in cells if (text := text_of(cell).strip())]


def is_blank(text: str) -> bool:
    """Empty, or one of the ways to write "none"."""
    return len(text) < 50 and text.strip().casefold() in _BLANKS


def means_totals(text: str) -> bool:
    return _TOTALS.fullmatch(text) is not None


def is_totals(cells: list[Any]) -> bool:
    """A word such as "Total", and then figures alone. Before a compound's name, it would be a sample's."""
    texts = (text for cell in cells if not is_blank(text := text_of(cell).strip()))
    return means_totals(next(texts, "")) and not any(text[0].isalpha() for text in texts)


def looks_like_structure(cell: Any) -> bool:
    text = text_of(cell).strip()[:500]
    return text.startswith("InChI=") or _SMILES_LIKE.fullmatch(text) is not None


def looks_like_number(cell: Any) -> bool:
    return _NUMBER.fullmatch(text_of(cell).strip()) is not None


def is_data(cell: Any) -> bool:
    """What no heading and no part of a name is."""
    return looks_like_number(cell) or looks_like_structure(cell)


def read_number(cell: Any, decimal: str = "", large: bool = False) -> float | None:
    """A finite number, or None for a blank.

    `decimal` is the decimal mark that the file is seen to use, if any. It settles whether 1,234 is a
    thousand or a little over one; where the file gives no sign, `large` does.
    """
    text = unicodedata.normalize("NFKC", text_of(cell)).replace("−", "-").strip().lstrip("'")
    if text.casefold() in _BLANKS:
        return None
    text = _GROUP_SPACE.sub("", text)
    if _NUMBER.fullmatch(text):
        if "," in text and "." in text:
            grouping = "," if text.rindex(",") < text.rindex(".") else "."
            whole = text[: max(text.rindex(","), text.rindex("."))]
            text = text.replace(grouping, "") if _GROUPED[grouping].fullmatch(whole) else ""
        elif _GROUPED[","].fullmatch(text) and (large or decimal == "."):
            text = text.replace(",", "")
        elif _GROUPED["."].fullmatch(text) and large and decimal == ",":
            text = text.replace(".", "")
        try:
            if math.isfinite(value := float(text.replace(",", "."))):
                return value
        except ValueError:
            pass
    raise DataError(f"{excerpt(cell)} is not a number")


def number_or_none(cell: Any) -> float | None:
    """For judging a column, where a cell that is no number is no fault."""
    try:
        decimal = _decimal_shown(text_of(cell).strip())
        return read_number(cell, decimal, large=bool(decimal))
    except DataError:
        return None


def decimal_mark(cells: list[Any]) -> str:
    """The decimal mark that these cells show beyond doubt, or ''."""
    seen = set(map(_decimal_shown, filter(looks_like_number, filled_texts(cells)))) - {""}
    return seen.pop() if len(seen) == 1 else ""


def _decimal_shown(text: str) -> str:
    """1,5 and 1.234.567 both show a comma, and 1,234 nothing."""
    mark = next((c for c in reversed(text) if c in ".,"), "")
    if mark and _GROUPED[mark].fullmatch(text):
        return "" if text.count(mark) == 1 else ".,".replace(mark, "")
    return mark
