import pytest

from gcpredict import ConditionsError, CoverageError, ExpressionError, predict
from gcpredict.resources import table_rows


def cook(text, phase="SE-30", temperature=None):
    return predict(text, phase, temperature, "cook1972")


def test_the_eight_checks_with_conditions_are_exact():
    checks = [row for row in table_rows("cook1972/checks.tsv") if row["phase"]]
    assert len(checks) == 8
    for row in checks:
        made = cook(row["smiles"], row["phase"], float(row["temperature_c"]))
        assert made.ri == float(row["printed"]) == predict(made.expression, made.phase, made.temperature_c).ri


def test_each_of_27_substituents_is_recognised_alone():
    rows = table_rows("cook1972/increments.tsv")[1:]
    assert len(rows) == 27
    for row in rows:
        made = cook(row["smiles"])
        assert [(t.token, t.value) for t in made.terms] == [("benzene", 669), (row["token"], float(row["SE-30@130"]))]
        assert cook(made.expression.upper()).ri == made.ri


def test_temperature_is_interpolated():
    assert cook("Brc1ccccc1", temperature=145).ri == (669 + 274 + 675 + 282) / 2


@pytest.mark.parametrize(
    ("smiles", "phase", "temperature"),
    [("Ic1ccccc1", "Apiezon L", 100), ("Ic1ccccc1", "Apiezon L", 120), ("Cc1ccccc1", "squalane", 160)],
)
def test_an_unmeasured_cell_is_refused_and_auto_falls_back(smiles, phase, temperature):
    with pytest.raises(ConditionsError, match="did not measure"):
        cook(smiles, phase, temperature)
    fallback = predict(smiles, phase, temperature)
    assert fallback.model == "general"
    assert any("uses those of DB-1" in warning for warning in fallback.warnings)


@pytest.mark.parametrize("smiles", ["Oc1ccccc1", "CCCCCc1ccccc1", "c1ccccc1-c1ccccc1", "C1Cc2ccccc2C1", "CCCCCC"])
def test_other_structures_are_refused(smiles):
    with pytest.raises(CoverageError):
        cook(smiles)


@pytest.mark.parametrize("text", ["Z7+methyl", "Z8+benzene+methyl", "Z6+benzene+7*chloro"])
def test_impossible_expressions_are_refused(text):
    with pytest.raises(ExpressionError):
        cook(text)
