import pytest

from gcpredict import DataError, read_ladder
from gcpredict.files.text import Upload
from gcpredict.workflows.common.ladders import load_ladder
from tests.conftest import CASES


def load(text, **options):
    return load_ladder(Upload("ladder.txt", text.encode()), **options)


def test_names_outrank_row_numbers(run):
    outcome = run("index", CASES / "two_peaks.csv", "--ladder", CASES / "ladder_row_numbers.csv")
    assert [row["ri"] for row in outcome.rows] == ["934.21", "1099.33"]


def test_an_unused_alkane_is_a_gap():
    assert read_ladder(CASES / "ladder_unused_rows.tsv").times == {9: 5, 10: 7, 11: 9}
    assert load("C9,5\nC10,0\nC11,9\n").ladder.gaps() == {10: 7}


@pytest.mark.parametrize(
    "text",
    [
        "N,Name,RT\n1,Decane,5\n2,Undecane,7\n3,Dodecane,10\n",
        "Num,Name,RT\n0,C10,5\n1,C11,7\n2,C12,10\n",
        "No.,Name,RT,Area\n2,Decane,5,90\n3,Undecane,7,80\n4,Dodecane,10,95\n",
        "Name,Carbons,RT\nDecane,10,5\nUndecane,11,7\nDodecane,12,10\nTotal,33,22\n",
        "No,Name,RT\n#REF!,Decane,5\n2,Undecane,7\n3,Dodecane,10\n",
        "N;Size;RT\n1;10;5\n2;11;7\n3;12;10\n",
        "1,Decane,5\n2,Undecane,7\n3,Dodecane,10\n",
        "Name,Carbons,RI,RT (s),RT (min)\nDecane,10,1000,5,0.08333\nC11,11,1100,7,0.11667\nC12,12,1200,10,0.16667\n",
        "Carbon number,RT,Area\n10,5,9000\n11,7,3\n12,10,95\n",
        "Name,RT,Area\nDecane,5,300\nUndecane,7,3\nDodecane,10,95\n",
        "Sample,Name,RT,Area\na,Decane,5,90\nb,Undecane,7,80\nc,Dodecane,10,95\n",
    ],
)
def test_lists_with_other_columns(text):
    assert load(text).ladder.times == {10: 5, 11: 7, 12: 10}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "Name,Carbons,RT\nDecane,10,5\nUndecane,12,7\n",
            r"line 3.*'Name'\) has 'Undecane' and .*'Carbons'\) has '12'",
        ),
        ("Name,Carbon number,RT\nDecane,1,5\nUndecane,2,7\n", "the columns disagree"),
        ("Carbons,RI,RT\n10,1000,5\n11,1200,7\n", "'Carbons'.*'RI'"),
        ("5 1000 99 98 Decane\n7 1200 99 98 Undecane\n", "column 2 has '1200' and column 5 has 'Undecane'"),
        ("Alkane,RT (min),RT (s)\nC10,5,200\nC11,7,420\n", r"'RT \(min\)'.*'RT \(s\)'.*keep only one"),
        ("N,RT\n1,5.5\n2,7.5\n3,9.5\n", "cannot find the alkanes"),
        ("No,RT,Area\n2,5.5,90\n3,7.5,80\n4,9.5,99\n", "--first-carbon"),
    ],
)
def test_evidence_that_disagrees_or_is_missing_stops_the_run(text, cause):
    with pytest.raises(DataError, match=cause):
        load(text)


def test_a_sparse_list_with_areas_stands_with_a_warning():
    loaded = load("Name,RT,Area\nOctane,2,10\nDecane,5,10\nHexadecane,8,11\nEicosane,12,9\n")
    assert list(loaded.ladder.times) == [8, 10, 16, 20]
    assert "does not fit the names" in loaded.warnings[0]


def test_gases_may_start_at_one():
    assert load("carbon number,rt\n1,1.1\n2,1.5\n3,2.5\n").ladder.times == {1: 1.1, 2: 1.5, 3: 2.5}


