"""The result of a prediction."""

from collections.abc import Callable
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any

from gcpredict.models.tokens import Term


@dataclass(frozen=True)
class Prediction:
    """A retention index and the sum behind it.

    `low` and `high` bound a 90 % interval, `slope` is in index units per °C, and `temperature_c` is None for a
    programmed run. The atoms of `terms` are numbered from 0 as in the input. Where a stream of inputs has one
    that fails, `error` says why and the numbers are None.
    """

    input: str
    smiles: str | None
    phase: str
    temperature_c: float | None
    model: str
    ri: float | None
    low: float | None
    high: float | None
    slope: float | None
    expression: str | None
    terms: tuple[Term, ...]
    warnings: tuple[str, ...]
    error: str | None

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain JSON types."""
        terms = [{"token": t.token, "count": t.count, "value": t.value, "atoms": list(t.atoms)} for t in self.terms]
        return {f.name: getattr(self, f.name) for f in fields(self)} | {
            "terms": terms,
            "warnings": list(self.warnings),
        }

    def __str__(self) -> str:
        from gcpredict.reports.text import describe

        return "\n".join([describe(self), *(f"  warning: {warning}" for warning in self.warnings)])

    def _repr_svg_(self) -> str | None:
        """In a notebook, the molecule coloured by contribution beside its sum."""
        from gcpredict.pictures.contributions import contributions_svg

        return None if self.error else contributions_svg([self])

    def __getstate__(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in (*(f.name for f in fields(self)), "_smiles_atoms")}

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            state = self.__dict__
            if name in _DEFERRED and (complete := state.get("_complete")):
                state.update(complete())
                state.pop("_complete", None)
            if name in state or name == "_smiles_atoms":
                return state.get(name)
            raise AttributeError(f"a Prediction has no attribute {name!r}")


# `_smiles_atoms` gives the input's number for each atom of `smiles`, which pictures need.
_DEFERRED = frozenset({"input", "smiles", "expression", "terms", "_smiles_atoms"})


def deferred_prediction(known: dict[str, Any], complete: Callable[[], dict[str, Any]]) -> Prediction:
    """A Prediction whose explanation is worked out on first use: it costs several times what the index does."""
    prediction = object.__new__(Prediction)
    prediction.__dict__.update(known, _complete=complete)
    return prediction
