"""Fit all phase families and the boiling points together.

increment(token, family) = shared + lift(family) × lift part + polar(family) × polar part + own part
"""

from typing import Any

import numpy as np
from scipy import sparse

from gcpredict.fitting.sharing import OXYGEN, WITHOUT_WAX_DATA, share
from gcpredict.fitting.solver import Noise, Prior, solve
from gcpredict.models.general.graph import Array
from gcpredict.models.general.groups import chemistry
from gcpredict.models.general.table import BOILING, families
from gcpredict.models.tokens import INDEX_PER_CARBON
from gcpredict.training.corpus import OFF_SCALE_SET, Corpus, Row

ROUNDS = 20
_BOILING_LIFT = 1.3
_OFFSET_SETS = (OFF_SCALE_SET, "cha1993", "cook1972")
_NUISANCE_SPREAD = 50.0
_PARTS = ("shared", "lift", "polar", BOILING)


class JointFit:
    """Everything about the problem that does not depend on which rows are used."""

    def __init__(self, corpus: Corpus) -> None:
        self.corpus, self.design = corpus, corpus.design
        self.sharing = sharing = share(self.design.names)
        self.columns = [*families(), BOILING]
        no_wax_data = np.array([family.chemistry in WITHOUT_WAX_DATA for family in sharing.families])
        oxygen_crowding = np.array([family[:2] == ("crowding", OXYGEN) for family in sharing.families])
        spreads = {part: sharing.spreads(part) for part in _PARTS}
        spreads["lift"] = spreads["lift"] * ~no_wax_data * ~oxygen_crowding
        spreads["polar"] = spreads["polar"] * ~no_wax_data

        blocks, family_of = [], []
        for part, loadings in self._loadings():
            kept = np.flatnonzero(spreads[part][sharing.family_of])
            blocks.append(sparse.kron(sparse.csr_array(np.array([loadings]).T), sharing.matrix[:, kept]))
            family_of.append(_PARTS.index(part) * len(sharing.families) + sharing.family_of[kept])
        self._basis = sparse.hstack(blocks, format="csr")
        self._prior = Prior(np.concatenate([spreads[part] for part in _PARTS]) ** 2, np.concatenate(family_of))
        self._sizes, self._association = self._describe_molecules()

    def increments(self, rows: list[Row]) -> dict[str, Array]:
        """Every token's increment on every family, from these rows alone."""
        places, tokens = self.corpus.places(rows), len(self.design.names)
        column = np.array([self.columns.index(row.family) for row in rows])
        entries = self.design.matrix[places].tocoo()
        counts = sparse.csr_array(
            (entries.data, (entries.row, entries.col + tokens * column[entries.row])),
            shape=(len(rows), tokens * len(self.columns)),
        )
        is_boiling = column == self.columns.index(BOILING)
        # OV-1701 has one source, whose offset could not be told from the phase's own.
        offsets = [[row.set == name and row.family != "OV-1701" for row in rows] for name in _OFFSET_SETS]
        nuisance = np.column_stack([*offsets, self._association[places] * is_boiling[:, None]])
        extra = nuisance.shape[1]
        prior = Prior(
            np.append(self._prior.variances, _NUISANCE_SPREAD**2),
            np.append(self._prior.family, [len(self._prior.variances)] * extra),
        )
        sources = [f"{row.set} {row.family == 'wax'} {min(row.sources, 3)}" for row in rows]
        sizes = self._sizes[places]
        # Boiling points of large molecules are often extrapolated, or taken while they decompose.
        scale = np.where(is_boiling, (sizes / 10) ** 3, sizes / 13)
        parameters = solve(
            sparse.hstack([counts, sparse.csr_array(nuisance)]),
            sparse.block_diag([self._basis, sparse.eye(extra)]),
            np.array([row.ri - row.bias for row in rows]) - INDEX_PER_CARBON * self.design.carbons[places],
            prior,
            Noise(np.unique(sources, return_inverse=True)[1], scale),
            ROUNDS,
        )
        by_column = (self._basis @ parameters[:-extra]).reshape(len(self.columns), tokens).round(2)
        return dict(zip(self.columns, by_column, strict=True))

    def slopes(self, rows: list[Row]) -> dict[str, Array]:
        """Index units per °C for each column of the slopes table: one part in common, one for OV-1701."""
        spreads = self.sharing.spreads("slope")
        kept = np.flatnonzero(spreads[self.sharing.family_of])
        basis, counts = self.sharing.matrix[:, kept], self.design.matrix[self.corpus.places(rows)]
        is_polar = np.array([families()[row.family]["slopes"] == "polar" for row in rows])
        family = self.sharing.family_of[kept]
        parameters = solve(
            sparse.hstack([counts, counts.multiply(is_polar[:, None])]),
            sparse.block_diag([basis, basis]),
            np.array([row.ri for row in rows]),
            Prior(np.append(spreads, spreads / 2) ** 2, np.append(family, family + len(spreads))),
            Noise(is_polar.astype(int), np.full(len(rows), 0.5)),
            ROUNDS,
        )
        common, polar = (basis @ part / 100 for part in np.split(parameters, 2))
        return {"non-polar": common.round(4), "polar": (common + polar).round(4)}

    def compounds(self, rows: list[Row]) -> dict[str, Array]:
        return {
            column: self.design.compounds_with_each_token(self.corpus.places([r for r in rows if r.family == column]))
            for column in self.columns
        }

    def _loadings(self) -> list[tuple[str, list[float]]]:
        """How much of each part reaches each family and the boiling point."""
        lift, polar, own = ([float(row[key]) for row in families().values()] for key in ("lift", "polar", "own"))
        alone = np.eye(len(self.columns))
        return [
            ("shared", [1.0] * len(self.columns)),
            ("lift", [*lift, _BOILING_LIFT]),
            ("polar", [*polar, 0.0]),
            (BOILING, list(alone[-1])),
            *(("polar", list(alone[place] * freedom)) for place, freedom in enumerate(own) if freedom),
        ]

    def _describe_molecules(self) -> tuple[Array, Any]:
        """A size for the noise, and the density of polar groups, which lifts a boiling point but not an index."""
        tables = chemistry()
        rows = [
            self.design.names.index(f"group:{g}") if tables.notable[k] else 0
            for g, k in zip(tables.groups, tables.kind_of, strict=True)
        ]
        groups = self.design.matrix[:, rows].multiply(tables.notable[tables.kind_of]).tocsr()
        elements = np.array(tables.kind_elements)[tables.kind_of]
        is_light = (elements == "F") | (np.array(tables.kinds)[tables.kind_of] == "SiCH3")
        atoms = self.design.carbons + groups @ (elements != "C")
        dipole = 2 * groups @ (tables.scores["dipole"] * np.isin(elements, ("N", "O", "S", "P")))
        donor = 3 * groups @ tables.scores["donor"]
        association = np.column_stack([dipole**2, dipole * donor, donor**2]) * 6 / np.maximum(atoms, 1)[:, None]
        return np.maximum(atoms - groups @ is_light, 6), association
