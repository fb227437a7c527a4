import pytest

from gcpredict import Ladder, predict, simulate

ISOTHERMAL = Ladder({8: 3, 9: 5, 10: 9, 11: 17}, "kovats", dead_time=1)
MIXTURE = ["C" * 10, "C" * 20, "C" * 9, "C("]


def test_order_times_and_resolution():
    nonane, decane, outside, failed = simulate(MIXTURE, ISOTHERMAL, 1600)
    assert (nonane.position, nonane.time, decane.time) == (2, pytest.approx(5), pytest.approx(9))
    assert (nonane.resolution, decane.resolution) == (pytest.approx(2 * 4 / (0.5 + 0.9)), None)
    assert not (nonane.coelutes or nonane.order_uncertain)
    assert (outside.time, failed.time) == (None, None)
    assert "outside the ladder" in outside.note


@pytest.mark.parametrize("ladder", [ISOTHERMAL, Ladder({8: 3, 11: 12})])
def test_four_times_the_length_doubles_resolution(ladder):
    short, long = (simulate(MIXTURE, ladder, 1600, length_ratio=ratio)[0] for ratio in (1, 4))
    assert (long.time, long.resolution) == pytest.approx((4 * short.time, 2 * short.resolution))


def test_co_elution_is_flagged_on_both_peaks():
    peaks = simulate(["Cc1cccc(C)c1", "Cc1ccc(C)cc1", "C" * 10], ISOTHERMAL, 2000)
    assert [(peak.coelutes, peak.order_uncertain) for peak in peaks] == [(True, True), (True, True), (False, False)]


def test_the_command(run, write):
    mixture, ladder = write("m.smi", "CCCCCCCCO octanol\nCCCCCCO hexanol\n"), write("l.csv", "C8,4\nC11,10\n")
    rows = run("simulate", mixture, "--ladder", ladder, "--plates", 1e5, "--format", "csv").rows
    assert [row["name"] for row in rows] == ["hexanol", "octanol"]
    assert float(rows[0]["time"]) == pytest.approx(4 + (predict("CCCCCCO").ri - 800) / 50, abs=1e-3)
    assert "above zero" in run("simulate", "CCO", "--ladder", ladder, "--plates", 0).err
