from itertools import permutations

import pytest

from gcpredict import DataError, predict, predict_many, rank
from gcpredict.identification import ranking
from gcpredict.identification.ranking import default_tolerance, rank_predictions, weigh

LINALOOL, GERANIOL, NEROL = "C=CC(C)(O)CCC=C(C)C", "CC(C)=CCC/C(C)=C/CO", "CC(C)=CCC/C(C)=C\\CO"
NONANAL, HEXANAL, BROKEN = "CCCCCCCCC=O", "CCCCCC=O", "C("


def isomers(count):
    for places in list(permutations(range(1, 11), 3))[:count]:
        chain = ["C"] * 12
        for place, group in zip(places, ("(C)", "(O)", "(Cl)"), strict=True):
            chain[place] += group
        yield "".join(chain) + "OC"


def test_probabilities_sum_to_one_when_every_hit_has_an_index():
    ranked = rank(1099, [GERANIOL, LINALOOL])
    assert [(each.position, each.verdict) for each in ranked] == [(1, "plausible"), (0, "rejected")]
    assert sum(each.probability for each in ranked) == pytest.approx(1)


def test_an_unresolved_hit_never_makes_a_rival_look_certain():
    fits, unresolved = rank(1104, [NONANAL, BROKEN])
    assert fits.verdict == "plausible" and 0.3 < fits.probability <= 0.5
    assert (unresolved.verdict, unresolved.rank, unresolved.probability) == ("failed", None, None)
    assert rank(1104, [NONANAL, BROKEN, BROKEN])[0].probability < 0.34


def test_a_rejected_hit_beside_an_unresolved_one_gets_next_to_nothing():
    assert rank(1104, [HEXANAL, BROKEN])[0].probability < 0.01


def test_a_verdict_does_not_depend_on_the_rivals():
    alone, among = rank(1180, [GERANIOL]), rank(1180, [GERANIOL, "CCCCCCCCCO", BROKEN])
    assert alone[0].p_value == next(each.p_value for each in among if each.position == 0)


def test_the_interval_holds_nine_tenths():
    assert weigh(50, 40, 30).p_value == pytest.approx(0.1, abs=1e-3)


def test_no_candidates_or_none_with_an_index():
    assert rank(1000, []) == []
    assert [each.verdict for each in rank(1000, [BROKEN])] == ["failed"]


def test_scores_move_the_confidence_and_not_the_probability():
    even, uneven = rank(1102, [LINALOOL, NONANAL]), rank(1102, [LINALOOL, NONANAL], scores=[95, 70])
    assert [each.probability for each in even] == [each.probability for each in uneven]
    assert all(0.2 < each.confidence < 0.8 for each in even)
    assert [each.confidence > 0.85 for each in sorted(uneven, key=lambda each: each.position)] == [True, False]


def test_scores_must_go_with_the_hits():
    with pytest.raises(DataError, match="1 scores for 2 candidates"):
        rank(1104, [NONANAL, HEXANAL], scores=[90])


def test_inseparable_isomers_are_named_once_each():
    # With a further carbon, since geraniol and nerol themselves are measured well enough to be told apart.
    homologues = ["C" + each for each in (GERANIOL, NEROL, NEROL, LINALOOL, "C" * 10 + "O")]
    twins = {each.position: each.inseparable for each in rank(1345, homologues)}
    assert twins == {0: (1,), 1: (0,), 2: (0,), 3: (), 4: ()}


def test_inseparable_isomers_are_capped_and_nearest_first():
    ranked = rank(1800, isomers(60))
    indices = {each.position: each.prediction.ri for each in ranked}
    assert max(len(each.inseparable) for each in ranked) == ranking.MOST_INSEPARABLE
    for each in ranked:
        gaps = [abs(indices[other] - each.prediction.ri) for other in each.inseparable]
        assert gaps == sorted(gaps)


def test_isomers_are_not_compared_pair_by_pair(monkeypatch):
    calls = []
    monkeypatch.setattr(ranking, "margin_between", lambda a, b: calls.append(1) or 0.0)
    rank_predictions(1800, list(predict_many(isomers(200))), 1e-6)
    assert 200 < len(calls) <= 24 * 200


def test_the_default_tolerance_follows_the_scale():
    assert default_tolerance() == default_tolerance("alkane") == 10
    assert 9 <= default_tolerance("fame") <= 11
    assert 3500 < default_tolerance("fiehn") < 5500
    assert default_tolerance("fiehn", 300_000) > 1.5 * default_tolerance("fiehn", 1_080_000)
    assert 1.2 < default_tolerance("lee") < 2


@pytest.mark.parametrize("scale", ["fame", "fiehn", "lee"])
def test_other_scales_give_the_same_verdicts(scale):
    measured = predict("CCCCCCCCCCCCO", scale=scale).ri
    ranked = rank(measured, ["CCCCCCCCCO", "CCCCCCCCCCCCO", "C" * 16 + "O"], scale=scale)
    assert {each.position: each.verdict for each in ranked} == {0: "rejected", 1: "plausible", 2: "rejected"}


def test_a_marker_is_judged_by_the_scales_own_tolerance():
    marker = "CCCCCCCCCCCCCCCC(=O)OC"
    value = predict(marker, scale="fiehn").ri
    assert [rank(value + off, [marker], scale="fiehn")[0].verdict for off in (1500, 20_000)] == [
        "plausible",
        "rejected",
    ]


def test_candidates_may_be_names():
    assert [each.verdict for each in rank(1099, ["linalool", "geraniol"])] == ["plausible", "rejected"]
