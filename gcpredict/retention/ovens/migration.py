"""Follow compounds down a column while the oven heats.

With w the share of the column's gas that lies behind a band, the band leaves when w reaches 1:

    dw/dt = 1 / (t0(T) (1 + k(T))) + (∂w/∂ρ) dρ/dt,    ρ = outlet pressure / inlet pressure

The last term matters only at constant flow into a gas, where the pressure profile changes shape as the inlet rises.
"""

import math
from dataclasses import dataclass, fields, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from gcpredict.retention.ovens.alkane_retention import REFERENCE_FILM, AlkaneRetention, Array, coldness
from gcpredict.retention.ovens.column import Column
from gcpredict.retention.ovens.flow import ZERO_CELSIUS
from gcpredict.retention.ovens.programme import Oven

STEP = 2.0
_SLOW_RATE, _FINEST_SHARE_OF_STEP = 4.0, 0.25
LOWEST_INDEX, HIGHEST_INDEX = 10.0, 12_000.0
# Beyond this a compound stands still, and exp would overflow.
_LARGEST_LN_K = 200.0
# Arrays of this many numbers stay in the processor's cache.
_BLOCK = 30_000


@dataclass(frozen=True)
class Solutes:
    """Compounds by their place among the n-alkanes: I(T) = index + slope (T − reference), with T in °C."""

    index: Array
    slope: Array
    reference: Array

    @classmethod
    def alkanes(cls, index: Array) -> "Solutes":
        return cls(index, np.zeros(len(index)), np.zeros(len(index)))

    def __len__(self) -> int:
        return len(self.index)

    def __getitem__(self, chosen: Array | slice) -> "Solutes":
        return Solutes(self.index[chosen], self.slope[chosen], self.reference[chosen])

    def moved(self, index: Array | float = 0.0, slope: Array | float = 0.0) -> "Solutes":
        return Solutes(self.index + index, self.slope + slope, self.reference)

    def with_some(self, chosen: Array, others: "Solutes") -> "Solutes":
        """A copy in which `others` take the chosen places."""
        index, slope, reference = self.index.copy(), self.slope.copy(), self.reference.copy()
        index[chosen], slope[chosen], reference[chosen] = others.index, others.slope, others.reference
        return Solutes(index, slope, reference)

    def carbons_at(self, temperature: Array) -> Array:
        """The carbon number of the n-alkane that each is like. The last axis of `temperature` is the solutes'."""
        return np.maximum(self.index + self.slope * (temperature - self.reference), LOWEST_INDEX) / 100


@dataclass(frozen=True)
class Setup:
    """A column and its phase, and how far the real one is from them.

    ln k gains `ln_k_shift + enthalpy_shift × (400 K / T − 1)`, and ln t0 gains `ln_hold_up_shift`.
    """

    column: Column
    alkanes: AlkaneRetention
    ln_k_shift: float = 0.0
    ln_hold_up_shift: float = 0.0
    enthalpy_shift: float = 0.0

    def hold_up(self, temperature: Array | float) -> Array:
        return self.column.hold_up(temperature) * math.exp(self.ln_hold_up_shift)

    def k(self, solutes: Solutes, temperature: Array) -> Array:
        kelvin = temperature + ZERO_CELSIUS
        film = math.log(self.column.film_over_diameter / REFERENCE_FILM)
        shift = self.ln_k_shift + self.enthalpy_shift * coldness(kelvin)
        ln_k = self.alkanes.ln_k(solutes.carbons_at(temperature), kelvin) + (film + shift)
        return np.exp(np.minimum(ln_k, _LARGEST_LN_K))

    def shifted(self, ln_k: float = 0.0, ln_hold_up: float = 0.0, enthalpy: float = 0.0) -> "Setup":
        return replace(
            self,
            ln_k_shift=self.ln_k_shift + ln_k,
            ln_hold_up_shift=self.ln_hold_up_shift + ln_hold_up,
            enthalpy_shift=self.enthalpy_shift + enthalpy,
        )


