"""The general model with the increments that come with the package."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from gcpredict.errors import GCPredictError
from gcpredict.models import Estimate
from gcpredict.models.conditions import Conditions, known_phases
from gcpredict.models.general.model import GeneralModel
from gcpredict.models.general.rules import Tokenizer
from gcpredict.models.general.table import read_table, shipped_table
from gcpredict.models.tokens import Tally
from gcpredict.molecules.structures import Structure


class ShippedModel:
    """Reading the whole table would double the time of one prediction from the shell.

    So a first call for a single molecule reads only that molecule's rows, and any later call reads them all.
    """

    name = "general"

    def __init__(self) -> None:
        self.phases = known_phases()
        self._is_first_call = True

    @cached_property
    def _whole(self) -> GeneralModel:
        return GeneralModel(self.name, shipped_table(), self.phases)

    @property
    def vocabulary(self) -> Mapping[str, str]:
        return self._whole.vocabulary

    def check(self, conditions: Conditions) -> None:
        """Every phase has a family in the table."""

    def estimate(
        self, structures: Sequence[Structure], conditions: Sequence[Conditions]
    ) -> list[list[Estimate | GCPredictError]]:
        is_first_call, self._is_first_call = self._is_first_call, False
        if not is_first_call or len(structures) != 1:
            return self._whole.estimate(structures, conditions)
        names: dict[str, int] = {}
        next(Tokenizer(lambda name: names.setdefault(name, 0)).blocks(structures))
        return GeneralModel(self.name, read_table(only=names), self.phases).estimate(structures, conditions)

    def estimate_tally(self, tally: Tally, conditions: Conditions) -> Estimate:
        return self._whole.estimate_tally(tally, conditions)
