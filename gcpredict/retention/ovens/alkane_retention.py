"""The retention factor k of the n-alkanes, smooth in carbon number n and temperature T.

    ln k = (a0 + a1 n + a2 ln n) + (b0 + b1 n + b2 ln n) x + c n (x + ln(T / 400 K)),    x = 400 K / T − 1

The three parts are the free energy, the enthalpy and the heat capacity of solution at 400 K. Each CH2 adds the same to
them, and ln n allows for the ends of the chain, so the form stays sensible beyond the alkanes that were measured.
"""

from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias

import numpy as np

from gcpredict.resources import table_rows

Array: TypeAlias = np.ndarray[Any, Any]
COEFFICIENTS = ("a0", "a1", "a2", "b0", "b1", "b2", "c")
# The film thickness over the diameter for which the coefficients hold.
REFERENCE_FILM = 0.001
_REFERENCE_KELVIN = 400.0
# Other smooth forms that fit the alkanes as well part from this one by about this share of the way beyond them.
EXTRAPOLATION_MARGIN = 0.05


@dataclass(frozen=True)
class AlkaneRetention:
    """One family of phases: its rows of the tables in tables/ovens/, which explain them."""

    family: str
    coefficients: tuple[float, ...]
    lightest: float
    heaviest: float
    unknown_slope: float = 0.0
    unknown_slope_margin: float = 0.0
    hottest: float = 0.0
    margin: float = 0.0
    slope_margin: float = 0.0
    column_margin: float = 0.0
    is_suggested: bool = False
    thin: str = ""

    def ln_k(self, carbons: Array, kelvin: Array) -> Array:
        a0, a1, a2, b0, b1, b2, c = self.coefficients
        x = coldness(kelvin)
        curvature = x + np.log(kelvin / _REFERENCE_KELVIN)
        per_carbon = a1 + b1 * x + c * curvature
        return (a0 + b0 * x) + per_carbon * carbons + (a2 + b2 * x) * np.log(carbons)

    def beyond_the_data(self, index: Array) -> Array:
        """In index units."""
        return np.abs(index - np.clip(index, 100 * self.lightest, 100 * self.heaviest))


def coldness(kelvin: Array) -> Array:
    """The x of the equation."""
    return _REFERENCE_KELVIN / kelvin - 1


def slope_scale(index: Array) -> Array:
    """What the tables' slopes and their margins are multiplied by: larger molecules have larger ones."""
    return np.maximum(index / 1000, 1)


@cache
def alkane_retention() -> dict[str, AlkaneRetention]:
    """By family of phases."""
    phases = {row["family"]: row for row in table_rows("ovens/phases.tsv")}
    [columns] = table_rows("ovens/fitted/columns.tsv")
    families = {}
    for row in table_rows("ovens/fitted/alkanes.tsv"):
        phase = phases[row["family"]]
        families[row["family"]] = AlkaneRetention(
            family=row["family"],
            coefficients=tuple(float(row[name]) for name in COEFFICIENTS),
            lightest=float(row["lightest"]),
            heaviest=float(row["heaviest"]),
            unknown_slope=float(row["unknown_slope"]),
            unknown_slope_margin=float(row["unknown_slope_margin"]),
            hottest=float(phase["hottest"]),
            margin=float(phase["margin"]),
            slope_margin=float(phase["slope_margin"]),
            column_margin=float(columns["column_margin"]),
            is_suggested=phase["suggested"] == "yes",
            thin=phase["thin"],
        )
    return families
