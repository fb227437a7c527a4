"""The dead time t0: how long the carrier gas takes to pass through the column."""

import math
import warnings
from collections.abc import Mapping

from gcpredict.errors import DataError, excerpt
from gcpredict.retention.ladders.ladder import SECONDS_PER_MINUTE, Ladder
from gcpredict.retention.ovens.flow import ATMOSPHERE_KPA, ZERO_CELSIUS, find_gas, hold_up_seconds
from gcpredict.support.checks import check_temperature, finite, positive

OH_CAUTION = (
    "Oh's rule is a convention with no physical basis: it changes with the unit of time, and in the paper's "
    "own run log10 gives 0.98 min where methane takes 3.25"
)
_LARGEST_MISFIT = 0.02


def dead_time_from_marker(*times: float) -> float:
    """The mean time of an unretained marker such as methane, or of the solvent front, which is an upper bound."""
    if not times:
        raise DataError("give at least one time of the marker")
    return math.fsum(positive(time, "the marker's time") for time in times) / len(times)


def dead_time_from_series(times: Mapping[float, float]) -> float:
    """Fit t = t0 + exp(a + b n) to three or more homologues of an isothermal run, keyed by carbon number."""
    import numpy as np
    from scipy.optimize import least_squares

    if len(times) < 3:
        raise DataError(f"the regression needs at least three homologues, not {len(times)}")
    carbons, observed = np.array(list(Ladder(times).times.items())).T

    def line(growth: float) -> tuple[float, "np.ndarray"]:
        """For a given b the fit is linear. Errors are relative, as those of retention times are."""
        design = np.column_stack([np.ones(len(carbons)), np.exp(growth * (carbons - carbons[-1]))])
        design /= observed[:, None]
        solution = np.linalg.lstsq(design, np.ones(len(carbons)), rcond=None)[0]
        return float(solution[0]), design @ solution - 1

    start = min(np.geomspace(0.02, 2.5, 40), key=lambda growth: np.square(line(growth)[1]).sum())
    best = least_squares(lambda b: line(b[0])[1], [start], bounds=(0.01, 3), xtol=1e-15, ftol=1e-15, gtol=1e-15)
    dead_time, misfit = line(best.x[0])
    if not 0 < dead_time < observed[0] or np.abs(misfit).max() > _LARGEST_MISFIT:
        raise DataError(
            "these times do not follow t0 + exp(a + b n) with a positive t0; the regression needs "
            "unadjusted times from an isothermal run"
        )
    return dead_time


def dead_time_from_column(
    length_m: float,
    diameter_mm: float,
    pressure_kpa: float,
    temperature: float,
    gas: str = "He",
    outlet_kpa: float = ATMOSPHERE_KPA,
) -> float:
    """Minutes, by Poiseuille flow of a compressible gas through an open tube.

        t0 = 128 η L² (pi³ − po³) / (3 d² (pi² − po²)²)

    `pressure_kpa` is the gauge pressure at the inlet. `outlet_kpa` is absolute: 0 for a mass spectrometer.
    """
    carrier = find_gas(gas)
    check_temperature(finite(temperature, "the temperature"))
    viscosity = carrier.viscosity(temperature + ZERO_CELSIUS)
    length, diameter = positive(length_m, "the length"), 1e-3 * positive(diameter_mm, "the diameter")
    inlet = 1e3 * (finite(pressure_kpa, "the inlet pressure") + ATMOSPHERE_KPA)
    outlet = 1e3 * positive(outlet_kpa, "the outlet pressure", or_zero=True)
    if inlet <= outlet:
        raise DataError("the inlet pressure must be above the outlet pressure")
    if not 0.01 <= diameter_mm <= 5 or length > 1e4 or inlet > 1e9:
        raise DataError("that is not a GC column: the length is in m, the diameter in mm and pressures in kPa")
    return hold_up_seconds(length, diameter, viscosity, inlet, outlet) / SECONDS_PER_MINUTE


def dead_time_by_oh_rule(solvent_minutes: float, rule: str) -> float:
    """Oh's convention: the 'log10' or 'ln' of the time of a solvent that elutes last. Always warns."""
    if rule not in ("log10", "ln"):
        raise DataError(f"Oh's rule is log10 or ln, not {excerpt(rule)}")
    if positive(solvent_minutes, "the solvent's time") <= 1:
        raise DataError("Oh's rule needs a solvent time above 1 minute")
    warnings.warn(OH_CAUTION, stacklevel=2)
    return math.log10(solvent_minutes) if rule == "log10" else math.log(solvent_minutes)
