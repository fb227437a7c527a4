"""Find the header in rows of cells, from delimited text or a worksheet."""

from collections import Counter
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import filled_texts, is_data, looks_like_structure, text_of
from gcpredict.files.formats.heading_rows import is_channel_row, with_row_above, with_row_below
from gcpredict.files.roles.headings import is_column_name
from gcpredict.files.table import SAMPLE_CHARACTERS, SAMPLE_ROWS, Record
from gcpredict.files.text import Input

# A line's number and its cells: a plain tuple, since there may be millions.
Row: TypeAlias = tuple[int, list[Any]]
MOST_COLUMNS = 50_000
_LATEST_HEADER = 40
# What closes a table that was copied from Markdown.
_FENCE = "```"
_CELLS_JUDGED = 300
_MOST_MISSING_CELLS = 50_000_000
# Excel may save every empty row of a sheet, which is just over a million.
MOST_EMPTY_ROWS = 2_000_000


class Grid(NamedTuple):
    """`header_line` is None where the table has no header, and `header` is made up."""

    header: list[str]
    records: Iterator[Record]
    header_line: int | None


class _Start(NamedTuple):
    place: int
    is_header: bool


def find_grid(
    source: Input,
    rows: Iterator[Row],
    joiner: str,
    plain_list: bool = False,
    width_from: Callable[[int], int] | None = None,
) -> Grid:
    """A `plain_list` seldom has a header, so only known column names count as one.

    A worksheet's cells cannot slip, so its table is as wide as its widest row, which `width_from` tells from a line on.
    """
    head = _first_rows(source, rows)
    if not any(_filled(cells) for _, cells in head):
        raise DataError(f"{source.name} is empty")
    start = _locate_header([cells[:_CELLS_JUDGED] for _, cells in head], plain_list)
    titles = [row for row in head[: start.place] if _filled(row[1])]
    first_line, first_cells = head[start.place]
    body = head[start.place + start.is_header :]
    width = max((_extent(cells) for _, cells in body), default=0)
    if start.is_header:
        # Unnamed columns are columns all the same when they are not the odd row's accident.
        width = max(_extent(first_cells), width if width_from else min(width, len(first_cells)))
    if width_from:
        width = max(width, width_from(head[-1][0] + 1))
    if width > MOST_COLUMNS:
        raise too_wide(source, first_line)
    if start.is_header:
        header = [*map(text_of, first_cells), *[""] * width][:width]
        if titles and (joined := with_row_above(header, titles[-1][1])):
            header = joined
            source.notes.append(f"{source.name}: line {titles.pop()[0]} was joined to the headings below it")
        for place in range(min(2, len(body) - 1)):
            if is_channel_row(header, body[place][1], [cells for _, cells in body[place + 1 :]]):
                source.notes.append(f"{source.name}: line {body.pop(place)[0]} names the detector, and was left out")
                break
        if len(body) > 1 and (joined := with_row_below(header, body[0][1], [cells for _, cells in body[1:]])):
            header = joined
            source.notes.append(f"{source.name}: line {body.pop(0)[0]} was joined to the headings above it")
    else:
        header = [f"column{number + 1}" for number in range(width)]
    if titles:
        text = " / ".join(" ".join(filter(None, map(text_of, cells))) for _, cells in titles)
        source.notes.append(f"{source.name}: left out what stands above the table, {excerpt(text, 200)}")
    return Grid(header, _records(source, chain(body, rows), width, joiner), first_line if start.is_header else None)


def too_wide(source: Input, line: int) -> DataError:
    return DataError(f"{source.name}: line {line:,} is over the limit of {MOST_COLUMNS:,} columns")


def too_empty(source: Input) -> DataError:
    return DataError(f"{source.name} is over the limit of {MOST_EMPTY_ROWS:,} empty rows")


def _first_rows(source: Input, rows: Iterator[Row]) -> list[Row]:
    """Enough to find the header by, bounded in number and in size."""
    head, size = [], 0
    for count, (line, cells) in enumerate(rows):
        if count > MOST_EMPTY_ROWS:
            raise too_empty(source)
        if _extent(cells) or cells == [""]:
            head.append((line, cells))
            size += len(cells) + sum(len(cell) for cell in cells if type(cell) is str)
            if len(head) == SAMPLE_ROWS or (size > SAMPLE_CHARACTERS and len(head) > 2):
                break
    return head


def _records(source: Input, rows: Iterator[Row], width: int, joiner: str) -> Iterator[Record]:
    # Half the cost of calling Record, which counts at a million rows.
    new = tuple.__new__
    missing = empty = 0
    for line, cells in rows:
        if len(cells) == width and type(cells[0]) is str and cells[0].strip():
            yield new(Record, (line, cells, "", ""))
        elif (extent := _extent(cells)) > width:
            # The cells may have slipped, so none is trusted; the surplus stays in the last one.
            merged = [*cells[: width - 1], joiner.join(map(text_of, cells[width - 1 : extent]))]
            yield Record(line, merged, f"the row has {extent} cells for {width} columns; check its quotes")
        elif extent == 1 and cells[0] == _FENCE:
            continue
        elif extent or (width == 1 and cells == [""]):
            if (missing := missing + width - len(cells)) > _MOST_MISSING_CELLS:
                raise DataError(f"{source.name} has {width:,} columns, and too many rows that are far shorter")
            yield Record(line, cells[:width] + [""] * (width - len(cells)))
        elif (empty := empty + 1) > MOST_EMPTY_ROWS:
            raise too_empty(source)


def _filled(cells: list[Any]) -> int:
    return len(filled_texts(cells))


def _extent(cells: list[Any]) -> int:
    if cells.count("") == len(cells):
        return 0
    return next((i + 1 for i in reversed(range(len(cells))) if text_of(cells[i]).strip()), 0)


def _locate_header(rows: list[list[Any]], plain_list: bool) -> _Start:
    usual = Counter(map(_filled, reversed(rows))).most_common(1)[0][0]
    scores = []
    for cells in rows[:_LATEST_HEADER]:
        # A row that calls each of many columns "Sample" is no header.
        names = len({cell for cell in cells if is_column_name(cell)})
        if not names and _filled(cells) >= usual and any(map(looks_like_structure, cells)):
            break
        # A name beside data, as in "Time: 12.5", is more likely a remark or a compound than a header.
        numbers = sum(map(is_data, cells))
        wide_enough = 2 * _filled(cells) > usual or names > 1
        is_worded = names > min(numbers, 2) or _filled(cells) > 2 * numbers + 1
        scores.append(names if wide_enough and is_worded else 0)
    if any(scores):
        return _Start(scores.index(max(scores)), True)
    # Samples may be headed 1, 2, 3 or C1, C2, C3, which look like data.
    for place, cells in enumerate(rows[: len(scores)]):
        if sum(map(is_column_name, cells)) > 1 and _filled(cells) >= usual:
            return _Start(place, True)
    lone = plain_list or usual <= 1
    for place, cells in enumerate(rows):
        if text_of(cells[0]).lstrip().startswith("#") and (lone or _filled(cells) < usual):
            continue
        if any(map(is_data, cells)) and (_filled(cells) > 1 or usual <= 1 or any(map(looks_like_structure, cells))):
            return _Start(place, False)
        if lone and _filled(cells):
            return _Start(place, False)
        if _filled(cells) >= min(usual, 2) and _extent(cells) >= usual:
            return _Start(place, True)
    return _Start(0, False)
