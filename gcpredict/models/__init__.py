"""A model is a set of rules plus a table. This is what each one offers the predictor."""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple, Protocol

from gcpredict.errors import GCPredictError
from gcpredict.models.conditions import Conditions, Phase
from gcpredict.models.tokens import Tally, Term
from gcpredict.molecules.structures import Structure


class Estimate(NamedTuple):
    """A model's answer. The expression and terms cost more than the number, so `explain` makes them later."""

    ri: float
    low: float
    high: float
    slope: float | None
    temperature: float | None
    warnings: tuple[str, ...]
    explain: Callable[[], tuple[str, tuple[Term, ...]]]


class Model(Protocol):
    """Rules that turn structures into tokens, and a table that sums tokens."""

    name: str
    phases: tuple[Phase, ...]

    @property
    def vocabulary(self) -> Mapping[str, str]:
        """Every token, by its lower-case name."""

    def check(self, conditions: Conditions) -> None:
        """Raise ConditionsError if the table has nothing for these conditions."""

    def estimate(
        self, structures: Sequence[Structure], conditions: Sequence[Conditions]
    ) -> list[list[Estimate | GCPredictError]]:
        """For each of the conditions, an estimate or a refusal for each structure."""

    def estimate_tally(self, tally: Tally, conditions: Conditions) -> Estimate:
        """Sum tokens that were given directly."""
