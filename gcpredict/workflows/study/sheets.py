"""A workbook that has a sheet for each run."""

from collections.abc import Iterator
from contextlib import ExitStack, suppress

from gcpredict.errors import DataError
from gcpredict.files.formats.unread import workbook_kind
from gcpredict.files.reading import open_table
from gcpredict.files.table import Table
from gcpredict.files.text import Input
from gcpredict.files.text import Source as File
from gcpredict.workflows.hits.options import HitOptions

# A sheet is a run if it has this share of the first one's headings. Analysts add columns of their own.
_SAME_COLUMNS = 0.7


def tables_in(file: File, options: HitOptions) -> Iterator[tuple[str, Table]]:
    """The file's table with no title, or else those of its sheets that are runs, with theirs."""
    with open_table(file, options.encoding, options.sheet) as table:
        is_plain_sheet = table.kind in ("xlsx", "xls", "ods") and table.named and options.sheet is None
        titles = _sheets_like(table, file) if is_plain_sheet else []
        if len(titles) < 2:
            table.leave_out_totals()
            yield "", table
            return
    for title in titles:
        with open_table(file, options.encoding, title) as table:
            table.leave_out_totals()
            yield title.strip(), table


def _sheets_like(first: Table, file: File) -> list[str]:
    from gcpredict.files.workbooks import open_sheets

    with ExitStack() as closing:
        source = Input(file, closing)
        kind = workbook_kind(source)
        titles = [sheet.title for sheet in open_sheets(source, kind) if sheet.is_visible] if kind else []
    wanted, alike = _headings(first), []
    for title in titles if len(titles) > 1 else ():
        with suppress(DataError), open_table(file, sheet=title) as table:
            alike += [title] * (len(wanted & _headings(table)) >= _SAME_COLUMNS * len(wanted))
    return alike


def _headings(table: Table) -> set[str]:
    return {heading.strip().casefold() for heading in table.header}
