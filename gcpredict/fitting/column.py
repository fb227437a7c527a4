"""What one column adds to the shipped increments. Those are the prior, and the standards move them."""

from collections.abc import Sequence

import numpy as np
from scipy import sparse

from gcpredict.errors import ConditionsError
from gcpredict.fitting.calibration import fit_coefficients, rescaled
from gcpredict.fitting.design import tabulate
from gcpredict.fitting.sharing import share
from gcpredict.fitting.solver import Noise, Prior, solve
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions, Phase, find_phase
from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import FEATURES, Reliability
from gcpredict.models.general.model import GeneralModel
from gcpredict.models.general.table import Column, IncrementTable, shipped_table
from gcpredict.models.general.temperature import effective_temperature
from gcpredict.models.tokens import INDEX_PER_CARBON
from gcpredict.molecules.structures import Structure, read_structure
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import ALKANE
from gcpredict.prediction.scales import converter
from gcpredict.retention.ladders.scales import Scale

# A few standards need many rounds to move the variances; a library does it in few, and they cost more.
_MANY_ROUNDS, _FEW_ROUNDS, _LIBRARY_SIZE = 12, 5, 500
# How far a column may lie along the line from DB-1 to wax, and by how much all its increments may be scaled.
_POLARITY_SPREAD = {"known": 0.06, "unknown": 0.2}
_SCALE_SPREAD = 0.03
# In standards: a few can show that the shipped intervals are too narrow, but only many that they are too wide,
# since a few say nothing of other chemistry.
_DOUBT, _DOUBT_OF_NARROWING = 10.0, 200.0
_CALIBRATION_FIRMNESS = 2.0
_MARKER_NOISE = 0.05


class ColumnProblem:
    """The standards as token counts, over the shipped tokens and then any new ones.

    The markers of a scale other than the alkanes' follow the standards as rows of every fit, held where the shipped
    model has them. Otherwise the fit could move them, and its answers would not convert back to the measured values.
    """

    def __init__(self, structures: Sequence[Structure], temperature: float | None, scale: Scale) -> None:
        markers = [] if scale.name == ALKANE else [read_structure(marker.smiles) for marker in scale.markers]
        self.design = design = tabulate([*structures, *markers], shipped_table().names)
        self.temperature, self._scale = temperature, scale
        self._markers = len(structures) + np.arange(len(markers))
        has_tokens = np.diff(design.matrix.indptr) > 0
        has_tokens[list(design.refusals)] = False
        self.usable = np.flatnonzero(has_tokens[: len(structures)])
        self._nonpolar, self._polar = self._padded(shipped_table().nonpolar), self._padded(shipped_table().polar)

    def choose_base(self, name: str, values: list[float]) -> None:
        """Start from the named phase's family, or from the one that suits the measured values best."""
        try:
            known: Phase | None = find_phase(name)
        except ConditionsError:
            known = None

        def misfit(family: str) -> float:
            errors = self._predict(family)[: len(values)] - self._as_indices(values, family)
            return float(np.median(np.abs(errors[self.usable])))

        self.base_family = known.family if known else min(shipped_table().columns, key=misfit)
        # A column that no family truly stands for becomes a family of its own.
        own_name = known.name if known else name.strip()
        self.phase = known if known and not known.stand_in else Phase(own_name, own_name)
        self._base, self.shipped = shipped_table().columns[self.base_family], self._predict(self.base_family)
        self.measured = np.append(self._as_indices(values, self.base_family), self.shipped[self._markers])
        self._set_up_prior(_POLARITY_SPREAD["known" if known else "unknown"])

    def changes(self, rows: Array) -> Array:
        """What these standards add to each increment."""
        rounds = _MANY_ROUNDS if len(rows) < _LIBRARY_SIZE else _FEW_ROUNDS
        is_marker = np.arange(len(rows) + len(self._markers)) >= len(rows)
        noise = Noise(is_marker.astype(int), np.where(is_marker, _MARKER_NOISE, 1.0))
        rows = np.append(rows, self._markers)
        targets = (self.measured - self.shipped)[rows]
        solution = solve(self.design.matrix[rows], self._basis, targets, self._prior, noise, rounds)
        return (self._basis @ solution.parameters).round(2)

    def features(self, training: Array, testing: Array) -> Array:
        table = self._table(training, np.zeros(len(self._polar)), self._base.interval)
        return Reliability(table, table.columns[self.phase.family], "").features(self.design.counts(testing))

    def model(self, changes: Array, features: Array, errors: Array) -> GeneralModel:
        start = np.array([self._base.interval[name] for name in FEATURES])
        coefficients = fit_coefficients(features, errors, start, _CALIBRATION_FIRMNESS)
        coefficients = rescaled(coefficients, features, errors, _DOUBT, _DOUBT_OF_NARROWING)
        table = self._table(self.usable, changes, dict(zip(FEATURES, coefficients.tolist(), strict=True)))
        return GeneralModel("fitted", table, (self.phase,), self.temperature)

    def _set_up_prior(self, polarity_spread: float) -> None:
        sharing = share(self.design.names)
        # A token with much data behind it has little left to learn, and a new one much.
        own_freedom = np.sqrt(1 + 3 / (1 + self._padded(self._base.support)))
        is_own = np.diff(sharing.matrix.tocsc().indptr) == 1
        stretch = np.where(is_own, abs(sharing.matrix).sign().T @ own_freedom, 1)
        directions = sparse.csr_array(np.column_stack([self._polar, self._padded(self._base.increments)]))
        self._basis = sparse.hstack([sharing.matrix @ sparse.diags(stretch), directions], format="csr")
        spreads = np.append(sharing.spreads("column") * (1 + self._base.polarity), [polarity_spread, _SCALE_SPREAD])
        self._prior = Prior(spreads**2, np.append(sharing.family_of, len(spreads) - np.array([2, 1])))

    def _table(self, rows: Array, changes: Array, interval: dict[str, float]) -> IncrementTable:
        base, seen = self._base, self.design.compounds_with_each_token(rows)
        # The base family's own data say little about a column of another chemistry.
        inherited = self._padded(base.phase_support) * (self.phase.family == self.base_family)
        increments, slopes = (self._padded(base.increments) + changes).round(2), self._padded(base.slopes)
        support = self._padded(base.support) + seen
        column = Column(increments, slopes, support, inherited + seen, base.polarity, interval)
        return IncrementTable(self.design.names, self._nonpolar, self._polar, {self.phase.family: column})

    def _as_indices(self, values: list[float], family: str) -> Array:
        sums = Engine(catalogue.GENERAL, familiar=False)
        conversion = converter(self._scale, Conditions(find_phase(family), self.temperature), sums)
        return np.array([conversion.to_alkane(value) for value in values])

    def _predict(self, family: str) -> Array:
        column, matrix = shipped_table().columns[family], self.design.matrix
        backbone = INDEX_PER_CARBON * self.design.carbons
        index = backbone + matrix @ self._padded(column.increments)
        if self.temperature is None:
            return index
        warming = self.temperature - effective_temperature(backbone + matrix @ self._nonpolar)
        return index + warming * (matrix @ self._padded(column.slopes))

    def _padded(self, by_shipped_token: Array) -> Array:
        return np.pad(by_shipped_token, (0, len(self.design.names) - len(by_shipped_token)))
