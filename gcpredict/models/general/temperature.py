"""From a programmed index to an isothermal one.

    I(T) = I(programmed) + Σ slope × (T − T_eff)

A programmed index is close to the isothermal one a little below the temperature at which the compound elutes.
T_eff is a rule of thumb for ordinary columns and ramps, not a fitted figure.
"""

import numpy as np

from gcpredict.models.general.graph import Array

# The 90 % margin of a slope, per °C, at index 1000: half as much again as the papers' simple compounds need.
SLOPE_MARGIN = 0.25
CAUTION = "isothermal slopes rest on a few hundred simple compounds at most, and on very few of them on wax"


def effective_temperature(nonpolar_index: Array) -> Array:
    """In °C: 90 for decane, 200 for eicosane."""
    return np.clip(0.11 * nonpolar_index - 20, 40, 280)
