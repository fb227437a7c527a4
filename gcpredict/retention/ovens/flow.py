"""Poiseuille flow of a compressible gas through an open tube, in SI units. A number may also be a NumPy array."""

import math
from functools import cache
from typing import Any, NamedTuple

from gcpredict.errors import DataError, excerpt
from gcpredict.resources import table_rows

ATMOSPHERE_KPA = 101.325
ZERO_CELSIUS = 273.15
# Instruments state a flow as the volume that the gas would have at 25 °C and 1 atm.
_STANDARD_KELVIN, _STANDARD_PASCALS = 298.15, 1e3 * ATMOSPHERE_KPA


class Gas(NamedTuple):
    """A row of tables/ovens/carrier_gases.tsv."""

    name: str
    viscosity_at_0c: float
    exponent: float
    mass: float
    diffusion_volume: float

    def viscosity(self, kelvin: Any) -> Any:
        return 1e-6 * self.viscosity_at_0c * (kelvin / ZERO_CELSIUS) ** self.exponent


def find_gas(name: str) -> Gas:
    if gas := _gases().get(str(name).lower()):
        return gas
    known = dict.fromkeys(gas.name for gas in _gases().values())
    raise DataError(f"the gas is one of {', '.join(known)}, not {excerpt(name)}", field="gas")


@cache
def _gases() -> dict[str, Gas]:
    return {
        spelling: Gas(row["gas"], *(float(row[figure]) for figure in Gas._fields[1:]))
        for row in table_rows("ovens/carrier_gases.tsv")
        for spelling in row["names"].split()
    }


def hold_up_seconds(length: float, diameter: float, viscosity: Any, inlet: Any, outlet: float) -> Any:
    """t0 = 128 η L² (pi³ − po³) / (3 d² (pi² − po²)²), with absolute pressures."""
    compression = (inlet**3 - outlet**3) / (inlet**2 - outlet**2) ** 2
    return 128 * viscosity * length**2 * compression / (3 * diameter**2)


def inlet_for_flow(length: float, diameter: float, viscosity: Any, kelvin: Any, flow: float, outlet: float) -> Any:
    """pi² = po² + 256 η L F p° T / (π d⁴ T°), for a flow F at the standard p° and T°."""
    pressure_times_flow = flow * _STANDARD_PASCALS * kelvin / _STANDARD_KELVIN
    return (outlet**2 + 256 * viscosity * length * pressure_times_flow / (math.pi * diameter**4)) ** 0.5
