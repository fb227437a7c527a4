"""The shortest programme that separates a mixture, how sure that is, and what to try if there is none."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from rdkit import Chem

from gcpredict.errors import DataError
from gcpredict.models import catalogue
from gcpredict.prediction.engine import Engine, ModelName, Source
from gcpredict.retention.isothermal.peaks import resolution_from_widths
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.retention.ovens.alkane_retention import Array, alkane_retention
from gcpredict.retention.ovens.band_width import base_widths, resolving_power
from gcpredict.retention.ovens.column import Column
from gcpredict.retention.ovens.limits import Limits
from gcpredict.retention.ovens.measured_run import measured_run
from gcpredict.retention.ovens.migration import elute
from gcpredict.retention.ovens.notation import read_oven
from gcpredict.retention.ovens.programme import Oven, Ramp
from gcpredict.retention.ovens.search import (
    QUICK,
    THOROUGH,
    Effort,
    Problem,
    ended_at,
    search_oven,
    without_ramps_after,
)
from gcpredict.separation.mixture import Mixture
from gcpredict.separation.oven_peaks import OvenPeak, time_mixture
from gcpredict.separation.under_oven import OvenRun, Sample

if TYPE_CHECKING:
    from gcpredict.prediction.library import Library

MOST_COMPOUNDS = 200
_SCOUTING_HOLD, _SCOUTING_RATE = 1.0, 10.0
# The advice puts its closest pair right at the target, so any error may cost a little. A third is worth a warning.
_TOLERATED_SHARE = 2 / 3
# Of the scouting run's resolving power, what a pair that is set aside keeps. On a usual column it parts 20 index units.
_POWER_KEPT = 0.5


class Pair(NamedTuple):
    """Two neighbouring peaks, by their positions in the input."""

    first: int
    second: int
    resolution: float


@dataclass(frozen=True)
class Separation:
    """The best programme on one phase. `critical_pair` is the closest of the `pairs`, and None for a single compound.

    `reached` says that every compound elutes, at the wanted resolution. `unsure_pairs` are resolved as predicted,
    but may lose a third or more of that resolution within the 90 % margins of their times. `may_yet_reach`
    says the opposite of a miss: within those margins every pair could be resolved after all.
    The pairs `to_measure` are not resolved, and were set aside: their gap is less than the error of its prediction.
    """

    run: OvenRun
    reached: bool
    critical_pair: Pair | None
    unsure_pairs: tuple[Pair, ...]
    may_yet_reach: bool
    pairs: tuple[Pair, ...]
    to_measure: tuple[Pair, ...]


@dataclass(frozen=True)
class Advice:
    """`before` is the run under the programme that was given, or else a scouting run at 10 °C/min.

    `other_phases`, best first, are tried from the structures alone, and only where `best` misses the resolution.
    """

    before: OvenRun
    best: Separation
    limits: Limits
    other_phases: tuple[Separation, ...] = ()


def optimise_oven(
    structures: Iterable[Source | None],
    oven: str | Oven | None = None,
    phase: str | None = None,
    column: Column | None = None,
    limits: Limits | None = None,
    *,
    measured_with: str | Oven | None = None,
    times: Iterable[float | None] | None = None,
    ladder: Ladder | None = None,
    dead_time: float | None = None,
    plates: float | None = None,
    model: ModelName = catalogue.GENERAL,
    derivatize: str | None = None,
    library: "Library | None" = None,
    progress: Callable[[int, None], object] | None = None,
) -> Advice:
    """The shortest programme of up to two ramps within the `limits`. The other arguments are `simulate_oven`'s.

    `oven`, or else `measured_with`, is the programme in use, which is simulated for comparison. `progress` is called
    often, with the steps done and None for their unknown total; an error from it ends the search.
    """
    if not isinstance(limits, Limits | None):
        raise DataError("the limits must be Limits, such as Limits(resolution=2, max_rate=20)", field="limits")
    limits, in_use = limits or Limits(), None if oven is None else read_oven(oven)
    run = measured_run(in_use, measured_with, times, ladder, dead_time)
    sample = Sample(structures, Engine(model, derivatize=derivatize, library=library), phase, column, run, plates)
    if not 0 < (placed := len(sample.mixture.positions)) <= MOST_COMPOUNDS:
        problem = next((each.error for each in sample.mixture.predictions if each.error and not placed), None)
        raise DataError(
            f"a programme is optimised for 1 to {MOST_COMPOUNDS} compounds, and {placed:,} could be placed"
            + (f": {problem}" if problem else "")
        )

    steps = count(1)

    def on_step() -> object:
        return progress and progress(next(steps), None)

    own_limits = _on_phase(limits, sample) if limits.max_temperature is None else limits
    best = _separate(sample, own_limits, THOROUGH, on_step)
    if best is None:
        raise DataError(
            f"no compound elutes within {limits.max_time:g} min, even at {own_limits.hottest:g} °C",
            field="max_temperature",
        )
    before = sample.under(in_use or (run.oven if run else _scouting_oven(sample, own_limits)))
    others = []
    if not best.reached:
        general = Engine(catalogue.GENERAL, derivatize=derivatize, library=library)
        others = sorted(_on_other_phases(sample, general, limits, on_step), key=_merit)
    return Advice(before, best, own_limits, tuple(others))


def _on_phase(limits: Limits, sample: Sample) -> Limits:
    hottest = sample.mixture.best.setup.alkanes.hottest
    allowed = hottest if limits.max_temperature is None else min(hottest, limits.max_temperature)
    return replace(limits, max_temperature=max(allowed, limits.min_temperature))


def _separate(sample: Sample, limits: Limits, effort: Effort, on_step: Callable[[], object]) -> Separation | None:
    """None if nothing elutes within the limits."""
    mixture = sample.mixture
    ramps = (Ramp(limits.max_rate, limits.hottest),) if limits.hottest > limits.hottest_start else ()
    fastest = Oven(limits.hottest_start, 0 if ramps else limits.max_time, ramps)
    at_the_soonest = time_mixture(mixture, fastest, sample.plates)
    can_elute = at_the_soonest.minutes + at_the_soonest.width < limits.max_time
    if not can_elute.any():
        return None
    setup, solutes, unknown = mixture.best.setup, mixture.best.solutes[can_elute], _unknown_gaps(mixture)
    scouting = elute(setup, solutes, _scouting_oven(sample, limits))
    power = resolving_power(setup, solutes, scouting, base_widths(setup, solutes, scouting, sample.plates))
    problem = Problem(
        setup, solutes, limits, sample.plates, unknown[can_elute][:, can_elute], _POWER_KEPT * power, on_step
    )
    found = search_oven(problem, effort)
    run = sample.under(_ended_after_last_peak(sample, found, can_elute, limits.max_time))

    neighbours = list(pairwise(peak for peak in run.peaks if peak.time is not None))
    pairs = [Pair(first.position, second.position, first.resolution or 0) for first, second in neighbours]
    unsure = [
        pair
        for pair, (first, second) in zip(pairs, neighbours, strict=True)
        if pair.resolution >= limits.resolution
        and _resolution_if(first, second, -1) < _TOLERATED_SHARE * limits.resolution
    ]
    all_elute = all(peak.elutes is not False for peak in run.peaks)
    reached = all_elute and all(pair.resolution >= limits.resolution for pair in pairs)
    could_all_part = all(_resolution_if(first, second, 1) >= limits.resolution for first, second in neighbours)
    critical = min(pairs, key=lambda pair: pair.resolution, default=None)
    place = mixture.positions.index
    missed = [pair for pair in pairs if pair.resolution < limits.resolution]
    hopeless = [pair for pair in missed if _are_alike(mixture, pair)]
    to_measure = tuple(
        pair for pair in missed if unknown[place(pair.first), place(pair.second)] and pair not in hopeless
    )
    may_yet_reach = all_elute and could_all_part and not reached and not hopeless
    return Separation(run, reached, critical, tuple(unsure), may_yet_reach, tuple(pairs), to_measure)


def _are_alike(mixture: Mixture, pair: Pair) -> bool:
    """One structure twice, or its mirror image: these phases are not chiral, so there is no gap to measure."""
    first, second = (mixture.predictions[position].smiles for position in (pair.first, pair.second))
    if not first or not second:
        return False
    mirrored = re.sub("@@?", lambda mark: "@" if mark[0] == "@@" else "@@", first)
    return Chem.CanonSmiles(second) in (Chem.CanonSmiles(first), Chem.CanonSmiles(mirrored))


def _unknown_gaps(mixture: Mixture) -> Array:
    """For every two solutes, whether their gap is within the 90 % margin of its prediction."""
    index, margins = mixture.best.solutes.index, mixture.prediction_margins
    is_unknown = np.abs(index - index[:, None]) < np.hypot(margins, margins[:, None])
    np.fill_diagonal(is_unknown, False)
    return is_unknown


def _ended_after_last_peak(sample: Sample, oven: Oven, wanted: Array, max_time: float) -> Oven:
    """The end waits for the last peak's whole interval, so that nothing is left on the column."""
    timing = time_mixture(sample.mixture, oven, sample.plates)
    oven = without_ramps_after(oven, float((timing.minutes + timing.width)[wanted].max()))
    timing = time_mixture(sample.mixture, oven, sample.plates)
    finish = float((timing.latest + timing.width)[wanted].max())
    ended = ended_at(oven, min(finish, max_time))
    return ended if ended.duration <= max_time else ended_at(oven, max_time, round_up=False)


