import pytest

from gcpredict import DataError, read_ladder
from gcpredict.files.ladders.reading import read_ladder_file
from gcpredict.files.text import Upload

LOW, HIGH = "8,4\n9,6\n10,8\n11,10\n12,12\n", "13,14\n14,16\n15,18\n"


def ladder(rows, time="RT"):
    return Upload("ladder.csv", f"carbon number,{time}\n{rows}".encode())


def test_every_command_takes_several_ladders(run, write):
    low, high = write("low.csv", ladder(LOW).data), write("high.csv", ladder(HIGH).data)
    peaks = write("peaks.csv", "RT,Name\n8.58,limonene\n16.4,tetradecane\n")
    both = ("--ladder", high, "--ladder", low)
    assert [row["ri"] for row in run("index", peaks, *both).rows] == ["1029.0", "1420.0"]
    assert [float(row["ri"]) for row in run("rank", peaks, *both, "--format", "csv").rows] == [1029, 1420]
    simulated = run("simulate", "nonane", "tetradecane", *both, "--plates", 10000, "--format", "csv")
    assert [float(row["time"]) for row in simulated.rows] == [6, 16]


def test_a_shared_marker_gets_the_mean_and_units_are_matched():
    joined = read_ladder([ladder(LOW, "RT (min)"), ladder("12,722.4\n14,960\n", "RT (s)")])
    assert (joined.times[12], joined.times[14]) == pytest.approx((12.02, 16))


@pytest.mark.parametrize(
    "other",
    ["12,12.3\n13,14.3\n", "13,11\n14,13\n", "13,840\n14,960\n", "20,1680\n22,1920\n", "13,12.1\n14,14.1\n"],
    ids=["shared marker", "falls", "seconds", "seconds after a gap", "short step"],
)
def test_ladders_that_disagree_are_refused(other):
    with pytest.raises(DataError, match="the ladders disagree"):
        read_ladder([ladder(LOW), ladder(other)])


def test_isothermal_ladders_join_across_a_gap():
    low, high = ("".join(f"{n},{1 + 1.9 ** (n - 6)}\n" for n in some) for some in ((6, 7, 8), (11, 12)))
    assert read_ladder([ladder(low), ladder(high)], "kovats", 1.0).index(1 + 1.9**3) == pytest.approx(900)


def test_markers_without_times_get_one_note():
    found = read_ladder_file(ladder("5,\n6,\n7,\n" + LOW + "13,\n"))
    assert found.notes == ["ladder.csv: C5 to C7, C13 have no time"]


def test_a_ladder_may_have_minutes_and_seconds():
    found = read_ladder_file(ladder("10,00:08:30\n11,10:15\n"))
    assert (found.times, found.unit) == ({10: 8.5, 11: 10.25}, "min")


@pytest.mark.parametrize(
    ("other", "is_shifted"),
    [("9,6.8|11,10.8", True), ("9,6|11,10", False), ("13,14.8|14,16.8", True), ("13,14.1|14,16", False)],
)
def test_a_shift_between_files_without_a_shared_marker_is_told(other, is_shifted, run, write):
    even = write("even.csv", "carbon,RT\n8,4\n10,8\n12,12\n")
    other = write("other.csv", f"carbon,RT|{other}".replace("|", "\n"))
    result = run("index", write("peaks.csv", "RT\n10\n"), "--ladder", even, "--ladder", other)
    assert (result.status, result.err.count("may be shifted")) == (0, is_shifted)
