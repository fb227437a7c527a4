"""One compound against another: Cha and Lee's reference-compound method.

I(B) = I(A, measured) + Σ groups of B − Σ groups of A
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from typing import TYPE_CHECKING, Any

from gcpredict.errors import GCPredictError
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.differences import difference
from gcpredict.prediction.engine import Engine, ModelName, Source
from gcpredict.prediction.result import PUBLISHED_INDICES, Group, Prediction, sources_of, units_per_index
from gcpredict.support.checks import positive

if TYPE_CHECKING:
    from gcpredict.prediction.library import Library

SMALL_CHANGES = "small changes in shared groups"
# A group that both compounds have as often gets a line only if its surroundings change its value this much.
_LEAST_CHANGE = 8.0
# With this many sources for each, two compounds are compared as measured, however well their sums' errors cancel.
_WELL_KNOWN = 2
# A measured index is questioned this many half-widths from its prediction, and no nearer than this many units.
_SUSPECT_DISTANCE, _LEAST_SUSPECT = 3.0, 30.0


@dataclass(frozen=True)
class Change:
    """A group's value in the compound less its value in the reference, with how often and where each has it."""

    name: str
    value: float
    atoms: tuple[int, ...] = ()
    count: int = 0
    versus_atoms: tuple[int, ...] = ()
    versus_count: int = 0

    def to_dict(self) -> dict[str, Any]:
        return self.__dict__ | {"atoms": list(self.atoms), "versus_atoms": list(self.versus_atoms)}


@dataclass(frozen=True)
class Versus:
    """A compound against a reference, both as one model predicts them.

    `groups` are those that differ, and add up to `difference`, the compound's index less the reference's. `ri`, `low`
    and `high` are the compound's: if `anchored`, the reference's measured index `versus_ri` plus the difference.
    Intervals are 90 %. If either compound fails, `error` says why and the numbers are None.
    """

    compound: Prediction = field(repr=False)
    reference: Prediction = field(repr=False)
    ri: float | None = None
    low: float | None = None
    high: float | None = None
    versus_ri: float | None = None
    anchored: bool = False
    difference: float | None = None
    difference_low: float | None = None
    difference_high: float | None = None
    groups: tuple[Change, ...] = ()
    warnings: tuple[str, ...] = ()
    error: str | None = None

    def to_dict(self) -> dict[str, Any]:
        """What was compared and the result, as plain JSON types."""
        compound, reference = self.compound, self.reference
        row: dict[str, Any] = {"input": compound.input, "smiles": compound.smiles, "source": compound.source}
        row |= {"versus": reference.input, "versus_smiles": reference.smiles, "versus_source": reference.source}
        row |= {name: getattr(compound, name) for name in ("phase", "temperature_c", "model", "scale")}
        row |= {each.name: getattr(self, each.name) for each in fields(self)[2:]}
        return row | {"groups": [change.to_dict() for change in self.groups], "warnings": list(self.warnings)}


def versus(
    b: Source,
    a: Source,
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.AUTO,
    *,
    ri: float | None = None,
    poh_chain: bool = False,
    derivatize: str | None = None,
    scale: str | None = None,
    library: "Library | None" = None,
) -> Versus:
    """How compound `b` differs from `a`; with `ri`, the measured index of `a`, also the index of `b` anchored on it.

    Without `ri`, a library's index of `a` is the anchor. The other arguments are those of Predictor.

    >>> result = versus("CCC(C)CCO", "CCCCCO", "OV-1", ri=735)
    >>> [(change.name, change.value) for change in result.groups], result.ri
    ([('carbons', 100.0), ('branching', -17.0)], 818.0)
    """
    engine = Engine(model, poh_chain, derivatize, scale, library)
    conditions = engine.conditions(phase, temperature)
    if phase is None and (offered := engine.phases_of(b) or engine.phases_of(a)):
        conditions = conditions._replace(phase=offered[0])
    [result] = compare(engine, b, a, [conditions], ri)
    if result.error is not None:
        # Each compound's own error has a type that says what is wrong.
        for source in (b, a):
            engine.variant().predict_or_raise(engine.look_up([source])[0], conditions)
        raise GCPredictError(result.error)
    return result


