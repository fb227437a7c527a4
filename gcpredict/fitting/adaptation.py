"""Fit the general model to one column. The shipped increments are the prior, and the standards move them."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from rdkit import Chem
from scipy import sparse

from gcpredict.errors import ConditionsError, DataError, GCPredictError
from gcpredict.fitting.calibration import fit_coefficients, rescaled
from gcpredict.fitting.design import tabulate
from gcpredict.fitting.sharing import share
from gcpredict.fitting.solver import Noise, Prior, solve
from gcpredict.models.conditions import Phase, find_phase, phase_key
from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import FEATURES, Reliability
from gcpredict.models.general.model import GeneralModel
from gcpredict.models.general.table import Column, IncrementTable, shipped_table
from gcpredict.models.general.temperature import effective_temperature
from gcpredict.models.tokens import INDEX_PER_CARBON
from gcpredict.molecules.derivatives import check_reagent, derivative_of
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Mol, Structure, read_structure
from gcpredict.prediction.validation import Errors
from gcpredict.support.checks import check_temperature, positive

FEWEST_STANDARDS = 5
_FOLDS = 5
# A few standards need many rounds to move the variances; a library does it in few, and they cost more.
_MANY_ROUNDS, _FEW_ROUNDS, _LIBRARY_SIZE = 12, 5, 500
# How far a column may lie along the line from DB-1 to wax, and by how much all its increments may be scaled.
_POLARITY_SPREAD = {"known": 0.06, "unknown": 0.2}
_SCALE_SPREAD = 0.03
_OUTLIER_FLOOR, _OUTLIER_MEDIANS = 40.0, 9.0
# In standards: a few can show that the shipped intervals are too narrow, but only many that they are too wide,
# since a few say nothing of other chemistry.
_DOUBT, _DOUBT_OF_NARROWING = 10.0, 200.0
_CALIBRATION_FIRMNESS = 2.0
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
) -> Fit:
    """Fit (structure, measured index) pairs from one column.

    `phase` is the column's name. If it is not a known one, the family that suits the standards best is the start.
    `temperature` is for standards that were measured isothermally.
    """
    temperature = check_temperature(temperature)
    if not isinstance(phase, str) or not phase_key(phase):
        raise ConditionsError("name the column's phase, such as DB-5")
    rows, structures, measured, skipped = _read(standards, derivatize)
    problem = _Problem(structures, measured, temperature) if structures else None
    for place, refusal in problem.design.refusals.items() if problem else ():
        skipped[rows[place]] = str(refusal)
    usable = problem.usable if problem else np.zeros(0, int)
    # Stereoisomers and repeats stay in one fold, or cross-validation would flatter.
    skeletons = [Chem.MolToSmiles(structures[place].mol, isomericSmiles=False) for place in usable]
    if problem is None or len(set(skeletons)) < FEWEST_STANDARDS:
        reason = f" ({len(skipped)} skipped, the first because {next(iter(skipped.values()))})" if skipped else ""
        raise DataError(
            f"a fit needs at least {FEWEST_STANDARDS} different compounds other than n-alkanes, and there are "
            f"{len(set(skeletons))}{reason}"
        )
    problem.choose_base(phase)

    distinct, skeleton_of = np.unique(skeletons, return_inverse=True)
    fold_of = (np.random.default_rng(0).permutation(len(distinct)) % _FOLDS)[skeleton_of]
    held_out, features = problem.shipped.copy(), np.zeros((len(structures), len(FEATURES)))
    for fold in range(_FOLDS):
        training, testing = usable[fold_of != fold], usable[fold_of == fold]
        changes = problem.changes(training)
        held_out[testing] += problem.design.matrix[testing] @ changes
        features[testing] = problem.features(training, testing)
    changes = problem.changes(usable)
    fitted = problem.shipped + problem.design.matrix @ changes

    misses = np.abs(fitted - problem.measured)
    is_outlier = misses > max(_OUTLIER_FLOOR, _OUTLIER_MEDIANS * float(np.median(misses[usable])))
    errors = (held_out - problem.measured)[usable]
    # A few standards cannot show how often gross errors occur, and one of those would set the whole interval.
    calibrating = ~is_outlier[usable] if len(usable) < _ENOUGH_FOR_TAILS else np.ones(len(usable), bool)
    model = problem.model(changes, features[usable][calibrating], errors[calibrating])
    report = {
        place: Standard(rows[place], Chem.MolToSmiles(structures[place].mol), measured[place], *figures)
        for place, figures in enumerate(np.column_stack([problem.shipped, held_out, fitted]).round(2).tolist())
        if place not in problem.design.refusals
    }
    return Fit(
        problem.phase.name,
        problem.base_family,
        Errors.of((problem.shipped - problem.measured)[usable]),
        Errors.of(errors),
        int(np.count_nonzero(changes[len(shipped_table().names) :])),
        tuple(report.values()),
        tuple(standard for place, standard in report.items() if is_outlier[place]),
        dict(sorted(skipped.items())),
        model,
    )


def _read(
    standards: Iterable[Any], derivatize: str | None
) -> tuple[list[int], list[Structure], list[float], dict[int, str]]:
    if derivatize is not None:
        check_reagent(derivatize)
    rows, structures, measured, skipped = [], [], [], {}
    for row, pair in enumerate(standards):
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise DataError("the standards are pairs of a structure and its measured index")
        source, ri = pair
        try:
            with quiet_rdkit():
                structure, value = read_structure(source), positive(ri, "the measured index")
                structure = derivative_of(structure, derivatize) if derivatize else structure
        except GCPredictError as error:
            skipped[row] = str(error)
            continue
        rows.append(row)
        structures.append(structure)
        measured.append(value)
    return rows, structures, measured, skipped


class _Problem:
    """The standards as token counts, over the shipped tokens and then any new ones."""

    def __init__(self, structures: Sequence[Structure], measured: list[float], temperature: float | None) -> None:
        self.design = design = tabulate(structures, shipped_table().names)
        self.measured, self.temperature = np.array(measured), temperature
        has_tokens = np.diff(design.matrix.indptr) > 0
        has_tokens[list(design.refusals)] = False
        self.usable = np.flatnonzero(has_tokens)
        self.nonpolar, self.polar = (
            self._padded(shipped_table().nonpolar),
            self._padded(shipped_table().polar),
        )

    def choose_base(self, name: str) -> None:
        try:
            known: Phase | None = find_phase(name)
        except ConditionsError:
            known = None
        candidates = {family: self._predict(column) for family, column in shipped_table().columns.items()}
        closest = min(candidates, key=lambda f: np.median(np.abs(candidates[f] - self.measured)[self.usable]))
        self.base_family = known.family if known else closest
        # A column that no family truly stands for becomes a family of its own.
        own_name = known.name if known else name.strip()
        self.phase = known if known and not known.stand_in else Phase(own_name, own_name)
        self.base, self.shipped = shipped_table().columns[self.base_family], candidates[self.base_family]

        sharing = share(self.design.names)
        # A token with much data behind it has little left to learn, and a new one much.
        own_freedom = np.sqrt(1 + 3 / (1 + self._padded(self.base.support)))
        is_own = np.diff(sharing.matrix.tocsc().indptr) == 1
        stretch = np.where(is_own, abs(sharing.matrix).sign().T @ own_freedom, 1)
        directions = sparse.csr_array(np.column_stack([self.polar, self._padded(self.base.increments)]))
        self._basis = sparse.hstack([sharing.matrix @ sparse.diags(stretch), directions], format="csr")
        spreads = sharing.spreads("column") * (1 + self.base.polarity)
        spreads = np.append(spreads, [_POLARITY_SPREAD["known" if known else "unknown"], _SCALE_SPREAD])
        self._prior = Prior(spreads**2, np.append(sharing.family_of, len(spreads) - np.array([2, 1])))

    def changes(self, rows: Array) -> Array:
        """What these standards add to each increment."""
        noise = Noise(np.zeros(len(rows), int), np.ones(len(rows)))
        targets = (self.measured - self.shipped)[rows]
        rounds = _MANY_ROUNDS if len(rows) < _LIBRARY_SIZE else _FEW_ROUNDS
        return (self._basis @ solve(self.design.matrix[rows], self._basis, targets, self._prior, noise, rounds)).round(
            2
        )

    def features(self, training: Array, testing: Array) -> Array:
        table = self._table(training, np.zeros(len(self.polar)), self.base.interval)
        return Reliability(table, table.columns[self.phase.family], "").features(self.design.counts(testing))

    def model(self, changes: Array, features: Array, errors: Array) -> GeneralModel:
        start = np.array([self.base.interval[name] for name in FEATURES])
        coefficients = fit_coefficients(features, errors, start, _CALIBRATION_FIRMNESS)
        coefficients = rescaled(coefficients, features, errors, _DOUBT, _DOUBT_OF_NARROWING)
        table = self._table(self.usable, changes, dict(zip(FEATURES, coefficients.tolist(), strict=True)))
        return GeneralModel("fitted", table, (self.phase,), self.temperature)

    def _table(self, rows: Array, changes: Array, interval: dict[str, float]) -> IncrementTable:
        base, seen = self.base, self.design.compounds_with_each_token(rows)
        # The base family's own data say little about a column of another chemistry.
        inherited = self._padded(base.phase_support) * (self.phase.family == self.base_family)
        increments, slopes = (self._padded(base.increments) + changes).round(2), self._padded(base.slopes)
        column = Column(
            increments, slopes, self._padded(base.support) + seen, inherited + seen, base.polarity, interval
        )
        return IncrementTable(self.design.names, self.nonpolar, self.polar, {self.phase.family: column})

    def _predict(self, column: Column) -> Array:
        matrix, backbone = self.design.matrix, INDEX_PER_CARBON * self.design.carbons
        index = backbone + matrix @ self._padded(column.increments)
        if self.temperature is None:
            return index
        warming = self.temperature - effective_temperature(backbone + matrix @ self.nonpolar)
        return index + warming * (matrix @ self._padded(column.slopes))

    def _padded(self, by_shipped_token: Array) -> Array:
        return np.pad(by_shipped_token, (0, len(self.design.names) - len(by_shipped_token)))
