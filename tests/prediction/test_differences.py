import math

import pytest

from gcpredict import ConditionsError, DataError, predict, predict_many
from gcpredict.prediction.differences import difference

GERANYL_ACETATE, GERANYL_PROPANOATE = "CC(C)=CCC/C(C)=C/COC(C)=O", "CC(C)=CCC/C(C)=C/COC(=O)CC"
QUINOLINE = "c1ccc2ncccc2c1"


def half_width(result):
    return (result.high - result.low) / 2


def test_it_is_the_first_less_the_second():
    a, b = predict(GERANYL_PROPANOATE), predict(GERANYL_ACETATE)
    forth, back = difference(a, b), difference(b, a)
    assert forth.value == pytest.approx(a.ri - b.ri) and forth.low > 0
    assert (back.value, back.low, back.high) == pytest.approx((-forth.value, -forth.high, -forth.low))


def test_shared_errors_cancel_and_others_do_not():
    # With a further carbon, so that nobody has measured them.
    acetate, propanoate, quinoline = predict_many(["C" + GERANYL_ACETATE, "C" + GERANYL_PROPANOATE, QUINOLINE])
    assert half_width(difference(propanoate, acetate)) < 0.6 * math.hypot(half_width(propanoate), half_width(acetate))
    assert half_width(difference(quinoline, acetate)) > 0.8 * math.hypot(half_width(quinoline), half_width(acetate))


def test_a_compound_less_itself_is_exactly_nothing():
    found = difference(predict("OCCCC"), predict("CCCCO"))
    assert (found.value, found.low, found.high) == (0, 0, 0)


def test_an_alkane_adds_no_error():
    alcohol = predict("CCCCCCCCO")
    assert half_width(difference(alcohol, predict("C" * 10))) == pytest.approx(half_width(alcohol), abs=0.02)


def test_the_interval_is_in_the_units_of_the_scale():
    def relative_width(scale):
        found = difference(predict(GERANYL_PROPANOATE, scale=scale), predict(GERANYL_ACETATE, scale=scale))
        return half_width(found) / found.value

    assert relative_width("fiehn") == pytest.approx(relative_width("alkane"), rel=0.2)


@pytest.mark.parametrize("other", [{"phase": "wax"}, {"temperature": 120}, {"scale": "lee"}])
def test_other_conditions_are_refused(other):
    with pytest.raises(ConditionsError, match="same phase, temperature and scale"):
        difference(predict(QUINOLINE), predict(GERANYL_ACETATE, **other))


def test_a_failed_prediction_is_refused():
    with pytest.raises(DataError, match="no index to compare"):
        difference(*predict_many(["CCO", "C("]))
