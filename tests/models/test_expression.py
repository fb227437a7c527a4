import pytest

from gcpredict import ConditionsError, ExpressionError, predict
from gcpredict.models.expression import MAX_EXPRESSION_LENGTH


@pytest.mark.parametrize(
    ("text", "ri"),
    [("Z5+T+TE", 467), (" z 5 + t + Te ", 467), ("Z8+PNH+2*Q+Q1Q", 948), ("Z8+PNH+Q+q+Q1Q", 948), ("Z12", 1200)],
)
def test_spellings(text, ri):
    assert predict(text, "OV-1701").ri == ri


@pytest.mark.parametrize(
    ("text", "message", "column"),
    [
        ("Z5+T+TEE", "the nearest is TE", 5),
        ("Z5+PHN", "the nearest is PNH", 3),
        ("Z5+T+", "expected a token", 5),
        ("Z5 T", "expected '+'", 3),
        ("Z5+2T", "expected '*'", 4),
        ("Z5+0*T", "a multiplier must be", 3),
        ("Z501", "the carbon count must be", 0),
        ("Z5+Т", "expected a token", 3),
        ("Z2+group:primary_OX", "the nearest is group:primary_OH", 3),
        ("Z7+benzene+methly", "the nearest is methyl", 11),
    ],
)
def test_a_mistake_gets_a_caret(text, message, column):
    with pytest.raises(ExpressionError) as mistake:
        predict(text, "OV-1")
    problem, shown, caret = str(mistake.value).split("\n")
    assert message in problem
    assert caret.index("^") - shown.index("Z") == column


def test_limits():
    with pytest.raises(ExpressionError, match="the limit is 50,000"):
        predict("Z5" + "+T" * MAX_EXPRESSION_LENGTH)
    with pytest.raises(ExpressionError, match="cannot fit on 5 carbons"):
        predict("Z5+999*T")


def test_tokens_choose_their_model_and_its_phases():
    assert predict("Z5+T+TE").phase == "OV-1701"
    with pytest.raises(ConditionsError, match="cha1993 has no table for DB-5"):
        predict("Z5+T+TE", "DB-5")


def test_without_z_a_token_is_a_smiles():
    assert predict("CO").smiles == "CO"
    assert predict("Z8+CO", "OV-1").ri == 892
