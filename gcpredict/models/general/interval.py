"""How far to trust a sum: the 90 % interval, and warnings about unfamiliar parts.

    half-width² = Σ coefficient × feature

The features grow with the molecule's size and polarity, with its atoms of each class, and with tokens that few training
compounds had. The coefficients are calibrated on held-out errors (gcpredict/training/intervals.py).
"""

from collections.abc import Iterable
from functools import cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from gcpredict.models.general.graph import Array
from gcpredict.models.general.groups import chemistry
from gcpredict.models.general.rules import Counts
from gcpredict.models.general.table import UNSEEN, Column, IncrementTable
from gcpredict.models.tokens import INDEX_PER_CARBON
from gcpredict.resources import table_rows

CLASSES = {row["class"]: row for row in table_rows("general/classes.tsv")}
NOVELTIES = ("group", "ring", "local", "surroundings", "pair", "size", "context")
# By the rules version that brought them. Stored models rely on their meaning: a changed feature gets a new name.
FEATURES_SINCE = {
    1: ("floor", "large", "excess", "polar", "thin_phase", "untested", *NOVELTIES[:-1]),
    2: ("context", "ring_on_phase", "polyfunctional", *CLASSES),
    3: ("fused_stereo", "flexible_fusion", "polyfluorinated"),
}
FEATURES = tuple(chain.from_iterable(FEATURES_SINCE.values()))
TRUSTED_INDICES = (300.0, 3700.0)
_FEWEST_EXAMPLES = {"group": 1.5, "ring": 0.3, "bond": 0.1}
# Data on a like phase are needed for any group on wax, and elsewhere for one whose polar part is this large.
_POLAR_PHASE, _NOTABLY_POLAR = 0.5, 50.0
_MOST_NAMED = 4
# The tokens of a ring fusion whose geometry is stated, by the size of the ring; 7 stands for larger ones too.
_FUSIONS = {size: [f"{face}:1-2/ring{size}/ring/ring" for face in ("cis", "trans")] for size in range(4, 8)}
_JOINTS = ("fused:5/6", "fused:6/6")


class Totals(NamedTuple):
    """By molecule: the sums over its tokens of everything that a prediction needs."""

    increments: Array
    slope: Array
    nonpolar: Array
    polar: Array
    polar_atoms: Array
    fluorines: Array
    fusions: Array
    joints: Array
    token_variance: Array
    tokens: Array
    flagged: Array


