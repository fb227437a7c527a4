import pickle

import pytest

from gcpredict import predict, predict_many, rank
from gcpredict.molecules.description import Description
from gcpredict.molecules.identity import identity_of
from gcpredict.prediction.library import Library, LibraryEntry

GERANIOL, NEROL = "CC(C)=CCC/C(C)=C/CO", "CC(C)=CCC/C(C)=C\\CO"
MENTHOL, NEOMENTHOL = "CC(C)[C@@H]1CC[C@@H](C)C[C@H]1O", "CC(C)[C@@H]1CC[C@@H](C)C[C@@H]1O"
BORNYL_BUTANOATE, BORNYL_PENTANOATE = "CCCC(=O)OC1CC2CCC1(C)C2(C)C", "CCCCC(=O)OC1CC2CCC1(C)C2(C)C"


def entry(smiles, indices, name="ours"):
    return LibraryEntry(Description((smiles,), name), indices)


def test_a_measured_index_replaces_the_prediction():
    made, plain = predict(GERANIOL, "HP-5MS", library=Library([entry(GERANIOL, {"DB-5": 1262})])), predict(GERANIOL)
    assert (made.ri, made.model) == (1262, "measured")
    assert 5 < made.high - made.ri < 15 and plain.ri != 1262
    assert sum(term.value for term in made.terms) == pytest.approx(1262, abs=0.02)
    assert sum(group.value for group in made.groups) == pytest.approx(1262, abs=0.1)
    assert "measured" in str(made)


def test_a_value_holds_on_its_own_family_only():
    library = Library([entry(GERANIOL, {"DB-5": 1255, "wax": 1847})])
    assert [predict(GERANIOL, phase, library=library).ri for phase in ("ZB-5", "Innowax")] == [1255, 1847]
    assert predict(GERANIOL, "DB-17", library=library) == predict(GERANIOL, "DB-17")
    assert [library.measured_on(phase) for phase in ("ZB-5", "DB-17")] == [1, 0]


def test_an_unlabelled_value_is_for_the_phase_and_scale_in_use():
    assert predict(GERANIOL, "wax", library=Library([entry(GERANIOL, {"": 1847})])).ri == 1847
    assert predict(GERANIOL, scale="fiehn", library=Library([entry(GERANIOL, {"": 340_000})])).ri == 340_000


def test_an_unlabelled_copy_of_another_familys_value_is_not_used():
    assert predict(GERANIOL, "wax", library=Library([entry(GERANIOL, {"": 1255, "DB-5": 1255})])).model == "general"


def test_a_familys_alkane_index_is_put_on_the_scale_in_use():
    made = predict(GERANIOL, scale="lee", library=Library([entry(GERANIOL, {"DB-5": predict(GERANIOL).ri})]))
    assert made.model == "measured" and made.ri == pytest.approx(predict(GERANIOL, scale="lee").ri, abs=0.1)
    assert "taken for an alkane index" in made.warnings[-1]


def test_a_value_far_from_the_prediction_is_questioned_and_an_impossible_one_is_not_used():
    far = predict(GERANIOL, library=Library([entry(GERANIOL, {"": 1847})]))
    assert far.ri == 1847 and "check its phase" in far.warnings[-1]
    impossible = predict(GERANIOL, library=Library([entry(GERANIOL, {"": 340_000})]))
    assert impossible.ri == predict(GERANIOL).ri and "not used" in impossible.warnings[-1]


def test_repeats_give_their_median_and_widen_the_interval_if_they_disagree():
    made = predict(GERANIOL, library=Library(entry(GERANIOL, {"": value}) for value in (1250, 1255, 1290)))
    assert made.ri == 1255 and made.high > 1290 and "from 1250 to 1290" in made.warnings[-1]


@pytest.mark.parametrize(
    ("a", "b", "same"),
    [
        (GERANIOL, NEROL, False),
        (GERANIOL, "CC(C)=CCCC(C)=CCO", False),
        (MENTHOL, NEOMENTHOL, False),
        (MENTHOL, "CC(C)C1CCC(C)CC1O", False),
        (MENTHOL, "CC(C)[C@H]1CC[C@H](C)C[C@@H]1O", True),
        ("C=C(C)[C@H]1CC=C(C)CC1", "C=C(C)C1CC=C(C)CC1", True),
        ("CC1=CC[C@@H]2C[C@H]1C2(C)C", "CC1=CCC2CC1C2(C)C", True),
        ("CC1=CC[C@@H]2[C@H](C1)C2(C)C", "CC1=CCC2C(C1)C2(C)C", True),
        ("CC1=CC[C@H]2[C@H]3[C@@H]1[C@@]2(C)CC[C@H]3C(C)C", "CC1=CCC2C3C1C2(C)CCC3C(C)C", False),
        ("C1CC[C@H]2CCCC[C@@H]2C1", "C1CC[C@H]2CCCC[C@H]2C1", False),
        ("C[C@H]1CC[C@@H](O)CC1", "C[C@H]1CC[C@H](O)CC1", False),
        ("Cc1c[nH]cn1", "Cc1cnc[nH]1", True),
        ("[2H]c1c([2H])c([2H])c(C)c([2H])c1[2H]", "Cc1ccccc1", False),
    ],
)
def test_only_mirror_images_and_tautomers_are_the_same_compound(a, b, same):
    assert (identity_of(a) == identity_of(b)) is same
    made = predict(a, library=Library([entry(b, {"": predict(b).ri + 5})]))
    assert (made.model == "measured") is same


