"""Search for the shortest programme, of up to two ramps, that separates some solutes."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gcpredict.errors import DataError, blaming
from gcpredict.retention.isothermal.peaks import BASELINE_RESOLUTION
from gcpredict.retention.ovens.alkane_retention import Array
from gcpredict.retention.ovens.band_width import base_widths
from gcpredict.retention.ovens.migration import Setup, Solutes, Timeline, elute_under_each
from gcpredict.retention.ovens.programme import LONGEST_RUN, Oven, Ramp, heating_rate, oven_temperature
from gcpredict.support.checks import positive

_OPTIONAL_CEILINGS = ("max_temperature", "max_start")
_SETTINGS = 7
# A setting's gene runs a little beyond 0 and 1, so that "no hold" or "the fastest rate" is easy to hit.
_GENE_RANGE = (-0.15, 1.15)
_POPULATION, _POLISHING_GENERATIONS, _JITTER = 40, 30, 0.02
_BLOCK = 30_000
# A further ramp must save this share of the time.
_PRICE_OF_A_RAMP = 0.005
# Where the target is out of reach: what the longest run, and each further pair that is lost, count against the worst
# pair's resolution, as shares of the target.
_PRICE_OF_TIME, _PRICE_OF_A_PAIR = 0.02, 0.02


@dataclass(frozen=True)
class Limits:
    """The `resolution` to reach, in °C, °C/min and minutes. `max_temperature` is by default the phase's usual limit."""

    resolution: float = BASELINE_RESOLUTION
    min_temperature: float = 40.0
    max_temperature: float | None = None
    min_rate: float = 0.5
    max_rate: float = 30.0
    max_time: float = 120.0
    max_start: float | None = None

    def __post_init__(self) -> None:
        checks = (
            ("resolution", positive, "the resolution"),
            ("min_temperature", oven_temperature, "the lowest temperature"),
            ("max_temperature", oven_temperature, "the highest temperature"),
            ("min_rate", heating_rate, "the slowest rate"),
            ("max_rate", heating_rate, "the fastest rate"),
            ("max_time", positive, "the longest time"),
            ("max_start", oven_temperature, "the hottest start"),
        )
        for name, check, what in checks:
            if name not in _OPTIONAL_CEILINGS or getattr(self, name) is not None:
                with blaming(name):
                    check(getattr(self, name), what)
        for name in _OPTIONAL_CEILINGS:
            if (ceiling := getattr(self, name)) is not None and ceiling < self.min_temperature:
                raise DataError(
                    f"a limit of {ceiling:g} °C is below the lowest temperature, {self.min_temperature:g} °C",
                    field=name,
                )
        if self.max_rate < self.min_rate:
            raise DataError(
                f"the fastest rate, {self.max_rate:g} °C/min, is below the slowest, {self.min_rate:g}", field="max_rate"
            )
        if self.max_time > LONGEST_RUN / 10:
            raise DataError(f"the longest time is at most {LONGEST_RUN / 10:,g} min", field="max_time")

    @property
    def hottest(self) -> float:
        return self.min_temperature if self.max_temperature is None else self.max_temperature

    @property
    def hottest_start(self) -> float:
        return self.hottest if self.max_start is None else min(self.max_start, self.hottest)


class Effort(NamedTuple):
    """Programmes drawn at random, the best of which breed in separate populations for some generations."""

    drawn: int
    populations: int
    generations: int


THOROUGH, QUICK = Effort(3000, 4, 80), Effort(1000, 1, 80)


class _Precision(NamedTuple):
    """The steps in each ramp, and the factor by which so few may overstate a resolution."""

    steps: int
    safety: float


_ROUGH, _FINE, _EXACT = _Precision(12, 1.0), _Precision(40, 1.003), _Precision(150, 1.001)


