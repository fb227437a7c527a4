import pytest
from hypothesis import given
from hypothesis import strategies as st

from gcpredict import predict, rank
from gcpredict.identification.scores import as_matches, matches_or_order

LINALOOL, NONANAL, HEXANAL, BROKEN = "C=CC(C)(O)CCC=C(C)C", "CCCCCCCCC=O", "CCCCCC=O", "C("
OTHERS = ("CCCCCCO", "c1ccccc1C", "CCCCCCCCCCCCO", "c1ccc2ccccc2c1")


def confidences(ri, hits, scores=None, **options):
    ranked = sorted(rank(ri, hits, scores=scores, **options), key=lambda each: each.position)
    return [each.confidence for each in ranked]


@given(st.floats(500, 2000), st.lists(st.integers(0, 999), min_size=4, max_size=4))
def test_there_is_always_room_for_none_of_these(ri, scores):
    found = confidences(ri, [LINALOOL, NONANAL, HEXANAL, BROKEN], scores)
    assert min(found) >= 0 and sum(found) < 1


def test_a_hit_that_fits_nothing_is_not_confident_for_want_of_rivals():
    [alone] = rank(1400, [HEXANAL], scores=[990])
    assert (alone.probability, round(alone.confidence, 2)) == (1, 0)


def test_a_low_top_score_leaves_more_room():
    by_score = [confidences(1104, [NONANAL], [score])[0] for score in (950, 750, 550, 350)]
    assert by_score == sorted(by_score, reverse=True)
    assert by_score[0] > 0.9 and by_score[-1] < 0.7


def test_a_list_of_one_leaves_more_room_than_a_long_one_with_poor_rivals():
    assert confidences(1104, [NONANAL], [900])[0] < confidences(1104, [NONANAL, *OTHERS], [900, 700, 650, 600, 600])[0]


@pytest.mark.parametrize("again", [LINALOOL, "C=C[C@](C)(O)CCC=C(C)C", "linalool"])
def test_one_compound_listed_twice_counts_once(again):
    once = confidences(1101, [NONANAL, LINALOOL], [900, 900])
    assert confidences(1101, [NONANAL, LINALOOL, again], [900, 900, 900]) == pytest.approx([*once, once[1]], abs=0.01)


def test_a_hit_that_cannot_be_checked_keeps_its_share():
    assert confidences(1104, [BROKEN, NONANAL], [990, 800])[1] < 0.5


@pytest.mark.parametrize("scores", [[0.92, 0.85], [92, 85]])
def test_scores_mean_the_same_on_any_scale(scores):
    hits = [LINALOOL, NONANAL]
    assert confidences(1101, hits, scores) == pytest.approx(confidences(1101, hits, [920, 850]))


@pytest.mark.parametrize("scale", ["fiehn", "fame"])
def test_the_scale_of_the_index_does_not_matter(scale):
    compound = "CCCCCCCCCCCCO"
    [usual] = confidences(predict(compound).ri, [compound])
    assert confidences(predict(compound, scale=scale).ri, [compound], scale=scale) == pytest.approx([usual], abs=0.06)


def test_scores_of_no_known_scale_give_only_the_order():
    assert as_matches([4200.0, 1800.0]) == [None, None]
    first, second = matches_or_order([None, None])
    assert first > second


@pytest.mark.parametrize(
    ("compound", "has_look_alikes"),
    [
        ("Cc1ccccc1C(C)C", True),
        ("Clc1cccc2ccccc12", True),
        ("Cc1ccccn1", True),
        ("CCCCC(C)CCCCCC", True),
        ("CCCCC=CCCCCCC(=O)OC", True),
        ("CCc1ccccc1", False),
        ("c1ccc2ccccc2c1", False),
        ("Clc1c(Cl)c(Cl)c(Cl)c(Cl)c1Cl", False),
        (LINALOOL, False),
    ],
)
def test_a_lone_hit_is_less_sure_if_isomers_would_look_the_same(compound, has_look_alikes, monkeypatch):
    ri = predict(compound).ri
    [allowing] = confidences(ri, [compound])
    monkeypatch.setattr("gcpredict.identification.confidence.look_alikes_of", lambda smiles: None)
    assert (confidences(ri, [compound])[0] > allowing + 0.02) == has_look_alikes
