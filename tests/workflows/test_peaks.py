import pytest

from gcpredict.files.text import Upload
from gcpredict.workflows.peaks import peaks_file
from tests.conftest import CASES


def peaks_of(text, **options):
    return peaks_file(Upload("peaks.csv", text.encode()), 1.2, **options)


def summary(text):
    return [(peak.name, peak.replicates, round(peak.time, 3)) for peak in peaks_of(text).peaks]


def test_a_width_at_half_height_is_not_taken_for_the_base(run):
    first, second = run("peaks", CASES / "peaks_fwhm.csv", "--dead-time", 1.2, "--format", "csv").rows
    assert (float(first["plates"]), second["resolution"], second["warnings"]) == (70686, "1.1", "resolution below 1.5")


@pytest.mark.parametrize(
    ("heading", "width"),
    [
        ("FWHM", 0.052),
        ("Width at half height", 0.052),
        ("W 50%", 0.052),
        ("Peak width (half max)", 0.052),
        ("w1/2", 0.052),
        ("FWHH (s)", 3.12),
        ("Base width (s)", 5.29978),
    ],
)
def test_other_headings_and_units_of_widths(heading, width):
    [peak] = peaks_of(f"name,RT (min),{heading}\na,5.871,{width}\n").peaks
    assert peak.plates == pytest.approx(70686, abs=5)


def test_widths_that_cannot_be_in_the_unit_of_the_times_are_questioned():
    assert "another unit" in peaks_of("name,rt,Width (s)\na,5.871,5.3\n").warnings[0]
    assert not peaks_of("name,rt,Width (s)\na,352.3,5.3\n").warnings


def test_unknowns_are_not_replicates_of_each_other():
    names = [peak.name for peak in peaks_file(CASES / "peaks_unknown.csv", 1.2).peaks]
    assert names == ["unknown", "toluene", "unknown", "xylene"]


@pytest.mark.parametrize("name", ["Unknown", "unidentified", "n.i.", "?", "N/A", "No match", "<unknown>", "Unknown 1"])
def test_other_words_for_unknown(name):
    assert summary(f"name,rt\n{name},3\ntoluene,3.4\n{name},4\n") == [(name, 1, 3), ("toluene", 1, 3.4), (name, 1, 4)]


def test_a_numbered_unknown_is_a_replicate_where_its_times_agree():
    rows = "run,name,rt\nA,unknown 1,3.00\nA,unknown 2,4\nB,unknown 1,3.02\nB,unknown 2,5\n"
    assert summary(rows) == [("unknown 1", 2, 3.01), ("unknown 2 (run A)", 1, 4), ("unknown 2 (run B)", 1, 5)]


def test_two_peaks_of_one_name_in_a_run_stay_two_and_find_their_replicates():
    rows = "run,name,rt\nA,xylene,7.02\nB,xylene,6.1\nB,xylene,7.0\nC,Xylene,6.12\n"
    assert summary(rows) == [("xylene", 2, 6.11), ("xylene", 2, 7.01)]


def test_neighbours_are_peaks_that_share_a_run():
    rows = "sample,name,rt,width\nA,a,3,0.1\nA,c,4,0.1\nB,b,3.99,0.1\n"
    assert [(peak.name, peak.resolution) for peak in peaks_of(rows).peaks] == [("a", None), ("b", None), ("c", 10)]


def test_without_runs_one_name_means_replicates_and_a_note_says_so():
    result = peaks_of("name,rt\na,3.0\na,3.1\nb,none\n")
    assert (result.peaks[0].replicates, result.rows, [row.line for row in result.skipped]) == (2, 3, [4])
    assert "taken as replicates" in result.notes[-1]


def test_the_hits_of_one_peak_are_one_peak():
    assert summary("peak,rt,name,match\n1,3,a,90\n1,3,b,80\n2,4,c,85\n") == [("a", 1, 3), ("c", 1, 4)]
