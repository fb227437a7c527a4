"""A laboratory's own compounds: their names resolve first, and their measured indices replace predictions."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from numbers import Real
from statistics import median
from typing import Any

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from gcpredict.errors import GCPredictError, excerpt
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions, Phase
from gcpredict.molecules.description import Description
from gcpredict.molecules.identify import OwnNames, identify, look_up
from gcpredict.molecules.identity import Identity, identity_of
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.prediction.differences import Profile
from gcpredict.prediction.library import anchoring
from gcpredict.prediction.library.similarity import Similarity, fingerprint
from gcpredict.prediction.margins import measured_margin as measured_margin
from gcpredict.prediction.margins import phase_named
from gcpredict.prediction.predictor import PredictLike, predict_like
from gcpredict.prediction.result import ALKANE, Prediction, shifted, units_per_index
from gcpredict.prediction.scales import converter

MEASURED, ANCHOR = "measured", "anchor"
# A value this many half-widths from the prediction is questioned, and one this many times its size is not used.
_SUSPECT_DISTANCE, _IMPOSSIBLE_RATIO = 3.0, 2.5
# How far an isothermal run may be from the temperature at which a programmed one elutes the compound, in °C.
_USUAL_WARMING = 40.0
# So many compounds, at least so similar, are predicted to see whether one will do as an anchor.
_SHORTLIST, _LEAST_SIMILARITY = 3, 0.35
_MOST_REMEMBERED = 50_000
# An anchor passes on the error of its sum, which a correction would hide.
_sums_like = partial(predict_like, familiar=False)


@dataclass(frozen=True)
class LibraryEntry:
    """`indices` are by phase family; one under "" is for whatever phase and scale is in use."""

    description: Description
    indices: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Skipped:
    """An entry that could not be read. `position` is its place among the entries, from 0."""

    position: int
    name: str
    reason: str


@dataclass(frozen=True)
class _Compound:
    name: str
    smiles: str
    indices: dict[str, float]
    fingerprint: bytes

    def key_for(self, family: str) -> str | None:
        """Which of the indices holds on this family. An unlabelled copy of another family's value does not."""
        if family in self.indices:
            return family
        copies = list(self.indices.values()).count(self.indices.get("", math.nan))
        return "" if copies == 1 else None


@dataclass(frozen=True)
class _Measurement:
    ri: float
    margin: float
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class _Shelf:
    """The compounds that have an index on one family."""

    compounds: list[_Compound]
    similarity: Similarity


class Library:
    """`names` resolve before any others. `skipped` are the entries whose structure or indices could not be read."""

    # Where a relative was shown to help, held out. On wax the gain is unsteady, and other phases have too few data.
    _anchored_families: tuple[str, ...] = ("DB-1", "DB-5")

    def __init__(self, entries: Iterable[LibraryEntry]) -> None:
        entries = list(entries)
        self.names = OwnNames(entry.description for entry in entries)
        self._by_formula: dict[str, list[_Compound]] = {}
        self._compounds: list[_Compound] = []
        self._identities: dict[str, dict[Identity, list[_Compound]]] = {}
        self._shelves: dict[str, _Shelf] = {}
        self._relatives: dict[tuple[object, ...], Prediction] = {}
        skipped = []
        # Asking our own names about an entry that has a structure would only read it twice.
        bare = [entry.description for entry in entries if not entry.description.structures]
        looked_up = dict(zip(bare, look_up(bare, self.names), strict=True))
        with quiet_rdkit():
            for position, entry in enumerate(entries):
                if reason := self._add(entry, looked_up.get(entry.description, entry.description)):
                    skipped.append(Skipped(position, entry.description.name, reason))
        self.skipped = tuple(skipped)

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_identities": {}, "_shelves": {}, "_relatives": {}}

    def measured_on(self, phase: str) -> int:
        """How many entries have an index that holds on this phase."""
        return len(self._shelf(phase_named(phase).family).compounds)

    def apply(self, prediction: Prediction, predict: PredictLike = _sums_like) -> Prediction:
        """The compound's measured index, or the prediction anchored on a close relative, or the prediction itself."""
        phase = phase_named(prediction.phase)
        shelf = self._shelf(phase.family)
        if not shelf.compounds or not prediction.smiles:
            return prediction
        with quiet_rdkit():
            mol = Chem.MolFromSmiles(prediction.smiles)
        if mol is None or _is_exact(prediction):
            return prediction
        same = self._same_as(prediction.smiles, CalcMolFormula(mol))
        if measurements := [found for each in same if (found := _measurement(each, prediction, phase))]:
            return _as_measured(prediction, measurements)
        is_general = prediction.ri is not None and prediction.model == catalogue.GENERAL
        if not is_general or phase.family not in self._anchored_families:
            return prediction
        close = [shelf.compounds[i] for i in shelf.similarity.nearest(fingerprint(mol), _SHORTLIST, _LEAST_SIMILARITY)]
        return _as_anchored(prediction, self._as_relatives(close, prediction, phase, predict))

    def _add(self, entry: LibraryEntry, source: Any) -> str:
        """Returns the reason why it could not be added, if any."""
        for value in entry.indices.values():
            if not isinstance(value, Real) or not 0 < float(value) < math.inf:
                return f"an index must be a number above zero, not {excerpt(value)}"
        try:
            structure = identify(source)
        except GCPredictError as error:
            return str(error)
        if entry.indices:
            smiles = Chem.MolToSmiles(structure.labelled)
            indices = {family: float(value) for family, value in entry.indices.items()}
            compound = _Compound(entry.description.name or smiles, smiles, indices, fingerprint(structure.labelled))
            self._by_formula.setdefault(CalcMolFormula(structure.labelled), []).append(compound)
            self._compounds.append(compound)
        return ""

    def _same_as(self, smiles: str, formula: str) -> list[_Compound]:
        """An identity is dear, so it is only worked out for the formulas that are asked for."""
        if formula not in self._by_formula:
            return []
        if formula not in self._identities:
            isomers: dict[Identity, list[_Compound]] = {}
            for compound in self._by_formula[formula]:
                isomers.setdefault(identity_of(compound.smiles), []).append(compound)
            self._identities[formula] = isomers
        return self._identities[formula].get(identity_of(smiles), [])

    def _shelf(self, family: str) -> _Shelf:
        if family not in self._shelves:
            compounds = [each for each in self._compounds if each.key_for(family) is not None]
            self._shelves[family] = _Shelf(compounds, Similarity([each.fingerprint for each in compounds]))
        return self._shelves[family]

    def _as_relatives(
        self, compounds: list[_Compound], like: Prediction, phase: Phase, predict: PredictLike
    ) -> list[anchoring.Relative]:
        keys = {each.smiles: (each.smiles, like.phase, like.temperature_c, like.scale, predict) for each in compounds}
        known = self._relatives = self._relatives if len(self._relatives) < _MOST_REMEMBERED else {}
        if missing := [smiles for smiles, key in keys.items() if key not in known]:
            known.update(zip([keys[smiles] for smiles in missing], predict(missing, like.phase, like), strict=True))
        relatives = []
        for compound in compounds:
            predicted = known[keys[compound.smiles]]
            if predicted.ri is not None and (found := _measurement(compound, predicted, phase)):
                relatives.append(anchoring.Relative(compound.name, found.ri, found.margin, Profile.of(predicted)))
        return relatives


