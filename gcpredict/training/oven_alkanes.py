"""Fit the n-alkanes' k(T) on each family of phases, and write tables/ovens/fitted/alkanes.tsv.

    python -m gcpredict.training.oven_alkanes DATA_FOLDER

Only retention_parameters.csv is read. Rerun this after the general model is refitted: where no alkanes were measured,
its indices say which alkane each measured compound stands for.
"""

import sys
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from rdkit import Chem

from gcpredict.prediction.predictor import predict
from gcpredict.resources import table_rows
from gcpredict.retention.ovens.alkane_retention import (
    COEFFICIENTS,
    REFERENCE_FILM,
    AlkaneRetention,
    Array,
    coldness,
    slope_scale,
)
from gcpredict.retention.ovens.flow import ZERO_CELSIUS
from gcpredict.retention.ovens.migration import Solutes
from gcpredict.retention.ovens.placement import usual_temperature
from gcpredict.training.command import refit_table
from gcpredict.training.rows import read_records

_GAS_CONSTANT = 8.314462
# Where a compound travels in real runs, in kelvin from its characteristic temperature: k from about 40 to 0.6.
_SAMPLED = np.linspace(-85, 15, 11)
_COLDEST_MEASURED = 303.0
# On wax the parameters of the heaviest esters drift, as they eluted above the phase's limit.
_HOTTEST_STAND_IN = 280.0
_ROUNDS = 4
_HEADING = """\
# Fitted by `python -m gcpredict.training.oven_alkanes`; do not edit. docs/methods/ovens.md has the method.
# `lightest` and `heaviest` are the carbon numbers that the data span, and `misfit` is the root mean square in ln k.
# `unknown_slope` and its 90 % margin are in index units per °C; above index 1000 they grow in proportion.
"""


@dataclass(frozen=True)
class Measured:
    """A row of retention_parameters.csv: one compound's K-centric parameters on one column."""

    smiles: str
    name: str
    family: str
    column: str
    t_char: float
    theta: float
    delta_cp: float
    film_over_diameter: float

    @property
    def is_alkane(self) -> bool:
        return set(self.smiles) == {"C"}

    def ln_k(self, kelvin: Array) -> Array:
        """On a column with the reference film."""
        characteristic, capacity = self.t_char + ZERO_CELSIUS, self.delta_cp / _GAS_CONSTANT
        enthalpy_part = (capacity + characteristic / self.theta) * (characteristic / kelvin - 1)
        as_measured = enthalpy_part + capacity * np.log(kelvin / characteristic)
        return as_measured - np.log(self.film_over_diameter / REFERENCE_FILM)

    @property
    def sampled_kelvin(self) -> Array:
        # The same temperatures whatever the film, which moves the characteristic one.
        centre = self.t_char + ZERO_CELSIUS - self.theta * np.log(self.film_over_diameter / REFERENCE_FILM)
        kelvin = centre + _SAMPLED
        return kelvin[kelvin >= _COLDEST_MEASURED]


@dataclass(frozen=True)
class Fit:
    alkanes: AlkaneRetention
    compounds: int = 0
    misfit: float | None = None


def read_parameters(data: Path) -> list[Measured]:
    figures = ("t_char_c", "theta_c", "delta_cp", "phi")
    return [
        Measured(row["smiles"], row["name"], row["phase"], row["column"], *(float(row[each]) for each in figures))
        for row in read_records(data / "retention_parameters.csv")
    ]


def fit_families(rows: Sequence[Measured]) -> dict[str, Fit]:
    phases = {phase["family"]: phase for phase in table_rows("ovens/phases.tsv")}
    own = {family: [row for row in rows if row.family == family] for family in phases}
    measured = {
        family: fit_to_alkanes(family, each) for family, each in own.items() if any(row.is_alkane for row in each)
    }
    fits = {}
    for family, phase in phases.items():
        fit = measured.get(family)
        if fit is None:
            start = _between(family, measured["DB-5"].alkanes, measured["DB-17"].alkanes, float(phase["toward_db17"]))
            fit = fit_to_stand_ins(start, own[family]) if own[family] else Fit(start)
        source = phase["slopes_from"]
        fits[family] = replace(fit, alkanes=_with_unknown_slope(fit.alkanes, measured[source].alkanes, own[source]))
    return fits


def fit_to_alkanes(family: str, rows: Sequence[Measured]) -> Fit:
    """All columns give the shape. The level is that of the column with most compounds, and the others get their own."""
    alkanes = [row for row in rows if row.is_alkane]
    other_columns = sorted({row.column for row in alkanes} - {_main_column(rows)})
    blocks = []
    for row in alkanes:
        kelvin = row.sampled_kelvin
        level = np.column_stack([np.ones(len(kelvin)), coldness(kelvin)])
        levels = [level * (row.column == column) for column in other_columns]
        blocks.append(np.hstack([_terms(np.full(len(kelvin), len(row.smiles)), kelvin), *levels]))
    design, ln_k = np.vstack(blocks), np.concatenate([row.ln_k(row.sampled_kelvin) for row in alkanes])
    solution = np.linalg.lstsq(design, ln_k, rcond=None)[0]
    carbons = [len(row.smiles) for row in alkanes]
    fitted = AlkaneRetention(family, tuple(solution[: len(COEFFICIENTS)]), min(carbons), max(carbons))
    return Fit(fitted, len(alkanes), _root_mean_square(design @ solution - ln_k))


