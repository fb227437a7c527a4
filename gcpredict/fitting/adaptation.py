"""Fit the general model to one column, and report how well that went."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from rdkit import Chem

from gcpredict.errors import ConditionsError, DataError, GCPredictError
from gcpredict.fitting.column import ColumnProblem
from gcpredict.models.conditions import phase_key
from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import FEATURES
from gcpredict.models.general.model import GeneralModel
from gcpredict.models.general.table import shipped_table
from gcpredict.molecules.derivatives.building import check_reagent
from gcpredict.molecules.identify import identify, look_up
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Mol, Structure
from gcpredict.prediction.result import ALKANE
from gcpredict.prediction.validation import Errors
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.support.checks import check_temperature, positive

FEWEST_STANDARDS = 5
_FOLDS = 5
_OUTLIER_FLOOR, _OUTLIER_MEDIANS = 40.0, 9.0
_ENOUGH_FOR_TAILS = 60


class Standard(NamedTuple):
    """`row` counts the inputs from 0. `shipped` and `cross_validated` are the predictions before and after."""

    row: int
    smiles: str
    measured: float
    shipped: float
    cross_validated: float
    fitted: float


@dataclass(frozen=True)
class Fit:
    """`before` is the shipped model's error on the standards, and `after` the cross-validated error of the fit.

    `outliers` are the standards that the fit declined to follow; `skipped` gives the reason for each unusable input.
    Every figure is on the alkane scale; `scale` is the one that the measured values were converted from.
    """

    phase: str
    base: str
    before: Errors
    after: Errors
    new_tokens: int
    standards: tuple[Standard, ...] = field(repr=False)
    outliers: tuple[Standard, ...]
    skipped: dict[int, str]
    _model: GeneralModel = field(repr=False, compare=False)
    scale: str = ALKANE

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the model file that `model=` and `--model` take."""
        from gcpredict.models.general.model_file import write_model

        summary = {
            "base": self.base,
            "before": self.before._asdict(),
            "cross_validated": self.after._asdict(),
        }
        write_model(path, self._model, summary)


def fit(
    standards: Iterable[tuple[str | Mol, float]],
    phase: str,
    temperature: float | None = None,
    *,
    derivatize: str | None = None,
    scale: str | None = None,
) -> Fit:
    """Fit (structure or name, measured index) pairs from one column.

    `phase` is the column's name. If it is not a known one, the family that suits the standards best is the start.
    `temperature` is for standards that were measured isothermally, and `scale` for values not on the alkane scale.
    """
    temperature, measured_on = check_temperature(temperature), find_scale(scale)
    if not isinstance(phase, str) or not phase_key(phase):
        raise ConditionsError("name the column's phase, such as DB-5")
    rows, structures, values, skipped = _read_standards(standards, derivatize)
    if not structures:
        raise _too_few(0, skipped)
    problem = ColumnProblem(structures, temperature, measured_on)
    usable, refusals = problem.usable, problem.design.refusals
    skipped |= {rows[place]: str(refusal) for place, refusal in refusals.items()}
    skeletons = [Chem.MolToSmiles(structures[place].mol, isomericSmiles=False) for place in usable]
    if len(set(skeletons)) < FEWEST_STANDARDS:
        raise _too_few(len(set(skeletons)), skipped)
    problem.choose_base(phase, values)

    held_out = _cross_validate(problem, skeletons)
    changes = problem.changes(usable)
    fitted = problem.shipped + problem.design.matrix @ changes
    residuals = np.abs(fitted - problem.measured)
    is_outlier = residuals > max(_OUTLIER_FLOOR, _OUTLIER_MEDIANS * float(np.median(residuals[usable])))
    errors = (held_out.predicted - problem.measured)[usable]
    # A few standards cannot show how often gross errors occur, and one of those would set the whole interval.
    calibrating = ~is_outlier[usable] if len(usable) < _ENOUGH_FOR_TAILS else np.ones(len(usable), bool)
    model = problem.model(changes, held_out.features[usable][calibrating], errors[calibrating])

    measured = problem.measured if measured_on.name == ALKANE else problem.measured.round(2)
    predictions = np.column_stack([problem.shipped, held_out.predicted, fitted]).round(2).tolist()
    report = {
        place: Standard(rows[place], Chem.MolToSmiles(structure.mol), float(measured[place]), *predictions[place])
        for place, structure in enumerate(structures)
        if place not in refusals
    }
    return Fit(
        phase=problem.phase.name,
        base=problem.base_family,
        before=Errors.of((problem.shipped - problem.measured)[usable]),
        after=Errors.of(errors),
        new_tokens=int(np.count_nonzero(changes[len(shipped_table().names) :])),
        standards=tuple(report.values()),
        outliers=tuple(standard for place, standard in report.items() if is_outlier[place]),
        skipped=dict(sorted(skipped.items())),
        _model=model,
        scale=measured_on.name,
    )


class _Readable(NamedTuple):
    """`rows` gives each structure's place among the inputs, and `skipped` the reason for each input without one."""

    rows: list[int]
    structures: list[Structure]
    measured: list[float]
    skipped: dict[int, str]


def _read_standards(pairs: Iterable[Any], derivatize: str | None) -> _Readable:
    if derivatize is not None:
        check_reagent(derivatize)
    pairs = list(pairs)
    if any(isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2 for pair in pairs):
        raise DataError("the standards are pairs of a structure or name and its measured index")
    sources = look_up(source for source, _ in pairs)
    found = _Readable([], [], [], {})
    for row, (source, (_, ri)) in enumerate(zip(sources, pairs, strict=True)):
        try:
            with quiet_rdkit():
                structure, value = identify(source, derivatize), positive(ri, "the measured index")
        except GCPredictError as error:
            found.skipped[row] = str(error)
            continue
        found.rows.append(row)
        found.structures.append(structure)
        found.measured.append(value)
    return found


class _HeldOut(NamedTuple):
    """By standard: its index and the features of its interval, from a fit that did not see it."""

    predicted: Array
    features: Array


def _cross_validate(problem: ColumnProblem, skeletons: list[str]) -> _HeldOut:
    # Stereoisomers and repeats stay in one fold, or cross-validation would flatter.
    distinct, skeleton_of = np.unique(skeletons, return_inverse=True)
    fold_of = (np.random.default_rng(0).permutation(len(distinct)) % _FOLDS)[skeleton_of]
    held_out = _HeldOut(problem.shipped.copy(), np.zeros((len(problem.shipped), len(FEATURES))))
    for fold in range(_FOLDS):
        training, testing = problem.usable[fold_of != fold], problem.usable[fold_of == fold]
        held_out.predicted[testing] += problem.design.matrix[testing] @ problem.changes(training)
        held_out.features[testing] = problem.features(training, testing)
    return held_out


def _too_few(compounds: int, skipped: dict[int, str]) -> DataError:
    reason = f" ({len(skipped)} skipped, the first because {next(iter(skipped.values()))})" if skipped else ""
    return DataError(
        f"a fit needs at least {FEWEST_STANDARDS} different compounds other than n-alkanes, and there are "
        f"{compounds}{reason}"
    )
