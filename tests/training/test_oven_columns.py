import csv

import pytest

from gcpredict.retention import Column
from gcpredict.separation.under_oven import simulate_oven
from gcpredict.training.oven_columns import column_margin, column_shift, read_runs

OVEN = "50:1,6:280:5"
ALKANES = ["C" * carbons for carbons in range(9, 20)]


def test_a_run_s_shift_is_recovered_and_misnamed_peaks_are_left_out(tmp_path):
    # A fifth more film, and a flow that makes the dead time a fifth longer.
    peaks = simulate_oven(ALKANES, OVEN, "DB-5", Column(film=0.3, flow=1 / 1.2**2, outlet=0)).peaks
    rows = [(peak.prediction.smiles, peak.time, peak.prediction.ri) for peak in peaks] + [("CCCCO", 20, 1500)]
    with (tmp_path / "oven_runs_elsewhere.csv").open("w", newline="") as stream:
        writer = csv.writer(stream)
        writer.writerow(["smiles", "minutes", "ri_reported", "run", "arguments"])
        writer.writerows([*row, "a", f"--phase DB-5 --outlet 0 --oven {OVEN}"] for row in rows)
    [run] = read_runs(tmp_path)
    assert len(run.minutes) == len(ALKANES)
    assert column_shift(run) == pytest.approx(0.365, abs=0.002)


def test_few_runs_give_a_wider_margin_than_many_of_the_same_spread():
    assert column_margin([0.1, -0.1] * 500) == pytest.approx(0.1645, abs=0.001)
    assert column_margin([0.1, -0.1]) > 0.25
