"""Between the alkane scale and the scales whose markers are methyl esters or aromatic hydrocarbons.

    value = value(marker before) + (I − I(marker before)) × Δvalue / ΔI

The markers' indices I are predicted as the compound's is, so a marker gets exactly its defined value and the errors
that a compound shares with the markers cancel.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache, partial
from typing import TYPE_CHECKING

from rdkit import Chem

from gcpredict.errors import ConditionsError
from gcpredict.models import Estimate, catalogue
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.models.tokens import Term
from gcpredict.molecules.structures import Structure, read_structure
from gcpredict.prediction.result import ALKANE, SCALE_TOKEN
from gcpredict.retention.ladders.scales import Scale, find_scale

if TYPE_CHECKING:
    from gcpredict.prediction.engine import Engine, ModelName

_MIDDLE_OF_A_RUN = 1800.0


class Converter:
    """One scale on one phase and temperature. Without `markers`, the estimates of the scale's own, nothing changes."""

    def __init__(self, scale: Scale, markers: Sequence[Estimate] = ()) -> None:
        self.scale = scale
        self._markers = markers
        self.indices = [marker.ri for marker in markers]
        self._values = [marker.value for marker in scale.markers]

    def from_alkane(self, index: float) -> float:
        return _along(index, self.indices, self._values) if self.indices else index

    def to_alkane(self, value: float) -> float:
        return _along(value, self._values, self.indices) if self.indices else value

    def units_per_index(self, index: float) -> float:
        """The scale's units in one unit of the alkane scale, at this alkane index."""
        if not self.indices:
            return 1.0
        after = _segment_end(index, self.indices)
        return (self._values[after] - self._values[after - 1]) / (self.indices[after] - self.indices[after - 1])

    def warnings(self, index: float) -> tuple[str, ...]:
        """What to say of a compound with this alkane index, if it is beyond the markers."""
        if not self.indices or self.indices[0] <= index <= self.indices[-1]:
            return ()
        where, marker = ("before the first", 0) if index < self.indices[0] else ("after the last", -1)
        label = self.scale.markers[marker].label
        return (f"elutes {where} marker of the {self.scale.name} scale ({label}), so its index is extrapolated",)

    def convert(self, estimate: Estimate, structure: Structure | None = None) -> Estimate:
        """An estimate on the alkane scale, on this one. The step between the two is a last term."""
        index = estimate.ri
        value = round(self.from_alkane(index), 2) + 0.0
        explain = partial(_with_step, estimate, Term(SCALE_TOKEN, 1, round(value - index, 2) + 0.0, ()))
        if structure is not None and self._is_marker(structure, index):
            return Estimate(value, value, value, 0.0, estimate.temperature, estimate.warnings, explain)

        after = _segment_end(index, self.indices)
        first, second = self._markers[after - 1], self._markers[after]
        share = min(max((index - first.ri) / (second.ri - first.ri), 0), 1)
        # A compound is placed no better than the markers beside it: an n-alkane is exact only on its own scale.
        margin = max(estimate.high - index, (1 - share) * (first.high - first.ri) + share * (second.high - second.ri))
        low, high = round(self.from_alkane(index - margin), 2), round(self.from_alkane(index + margin), 2)
        slope = None
        if estimate.slope is not None and first.slope is not None and second.slope is not None:
            # The markers move with temperature too.
            markers_slope = _along(index, [first.ri, second.ri], [first.slope, second.slope])
            slope = round((estimate.slope - markers_slope) * self.units_per_index(index), 4) + 0.0
        warnings = estimate.warnings + self.warnings(index)
        return Estimate(value, low, high, slope, estimate.temperature, warnings, explain)

    def _is_marker(self, structure: Structure, index: float) -> bool:
        if index not in self.indices:
            return False
        marker = self.scale.markers[self.indices.index(index)]
        return Chem.MolToSmiles(structure.labelled) == Chem.CanonSmiles(marker.smiles)


def converter(
    scale: str | Scale | None, conditions: Conditions, model: "ModelName | Engine" = catalogue.AUTO
) -> Converter:
    """The conversion between the alkane scale and `scale`.

    The markers' indices are as `model` predicts them, and the general model supplies those that it does not cover.
    """
    from gcpredict.prediction.engine import Engine

    engine, scale = model if isinstance(model, Engine) else Engine(model), find_scale(scale)
    if scale.name == ALKANE:
        return Converter(scale)
    structures = [read_structure(marker.smiles) for marker in scale.markers]
    found: dict[int, Estimate] = {}
    for asked in (*engine.models_for(conditions), catalogue.general()):
        if missing := [place for place in range(len(structures)) if place not in found]:
            results = engine.estimate_markers(asked, [structures[place] for place in missing], conditions)
            # A published model is isothermal even where no temperature is given, unlike the other markers.
            same_run = conditions.temperature is not None or asked.name not in catalogue.PUBLISHED
            found |= {p: r for p, r in zip(missing, results, strict=True) if same_run and isinstance(r, Estimate)}
    markers = [found[place] for place in range(len(structures))]
    for place in range(1, len(markers)):
        if markers[place].ri <= markers[place - 1].ri:
            raise ConditionsError(
                f"the {scale.name} scale cannot be used here: {scale.markers[place].label} is not predicted to elute "
                f"after {scale.markers[place - 1].label} on {conditions.phase.name}"
            )
    return Converter(scale, markers)


def _segment_end(position: float, knots: Sequence[float]) -> int:
    return min(max(bisect_right(knots, position), 1), len(knots) - 1)


def _along(position: float, knots: Sequence[float], values: Sequence[float]) -> float:
    """Straight between the knots, and straight on beyond the ends."""
    after = _segment_end(position, knots)
    share = (position - knots[after - 1]) / (knots[after] - knots[after - 1])
    return values[after - 1] + share * (values[after] - values[after - 1])


def _with_step(estimate: Estimate, step: Term) -> tuple[str, tuple[Term, ...]]:
    expression, terms = estimate.explain()
    return expression, (*terms, step)


def alkane_unit(scale: str | None, near: float | None = None) -> float:
    """About one alkane unit on this scale, near an index of it. The phase matters little, so it is DB-5's."""
    if scale is None or scale == ALKANE:
        return 1.0
    conversion = _on_db5(str(scale))
    return conversion.units_per_index(_MIDDLE_OF_A_RUN if near is None else conversion.to_alkane(near))


@cache
def _on_db5(scale: str) -> Converter:
    return converter(scale, Conditions(find_phase("DB-5")), catalogue.GENERAL)
