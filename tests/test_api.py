import dataclasses
import doctest
import itertools
import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from rdkit import Chem

import gcpredict
from gcpredict import GCPredictError, Predictor, predict, predict_many, retention
from gcpredict.prediction import inverse, predictor

ROOT = Path(__file__).parents[1]


def test_public_names_resolve_and_errors_share_one_root():
    for package in (gcpredict, retention):
        for name in package.__all__:
            value = getattr(package, name)
            assert not name.endswith("Error") or issubclass(value, GCPredictError)


def test_a_prediction_is_frozen_and_survives_pickling():
    made = predict("CCCCCC(=O)OCC")
    assert pickle.loads(pickle.dumps(made)) == made
    assert dataclasses.asdict(made)["expression"] == made.to_dict()["expression"]
    assert hash(made) == hash(predict("CCCCCC(=O)OCC"))
    with pytest.raises(dataclasses.FrozenInstanceError):
        made.ri = 0


def test_predict_many_streams_and_keeps_failures_in_place():
    endless = itertools.cycle(["CCCCCC", "nonsense", None])
    good, bad, missing = itertools.islice(predict_many(endless), 3)
    assert (good.ri, good.error, bad.ri, bad.input, missing.error) == (
        600,
        None,
        None,
        "nonsense",
        "the structure is empty",
    )


def test_predict_many_refuses_bad_settings_at_once():
    with pytest.raises(GCPredictError, match="unknown phase"):
        predict_many([], phase="nope")
    with pytest.raises(GCPredictError, match="in a list"):
        predict_many("CCO")


@pytest.mark.parametrize("model", ["auto", "cha1993", "general"])
def test_a_predictor_pickles(model):
    original = Predictor("OV-1701", 180, model, poh_chain=True)
    assert pickle.loads(pickle.dumps(original)).predict("CCCCCCO") == original.predict("CCCCCCO")


def test_threads_share_a_predictor_and_leave_rdkits_log_as_it_was(capfd):
    shared = Predictor("wax")
    inputs = [f"{'C' * n}{end}" for n in range(1, 20) for end in ("O", "c1ccsc1", "(", "N(C)C=O")]
    with ThreadPoolExecutor(8) as pool:
        together = list(pool.map(lambda each: next(shared.predict_many([each])).to_dict(), inputs))
    assert together == [made.to_dict() for made in shared.predict_many(inputs)]
    assert capfd.readouterr().err == ""
    Chem.MolFromSmiles("(")
    assert "SMILES Parse Error" in capfd.readouterr().err


@pytest.mark.parametrize(
    ("parent", "reagent", "derivative"),
    [
        ("OCC(=O)O", "tms", "C[Si](C)(C)OCC(=O)O[Si](C)(C)C"),
        ("N[C@@H](CS)C(=O)O", "tms", "N[C@@H](CS[Si](C)(C)C)C(=O)O[Si](C)(C)C"),
        ("NCC(=O)O", "tms+nh", "C[Si](C)(C)NCC(=O)O[Si](C)(C)C"),
        ("c1cc[nH]c1", "tms+nh", "C[Si](C)(C)n1cccc1"),
        ("CCOCC", "tms", "CCOCC"),
    ],
)
def test_derivatives(parent, reagent, derivative):
    made = predict(parent, derivatize=reagent)
    assert (made.input, made.smiles, made.ri) == (parent, Chem.CanonSmiles(derivative), predict(derivative).ri)


@pytest.mark.parametrize("module", [gcpredict, predictor, inverse])
def test_docstring_examples(module):
    failed, attempted = doctest.testmod(module)
    assert (failed, attempted > 0) == (0, True)


@pytest.mark.parametrize("page", ["README.md", "docs/reference/python.md"])
def test_examples_in_the_docs(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    text = (ROOT / page).read_text(encoding="utf-8").replace("```", "")
    failed, attempted = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0))
    assert (failed, attempted > 0) == (0, True)
