import pickle

import pytest

from gcpredict import GCPredictError, Predictor, fit, predict, predict_many, validate
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import units_per_index
from gcpredict.prediction.scales import converter
from gcpredict.retention.ladders.scales import find_scale

SCALES = ("fame", "fiehn", "lee")
LINALOOL = "CC(C)=CCCC(C)(O)C=C"


def ester(carbons):
    return "C" * carbons + "(=O)OC"


@pytest.mark.parametrize("scale", SCALES)
@pytest.mark.parametrize(
    ("phase", "temperature"), [("DB-5", None), ("wax", None), ("DB-17", 200), ("OV-1", None), ("SE-30", 130)]
)
def test_a_marker_has_exactly_its_defined_value(scale, phase, temperature):
    markers = find_scale(scale).markers
    made = predict_many([marker.smiles for marker in markers], phase, temperature, scale=scale)
    assert [(each.low, each.ri, each.high, each.scale) for each in made] == [(*[m.value] * 3, scale) for m in markers]


def test_a_compound_lies_between_its_markers_in_proportion():
    before, own, after = (predict(smiles).ri for smiles in (ester(12), "CCCCCCCCCCCCCO", ester(14)))
    values = find_scale("fiehn").value
    made = predict("CCCCCCCCCCCCCO", scale="fiehn")
    per_index = (values(14) - values(12)) / (after - before)
    assert made.ri == pytest.approx(values(12) + (own - before) * per_index, abs=0.01)
    assert units_per_index(made) == pytest.approx(per_index)
    assert made.high - made.low > 10 * per_index


@pytest.mark.parametrize("scale", SCALES)
def test_terms_groups_and_expression_give_the_same_number(scale):
    made = predict(LINALOOL, scale=scale)
    assert sum(term.value for term in made.terms) == pytest.approx(made.ri, abs=0.011)
    assert sum(group.value for group in made.groups) == pytest.approx(made.ri, abs=0.011)
    assert made.groups[:-1] == predict(LINALOOL).groups
    assert predict(made.expression, scale=scale).ri == made.ri
    assert f"{scale} scale" in str(made).splitlines()[0]
    assert f"from the alkane index {round(predict(LINALOOL).ri)}" in str(made)


def test_an_alkane_is_exact_only_on_its_own_scale():
    made = predict("C" * 14, scale="fame")
    assert made.low < made.ri < made.high


def test_the_slope_is_that_of_the_converted_index():
    cool, middle, warm = (predict("c1ccc2ccccc2c1C", "OV-1701", t, scale="fame") for t in (159, 160, 161))
    assert middle.slope == pytest.approx((warm.ri - cool.ri) / 2, abs=0.04)
    assert middle.slope != predict("c1ccc2ccccc2c1C", "OV-1701", 160).slope


def test_beyond_the_markers_there_is_a_warning():
    early, inside = predict("CCCCCO", scale="fiehn"), predict("CCCCCCCCCCO", scale="fiehn")
    assert early.ri < find_scale("fiehn").value(8)
    assert any("before the first marker" in warning for warning in early.warnings)
    assert not inside.warnings


@pytest.mark.parametrize("scale", [*SCALES, "alkane", None])
def test_there_and_back(scale):
    convert = converter(scale, Engine("auto").conditions("wax", None))
    for index in (300, 1234.5, 6000):
        assert convert.to_alkane(convert.from_alkane(index)) == pytest.approx(index)


def test_a_published_model_borrows_the_markers_that_it_lacks():
    made = predict("CCCCCCCCO", "OV-1", model="cha1993", scale="fame")
    convert = converter("fame", Engine("auto").conditions("OV-1", 150), "general")
    assert made.ri == pytest.approx(convert.from_alkane(1031), abs=0.01)


def test_a_fitted_model_places_the_markers_itself(tmp_path):
    esters = [ester(n) for n in range(6, 20)]
    fit([(made.input, made.ri + 100) for made in predict_many(esters)], "DB-5").save(tmp_path / "mine.json")
    mine = Predictor(model=tmp_path / "mine.json", scale="fame")
    assert mine.predict(ester(12)).ri == 1200
    assert mine.predict("C" * 15).ri == pytest.approx(predict("C" * 15, scale="fame").ri - 100, abs=15)
    assert pickle.loads(pickle.dumps(mine)).predict(LINALOOL) == mine.predict(LINALOOL)


def test_validate_compares_on_the_scale():
    [summary] = validate([(ester(10), 1000), (ester(12), 1210)], scale="fame").summaries
    assert summary.errors.mae == 5
    with pytest.raises(GCPredictError, match="alkane scale"):
        validate(scale="fame")


def test_an_unknown_scale_is_refused():
    with pytest.raises(GCPredictError, match="fiehn or lee"):
        predict("CCO", scale="kovacs")
