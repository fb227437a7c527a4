"""One hit list, and one set of odds, for a compound's peaks in many runs.

A library makes the same mistake in every replicate, so the runs' odds are averaged, not multiplied: ten runs that
agree give what one of them would, and runs that disagree give less.
"""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from statistics import median

from gcpredict.identification.confidence import Odds, fitted_weights, odds_of
from gcpredict.identification.peaks import ListedHit, ListedPeak
from gcpredict.identification.scores import matches_or_order
from gcpredict.identification.study.likeness import structure_key

# A peak whose best match is lower by this has e times less say: a weak peak's spectrum is mostly noise.
_SAY_STEP = 50.0
_MOST_HITS, _MOST_LISTS = 30, 40


@dataclass(frozen=True)
class PooledPeak(ListedPeak):
    """`hits` are those of all the `lists`, with matches that fall as fewer lists have them."""

    lists: Sequence[Sequence[ListedHit]] = ()


def pooled(peaks: Sequence[ListedPeak], runs: int) -> PooledPeak:
    """The peaks' hits and their usual area. The place in the run is left for the caller to set."""
    lists = [peak.named_hits for peak in peaks if peak.named_hits]
    lists = lists[:: 1 + len(lists) // _MOST_LISTS]
    hits = _merged(lists) if len(lists) > 1 else lists[0] if lists else peaks[0].hits
    areas = [peak.area for peak in peaks if peak.area is not None]
    area = median(areas) if areas else None
    # Why one peak has no index is no remark on a line that has one.
    first = next((peak for peak in peaks if peak.ri is not None), peaks[0])
    return PooledPeak("", "", hits, remark=first.remark, conditions=first.conditions, area=area, runs=runs, lists=lists)


def mean_odds(peak: ListedPeak, ri: float | None, tolerance: float) -> Odds:
    together = odds_of(peak.named_hits, ri, tolerance)
    if not isinstance(peak, PooledPeak) or len(peak.lists) < 2:
        return together
    compound_of = dict(zip(map(_key, peak.named_hits), together.compounds, strict=True))
    support = dict.fromkeys(together.support, 0.0)
    for hits, say in zip(peak.lists, _says(peak.lists), strict=True):
        own = odds_of(hits, ri, tolerance)
        # A list's own compounds may be finer or coarser in their stereochemistry than all the lists' are.
        homes: dict[Hashable, Hashable] = {}
        for hit, compound in zip(hits, own.compounds, strict=True):
            if _key(hit) in compound_of:
                homes.setdefault(compound, compound_of[_key(hit)])
        for compound, home in homes.items():
            support[home] += say * own.support[compound]
    return Odds(together.compounds, support)


def _key(hit: ListedHit) -> str:
    return structure_key(hit.prediction) or (hit.name or hit.prediction.input).casefold()


def _top_match(hits: Sequence[ListedHit]) -> float:
    return max(matches_or_order([hit.match for hit in hits]))


def _says(lists: Sequence[Sequence[ListedHit]]) -> list[float]:
    weights = [math.exp(_top_match(hits) / _SAY_STEP) for hits in lists]
    total = math.fsum(weights)
    return [weight / total for weight in weights]


def _merged(lists: Sequence[Sequence[ListedHit]]) -> list[ListedHit]:
    step = fitted_weights().score_step
    weights: dict[str, float] = {}
    first_listed: dict[str, ListedHit] = {}
    usual_top = 0.0
    for hits, say in zip(lists, _says(lists), strict=True):
        top = _top_match(hits)
        usual_top += say * top
        own: dict[str, float] = {}
        for hit, match in zip(hits, matches_or_order([hit.match for hit in hits]), strict=True):
            first_listed.setdefault(_key(hit), hit)
            own[_key(hit)] = max(match, own.get(_key(hit), 0.0))
        for key, match in own.items():
            weights[key] = weights.get(key, 0.0) + say * math.exp((match - top) / step)
    ranked = sorted(weights, key=lambda key: -weights[key])[:_MOST_HITS]
    merged = []
    for row, key in enumerate(ranked):
        match = round(usual_top + step * math.log(weights[key] / weights[ranked[0]]), 1)
        merged.append(replace(first_listed[key], row=row, score=match, match=match))
    return merged
