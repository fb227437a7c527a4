import json
import pickle

import numpy as np
import pytest

from gcpredict import ConditionsError, DataError, Predictor, fit, predict, predict_many
from gcpredict.fitting.calibration import fit_coefficients, margin
from gcpredict.fitting.solver import Noise, Prior, solve
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.scales import converter
from tests.conftest import RELEASES

ENDS = ("O", "C=O", "C(C)=O", "c1ccccc1", "C(=O)OC")
STANDARDS = ["C" * n + end for n in (4, 6, 8, 10) for end in ENDS]
OTHERS = ["C" * n + end for n in (5, 9) for end in ENDS]
RELEASED_MODEL = RELEASES / "e0c0c6e" / "model.json"


def indices(smiles, phase="DB-5", model="general"):
    return np.array([made.ri for made in predict_many(smiles, phase, model=model)])


def on_my_column(smiles):
    """A little more polar than DB-5, and reading 12 high."""
    return 0.92 * indices(smiles) + 0.08 * indices(smiles, "wax") + 12


@pytest.fixture(scope="module")
def fitted(tmp_path_factory):
    measured = on_my_column(STANDARDS)
    measured[7] += 250
    result = fit([*zip(STANDARDS, measured, strict=True), ("C(", 900), ("C[Se]C", 600), ("CCO", None)], "HP-5MS")
    path = tmp_path_factory.mktemp("fit") / "mine.json"
    result.save(path)
    return result, path


def test_twenty_standards_carry_over_to_other_compounds(fitted):
    result, path = fitted
    assert result.after.median < 5 < 30 < result.before.median
    assert np.abs(indices(OTHERS, model=path) - on_my_column(OTHERS)).max() < 8


def test_outliers_are_resisted_and_listed_and_bad_rows_skipped(fitted):
    result, path = fitted
    assert [outlier.row for outlier in result.outliers] == [7]
    assert predict(STANDARDS[7], model=path).ri == pytest.approx(on_my_column(STANDARDS)[7], abs=10)
    assert list(result.skipped) == [20, 21, 22]


def test_a_fitted_model_is_a_model_like_any_other(fitted):
    _, path = fitted
    made = predict("CCCCCCCO", model=path)
    assert (made.phase, made.model) == ("DB-5", str(path))
    assert predict(made.expression, model=path).ri == made.ri == pytest.approx(sum(t.value for t in made.terms))
    assert predict("C" * 12, model=path).ri == 1200
    assert pickle.loads(pickle.dumps(Predictor(model=path))).predict("CCCCCCCO") == made
    with pytest.raises(ConditionsError, match="fitted for DB-5"):
        predict("CCO", "wax", model=path)


def test_a_library_takes_over_and_teaches_new_tokens():
    def chains(sizes):
        heads, links = ("", "Cl", "c1ccccc1", "CC(C)"), ("", "O", "S", "C(=O)")
        return [f"{a}{'C' * n}{b}CC{end}" for a in heads for b in links for n in sizes for end in ("N=S=O", "O")]

    def truth(smiles):
        return indices(smiles) + [400 * each.endswith("N=S=O") - 60 * each.count("Cl") for each in smiles]

    library = chains(range(1, 9))
    result = fit(zip(library, truth(library), strict=True), "DB-5")
    assert result.new_tokens > 0
    assert result.after.mae < 8 < 150 < result.before.mae


def test_the_command_with_an_unknown_isothermal_column(run, write, tmp_path):
    measured = [made.ri + 20 for made in predict_many(STANDARDS, "wax", 120)]
    table = write("s.csv", "smiles,ri\n" + "".join(f"{s},{ri}\n" for s, ri in zip(STANDARDS, measured, strict=True)))
    model = tmp_path / "m.json"
    outcome = run("fit", table, "--phase", "My PEG", "--temperature", 120, "-o", model, "--plot", tmp_path / "f.svg")
    assert outcome.status == 0
    assert "started from wax" in outcome.err
    assert "cross-validated" in outcome.out
    assert "after, cross-validated" in (tmp_path / "f.svg").read_text(encoding="utf-8")
    [made] = json.loads(run(STANDARDS[0], "--model", model, "--format", "json").out)
    assert (made["phase"], made["temperature_c"], made["ri"]) == ("My PEG", 120, pytest.approx(measured[0], abs=3))
    assert float(run("batch", table, "--model", model, "--phase", "my-peg").rows[0]["ri_pred"]) == made["ri"]
    assert "would lose the standards" in run("fit", table, "--phase", "wax", "-o", table).err


