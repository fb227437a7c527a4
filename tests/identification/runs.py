"""Invented runs: the compounds elute where the model says, give or take a little."""

import random
from functools import cache

from gcpredict import predict_many
from gcpredict.identification.peaks import Peak

ENDS = ("O", "C=O", "C(=O)OC", "c1ccccc1", "C=C")
COMPOUNDS = tuple("C" * carbons + end for carbons in range(5, 13) for end in ENDS)


@cache
def predicted(structures=COMPOUNDS, phase="DB-5", scale=None):
    return list(predict_many(structures, phase, model="general", scale=scale))


def true_indices(phase="DB-5"):
    noise = random.Random(0)
    return [each.ri + noise.gauss(0, 6) for each in predicted(phase=phase)]


def time_of(index):
    """A slow ramp, and then one three times as fast."""
    return 3 + (min(index, 1400) - 400) / 30 + max(index - 1400, 0) / 90


def timed_peaks(hits=None, phase="DB-5"):
    hits = predicted() if hits is None else hits
    return [Peak(time_of(index), [hit]) for index, hit in zip(true_indices(phase), hits, strict=True)]


def indexed_peaks(indices, hits=None):
    return [Peak(None, [hit], index=index) for index, hit in zip(indices, hits or predicted(), strict=True)]


def spoiled(hits):
    """Every third hit is some other compound."""
    return [hits[(place * 7 + 13) % len(hits)] if place % 3 == 0 else hit for place, hit in enumerate(hits)]
