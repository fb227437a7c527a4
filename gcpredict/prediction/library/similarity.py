"""Find the structures that are most like one, among many thousands."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from rdkit import DataStructs
from rdkit.Chem import rdFingerprintGenerator

from gcpredict.molecules.structures import Mol

_BITS = 2048


class Similarity:
    """Tanimoto similarity to each of some fingerprints. They are stored by bit, so a query reads only its own bits."""

    def __init__(self, fingerprints: Sequence[bytes]) -> None:
        by_compound = np.frombuffer(b"".join(fingerprints), np.uint8).reshape(-1, _BITS // 8)
        self._by_byte = np.ascontiguousarray(by_compound.T)
        ones_in_byte = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).sum(axis=1, dtype=np.uint8)
        self._sizes = ones_in_byte[by_compound].sum(axis=1, dtype=np.float32)

    def to(self, wanted: bytes) -> NDArray[np.float32]:
        bits = np.flatnonzero(np.unpackbits(np.frombuffer(wanted, np.uint8), bitorder="little"))
        has_bit = (self._by_byte[bits // 8] >> (bits % 8).astype(np.uint8)[:, None]) & 1
        shared = has_bit.sum(axis=0, dtype=np.uint16)
        return shared / (self._sizes + len(bits) - shared)

    def nearest(self, wanted: bytes, most: int, least_similarity: float) -> list[int]:
        """Their places, the most similar first."""
        similarity = self.to(wanted)
        if len(similarity) > most:
            least_similarity = max(least_similarity, np.partition(similarity, -most)[-most])
        close = np.flatnonzero(similarity >= least_similarity)
        return close[np.argsort(-similarity[close], kind="stable")[:most]].tolist()


def fingerprint(mol: Mol) -> bytes:
    return DataStructs.BitVectToBinaryText(_generator().GetFingerprint(mol))


@cache
def _generator() -> Any:
    return rdFingerprintGenerator.GetMorganGenerator(radius=2, fpSize=_BITS, countSimulation=True)
