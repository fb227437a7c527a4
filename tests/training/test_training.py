"""The rebuild, on invented measurements whose true increments are known."""

import csv

import numpy as np
import pytest
from rdkit import Chem

from gcpredict.fitting.design import tabulate
from gcpredict.models.general import rules
from gcpredict.molecules.structures import read_structure
from gcpredict.training.corpus import Corpus
from gcpredict.training.evidence.indices import index_rows
from gcpredict.training.evidence.parameters import parameter_rows
from gcpredict.training.held_out import is_kept, split_rows
from gcpredict.training.joint_fit import JointFit

GROUPS = {"Cl": 250, "C(=O)OCC": 195, "SC": 325}
# Known only from times without a ladder.
TIMED_GROUP, TIMED_INCREMENT = "SC#N", 560
# Known only from retention factors.
FACTOR_GROUP, FACTOR_INCREMENT = "I", 480
HEADERS = {
    "retention_indices": "ri phase set source name",
    "isothermal_indices": "ri phase name",
    "boiling_points": "bp_c set",
    "retention_factors": "log10k celsius phase column",
    "retention_times": "minutes phase method",
    "retention_parameters": "phase t_char_c theta_c delta_cp phi source",
    "abraham_descriptors": "E S A B V L",
}


def record(file, smiles, fold, *values):
    skeleton = Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))[:14]
    fields = dict(zip(HEADERS[file].split(), map(str, values), strict=True))
    return {"smiles": smiles, "skeleton": skeleton, "fold": str(fold), **fields}


@pytest.fixture(scope="module")
def corpus(tmp_path_factory):
    folder, files = tmp_path_factory.mktemp("data"), {name: [] for name in HEADERS}

    def add(file, *values):
        files[file].append(record(file, *values))

    for n in range(4, 14):
        add("boiling_points", "C" * n, 0, 25 * n - 80, "opera")
        add("abraham_descriptors", "C" * n, 0, 0, 0, 0, 0, 0.14 * n, n / 2 - 0.3)
        add("abraham_descriptors", "C" * n + "Cl", n % 5, 0.2, 0.4, 0, 0.1, 0.14 * n, (n + 2.5) / 2 - 0.3)
        add("retention_parameters", "C" * n, 0, "DB-5", 20 * n - 90, 30, 0, 0.001, "one")
        add("retention_parameters", "C" * n + "Cl", n % 5, "DB-5", 20 * n - 40, 31, 0, 0.001, "one")
        add("isothermal_indices", "C" * n + "Cl", n % 5, 100 * n + 150, "DB-5", "")
        for tail, increment in (("", 0), ("SC", 425), (FACTOR_GROUP, FACTOR_INCREMENT)):
            for celsius in (130, 170):
                log_k = (100 * n + increment - 700) / 450 + 2000 * (1 / (celsius + 273.15) - 1 / 423.15)
                add("retention_factors", "C" * n + tail, n % 5, log_k, celsius, "DB-5", "HP-5ms")
        for group, increment in (GROUPS | {TIMED_GROUP: TIMED_INCREMENT}).items():
            smiles = "C" * n + group
            ri = 100 * smiles.count("C") - 100 * (group == "Cl") + increment
            add("retention_times", smiles, n % 5, (ri / 100) ** 0.8, "DB-5", "method")
            if group in GROUPS:
                add("boiling_points", smiles, n % 5, ri / 4 - 80, "opera")
                for k in (-1, 0, 40):
                    add("retention_indices", smiles, n % 5, ri + k, "DB-5", f"set{n % 2}", f"paper{k} Table 1", "")
    for name, records in files.items():
        with open(folder / f"{name}.csv", "w", newline="") as stream:
            writer = csv.DictWriter(stream, list(records[0]))
            writer.writeheader()
            writer.writerows(records)
    return Corpus(folder)