def _measurement(compound: _Compound, prediction: Prediction, phase: Phase) -> _Measurement | None:
    key = compound.key_for(phase.family)
    if key is None:
        return None
    value, margin = compound.indices[key], measured_margin(prediction)
    if not key:
        return _Measurement(value, margin)
    # A value that is filed under a family is taken to be from a programmed run on that family's usual column.
    warming = 0.0 if prediction.temperature_c is None else _USUAL_WARMING * (prediction.slope or 0.0)
    margin = math.hypot(margin, warming, phase.stand_in * units_per_index(prediction))
    if prediction.scale != ALKANE and _is_suspect(value, margin, prediction):
        converted = converter(prediction.scale, Conditions(phase, prediction.temperature_c)).from_alkane(value)
        if not _is_suspect(converted, margin, prediction):
            note = f"the library's {value:g} is taken for an alkane index, and put on the {prediction.scale} scale"
            return _Measurement(converted, math.sqrt(2) * margin, (note,))
    return _Measurement(value, margin)


def _as_measured(prediction: Prediction, measurements: list[_Measurement]) -> Prediction:
    predicted = prediction.ri
    usable = [each for each in measurements if predicted is None or _is_possible(each.ri, predicted)]
    if not usable:
        warning = f"the library's {measurements[0].ri:g} is not used: it cannot be on the {prediction.scale} scale"
        return _with_warning(prediction, warning)
    values = [each.ri for each in usable]
    ri, margin = round(median(values), 2), max(each.margin for each in usable)
    warnings = [*prediction.warnings, *usable[0].warnings]
    if (spread := max(abs(value - ri) for value in values)) > margin:
        warnings.append(
            f"the library's {len(values)} values for this compound run from {min(values):g} to {max(values):g}"
        )
        margin = math.hypot(margin, spread)
    if _is_suspect(ri, margin, prediction):
        warnings.append(
            f"the library's {ri:g} is far from the predicted {predicted:.0f}: check its phase and structure"
        )
    low, high = round(ri - margin, 2), round(ri + margin, 2)
    name = "measured" if predicted is None else "measured less predicted"
    return shifted(prediction, ri, low, high, MEASURED, name, model=MEASURED, warnings=tuple(warnings), error=None)


def _as_anchored(prediction: Prediction, relatives: list[anchoring.Relative]) -> Prediction:
    found = anchoring.anchor(Profile.of(prediction), relatives) if relatives else None
    if found is None:
        return prediction
    ri, low, high = (round(found.ri + side * found.half_width, 2) for side in (0, -1, 1))
    name = f"anchored on {found.relative.name}"
    warnings = (*prediction.warnings, f"{name}, which the library has at {found.relative.measured:g}")
    return shifted(prediction, ri, low, high, ANCHOR, name, warnings=warnings)


def _with_warning(prediction: Prediction, warning: str) -> Prediction:
    copy = object.__new__(Prediction)
    copy.__dict__.update(prediction.__dict__, warnings=(*prediction.warnings, warning))
    return copy


def _is_exact(prediction: Prediction) -> bool:
    """A marker of the scale has its value by definition."""
    return prediction.ri is not None and prediction.low == prediction.high


def _is_possible(value: float, predicted: float) -> bool:
    return predicted <= 0 or 1 / _IMPOSSIBLE_RATIO < value / predicted < _IMPOSSIBLE_RATIO


def _is_suspect(value: float, margin: float, prediction: Prediction) -> bool:
    if prediction.ri is None or prediction.high is None:
        return False
    return abs(value - prediction.ri) > _SUSPECT_DISTANCE * math.hypot(prediction.high - prediction.ri, margin)
