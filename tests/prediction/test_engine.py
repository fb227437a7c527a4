import json

import pytest
from rdkit import Chem

from gcpredict import CoverageError, GCPredictError, derive, fit, predict, predict_many
from gcpredict.molecules.description import Description, Molblock
from gcpredict.molecules.stability import cautions
from gcpredict.molecules.structures import read_structure
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.library import Library, LibraryEntry

LIMONENE = "C=C(C)C1CC=C(C)CC1"
TIN = "CCCC[Sn](CCCC)(CCCC)CCCC"
DIURON = "CN(C)C(=O)Nc1ccc(Cl)c(Cl)c1"


@pytest.fixture(scope="module")
def library():
    entries = {"house terpene": (LIMONENE, 1031.0), "house tin": (TIN, 1560.0)}
    return Library(LibraryEntry(Description((smiles,), name), {"DB-5": ri}) for name, (smiles, ri) in entries.items())


@pytest.mark.parametrize("source", ["limonene", "138-86-3", Description(name="Limonene")])
def test_a_name_gives_its_structure_and_where_that_came_from(source):
    made, written = predict(source), predict(LIMONENE)
    assert (made.smiles, made.ri, made.groups) == (LIMONENE, written.ri, written.groups)
    assert made.source and not written.source
    assert made.input == (source if isinstance(source, str) else "Limonene")


def test_the_command_shows_the_structure_used(run):
    assert run("limonene").out.startswith(f"limonene  as  {LIMONENE} ({predict('limonene').source})\n")
    assert json.loads(run("limonene", "--format", "json").out)[0]["source"]


def test_a_connection_table_and_a_description_keep_their_atom_order():
    block = Molblock(Chem.MolToMolBlock(Chem.MolFromSmiles("OCCCC")))
    for source in (block, Description((block,)), Description(("OCCCC",), "butanol")):
        assert predict(source).groups[1].atoms == (0, 1)


def test_derive_takes_a_name():
    assert derive("phenol", "OV-1701", ri=1133.3, token="BOH").factor == 391.3


def test_cautions_join_the_warnings():
    said = cautions(read_structure(DIURON))
    assert said and set(said) <= set(predict(DIURON).warnings)


def test_a_library_names_first_and_measures(library):
    made = predict("House Terpene", library=library)
    assert (made.ri, made.model, made.smiles) == (1031, "measured", LIMONENE)
    assert made.groups[:-1] == predict(LIMONENE).groups
    assert predict("house terpene", "wax", library=library).ri == predict(LIMONENE, "wax").ri


def test_a_library_answers_what_no_model_covers(library):
    with pytest.raises(CoverageError):
        predict(TIN)
    made = predict("house tin", library=library)
    assert [group.value for group in made.groups] == [1600, -40]
    assert "1560" in str(made)


def test_a_path_is_not_a_library():
    with pytest.raises(GCPredictError, match="read_library"):
        predict("CCO", library="mine.csv")


@pytest.mark.parametrize("scale", [None, "fiehn"])
@pytest.mark.parametrize("with_library", [False, True])
def test_the_fast_path_gives_what_predictions_do(library, scale, with_library):
    engine = Engine("auto", scale=scale, library=library if with_library else None)
    sources = [LIMONENE, DIURON, TIN, "[2H]C([2H])(O)CC", "Z5+T+TE", "C(", None]
    conditions = [engine.conditions(phase, None) for phase in ("DB-5", "OV-1")]
    for answers, predictions in zip(
        engine.answer(sources, conditions).columns, engine.predict(sources, conditions), strict=True
    ):
        for (model, result), made in zip(answers, predictions, strict=True):
            assert model == made.model
            if made.error:
                assert str(result) == made.error
            else:
                assert (result.ri, result.low, result.warnings) == (made.ri, made.low, made.warnings)


def test_predict_notices_that_a_model_file_was_replaced(tmp_path):
    path, series = tmp_path / "mine.json", list(predict_many(["C" * n + "O" for n in range(4, 14)]))
    indices = []
    for offset in (30, 90):
        fit([(made.input, made.ri + offset) for made in series], "DB-5").save(path)
        indices.append(predict("CCCCCCO", model=path).ri)
    assert indices[1] - indices[0] == pytest.approx(60, abs=10)


@pytest.mark.parametrize("settings", [{"phase": ["DB-5"]}, {"temperature": True}, {"model": {}}, {"scale": ["lee"]}])
def test_settings_of_the_wrong_type_are_refused_every_time(settings):
    predict("CCO", temperature=1)
    with pytest.raises(GCPredictError):
        predict("CCO", **settings)
