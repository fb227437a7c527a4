"""Turn peak times into retention indices with an alkane ladder, or indices into times.

  gcpredict index peaks.csv --ladder alkanes.csv
  gcpredict index peaks.csv --ladder alkanes.csv --method kovats --dead-time 1.12

Every row and column is kept; ri and ri_note are added (rt and rt_note with --inverse).
"""

import gc
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from contextlib import contextmanager

from gcpredict.cli import options
from gcpredict.cli.console import ALL_DONE, SOME_FAILED, counted, say, say_notes
from gcpredict.cli.ladder_options import add_ladder, build_ladder
from gcpredict.errors import DataError
from gcpredict.files import msp
from gcpredict.files.cells import column_key, time_unit
from gcpredict.files.ladders import LadderFile, read_ladder_file
from gcpredict.files.table import Table
from gcpredict.files.writing import OUTPUT_KINDS, Additions, record_writer
from gcpredict.retention.ladder import SECONDS_IN, Ladder, convert_or_explain


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="PEAKS", help="a peak table or MSP file, or - for standard input")
    add_ladder(parser, "linear")
    parser.add_argument("--inverse", action="store_true", help="from indices to times")
    parser.add_argument("--time-unit", choices=SECONDS_IN, help="of the peaks and the dead time")
    parser.add_argument(
        "--ladder-unit", choices=SECONDS_IN, help="of the ladder; with both units given, it is converted"
    )
    options.add_reading(parser, "time", "ri")
    options.add_writing(parser, [kind for kind in OUTPUT_KINDS if kind != "smi"])


def run(arguments: Namespace) -> int:
    ladder_file, method = read_ladder_file(arguments.ladder), arguments.method or "linear"
    if method == "linear" and arguments.dead_time is not None:
        say("note", "the linear method does not use the dead time; for an isothermal run add --method kovats")
    with options.opened(arguments.file, arguments) as table, _without_collector():
        column = _source_column(table, arguments)
        # All records are held, since the units can be judged only from all the times.
        records = list(table.records)
        values, problems = table.numbers(records, column, large=arguments.inverse)
        ladder = _ladder_in_peak_units(ladder_file, method, table.header[column], values, arguments)
        rows = _convert(ladder, values, problems, arguments)
        additions = (
            Additions(("rt", "rt_note")) if arguments.inverse else Additions(("ri", "ri_note"), 0, msp.CALCULATED)
        )
        with record_writer(table, options.destination(arguments), additions) as write:
            write(records, rows)
    blank = [result for result, _ in rows].count(None)
    say_notes(ladder_file.notes + table.notes)
    say("index", f"{counted(len(records), 'row')}, {len(records) - blank:,} converted, {blank:,} left blank")
    return SOME_FAILED if blank else ALL_DONE


@contextmanager
def _without_collector() -> Iterator[None]:
    """It would walk the growing lists again and again, to find nothing."""
    gc.disable()
    try:
        yield
    finally:
        gc.freeze()
        gc.enable()


def _source_column(table: Table, arguments: Namespace) -> int:
    if not arguments.inverse:
        return table.numeric_column("time", "retention times", arguments.time_column, "--time-column")
    keys = list(map(column_key, table.header))
    if arguments.ri_column is None and table.column("ri") is None and "ripred" in keys:
        return keys.index("ripred")
    return table.numeric_column("ri", "retention indices", arguments.ri_column, "--ri-column")


def _ladder_in_peak_units(
    ladder_file: LadderFile, method: str, title: str, values: list[float | None], arguments: Namespace
) -> Ladder:
    peak_unit = arguments.time_unit or (None if arguments.inverse else time_unit(title))
    ladder_unit = arguments.ladder_unit or ladder_file.unit
    by_flag = arguments.time_unit or arguments.ladder_unit
    factor = SECONDS_IN[ladder_unit] / SECONDS_IN[peak_unit] if ladder_unit and peak_unit else 1.0
    if factor != 1 and not by_flag:
        say("note", f"as the headers say, the ladder is in {ladder_unit} and was converted to the peaks' {peak_unit}")
    ladder = build_ladder({n: time * factor for n, time in ladder_file.times.items()}, method, arguments)
    if not (arguments.inverse or (ladder_unit and peak_unit and by_flag)):
        try:
            ladder.check_units([value for value in values if value])
        except DataError as error:
            raise DataError(f"{error}; state both with --time-unit and --ladder-unit") from None
    return ladder


def _convert(
    ladder: Ladder, values: list[float | None], problems: dict[int, str], arguments: Namespace
) -> list[tuple[float | None, str]]:
    convert, scale, what = (
        (ladder.time, 10_000, "index") if arguments.inverse else (ladder.index, 100, "retention time")
    )

    def with_note(place: int) -> tuple[float | None, str]:
        if (value := values[place]) is None:
            return None, problems.get(place, f"there is no {what}")
        result, note = convert_or_explain(convert, value, arguments.extrapolate)
        return None if result is None else (result * scale + 0.5) // 1 / scale, note

    results = [None] * len(values) if arguments.inverse else ladder.indices(values)
    # Rounding by arithmetic is several times faster than round().
    return [with_note(i) if ri is None else ((ri * scale + 0.5) // 1 / scale, "") for i, ri in enumerate(results)]
