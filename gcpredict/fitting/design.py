"""Structures as a sparse matrix of token counts."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from gcpredict.errors import CoverageError
from gcpredict.models.general.graph import Array
from gcpredict.models.general.rules import NO_ROW, Counts, Tokenizer
from gcpredict.molecules.structures import Structure


class Design(NamedTuple):
    """`matrix` is structures by `names`. A refused structure has a row that must not be used."""

    names: list[str]
    matrix: Any
    carbons: Array
    refusals: dict[int, CoverageError]

    def counts(self, rows: Array) -> Counts:
        entries = self.matrix[rows].tocoo()
        return Counts(entries.row, entries.col, entries.data, self.carbons[rows])

    def compounds_with_each_token(self, rows: Array) -> Array:
        return np.bincount(self.matrix[np.unique(rows)].indices, minlength=len(self.names)).astype(float)


def tabulate(structures: Sequence[Structure], known: Sequence[str], leave_out: str | None = None) -> Design:
    """Count every token. The names are the `known` ones, then new ones, except those that begin `leave_out`."""
    rows = {name: row for row, name in enumerate(known)}

    def row_of(name: str) -> int:
        return NO_ROW if leave_out and name.startswith(leave_out) else rows.setdefault(name, len(rows))

    parts: list[Any] = []
    refusals: dict[int, CoverageError] = {}
    carbons, done = [], 0
    for block in Tokenizer(row_of).blocks(structures):
        counts = block.counts
        shape = (len(counts.carbons), len(rows))
        parts.append(sparse.csr_array((counts.times.astype(float), (counts.owner, counts.row)), shape=shape))
        carbons.append(counts.carbons)
        refusals |= {done + molecule: refusal for molecule, refusal in block.refusals.items()}
        done += len(counts.carbons)
    for part in parts:
        part.resize((part.shape[0], len(rows)))
    # The solver's random probes follow the columns, so their order must not depend on how the blocks fell.
    names = [*known, *sorted(list(rows)[len(known) :])]
    matrix = sparse.vstack(parts, format="csr")[:, [rows[name] for name in names]].sorted_indices()
    return Design(names, matrix, np.concatenate(carbons), refusals)