class _Programmes(NamedTuple):
    """Many programmes, a value for each. They hold their last temperature for ever."""

    start: Array
    first_hold: Array
    first_rate: Array
    middle: Array
    second_hold: Array
    second_rate: Array
    end: Array

    @property
    def second_ramp_begins(self) -> Array:
        return self.first_hold + (self.middle - self.start) / self.first_rate + self.second_hold

    def timeline(self, steps: int) -> Timeline:
        share = np.linspace(0, 1, steps + 1)[:, None]
        first_rise, second_rise = share * (self.middle - self.start), share * (self.end - self.middle)
        minutes = [
            np.zeros((1, len(self.start))),
            self.first_hold + first_rise / self.first_rate,
            self.second_ramp_begins + second_rise / self.second_rate,
        ]
        temperature = [self.start[None], self.start + first_rise, self.middle + second_rise]
        return Timeline(np.vstack(minutes), np.vstack(temperature))


def search_oven(
    setup: Setup, solutes: Solutes, limits: Limits, plates: float | None = None, effort: Effort = THOROUGH
) -> Oven:
    """By differential evolution, with a fixed seed. The result runs on past the last peak: see `ended_at`."""
    problem = _Problem(setup, solutes, limits, plates)
    drawn = np.random.default_rng(0).uniform(*_GENE_RANGE, (effort.drawn, _SETTINGS))
    ranked = drawn[np.argsort(problem.costs(drawn.T, _ROUGH), kind="stable")]
    # Pairs that change order split the landscape into valleys, and one population may settle in the wrong one.
    starts = [ranked[number :: effort.populations][:_POPULATION] for number in range(effort.populations)]
    evolved = [_evolve(problem, start, effort.generations, _ROUGH) for start in starts]
    winners = min(evolved, key=lambda population: problem.costs(population[:1].T, _ROUGH)[0])

    # A population that has settled has too little variety left to follow the finer steps' slightly different optimum.
    jitter = np.random.default_rng(0).normal(0, _JITTER, winners.shape) * np.linspace(0, 1, len(winners))[:, None]
    polished = _evolve(problem, np.clip(winners + jitter, *_GENE_RANGE), _POLISHING_GENERATIONS, _FINE)
    finalists = np.vstack([polished, *(population[:3] for population in evolved)]).T
    winner = np.argmin(problem.costs(finalists, _EXACT))
    return _as_oven(_decode(finalists[:, [winner]], limits), limits.max_time)


@dataclass(frozen=True)
class _Problem:
    setup: Setup
    solutes: Solutes
    limits: Limits
    plates: float | None

    def costs(self, genes: Array, precision: _Precision) -> Array:
        """One for each column of `genes`."""
        numbers = 2 * genes.shape[1] * precision.steps * len(self.solutes)
        batches = np.array_split(genes, min(math.ceil(numbers / _BLOCK), genes.shape[1]), axis=1)
        return np.concatenate([_costs(self, _decode(batch, self.limits), precision) for batch in batches])


def _evolve(problem: _Problem, population: Array, generations: int, precision: _Precision) -> Array:
    """A row of genes for each programme, the best first."""
    from scipy.optimize import differential_evolution

    evolved = differential_evolution(
        problem.costs,
        [_GENE_RANGE] * _SETTINGS,
        args=(precision,),
        strategy="randtobest1bin",
        init=population,
        maxiter=generations,
        recombination=0.9,
        tol=0,
        seed=0,
        polish=False,
        vectorized=True,
        updating="deferred",
    )
    return evolved.population[np.argsort(evolved.population_energies, kind="stable")]


def without_ramps_after(oven: Oven, minutes: float) -> Oven:
    """The programme without the ramps that begin after this time."""
    beginnings = oven.corners[1:-1:2]
    ramps = tuple(ramp for ramp, begin in zip(oven.ramps, beginnings, strict=True) if begin.minutes < minutes)
    return Oven(oven.start, oven.hold, ramps)


