"""The rebuild's plumbing, on invented measurements."""

import pytest
from rdkit import Chem

from gcpredict.fitting.design import tabulate
from gcpredict.models.general import rules
from gcpredict.molecules.structures import read_structure
from gcpredict.training import joint_fit
from gcpredict.training.corpus import Corpus
from gcpredict.training.held_out import predict_split, split_rows

GROUPS = {"Cl": 250, "C(=O)OCC": 195, "SC": 325}


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder = tmp_path_factory.mktemp("data")
    indices, boiling = ["smiles,ri,phase,set,source,skeleton,fold,name"], ["smiles,bp_c,set,skeleton,fold"]
    for n in range(4, 14):
        boiling.append(f"{'C' * n},{25 * n - 80},opera,alkane{n},0")
        for group, increment in GROUPS.items():
            smiles = "C" * n + group
            skeleton, ri = Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))[:14], 100 * smiles.count("C") + increment
            indices += [f"{smiles},{ri + k},DB-5,set{n % 2},paper{k} Table 1,{skeleton},{n % 5}," for k in (-1, 0, 40)]
            boiling.append(f"{smiles},{ri / 4 - 80},opera,{skeleton},{n % 5}")
    (folder / "retention_indices.csv").write_text("\n".join(indices))
    (folder / "boiling_points.csv").write_text("\n".join(boiling))
    return Corpus(folder)


def test_rows_are_medians_and_boiling_points_land_on_the_alkane_scale(corpus):
    rows = {(row.smiles, row.family): row for row in corpus.rows}
    assert (rows["CCCCSC", "DB-5"].ri, rows["CCCCSC", "DB-5"].sources) == (825, 3)
    assert rows["CCCCSC", "boiling"].ri == pytest.approx(825)


@pytest.mark.parametrize("split", [2, "set1"])
def test_a_scored_skeleton_leaves_every_source(corpus, split):
    training, scored = split_rows(corpus, split)
    assert scored
    assert not {row.skeleton for row in scored} & {row.skeleton for row in training}


def test_the_joint_fit_predicts_a_held_out_fold(corpus, monkeypatch):
    monkeypatch.setattr(joint_fit, "ROUNDS", 4)
    joint = joint_fit.JointFit(corpus)
    results = predict_split(joint, 2, joint.increments(split_rows(corpus, 2)[0]))
    errors = [abs(each.error) for each in results if each.row.family == "DB-5"]
    assert len(errors) == 6
    assert max(errors) < 20


def test_columns_do_not_depend_on_which_token_is_met_first(monkeypatch):
    structures = [read_structure(smiles) for smiles in ("CCCS", "Oc1ccccc1", "ClCC=O")]
    forwards = tabulate(structures, ["group:phenol_OH"])
    monkeypatch.setattr(rules, "_MOST_CELLS", 1)
    backwards = tabulate(structures[::-1], ["group:phenol_OH"])
    assert forwards.names[0] == "group:phenol_OH"
    assert forwards.names == backwards.names
    assert forwards.matrix.toarray().tolist() == backwards.matrix.toarray()[::-1].tolist()
