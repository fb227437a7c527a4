"""What the two published models share: one molecule at a time, and intervals by tier."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cache, partial
from typing import NamedTuple

from gcpredict.errors import ConditionsError, GCPredictError
from gcpredict.models import Estimate
from gcpredict.models.conditions import Conditions, Phase
from gcpredict.models.tokens import Tally, Term, Token, price, total, write_expression
from gcpredict.molecules.structures import Mol, Structure
from gcpredict.resources import table_rows

INTERVAL_TABLE = "published/fitted/intervals.tsv"


class Priced(NamedTuple):
    """The tokens of a sum, the increment of each, and the sum's slope per °C."""

    tokens: Sequence[Token]
    increments: Sequence[float]
    slope: float | None

    def total(self) -> float:
        return total(self.tokens, self.increments)


class PublishedModel(ABC):
    name: str
    phases: tuple[Phase, ...]
    vocabulary: Mapping[str, str]
    default_temperature: float

    @abstractmethod
    def tokenize(self, mol: Mol) -> Tally:
        """Apply the rules, or raise CoverageError."""

    @abstractmethod
    def look_up(self, tally: Tally, phase: str, temperature: float) -> Priced:
        """Find the tally's increments in the table."""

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
        priced = self.look_up(tally, phase, temperature)
        ri = priced.total()
        warnings = tally.warnings + self.cautions(phase, temperature)
        # Without tokens this is an n-alkane, which defines the scale.
        margin = _half_widths()[self.name, "stretched" if warnings else "plain"] if tally.tokens else 0.0
        low, high = round(ri - margin, 2), round(ri + margin, 2)
        return Estimate(ri, low, high, priced.slope, temperature, warnings, partial(_explained, tally, priced))


def _explained(tally: Tally, priced: Priced) -> tuple[str, tuple[Term, ...]]:
    return write_expression(tally), price(priced.tokens, priced.increments)


@cache
def _half_widths() -> dict[tuple[str, str], float]:
    return {(row["model"], row["tier"]): float(row["half_width"]) for row in table_rows(INTERVAL_TABLE)}
