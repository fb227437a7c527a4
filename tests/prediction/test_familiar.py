import pickle

import pytest
from rdkit import Chem

from gcpredict import Predictor, fit, predict, predict_many, validate, versus
from gcpredict.molecules.description import Description
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.familiar import TABLE
from gcpredict.prediction.library import Library, LibraryEntry
from gcpredict.prediction.result import PUBLISHED_INDICES, sources_of
from gcpredict.resources import table_rows

NEROL, GERANIOL, EITHER = r"CC(C)=CCC/C(C)=C\CO", "CC(C)=CCC/C(C)=C/CO", "CC(C)=CCCC(C)=CCO"


def sums(structures, phase="DB-5", temperature=None):
    engine = Engine("general", familiar=False)
    return engine.predict(structures, [engine.conditions(phase, temperature)])[0]


def half_width(prediction):
    return round(prediction.high - prediction.ri, 2)


@pytest.mark.parametrize("family", ["DB-1", "DB-5", "DB-17", "wax"])
def test_the_table_was_fitted_to_todays_sums(family):
    """After a refit or a change of the rules, run `python -m gcpredict.training.familiar DATA_FOLDER`."""
    rows = [row for row in table_rows(TABLE) if row["family"] == family]
    assert len(rows) > 100
    assert [each.ri for each in sums([row["smiles"] for row in rows], family)] == [float(row["sum"]) for row in rows]
    assert not any(int(row["correction"]) for row in rows if row["sources"] == "1")


def test_a_well_measured_compound_is_corrected_and_narrow():
    made, [plain] = predict("nerol", "DB-5"), sums([NEROL])
    assert made.ri == pytest.approx(1228, abs=3) and made.model == "general"
    assert 10 < half_width(made) < 16 < half_width(plain)
    line = made.groups[-1]
    assert (line.name, line.value) == (PUBLISHED_INDICES, pytest.approx(made.ri - plain.ri)) and line.count > 20
    assert sum(term.value for term in made.terms) == pytest.approx(made.ri)
    assert f"interval from {line.count} sources" in str(made)


@pytest.mark.parametrize("options", [{}, {"temperature": 120}, {"scale": "fame"}, {"phase": "wax"}])
def test_the_expression_gives_the_index_again(options):
    made = predict(GERANIOL if "phase" in options else NEROL, **options)
    again = predict(made.expression, **options)
    assert "familiar:" in made.expression and (again.ri, again.expression) == (made.ri, made.expression)


def test_a_correction_holds_on_its_own_phase_only():
    expression = sums([NEROL])[0].expression
    for phase, shift in (("HP-5MS", -11), ("wax", 0)):
        moved = predict(expression + "+familiar:db-5/26=-11", phase).ri - predict(expression, phase).ri
        assert moved == pytest.approx(shift)


@pytest.mark.parametrize(
    "spellings",
    [
        ["C=C(C)C1CC=C(C)CC1", "C=C(C)[C@H]1CC=C(C)CC1", "C=C(C)[C@@H]1CC=C(C)CC1", "limonene", "5989-27-5"],
        ["CC1=CCC2CC1C2(C)C", "CC1=CC[C@H]2C[C@@H]1C2(C)C", Chem.AddHs(Chem.MolFromSmiles("C1C=C(C)C2CC1C2(C)C"))],
    ],
)
def test_mirror_images_and_spellings_are_one_compound(spellings):
    [(_, _, sources)] = {(each.ri, each.high, sources_of(each)) for each in predict_many(spellings)}
    assert sources > 50


@pytest.mark.parametrize("name", ["borneol", "α-copaene", "β-caryophyllene", "linalool", "hexanal", "γ-muurolene"])
def test_common_names_reach_their_rows(name):
    assert half_width(predict(name)) < 18


def test_a_structure_without_stereochemistry_covers_its_isomers():
    either, nerol, geraniol = predict_many([EITHER, NEROL, GERANIOL])
    assert either.low < nerol.ri - 5 and geraniol.ri + 5 < either.high


@pytest.mark.parametrize("smiles", ["[2H]C([2H])([2H])C(=C)C1CC=C(C)CC1", "CCCCCCCCCCCC", "CC(Br)C(F)CC(C)=CCO"])
def test_labelled_standards_alkanes_and_strangers_keep_the_sum(smiles):
    assert predict(smiles, "DB-5") == sums([smiles])[0]


def test_a_temperature_or_a_stand_in_phase_keeps_its_own_doubt():
    usual = predict(NEROL)
    hot, [plain] = predict(NEROL, temperature=250), sums([NEROL], temperature=250)
    assert hot.ri - plain.ri == pytest.approx(usual.groups[-1].value)
    assert 2 * half_width(usual) < half_width(hot) < half_width(plain)
    on_squalane = predict("limonene", "squalane", model="general")
    assert sources_of(on_squalane) and half_width(on_squalane) > 40


def test_markers_stay_exact_on_their_own_scale():
    palmitate = predict("methyl palmitate", scale="fame")
    assert (palmitate.low, palmitate.ri, palmitate.high) == (1600, 1600, 1600) and sources_of(palmitate)


def test_a_laboratorys_own_index_wins():
    made = predict(NEROL, library=Library([LibraryEntry(Description((NEROL,)), {"DB-5": 1222})]))
    assert (made.ri, made.model, made.warnings) == (1222, "measured", ())
    assert sum(group.value for group in made.groups) == pytest.approx(1222)


def test_two_well_measured_compounds_are_compared_as_measured():
    result = versus(NEROL, GERANIOL, "DB-5")
    assert result.difference == pytest.approx(predict(NEROL).ri - predict(GERANIOL).ri) == pytest.approx(-26, abs=4)
    assert result.difference_high - result.difference < 14
    assert sum(change.value for change in result.groups) == pytest.approx(result.difference)


def test_an_unmeasured_homologue_is_compared_by_the_sums():
    longer = r"CCC(C)=CCC/C(C)=C\CO"
    first, second = sums([longer, NEROL])
    assert versus(longer, NEROL, "DB-5").difference == pytest.approx(first.ri - second.ri)


def test_validation_and_fitted_models_use_none_of_it(tmp_path):
    assert validate([(NEROL, 1229)]).comparisons[0].prediction.ri == sums([NEROL])[0].ri
    fit([("C" * n + "O", 100 * n + 270) for n in range(4, 16)], "DB-5").save(tmp_path / "own.json")
    own = Predictor(model=tmp_path / "own.json")
    assert not sources_of(own.predict(NEROL))
    assert own.predict(predict(NEROL).expression).ri == own.predict(sums([NEROL])[0].expression).ri


def test_it_survives_pickling():
    made = pickle.loads(pickle.dumps(Predictor())).predict(NEROL)
    assert pickle.loads(pickle.dumps(made)) == predict(NEROL)


def test_aromatic_isomers_keep_their_order_on_the_lee_scale():
    assert 300 < predict("c1ccc2cc3ccccc3cc2c1", "DB-5", scale="lee").ri < 304
