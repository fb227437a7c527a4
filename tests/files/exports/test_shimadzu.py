import re

import pytest

from gcpredict import DataError
from tests.files.exports.reading import read, workbook

HEADER = "[Header]\nData File Name\tC:\\data\\oil.qgd\nOutput Date\t1/1/2020\n\n"
PEAK_ROWS = (
    "Peak#\tRet.Time\tProc.From\tProc.To\tMass\tArea\tHeight\tA/H\tConc.\tMark\tName\tRet. Index\n"
    "1\t5.100\t5.050\t5.150\tTIC\t900\t400\t2.25\t1.0\t   \t\t\n"
    "2\t7.600\t7.550\t7.650\tTIC\t50000\t20000\t2.50\t60.0\t V \tLimonene\t1030\n"
    "3\t9.080\t9.030\t9.130\tTIC\t30000\t12000\t2.50\t39.0\tMI\tOctanal, 7-methyl-\t1104\n"
)
PEAKS = f"[MC Peak Table]\n# of Peaks\t3\nMass\tTIC\n{PEAK_ROWS}\n"
SPECTRA = (
    "[Spectrum Process Table]\n# of Spectrum\t3\n"
    "Spectrum#\tType\tRet.Time\t\t\tBackground\t\t\n\t\tStart\tTop\tEnd\tStart\tTop\tEnd\n"
    "1\tAveraged\t7.595\t7.600\t7.605\t7.550\t7.555\t7.650\n"
    "2\tAveraged\t9.075\t9.085\t9.090\t9.030\t9.035\t9.130\n"
    "3\tSingle\t0.000\t9.500\t0.000\t0.000\t0.000\t0.000\n\n"
)


def hit_rows(first, second):
    return (
        "Spectrum#\tHit #\tSI\tCAS #\tName\tMol.Weight\tMol.Form\tRetention Index\n"
        f"{first}\t1\t93\t138 - 86 - 3\tLimonene $$ Dipentene\t136\tC10H16\t1018\n"
        f'{first}\t2\t90\t0 - 00 - 0\tTerpene "B"\t136\tC10H16\t0\n'
        f"{second}\t1\t95\t49824 - 43 - 3\tOctanal, 7-methyl-\t142\tC9H18O\t1040\n"
    )


def hits(first, second):
    return f"[MS Similarity Search Results for Spectrum Process Table]\n# of Spectrum\t3\n{hit_rows(first, second)}\n"


TRACES = (
    "[MS Chromatogram]\nm/z\tTIC\nRet.Time\tAbsolute Intensity\tRelative Intensity\n4.000\t1000\t1.0\n\n"
    "[MS Spectrum]\n# of Peaks\t2\nm/z\tAbsolute Intensity\tRelative Intensity\n41\t500\t50\n68\t999\t100\n\n"
)
WHOLE = HEADER + PEAKS + SPECTRA + hits(1, 2) + TRACES
JOINED = [
    ("1", "5.100", ""),
    ("2", "7.600", "Limonene $$ Dipentene"),
    ("2", "7.600", 'Terpene "B"'),
    ("3", "9.080", "Octanal, 7-methyl-"),
]


def test_spectra_join_their_peaks_by_time_and_not_by_number():
    table = read(WHOLE)
    assert table.by("peak", "time", "name") == [*JOINED, ("S3", "9.500", "")]
    assert table.by("ri", "library_ri")[1:4] == [("1030", "1018"), ("1030", ""), ("1104", "1040")]
    assert (table.unit, set(table.by("run"))) == ("min", {("oil.qgd",)})


def test_the_heading_of_the_spectra_may_have_its_number_on_the_lower_line():
    spectra = SPECTRA.replace("Spectrum#\tType\tRet.Time", "\t\tTarget").replace(
        "\n\t\tStart", "\nSpectrum#\tType\tStart"
    )
    assert read(HEADER + spectra + hits(1, 2)).by("peak", "time")[1:3] == [("1", "7.600"), ("2", "9.085")]


def test_without_times_of_spectra_the_names_show_how_they_are_numbered():
    assert read(HEADER + PEAKS + hits(2, 3)).by("peak", "time", "name") == JOINED
    shifted = read(HEADER + PEAKS + hits(1, 2))
    assert shifted.by("peak", "time", "name") == JOINED
    assert "matched to them by name" in shifted.notes


def test_hits_that_fit_no_peak_get_no_time():
    table = read(HEADER + PEAKS.replace("Limonene", "A").replace("Octanal", "B") + hits(2, 3))
    assert [time for time, hit in table.by("time", "hit") if hit] == ["", "", ""]
    assert "cannot be matched" in table.notes