@pytest.fixture(scope="module")
def error_without_fold_2(corpus):
    kept = np.flatnonzero(list(map(is_kept(corpus, 2), corpus.rows)))
    increments = JointFit(corpus).fit(kept, rounds=4).increments["DB-5"]
    indices = 100 * corpus.design.carbons + corpus.design.matrix @ increments
    return lambda smiles, true: abs(indices[corpus.place[smiles]] - true)


def test_rows_are_medians_and_other_evidence_lands_on_the_alkane_scale(corpus):
    rows = {(row.smiles, row.family, row.set): row for row in corpus.rows}
    assert (rows["CCCCSC", "DB-5", "set0"].ri, rows["CCCCSC", "DB-5", "set0"].sources) == (825, 3)
    assert rows["CCCCSC", "boiling", "opera"].ri == pytest.approx(825)
    assert rows["CCCCCl", "DB-1", "abraham"].ri == pytest.approx(650 + 70 * 0.4)


@pytest.mark.parametrize("split", [2, "set1"])
def test_a_scored_skeleton_leaves_every_source(corpus, split):
    training, scored = split_rows(corpus, split)
    assert scored
    assert not {row.skeleton for row in scored} & {row.skeleton for row in training}


def test_the_joint_fit_predicts_a_held_out_fold(corpus, error_without_fold_2):
    errors = [error_without_fold_2(row.smiles, row.ri) for row in split_rows(corpus, 2)[1] if row.family == "DB-5"]
    assert len(errors) == 6
    assert max(errors) < 20


def test_times_without_a_ladder_teach_a_group(error_without_fold_2):
    assert error_without_fold_2("C" * 7 + TIMED_GROUP, 800 + TIMED_INCREMENT) < 20


def test_factors_without_a_ladder_teach_a_group(error_without_fold_2):
    assert error_without_fold_2("C" * 7 + FACTOR_GROUP, 700 + FACTOR_INCREMENT) < 20


def test_a_papers_offset_is_taken_off_the_compound_that_only_it_has():
    def table(paper, offset, sizes):
        rows = (("C" * n + "O", 0, 100 * n + 260 + offset, "DB-5", "pmc_oils", paper, "") for n in sizes)
        return [record("retention_indices", *row) for row in rows]

    records = table("a", 0, range(4, 24)) + table("b", 0, range(4, 24)) + table("c", 30, range(4, 25))
    lone = next(row for row in index_rows(records) if row.smiles == "C" * 24 + "O")
    assert (lone.ri, lone.bias) == (2690, pytest.approx(27, abs=3))


def test_a_slope_is_read_from_retention_parameters():
    """Without Δcp, an enthalpy that is the same for all alkanes puts them on one line at every temperature."""

    def solute(smiles, index, enthalpy):
        kelvin = enthalpy / (enthalpy / 400 + (1000 - index) / 200)
        return record("retention_parameters", smiles, 0, "DB-5", kelvin - 273.15, kelvin**2 / enthalpy, 0, 0.001, "a")

    ladder = [solute("C" * n, 100 * n, 5000) for n in range(7, 14)]
    alike, rigid = parameter_rows([*ladder, solute("CCCCCCCCO", 1050, 5000), solute("c1ccccc1I", 1050, 4600)]).slopes
    # 200 units for each unit of ln k, times 400 K of enthalpy over T², for 100 °C.
    assert (alike.ri, rigid.ri) == (pytest.approx(0, abs=0.1), pytest.approx(200 * 400 / 400**2 * 100, rel=0.05))


def test_columns_do_not_depend_on_which_token_is_met_first(monkeypatch):
    structures = [read_structure(smiles) for smiles in ("CCCS", "Oc1ccccc1", "ClCC=O")]
    forwards = tabulate(structures, ["group:phenol_OH"])
    monkeypatch.setattr(rules, "_MOST_CELLS", 1)
    backwards = tabulate(structures[::-1], ["group:phenol_OH"])
    assert forwards.names[0] == "group:phenol_OH"
    assert forwards.names == backwards.names
    assert forwards.matrix.toarray().tolist() == backwards.matrix.toarray()[::-1].tolist()