def compare(
    engine: Engine, b: Source, a: Source, conditions: Sequence[Conditions], ri: float | None = None
) -> list[Versus]:
    """One comparison for each of the conditions. One that fails has `error` set."""
    measured = None if ri is None else positive(ri, "the reference's measured index")
    engine.check_library(conditions)
    resolved = engine.look_up([b, a])
    results = []
    for condition, pair in zip(conditions, engine.variant().predict([b, a], conditions, resolved), strict=True):
        model = None
        if _by_different_models(*pair):
            # Errors cancel only within one model, and the general one covers whatever a published one does.
            [retried] = engine.variant(catalogue.GENERAL).predict([b, a], [condition], resolved)
            if not any(each.error for each in retried):
                pair, model = retried, catalogue.GENERAL
        result, sources = _compared(*pair), list(map(sources_of, pair))
        if result.error is None and any(sources) and min(sources) < _WELL_KNOWN:
            # What was measured of one compound spoils the cancelling of the errors that the two sums share.
            [sums] = engine.variant(model, familiar=False).predict([b, a], [condition], resolved)
            result = min(result, _compared(*sums), key=_margin_of_difference)
        if result.error is None and engine.library is not None:
            result = _with_library(result, engine.library, use_as_anchor=measured is None)
        if result.error is None and measured is not None:
            result = _anchored(result, measured)
        results.append(result)
    return results


def _by_different_models(compound: Prediction, reference: Prediction) -> bool:
    return compound.error is None and reference.error is None and compound.model != reference.model


def _margin_of_difference(result: Versus) -> float:
    return (result.difference_high or 0) - (result.difference or 0)


def _compared(compound: Prediction, reference: Prediction) -> Versus:
    if compound.error is not None:
        return Versus(compound, reference, error=compound.error)
    if reference.error is not None:
        return Versus(compound, reference, error=f"the reference: {reference.error}")
    if compound.model != reference.model:
        problem = f"one is for {compound.model} and the other for {reference.model}; compare within one model"
        return Versus(compound, reference, error=problem)
    found = difference(compound, reference)
    of_reference = [f"the reference: {warning}" for warning in reference.warnings if warning not in compound.warnings]
    return Versus(
        compound,
        reference,
        ri=compound.ri,
        low=compound.low,
        high=compound.high,
        versus_ri=reference.ri,
        difference=found.value,
        difference_low=found.low,
        difference_high=found.high,
        groups=_changes(compound, reference),
        warnings=(*compound.warnings, *of_reference),
    )


def _changes(compound: Prediction, reference: Prediction) -> tuple[Change, ...]:
    ours, theirs = ({group.name: group for group in each.groups} for each in (compound, reference))
    gained_or_lost, changed, rest = [], [], 0.0
    for name in ours | theirs:
        here, there = (groups.get(name, Group(name, 0.0, (), 0)) for groups in (ours, theirs))
        change = Change(
            name, round(here.value - there.value, 2) + 0.0, here.atoms, here.count, there.atoms, there.count
        )
        if here.count != there.count:
            gained_or_lost.append(change)
        elif abs(change.value) >= _LEAST_CHANGE or name == PUBLISHED_INDICES:
            changed.append(change)
        elif change.value:
            rest += change.value
    changes = gained_or_lost + changed
    return (*changes, Change(SMALL_CHANGES, round(rest, 2))) if round(rest, 2) else tuple(changes)


def _with_library(result: Versus, library: "Library", use_as_anchor: bool) -> Versus:
    from gcpredict.prediction.library import MEASURED

    compound, reference = library.apply(result.compound), library.apply(result.reference)
    if compound.model == MEASURED:
        result = replace(result, warnings=(*result.warnings, f"the library has this compound at {compound.ri:g}"))
    if use_as_anchor and reference.model == MEASURED and reference.ri is not None:
        return _anchored(result, reference.ri, _half_width(reference))
    return result


def _anchored(result: Versus, measured: float, margin: float = 0.0) -> Versus:
    """The difference's interval was calibrated on measured pairs, so it has the noise of a measurement in it."""
    reference, warnings = result.reference, result.warnings
    limit = max(_SUSPECT_DISTANCE * _half_width(reference), _LEAST_SUSPECT * units_per_index(reference))
    if abs(measured - (reference.ri or 0)) > limit:
        warnings += (
            f"the reference's {measured:.10g} is far from its predicted {reference.ri:.0f}: "
            "check the phase, the scale and its structure",
        )
    ri = round(measured + (result.difference or 0), 2)
    half_width = math.hypot(_margin_of_difference(result), margin)
    low, high = round(ri - half_width, 2), round(ri + half_width, 2)
    return replace(result, ri=ri, low=low, high=high, versus_ri=measured, anchored=True, warnings=warnings)


def _half_width(prediction: Prediction) -> float:
    return ((prediction.high or 0) - (prediction.low or 0)) / 2
