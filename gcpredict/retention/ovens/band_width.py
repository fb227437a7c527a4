"""The width of a peak, from Golay's plate height and the retention factor at elution.

    w = 4 t0 (1 + k) √(H / L),    with t0 and k at the elution temperature
    H = f (2 D / u + (1 + 6 k + 11 k²) d² u / (96 (1 + k)² D)) + 2 k df² ū / (3 (1 + k)² Ds)

H is taken at the band's mean temperature on its way. D / u is the same all along the column, f is Giddings' factor for
the expansion of the gas, and ū = L / t0.
"""

import numpy as np

from gcpredict.retention.ladders.ladder import SECONDS_PER_MINUTE
from gcpredict.retention.ovens.alkane_retention import Array
from gcpredict.retention.ovens.flow import ATMOSPHERE_KPA, ZERO_CELSIUS, Gas, find_gas
from gcpredict.retention.ovens.migration import Elution, Setup, Solutes

# Diffusion in the film against that in helium at 1 atm: an order of magnitude, which matters only for thick films.
_FILM_OVER_GAS_DIFFUSION = 2e-5
_CH2_MASS, _H2_MASS = 14.027, 2.016
_CH2_VOLUME, _H2_VOLUME = 20.52, 4.62


def base_widths(setup: Setup, solutes: Solutes, elution: Elution, plates: float | None = None) -> Array:
    """In minutes. `plates` replaces the calculated L / H."""
    count = plates or setup.column.length / plate_height(setup, solutes, elution.mean_temperature)
    return 4 * setup.hold_up(elution.temperature) * (1 + setup.k(solutes, elution.temperature)) / np.sqrt(count)


def resolving_power(setup: Setup, solutes: Solutes, elution: Elution, widths: Array) -> Array:
    """The resolution from a solute one index unit later, to about a tenth, without following that one too."""
    k, k_of_later = (setup.k(each, elution.mean_temperature) for each in (solutes, solutes.moved(index=1)))
    share_left_behind = (k_of_later - k) / (1 + k_of_later)
    minutes_per_length = setup.hold_up(elution.temperature) * (1 + setup.k(solutes, elution.temperature))
    return share_left_behind * minutes_per_length / widths


def plate_height(setup: Setup, solutes: Solutes, temperature: Array) -> Array:
    """In metres."""
    column, gas, kelvin = setup.column, find_gas(setup.column.gas), temperature + ZERO_CELSIUS
    diameter, film = 1e-3 * column.diameter, 1e-6 * column.film
    k, carbons = setup.k(solutes, temperature), solutes.carbons_at(temperature)
    inlet = column.inlet_pascals(kelvin)
    ratio = 1e3 * column.outlet / inlet

    mean_velocity = column.length / (SECONDS_PER_MINUTE * setup.hold_up(temperature))
    mean_pressure = 2 / 3 * inlet * (1 - ratio**3) / (1 - ratio**2)
    diffusion = _diffusion_at_one_atmosphere(gas, carbons, kelvin) * 1e3 * ATMOSPHERE_KPA / mean_pressure
    film_diffusion = _FILM_OVER_GAS_DIFFUSION * _diffusion_at_one_atmosphere(find_gas("He"), carbons, kelvin)

    lengthwise = 2 * diffusion / mean_velocity
    across_gas = (1 + 6 * k + 11 * k**2) / (96 * (1 + k) ** 2) * diameter**2 * mean_velocity / diffusion
    across_film = 2 * k / (3 * (1 + k) ** 2) * film**2 * mean_velocity / film_diffusion
    expansion = 9 / 8 * (1 - ratio**4) * (1 - ratio**2) / (1 - ratio**3) ** 2
    return expansion * (lengthwise + across_gas) + across_film


def _diffusion_at_one_atmosphere(gas: Gas, carbons: Array, kelvin: Array) -> Array:
    """In m²/s, by Fuller, Schettler and Giddings, for the n-alkane that is retained as much as the compound."""
    masses = np.sqrt(1 / gas.mass + 1 / (_CH2_MASS * carbons + _H2_MASS))
    sizes = np.cbrt(gas.diffusion_volume) + np.cbrt(_CH2_VOLUME * carbons + _H2_VOLUME)
    return 1e-7 * kelvin**1.75 * masses / sizes**2
