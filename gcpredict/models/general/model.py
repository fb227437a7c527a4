"""Sum the general model's tokens, for many molecules at once."""

from collections.abc import Callable, Mapping, Sequence
from functools import cached_property, partial
from typing import Any

import numpy as np

from gcpredict.errors import ConditionsError, GCPredictError
from gcpredict.models import Estimate
from gcpredict.models.conditions import Conditions, Phase
from gcpredict.models.general import temperature as isothermal
from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import Reliability
from gcpredict.models.general.rules import Counts, Tokenizer
from gcpredict.models.general.table import Column, IncrementTable
from gcpredict.models.tokens import INDEX_PER_CARBON, Tally, Term, price, write_expression
from gcpredict.molecules.structures import Structure


class GeneralModel:
    """The shipped increments, or those fitted to one column, which may have a temperature of its own."""

    def __init__(
        self, name: str, table: IncrementTable, phases: tuple[Phase, ...], temperature: float | None = None
    ) -> None:
        self.name, self.table, self.phases, self.temperature = name, table, phases, temperature
        self._tokenizer = Tokenizer(table.row_of)
        self._reliability: dict[str, Reliability] = {}

    def __reduce__(self) -> tuple[Any, ...]:
        # The caches are cheaper to rebuild than to send.
        return GeneralModel, (self.name, self.table, self.phases, self.temperature)

    @cached_property
    def vocabulary(self) -> Mapping[str, str]:
        return {name.lower(): name for name in self.table.names}

    def check(self, conditions: Conditions) -> None:
        if conditions.phase.family not in self.table.columns:
            raise ConditionsError(f"{self.name} was fitted for {self.phases[0].name}, not {conditions.phase.name}")

    def estimate(
        self, structures: Sequence[Structure], conditions: Sequence[Conditions]
    ) -> list[list[Estimate | GCPredictError]]:
        results: list[list[Estimate | GCPredictError]] = [[] for _ in conditions]
        for block in self._tokenizer.blocks(structures):
            tally_of = partial(block.tally, names=self.table.names)
            for result, condition in zip(results, conditions, strict=True):
                start = len(result)
                result += self._estimate(block.counts, condition, tally_of)
                for molecule, refusal in block.refusals.items():
                    result[start + molecule] = refusal
        return results

    def estimate_tally(self, tally: Tally, conditions: Conditions) -> Estimate:
        rows = np.array([self.table.rows[token.name] for token in tally.tokens], np.int64)
        times = np.array([token.times for token in tally.tokens], np.int64)
        counts = Counts(np.zeros_like(rows), rows, times, np.array([tally.carbons.times]))
        return self._estimate(counts, conditions, lambda _: tally)[0]

    def _estimate(self, counts: Counts, conditions: Conditions, tally_of: Callable[[int], Tally]) -> list[Estimate]:
        phase, column = conditions.phase, self.table.columns[conditions.phase.family]
        temperature = self.temperature if conditions.temperature is None else conditions.temperature
        if phase.family not in self._reliability:
            self._reliability[phase.family] = Reliability(self.table, column, phase.family)
        reliability = self._reliability[phase.family]

        totals = reliability.totals(counts)
        nonpolar, increments = totals.nonpolar, totals.increments
        variance = reliability.variance(totals, counts.carbons) + phase.stand_in**2
        cautions: tuple[str, ...] = (column.caution,) if column.caution else ()
        if phase.stand_in:
            cautions += (f"{self.name} has no data on {phase.name}, and uses those of {phase.family}",)
        warming = np.zeros(len(nonpolar))
        if temperature is not None:
            # Rounded, so that the order in which tokens were added cannot reach the result.
            effective = isothermal.effective_temperature(nonpolar.round(2))
            warming = temperature - effective
            increments = counts.weighted_sum(_increments(column, counts.row, warming[counts.owner]))
            if temperature != self.temperature:
                unsupported = temperature - (effective if self.temperature is None else self.temperature)
                margin = isothermal.SLOPE_MARGIN * (1 + column.polarity) * np.maximum(nonpolar / 1000, 1)
                variance = variance + (margin * unsupported) ** 2
                cautions += (isothermal.CAUTION,)

        index = (INDEX_PER_CARBON * counts.carbons + increments).round(2)
        inexact = totals.tokens > 0
        half_width = np.sqrt(variance * inexact).round(1)
        warnings = reliability.warnings(counts, totals, index)

        def explain(molecule: int) -> tuple[str, tuple[Term, ...]]:
            tally = tally_of(molecule)
            rows = np.array([self.table.rows[token.name] for token in tally.tokens], np.int64)
            values = _increments(column, rows, None if temperature is None else warming[molecule])
            return write_expression(tally), price((tally.carbons, *tally.tokens), [INDEX_PER_CARBON, *values.tolist()])

        figures = (index, (index - half_width).round(2), (index + half_width).round(2), totals.slope.round(4), inexact)
        return [
            Estimate(ri, low, high, slope, temperature, warnings.get(i, ()) + cautions * warn, partial(explain, i))
            for i, (ri, low, high, slope, warn) in enumerate(zip(*(each.tolist() for each in figures), strict=True))
        ]


def _increments(column: Column, rows: Array, warming: Array | None) -> Array:
    if warming is None:
        return column.increments[rows]
    return (column.increments[rows] + column.slopes[rows] * warming).round(2)
