"""Checks on numbers that a user supplies."""

import math
from numbers import Real

from gcpredict.errors import DataError, excerpt


def finite(value: object, what: str) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not math.isfinite(value):
        raise DataError(f"{what} must be a number, not {excerpt(value)}")
    return float(value)


def positive(value: object, what: str, or_zero: bool = False) -> float:
    number = finite(value, what)
    if number < 0 or (number == 0 and not or_zero):
        raise DataError(f"{what} must be {'zero or more' if or_zero else 'above zero'}, not {number:g}")
    return number
