"""How far to trust a sum: the 90 % interval, and warnings about unfamiliar parts.

    half-width² = Σ coefficient × feature

The features grow with the molecule's size and polarity and with tokens that few training compounds had. The
coefficients are calibrated on held-out errors (gcpredict/fitting/calibration.py).
"""

import numpy as np

from gcpredict.models.general.graph import Array
from gcpredict.models.general.rules import Counts
from gcpredict.models.general.table import UNSEEN, Column, IncrementTable
from gcpredict.models.tokens import INDEX_PER_CARBON

NOVELTIES = ("group", "ring", "local", "surroundings", "pair", "size")
FEATURES = ("floor", "large", "excess", "polar", "thin_phase", "untested", *NOVELTIES)
TRUSTED_INDICES = (300.0, 3700.0)
_FEWEST_EXAMPLES = {"group": 1.5, "ring": 0.3, "bond": 0.1}
# Data on a like phase are needed for any group on wax, and elsewhere for one whose polar part is this large.
_POLAR_PHASE, _NOTABLY_POLAR = 0.5, 50.0
_MOST_NAMED = 4


class Reliability:
    """The per-token figures of one phase, worked out once."""

    def __init__(self, table: IncrementTable, column: Column, phase: str) -> None:
        self._table, self._column, self._phase = table, column, phase
        novelty, part = table.level_setting("novelty"), table.level_setting("unfamiliar")
        is_group = novelty == "group"
        self._per_token = {name: (novelty == name) / (1 + column.support) for name in NOVELTIES}
        # An error in the non-polar index is magnified on a polar phase.
        self._magnified = 1 + 2 * column.polarity
        polar_part = np.abs(table.polar) * max(column.polarity, 0.1)
        self._per_token["thin_phase"] = is_group * (polar_part / 100) ** 2 / (1 + column.phase_support)
        self._per_token["untested"] = is_group * max(column.polarity, 0.1) / (1 + column.phase_support)
        self._token_variance: Array = np.sum(
            [column.interval.get(name, 0) * values for name, values in self._per_token.items()], axis=0
        )
        self._unfamiliar = np.logical_or.reduce(
            [(part == name) & (column.support < n) for name, n in _FEWEST_EXAMPLES.items()]
        )
        matters = (polar_part > _NOTABLY_POLAR) | (column.polarity > _POLAR_PHASE)
        self._flagged = self._unfamiliar | (is_group & (column.phase_support == 0) & matters)

    def features(self, counts: Counts) -> Array:
        """A row for each molecule and a column for each of FEATURES."""
        by_name = self._whole_molecule(counts, nonpolar_index(self._table, counts))
        by_name |= {name: counts.weighted_sum(values[counts.row]) for name, values in self._per_token.items()}
        return np.column_stack([by_name[name] for name in FEATURES]) * self._magnified * has_tokens(counts)[:, None]

    def variance(self, counts: Counts, nonpolar: Array) -> Array:
        """The squared half-width: `features` times the coefficients, in one pass."""
        variance = counts.weighted_sum(self._token_variance[counts.row])
        for name, values in self._whole_molecule(counts, nonpolar).items():
            variance = variance + self._column.interval[name] * values
        return variance * self._magnified

    def warnings(self, counts: Counts, nonpolar: Array, index: Array) -> dict[int, tuple[str, ...]]:
        """By molecule, for those that have any."""
        flagged = np.flatnonzero(self._flagged[counts.row])
        rows: dict[int, set[int]] = {}
        for owner, row in zip(counts.owner[flagged].tolist(), counts.row[flagged].tolist(), strict=True):
            rows.setdefault(owner, set()).add(row)
        warnings = {owner: self._describe(sorted(own)) for owner, own in rows.items()}
        lowest, highest = TRUSTED_INDICES
        beyond = has_tokens(counts) & (
            (np.minimum(nonpolar, index) < lowest) | (nonpolar > highest) | (counts.carbons == 0)
        )
        for owner in np.flatnonzero(beyond).tolist():
            what = "less volatile" if nonpolar[owner] > highest else "more volatile"
            text = f"{what} than any compound with a measured index" if counts.carbons[owner] else "no carbon"
            warnings[owner] = (*warnings.get(owner, ()), f"outside the training data: {text}")
        return warnings

    def _whole_molecule(self, counts: Counts, nonpolar: Array) -> dict[str, Array]:
        polar = counts.weighted_sum(self._table.polar[counts.row]) * max(self._column.polarity, 0.1)
        return {
            "floor": np.ones(len(nonpolar)),
            "large": (nonpolar / 2000) ** 4,
            "excess": ((nonpolar - INDEX_PER_CARBON * counts.carbons) / 500) ** 2,
            "polar": (polar / 500) ** 2,
        }

    def _describe(self, rows: list[int]) -> tuple[str, ...]:
        unfamiliar = [self._table.names[row] for row in rows if self._unfamiliar[row]]
        untested = [self._table.names[row] for row in rows if not self._unfamiliar[row]]
        findings = (
            ("unfamiliar structure, with few or no training examples", unfamiliar),
            (f"no training examples on {self._phase} or a phase like it", untested),
        )
        return tuple(f"{text}: {_listed(names)}" for text, names in findings if names)


def _listed(names: list[str]) -> str:
    shown = [f"a new {name.partition(':')[0]}" if name.endswith(UNSEEN) else name for name in sorted(names)]
    return ", ".join(shown[:_MOST_NAMED]) + (", ..." if len(shown) > _MOST_NAMED else "")


def has_tokens(counts: Counts) -> Array:
    """False for an n-alkane, whose index is exact."""
    found = np.zeros(len(counts.carbons), bool)
    found[counts.owner] = True
    return found


def nonpolar_index(table: IncrementTable, counts: Counts) -> Array:
    return INDEX_PER_CARBON * counts.carbons + counts.weighted_sum(table.nonpolar[counts.row])
