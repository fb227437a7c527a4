"""What a run's hits claim about its curve: at this time, this index, with this chance of being right."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from statistics import median, median_low

from gcpredict.identification.bleed import bleed_note
from gcpredict.identification.peaks import Peak, spectral_order
from gcpredict.identification.scores import as_matches, matches_or_order
from gcpredict.molecules.identity import is_n_alkane, skeleton_of
from gcpredict.prediction.result import units_per_index
from gcpredict.support.student_t import T_AT_90_PERCENT

# The chance that a peak's list has its compound: at most this, and half of it at this match, on a scale to 999.
_MOST_TRUST, _HALF_TRUSTED, _TRUST_STEP = 0.85, 830.0, 60.0
# Some software never scores high, so a run whose good matches are below this is judged more kindly.
_GOOD_MATCH = 900.0
# Within a list, a match that is this much lower weighs e times less.
_MATCH_STEP, _MOST_HITS, _LEAST_WEIGHT = 30.0, 5, 0.01
# Alkanes' spectra are all alike, so theirs is often the wrong homologue.
_ALKANE_SHARE = 0.6
# In alkane units: even an exact index is no closer to a smooth curve than this.
LEAST_ERROR = 5.0
# A compound's claims within this share of the run are of one peak: its slices, or itself in other runs.
_ONE_PLACE = 0.015


@dataclass(frozen=True)
class Claim:
    """`peak` is a place in the run's list. `value` is in alkane units, and `error` is its scale as Student's t.

    `weight` is the chance that it is right, before any curve is drawn. It stands for `repeats` claims of one place.
    """

    compound: str
    peak: int
    time: float
    value: float
    error: float
    weight: float
    is_top: bool = True
    is_bleed: bool = False
    repeats: int = 1


def usual_unit(peaks: Sequence[Peak]) -> float:
    """One alkane unit on the hits' scale, in the middle of the run."""
    units = [units_per_index(peak.predictions[position]) for peak in peaks for position in peak.best_first()[:1]]
    return median(units or [1.0])


def claims_of(peaks: Sequence[Peak], unit: float) -> list[Claim]:
    """In order of time, with one for each compound in each place."""
    timed = {place: peak for place, peak in enumerate(peaks) if peak.has_time and peak.predictions}
    matches = _matches(timed)
    tops = sorted(max(own) for own in matches.values())
    kindness = max(_GOOD_MATCH - tops[len(tops) * 9 // 10], 0.0) if tops else 0.0
    by_compound: dict[str, list[Claim]] = {}
    for place, peak in timed.items():
        for claim in _claims_of_peak(place, peak, [match + kindness for match in matches[place]], unit):
            by_compound.setdefault(claim.compound, []).append(claim)
    times = [peak.time or 0.0 for peak in timed.values()]
    width = _ONE_PLACE * (max(times, default=0.0) - min(times, default=0.0))
    claims = [claim for own in by_compound.values() for claim in _one_for_each_place(own, width)]
    return sorted(claims, key=lambda claim: (claim.time, claim.compound))


def _matches(peaks: dict[int, Peak]) -> dict[int, list[float]]:
    scores = {place: peak.scores or [None] * len(peak.predictions) for place, peak in peaks.items()}
    rescaled = iter(as_matches([score for own in scores.values() for score in own]))
    guessed = {place: [next(rescaled) for _ in own] for place, own in scores.items()}
    return {place: matches_or_order(peak.matches or guessed[place]) for place, peak in peaks.items()}


def _claims_of_peak(place: int, peak: Peak, matches: list[float], unit: float) -> Iterator[Claim]:
    order = spectral_order(len(matches), matches)
    top = matches[order[0]]
    is_bleed = bool(bleed_note(peak.predictions[order[0]].smiles))
    # A hit without a structure keeps its share: it may be the right one.
    distinct: dict[str | int, int] = {}
    for position in order[:1] if is_bleed else order:
        smiles = peak.predictions[position].smiles
        distinct.setdefault(skeleton_of(smiles) if smiles else position, position)
        if len(distinct) == _MOST_HITS:
            break
    shares = {position: math.exp((matches[position] - top) / _MATCH_STEP) for position in distinct.values()}
    trust = _MOST_TRUST / (1 + math.exp((_HALF_TRUSTED - top) / _TRUST_STEP))
    for compound, position in distinct.items():
        hit, is_top = peak.predictions[position], position == order[0]
        if not isinstance(compound, str) or hit.ri is None or hit.low is None or hit.high is None:
            continue
        weight = trust * shares[position] / sum(shares.values()) * (_ALKANE_SHARE if is_n_alkane(compound) else 1)
        error = math.hypot((hit.high - hit.low) / 2 / unit / T_AT_90_PERCENT, LEAST_ERROR)
        if is_top or (weight >= _LEAST_WEIGHT and not bleed_note(hit.smiles)):
            yield Claim(compound, place, peak.time or 0.0, hit.ri / unit, error, weight, is_top, is_bleed)


def _one_for_each_place(claims: list[Claim], width: float) -> list[Claim]:
    """Of one compound. It elutes in only one place, so several share its weight."""
    waiting = sorted(claims, key=lambda claim: claim.time)
    times = [claim.time for claim in waiting]
    is_taken = [False] * len(waiting)
    places = []
    for strongest in sorted(range(len(waiting)), key=lambda number: -waiting[number].weight):
        if is_taken[strongest]:
            continue
        near = range(bisect_left(times, times[strongest] - width), bisect_right(times, times[strongest] + width))
        members = [number for number in near if not is_taken[number]]
        is_taken[near.start : near.stop] = [True] * len(near)
        strong = [number for number in members if waiting[number].weight > 0.9 * waiting[strongest].weight]
        places.append(replace(waiting[median_low(strong)], repeats=len(members)))
    odds = [claim.repeats * claim.weight / (1 - claim.weight) for claim in places]
    total = sum(odds)
    return [
        replace(claim, weight=claim.weight * (1 + own) / (1 + total)) for claim, own in zip(places, odds, strict=True)
    ]
