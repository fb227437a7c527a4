import math
import random

import pytest

from gcpredict import DataError, Ladder
from gcpredict.retention.ladders.finding import assign_markers
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.retention.ladders.series import RunPeak


def ramp(carbons):
    """Like a steady ramp of 5 °C a minute."""
    return round(58 * math.log(carbons + 6) - 149, 3)


def peaks_of(mix, names=None, time=ramp, seed=0):
    """The mix with a solvent and thirty impurities. `names` maps a marker to what the search calls it."""
    rng = random.Random(seed)
    said = [names(carbons) if names else None for carbons in mix]
    peaks = [RunPeak(time(n), rng.uniform(8e5, 1.2e6), "", name) for n, name in zip(mix, said, strict=True)]
    peaks += [RunPeak(round(rng.uniform(1, time(mix[-1]) + 3), 4), rng.uniform(1e3, 5e4)) for _ in range(30)]
    return [*peaks, RunPeak(time(mix[0]) * 0.6, 2e8, "", 6 if names else None)]


def assign(peaks, *first, scale="alkane"):
    return assign_markers(peaks, find_scale(scale), first)


def times(assignment):
    return {marker.carbons: marker.time for marker in assignment.markers}


def heavy_ones_wrong(carbons):
    return carbons if carbons < 19 else (21, 20, carbons + 1)[carbons % 3]


MIXES = {
    "consecutive": list(range(8, 31)),
    "one missing": [*range(8, 22), *range(23, 31)],
    "two missing": [*range(8, 13), *range(15, 25)],
    "even from C20": [*range(8, 20), *range(20, 37, 2)],
    "even only": list(range(8, 33, 2)),
}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("mix", MIXES)
def test_the_consensus_of_names_numbers_the_series(mix, seed):
    assert times(assign(peaks_of(MIXES[mix], heavy_ones_wrong, seed=seed))) == {n: ramp(n) for n in MIXES[mix]}


@pytest.mark.parametrize("mix", ["one missing", "two missing", "even from C20"])
def test_a_gap_that_only_the_spacing_shows_is_kept_and_told(mix):
    found = assign(peaks_of(MIXES[mix]), 8)
    assert times(found) == {n: ramp(n) for n in MIXES[mix]}
    assert "only the spacing shows" in found.warnings[0]


def test_an_even_mix_without_names_is_not_numbered_one_by_one():
    peaks = peaks_of(MIXES["even only"])
    with pytest.raises(DataError, match="only even alkanes; --first-carbon 8,10"):
        assign(peaks, 8)
    assert times(assign(peaks, 8, 10)) == {n: ramp(n) for n in MIXES["even only"]}


def test_an_isothermal_run():
    def isothermal(carbons):
        return round(1.2 + 0.6 * 1.9 ** (carbons - 8), 3)

    mix = list(range(8, 15))
    assert times(assign(peaks_of(mix, time=isothermal), 8)) == {n: isothermal(n) for n in mix}


@pytest.mark.parametrize("names", [lambda n: 20, lambda n: n + n % 2, lambda n: n if n == 12 else None])
def test_names_without_a_consensus_are_refused(names):
    with pytest.raises(DataError, match=r"names do not agree.*--first-carbon N"):
        assign(peaks_of(list(range(8, 24)), names))


def test_names_in_order_but_against_the_spacing_are_not_believed():
    peaks = [RunPeak(ramp(n), 1e6, "", n if n < 16 else n + 2) for n in range(8, 18)]
    assert list(times(assign(peaks))) == list(range(8, 18))


def test_the_first_carbon_outranks_the_names_with_a_warning():
    found = assign(peaks_of(list(range(9, 20)), lambda n: n), 8)
    assert found.markers[0].label == "C8"
    assert "11 of 11 names make it C9" in found.warnings[0]


def test_a_doubtful_first_peak_is_pointed_out():
    found = assign([*peaks_of(list(range(9, 31))), RunPeak(ramp(9) - 0.3, 9e5)], 9)
    assert any("check which is the first" in warning for warning in found.warnings)


def test_a_samples_run_is_no_ladder():
    rng = random.Random(1)
    peaks = [RunPeak(round(rng.uniform(4, 40), 3), rng.lognormvariate(10, 1)) for _ in range(70)]
    with pytest.raises(DataError, match="no regular series"):
        assign(peaks, 8)


def test_fiehns_esters_without_names():
    mix = [8, 9, *range(10, 31, 2)]
    found = assign(peaks_of(mix), 8, scale="fiehn")
    assert (times(found), found.warnings) == ({n: ramp(n) for n in mix}, ())


def test_lees_markers_go_by_name_and_refuse_an_isomer():
    peaks = [RunPeak(5, 100, "", 10), RunPeak(7, 100), RunPeak(9, 100, "", 14), RunPeak(13, 100, "", 18)]
    assert times(assign(peaks, scale="lee")) == {10: 5, 14: 9, 18: 13}
    with pytest.raises(DataError, match="both named 'phenanthrene'"):
        assign([*peaks, RunPeak(9.1, 90, "", 14)], scale="lee")


def test_a_ladder_works_and_speaks_on_its_scale():
    lee = Ladder({10: 5, 18: 13}, scale="lee")
    assert (lee.index(7), lee.time(350), lee.gaps()) == (250, 11, {14: 9})
    with pytest.raises(DataError, match=r"before the first marker \(naphthalene at 5\)"):
        lee.index(4)
    with pytest.raises(DataError, match="C16:0 at 4 does not come after C14:0 at 5; are two esters swapped"):
        Ladder({14: 5, 16: 4}, scale="fame")
    with pytest.raises(DataError, match="the fiehn scale has no marker of 11 carbons"):
        Ladder({10: 5, 11: 6}, scale="fiehn")
    with pytest.raises(DataError, match="the scale is alkane, fame, fiehn or lee"):
        Ladder({10: 5, 11: 6}, scale="kovats")
