"""Line up the peaks of many runs, and give one table of compounds by samples.

  gcpredict study exports/*.txt --ladder alkanes.csv --phase HP-5MS --blank blank -o study.xlsx
  gcpredict study exports --self-calibrate --phase wax --samples samples.csv -o study.csv

Each file is an export that `rank` reads, with one run or several. The workbook also has the table for a paper, and
traces every peak to its row; a name ending in .html gives a page with a heat map.
"""

from argparse import ArgumentParser, Namespace

from gcpredict.cli import options
from gcpredict.cli.console import ALL_DONE, SOME_FAILED, progress_bar, say, say_remarks, show
from gcpredict.cli.hit_options import add_hit_options, hit_keywords
from gcpredict.identification.study.blanks import USUAL_RATIO
from gcpredict.reports.rows import FORMATS
from gcpredict.reports.study import compound_rows, summary_line
from gcpredict.workflows.study import study_files


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="exports, or patterns or folders of them")
    parser.add_argument(
        "--blank", action="append", default=[], metavar="B", help="a file, or part of a run's name; may be repeated"
    )
    parser.add_argument(
        "--blank-ratio",
        type=options.number,
        default=USUAL_RATIO,
        metavar="R",
        help=f"a row is background if the samples have less than R times the blanks' area (default: {USUAL_RATIO:g})",
    )
    parser.add_argument("--samples", metavar="FILE", help="a table with the columns run, group, ladder and role")
    add_hit_options(parser)
    parser.add_argument("--format", choices=FORMATS, default="csv", help="of standard output (default: csv)")
    parser.add_argument("-o", "--output", metavar="OUT", help="a name ending in .csv, .tsv, .xlsx or .html")


def run(arguments: Namespace) -> int:
    is_page = (arguments.output or "").lower().endswith((".html", ".htm"))
    keywords = options.keywords(arguments, "blank", "blank_ratio", "samples") | hit_keywords(arguments)
    with progress_bar("%") as progress:
        result = study_files(arguments.files, None if is_page else arguments.output, progress=progress, **keywords)
    if is_page:
        from gcpredict.web.report import write_study

        write_study(result, arguments.output)
    elif not arguments.output:
        show(compound_rows(result, arguments.format), arguments.format)
    say_remarks(result)
    for failure in result.failed:
        say("error", failure)
    say("study", summary_line(result))
    return SOME_FAILED if result.failed else ALL_DONE
