"""Robust Bayesian ridge regression for large sparse problems.

    y = counts · basis · θ + ε      θ ~ Normal(0, prior variance)      ε ~ a mixture of narrow and wide errors

`counts` holds tokens and `basis` maps parameters to increments. Each round estimates, from the training rows
alone, the prior variance of each family of parameters (MacKay's evidence updates) and how far each row can be
trusted. A row is judged by what all the others predict for it, so an outlier cannot hide behind tokens that
only it has.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from scipy import linalg, sparse

from gcpredict.models.general.graph import Array

# A row's error has one of these standard deviations, in index units, with these starting odds.
_NOISE_WIDTHS = np.array([4.0, 10.0, 25.0, 70.0, 250.0, 800.0])
_NOISE_SHARES = np.array([0.2, 0.35, 0.28, 0.11, 0.04, 0.02])
_NOISE_SHARES_WEIGHT = 10.0
# Gross errors may be one-sided: a boiling point taken under vacuum is always too low.
_ONE_SIDED_WIDTHS = 2
_FIRST_NOISE = 80.0
_PROBES = 15
_ROUND_TOLERANCE, _FINAL_TOLERANCE = 2e-2, 2e-4
_MOST_STEPS = 300
_DIRECT_COLUMNS = 1200
_BLOCK_ROWS = 4000


class Prior(NamedTuple):
    """Parameter j has the variance `variances[family[j]]`, which weighs as much as `firmness` well-known parameters."""

    variances: Array
    family: Array
    firmness: Array | float = 1.0


class Noise(NamedTuple):
    """Rows of one `source` share a mixture of errors; `scale` multiplies a row's error variance."""

    source: Array
    scale: Array


class Belief(NamedTuple):
    """What the rounds learn: each family's variance, each row's `noise` and `doubt`, and each source's mixture."""

    variances: Array
    noise: Array
    doubt: Array | None
    shares: Array

    def of_rows(self, rows: Array) -> "Belief":
        return self._replace(noise=self.noise[rows], doubt=None if self.doubt is None else self.doubt[rows])


class Solution(NamedTuple):
    parameters: Array
    belief: Belief


def solve(
    counts: Any, basis: Any, targets: Array, prior: Prior, noise: Noise, rounds: int, start: Belief | None = None
) -> Solution:
    """Every parameter's posterior mean. Deterministic. A like problem's belief, as the `start`, saves rounds."""
    counts, basis = sparse.csr_array(counts), sparse.csr_array(basis)
    used_tokens = np.unique(counts.indices)
    used = np.unique(basis[used_tokens].indices)
    system = _System(counts[:, used_tokens], basis[used_tokens][:, used])
    family, variances = prior.family[used], start.variances if start else prior.variances
    errors = _ErrorMixture(noise, start)
    random = np.random.default_rng(0)
    for round_ in range(rounds):
        # Solving for data drawn from the prior gives the traces and leverages that the updates need.
        drawn_noise = np.sqrt(errors.variance)[:, None] * random.standard_normal((len(targets), _PROBES))
        drawn = np.sqrt(variances[family])[:, None] * random.standard_normal((len(family), _PROBES))
        right_sides = np.column_stack([targets, system.times(drawn) + drawn_noise])
        duals = system.solve(right_sides, variances[family], errors.variance, _ROUND_TOLERANCE)
        errors.update(duals, drawn_noise)
        # In the first round outliers still count, and would inflate the variances.
        if round_ or start:
            pull = system.transposed_times(duals) ** 2 * variances[family][:, None]
            size = np.bincount(family, pull[:, 0], len(variances)) * variances
            freedom = np.bincount(family, np.minimum(pull[:, 1:].mean(axis=1), 1), len(variances))
            variances = (size + prior.firmness * prior.variances) / (freedom + prior.firmness)
    duals = system.solve(targets[:, None], variances[family], errors.variance, _FINAL_TOLERANCE)
    parameters = np.zeros(basis.shape[1])
    parameters[used] = variances[family] * system.transposed_times(duals)[:, 0]
    return Solution(parameters, Belief(variances, errors.variance, errors.doubt, errors.shares))