def test_a_name_that_the_analyst_changed_is_kept():
    table = read(WHOLE.replace("\tLimonene\t", "\tSylvestrene\t"))
    assert table.column("Label in Peak Table")[:3] == ["", "Sylvestrene", "Sylvestrene"]


def test_runs_stay_apart_even_with_one_name():
    table = read(WHOLE + WHOLE.replace("oil", "leaf") + WHOLE.replace("data", "other"))
    assert [run for run, peak in table.by("run", "peak") if peak == "3"] == ["oil.qgd", "leaf.qgd", "oil.qgd (2)"]


def as_spreadsheet_saves(text, delimiter):
    rows = [line.split("\t") for line in text.splitlines()]
    quoted = [['"' + c.replace('"', '""') + '"' if delimiter in c or '"' in c else c for c in row] for row in rows]
    return "".join(delimiter.join((row + [""] * 12)[:12]) + "\r\n" for row in quoted)


@pytest.mark.parametrize(
    "content",
    [
        WHOLE.encode("utf-16"),
        WHOLE.replace("\n", "\r\n"),
        WHOLE.replace("\t", ","),
        *(as_spreadsheet_saves(WHOLE, delimiter) for delimiter in ",;\t"),
    ],
    ids=["utf-16", "crlf", "unquoted commas", "commas", "semicolons", "padded tabs"],
)
def test_dialects(content):
    assert read(content, "renamed.csv").by("peak", "time", "name")[:4] == JOINED


def test_decimal_commas():
    assert read(re.sub(r"(?<=\d)\.(?=\d)", ",", WHOLE)).by("peak", "time", "hit")[3] == ("3", "9,080", "1")


@pytest.mark.parametrize(
    "sheets",
    [
        {"peaks": PEAK_ROWS, "search": hit_rows(2, 3), "notes": "made on Monday"},
        {"search": HEADER + hits(2, 3), "peaks": HEADER + PEAKS},
        {"all": HEADER + PEAKS + hits(2, 3) + TRACES},
    ],
)
def test_sections_pasted_into_sheets(sheets):
    table = read(workbook(**sheets), "book.xlsx")
    assert table.by("peak", "time", "name") == [(peak, str(float(time)), name) for peak, time, name in JOINED]
    assert len(set(table.by("run"))) == 1


def test_a_sheet_for_each_sample():
    book = workbook(leaf=PEAKS + hits(2, 3), root=PEAKS)
    assert [run for run, peak in read(book, "b.xlsx").by("run", "peak") if peak == "1"] == ["leaf", "root"]
    assert set(read(book, "b.xlsx", sheet="Root").by("run")) == {("root",)}


def test_labsolutions_channels_and_target_compounds():
    table = "# of Peaks\t1\nPeak#\tR.Time\tI.Time\tF.Time\tArea\tID#\tName\n1\t7.600\t7.5\t7.7\t800\t\t\n\n"
    trace = "[Chromatogram (Ch1)]\nR.Time (min)\tIntensity\n0.00033\t-362\n"
    both = read(f"{HEADER}[Peak Table(Ch1)]\n{table}[Peak Table(Ch2)]\n{table}{trace}")
    assert both.by("run", "time", "amount") == [("oil.qgd", "7.600", "800"), ("oil.qgd (Ch2)", "7.600", "800")]
    targets = "[Compound Results (Ch1)]\n# of IDs\t2\nID#\tName\tR.Time\tArea\n1\tA\t0.000\t0\t\n2\tB\t5.826\t65\t\n"
    assert read(HEADER + targets).by("peak", "name", "time") == [("2", "B", "5.826")]


def test_a_peak_tables_own_hits_and_its_zeros_for_none():
    table = read(
        f"{HEADER}[MC Peak Table]\nPeak#\tRet.Time\tName\tRet. Index\tSI\tCAS #\n"
        "1\t6.0\t\t0\t0\t0-0-0\n2\t9.08\tNonanal\t0\t94\t124-19-6\n"
    )
    assert table.by("name", "score", "cas") == [("", "", ""), ("Nonanal", "94", "124-19-6")]
    assert table.headings["ri"] is None


def test_a_file_that_was_cut_short():
    table = read(WHOLE[: WHOLE.index("9.080") + 3])
    assert table.problems == ["", "", "the file ends in the middle of this row"]
    assert "only 1 of its 3 peaks" in read(WHOLE[: WHOLE.index("2\t7.600")]).notes


def test_traces_alone_are_no_peaks():
    with pytest.raises(DataError, match="Shimadzu export, but lists no peaks"):
        read(HEADER + TRACES)
