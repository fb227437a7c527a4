"""Rows of named values as an aligned table, CSV or JSON."""

import csv
import io
import json
from collections.abc import Mapping, Sequence
from typing import Any, TypeAlias

FORMATS = ("table", "json", "csv")
Row: TypeAlias = Mapping[str, Any]


def render(rows: Sequence[Row], style: str) -> str:
    """All rows have the same keys. A table leaves out columns that are empty throughout."""
    if style == "json":
        return json.dumps(rows, indent=2) + "\n"
    if not rows:
        return ""
    if style == "csv":
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([rows[0], *([_cell(v) for v in row.values()] for row in rows)])
        return text.getvalue()
    columns = [_aligned(name, [row[name] for row in rows]) for name in rows[0] if any(_cell(row[name]) for row in rows)]
    return "".join("  ".join(cells).rstrip() + "\n" for cells in zip(*columns, strict=True))


def rounded(value: float | None, decimals: int) -> float | None:
    return None if value is None else round(value, decimals) + 0.0


def printable(text: str) -> str:
    """Users' text, unable to move a terminal's cursor or break an XML file."""
    return "".join(c if c.isprintable() else " " for c in text)


def shortened(text: str, width: int) -> str:
    text = printable(text[: width + 1])
    return text if len(text) <= width else text[: width - 3] + "..."


def _cell(value: Any) -> str:
    if isinstance(value, list | tuple):
        return "; ".join(map(str, value))
    if isinstance(value, bool):
        return "yes" if value else ""
    return "" if value is None else str(value)


def _aligned(name: str, values: list[Any]) -> list[str]:
    filled = [value for value in values if value is not None]
    if all(type(value) in (int, float) for value in filled):
        decimals = max(len(f"{value:.6f}".rstrip("0").partition(".")[2]) for value in filled)
        cells = [name, *("" if value is None else f"{value:.{decimals}f}" for value in values)]
        width = max(map(len, cells))
        return [cell.rjust(width) for cell in cells]
    cells = [name, *(shortened(_cell(value), 160) for value in values)]
    width = max(map(len, cells))
    return [cell.ljust(width) for cell in cells]
