import random

import pytest

from gcpredict import DataError
from gcpredict.prediction.differences import FEATURES, Profile, margin_between
from gcpredict.training.differences import Pair, calibrate, laboratory_errors
from gcpredict.training.unseen import read_measured

HEADER = "smiles,name,ri,phase,column,set,source,skeleton,fold\n"


def test_a_paper_or_laboratory_counts_once_and_one_oil_paper_is_not_sure(write):
    rows = [
        "CCCCO,,650,DB-5,,pmc_oils,PMC1 Table 1,A,0",
        "CCCCO,,654,DB-5,,pmc_oils,PMC1 Table 2,A,0",
        "CCCCCO,,760,DB-5,,massbank_tms,MSBNK-RIKEN-PR010210,B,1",
        "CCCCCO,,770,DB-5,,massbank_tms,MSBNK-RIKEN-PR010211,B,1",
        "CCCCCO,,800,DB-5,,ch3ms,Ch3MS,B,1",
        "CCCCCCCC,,800,DB-5,,pmc_oils,PMC1 Table 1,C,2",
    ]
    found = read_measured(write("retention_indices.csv", HEADER + "\n".join(rows)).parent)
    assert [(each.by_source, each.is_sure) for each in found] == [({"MSBNK-RIKEN": 765}, True), ({"PMC1": 652}, False)]


def test_each_paper_is_compared_with_the_others(write):
    rows = [f"CCCCO,,{ri},DB-5,,pmc_oils,PMC{ri} Table 1,A,0" for ri in (650, 652, 654, 680)]
    measured = read_measured(write("retention_indices.csv", HEADER + "\n".join(rows)).parent)
    assert laboratory_errors(measured, "DB-5") == [-4, -2, 2, 28]


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(DataError, match="cannot read"):
        read_measured(tmp_path)


def test_calibration_covers_nine_in_ten_and_ignores_doubtful_values():
    chance, pairs = random.Random(0), []

    def profile(name, start):
        tokens = frozenset(map(str, range(start, start + 10)))
        return Profile(1000, 50, 1, "general", name, tokens, tokens, frozenset())

    for step in [1, 2, 4] * 300:
        unlike = 2 * step / (10 + step)
        pairs.append(Pair("", "DB-5", 0, profile("a", 0), profile("b", step), chance.gauss(0, 30 * unlike**0.5), True))
    coefficients = calibrate(pairs)
    covered = [abs(pair.error) <= margin_between(pair.first, pair.second, coefficients) for pair in pairs]
    assert len(coefficients) == len(FEATURES) and 0.87 < sum(covered) / len(covered) < 0.94
    assert calibrate(pairs + [Pair("", "DB-5", 0, pairs[0].first, pairs[0].second, 500, False)] * 200) == coefficients
