import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gcpredict import DataError, Ladder, read_ladder

LADDER = "C10,5\nC11,7\nC12,10\n"
FORMS = {
    "amdis.cal": "# calibration\n# made today\n5.000 1000.0 100 981 Decane\n"
    "7.000 1100.0 98 975 n-Undecane (C11)\n10.0 1200.0 100 990 Dodecane\n",
    "ms-dial.txt": "Num\tRT(min)\n10\t5\n11\t7\n12\t10\n",
    "other-header.txt": "Alkane size\tMinutes after injection\n10\t5.0\n11\t7.0\n12\t10.0\n",
    "mzmine.csv": "\ufeffCarbon #,RT\n10,5\n11,7\n12,10\n",
    "riassigner.csv": "Compound_Name,Carbon_Number,RT\nDecane,10,5\nUndecane,11,7\nDodecane,12,10\n",
    "typed.txt": "C10 5\nn-C11   7.0\ndodecane 10\n",
    "decimal-commas.txt": "C10 5,0\nC11 7,0\nC12 10,0\n",
    "semicolons.csv": "Alkane;RT\nC12;10,000\nC10;5,000\nC11;7,000\n",
    "indices.csv": "rt,ri\n5,1000\n7,1100\n10,1200\n",
    "numbered.csv": "no,size,rt\n1,10,5\n2,11,7\n3,12,10\n",
    "bare.csv": "10,5\n11,7\n12,10\n",
}


@pytest.mark.parametrize("name", FORMS)
def test_every_ladder_form(write, name):
    assert read_ladder(write(name, FORMS[name])).times == {10: 5, 11: 7, 12: 10}


def test_both_formulas():
    assert Ladder({10: 5, 12: 10}).index(6) == 1040
    assert Ladder({10: 5, 11: 9}, "kovats", dead_time=1).index(7) == pytest.approx(1000 + 100 * math.log2(1.5))


@given(
    st.lists(st.tuples(st.integers(1, 3), st.floats(0.05, 20)), min_size=2, max_size=12),
    st.sampled_from(["linear", "kovats"]),
    st.floats(0, 3),
    st.floats(0, 1),
)
def test_time_to_index_to_time(steps, method, dead_time, place):
    times, carbons, time = {}, 5, dead_time
    for more_carbons, later in steps:
        carbons, time = carbons + more_carbons, time + later
        times[carbons] = time
    ladder, first = Ladder(times, method, dead_time), min(times.values())
    peak = min(first + place * (time - first), time)
    assert ladder.time(ladder.index(peak)) == pytest.approx(peak)
    assert ladder.indices([peak, None, 2 * time]) == [pytest.approx(ladder.index(peak)), None, None]


def test_rows_stay_in_place_and_each_problem_costs_only_its_row(run, write):
    peaks = write("p.csv", "Peak,RT\na,8.5\nb,\nc,4\nd,soon\ne,10\n")
    outcome = run("index", peaks, "--ladder", write("l.csv", LADDER))
    assert (outcome.status, list(outcome.rows[0])) == (1, ["Peak", "RT", "ri", "ri_note"])
    assert [row["ri"] for row in outcome.rows] == ["1150.0", "", "", "", "1200.0"]
    assert [row["ri_note"][:18] for row in outcome.rows[1:4]] == [
        "there is no retent",
        "outside the ladder",
        "'soon' is not a nu",
    ]


def test_extrapolation_only_on_request_and_with_a_note(run, write):
    [row] = run("index", write("p.csv", "rt\n4\n"), "--ladder", write("l.csv", LADDER), "--extrapolate").rows
    assert (row["ri"], row["ri_note"][:12]) == ("950.0", "extrapolated")


@pytest.mark.parametrize(
    ("content", "indices"),
    [
        ("rt\n", []),
        ("6\n8.5\n", ["1050.0", "1150.0"]),
        ("1,6.0\n2,8.5\n", ["1050.0", "1150.0"]),
        ("RT\n6,0\n8,5\n", ["1050.0", "1150.0"]),
        ("Name;R.T. [min]\na;6,000\n", ["1050.0"]),
        ("Name,Ret. time (s)\na,360\n", ["1050.0"]),
    ],
)
def test_peak_table_forms(run, write, content, indices):
    outcome = run("index", write("p.csv", content), "--ladder", write("l.csv", "alkane,rt (min)\n" + LADDER))
    assert (outcome.status, [row["ri"] for row in outcome.rows]) == (0, indices)


@pytest.mark.parametrize(
    ("ladder", "peaks", "cause"),
    [
        ("C10,5\nC11,10\nC12,7\n", "6", "C12 at 7 does not come after C11 at 10"),
        ("C10,300\nC11,420\n", "6", "in minutes and the ladder (300 to 420) in seconds"),
        (LADDER, "360\n500", "in seconds and the ladder (5 to 10) in minutes"),
        ("C10,5\nC10,6\nC11,7\nC12,8\n", "6", "C10 is in the ladder twice"),
        ("C10,5\nC11,7\nlimonene,8\n", "6", "line 3: 'limonene' is not an n-alkane"),
        ("peak,rt\n1,5.5\n2,7.5\n", "6", "cannot find the alkanes"),
        ("C10,5\n", "5", "at least two alkanes"),
    ],
)
def test_a_bad_ladder_names_the_cause(run, write, ladder, peaks, cause):
    outcome = run("index", write("p.csv", f"rt\n{peaks}\n"), "--ladder", write("l.csv", ladder))
    assert (outcome.status, outcome.out) == (2, "")
    assert cause in outcome.err


def test_stated_units_are_converted(run, write):
    words = ("index", write("p.csv", "rt\n360\n"), "--ladder", write("l.csv", LADDER))
    assert run(*words, "--time-unit", "s", "--ladder-unit", "min").rows[0]["ri"] == "1050.0"


def test_kovats_gaps_and_the_inverse(run, write):
    ladder = ("--ladder", write("l.csv", "C10,3\nC12,9\n"), "--method", "kovats")
    outcome = run("index", write("p.csv", "ri\n1100\n"), *ladder, "--dead-time", 1, "--inverse")
    assert outcome.rows[0]["rt"] == "5.0"
    assert "C11 at 5" in outcome.err
    assert "taken as adjusted" in run("index", write("q.csv", "rt\n5\n"), *ladder).err
    with pytest.raises(DataError, match="not before the first alkane"):
        Ladder({10: 3, 12: 9}, "kovats", 3)


def test_msp_gets_an_index_without_losing_a_measured_one(run, write):
    records = "Name: a\nRETENTIONTIME: 6,0\nNum Peaks: 0\n\nName: b\nRETENTIONTIME: 7\nRI: 1090\nNum Peaks: 0\n"
    first, second = run(
        "index", write("a.msp", records), "--ladder", write("l.csv", LADDER), "--format", "msp"
    ).out.split("\n\n")[:2]
    assert "RETENTIONINDEX: 1050.0\nRI_ORIGIN: calculated" in first
    assert "RI: 1090\nRI_CALCULATED: 1100.0" in second
