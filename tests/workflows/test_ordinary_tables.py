"""Tables as papers and spreadsheets head them. Limonene's peak is 1030, at 7.6 min, and nonanal's 1104, at 9.08."""

import pytest

from gcpredict import DataError
from gcpredict.files.text import Upload
from gcpredict.workflows.common.library import read_library
from gcpredict.workflows.rank import rank_file
from tests.conftest import CASES

LADDER = CASES / "ladder.csv"
TWO_PEAKS = [(1030, ["limonene"]), (1104, ["nonanal"])]
FOUR_HITS = [(1030, ["limonene", "eucalyptol"]), (1104, ["nonanal", "decanal"])]


def upload(text, name="table.txt"):
    return Upload(name, text.replace("|", "\n").encode() + b"\n")


def rank(text, peaks=None, **options):
    return rank_file(upload(text), phase="DB-5", peaks=peaks and upload(peaks, "peaks.csv"), **options)


def peaks_of(result):
    return [(peak.ri, [hit.name for hit in sorted(peak.hits, key=lambda hit: hit.row)]) for peak in result.peaks]


@pytest.mark.parametrize(
    "text",
    [
        'Volatile compounds,RIexp,RIlit,Identification|limonene,1030,1024,"MS, RI"|nonanal,1104,1100,"MS, RI, Std"',
        "Compoundsa,RIlit.b,RIcalc.c,Identification|limonene,1024,1030,MS|nonanal,1100,1104,MS/RI",
        "No.,Compound,RI,,Area|,,Lit.,Exp.,|1,limonene,1024,1030,5|2,nonanal,1100,1104,3",
        "No.,Compound,RI,RI,Area|,,Lit.,Exp.,%|1,limonene,1024,1030,5|2,nonanal,1100,1104,3",
        ",,Library,Measured,|No.,Compound,RI,RI,Area|1,limonene,1024,1030,5|2,nonanal,1100,1104,3",
        ",,Retention index,,|Peak,Compound,Lit.,Exp.,Area|1,limonene,1024,1030,5|2,nonanal,1100,1104,3",
        "Compound,RI,,Area|,DB-Wax,DB-5,|limonene,1200,1030,5|nonanal,1390,1104,3",
        "Compound,RI polar,RI apolar|limonene,1200,1030|nonanal,1390,1104",
        "Compound,RI (DB-624),RI (HP-5MS)|limonene,1060,1030|nonanal,1150,1104",
        "Composés;IR lit;IR;TR (min)|limonene;1024;1030;7,6|nonanal;1100;1104;9,08",
        "No.,Phytochemical,RI|1,limonene,1030|2,nonanal,1104",
        "Compound,RI,C1,C2,2019,2020|limonene,1030,1.5,2,3,4|nonanal,1104,0.5,1,2,3",
        "Compound,RI|limonene,1030a|nonanal,1104 ± 2",
        "1\tlimonene\t1030\t12.5|2\tnonanal\t1104\t3.2",
    ],
)
def test_the_names_and_the_measurement_are_found(text):
    assert peaks_of(rank(text)) == TWO_PEAKS


def test_a_name_with_spaces_before_its_index():
    assert peaks_of(rank("1,8-cineole 1032|ethyl octanoate 1196")) == [
        (1032, ["1,8-cineole"]),
        (1196, ["ethyl octanoate"]),
    ]


def test_a_first_row_without_a_value_is_no_heading():
    result = rank("Compound,RI|limonene,lost|nonanal,1104")
    assert peaks_of(result) == [(None, ["limonene"]), (1104, ["nonanal"])]


def test_an_unknown_in_a_list_is_no_heading():
    assert len(rank("limonene|Unknown|nonanal", ri=1030).peaks[0].hits) == 3