def test_first_carbon_may_not_contradict_a_column_of_carbons():
    with pytest.raises(DataError, match="first alkane C8, and --first-carbon says 9"):
        read_ladder(CASES / "ladder.csv", first_carbon=9)


@pytest.mark.parametrize("first", [0, "ten", "12,10", 8.5, 1000, ""])
def test_a_bad_first_carbon(first):
    with pytest.raises(DataError, match="the first carbon is a number"):
        read_ladder(CASES / "ladder.csv", first_carbon=first)


ESTERS = [
    "C14:0,5\nC16:0,7\nC18:0,10\n",
    "FAME C14;5\nC16 FAME;7\nC18 (FAME);10\n",
    "Methyl myristate\t5\nHexadecanoic acid, methyl ester\t7\nStearic acid methyl ester (C18:0)\t10\n",
    "FAME,RT\n14,5\n16,7\n18,10\n",
    "5.0 1400 99 98 Methyl tetradecanoate\n7.0 1600 99 98 Methyl palmitate\n10.0 1800 99 98 Methyl stearate\n",
]


@pytest.mark.parametrize("text", ESTERS)
def test_esters(text):
    assert load(text, scale="fame").ladder.index(6) == 1500
    with pytest.raises(DataError, match="methyl esters; give --scale fame or --scale fiehn"):
        load(text)


@pytest.mark.parametrize("text", [*ESTERS[:4], "RI,RT\n582620,5\n668720,7\n747420,10\n", "Num\tRT\n14\t5\n16\t7\n"])
def test_fiehn(text):
    assert load(text, scale="Fiehn").ladder.index(6) == (582620 + 668720) / 2


def test_what_is_no_marker_is_left_out_with_a_note():
    loaded = load("Name,RT\nC14:0,5\nC15:0,6.2\nC16:1,6.8\nC16:0,7\nC20:0,12\n", scale="fiehn")
    assert loaded.ladder.times == {14: 5, 16: 7, 20: 12}
    assert "left out 'C15:0, C16:1'" in loaded.notes[0]
    assert "C18:0 at 9.6" in loaded.notes[1]


@pytest.mark.parametrize(
    "text",
    [
        "Naphthalene,5\nAcenaphthene,7\nFluorene,8\nPhenanthrene,9\nAnthracene,9.1\nPyrene,11\nChrysene,13\n",
        "Lee index,RT\n200,5\n300,9\n400,13\n",
        "PAH,RT\n10,5\n14,9\n18,13\n",
    ],
)
def test_lee(text):
    assert load(text, scale="lee").ladder.indices([7, 12]) == [250, 375]
    with pytest.raises(DataError, match="give --scale lee"):
        load(text)


def test_other_mismatches_of_scale():
    with pytest.raises(DataError, match="n-alkanes; leave out --scale"):
        load("decane,5\nundecane,7\n", scale="fame")
    with pytest.raises(DataError, match="give --scale fiehn"):
        load("RI,RT\n582620,5\n668720,7\n")
    bare = "".join(f"{carbons}\t{carbons / 2 + 0.1}\n" for carbons in (8, 9, *range(10, 31, 2)))
    assert "--scale fiehn" in load(bare).warnings[0]


def test_any_markers_will_do_with_their_own_alkane_indices():
    text = "5.0 1726 99 98 Methyl myristate\n7.0 1926 99 98 Methyl palmitate\n"
    assert load(text).ladder.index(6) == pytest.approx(1826)


TIMES = {8: 4.1, 9: 6.3, 10: 8.6, 11: 10.8, 12: 12.9, 13: 14.9, 14: 16.8}
PEAKS = sorted(
    [(2.0, 900000, "Hexane"), (7.1, 150, "Limonene"), (11.5, 400, ""), (18.9, 90, "Eicosane")]
    + [
        (time, 10000 + 100 * carbons, name)
        for (carbons, time), name in zip(
            TIMES.items(),
            ["Octane", "Nonane", "Decane $$ n-Decane", "Undecane", "Tridecane", "Tridecane", "Eicosane"],
            strict=True,
        )
    ]
)


