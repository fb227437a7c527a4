import pytest

from gcpredict import DataError
from gcpredict.retention import Oven, read_oven

USUAL = Oven(40, 3, [(8, 200, 5)])


@pytest.mark.parametrize(
    "text",
    [
        "40:3,8:200:5",
        " 40 : 3 ; 8 : 200 : 5 ",
        "40 °C (3 min), 8 °C/min to 200 °C, held 5 min",
        "40C(3min)-8C/min-200C(5min)",
        "3 min at 40 ºC, then 8 ºC min−1 to 200, and 5 min at 200 ºC",
        "Held at 40 ℃ for three minutes, raised to 200 ℃ at a rate of 8 ℃·min⁻¹ and kept there for 300 s.",
        "40 °C (3 min), to 200 °C (5 min) at 8,0 K/min",
        "40 °C for 3 min, to 200 °C in 20 min, 5-min hold",
        "40 °C for 3 min, 8 °C/min for 20 min to 200 °C, hold 5 min",
        "Initial 40 deg C hold 3 min; Ramp 1: 8 deg/min to 200 deg C hold 5 min",
        "40oC at 0 min, 40oC at 3 min, 200oC at 23 min with 8oC/min, 200oC at 28 min",
        USUAL.describe(),
    ],
)
def test_ways_to_write_one_programme(text):
    assert read_oven(text) == USUAL


@pytest.mark.parametrize(
    ("text", "short"),
    [
        ("60–246 °C at 3 °C/min", "60:0,3:246:0"),
        ("50 °C (1 min), 50 to 150 °C at 10 °C/min, to 300 °C at 4 °C/min (5 min)", "50:1,10:150:0,4:300:5"),
        ("−20 °C (1 min), 10 °C/min to 100 °C", "-20:1,10:100:0"),
        ("isothermal at 120 °C for 20 min", "120:20"),
        ("120", "120:600"),
    ],
)
def test_other_programmes(text, short):
    assert str(read_oven(text)) == short


def test_duration():
    assert (USUAL.duration, USUAL.final_temperature) == (28, 200)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "not an oven programme"),
        ("hot", "names no temperature"),
        ("40:3,0:200:5", "rate of ramp 1 must be above zero"),
        ("200:3,8:100:5", "a ramp must heat"),
        ("40:-3,8:200", "first hold"),
        ("40:3,8:900", "to 450 °C"),
        ("40:3,8", "rate:temperature:hold"),
        ("40:3,inf:200", "must be a number"),
        ("40:0", "takes no time"),
        ("40:3,0.01:400", "the limit is"),
        ("40 °C, 200 °C", "no rate"),
        ("40 °C, 8 °C/min", "no final temperature"),
        ("313 K for 3 min", "313 needs a unit"),
        ("40 °C for a minute, 8 °C/min to 200 °C", "cannot tell what 'minute'"),
        ("40 °C, 8 °C/min to 200 °C, total 30 min", "own steps only"),
        ("40 °C, 3 min, 4 min", "two holds"),
    ],
)
def test_an_impossible_oven_names_its_fault(text, cause):
    with pytest.raises(DataError, match=cause) as caught:
        read_oven(text, "measured_with")
    assert caught.value.field == "measured_with"
