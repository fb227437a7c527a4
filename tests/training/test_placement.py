from types import SimpleNamespace

import numpy as np
import pytest

from gcpredict import predict
from gcpredict.models.conditions import known_phases
from gcpredict.models.general.model import GeneralModel
from gcpredict.models.general.table import placements, shipped_table
from gcpredict.molecules.structures import read_structure
from gcpredict.training.evidence.factors import CELSIUS, Factor
from gcpredict.training.placement import check

SMILES = [chain + end for chain in ("CC", "CCCCC", "CCCCCCCC") for end in ("O", "Cl", "c1ccccc1", "c1ccc2ccccc2c1")]
SHARE = placements()["DB-35"].share


def checked(share, shifts):
    factors = []
    for smiles, shift in zip(SMILES, shifts, strict=True):
        start, end = (predict(smiles, phase, CELSIUS).ri for phase in ("DB-5", "DB-17"))
        index = start + share * (end - start) + shift
        factors.append(Factor({"smiles": smiles, "fold": "0"}, "DB-35", index / 450 - 3))
    corpus = SimpleNamespace(factors=factors, structures={smiles: read_structure(smiles) for smiles in SMILES})
    return check(placements()["DB-35"], corpus, {0: GeneralModel("general", shipped_table(), known_phases())})


def test_a_wrong_share_shows_without_a_ladder():
    assert np.abs(checked(SHARE, np.zeros(12)).errors).max() < 1
    assert np.abs(checked(SHARE + 0.4, np.zeros(12)).errors).max() > 10


def test_a_compound_cannot_hide_its_error_in_the_line():
    assert checked(SHARE, 80 * (np.arange(12) == 11)).errors[11] == pytest.approx(-80, abs=1)