class Reliability:
    """The per-token figures of one phase, worked out once."""

    def __init__(self, table: IncrementTable, column: Column, phase: str) -> None:
        self._table, self._column, self._phase = table, column, phase
        self._magnified = magnification(column.polarity)
        self._polarity = max(column.polarity, 0.1)
        novelty, part = table.level_setting("novelty"), table.level_setting("unfamiliar")
        is_group, polar_part = novelty == "group", np.abs(table.polar) * self._polarity
        self._per_token = {name: (novelty == name) / (1 + column.support) for name in NOVELTIES}
        self._per_token["thin_phase"] = is_group * (polar_part / 100) ** 2 / (1 + column.phase_support)
        self._per_token["untested"] = is_group * self._polarity / (1 + column.phase_support)
        self._per_token["ring_on_phase"] = (novelty == "ring") / (1 + column.phase_support)
        self._per_token |= {name: self._is_among(_tokens_of_class(name)) for name in CLASSES}
        self._per_token["flexible_fusion"] = self._is_among(_FUSIONS[7])

        self._unfamiliar = np.logical_or.reduce(
            [(part == name) & (column.support < n) for name, n in _FEWEST_EXAMPLES.items()]
        )
        matters = (polar_part > _NOTABLY_POLAR) | (column.polarity > _POLAR_PHASE)
        self._flagged = self._unfamiliar | (is_group & (column.phase_support == 0) & matters)
        by_token = Totals(
            increments=column.increments,
            slope=column.slopes,
            nonpolar=table.nonpolar,
            polar=table.polar,
            polar_atoms=np.sum([self._per_token[name] for name, row in CLASSES.items() if row["polar"]], axis=0),
            fluorines=self._per_token["fluorine"],
            fusions=self._is_among(chain.from_iterable(_FUSIONS.values())),
            joints=self._is_among(_JOINTS),
            token_variance=np.sum([column.interval[name] * each for name, each in self._per_token.items()], axis=0),
            tokens=np.ones(len(table.names)),
            flagged=self._flagged,
        )
        self._by_token = np.array(by_token)

    def totals(self, counts: Counts) -> Totals:
        """`nonpolar` is the whole DB-1 index, carbons included."""
        totals = Totals._make(counts.sums(self._by_token))
        totals.nonpolar[:] += INDEX_PER_CARBON * counts.carbons
        return totals

    def features(self, counts: Counts) -> Array:
        """A row for each molecule and a column for each of FEATURES."""
        totals = self.totals(counts)
        by_name = self._whole_molecule(totals, counts.carbons)
        by_name |= {name: counts.weighted_sum(values[counts.row]) for name, values in self._per_token.items()}
        return np.column_stack([by_name[name] for name in FEATURES]) * self._magnified * (totals.tokens > 0)[:, None]

    def variance(self, totals: Totals, carbons: Array) -> Array:
        """The squared half-width: `features` times the coefficients, in one pass."""
        variance = totals.token_variance
        for name, values in self._whole_molecule(totals, carbons).items():
            variance = variance + self._column.interval[name] * values
        return variance * self._magnified

    def warnings(self, counts: Counts, totals: Totals, index: Array) -> dict[int, tuple[str, ...]]:
        """By molecule, for those that have any."""
        rows: dict[int, set[int]] = {}
        if np.count_nonzero(totals.flagged):
            flagged = self._flagged[counts.row].nonzero()[0]
            for owner, row in zip(counts.owner[flagged].tolist(), counts.row[flagged].tolist(), strict=True):
                rows.setdefault(owner, set()).add(row)
        warnings = {owner: self._describe(sorted(own)) for owner, own in rows.items()}
        nonpolar, (lowest, highest) = totals.nonpolar, TRUSTED_INDICES
        beyond = (np.minimum(nonpolar, index) < lowest) | (nonpolar > highest) | (counts.carbons == 0)
        # An n-alkane has no tokens, and is exact.
        for owner in (beyond * totals.tokens).nonzero()[0].tolist():
            what = "less volatile" if nonpolar[owner] > highest else "more volatile"
            text = f"{what} than any compound with a measured index" if counts.carbons[owner] else "no carbon"
            warnings[owner] = (*warnings.get(owner, ()), f"outside the training data: {text}")
        return warnings

    def _is_among(self, tokens: Iterable[str]) -> Array:
        rows, found = self._table.rows, np.zeros(len(self._table.names))
        found[[rows[token] for token in tokens if token in rows]] = 1
        return found

    def _whole_molecule(self, totals: Totals, carbons: Array) -> dict[str, Array]:
        # A stated fusion counts in both its rings. A polycycle that is drawn flat is no surer than its isomers.
        fusions = np.maximum(totals.fusions, 2 * (totals.joints - 1))
        return {
            "floor": np.ones(len(carbons)),
            "large": (totals.nonpolar / 2000) ** 4,
            "excess": ((totals.nonpolar - INDEX_PER_CARBON * carbons) / 500) ** 2,
            "polar": (totals.polar * (self._polarity / 500)) ** 2,
            "polyfunctional": np.maximum(totals.polar_atoms - 1, 0),
            "fused_stereo": fusions * (totals.nonpolar / 2000) ** 2,
            # The errors of like atoms add up, where those of unlike ones partly cancel.
            "polyfluorinated": (totals.fluorines * self._polarity) ** 2,
        }

    def _describe(self, rows: list[int]) -> tuple[str, ...]:
        unfamiliar = [self._table.names[row] for row in rows if self._unfamiliar[row]]
        untested = [self._table.names[row] for row in rows if not self._unfamiliar[row]]
        findings = (
            ("unfamiliar structure, with few or no training examples", unfamiliar),
            (f"no training examples on {self._phase} or a phase like it", untested),
        )
        return tuple(f"{text}: {_listed(names)}" for text, names in findings if names)


def magnification(polarity: float) -> float:
    """An error in the non-polar index is magnified on a polar phase. This multiplies every feature."""
    return 1 + 2 * polarity


@cache
def _tokens_of_class(name: str) -> list[str]:
    tables, kinds = chemistry(), CLASSES[name]["kinds"].split()
    groups = zip(tables.groups, tables.kind_of.tolist(), strict=True)
    return [f"group:{group}" for group, kind in groups if tables.kinds[kind] in kinds]


def _listed(names: list[str]) -> str:
    shown = [f"a new {name.partition(':')[0]}" if name.endswith(UNSEEN) else name for name in sorted(names)]
    return ", ".join(shown[:_MOST_NAMED]) + (", ..." if len(shown) > _MOST_NAMED else "")
