"""What the two published models share: one molecule at a time, and intervals by tier."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cache, partial

from gcpredict.conditions import Conditions, Phase
from gcpredict.errors import ConditionsError, GCPredictError
from gcpredict.models import Estimate
from gcpredict.resources import table_rows
from gcpredict.structures import Mol, Structure
from gcpredict.tokens import Tally, Term, total, write_expression

INTERVAL_TABLE = "published_intervals.tsv"


class PublishedModel(ABC):
    name: str
    phases: tuple[Phase, ...]
    vocabulary: Mapping[str, str]
    default_temperature: float

    @abstractmethod
    def tokenize(self, mol: Mol) -> Tally:
        """Apply the rules, or raise CoverageError."""

    @abstractmethod
    def add_up(self, tally: Tally, phase: str, temperature: float) -> tuple[tuple[Term, ...], float | None]:
        """The terms of the sum, and its slope per °C."""

    def cautions(self, phase: str, temperature: float) -> tuple[str, ...]:
        """Warnings about the conditions themselves."""
        return ()

    def check(self, conditions: Conditions) -> None:
        if conditions.phase not in self.phases:
            names = ", ".join(phase.name for phase in self.phases)
            raise ConditionsError(f"{self.name} has no table for {conditions.phase.name}; it covers {names}")

    def estimate(
        self, structures: Sequence[Structure], conditions: Sequence[Conditions]
    ) -> list[list[Estimate | GCPredictError]]:
        results: list[list[Estimate | GCPredictError]] = [[] for _ in conditions]
        for structure in structures:
            tally = None
            for result, condition in zip(results, conditions, strict=True):
                try:
                    tally = tally or self.tokenize(structure.mol)
                    result.append(self._estimate(tally, condition))
                except GCPredictError as error:
                    result.append(error.with_traceback(None))
        return results

    def estimate_tally(self, tally: Tally, conditions: Conditions) -> Estimate:
        return self._estimate(tally, conditions)

    def _estimate(self, tally: Tally, conditions: Conditions) -> Estimate:
        phase = conditions.phase.name
        temperature = self.default_temperature if conditions.temperature is None else conditions.temperature
        terms, slope = self.add_up(tally, phase, temperature)
        ri = total(terms)
        warnings = tally.warnings + self.cautions(phase, temperature)
        # Without tokens this is an n-alkane, which defines the scale.
        margin = _half_widths()[self.name, "stretched" if warnings else "plain"] if tally.tokens else 0.0
        low, high = round(ri - margin, 2), round(ri + margin, 2)
        return Estimate(ri, low, high, slope, temperature, warnings, partial(_explained, tally, terms))


def _explained(tally: Tally, terms: tuple[Term, ...]) -> tuple[str, tuple[Term, ...]]:
    return write_expression(tally), terms


@cache
def _half_widths() -> dict[tuple[str, str], float]:
    return {(row["model"], row["tier"]): float(row["half_width"]) for row in table_rows(INTERVAL_TABLE)}
