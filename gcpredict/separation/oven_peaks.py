"""The peaks of a prepared mixture under one oven programme."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gcpredict.retention.ovens.alkane_retention import Array
from gcpredict.retention.ovens.band_width import base_widths
from gcpredict.retention.ovens.migration import Solutes, elute
from gcpredict.retention.ovens.placement import kovats_index, unretained_time
from gcpredict.retention.ovens.programme import LONGEST_RUN, Oven
from gcpredict.separation.mixture import ALKANE_INDICES, Mixture, Scenario
from gcpredict.separation.on_ladder import SimulatedPeak, in_elution_order

# A peak that was measured at the very end of its programme must not be lost to rounding.
_LEEWAY = 1 + 1e-8


@dataclass(frozen=True)
class OvenPeak(SimulatedPeak):
    """Times are in minutes. `index` is what a ladder under this programme would give: linear, or Kováts if isothermal.

    `own_margin` is the part of the interval that is not shared with the neighbours, and so bears on the separation.
    `elutes` is False for a compound that is still on the column at the end, and None for one that cannot be placed.
    """

    elution_temperature: float | None = None
    index: float | None = None
    measured_time: float | None = None
    own_margin: float | None = None
    elutes: bool | None = None


@dataclass(frozen=True)
class Timing:
    """For each solute of a mixture, with the last temperature held for as long as it takes.

    `shared` has a row for each independent doubt about the column: how far its 90 % margin moves each time, in minutes.
    """

    minutes: Array
    earliest: Array
    latest: Array
    own_margin: Array
    shared: Array
    width: Array
    temperature: Array


def time_mixture(mixture: Mixture, oven: Oven, plates: float | None = None) -> Timing:
    setup, solutes = mixture.best.setup, mixture.best.solutes
    elution = elute(setup, solutes, oven)

    def ln_change(other: Solutes, scenario: Scenario = mixture.best) -> Array:
        return np.log(elute(scenario.setup, other, oven).minutes / elution.minutes)

    # A slope's error counts in proportion to the way from the temperature at which the index is known.
    from_slope = mixture.slope_margins * (elution.mean_temperature - solutes.reference)
    index_margins = np.hypot(mixture.index_margins, from_slope)
    own_early, own_late = ln_change(solutes.moved(-index_margins)), ln_change(solutes.moved(index_margins))
    # The axes are the directions of doubt, their two sides, and the solutes.
    shared = np.array([[ln_change(each.solutes, each) for each in sides] for sides in mixture.alternatives])
    shared_early = np.linalg.norm(shared.min(axis=1, initial=0), axis=0)
    shared_late = np.linalg.norm(shared.max(axis=1, initial=0), axis=0)
    return Timing(
        minutes=elution.minutes,
        earliest=elution.minutes * np.exp(-np.hypot(own_early, shared_early)),
        latest=elution.minutes * np.exp(np.hypot(own_late, shared_late)),
        own_margin=elution.minutes * (np.exp(own_late) - np.exp(own_early)) / 2,
        shared=elution.minutes * (np.exp(shared[:, 1]) - np.exp(shared[:, 0])) / 2,
        width=base_widths(setup, solutes, elution, plates),
        temperature=elution.temperature,
    )


def oven_peaks(mixture: Mixture, oven: Oven, timing: Timing) -> list[OvenPeak]:
    """Peaks in order of elution, then those that do not elute or cannot be placed."""
    end = oven.duration * _LEEWAY
    indices = _indices(mixture.best, oven, timing.minutes)
    place_of = {position: place for place, position in enumerate(mixture.positions)}
    peaks = []
    for position, prediction in enumerate(mixture.predictions):
        remark, measured = mixture.remarks.get(position, ""), mixture.measured_times[position]
        place = place_of.get(position)
        if place is None:
            peak = OvenPeak(position, prediction, note=remark or prediction.error or "", measured_time=measured)
        elif timing.minutes[place] > end:
            note = _joined([_still_on_column(oven, timing.minutes[place], timing.earliest[place]), remark])
            peak = OvenPeak(position, prediction, note=note, measured_time=measured, elutes=False)
        else:
            peak = OvenPeak(
                position,
                prediction,
                time=float(timing.minutes[place]),
                earliest=float(timing.earliest[place]),
                latest=float(timing.latest[place]),
                width=float(timing.width[place]),
                note=_joined(["may not elute before the end" if timing.latest[place] > end else "", remark]),
                elution_temperature=float(timing.temperature[place]),
                index=float(indices[place]),
                measured_time=measured,
                own_margin=float(timing.own_margin[place]),
                elutes=True,
            )
        peaks.append(peak)
    return in_elution_order(peaks, _may_swap)


def _indices(scenario: Scenario, oven: Oven, minutes: Array) -> Array:
    ladder = elute(scenario.setup, scenario.alkanes, oven).minutes
    if oven.ramps:
        return np.interp(minutes, ladder, ALKANE_INDICES)
    return kovats_index(minutes, ladder, ALKANE_INDICES, unretained_time(scenario.setup, oven))


def _still_on_column(oven: Oven, minutes: float, earliest: float) -> str:
    wait = minutes - oven.duration
    needs = "a hotter oven"
    if wait < LONGEST_RUN:
        needs = f"about {float(f'{wait:.2g}'):g} min more at {oven.final_temperature:g} °C"
    doubt = ", though its interval begins in time" if earliest < oven.duration else ""
    return f"does not elute: it needs {needs}{doubt}"


def _may_swap(first: OvenPeak, second: OvenPeak) -> bool:
    return (second.time or 0) - (first.time or 0) < max(first.own_margin or 0, second.own_margin or 0)


def _joined(remarks: Sequence[str]) -> str:
    return "; ".join(filter(None, remarks))