def test_names_are_standards_too():
    names = ["1-hexanol", "1-octanol", "octanal", "2-heptanone", "toluene", "no such compound"]
    smiles = ["CCCCCCO", "CCCCCCCCO", "CCCCCCCC=O", "CCCCCC(C)=O", "Cc1ccccc1"]
    result = fit(zip(names, [*indices(smiles) + 10, 900], strict=True), "DB-5")
    assert [standard.smiles for standard in result.standards] == smiles
    assert list(result.skipped) == [5]


def test_parents_are_fitted_as_their_derivatives():
    result = fit([("C" * n + "C(=O)CO", 100 * n + 750) for n in range(2, 7)], "DB-5", derivatize="meox-tms")
    assert all("Si" in standard.smiles and "N" in standard.smiles for standard in result.standards)


@pytest.mark.parametrize("scale", ["fiehn", "lee"])
def test_values_on_another_scale_come_back_on_that_scale(scale, tmp_path):
    """Here the column holds everything but the markers 30 units longer."""
    conversion = converter(scale, Conditions(find_phase("DB-5")), Engine("general", familiar=False))
    standards = ["C" * n + end for n in (10, 12, 14, 16) for end in ("O", "Cl", "C=O")]
    result = fit(zip(standards, map(conversion.from_alkane, indices(standards) + 30), strict=True), "DB-5", scale=scale)
    assert (result.scale, result.before.median) == (scale, pytest.approx(30, abs=0.1))
    result.save(tmp_path / "m.json")
    made = predict("C" * 13 + "O", model=tmp_path / "m.json", scale=scale)
    assert conversion.to_alkane(made.ri) == pytest.approx(indices(["C" * 13 + "O"])[0] + 30, abs=4)


def test_too_few_standards():
    with pytest.raises(DataError, match="at least 5"):
        fit([("CCCCO", 660), ("CCCCCC", 600)] * 5, "DB-5")


@pytest.mark.parametrize(
    ("damage", "cause"),
    [
        (lambda text: text[: len(text) // 2], "not complete JSON"),
        (lambda text: "[1, 2]", "not a model file"),
        (lambda text: text.replace('"format_version": 1', '"format_version": 2'), "upgrade gcpredict"),
        (lambda text: text.replace('"interval"', '"intervals"'), "'interval' is missing"),
        (lambda text: text.replace('"group:primary_OH": [', '"group:primary_OH": [1'), "checksum"),
    ],
)
def test_a_damaged_or_newer_file_is_named_as_such(write, damage, cause):
    with pytest.raises(DataError, match=cause):
        predict("CCO", model=write("m.json", damage(RELEASED_MODEL.read_text())))


@pytest.mark.parametrize(
    ("smiles", "expected"),
    [
        ("COC(=O)c1ccccc1O", (1214.33, 1194.73, 1233.93, 0.2329)),
        ("C[Si](C)(C)OC(=O)CC(F)(F)F", (726.6, 696.4, 756.8, -0.1211)),
    ],
)
def test_a_version_1_file_still_gives_its_isothermal_answers(smiles, expected):
    made = predict(smiles, temperature=150, model=RELEASED_MODEL)
    assert (made.ri, made.low, made.high, made.slope) == expected


def test_the_solver_recovers_parameters_despite_gross_errors():
    random = np.random.default_rng(1)
    counts, truth = random.poisson(1, (300, 12)).astype(float), random.normal(0, 50, 12)
    targets = counts @ truth + random.normal(0, 5, 300) + 600 * (np.arange(300) % 10 == 0)
    problem = (counts, np.eye(12), targets, Prior(np.array([100.0]), np.zeros(12, int)))
    found, again = (solve(*problem, Noise(np.zeros(300, int), np.ones(300)), 6).parameters for _ in range(2))
    assert np.abs(found - truth).max() < 2
    assert (found == again).all()


def test_calibration_learns_which_errors_are_larger():
    random = np.random.default_rng(2)
    features = np.column_stack([np.ones(2000), np.arange(2000) % 2])
    errors = random.normal(0, np.sqrt(features @ [100, 2400]))
    widths = np.sqrt(np.cumsum(fit_coefficients(features, errors, np.array([50.0, 50.0]), 0.01)))
    assert widths == pytest.approx([16.45, 82.2], rel=0.12)
    assert margin(np.arange(1.0, 101)) == 91
