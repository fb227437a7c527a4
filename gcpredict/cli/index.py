"""Turn peak times into retention indices with an alkane ladder, or indices into times.

  gcpredict index peaks.csv --ladder alkanes.csv
  gcpredict index peaks.csv --ladder alkanes.csv --method kovats --dead-time 1.12

Every row and column is kept; ri and ri_note are added (rt and rt_note with --inverse).
"""

import gc
from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import ALL_DONE, SOME_FAILED, say, say_notes
from gcpredict.cli.ladder_options import add_ladder, build_ladder
from gcpredict.errors import DataError
from gcpredict.files import msp
from gcpredict.files.cells import column_key, time_unit
from gcpredict.files.ladders import read_ladder_file
from gcpredict.files.table import Record, Table
from gcpredict.files.writing import Additions, record_writer
from gcpredict.retention.ladder import SECONDS_IN, OutsideLadderError


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="PEAKS", help="a peak table or MSP file, or - for standard input")
    add_ladder(parser, "linear")
    parser.add_argument("--inverse", action="store_true", help="from indices to times")
    parser.add_argument("--time-unit", choices=SECONDS_IN, help="of the peaks and the dead time")
    parser.add_argument(
        "--ladder-unit", choices=SECONDS_IN, help="of the ladder; with both units given, it is converted"
    )
    options.add_reading(parser, "time", "ri")
    options.add_writing(parser, ("csv", "tsv", "xlsx", "sdf", "msp", "jsonl"))


def run(arguments: Namespace) -> int:
    ladder_file, method = read_ladder_file(arguments.ladder), arguments.method or "linear"
    if method == "linear" and arguments.dead_time is not None:
        say("note", "the linear method does not use the dead time; for an isothermal run add --method kovats")
    with options.opened(arguments.file, arguments) as table:
        column = _source_column(table, arguments)
        peak_unit = arguments.time_unit or (None if arguments.inverse else time_unit(table.header[column]))
        ladder_unit = arguments.ladder_unit or ladder_file.unit
        factor = SECONDS_IN[ladder_unit] / SECONDS_IN[peak_unit] if ladder_unit and peak_unit else 1.0
        if factor != 1 and not (arguments.time_unit or arguments.ladder_unit):
            say(
                "note",
                f"as the headers say, the ladder is in {ladder_unit} and was converted to the peaks' {peak_unit}",
            )
        ladder = build_ladder({n: time * factor for n, time in ladder_file.times.items()}, method, arguments)
        records, values = _read(table, column, arguments.inverse)
        stated = ladder_unit and peak_unit and (arguments.time_unit or arguments.ladder_unit)
        if not (arguments.inverse or stated):
            try:
                ladder.check_units([value for value in values if isinstance(value, float)])
            except DataError as error:
                raise DataError(f"{error}; state both with --time-unit and --ladder-unit") from None

        convert, decimals = (ladder.time, 4) if arguments.inverse else (ladder.index, 2)
        additions = (
            Additions(("rt", "rt_note")) if arguments.inverse else Additions(("ri", "ri_note"), 0, msp.CALCULATED)
        )
        blank = 0
        with record_writer(table, options.destination(arguments), additions) as write:
            for record, value in zip(records, values, strict=True):
                result, note = None, ""
                try:
                    if isinstance(value, str):
                        raise DataError(value)
                    try:
                        result = round(convert(value), decimals)
                    except OutsideLadderError as error:
                        if not arguments.extrapolate:
                            raise
                        result, note = round(convert(value, True), decimals), f"extrapolated, {error}"
                except DataError as error:
                    note, blank = str(error), blank + 1
                write(record, (result, note))
    say_notes(ladder_file.notes + table.notes)
    say("index", f"{len(records):,} rows, {len(records) - blank:,} converted, {blank:,} left blank")
    return SOME_FAILED if blank else ALL_DONE


def _source_column(table: Table, arguments: Namespace) -> int:
    if not arguments.inverse:
        return table.numeric_column("time", "retention times", arguments.time_column, "--time-column")
    keys = list(map(column_key, table.header))
    if arguments.ri_column is None and table.column("ri") is None and "ripred" in keys:
        return keys.index("ripred")
    return table.numeric_column("ri", "retention indices", arguments.ri_column, "--ri-column")


def _read(table: Table, column: int, inverse: bool) -> tuple[list[Record], list[float | str]]:
    """All records, since units can be judged only from all the times; and each one's number or problem."""
    missing = f"there is no {'index' if inverse else 'retention time'}"
    values: list[float | str] = []
    # The collector would walk the growing list again and again, to find nothing.
    gc.disable()
    try:
        records = list(table.records)
    finally:
        gc.freeze()
        gc.enable()
    for record in records:
        try:
            value = table.number(record, column, inverse)
            values.append(missing if value is None else value)
        except DataError as error:
            values.append(str(error))
    return records, values
