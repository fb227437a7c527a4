"""Predict the elution order, times and resolution of a mixture, and flag likely co-elutions.

  gcpredict simulate mixture.csv --phase DB-5 --ladder alkanes.csv --plates 100000 --plot run.svg

With --temperature the run is isothermal; without it, programmed as the ladder was.
"""

from argparse import ArgumentParser, Namespace
from typing import Any

from gcpredict.cli import options
from gcpredict.cli.candidates import file_among, predict_all
from gcpredict.cli.console import counted, exit_status, say, say_notes, show
from gcpredict.cli.ladder_options import add_ladder, build_ladder
from gcpredict.files.compounds import read_compounds
from gcpredict.files.ladders import read_ladder_file
from gcpredict.prediction.simulation import SimulatedPeak, place_peaks
from gcpredict.reports.rows import rounded, shortened


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="STRUCTURE", help="structures, or one file of them")
    add_ladder(parser, "kovats if there is a --temperature")
    parser.add_argument("--plates", type=options.number, required=True, metavar="N", help="the column's plate count")
    parser.add_argument(
        "--length-ratio", type=options.number, default=1.0, metavar="R", help="try a column R times as long"
    )
    options.add_model(parser, default="general")
    options.add_derivatize(parser)
    options.add_format(parser)
    options.add_plot(parser, "the chromatogram")
    options.add_reading(parser, "structure")


def run(arguments: Namespace) -> int:
    options.check_plot(arguments)
    names, structures = arguments.inputs, arguments.inputs
    if path := file_among(arguments.inputs):
        with options.opened(path, arguments) as table:
            compounds = list(read_compounds(table, arguments.column))
        say_notes(table.notes)
        names, structures = [each.name for each in compounds], [each.structure for each in compounds]
    ladder_file = read_ladder_file(arguments.ladder)
    say_notes(ladder_file.notes)
    method = arguments.method or ("linear" if arguments.temperature is None else "kovats")
    ladder = build_ladder(ladder_file.times, method, arguments)
    predictions = predict_all(structures, arguments)
    peaks = place_peaks(predictions, ladder, arguments.plates, arguments.length_ratio, arguments.extrapolate)
    show([_row(peak, names[peak.position], arguments.format) for peak in peaks], arguments.format)
    unplaced = sum(peak.time is None for peak in peaks)
    if arguments.plot and unplaced < len(peaks):
        from gcpredict.pictures.chromatogram import draw_chromatogram

        draw_chromatogram(peaks, arguments.plot, names)
    crowded = sum(peak.coelutes for peak in peaks)
    say(
        "simulate",
        f"{counted(len(peaks) - unplaced, 'peak')}, {crowded:,} likely to co-elute, {unplaced:,} not placed",
    )
    return exit_status(len(peaks), unplaced)


def _row(peak: SimulatedPeak, name: str, style: str) -> dict[str, Any]:
    made = peak.prediction
    if style == "table":
        head: dict[str, Any] = {"name": shortened(name or made.input, 40), "ri_pred": rounded(made.ri, 0)}
    else:
        head = {"name": name, "smiles": made.smiles, "ri_pred": made.ri}
    times = {field: rounded(getattr(peak, field), 3) for field in ("time", "earliest", "latest", "width")}
    flags = {
        "resolution": rounded(peak.resolution, 2),
        "coelutes": peak.coelutes,
        "order_uncertain": peak.order_uncertain,
    }
    return {**head, **times, **flags, "note": "; ".join(filter(None, [peak.note, *made.warnings]))}