class Timeline(NamedTuple):
    """The ends of the steps of integration: a row for each moment, and a column for each programme."""

    minutes: Array
    temperature: Array

    @classmethod
    def of(cls, oven: Oven, step: float = STEP) -> "Timeline":
        """A ramp is cut into steps of at most `step` °C. A hold is one step, and exact.

        Slow ramps get finer steps, since a light compound's whole way could otherwise lie within one.
        """
        moments = [np.array([oven.corners[0]], float)]
        for begin, end in pairwise(oven.corners):
            if end.minutes > begin.minutes:
                rise = end.temperature - begin.temperature
                rate = rise / (end.minutes - begin.minutes)
                fineness = min(max(rate / _SLOW_RATE, _FINEST_SHARE_OF_STEP), 1)
                steps = max(1, math.ceil(rise / (step * fineness)))
                moments.append(np.linspace(begin, end, steps + 1)[1:])
        table = np.concatenate(moments)
        return cls(table[:, :1], table[:, 1:])


@dataclass(frozen=True)
class Elution:
    """When each solute leaves, and at what temperature. `mean_temperature` is over the length of the column.

    A solute that outlasts the programme gets the time that it would have if the last temperature were held.
    """

    minutes: Array
    temperature: Array
    mean_temperature: Array


def elute(setup: Setup, solutes: Solutes, oven: Oven, step: float = STEP) -> Elution:
    """One value for each solute."""
    timeline = Timeline.of(oven, step)
    size = max(1, _BLOCK // len(timeline.minutes))
    starts = range(0, max(len(solutes), 1), size)
    blocks = [elute_under_each(setup, solutes[start : start + size], timeline) for start in starts]
    return Elution(*(np.concatenate([getattr(block, each.name)[0] for block in blocks]) for each in fields(Elution)))


def elute_under_each(setup: Setup, solutes: Solutes, timeline: Timeline) -> Elution:
    """A row for each programme of the timeline, and a column for each solute."""
    # The axes are moments, programmes and solutes.
    minutes, temperature = timeline.minutes[..., None], timeline.temperature[..., None]
    speed = 1 / (setup.hold_up(temperature) * (1 + setup.k(solutes, temperature)))
    # Within a step the speed is taken to grow exponentially, as it nearly does. The offset avoids 0 / 0 in a hold.
    growth = np.log(speed[1:] / speed[:-1]) + 1e-30
    advance = np.diff(minutes, axis=0) * speed[:-1] * (np.expm1(growth) / growth)
    if setup.column.flow is not None and setup.column.outlet:
        advance += _drift(setup.column, temperature, advance)
    travelled = np.cumsum(advance, axis=0)

    last_step = np.minimum((travelled < 1).sum(axis=0, keepdims=True), len(advance) - 1)

    def in_last_step(values: Array) -> Array:
        return np.take_along_axis(values, last_step, axis=0)[0]

    overshoot = np.maximum(in_last_step(travelled) - 1, 0)
    share_of_distance = 1 - overshoot / np.maximum(in_last_step(advance), 1e-300)
    last_growth = in_last_step(growth)
    share_of_time = np.log1p(share_of_distance * np.expm1(last_growth)) / last_growth

    def on_leaving(values: Array) -> Array:
        return in_last_step(values) + share_of_time * in_last_step(np.diff(values, axis=0))

    still_to_go = np.maximum(1 - travelled[-1], 0)
    covered = np.diff(np.minimum(travelled, 1), axis=0, prepend=0)
    mean_temperature = (covered * ((temperature[1:] + temperature[:-1]) / 2)).sum(axis=0)
    return Elution(
        minutes=on_leaving(minutes) + still_to_go / speed[-1],
        temperature=on_leaving(temperature),
        mean_temperature=mean_temperature + still_to_go * temperature[-1],
    )


def _drift(column: Column, temperature: Array, advance: Array) -> Array:
    """What each step adds to w because the pressure profile changes around the band.

    It is about 1 % of the advance, so the band's place is taken from the advance alone.
    """
    ratios = 1e3 * column.outlet / column.inlet_pascals(temperature + ZERO_CELSIUS)
    ratio = (ratios[1:] + ratios[:-1]) / 2
    gas_behind = np.clip(np.cumsum(advance, axis=0) - advance / 2, 0, 1)
    local_over_inlet = np.cbrt(1 - gas_behind * (1 - ratio**3))
    length_behind = (1 - local_over_inlet**2) / (1 - ratio**2)
    per_ratio = 3 * ratio / (1 - ratio**3) * np.diff(ratios, axis=0)
    return per_ratio * (ratio * gas_behind - local_over_inlet * length_behind)