def lines(form):
    return "".join(form.format(number, *peak) + "\n" for number, peak in enumerate(PEAKS, 1))


SHIMADZU = "[Header]\nData File Name\ta.qgd\n[MC Peak Table]\nPeak#\tRet.Time\tArea\tName\n" + lines("{}\t{}\t{}\t{}")
RUNS = {
    "Shimadzu": SHIMADZU,
    "MassHunter": "Component RT,Component Area,Compound Name\n" + lines("{1},{2},{3}"),
    "AMDIS": "FileName\tName\tRT\tArea\tNet\n" + lines("a.FIN\t{3}\t{1}\t{2}\t90"),
    "ChemStation": "Pk#     RT  Area%   Library/ID\n"
    + "".join(
        f"{number:3} {time:7.3f} {area / 10000:5.2f} C:\\A.L\n" + f"{'':17}{name:34} 1 000000-00-0 90\n" * bool(name)
        for number, (time, area, name) in enumerate(PEAKS, 1)
    ),
    "plain": "No;RT;Area;Hit\n" + lines("{};{};{};{}").replace(".", ","),
}


@pytest.mark.parametrize("layout", RUNS)
def test_the_peak_table_of_the_alkane_run(layout):
    loaded = load(RUNS[layout])
    assert (loaded.ladder.times, loaded.warnings) == (TIMES, ())
    assert (loaded.assignment[4].label, loaded.assignment[4].name) == ("C12", "Tridecane")
    assert "took 7 of the 11 peaks for alkanes, numbered by 5 agreeing names: C8 at 4.1, C9" in loaded.notes[-1]


def test_a_run_without_names_needs_its_first_carbon(run, write):
    path = write("fid.txt", "[Peak Table(Ch1)]\nPeak#\tR.Time\tArea\n" + lines("{}\t{}\t{}"))
    words = ("index", write("p.csv", "rt\n9.7\n"), "--ladder", path)
    refused = run(*words)
    assert refused.status == 2
    assert "7 peaks at 4.1, 6.3" in refused.err and "--first-carbon N" in refused.err
    assert run(*words, "--first-carbon", 8).rows[0]["ri"] == "1050.0"
    assert run(*words, "--first-carbon", "8,10").rows[0]["ri"] == "1300.0"
    with pytest.warns(UserWarning, match="only even ones"):
        assert read_ladder(path, first_carbon=8).times == TIMES


def test_of_several_runs_only_one_may_be_a_ladder():
    blank = "[Header]\nData File Name\tb.qgd\n[MC Peak Table]\nPeak#\tRet.Time\tArea\tName\n1\t2.0\t900\tHexane\n"
    assert "of 'a.qgd'" in load(blank + SHIMADZU).notes[-1]
    with pytest.raises(DataError, match=r"alkanes in several runs \('a.qgd', 'c.qgd'\)"):
        load(SHIMADZU + SHIMADZU.replace("a.qgd", "c.qgd"))


def test_a_run_of_esters():
    esters = SHIMADZU.replace("Octane", "Methyl octanoate").replace("Nonane", "Nonanoic acid, methyl ester")
    esters = esters.replace("Decane $$", "C10:0 $$").replace("Undecane", "C11:0").replace("Tridecane", "C13:0")
    assert load(esters, scale="fame").ladder.times == TIMES
    assert list(load(esters, scale="fiehn").ladder.times) == [8, 9, 10, 12, 14]
    with pytest.raises(DataError, match="give --scale fame"):
        load(esters, first_carbon=8)


@pytest.mark.parametrize("mark", ",.")
def test_the_areas_of_an_alkane_run_may_have_thousands_marks(mark):
    names = ["octane", "nonane", "decane", "undecane", "dodecane"]
    rows = [f"{4 + 2 * place}\t1,026,873\t{name}" for place, name in enumerate(names)] + ["7\t20,000\tlimonene"]
    content = "\n".join(["RT\tArea\tName", *rows]).replace(",", mark)
    assert read_ladder(Upload("run.txt", content.encode())).times == {8: 4, 9: 6, 10: 8, 11: 10, 12: 12}
