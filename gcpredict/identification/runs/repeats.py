"""One compound is rarely several peaks of a run, so a peak that claims it weakens the others' claims."""

from collections.abc import Hashable, Sequence

import numpy as np

from gcpredict.identification.confidence import Odds

# How likely a compound is to make a further peak, against its making a first: a tail, an isomer, a second oxime.
_SECOND_PEAK = 0.2
# In units of the tolerance. Peaks this close are one that the software listed twice, or the slices of one.
_ONE_PEAK = 0.6
_LEAST_CLAIM, _ROUNDS = 0.02, 3


def shared_out(
    odds: Sequence[Odds], indices: Sequence[float | None], tolerances: Sequence[float], runs: Sequence[int]
) -> list[Odds]:
    """The odds of a run's peaks, given each other's. It is belief propagation on the matching of peaks to compounds.

    A peak of a study claims a compound in proportion to the `runs` that have it.
    """
    claimants: dict[Hashable, list[int]] = {}
    for place, own in enumerate(odds):
        least = _LEAST_CLAIM * (1 + sum(own.support.values()))
        for compound, support in own.support.items():
            if support > least and indices[place] is not None:
                claimants.setdefault(compound, []).append(place)
    contested = {compound: places for compound, places in claimants.items() if len(places) > 1}
    factors: list[dict[Hashable, float]] = [{} for _ in odds]
    for _ in range(_ROUNDS if contested else 0):
        current = [own.times(factor).support for own, factor in zip(odds, factors, strict=True)]
        totals = [1 + sum(support.values()) for support in current]
        for compound, places in contested.items():
            places.sort(key=lambda place: indices[place] or 0.0)
            rest = [totals[place] - current[place][compound] for place in places]
            claims = [runs[p] * odds[p].support[compound] / others for p, others in zip(places, rest, strict=True)]
            gaps = np.diff([indices[place] or 0.0 for place in places])
            is_new = gaps > _ONE_PEAK * np.array([tolerances[place] for place in places[1:]])
            for place, claimed in zip(places, _rival_claims(claims, is_new), strict=True):
                rivals = claimed / runs[place]
                factors[place][compound] = (1 + _SECOND_PEAK * rivals) / (1 + rivals)
    return [own.times(factor) for own, factor in zip(odds, factors, strict=True)]


def _rival_claims(claims: list[float], is_new: np.ndarray) -> list[float]:
    """For each claim, the sum of those at other peaks. `is_new` says which, after the first, are at a new one."""
    peak_of = np.r_[0, np.cumsum(is_new)]
    by_peak = np.zeros(peak_of[-1] + 1)
    np.maximum.at(by_peak, peak_of, claims)
    return (by_peak.sum() - by_peak[peak_of]).tolist()
