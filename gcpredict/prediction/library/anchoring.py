"""Correct a prediction by the error that the model makes on a close relative whose index was measured.

    index = predicted + share × (the relative's measured − its predicted)

The share is the part of the relative's error that the two have in common, which the interval of their difference gives.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from gcpredict.prediction.differences import Profile, margin_between
from gcpredict.support.student_t import T_AT_90_PERCENT

# Held out, a relative only helps if it is expected to shrink the interval to this part of its width.
_USEFUL_NARROWING = 0.8
# The best of several relatives promises a little more than it keeps.
_STRETCH = 1.3


@dataclass(frozen=True)
class Relative:
    """A compound with a measured index, that index's 90 % margin, and the model's prediction for it."""

    name: str
    measured: float
    margin: float
    predicted: Profile


@dataclass(frozen=True)
class Anchored:
    relative: Relative
    ri: float
    half_width: float


def anchor(own: Profile, relatives: Iterable[Relative]) -> Anchored | None:
    """By the relative that narrows the interval most; None if none narrows it enough."""
    options = [_anchored_on(own, relative) for relative in relatives]
    best = min(options, key=lambda option: option.half_width, default=None)
    return best if best and best.half_width < _USEFUL_NARROWING * own.half_width else None


def _anchored_on(own: Profile, relative: Relative) -> Anchored:
    theirs = relative.predicted
    common = (own.half_width**2 + theirs.half_width**2 - margin_between(own, theirs) ** 2) / 2
    expected = theirs.half_width**2 + relative.margin**2
    share = min(max(common / expected, 0.0), 1.0)
    remaining = own.half_width**2 - 2 * share * common + share**2 * expected
    error = relative.measured - theirs.ri
    # A relative that is far off may be misnamed, or show that the model does not know this kind of compound.
    surprise = math.sqrt((3 + (T_AT_90_PERCENT * error) ** 2 / expected) / 4)
    half_width = _STRETCH * math.sqrt(max(remaining, relative.margin**2)) * max(surprise, 1.0)
    return Anchored(relative, own.ri + share * error, half_width)
