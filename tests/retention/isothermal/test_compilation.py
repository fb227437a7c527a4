"""The worked examples of Takeda 1975."""

import pytest

from gcpredict import DataError, Ladder
from gcpredict.resources import table_lines, table_rows
from gcpredict.retention import Compilation, Observation, resolution


@pytest.fixture
def compilation():
    return Compilation(
        Observation(
            r["run"],
            r["compound"],
            float(r["adjusted_retention_mm"]) / float(r["chart_mm_min"]),
            float(r["flow_ml_min"]),
        )
        for r in table_rows("published/takeda1975_runs.tsv")
    )


def test_gaps_and_index(compilation):
    ladder = Ladder({9: 53.3, 12: 252.0}, "kovats")
    assert ladder.gaps() == pytest.approx({10: 89.5, 11: 150.1}, abs=0.05)
    assert round(ladder.index(71.3)) == round(compilation.index("unknown (run 1)")) == 956


def test_relative_retention_across_runs(compilation):
    relative = [compilation.relative_retention(name, "Benzene") for name in ("m-xylene", "n-dodecane")]
    assert relative == pytest.approx([2.81, 3.25], abs=0.01)


@pytest.mark.parametrize(("length_ratio", "expected"), [(1, [2.18, 1.26]), (0.5, [1.54, 0.89])])
def test_separation(compilation, length_ratio, expected):
    meta, dodecane, ortho = (
        compilation.relative_retention(n, "benzene") for n in ("m-xylene", "n-dodecane", "o-xylene")
    )
    found = [resolution(*pair, 3600, length_ratio) for pair in ((meta, dodecane), (dodecane, ortho))]
    assert found == pytest.approx(expected, abs=0.005)


def test_octanol_from_the_lower_alcohols_at_two_flows(compilation):
    compilation.add_homologue("1-octanol", 8, {"1-propanol": 3, "1-butanol": 4, "1-pentanol": 5})
    assert [round(compilation.time("1-octanol", flow)) for flow in (30, 54.6)] == [81, 57]


def test_identification_through_an_internal_standard(compilation):
    best = [compilation.identify(time / 218.7, "o-xylene")[0].compound for time in (44.9, 173.7)]
    assert best == ["2-butanone", "m-xylene"]


def test_runs_that_disagree_are_reconciled_by_least_squares():
    compilation = Compilation([("a", "x", 1), ("a", "y", 2), ("b", "x", 3), ("b", "y", 24), ("b", "unknown", 5)])
    assert compilation.relative_retention("y", "x") == pytest.approx(4)
    assert compilation.misfits["y"] == pytest.approx(2**0.5 - 1)


def test_unknowns_do_not_link_runs():
    with pytest.raises(DataError, match="no shared compound links run 1 to run 2"):
        Compilation([("1", "x", 1), ("1", "unknown", 2), ("2", "y", 1), ("2", "unknown", 2)])


def test_the_command(run, write):
    runs = write("runs.tsv", "\n".join(table_lines("published/takeda1975_runs.tsv")))
    series = ("--homologue", "1-propanol=3", "--homologue", "1-pentanol=5", "--extend", "1-octanol=8")
    outcome = run("compile", runs, "--reference", "benzene", "--plates", 3600, "--flow", 30, *series, "--format", "csv")
    rows = {row["compound"]: row for row in outcome.rows}
    assert (rows["m-xylene"]["relative_retention"], rows["m-xylene"]["resolution"]) == ("2.804", "2.18")
    assert rows["unknown 1 (run 12)"]["note"].startswith("matches 2-butanone")
    assert round(float(rows["1-octanol"]["adjusted_time"])) == 81
    assert "did you mean benzene" in run("compile", runs, "--reference", "benzen").err
