"""Add retention indices to a table of peak times, or times to a table of indices."""

from dataclasses import dataclass

from gcpredict.files.formats import fields
from gcpredict.files.ladders.reading import FirstCarbon, LadderFiles
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.times import read_times
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Source as File
from gcpredict.files.writing import Additions, Destination, record_writer
from gcpredict.retention.ladders.ladder import Ladder, convert_or_explain
from gcpredict.support.collector import without_collector
from gcpredict.workflows.common.peak_ladder import LadderOptions, indices_with_notes
from gcpredict.workflows.common.results import Columns, Output, Result


@dataclass(frozen=True)
class IndexResult(Result):
    """`values` has each row's index, or its time if the conversion was `inverse`; None where it was left blank."""

    values: tuple[float | None, ...]
    ladder: Ladder


def index_file(
    path: File,
    ladder: LadderFiles | Ladder,
    output: Output | None = None,
    *,
    method: str | None = None,
    dead_time: float | str | None = None,
    first_carbon: FirstCarbon = None,
    scale: str | None = None,
    extrapolate: bool = False,
    inverse: bool = False,
    time_unit: str | None = None,
    ladder_unit: str | None = None,
    format: str | None = None,
    overwrite: bool = False,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> IndexResult:
    """Convert as `gcpredict index` does, and write the table with the results added if there is an `output`."""
    options = LadderOptions(ladder, method, dead_time, first_carbon, scale, time_unit, ladder_unit)
    with open_table(path, encoding, sheet) as table, without_collector():
        roles = Roles(table, columns)
        # All records are held, since the units can be judged only from all the times.
        records = list(table.records)
        if inverse:
            loaded = options.load(None)
            rows = _times_with_notes(loaded.ladder, table, roles, records, extrapolate)
            additions = Additions(("rt", "rt_note"))
        else:
            if (times := read_times(table, roles, records)) is None:
                raise roles.missing("time")
            loaded = options.load(times.unit, times.values)
            rows = indices_with_notes(loaded.ladder, times.values, times.problems, extrapolate)
            additions = Additions(("ri", "ri_note"), 0, fields.CALCULATED)
        if output is not None:
            with record_writer(table, Destination(output, format, overwrite), additions) as write:
                write(records, rows)
        values = tuple([value for value, _ in rows])
        del records, rows
    return IndexResult(values, loaded.ladder, notes=(*loaded.notes, *table.notes), warnings=loaded.warnings)


def _times_with_notes(
    ladder: Ladder, table: Table, roles: Roles, records: list[Record], extrapolate: bool
) -> list[tuple[float | None, str]]:
    # Any index has a time, so a predicted or a library's one will do here.
    role = next((role for role in ("ri", "predicted_ri", "library_ri") if roles.peek(role) is not None), "ri")
    indices, problems = table.numbers(records, roles.require(role), large=True)
    rows: list[tuple[float | None, str]] = []
    for place, index in enumerate(indices):
        if index is None:
            rows.append((None, problems.get(place, "there is no index")))
        else:
            time, note = convert_or_explain(ladder.time, index, extrapolate)
            rows.append((None if time is None else round(time, 4), note))
    return rows
