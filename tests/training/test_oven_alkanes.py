import numpy as np
import pytest

from gcpredict.training.oven_alkanes import Measured, fit_to_alkanes, measured_solute


def invented(carbons, column="main", film=0.001, smiles=None):
    """K-centric parameters for ln k = −7 + 0.55 n + (1 + 1.3 n) (400 K / T − 1), on a column with this film."""
    level, enthalpy = -7 + 0.55 * carbons + np.log(film / 0.001), 1 + 1.3 * carbons
    kelvin = 400 / (1 - level / enthalpy)
    return Measured(smiles or "C" * carbons, "", "DB-5", column, kelvin - 273.15, kelvin**2 / (400 * enthalpy), 0, film)


def test_the_fit_recovers_the_law_whatever_the_film():
    fit = fit_to_alkanes("DB-5", [invented(n, film=0.001 * (1 + n % 2)) for n in range(8, 25)])
    assert fit.alkanes.coefficients == pytest.approx([-7, 0.55, 0, 1, 1.3, 0, 0], abs=1e-6)
    assert (fit.alkanes.lightest, fit.alkanes.heaviest, fit.compounds) == (8, 24, 17)


def test_a_second_column_with_a_misstated_film_leaves_the_level_alone():
    thick = [invented(n, "other", 0.0015) for n in range(20, 28)]
    misstated = [Measured(**vars(each) | {"film_over_diameter": 0.001}) for each in thick]
    fit = fit_to_alkanes("DB-5", [invented(n) for n in range(8, 21)] + misstated)
    assert fit.alkanes.coefficients[:2] == pytest.approx([-7, 0.55], abs=1e-6)


def test_a_compound_between_two_alkanes_gets_its_index():
    alkanes = fit_to_alkanes("DB-5", [invented(n) for n in range(8, 25)]).alkanes
    solute = measured_solute(invented(12.5, smiles="CCO"), alkanes)
    assert (solute.index[0], solute.slope[0]) == pytest.approx((1250, 0), abs=1e-3)
