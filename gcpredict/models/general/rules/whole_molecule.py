"""Tokens for the size and shape of the whole molecule.

In a programmed run a larger molecule elutes hotter, where rings and polar groups are worth more, so each kind of
atom has an increment for each size. A compact molecule touches the phase less than a stretched one.
"""

from functools import cache

import numpy as np

from gcpredict.models.general.graph import Array
from gcpredict.models.general.groups import Atoms, chemistry
from gcpredict.models.general.hits import Hits, Level, columns, every_key, pack, unpack
from gcpredict.molecules.structures import MAX_HEAVY_ATOMS

LARGEST_SIZE = 50
SHAPES = ("compactness", "closeness", "shortening")
COLUMN_TOKENS = ("offset", "per_carbon")


def _find_sizes(atoms: Atoms) -> Hits:
    graph, found = atoms.graph, atoms.notable.nonzero()[0]
    return Hits(pack(atoms.kind[found], np.minimum(graph.sizes, LARGEST_SIZE)[graph.owner[found]]), columns(found))


def _spell_size(key: int) -> str:
    kind, size = unpack(key, 2)
    return f"size{size}:{chemistry().kinds[kind]}"


def _per_molecule(atoms: Atoms, counts: list[Array]) -> Hits:
    table = np.array(counts, np.int64)
    keys, molecules = table.nonzero()
    return Hits(keys, columns(atoms.graph.starts[molecules]), table[keys, molecules])


def _find_shapes(atoms: Atoms) -> Hits:
    """Each is measured from the straight chain with as many atoms, so each is zero for that and positive otherwise."""
    sizes = atoms.graph.sizes
    distance_sum, inverse_sum, longest = atoms.graph.distance_totals()
    pairs, chain_sum, chain_inverse_sum = (values[sizes] for values in _straight_chains())
    # Tenths of a bond by which the mean distance between atoms is shorter, in whole numbers throughout.
    compactness = (10 * (chain_sum - distance_sum) + pairs // 2) // pairs
    # The offset keeps sums that end in exactly a half from rounding by the order they were added in.
    closeness = np.floor(2 * (inverse_sum - chain_inverse_sum) + 0.500001)
    return _per_molecule(atoms, [compactness, closeness, sizes - 1 - longest])


@cache
def _straight_chains() -> tuple[Array, Array, Array]:
    """By number of atoms: the pairs of them, and the sums of their distances and inverse distances."""
    sizes = np.arange(MAX_HEAVY_ATOMS + 1)
    harmonic = np.append([0, 0], np.cumsum(1 / sizes[1:-1]))
    return np.maximum(sizes * (sizes - 1) // 2, 1), (sizes**3 - sizes) // 6, sizes * harmonic - (sizes - 1)


def _find_column_tokens(atoms: Atoms) -> Hits:
    graph = atoms.graph
    not_an_alkane = graph.count_by_molecule(atoms.notable) > 0
    return _per_molecule(atoms, [not_an_alkane, not_an_alkane * graph.count_by_molecule(atoms.where("C"))])


SIZES = Level(
    _find_sizes,
    _spell_size,
    lambda: every_key(np.flatnonzero(chemistry().notable), range(1, LARGEST_SIZE + 1)),
)
SHAPE = Level(_find_shapes, lambda key: f"shape:{SHAPES[key]}", lambda: np.arange(len(SHAPES)), True)
# Only a model fitted to one column has these: a shift of everything but the n-alkanes.
COLUMN = Level(_find_column_tokens, lambda key: f"column:{COLUMN_TOKENS[key]}", lambda: np.arange(2), True)
