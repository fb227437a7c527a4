"""Find the header in rows of cells, from delimited text or a worksheet."""

from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice
from typing import Any, TypeAlias

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import is_column_name, looks_like_number, looks_like_structure, text_of
from gcpredict.files.table import SAMPLE_ROWS, Record, Table
from gcpredict.files.text import Input

Row: TypeAlias = tuple[int, list[Any]]
_LATEST_HEADER = 40


def table_from_rows(source: Input, kind: str, rows: Iterator[Row], joiner: str, plain_list: bool = False) -> Table:
    """A `plain_list` seldom has a header, so only known column names count as one."""
    head = list(islice((row for row in rows if _filled(row[1]) or row[1] == [""]), SAMPLE_ROWS))
    if not any(_filled(cells) for _, cells in head):
        raise DataError(f"{source.name} is empty")
    start, named = _locate_header([cells for _, cells in head], plain_list)
    if titles := [cells for _, cells in head[:start] if _filled(cells)]:
        text = " / ".join(" ".join(filter(None, map(text_of, cells))) for cells in titles)
        source.notes.append(f"{source.name}: left out what stands above the table, {excerpt(text, 200)}")
    body = head[start + named :]
    if named:
        header = [text_of(cell) for cell in head[start][1]]
        # Unnamed columns are columns all the same when they are not the odd row's accident.
        widths = sorted(_extent(cells) for _, cells in body) or [0]
        width = max(_extent(header), widths[-1] if kind == "xlsx" else min(widths[-1], len(header)))
        header = (header + [""] * width)[:width]
    else:
        header = [f"column{number + 1}" for number in range(max(_extent(cells) for _, cells in body))]
    return Table(source, kind, header, _records(chain(body, rows), len(header), joiner), named)


def _records(rows: Iterator[Row], width: int, joiner: str) -> Iterator[Record]:
    # Half the cost of calling Record, which counts at a million rows.
    new = tuple.__new__
    for line, cells in rows:
        if len(cells) == width and type(cells[0]) is str and cells[0].strip():
            yield new(Record, (line, cells, "", ""))
        elif (extent := _extent(cells)) > width:
            # The cells may have slipped, so none is trusted; the surplus stays in the last one.
            merged = [*cells[: width - 1], joiner.join(map(text_of, cells[width - 1 : extent]))]
            yield Record(line, merged, f"the row has {extent} cells for {width} columns; check its quotes")
        elif extent or (width == 1 and cells == [""]):
            yield Record(line, (cells + [""] * width)[:width])


def _filled(cells: list[Any]) -> int:
    return sum(1 for cell in cells if text_of(cell).strip())


def _extent(cells: list[Any]) -> int:
    return next((i + 1 for i in reversed(range(len(cells))) if text_of(cells[i]).strip()), 0)


def _holds_data(cells: list[Any]) -> bool:
    return any(looks_like_number(cell) or looks_like_structure(cell) for cell in cells)


def _locate_header(rows: list[list[Any]], plain_list: bool) -> tuple[int, bool]:
    """Where the table starts, and whether it starts with a header."""
    usual = Counter(map(_filled, reversed(rows))).most_common(1)[0][0]
    scores = []
    for cells in rows[:_LATEST_HEADER]:
        names = sum(map(is_column_name, cells))
        if not names and _filled(cells) >= usual and any(map(looks_like_structure, cells)):
            break
        # A name beside data, as in "Time: 12.5", is more likely a remark or a compound than a header.
        numbers = sum(looks_like_number(cell) or looks_like_structure(cell) for cell in cells)
        wide_enough = 2 * _filled(cells) > usual or names > 1
        scores.append(names if wide_enough and (names > numbers or _filled(cells) > 2 * numbers + 1) else 0)
    if any(scores):
        return scores.index(max(scores)), True
    lone = plain_list or usual <= 1
    for index, cells in enumerate(rows):
        if text_of(cells[0]).lstrip().startswith("#") and (lone or _filled(cells) < usual):
            continue
        if _holds_data(cells) and (_filled(cells) > 1 or usual <= 1 or any(map(looks_like_structure, cells))):
            return index, False
        if lone and _filled(cells):
            return index, False
        if _filled(cells) >= min(usual, 2) and _extent(cells) >= usual:
            return index, True
    return 0, False
