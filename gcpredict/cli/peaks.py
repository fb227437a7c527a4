"""Report adjusted time, k, alpha, plates, resolution and replicate RSD for an isothermal run.

  gcpredict peaks run.csv --dead-time 3.251

The table has a time column, and may have name and width (or fwhm). Rows with the same name are replicates.
"""

from argparse import ArgumentParser, Namespace
from dataclasses import asdict

from gcpredict.cli import options
from gcpredict.cli.console import exit_status, say, say_notes, show
from gcpredict.errors import DataError
from gcpredict.files.cells import text_of, time_unit
from gcpredict.reports.rows import rounded
from gcpredict.retention.ladder import SECONDS_IN
from gcpredict.retention.peaks import BASE_PER_HALF_WIDTH, Peak, peak_report
from gcpredict.support.checks import positive

_DECIMALS = {
    "time": 4,
    "adjusted_time": 4,
    "k": 3,
    "alpha": 3,
    "plates": 0,
    "resolution": 2,
    "rsd_percent": 2,
    "sample_rsd_percent": 2,
}


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("file", metavar="PEAKS", help="a peak table, or - for standard input")
    parser.add_argument("--dead-time", type=options.number, required=True, metavar="T", help="see gcpredict deadtime")
    options.add_format(parser)
    options.add_reading(parser, "time")


def run(arguments: Namespace) -> int:
    peaks: list[Peak] = []
    failed = 0
    with options.opened(arguments.file, arguments) as table:
        times = table.numeric_column("time", "retention times", arguments.time_column, "--time-column")
        names, widths, to_base = table.column("name"), table.column("width"), 1.0
        if widths is None or "half" in table.header[widths].lower():
            widths, to_base = table.column("half_width") if widths is None else widths, BASE_PER_HALF_WIDTH
        if widths is not None and (width_unit := time_unit(table.header[widths])):
            to_base *= SECONDS_IN[width_unit] / SECONDS_IN[time_unit(table.header[times]) or width_unit]
        for record in table.records:
            try:
                if (time := table.number(record, times)) is None:
                    raise DataError("there is no retention time")
                width = None if widths is None else table.number(record, widths)
                name = "" if names is None else text_of(record.cells[names]).strip()
                base = None if width is None else positive(width, "the width") * to_base
                peaks.append(Peak(name or f"peak {len(peaks) + failed + 1}", positive(time, "the time"), base))
            except DataError as error:
                failed += 1
                say("error", f"{table.name}, line {record.line}: {error}")
    say_notes(table.notes + [f"{table.name} has no rows"] * (not peaks and not failed))
    rows = [asdict(figures) for figures in peak_report(peaks, arguments.dead_time)]
    show(
        [row | {name: rounded(row[name], places) for name, places in _DECIMALS.items()} for row in rows],
        arguments.format,
    )
    return exit_status(len(peaks) + failed, failed)
