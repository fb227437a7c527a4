"""Dead time and peak figures, with the worked examples of Oh and others 2019."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gcpredict import DataError
from gcpredict.retention import (
    Peak,
    dead_time_by_oh_rule,
    dead_time_from_column,
    dead_time_from_marker,
    dead_time_from_series,
    peak_report,
)

ALCOHOLS = [Peak("methanol", 3.548), Peak("ethanol", 3.892), Peak("isopropanol", 4.212)]


def test_k_with_methane():
    report = peak_report(ALCOHOLS, dead_time_from_marker(3.251))
    assert [round(peak.k, 3) for peak in report] == [0.091, 0.197, 0.296]
    assert report[1].warnings == ("k outside 1-10", "alpha outside 1-2")


@pytest.mark.parametrize(
    ("rule", "minutes", "k"), [("ln", 2.256, [0.572, 0.725, 0.867]), ("log10", 0.980, [2.620, 2.971, 3.298])]
)
def test_ohs_rules_come_with_their_caution(rule, minutes, k):
    with pytest.warns(UserWarning, match="no physical basis"):
        dead_time = dead_time_by_oh_rule(9.551, rule)
    assert dead_time == pytest.approx(minutes, abs=0.001)
    assert [peak.k for peak in peak_report(ALCOHOLS, dead_time)] == pytest.approx(k, abs=0.001)


def test_alpha_and_replicates():
    assert [round(peak.alpha, 2) for peak in peak_report(ALCOHOLS, 0.980)[1:]] == [1.13, 1.11]
    [methanol] = peak_report([Peak("methanol", t) for t in (3.580, 3.558, 3.560, 3.585, 3.563, 3.570)], 0.980)
    assert (round(methanol.time, 3), round(methanol.rsd_percent, 2), methanol.warnings) == (3.569, 0.28, ())


def test_plates_and_resolution():
    first, second = peak_report([Peak("b", 5.2, 0.3), Peak("a", 5.0, 0.2)], 1)
    assert (first.plates, second.resolution) == pytest.approx((10_000, 0.8))
    assert second.warnings == ("resolution below 1.5",)


@given(st.floats(0.3, 5), st.floats(0.05, 2), st.floats(0.25, 1), st.sets(st.integers(0, 7), min_size=3))
def test_regression_recovers_the_dead_time(dead_time, first, growth, members):
    times = {6 + n: dead_time + first * math.exp(growth * n) for n in members}
    assert dead_time_from_series(times) == pytest.approx(dead_time, rel=1e-4)


@pytest.mark.parametrize("times", [{8: 4.1, 9: 6.0}, {10: 8.7, 11: 11.7, 12: 14.7, 13: 17.5}])
def test_regression_refuses_too_few_or_programmed_times(times):
    with pytest.raises(DataError):
        dead_time_from_series(times)


def test_poiseuille_flow():
    # A small pressure drop is incompressible flow, t0 = 32 η L² / (d² Δp).
    assert dead_time_from_column(10, 0.53, 0.1, 0) == pytest.approx(
        32 * 18.69e-6 * 100 / 0.53e-3**2 / 100 / 60, rel=1e-3
    )
    hydrogen, nitrogen, helium = (dead_time_from_column(30, 0.25, 100, 100, gas) for gas in ("H2", "nitrogen", "He"))
    assert hydrogen < nitrogen < helium
    assert dead_time_from_column(30, 0.25, 100, 100, outlet_kpa=0) < helium
    with pytest.raises(DataError, match="above the outlet"):
        dead_time_from_column(30, 0.25, 0, 100)


def test_the_deadtime_command(run, write):
    series = write("l.csv", "C6,2\nC7,3\nC8,5\nC9,9\n")
    outcome = run("deadtime", "--marker", 1.0, 1.1, "--series", series, "--oh-log10", 100, "--format", "csv")
    assert [row["dead_time"] for row in outcome.rows] == ["1.05", "1.0", "2.0"]
    assert "no physical basis" in outcome.err
    assert "--diameter and --temperature" in run("deadtime", "--length", 30, "--pressure", 90).err


def test_the_peaks_command_converts_half_widths_and_skips_bad_rows(run, write):
    table = write("p.csv", "name,rt (min),FWHM (s)\na,5,6\nb,,6\n")
    outcome = run("peaks", table, "--dead-time", 1, "--format", "csv")
    assert (outcome.status, outcome.rows[0]["k"]) == (1, "4.0")
    assert float(outcome.rows[0]["plates"]) == pytest.approx(5.545 * 50**2, rel=1e-3)