def ended_at(oven: Oven, minutes: float, round_up: bool = True) -> Oven:
    """The same programme, cut short or with its last hold changed, to end on a whole degree or tenth of a minute."""
    whole = math.ceil if round_up else math.floor
    if not oven.ramps:
        return Oven(oven.start, whole(10 * minutes) / 10 or minutes)
    *earlier, last = oven.ramps
    begin, arrival = oven.corners[-3:-1]
    reached = min(whole(begin.temperature + last.rate * (minutes - begin.minutes)), last.temperature)
    if reached <= begin.temperature:
        shorter = Oven(oven.start, oven.hold, tuple(earlier)) if earlier else Oven(oven.start, minutes)
        return ended_at(shorter, minutes, round_up)
    hold = whole(10 * max(minutes - arrival.minutes, 0)) / 10
    return Oven(oven.start, oven.hold, (*earlier, Ramp(last.rate, reached, hold)))


def _decode(genes: Array, limits: Limits) -> _Programmes:
    """Settings that an instrument takes, so that what is scored is what is advised. Genes favour short, cool holds."""
    start, first_hold, first_rate, middle, second_hold, second_rate, end = np.clip(genes, 0, 1)

    def temperature(above: Array | float, gene: Array, most: float = limits.hottest) -> Array:
        settable = np.clip(np.round(above + gene * (most - above)), above, most)
        return np.where(gene > 0, settable, above)

    def hold(gene: Array) -> Array:
        return np.round(np.expm1(gene * math.log1p(limits.max_time)), 1)

    def rate(gene: Array) -> Array:
        exact = limits.min_rate * (limits.max_rate / limits.min_rate) ** gene
        return np.clip(np.where(exact < 2, exact.round(2), exact.round(1)), limits.min_rate, limits.max_rate)

    start = temperature(limits.min_temperature, start**2, limits.hottest_start)
    middle = temperature(start, middle)
    end = temperature(middle, end)
    return _Programmes(start, hold(first_hold), rate(first_rate), middle, hold(second_hold), rate(second_rate), end)


def _costs(problem: _Problem, programmes: _Programmes, precision: _Precision) -> Array:
    """Lower is better. First come the programmes that separate, by time; then those that end in time; then the rest."""
    setup, solutes, limits = problem.setup, problem.solutes, problem.limits
    elution = elute_under_each(setup, solutes, programmes.timeline(precision.steps))
    order = np.argsort(elution.minutes, axis=1)
    minutes = np.take_along_axis(elution.minutes, order, axis=1)
    widths = np.take_along_axis(base_widths(setup, solutes, elution, problem.plates), order, axis=1)
    resolutions = 2 * np.diff(minutes, axis=1) / (widths[:, 1:] + widths[:, :-1])
    shortfalls = np.maximum(1 - resolutions / (precision.safety * limits.resolution), 0)
    worst = shortfalls.max(axis=1, initial=0)

    finish = minutes[:, -1] + widths[:, -1]
    has_first = (programmes.middle > programmes.start) & (finish > programmes.first_hold)
    has_second = (programmes.end > programmes.middle) & (finish > programmes.second_ramp_begins)
    time_taken = finish / limits.max_time * (1 + _PRICE_OF_A_RAMP * has_first + _PRICE_OF_A_RAMP * has_second)

    unresolved = 2 + worst + _PRICE_OF_A_PAIR * shortfalls.sum(axis=1) + _PRICE_OF_TIME * time_taken
    too_long = 4 + _PRICE_OF_A_PAIR * len(solutes) + np.log(finish / limits.max_time)
    return np.select([finish > limits.max_time, worst > 0], [too_long, unresolved], time_taken)


def _as_oven(programmes: _Programmes, last_hold: float) -> Oven:
    start, first_hold, first_rate, middle, second_hold, second_rate, end = (float(each[0]) for each in programmes)
    ramps = [Ramp(first_rate, middle, second_hold)] if middle > start else []
    hold = first_hold if ramps else round(first_hold + second_hold, 1)
    if end > middle:
        if ramps and not second_hold and first_rate == second_rate:
            ramps.pop()
        ramps.append(Ramp(second_rate, end))
    if not ramps:
        return Oven(start, last_hold)
    return Oven(start, hold, (*ramps[:-1], ramps[-1]._replace(hold=last_hold)))
