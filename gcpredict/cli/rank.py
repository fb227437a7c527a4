"""Order candidate structures by how well each explains a measured retention index.

  gcpredict rank --ri 1099 --phase DB-5 "CC(C)=CCCC(C)(O)C=C" "CC(C)=CCCC(C)=CCO"
  gcpredict rank hits.csv --peaks indexed.csv --phase DB-5

A hit table has a row for each candidate, and is grouped by its peak column, or else by its measured index.
With -o, the table is written back with the results added.
"""

from argparse import ArgumentParser, Namespace
from typing import Any, NamedTuple

from gcpredict.cli import options
from gcpredict.cli.candidates import file_among, predict_all
from gcpredict.cli.console import counted, exit_status, say, say_notes, show
from gcpredict.errors import ConditionsError, DataError
from gcpredict.files.cells import text_of
from gcpredict.files.compounds import IndexSource, read_compounds
from gcpredict.files.table import Record, Table
from gcpredict.files.writing import Additions, Destination, record_writer
from gcpredict.models.conditions import find_phase
from gcpredict.prediction.engine import DEFAULT_PHASE
from gcpredict.prediction.ranking import DEFAULT_TOLERANCE, FAILED, Candidate, rank_predictions
from gcpredict.reports.rows import rounded, shortened

_RESULTS = ("rank", "verdict", "ri_pred", "ri_low", "ri_high", "difference", "probability", "rank_note")
_MOST_TWINS_NAMED = 5


class _Hit(NamedTuple):
    name: str
    structure: Any
    measured: float | DataError
    peak: str = ""
    record: Record | None = None


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="CANDIDATE", help="structures, or one hit table")
    parser.add_argument("--ri", type=options.number, help="the measured index, where all candidates are for one peak")
    parser.add_argument("--peaks", metavar="FILE", help="measured indices by peak, as `index` writes them")
    parser.add_argument("--peak-column", metavar="NAME", help="the column that says which peak a row is for")
    parser.add_argument(
        "--tolerance",
        type=options.number,
        default=DEFAULT_TOLERANCE,
        help="the measurement's own 90 %% margin (default: %(default)g)",
    )
    options.add_model(parser, default="general")
    options.add_derivatize(parser)
    options.add_format(parser)
    parser.add_argument("-o", "--output", metavar="OUT", help="write the hit table with the results added")
    options.add_plot(parser, "the candidates' intervals against the measured index")
    options.add_reading(parser, "structure", "ri")


def run(arguments: Namespace) -> int:
    options.check_plot(arguments)
    table = None
    if path := file_among(arguments.inputs):
        with options.opened(path, arguments) as table:
            hits = _read_hits(table, arguments)
        say_notes(table.notes)
    elif arguments.ri is None or arguments.output or arguments.peaks:
        raise DataError("structures as arguments need --ri; --peaks and -o are for a hit table")
    else:
        hits = [_Hit(text, text, arguments.ri) for text in arguments.inputs]

    predictions = predict_all([hit.structure for hit in hits], arguments)
    groups: dict[tuple[str, float | str], list[int]] = {}
    for place, hit in enumerate(hits):
        groups.setdefault(
            (hit.peak, str(hit.measured) if isinstance(hit.measured, DataError) else hit.measured), []
        ).append(place)
    results: dict[int, dict[str, Any]] = {}
    rankings: dict[str, list[Candidate]] = {}
    names: dict[str, list[str]] = {}
    for (peak, measured), places in groups.items():
        title = f"peak {peak}" if peak else "" if len(groups) == 1 else f"peak {len(rankings) + 1}"
        names[title] = [hits[place].name or predictions[place].input for place in places]
        if isinstance(measured, str):
            ranking = [Candidate(i, predictions[place], FAILED) for i, place in enumerate(places)]
        else:
            ranking = rankings[title] = rank_predictions(
                measured, [predictions[p] for p in places], arguments.tolerance
            )
        for candidate in ranking:
            results[places[candidate.position]] = _result(
                candidate, names[title], measured if isinstance(measured, str) else ""
            )

    if table is not None and arguments.output:
        with record_writer(table, Destination(arguments.output), Additions(_RESULTS)) as write:
            write([hit.record for hit in hits if hit.record], [list(results[i].values()) for i in range(len(hits))])
    else:
        show(
            [
                _row(hits[place], predictions[place].smiles, result, arguments.format)
                for place, result in results.items()
            ],
            arguments.format,
        )
    if arguments.plot and rankings:
        from gcpredict.pictures.candidates import draw_candidates

        draw_candidates(rankings, arguments.plot, names)
    failed = sum(result["verdict"] == FAILED for result in results.values())
    on = f" on {predictions[0].phase}" if predictions else ""
    say("rank", f"{counted(len(hits), 'candidate')}{on}, {len(hits) - failed:,} ranked, {failed:,} failed")
    return exit_status(len(hits), failed)


