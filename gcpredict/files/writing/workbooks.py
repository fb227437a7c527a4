"""Records as rows of a workbook."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import IO

from gcpredict.files.workbook import WorkbookRows
from gcpredict.files.writing.columns import Columns, one_by_one
from gcpredict.files.writing.request import WriteRecords


@contextmanager
def workbook_writer(stream: IO[bytes], columns: Columns) -> Iterator[WriteRecords]:
    # A zip file is written out of order, which a pipe or gzip does not allow.
    packed = io.BytesIO()
    rows = WorkbookRows(packed)
    try:
        rows.writerow(columns.names)
        yield one_by_one(lambda record, values: rows.writerow(columns.row(record, values)))
        rows.save()
    finally:
        with suppress(OSError):
            rows.abandon()
    stream.write(packed.getbuffer())
