"""Search for the shortest programme, of up to two ramps, that separates some solutes."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from gcpredict.retention.ovens.alkane_retention import Array
from gcpredict.retention.ovens.band_width import base_widths, resolving_power
from gcpredict.retention.ovens.limits import Limits
from gcpredict.retention.ovens.migration import Elution, Setup, Solutes, Timeline, elute_under_each
from gcpredict.retention.ovens.programme import Oven, Ramp

_SETTINGS = 7
# A setting's gene runs a little beyond 0 and 1, so that "no hold" or "the fastest rate" is easy to hit.
_GENE_RANGE = (-0.15, 1.15)
_POPULATION, _POLISHING_GENERATIONS, _JITTER = 40, 30, 0.02
_BLOCK = 30_000
# A further ramp must save this share of the time.
_PRICE_OF_A_RAMP = 0.005
# Pairs of unknown gap are parted where it is cheap: one is worth a sixth more time, and all less than this share.
_PRICE_OF_SETTING_ASIDE = 0.5
# Where the target is out of reach: what the longest run, and each further pair that is lost, count against the worst
# pair's resolution, as shares of the target.
_PRICE_OF_TIME, _PRICE_OF_A_PAIR = 0.02, 0.02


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


@dataclass(frozen=True)
class Problem:
    """`unknown_gaps` marks the pairs of solutes whose gap cannot be known, in a square table.

    Such a pair need not be resolved. The programme must only keep the `least_power` of its solutes, in resolution for
    each index unit, so that the run is still fit to measure the gap. `on_step` is called often, and may raise.
    """

    setup: Setup
    solutes: Solutes
    limits: Limits
    plates: float | None
    unknown_gaps: Array
    least_power: Array
    on_step: Callable[[], object]

    def costs(self, genes: Array, precision: _Precision) -> Array:
        """One for each column of `genes`."""
        numbers = 2 * genes.shape[1] * precision.steps * len(self.solutes)
        batches = np.array_split(genes, min(math.ceil(numbers / _BLOCK), genes.shape[1]), axis=1)
        return np.concatenate([_costs(self, _decode(batch, self.limits), precision) for batch in batches])

    @cached_property
    def hidden_neighbours(self) -> Array:
        """A row for each pair with a known gap that has only solutes of unknown gap between it."""
        order, pairs = np.argsort(self.solutes.index, kind="stable"), []
        for place, solute in enumerate(order):
            later = order[place + 1 :]
            known = later[~self.unknown_gaps[solute, later]]
            if len(known) and known[0] != later[0]:
                pairs.append((solute, known[0]))
        return np.array(pairs, int).reshape(-1, 2)


def search_oven(problem: Problem, effort: Effort = THOROUGH) -> Oven:
    """By differential evolution, with a fixed seed. The result runs on past the last peak: see `ended_at`."""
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
    return _as_oven(_decode(finalists[:, [winner]], problem.limits), problem.limits.max_time)


def _evolve(problem: Problem, population: Array, generations: int, precision: _Precision) -> Array:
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


def _costs(problem: Problem, programmes: _Programmes, precision: _Precision) -> Array:
    """Lower is better. First come the programmes that separate, by time; then those that end in time; then the rest."""
    problem.on_step()
    setup, solutes, limits = problem.setup, problem.solutes, problem.limits
    elution = elute_under_each(setup, solutes, programmes.timeline(precision.steps))
    widths = base_widths(setup, solutes, elution, problem.plates)
    pairs = _Neighbours.of(problem, elution)
    as_predicted = pairs.resolutions(elution, widths) / (precision.safety * limits.resolution)
    fitness = _fitness_to_measure(problem, pairs, elution, widths)
    shortfalls = np.maximum(1 - np.maximum(as_predicted, fitness), 0)
    set_aside = ((as_predicted < 1) & (fitness > 0)).sum(axis=1)
    worst = shortfalls.max(axis=1, initial=0)

    finish = (elution.minutes + widths).max(axis=1)
    has_first = (programmes.middle > programmes.start) & (finish > programmes.first_hold)
    has_second = (programmes.end > programmes.middle) & (finish > programmes.second_ramp_begins)
    time_taken = finish / limits.max_time * (1 + _PRICE_OF_A_RAMP * has_first + _PRICE_OF_A_RAMP * has_second)
    time_taken *= 1 + _PRICE_OF_SETTING_ASIDE * set_aside / (set_aside + 2)

    unresolved = 2 + worst + _PRICE_OF_A_PAIR * shortfalls.sum(axis=1) + _PRICE_OF_TIME * time_taken
    too_long = 4 + _PRICE_OF_A_PAIR * len(solutes) + np.log(finish / limits.max_time)
    return np.select([finish > limits.max_time, worst > 0], [too_long, unresolved], time_taken)


class _Neighbours(NamedTuple):
    """The solutes of each pair that is judged: a row for each programme, and a column for each pair."""

    first: Array
    second: Array

    @classmethod
    def of(cls, problem: Problem, elution: Elution) -> "_Neighbours":
        order = np.argsort(elution.minutes, axis=1)
        hidden = np.tile(problem.hidden_neighbours, (len(order), 1, 1))
        return cls(np.hstack([order[:, :-1], hidden[..., 0]]), np.hstack([order[:, 1:], hidden[..., 1]]))

    def both(self, values: Array) -> list[Array]:
        return [np.take_along_axis(values, side, axis=1) for side in self]

    def resolutions(self, elution: Elution, widths: Array) -> Array:
        return 2 * np.abs(np.subtract(*self.both(elution.minutes))) / np.add(*self.both(widths))


def _fitness_to_measure(problem: Problem, pairs: _Neighbours, elution: Elution, widths: Array) -> Array:
    """For a pair of unknown gap, its resolving power over the least that it must keep; for any other, 0."""
    is_unknown = problem.unknown_gaps[pairs.first, pairs.second]
    if not is_unknown.any():
        return np.zeros(is_unknown.shape)
    power = resolving_power(problem.setup, problem.solutes, elution, widths) / problem.least_power
    return is_unknown * np.minimum(*pairs.both(power))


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