def _read_hits(table: Table, arguments: Namespace) -> list[_Hit]:
    try:
        family = find_phase(arguments.phase or DEFAULT_PHASE).family
    except ConditionsError:
        family = ""
    peak_column = table.column("peak", arguments.peak_column)
    compounds = list(read_compounds(table, arguments.column))
    peaks = ["" if peak_column is None else text_of(each.record.cells[peak_column]).strip() for each in compounds]
    records = [each.record for each in compounds]
    measured: list[float | DataError]
    if arguments.ri is not None:
        measured, peaks = [arguments.ri] * len(compounds), [""] * len(compounds)
    elif peak_column is None and not arguments.peaks:
        index_of = IndexSource(table, arguments.ri_column, family)
        measured = [index_of.or_problem(record) for record in records]
    else:
        # Exports often name a peak only on its first row.
        for place in range(1, len(peaks)):
            peaks[place] = peaks[place] or peaks[place - 1]
        if arguments.peaks:
            table.require("peak", "peak numbers to match with --peaks", arguments.peak_column)
            with options.opened(arguments.peaks, Namespace(encoding=None, sheet=None)) as indexed:
                column, rows = (
                    indexed.require("peak", "peak numbers", arguments.peak_column),
                    list(indexed.records),
                )
            by_peak = _index_by_peak(
                indexed, rows, [text_of(row.cells[column]).strip() for row in rows], arguments, family
            )
        else:
            by_peak = _index_by_peak(table, records, peaks, arguments, family)
        measured = [by_peak.get(peak, DataError(f"peak {peak} is not in {arguments.peaks}")) for peak in peaks]
    return [
        _Hit(each.name, each.structure, ri, peak, each.record)
        for each, ri, peak in zip(compounds, measured, peaks, strict=True)
    ]


def _index_by_peak(
    table: Table, records: list[Record], peaks: list[str], arguments: Namespace, family: str
) -> dict[str, float | DataError]:
    index_of = IndexSource(table, arguments.ri_column, family)
    seen: dict[str, list[float | DataError]] = {}
    for peak, record in zip(peaks, records, strict=True):
        seen.setdefault(peak, []).append(index_of.or_problem(record))
    by_peak: dict[str, float | DataError] = {}
    for peak, values in seen.items():
        numbers = sorted({value for value in values if isinstance(value, float)})
        if len(numbers) > 1:
            by_peak[peak] = DataError(f"the peak has different measured indices, {numbers[0]:g} and {numbers[-1]:g}")
        else:
            by_peak[peak] = numbers[0] if numbers else values[0]
    return by_peak


def _result(candidate: Candidate, names: list[str], problem: str) -> dict[str, Any]:
    made = candidate.prediction
    twins = [shortened(names[other], 40) for other in candidate.inseparable]
    twins[_MOST_TWINS_NAMED:] = ["..."] * (len(twins) > _MOST_TWINS_NAMED)
    notes = [problem, made.error, f"cannot be told from {', '.join(twins)}" if twins else "", *made.warnings]
    values = (candidate.rank, candidate.verdict, made.ri, made.low, made.high, candidate.difference)
    return dict(
        zip(
            _RESULTS,
            (*values, rounded(candidate.probability, 3), "; ".join(filter(None, notes))),
            strict=True,
        )
    )


def _row(hit: _Hit, smiles: str | None, result: dict[str, Any], style: str) -> dict[str, Any]:
    head = {"peak": hit.peak, "ri": None if isinstance(hit.measured, DataError) else hit.measured}
    if style != "table":
        return {**head, "name": hit.name, "smiles": smiles, **result}
    whole = {name: rounded(result[name], 0) for name in ("ri_pred", "ri_low", "ri_high", "difference")}
    return {**head, "candidate": shortened(hit.name or smiles or str(hit.structure), 40), **result, **whole}
