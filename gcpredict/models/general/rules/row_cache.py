"""Remember which row of a table each key stands for, so that a token's name is spelt only once."""

from collections.abc import Callable

import numpy as np

from gcpredict.models.general.graph import Array

NO_ROW = -1
_SLOT_BITS = np.uint64(18)
_REST_BITS = np.uint64(64) - _SLOT_BITS
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_SLOTS = 1 << int(_SLOT_BITS)
# Added to a row, so that an empty slot reads as less than NO_ROW.
_ROW_SHIFT = 2
_MOST_REMEMBERED = 200_000


class RowCache:
    """A hash table in one array, for looking up thousands of keys in a few NumPy calls.

    Multiplying by an odd number is one-to-one, so a product's top bits (the slot) and its other bits identify the key.
    A slot holds those other bits and the row in a single integer, which lets threads share it.
    """

    def __init__(self, row_of: Callable[[int], int]) -> None:
        self._row_of = row_of
        self._slots = np.zeros(_SLOTS, np.uint64)
        self._remembered: dict[int, int] = {}

    def rows(self, keys: Array) -> Array:
        products = keys.view(np.uint64) * _ODD_MULTIPLIER
        slots, rests = (products >> _REST_BITS).view(np.int64), products << _SLOT_BITS
        shifted = self._slots.take(slots) ^ rests
        rows = shifted.view(np.int64) - _ROW_SHIFT
        missing = ((shifted >= _SLOTS) | (rows < NO_ROW)).nonzero()[0]
        if len(missing):
            rows[missing] = list(map(self._look_up, keys[missing].tolist()))
            storable = missing[rows[missing] + _ROW_SHIFT < _SLOTS]
            self._slots[slots[storable]] = rests[storable] | (rows[storable] + _ROW_SHIFT).view(np.uint64)
        return rows

    def _look_up(self, key: int) -> int:
        """Keys that share a slot push each other out, and come back here."""
        row = self._remembered.get(key)
        if row is None:
            if len(self._remembered) >= _MOST_REMEMBERED:
                self._remembered.clear()
            row = self._remembered[key] = self._row_of(key)
        return row