def test_a_derivative_is_not_its_parent():
    library = Library([entry("OCC(O)CO", {"": 1282}, "Glycerol, 3TMS derivative")])
    assert predict("OCC(O)CO", derivatize="tms", library=library).ri == 1282
    assert predict("OCC(O)CO", library=library) == predict("OCC(O)CO")


def test_its_names_resolve_first():
    made = predict("limonene", library=Library([entry(GERANIOL, {}, "Limonene")]))
    assert (made.smiles, made.model) == (predict(GERANIOL).smiles, "general")


def test_a_compound_that_no_model_covers_still_has_its_measured_index():
    stannane = "CCCC[Sn](CCCC)(CCCC)CCCC"
    assert next(predict_many([stannane])).error
    [made] = predict_many([stannane], library=Library([entry(stannane, {"": 1640})]))
    assert (made.ri, made.error) == (1640, None)
    assert sum(group.value for group in made.groups) == 1640


def test_an_alkane_keeps_its_defined_index():
    assert predict("C" * 10, library=Library([entry("C" * 10, {"": 1003})])).ri == 1000


def test_entries_that_cannot_be_read_are_listed():
    library = Library([entry("C1CC(", {"": 900}, ""), entry(GERANIOL, {"": 1255}), entry(NEROL, {"": -1}, "nerol")])
    assert [(each.position, each.name) for each in library.skipped] == [(0, ""), (2, "nerol")]
    assert "above zero" in library.skipped[1].reason
    assert predict(GERANIOL, library=library).ri == 1255


def test_a_close_relative_anchors_the_prediction_and_says_so():
    plain = predict(BORNYL_PENTANOATE)
    library = Library([entry(BORNYL_BUTANOATE, {"DB-5": predict(BORNYL_BUTANOATE).ri + 30}, "bornyl butanoate")])
    made = predict(BORNYL_PENTANOATE, library=library)
    assert 12 < made.ri - plain.ri <= 30 and made.high - made.low < plain.high - plain.low
    assert made.model == "general" and "anchored on bornyl butanoate" in made.warnings[-1]
    assert sum(group.value for group in made.groups) == pytest.approx(made.ri, abs=0.1)
    assert predict("c1ccc2ncccc2c1", library=library) == predict("c1ccc2ncccc2c1")


def test_a_relative_whose_value_is_far_off_is_no_anchor():
    library = Library([entry(BORNYL_BUTANOATE, {"": predict(BORNYL_BUTANOATE).ri + 400})])
    assert predict(BORNYL_PENTANOATE, library=library) == predict(BORNYL_PENTANOATE)


def test_measured_values_tell_apart_what_the_model_cannot():
    library = Library([entry(GERANIOL, {"": 1262}), entry(NEROL, {"": 1222})])
    ranked = rank(1262, [NEROL, GERANIOL], library=library)
    assert [(each.position, each.verdict, each.inseparable) for each in ranked] == [
        (1, "plausible", ()),
        (0, "rejected", ()),
    ]


def test_a_library_that_has_been_used_can_be_pickled():
    library = Library([entry(BORNYL_BUTANOATE, {"": 1470})])
    before = list(predict_many([BORNYL_BUTANOATE, BORNYL_PENTANOATE], library=library))
    copy = pickle.loads(pickle.dumps(library))
    assert list(predict_many([BORNYL_BUTANOATE, BORNYL_PENTANOATE], library=copy)) == before
    assert pickle.loads(pickle.dumps(before)) == before


def test_an_entry_without_a_structure_is_looked_up_by_its_name():
    named = [LibraryEntry(Description(name=name), {"": 1262}) for name in ("our standard", "no such compound")]
    library = Library([entry(GERANIOL, {}, "our standard"), *named])
    assert predict(GERANIOL, library=library).ri == 1262
    assert [each.name for each in library.skipped] == ["no such compound"]


def test_nothing_is_anchored_on_wax():
    library = Library([entry(BORNYL_BUTANOATE, {"wax": predict(BORNYL_BUTANOATE, "wax").ri + 30})])
    assert predict(BORNYL_PENTANOATE, "wax", library=library) == predict(BORNYL_PENTANOATE, "wax")


def test_a_studys_unknowns_are_passed_over_in_silence(run, write):
    library = write("study.csv", "name,ri\nunknown 1288,1288\nlinalool,1103\n")
    outcome = run("linalool", "--library", library, "--phase", "DB-5")
    assert "1103" in outcome.out and "warning" not in outcome.err
