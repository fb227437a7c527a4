"""Checks on numbers that a user supplies."""

import math
from numbers import Real

from gcpredict.errors import ConditionsError, DataError, excerpt

LOWEST_TEMPERATURE = -60.0
HIGHEST_TEMPERATURE = 450.0


def finite(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise DataError(f"{what} must be a number, not {excerpt(value)}")
    return float(value)


def positive(value: object, what: str, or_zero: bool = False) -> float:
    number = finite(value, what)
    if number < 0 or (number == 0 and not or_zero):
        raise DataError(f"{what} must be {'zero or more' if or_zero else 'above zero'}, not {number:g}")
    return number


def check_temperature(temperature: float | None) -> float | None:
    """Return a temperature in °C that an oven could hold, or refuse it."""
    if temperature is None:
        return None
    is_number = isinstance(temperature, Real) and not isinstance(temperature, bool)
    if not (is_number and LOWEST_TEMPERATURE <= temperature <= HIGHEST_TEMPERATURE):
        raise ConditionsError(
            f"the temperature must be a number from {LOWEST_TEMPERATURE:g} to {HIGHEST_TEMPERATURE:g} °C, "
            f"not {excerpt(temperature)}"
        )
    return float(temperature)
