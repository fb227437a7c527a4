"""Fit the isothermal slopes of all families together.

slope(token, family) = gain(family) × common part + own part
"""

import numpy as np
from scipy import sparse

from gcpredict.fitting.solver import Noise, Prior, solve
from gcpredict.models.general.graph import Array
from gcpredict.models.general.table import families
from gcpredict.training.joint_fit import FIXED, JointFit
from gcpredict.training.nuisance import nuisance_columns
from gcpredict.training.rows import Row

_ROUNDS = 12
# The rows' errors are smaller than those of indices, for which the solver's widths are set.
_NOISE_SCALE = 0.5


def fit_slopes(joint: JointFit, rows: list[Row]) -> dict[str, Array]:
    """Index units per °C, for every token on every family, from rows in units per 100 °C."""
    sharing, names = joint.sharing, list(families())
    spreads = sharing.spreads("slope")
    kept = np.flatnonzero(spreads[sharing.family_of])
    gains, freedoms = ([float(row[key]) for row in families().values()] for key in ("slope", "own_slope"))
    loadings = np.column_stack([gains, np.diag(freedoms)])
    basis = sparse.kron(sparse.csr_array(loadings), sharing.matrix[:, kept], format="csr")
    # The own parts share one variance for each family of parameters, and the common part has another.
    family = np.concatenate([sharing.family_of[kept] + len(spreads) * bool(part) for part in range(1 + len(names))])

    places = joint.corpus.places(rows)
    counts = joint.token_counts(places, np.array([names.index(row.family) for row in rows]), len(names))
    # A set's effects in general/sources.tsv are those on its indices.
    nuisance = nuisance_columns([row._replace(set="") for row in rows], places, joint.molecules)
    prior = Prior(
        np.concatenate([spreads**2, spreads**2, [1.0]]),
        np.append(family, np.full(nuisance.shape[1], 2 * len(spreads))),
        np.append(np.ones(2 * len(spreads)), FIXED),
    )
    laboratory_of = np.unique([row.laboratory for row in rows], return_inverse=True)[1]
    parameters = solve(
        sparse.hstack([counts, nuisance]),
        sparse.block_diag([basis, sparse.eye(nuisance.shape[1])]),
        np.array([row.ri for row in rows]),
        prior,
        Noise(laboratory_of, np.full(len(rows), _NOISE_SCALE)),
        _ROUNDS,
    ).parameters
    slopes = (basis @ parameters[: basis.shape[1]] / 100).reshape(len(names), -1).round(4)
    return dict(zip(names, slopes, strict=True))