class _ErrorMixture:
    """`variance` is the Gaussian error that moves the fit as much as the mixture would, for each row."""

    def __init__(self, noise: Noise, start: Belief | None) -> None:
        self._source = noise.source
        self._widths = noise.scale[:, None] * _NOISE_WIDTHS**2
        sources = len(start.shares) if start else noise.source.max() + 1
        self._start = np.tile(_NOISE_SHARES / 2, (sources, 2, 1))
        self.shares = start.shares if start else self._start
        self.doubt = start.doubt if start else None
        self.variance = start.noise if start else noise.scale * _FIRST_NOISE**2

    def update(self, duals: Array, drawn_noise: Array) -> None:
        probes = duals[:, 1:]
        posterior = ((self.variance[:, None] * probes - drawn_noise) ** 2).mean(axis=1)
        # The variance of the other rows' prediction for each row, smoothed over rounds as the probes are few.
        doubt = posterior / (self.variance * (probes**2).mean(axis=1))
        self.doubt = doubt = doubt if self.doubt is None else np.sqrt(self.doubt * doubt)
        surprise = duals[:, 0] * (doubt + self.variance)
        side = (surprise > 0).astype(int)
        total = doubt[:, None] + self._widths
        exponent = -(surprise[:, None] ** 2) / total / 2
        chance = self.shares[self._source, side] * np.exp(exponent - exponent[:, -1:]) / np.sqrt(total)
        chance /= chance.sum(axis=1, keepdims=True)
        self.variance = np.sqrt(self.variance * (1 / (chance / total).sum(axis=1) - doubt))

        seen = _NOISE_SHARES_WEIGHT * self._start
        np.add.at(seen, (self._source, side), chance)
        seen[:, :, :-_ONE_SIDED_WIDTHS] = seen[:, :, :-_ONE_SIDED_WIDTHS].mean(axis=1, keepdims=True)
        self.shares = seen / seen.sum(axis=(1, 2), keepdims=True)


class _System:
    """Solves (Φ D Φᵀ + N) u = y by conjugate gradients, applying Φ = counts · basis as its sparser factors."""

    def __init__(self, counts: Any, basis: Any) -> None:
        self.counts, self.basis = sparse.csr_array(counts), sparse.csr_array(basis)
        self.counts_t, self.basis_t = self.counts.T.tocsr(), self.basis.T.tocsr()
        self.squares = (self.counts @ self.basis).astype(np.float32)
        self.squares.data **= 2

    def times(self, parameters: Array) -> Array:
        return self.counts @ (self.basis @ parameters)

    def transposed_times(self, rows: Array) -> Array:
        return self.basis_t @ (self.counts_t @ rows)

    def solve(self, right_sides: Array, prior: Array, noise: Array, tolerance: float) -> Array:
        precondition = self._preconditioner(prior, noise)
        solution, residual = np.zeros_like(right_sides), right_sides.copy()
        direction = precondition(residual)
        size = (residual * direction).sum(axis=0)
        goal = tolerance**2 * size
        for _ in range(_MOST_STEPS):
            if (size <= goal).all():
                break
            image = self.times(prior[:, None] * self.transposed_times(direction)) + noise[:, None] * direction
            step = size / np.maximum((direction * image).sum(axis=0), 1e-300)
            solution += step * direction
            residual -= step * image
            corrected = precondition(residual)
            size, previous = (residual * corrected).sum(axis=0), size
            direction = corrected + size / np.maximum(previous, 1e-300) * direction
        return solution

    def _preconditioner(self, prior: Array, noise: Array) -> Callable[[Array], Array]:
        """The exact inverse for the most influential parameters, with the rest lumped in with the noise."""
        influence = prior * (self.squares.T @ (1 / noise))
        direct = np.sort(np.argsort(-influence, kind="stable")[: min(_DIRECT_COLUMNS, 4 * len(noise))])
        rest = prior.copy()
        rest[direct] = 0
        diagonal = noise + self.squares @ rest
        basis = sparse.csr_array(self.basis_t[direct].T.multiply(np.sqrt(prior[direct])))
        basis_t = basis.T.tocsr()
        inner = np.eye(len(direct))
        for start in range(0, len(noise), _BLOCK_ROWS):
            rows = slice(start, start + _BLOCK_ROWS)
            block = (self.counts[rows] @ basis).toarray() / np.sqrt(diagonal[rows])[:, None]
            inner += block.T @ block
        factor = linalg.cho_factor(inner, check_finite=False)

        def precondition(residual: Array) -> Array:
            scaled = residual / diagonal[:, None]
            explained = linalg.cho_solve(factor, basis_t @ (self.counts_t @ scaled), check_finite=False)
            return scaled - self.counts @ (basis @ explained) / diagonal[:, None]

        return precondition