@pytest.mark.parametrize(
    "text",
    [
        ",Measured,Library,|No.,RT,RI,Compound|1,7.6,1024,limonene|2,9.08,1100,nonanal",
        "Peak,RT,Name,RI|1,7.6,limonene,1030|2,7.6,decanal,1206|3,9.08,nonanal,1104|4,9.08,decanal,1206",
        "No.,Name,RI|1,limonene,1030|1,decanal,1206|2,nonanal,1104|2,octanal,1003",
        "Hit,Name,RI|1,limonene,1030|2,decanal,1206|3,octanal,1003",
        "Name,RIL|limonene,1024",
    ],
)
def test_a_library_index_is_no_measurement(text):
    with pytest.raises(DataError, match="library's index"):
        rank(text)


def test_one_coelution_does_not_make_the_index_a_librarys():
    rows = "|".join(f"{5 + step},nonanal,{900 + 20 * step}" for step in range(10))
    result = rank(f"RT,Name,RI|{rows}|14,octanal,1082")
    assert len(result.peaks) == 11


def test_indices_that_do_not_follow_the_times_are_questioned():
    result = rank("RT,Name,RI|7.6,limonene,1030|8.1,decanal,1206|9.08,nonanal,1104")
    assert any("do not rise with the times" in warning for warning in result.warnings)


@pytest.mark.parametrize(
    "text",
    [
        "RT,Name,Match|7.6,limonene,90|,eucalyptol,80|9.08,nonanal,90|,decanal,80",
        "Peak,RT,Name|1,7.6,limonene|2,7.6,eucalyptol|3,9.08,nonanal|4,9.08,decanal",
        "No.,RT,Name,Sample|1,7.6,limonene,1.2|2,7.6,eucalyptol,0.4|3,9.08,nonanal,2.5|4,9.08,decanal,0.1",
    ],
)
def test_the_hits_of_a_peak_stay_together(text):
    assert peaks_of(rank(text, ladder=LADDER)) == FOUR_HITS


def test_a_unit_beside_each_time():
    assert peaks_of(rank("RT,Name|7.6 min,limonene|544.8 s,nonanal", ladder=LADDER)) == TWO_PEAKS


def test_times_in_minutes_and_seconds():
    assert peaks_of(rank("RT,Name|7:36,limonene|9:04.8,nonanal", ladder=LADDER)) == TWO_PEAKS


@pytest.mark.parametrize(
    ("heading", "columns", "hits", "is_warned"),
    [
        ("Hit 1,Hit 2", None, 2, False),
        ("Name,Name 2", None, 2, False),
        ("Hit 1,Hit 2", {"name": "Hit 2"}, 1, True),
        ("Name,Name_2", None, 1, True),
        ("Name,Synonym", None, 1, False),
    ],
)
def test_hits_side_by_side_are_all_checked_or_warned_of(heading, columns, hits, is_warned):
    result = rank(f"RT,{heading}|7.6,linalool,limonene", ladder=LADDER, columns=columns)
    assert [len(peak.hits) for peak in result.peaks] == [hits]
    assert any("give each hit its own row" in warning for warning in result.warnings) == is_warned


def test_a_later_hit_beside_the_first_can_be_the_answer_and_stays_so_in_the_output(run, write, tmp_path):
    ladder, out = write("ladder.csv", "carbon,RT\n10,8\n11,10\n12,12\n"), tmp_path / "out.csv"
    run("rank", CASES / "hit_columns.csv", "--ladder", ladder, "-o", out)
    rows = run("rank", out, "--format", "csv").rows
    assert len(rows) == 4
    assert [row["name"] for row in rows if row["rank"] == "1"] == ["Linalool", "Limonene"]


def test_a_row_of_totals_says_so_once():
    result = rank((CASES / "masshunter.csv").read_text() + "Total,16.68,187.1,,,2134", ladder=LADDER)
    assert len(result.peaks) == 2
    assert sum("left out the totals" in note for note in result.notes) == 1


def test_a_ladder_may_head_its_carbons_as_numbers():
    ladder = upload("No.,RT|10,7|11,9|12,11")
    assert peaks_of(rank("RT,Name|7.6,limonene|9.08,nonanal", ladder=ladder)) == TWO_PEAKS


