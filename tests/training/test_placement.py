from types import SimpleNamespace

import numpy as np
import pytest

from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.models.general.table import placements
from gcpredict.molecules.structures import read_structure
from gcpredict.training.evidence.factors import CELSIUS, Factor
from gcpredict.training.placement import check

SMILES = [chain + end for chain in ("CC", "CCCCC", "CCCCCCCC") for end in ("O", "Cl", "c1ccccc1", "c1ccc2ccccc2c1")]
SHARE = placements()["DB-35"].share


def checked(share, shifts):
    model, structures = catalogue.general(), {smiles: read_structure(smiles) for smiles in SMILES}
    neighbours = [Conditions(find_phase(phase), CELSIUS) for phase in ("DB-5", "DB-17")]
    factors = []
    for smiles, shift in zip(SMILES, shifts, strict=True):
        start, end = (made.ri for [made] in model.estimate([structures[smiles]], neighbours))
        index = start + share * (end - start) + shift
        factors.append(Factor({"smiles": smiles, "fold": "0"}, "DB-35", index / 450 - 3))
    corpus = SimpleNamespace(factors=factors, structures=structures)
    return check(placements()["DB-35"], corpus, {0: model})


def test_a_wrong_share_shows_without_a_ladder():
    assert np.abs(checked(SHARE, np.zeros(12)).errors).max() < 1
    assert np.abs(checked(SHARE + 0.4, np.zeros(12)).errors).max() > 10


def test_a_compound_cannot_hide_its_error_in_the_line():
    assert checked(SHARE, 80 * (np.arange(12) == 11)).errors[11] == pytest.approx(-80, abs=1)
