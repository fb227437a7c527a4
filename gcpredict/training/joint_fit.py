"""Fit all phase families, the boiling points and the descriptors together.

increment(token, family) = shared + lift(family) × lift part + polar(family) × polar part + own part
"""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from gcpredict.fitting.sharing import OXYGEN, share
from gcpredict.fitting.solver import Belief, Noise, Prior, solve
from gcpredict.models.general.graph import Array
from gcpredict.models.general.table import BOILING, POLAR_PART, families
from gcpredict.models.tokens import INDEX_PER_CARBON
from gcpredict.training.corpus import Corpus
from gcpredict.training.nuisance import nuisance_columns, profile
from gcpredict.training.rows import Row

ROUNDS = 14
_BOILING_LIFT = 1.8
# Few data tell these parts from the shared one, so their variances are held nearer to the priors.
_FIRMNESS = {"lift": 8.0, "polar": 8.0}
_PARTS = ("shared", "lift", "polar", BOILING)
# The spreads of the laboratories' unknowns are given, not learnt.
FIXED = 1e9


class Fitted(NamedTuple):
    """Every token's increment on each scale, and the variances and weights of the rows that gave them."""

    increments: dict[str, Array]
    belief: Belief


class Part(NamedTuple):
    """A column of tables/general/priors.tsv, and how much of it reaches each scale."""

    name: str
    loadings: Array


class JointFit:
    """Everything about the problem that does not depend on which of the corpus's rows are used."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus, self.design = corpus, corpus.design
        self.sharing = share(self.design.names)
        self.columns = [*families(), BOILING, POLAR_PART]
        self.molecules = profile(self.design)
        rows, places = corpus.rows, corpus.places(corpus.rows)
        column = np.array([self.columns.index(row.family) for row in rows])

        self._set_up_parameters()
        nuisance = nuisance_columns(rows, places, self.molecules)
        self._counts = sparse.hstack([self.token_counts(places, column, len(self.columns)), nuisance], format="csr")
        self._whole_basis = sparse.block_diag([self._basis, sparse.eye(nuisance.shape[1])], format="csr")
        learnt = len(self._variances)
        self._prior = Prior(
            np.append(self._variances, 1.0),
            np.append(self._family, np.full(nuisance.shape[1], learnt)),
            np.append(np.repeat([_FIRMNESS.get(part, 1.0) for part in _PARTS], len(self.sharing.families)), FIXED),
        )

        backbone = INDEX_PER_CARBON * self.design.carbons[places] * (column != self.columns.index(POLAR_PART))
        self._targets = np.array([row.ri - row.bias for row in rows]) - backbone
        sources = [f"{row.set} {row.laboratory} {row.family} {row.grade}" for row in rows]
        self.sources, source_of = np.unique(sources, return_inverse=True)
        # Boiling points of large molecules are often extrapolated, or taken while they decompose.
        bulk = self.molecules.bulk[places]
        self._noise = Noise(source_of, np.where(column == self.columns.index(BOILING), (bulk / 10) ** 3, bulk / 13))

    def fit(self, kept: Array, rounds: int = ROUNDS, start: Belief | None = None) -> Fitted:
        """From the corpus's rows at these places alone. `start` is the belief of a fit to all of them."""
        noise = Noise(self._noise.source[kept], self._noise.scale[kept])
        start = start.of_rows(kept) if start else None
        solution = solve(self._counts[kept], self._whole_basis, self._targets[kept], self._prior, noise, rounds, start)
        increments = self._basis @ solution.parameters[: self._basis.shape[1]]
        by_column = increments.reshape(len(self.columns), len(self.design.names)).round(2)
        return Fitted(dict(zip(self.columns, by_column, strict=True)), solution.belief)

    def compounds(self, rows: list[Row]) -> dict[str, Array]:
        """For each family and the boiling point, how many of the rows' compounds have each token."""
        return {
            column: self.design.compounds_with_each_token(self.corpus.places([r for r in rows if r.family == column]))
            for column in (*families(), BOILING)
        }

    def token_counts(self, places: Array, column: Array, columns: int) -> sparse.csr_array:
        """Each row's tokens, in the block of its own scale."""
        entries, tokens = self.design.matrix[places].tocoo(), len(self.design.names)
        cells = (entries.row, entries.col + tokens * column[entries.row])
        return sparse.csr_array((entries.data, cells), shape=(len(places), tokens * columns))

    def _set_up_parameters(self) -> None:
        sharing = self.sharing
        spreads = {part: sharing.spreads(part) for part in _PARTS}
        oxygen_crowding = np.array([family[:2] == ("crowding", OXYGEN) for family in sharing.families])
        spreads["lift"] = spreads["lift"] * ~oxygen_crowding
        blocks, family_of = [], []
        for part in self._parts():
            kept = np.flatnonzero(spreads[part.name][sharing.family_of])
            blocks.append(sparse.kron(sparse.csr_array(part.loadings[:, None]), sharing.matrix[:, kept]))
            family_of.append(_PARTS.index(part.name) * len(sharing.families) + sharing.family_of[kept])
        self._basis = sparse.hstack(blocks, format="csr")
        self._basis.eliminate_zeros()
        self._variances = np.concatenate([spreads[part] for part in _PARTS]) ** 2
        self._family = np.concatenate(family_of)

    def _parts(self) -> list[Part]:
        def part(name: str, by_family: dict[str, float], boiling: float = 0.0) -> Part:
            polar_part = by_family.get("wax", 0.0) - by_family.get("DB-1", 0.0)
            return Part(name, np.array([*(by_family.get(family, 0.0) for family in families()), boiling, polar_part]))

        def setting(name: str) -> dict[str, float]:
            return {family: float(row[name]) for family, row in families().items()}

        return [
            part("shared", dict.fromkeys(families(), 1.0), 1.0),
            part("lift", setting("lift"), _BOILING_LIFT),
            part("polar", setting("polar")),
            part(BOILING, {}, 1.0),
            *(part("polar", {family: freedom}) for family, freedom in setting("own").items() if freedom),
        ]
