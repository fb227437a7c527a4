"""What a level of the rules finds, before its tokens are given names."""

from collections.abc import Callable, Iterable
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from gcpredict.models.general.graph import Array
from gcpredict.models.general.groups import Atoms

_FIELD_BITS = 10
_FIELD_MASK = (1 << _FIELD_BITS) - 1


class Hits(NamedTuple):
    """One row for each occurrence: a key that stands for its token, its atoms, and its count if not 1."""

    keys: Array
    atoms: Array
    counts: Array | None = None


class Level(NamedTuple):
    """A family of tokens. `spell` turns a key into the token's name.

    `all_keys` lists the tokens that get an increment, borrowed from their relatives, even if no training
    compound has them. A hit of a `whole_molecule` level gives one atom and means them all.
    """

    find: Callable[[Atoms], Hits]
    spell: Callable[[int], str]
    all_keys: Callable[[], Array] = lambda: np.zeros(0, np.int64)
    whole_molecule: bool = False


def pack(*fields: Array | int) -> Array:
    """Up to six numbers below 1024 as one key."""
    keys = np.asarray(fields[0], np.int64)
    for place, field in enumerate(fields[1:], 1):
        keys = keys | (np.asarray(field, np.int64) << place * _FIELD_BITS)
    return keys


@cache
def key_of(*fields: int) -> int:
    """`pack` for one hit."""
    return int(pack(*fields))


def unpack(key: int, fields: int) -> list[int]:
    return [(key >> place * _FIELD_BITS) & _FIELD_MASK for place in range(fields)]


def ordered(first: Array, second: Array) -> tuple[Array, Array]:
    """Two fields in an order that does not depend on how the molecule was written."""
    return np.minimum(first, second), np.maximum(first, second)


def every_key(*fields: Iterable[int], unordered: tuple[int, int] | None = None) -> Array:
    """Keys for all combinations of field values. Two `unordered` fields come only in the order of `ordered`."""
    grid = np.array(list(product(*fields))).T
    return pack(*(grid if unordered is None else grid[:, grid[unordered[0]] <= grid[unordered[1]]]))


def columns(*atoms: Array) -> Array:
    return np.array(atoms).T
