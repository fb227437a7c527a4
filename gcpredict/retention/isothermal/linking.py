"""The least squares behind a compilation: value = shift(run) + position(compound), in time linear in the values."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

_MOST_STEPS = 150
_TOLERANCE = 1e-13


class Links(NamedTuple):
    """By run and by compound. A `misfit` is a compound's largest residual."""

    shifts: list[float]
    positions: list[float]
    misfits: list[float]


def unlinked_runs(runs: Sequence[int], compounds: Sequence[int]) -> list[int]:
    """The runs that no chain of shared compounds joins to run 0."""
    parent = list(range(max(runs) + 1))

    def root(run: int) -> int:
        while parent[run] != run:
            parent[run] = parent[parent[run]]
            run = parent[run]
        return run

    first_run: dict[int, int] = {}
    for run, compound in zip(runs, compounds, strict=True):
        parent[root(run)] = root(first_run.setdefault(compound, run))
    return [run for run in range(len(parent)) if root(run) != root(0)]


def link(runs: Sequence[int], compounds: Sequence[int], values: Sequence[float]) -> Links:
    """Runs and compounds are numbered from 0, and all runs are linked. The shifts average zero."""
    problem = _Problem(np.array(runs), np.array(compounds), np.array(values))
    shifts = problem.by_iteration()
    if shifts is None:
        shifts = problem.by_elimination()
    shifts -= shifts.mean()
    shifted = problem.values - shifts[problem.runs]
    positions = problem.compound_means(shifted)
    misfits = np.zeros(len(positions))
    np.maximum.at(misfits, problem.compounds, np.abs(shifted - positions[problem.compounds]))
    return Links(shifts.tolist(), positions.tolist(), misfits.tolist())


class _Problem:
    """A compound's position is the mean of its shifted values, which leaves equations in the shifts alone."""

    def __init__(self, runs: Any, compounds: Any, values: Any) -> None:
        self.runs, self.compounds, self.values = runs, compounds, values
        self._per_compound = np.bincount(compounds)

    def compound_means(self, values: Any) -> Any:
        return np.bincount(self.compounds, values) / self._per_compound

    def _deviations_by_run(self, values: Any) -> Any:
        return np.bincount(self.runs, values - self.compound_means(values)[self.compounds])

    def by_iteration(self) -> Any:
        """Conjugate gradients, which need few steps where runs are linked many ways. None if they need more."""
        weights = np.maximum(np.bincount(self.runs, 1 - 1 / self._per_compound[self.compounds]), 0.5)
        residual = self._deviations_by_run(self.values)
        close_enough = _TOLERANCE * np.bincount(self.runs, np.abs(self.values) + 1).max()
        shifts, direction, last_size = np.zeros(len(weights)), np.zeros(len(weights)), 1.0
        for _ in range(_MOST_STEPS):
            if np.abs(residual).max() <= close_enough:
                return shifts
            size = (residual**2 / weights).sum()
            direction = residual / weights + direction * size / last_size
            change = self._deviations_by_run(direction[self.runs])
            step = size / (direction * change).sum()
            shifts, residual, last_size = shifts + step * direction, residual - step * change, size
        return None

    def by_elimination(self) -> Any:
        """Runs that are linked in long chains are slow to iterate, but their equations stay sparse."""
        from scipy.sparse import csr_matrix
        from scipy.sparse.linalg import splu

        run_count, rows = self.runs.max() + 1, np.arange(len(self.runs))
        places = np.concatenate([rows, rows]), np.concatenate([self.runs, run_count + self.compounds])
        # The first run's shift is held at zero.
        design = csr_matrix((np.ones(2 * len(rows)), places))[:, 1:]
        factors = splu((design.T @ design).tocsc(), "MMD_AT_PLUS_A", 0.0, options={"SymmetricMode": True})
        return np.concatenate([[0.0], factors.solve(design.T @ self.values)[: run_count - 1]])