def test_an_odd_row_without_a_time_is_not_judged_at_another():
    text = "RT,Name,Match|7.6,limonene,90|,hexanal,80|9.08,nonanal,90|11,decanal,80"
    assert peaks_of(rank(text, ladder=LADDER))[:2] == [(1030, ["limonene"]), (None, ["hexanal"])]


@pytest.mark.parametrize(
    ("hits", "peaks"),
    [
        ("Peak,Name|01,limonene|02,nonanal", "Peak,RI|1,1030|2,1104"),
        (r"File,Peak,Name|C:\x\A.D,1,limonene|C:\x\B.D,1,nonanal", "File,Peak,RI|b.csv,1,1104|a.csv,1,1030"),
        ("RT (s),Name|456,limonene|544.8,nonanal", "RT (min),RI|7.6,1030|9.1,1104"),
    ],
)
def test_two_files_are_joined(hits, peaks):
    assert peaks_of(rank(hits, peaks)) == TWO_PEAKS


def test_a_late_peak_does_not_take_its_neighbours_index():
    result = rank("RT,Name|40.00,limonene|40.15,nonanal", "RT,RI|40.00,1030|45,1104")
    assert [peak.ri for peak in result.peaks] == [1030, None]


def test_numbers_that_are_out_of_step_are_refused():
    with pytest.raises(DataError, match="do not number their peaks alike"):
        rank("Peak,RT,Name|1,30.4,limonene|2,30.8,nonanal", "Peak,RT,RI|1,30.0,1010|2,30.4,1030|3,30.8,1104")


def test_the_peaks_of_another_run_are_questioned():
    result = rank("File,Peak,Name|A.D,1,limonene", "File,Peak,RI|B.D,1,1030")
    assert "the hits are of run 'A.D', and the peaks of 'B.D'" in result.warnings


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Name,RI polar,RI non-polar|limonene,1200,1041", 1041),
        ("Name,DB-5,DB-Wax|limonene,1041,1200", 1041),
        ("Name,RI,RI (wax)|limonene,1041,1200", 1041),
        ("Name,SemiStdNP,StdNP,StdPolar|limonene,1041,1020,1200", 1041),
        ("Name,RI,Phase|limonene,1200,Standard polar|limonene,1041,Semi-standard non-polar", 1041),
        ("Name: limonene|RI: 1200|Column: polar|Num Peaks: 1|68 999", None),
        ("Name: limonene|RI: 1070|Column: DB-624|Num Peaks: 1|68 999", None),
        ("Name: limonene|RI: 1041|Column: HP-5MS|Num Peaks: 1|68 999", 1041),
        ("Name,Lit RI (DB-Wax)|limonene,1200", None),
        ("Name,RI (DB-624)|limonene,1060", None),
    ],
)
def test_a_librarys_index_counts_for_the_phase_in_its_heading(text, expected):
    [hit] = rank("Name,RI|limonene,1030", library=read_library(upload(text))).peaks[0].hits
    made = hit.candidate.prediction
    assert (made.ri if made.model == "measured" else None) == expected


def test_a_rejected_hit_does_not_become_a_librarys_measurement(tmp_path):
    hits, ranked = "RT,Name|7.6,limonene|7.6,decanal", tmp_path / "ranked.csv"
    rank(hits, ladder=LADDER, output=ranked)
    again = rank(hits, ladder=LADDER, library=ranked)
    assert [hit.verdict for hit in again.peaks[0].hits] == ["plausible", "rejected"]
    assert "its verdict is 'rejected'" in again.warnings[0]


def test_a_printed_estimate_is_no_measurement():
    with pytest.raises(DataError, match="estimated, not measured"):
        rank("peak,ri,name,ri_margin|1,1030,limonene,14.2")
    assert peaks_of(rank("peak,ri,name,ri_margin|1,1030,limonene,|2,1104,nonanal,")) == TWO_PEAKS