def fit_to_stand_ins(start: AlkaneRetention, rows: Sequence[Measured]) -> Fit:
    """Correct `start` by saturated chains, whose predicted indices are the surest. Its curvature is kept."""
    chains = [row for row in rows if row.t_char < _HOTTEST_STAND_IN and _is_saturated_chain(row.smiles)]
    predictions = [predict(row.smiles, start.family, model="general") for row in chains]
    index, slope = np.array([(each.ri, each.slope) for each in predictions]).T
    owner = np.concatenate([np.full(len(row.sampled_kelvin), place) for place, row in enumerate(chains)])
    kelvin = np.concatenate([row.sampled_kelvin for row in chains])
    ln_k = np.concatenate([row.ln_k(row.sampled_kelvin) for row in chains])
    free = [COEFFICIENTS.index(name) for name in ("a0", "a1", "b0", "b1")]

    fitted = start
    # The temperature to which a programmed index belongs depends on the result.
    for _ in range(_ROUNDS):
        solutes = Solutes(index, slope, usual_temperature(fitted, index))
        carbons = solutes[owner].carbons_at(kelvin - ZERO_CELSIUS)
        coefficients = np.array(start.coefficients)
        shortfall = ln_k - start.ln_k(carbons, kelvin)
        coefficients[free] += np.linalg.lstsq(_terms(carbons, kelvin)[:, free], shortfall, rcond=None)[0]
        fitted = AlkaneRetention(start.family, tuple(coefficients), round(index.min() / 100), round(index.max() / 100))
    return Fit(fitted, len(chains), _root_mean_square(fitted.ln_k(carbons, kelvin) - ln_k))


def measured_solute(row: Measured, alkanes: AlkaneRetention) -> Solutes:
    """The straight line through a compound's isothermal indices, against the fitted alkanes."""
    grid, kelvin = np.arange(1, 80, 0.1), row.sampled_kelvin
    indices = [100 * np.interp(row.ln_k(each), alkanes.ln_k(grid, each), grid) for each in kelvin]
    slope, index = np.polyfit(kelvin - kelvin.mean(), indices, 1)
    return Solutes(np.array([index]), np.array([slope]), np.array([kelvin.mean() - ZERO_CELSIUS]))


def _with_unknown_slope(fitted: AlkaneRetention, alkanes: AlkaneRetention, rows: Sequence[Measured]) -> AlkaneRetention:
    main = _main_column(rows)
    compounds = {row.smiles: row for row in rows if row.column == main and len(row.sampled_kelvin) > 2}
    solutes = [measured_solute(row, alkanes) for row in compounds.values()]
    slopes = np.concatenate([each.slope / slope_scale(each.index) for each in solutes])
    typical = float(np.median(slopes))
    return replace(fitted, unknown_slope=typical, unknown_slope_margin=float(np.quantile(abs(slopes - typical), 0.9)))


def _terms(carbons: Array, kelvin: Array) -> Array:
    """ln k is linear in the coefficients, so a unit coefficient gives its term."""
    units = [AlkaneRetention("", tuple(unit), 0, 0) for unit in np.eye(len(COEFFICIENTS))]
    return np.column_stack([unit.ln_k(carbons, kelvin) for unit in units])


def _between(family: str, first: AlkaneRetention, second: AlkaneRetention, share: float) -> AlkaneRetention:
    coefficients = np.average([first.coefficients, second.coefficients], axis=0, weights=[1 - share, share])
    lightest, heaviest = max(first.lightest, second.lightest), min(first.heaviest, second.heaviest)
    return AlkaneRetention(family, tuple(coefficients), lightest, heaviest)


def _main_column(rows: Sequence[Measured]) -> str:
    return Counter(row.column for row in rows).most_common(1)[0][0]


def _is_saturated_chain(smiles: str) -> bool:
    return not Chem.MolFromSmiles(smiles).HasSubstructMatch(Chem.MolFromSmarts("[R,$(C=C),$(C#C)]"))


def _root_mean_square(errors: Array) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def table_text(fits: dict[str, Fit]) -> str:
    lines = [["family", *COEFFICIENTS, "lightest", "heaviest", "compounds", "misfit"]]
    lines[0] += ["unknown_slope", "unknown_slope_margin"]
    for family, fit in fits.items():
        alkanes = fit.alkanes
        coefficients = [f"{value:.5f}" for value in alkanes.coefficients]
        evidence = [f"{alkanes.lightest:g}", f"{alkanes.heaviest:g}", str(fit.compounds)]
        misfit = "" if fit.misfit is None else f"{fit.misfit:.3f}"
        slopes = [f"{alkanes.unknown_slope:.2f}", f"{alkanes.unknown_slope_margin:.2f}"]
        lines.append([family, *coefficients, *evidence, misfit, *slopes])
    return _HEADING + "".join("\t".join(line) + "\n" for line in lines)


def fitted_text(folder: Path) -> str:
    return table_text(fit_families(read_parameters(folder)))


def main() -> int:
    return refit_table("ovens/fitted/alkanes.tsv", "retention_parameters.csv", fitted_text, __doc__)


if __name__ == "__main__":
    sys.exit(main())
