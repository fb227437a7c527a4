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
_MOST_FIELDS = 5
_FIELD_VALUES = 1 << _FIELD_BITS * np.arange(_MOST_FIELDS, dtype=np.int64)
KEY_BITS = _FIELD_BITS * _MOST_FIELDS


class Hits(NamedTuple):
    """One row for each occurrence: a key that stands for its token, its atoms, and its count if not 1."""

    keys: Array
    atoms: Array
    counts: Array | None = None


NO_HITS = Hits(np.zeros(0, np.int64), np.zeros((0, 1), np.int64))


class Level(NamedTuple):
    """A family of tokens. `spell` turns a key into the token's name.

    `all_keys` lists the tokens that get an increment, borrowed from their relatives, even if no training
    compound has them. A hit of a `whole_molecule` level gives one atom and means them all. The level is skipped
    if no atom meets the words that it `needs`.
    """

    find: Callable[[Atoms], Hits]
    spell: Callable[[int], str]
    all_keys: Callable[[], Array] = lambda: np.zeros(0, np.int64)
    whole_molecule: bool = False
    needs: str = "any"


def pack(*fields: Array | int) -> Array:
    """Up to five numbers below 1024, or arrays of one length of them, as one key."""
    return _FIELD_VALUES[: len(fields)].dot(np.array(fields, np.int64))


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
    return atoms[0][:, None] if len(atoms) == 1 else np.array(atoms).T