def _resolution_if(first: OvenPeak, second: OvenPeak, margins: int) -> float:
    """If the two were this many 90 % margins further apart."""
    margin = math.hypot(first.own_margin or 0, second.own_margin or 0)
    apart = (second.time or 0) - (first.time or 0) + margins * margin
    return resolution_from_widths(max(apart, 0), first.width or 0, second.width or 0)


def _scouting_oven(sample: Sample, limits: Limits) -> Oven:
    rate = min(max(_SCOUTING_RATE, limits.min_rate), limits.max_rate)
    ramps = (Ramp(rate, limits.hottest, limits.max_time),) if limits.hottest > limits.min_temperature else ()
    oven = Oven(limits.min_temperature, _SCOUTING_HOLD if ramps else limits.max_time, ramps)
    return _ended_after_last_peak(sample, oven, np.full(len(sample.mixture.positions), True), limits.max_time)


def _on_other_phases(
    sample: Sample, engine: Engine, limits: Limits, on_step: Callable[[], object]
) -> Iterator[Separation]:
    for family, alkanes in alkane_retention().items():
        if alkanes.is_suggested and family != sample.phase.family:
            other = Sample(sample.sources, engine, family, sample.column, plates=sample.plates)
            if len(other.mixture.positions) > 1 and (
                found := _separate(other, _on_phase(limits, other), QUICK, on_step)
            ):
                yield found


def _merit(separation: Separation) -> tuple[float, ...]:
    """Those that separate, by time, and then the rest: by what they leave behind or set aside, and by resolution."""
    if separation.reached:
        return (0, separation.run.oven.duration)
    left = sum(peak.elutes is False for peak in separation.run.peaks)
    return (
        1 + left,
        len(separation.to_measure),
        -separation.critical_pair.resolution if separation.critical_pair else 0,
    )
