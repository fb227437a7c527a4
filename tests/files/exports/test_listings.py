"""MassHunter, AMDIS's report, ChromaTOF, MS-DIAL and GNPS."""

import pytest

from tests.conftest import CASES
from tests.files.exports.reading import read, workbook


def test_masshunter_numbers_the_peaks_of_each_run_in_any_order():
    table = read(
        "File Name,Component RT,Compound Name,Match Factor,Component RI,Library RI\n"
        "a.D,7.6,Limonene,95,1030,1018\nb.D,7.6,Eucalyptol,90,1030,\na.D,9.08,,,1104,\n"
        'a.D,7.6,"Cyclohexene, 1-methyl-",80,1030,0\n'
    )
    assert table.by("run", "peak") == [("a.D", "1"), ("b.D", "1"), ("a.D", "2"), ("a.D", "1")]
    assert (table.headings["ri"], table.headings["library_ri"], table.unit) == ("Component RI", "Library RI", "min")


def test_one_time_spelled_twice_is_one_peak_and_totals_are_none():
    table = read("Compound Name,Component RT\nLimonene,7.6\nEucalyptol,7.60\nTotal,15.2\n")
    assert table.by("peak") == [("1",), ("1",)]
    assert "left out the totals in row 4" in table.notes


def test_a_sample_may_be_called_total():
    assert read("Sample Name,Component RT,Compound Name\nTotal,7.6,Limonene\n").by("run") == [("Total",)]


def test_rows_beyond_the_sample_are_completed_too():
    rows = "".join(f"{5 + i / 100},Nonanal,90\n" for i in range(250))
    assert read(f"Component RT,Compound Name,Match Factor\n{rows}").by("peak")[-1] == ("250",)


def test_a_column_that_the_user_added_is_not_hidden():
    table = read("FileName\tName\tRT\tRI\tNet\tLRI\tFormula\na.FIN\tNonanal\t9.08\t\t95\t1104\tC9H18O\n")
    assert (table.layout, table.headings["ri"], table.headings["formula"]) == ("an AMDIS report", "LRI", "Formula")


def test_amdis_marks_and_library_ids_move_aside():
    heading = "FileName\tCAS\tName\tRT\tRI\tWidth\tScan\tRI-RI(lib)\tNet\n"
    table = read(
        f"{heading}a.FIN\t124196\t??? Nonanal\t9.08\t1104\t5.2 scans\t700\t2.0\t95\t\n"
        f"a.FIN\tMYLIB~1-N1002\t>Decanal\t9.08\t1104\t5.2 scans\t700\t\t70\n"
        f"{heading}b.FIN\t124197\tOwn\t9.08\t\t4 scans\t700\t\t80\n"
    )
    assert table.by("run", "peak", "name", "cas") == [
        ("a.FIN", "1", "Nonanal", "124196"),
        ("a.FIN", "1", "Decanal", ""),
        ("b.FIN", "1", "Own", ""),
    ]
    assert table.column("Remark") == ["???", ">", ""]
    assert table.column("Library Entry") == ["", "MYLIB~1-N1002", "124197"]
    assert table.headings["ri"] == "RI"


@pytest.mark.parametrize(
    ("heading", "cell", "time", "unit"),
    [
        ("R.T. (s)", "456.5, 1.250", "456.5", "s"),
        ("R.T...s.", "456 , 1.250", "456", "s"),
        ("R.T. (s)", "456,5, 1,250", "456,5", "s"),
        ("R.T. (s)", "456,5; 1,25", "456,5", "s"),
        ("R.T. (s)", "456,1.250", "456", "s"),
        ("R.T. (s)", "1,456.2", "1,456.2", "s"),
        ("R.T. (s)", "456,25", "456,25", "s"),
        ("R.T. (min:sec)", "7:36.5", "456.5", "s"),
        ("R.T. (min)", "7.6", "7.6", "min"),
    ],
)
def test_chromatof_times(heading, cell, time, unit):
    table = read(f"Name\t{heading}\tQuant Masses\nLimonene\t{cell}\t68\n")
    assert (table.by("time"), table.unit, table.rows[0][heading]) == ([(time,)], unit, cell)


KEY = "HUMNYLRZRPPJDN-UHFFFAOYSA-N"
CHROMATOF = (
    "Name\tR.T. (s)\tRetention Index\tLib. RI\tInChIKey\tSimilarity\tSpectrum\n"
    f"Benzaldehyde\t555, 0.832\t969.5\t962 ± 3(413)\t<a href='https://example.org/{KEY}'>{KEY}</a>\t971\t77:999\n"
    "Unknown 12\t555, 1.664\t969.5\t\t\t\t57:999\n"
)


@pytest.mark.parametrize("content", [CHROMATOF, workbook(peaks=CHROMATOF)], ids=["text", "xlsx"])
def test_chromatof_in_two_dimensions(content):
    table = read(content)
    assert table.by("peak", "name", "inchikey", "ri") == [("1", "Benzaldehyde", KEY, "969.5"), ("2", "", "", "969.5")]
    assert table.headings["library_ri"] == "Lib. RI"


def test_msdial_blanks_its_ways_to_say_none():
    text = (CASES / "msdial.txt").read_text().replace("975.0", "-1").replace("Nonanal", "w/o MS2:Nonanal")
    table = read(text.replace("run1", "Sample"))
    assert table.by("peak", "name", "ri", "library_ri") == [("0", "", "", ""), ("1", "Nonanal", "1104.0", "1102")]
    assert (table.column("SMILES")[0], table.headings["run"]) == ("", None)


def test_gnps():
    table = read((CASES / "gnps_hits.tsv").read_bytes())
    assert table.by("peak", "time", "score") == [
        ("11", "544.8", "0.91"),
        ("11", "544.8", "0.62"),
        ("12", "504.0", "0.88"),
    ]
    assert table.unit == "s"


def test_shimadzus_hits_alone_have_only_the_librarys_index():
    table = read((CASES / "hits_library_index.tsv").read_bytes())
    assert (table.headings["ri"], table.headings["library_ri"]) == (None, "Retention Index")


@pytest.mark.parametrize(
    "content",
    [
        "name,RT (s),net\na,456,3\n",
        "name,R.T. [min],retention index\na,7.6,1030\n",
        "name,note\na,see [Header] and Library/ID\n----,Unknown: x |RT5\n",
    ],
)
def test_a_plain_table_is_left_alone(content):
    table = read(content, "a.csv")
    assert (table.layout, ",".join(table.rows[0])) == ("", content.partition("\n")[0])
