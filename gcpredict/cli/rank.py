"""Check library hits, or order candidate structures, against the measured retention index.

  gcpredict rank export.txt --ladder alkanes.cal --phase HP-5MS -o report.xlsx
  gcpredict rank export.txt --self-calibrate --phase HP-5MS --best
  gcpredict rank --ri 1099 --phase DB-5 linalool geraniol

The file is an instrument's export, or any table with a row for each hit. With -o it is written back with the
results added; a name ending in .html gives a page to send to a colleague.
"""

from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.candidates import file_among
from gcpredict.cli.console import counted, exit_status, progress_bar, say, say_remarks, show
from gcpredict.cli.hit_options import add_hit_options, hit_keywords
from gcpredict.errors import DataError
from gcpredict.identification.ranking import VERDICTS
from gcpredict.reports.ranking import findings_line, hit_rows, peak_rows, summary
from gcpredict.support.output import is_same_file
from gcpredict.workflows.rank import rank_file
from gcpredict.workflows.rank.result import RankResult


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("inputs", nargs="+", metavar="CANDIDATE", help="structures or names, or one hit table")
    add_hit_options(parser)
    parser.add_argument("--ri", type=options.number, help="the measured index, where all candidates are for one peak")
    parser.add_argument("--best", action="store_true", help="show one line for each peak, with its best match")
    options.add_format(parser)
    parser.add_argument("-o", "--output", metavar="OUT", help="write the hit table with the results added")
    options.add_overwrite(parser)
    options.add_plot(parser, "the candidates' intervals against the measured index")


def run(arguments: Namespace) -> int:
    options.check_plot(arguments)
    path = file_among(arguments.inputs)
    is_page = (arguments.output or "").lower().endswith((".html", ".htm"))
    if is_page and path and is_same_file(path, arguments.output):
        raise DataError(f"writing the page over {path} would lose the hits; choose another name")
    with progress_bar("hits") as progress:
        keywords = hit_keywords(arguments) | options.keywords(arguments, "ri", "overwrite")
        table = None if is_page else arguments.output
        result = rank_file(path or arguments.inputs, table, progress=progress, **keywords)
    if is_page:
        from gcpredict.web.report import write_report

        write_report(result, arguments.output)
    if arguments.best:
        show(peak_rows(result, arguments.format), arguments.format)
    elif not arguments.output:
        show(hit_rows(result, arguments.format), arguments.format)
    say_remarks(result)
    if arguments.output and not arguments.best:
        for finding, line in summary(result):
            say(finding, line)
    if len(result.peaks) > 1:
        say("peaks", findings_line(result))
    counts = result.counts()
    hits, unchecked = counts["hits"], counts["unchecked"]
    ranked = sum(counts[verdict] for verdict in VERDICTS)
    say("rank", f"{counted(hits, 'candidate')} on {result.phase}, {ranked:,} ranked, {unchecked:,} failed")
    if arguments.plot and ranked:
        _draw(result, arguments.plot)
    return exit_status(hits, unchecked)


def _draw(result: RankResult, path: str) -> None:
    from gcpredict.pictures.candidates import draw_candidates

    has_runs = len({peak.run for peak in result.peaks}) > 1
    candidates, names = {}, {}
    for number, peak in enumerate(result.peaks, 1):
        title = "" if len(result.peaks) == 1 and not peak.peak else f"peak {peak.peak or number}"
        title += f" of {peak.run}" * has_runs
        while title in candidates:
            title += "'"
        candidates[title] = [hit.candidate for hit in peak.hits]
        names[title] = [hit.title for hit in sorted(peak.hits, key=lambda hit: hit.candidate.position)]
    draw_candidates(candidates, path, names)
