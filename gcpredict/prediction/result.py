"""The result of a prediction."""

from collections.abc import Callable
from dataclasses import dataclass, field, fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, TypeAlias

from gcpredict.models.tokens import Term
from gcpredict.prediction.familiar import Correction
from gcpredict.support.lazy import DISPLAYS

ALKANE = "alkane"
SCALE_TOKEN = "scale"
CARBONS = "carbons"
# The line of a compound that the training data had, whose `count` is of the sources.
PUBLISHED_INDICES = "published indices"


@dataclass(frozen=True)
class Group:
    """One line of the explanation: a functional group, ring or interaction. `value` is the total of all `count`."""

    name: str
    value: float
    atoms: tuple[int, ...] = ()
    count: int = 1

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "value": self.value, "atoms": list(self.atoms), "count": self.count}


@dataclass(frozen=True)
class Prediction:
    """A retention index and the sum behind it.

    `low` and `high` bound a 90 % interval, `slope` is in index units per °C, and `temperature_c` is None for a
    programmed run. `groups` is the sum in a chemist's words and `terms` in the model's tokens; both add up to `ri`,
    and their atoms are numbered from 0 as in the input, or as in `smiles` where the input has no atom order.
    `source` says where a structure that was looked up came from. Where a stream of inputs has one that fails,
    `error` says why and the numbers are None.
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
    # A plain default would be a class attribute, and hide the field from __getattr__.
    groups: tuple[Group, ...] = field(default_factory=tuple)
    source: str = ""
    scale: str = ALKANE

    def to_dict(self) -> dict[str, Any]:
        """The fields as plain JSON types."""
        terms = [{"token": t.token, "count": t.count, "value": t.value, "atoms": list(t.atoms)} for t in self.terms]
        return {f.name: getattr(self, f.name) for f in fields(self)} | {
            "terms": terms,
            "warnings": list(self.warnings),
            "groups": [group.to_dict() for group in self.groups],
        }

    def __str__(self) -> str:
        return DISPLAYS["text"](self)

    def _repr_svg_(self) -> str | None:
        """In a notebook, the molecule coloured by contribution beside its sum."""
        return None if self.error else DISPLAYS["svg"]([self])

    def __getstate__(self) -> dict[str, Any]:
        # The groups follow from the rest, so they can wait until they are wanted at the other end.
        deferred = {name: getattr(self, name) for name in _MAKER_OF}
        return {name: value for name, value in self.__dict__.copy().items() if name not in _MAKERS} | deferred

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            state = self.__dict__
            if name == "groups":
                state[name] = _groups(self)
            elif name in _MAKER_OF and (make := state.get(_MAKER_OF[name])):
                state.update(make())
                state.pop(_MAKER_OF[name], None)
            if name in state or name == "_smiles_atoms":
                return state.get(name)
            raise AttributeError(f"a Prediction has no attribute {name!r}")


_Maker: TypeAlias = Callable[[], dict[str, Any]]
_STRUCTURE_FIELDS, _SUM_FIELDS = ("input", "smiles", "_smiles_atoms"), ("expression", "terms")
_MAKERS = ("_make_structure", "_make_sum")
_MAKER_OF = dict.fromkeys(_STRUCTURE_FIELDS, _MAKERS[0]) | dict.fromkeys(_SUM_FIELDS, _MAKERS[1])


def deferred_prediction(known: dict[str, Any], make_structure: _Maker, make_sum: _Maker) -> Prediction:
    """A Prediction whose SMILES and whose terms are each made on first use: both cost more than the index does."""
    prediction = object.__new__(Prediction)
    prediction.__dict__.update(known, _make_structure=make_structure, _make_sum=make_sum)
    return prediction


def smiles_atoms(prediction: Prediction) -> tuple[int, ...] | None:
    """For each atom of `smiles`, the number that `groups` and `terms` know it by."""
    return getattr(prediction, "_smiles_atoms", None)


def shift_names(prediction: Prediction) -> dict[str, str]:
    """The terms that were added to the model's own sum, by token, each with its line's name."""
    names = {term.token: PUBLISHED_INDICES for term in prediction.terms if Correction.read(term.token)}
    names |= prediction.__dict__.get("_shift_names", {})
    return names if prediction.scale == ALKANE else {SCALE_TOKEN: f"to the {prediction.scale} scale", **names}


def sources_of(prediction: Prediction) -> int:
    """How many sources in the training data had this compound on this phase, as far as the prediction uses them."""
    return next((correction.sources for term in prediction.terms if (correction := Correction.read(term.token))), 0)


def units_per_index(prediction: Prediction) -> float:
    """How many units of the prediction's scale make one unit of the alkane scale, where this compound elutes."""
    return prediction.__dict__.get("_units_per_index", 1.0)


def shifted(
    prediction: Prediction, ri: float, low: float, high: float, token: str, name: str, **changes: Any
) -> Prediction:
    """The prediction moved to another index. The step is a last term, `token`, and a last group, `name`.

    `changes` are new values for `model`, `slope` or `warnings`. The explanation is still put off until it is wanted.
    """
    state = prediction.__dict__.copy()
    known = {key: value for key, value in state.items() if key not in _MAKER_OF and key != "groups"}
    names = state.get("_shift_names", {}) | {token: name}
    known |= {"ri": ri, "low": low, "high": high, "_shift_names": names, **changes}
    step = Term(token, 1, round(ri - (prediction.ri or 0), 2) + 0.0, ())
    return deferred_prediction(known, partial(_structure_of, prediction), partial(_sum_with, prediction, step))


def _groups(prediction: Prediction) -> tuple[Group, ...]:
    from gcpredict.prediction.groups import groups_of

    groups = groups_of(prediction.terms, prediction.smiles, smiles_atoms(prediction), shift_names(prediction))
    sources = sources_of(prediction)
    return tuple(replace(group, count=sources) if group.name == PUBLISHED_INDICES else group for group in groups)


def _structure_of(prediction: Prediction) -> dict[str, Any]:
    return {name: getattr(prediction, name) for name in _STRUCTURE_FIELDS}


def _sum_with(prediction: Prediction, step: Term) -> dict[str, Any]:
    return {"expression": prediction.expression, "terms": (*prediction.terms, step)}
