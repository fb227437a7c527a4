"""A capillary column with its carrier gas."""

from dataclasses import dataclass
from typing import Any, NamedTuple

from gcpredict.errors import DataError, blaming
from gcpredict.retention.ladders.ladder import SECONDS_PER_MINUTE
from gcpredict.retention.ovens.flow import ATMOSPHERE_KPA, ZERO_CELSIUS, find_gas, hold_up_seconds, inlet_for_flow
from gcpredict.support.checks import finite

USUAL_FLOW = 1.0
_HIGHEST_INLET_KPA = 10_000.0
_LEAST_PRESSURE_DROP_KPA = 0.01
_THICKEST_FILM_OVER_DIAMETER = 0.05


class _Range(NamedTuple):
    least: float
    most: float
    unit: str


# Wide enough for any real column, and narrow enough to catch a value in the wrong unit.
_RANGES = {
    "length": _Range(0.5, 500, "m"),
    "diameter": _Range(0.02, 1, "mm"),
    "film": _Range(0.01, 20, "µm"),
    "flow": _Range(0.01, 100, "mL/min"),
    "pressure": _Range(-ATMOSPHERE_KPA, _HIGHEST_INLET_KPA, "kPa"),
    "outlet": _Range(0, 1000, "kPa"),
}


@dataclass(frozen=True)
class Column:
    """`length` in m, inner `diameter` in mm and `film` in µm; `gas` is He, H2 or N2.

    Either `flow` is constant, in mL/min at 25 °C and 1 atm (1 if neither is given), or the inlet's gauge `pressure`
    is, in kPa. `outlet` is absolute, in kPa: 0 for a mass spectrometer.
    """

    length: float = 30.0
    diameter: float = 0.25
    film: float = 0.25
    gas: str = "He"
    flow: float | None = None
    pressure: float | None = None
    outlet: float = ATMOSPHERE_KPA

    def __post_init__(self) -> None:
        object.__setattr__(self, "gas", find_gas(self.gas).name)
        if self.flow is not None and self.pressure is not None:
            raise DataError("give a constant flow or a constant pressure, not both", field="pressure")
        if self.flow is None and self.pressure is None:
            object.__setattr__(self, "flow", USUAL_FLOW)
        for name in ("length", "diameter", "film", "flow" if self.pressure is None else "pressure", "outlet"):
            _check_range(name, getattr(self, name))
        if self.film_over_diameter > _THICKEST_FILM_OVER_DIAMETER:
            raise DataError(f"a film of {self.film:g} µm would choke a column of {self.diameter:g} mm", field="film")
        inlet_kpa = self.inlet_pascals(ZERO_CELSIUS) / 1e3
        if self.pressure is not None and inlet_kpa < self.outlet + _LEAST_PRESSURE_DROP_KPA:
            raise DataError(
                f"no gas would flow: the inlet, at {self.pressure:g} kPa above the atmosphere, must be above the "
                f"outlet, at {self.outlet:g} kPa absolute",
                field="pressure",
            )
        if self.flow is not None and inlet_kpa > _HIGHEST_INLET_KPA:
            raise DataError(
                f"{self.flow:g} mL/min through {self.length:g} m × {self.diameter:g} mm would take "
                f"{inlet_kpa:,.0f} kPa, which no inlet gives",
                field="flow",
            )

    @property
    def film_over_diameter(self) -> float:
        """A quarter of the inverse phase ratio; k grows in proportion to it."""
        return 1e-3 * self.film / self.diameter

    def inlet_pascals(self, kelvin: Any) -> Any:
        """The absolute inlet pressure. At constant flow it rises with the temperature."""
        if self.flow is None:
            return 1e3 * ((self.pressure or 0) + ATMOSPHERE_KPA)
        viscosity, flow = find_gas(self.gas).viscosity(kelvin), 1e-6 * self.flow / SECONDS_PER_MINUTE
        return inlet_for_flow(self.length, 1e-3 * self.diameter, viscosity, kelvin, flow, 1e3 * self.outlet)

    def hold_up(self, temperature: Any) -> Any:
        """The dead time t0 in minutes, at a temperature in °C or an array of them."""
        kelvin = temperature + ZERO_CELSIUS
        viscosity, inlet = find_gas(self.gas).viscosity(kelvin), self.inlet_pascals(kelvin)
        seconds = hold_up_seconds(self.length, 1e-3 * self.diameter, viscosity, inlet, 1e3 * self.outlet)
        return seconds / SECONDS_PER_MINUTE

    def describe(self) -> str:
        control = f"{self.flow:g} mL/min" if self.pressure is None else f"{self.pressure:g} kPa"
        outlet = {0: "vacuum", ATMOSPHERE_KPA: "the atmosphere"}.get(self.outlet, f"{self.outlet:g} kPa")
        return f"{self.length:g} m × {self.diameter:g} mm × {self.film:g} µm, {self.gas} at {control} into {outlet}"


def _check_range(name: str, value: float) -> None:
    least, most, unit = _RANGES[name]
    with blaming(name):
        finite(value, f"the {name}")
    if not least <= value <= most:
        raise DataError(f"the {name} is in {unit}, from {least:g} to {most:g}, not {value:g}", field=name)
