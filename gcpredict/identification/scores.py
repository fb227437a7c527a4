"""Match scores of any software, on one scale to 999."""

import math
from collections.abc import Sequence

BEST_MATCH = 999.0
# What a hit without a score is taken to have, and how much less each later one.
USUAL_MATCH, _STEP_DOWN_THE_LIST = 900.0, 20.0
# ChemStation's quality is a probability, not a similarity: a spectrum that gets 0 may still match this well.
_MATCH_AT_NO_QUALITY = 550.0


def as_matches(
    scores: Sequence[float | None], full_mark: float | None = None, is_quality: bool = False
) -> list[float | None]:
    """All the scores of one table. Without a `full_mark` it is 1, 100 or 1000, whichever is the least that holds them.

    Scores that fit none of these say nothing but their order, and give None.
    """
    known = [score for score in scores if score is not None and not math.isnan(score)]
    highest = max(known, default=0.0)
    if full_mark is None or highest > full_mark:
        full_mark = next((mark for mark in (1.0, 100.0, 1000.0) if highest <= mark), None)
    if full_mark is None or highest <= 0:
        return [None] * len(scores)
    floor = _MATCH_AT_NO_QUALITY if is_quality and full_mark == 100 else 0.0
    per_point = (1000 - floor) / (1000 if full_mark == BEST_MATCH else full_mark)
    return [
        None if score is None or math.isnan(score) else min(floor + max(score, 0.0) * per_point, BEST_MATCH)
        for score in scores
    ]


def matches_or_order(matches: Sequence[float | None]) -> list[float]:
    """One peak's matches. A hit without one is a step below the hit before it. Nothing but zeros is no scores."""
    filled: list[float] = []
    for match in matches if any(matches) else [None] * len(matches):
        if match is None:
            match = filled[-1] - _STEP_DOWN_THE_LIST if filled else max(USUAL_MATCH, *(m or 0.0 for m in matches))
        filled.append(max(match, 0.0))
    return filled
