"""From the odds of a peak's hits to its finding, with the reason where there is no answer."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gcpredict.identification import answers
from gcpredict.identification.answers import RankedHit, RankedPeak
from gcpredict.identification.bleed import bleed_note
from gcpredict.identification.confidence import Odds
from gcpredict.identification.look_alikes import look_alikes_of
from gcpredict.identification.peaks import ListedHit, ListedPeak
from gcpredict.identification.ranking import (
    FAILED,
    PLAUSIBLE,
    REJECTED,
    Candidate,
    default_tolerance,
    rank_predictions,
)
from gcpredict.molecules.names.candidate import CHECK_STRUCTURE
from gcpredict.molecules.names.common import common_name
from gcpredict.prediction.result import units_per_index

# The confidence at which a hit is the answer: about twice as likely as not.
CREDIBLE = 0.65
# The confidence that is needed where the index speaks against the hit, is vague, or says nothing of the top hit.
_CONVINCING = 0.8
# In alkane units: the width of an interval that is too vague to speak for its hit.
_VAGUE = 240.0
# On the scale to 999. With a match below the second, a fitting index is luck and no identification.
_POOR_MATCH, _LEAST_MATCH = 750.0, 600.0
# A rival with this share of the leader's confidence is named with it.
_CLOSE_RIVAL, _MOST_RIVALS_NAMED = 0.35, 1
_MOST_TWINS_NAMED, _LONGEST_NAME = 5, 40


@dataclass(frozen=True)
class Setting:
    """What the rest of its run says of a peak: the `offset` of its index, and why it is `background`, if it is."""

    tolerance: float
    offset: float = 0.0
    background: str = ""
    # Whether other peaks' claims on its compounds have cost it its answer.
    is_outbid: bool = False


def tolerance_at(peak: ListedPeak, tolerance: float | None = None) -> float:
    """The 90 % margin of the peak's index: the user's `tolerance` or the scale's, and that of an estimate."""
    if tolerance is None:
        tolerance = default_tolerance(peak.hits[0].prediction.scale if peak.hits else None, peak.ri)
    return math.hypot(tolerance, peak.margin or 0.0)


def judge(peak: ListedPeak, odds: Odds, setting: Setting) -> RankedPeak:
    """`odds` are those of the peak's named hits."""
    named = peak.named_hits
    unnamed = tuple(_unnamed(hit, len(named)) for hit in peak.hits if not hit.is_named)
    answer = RankedPeak(
        peak.run,
        peak.label,
        peak.time,
        peak.ri,
        peak.margin,
        peak.remark,
        unnamed,
        answers.NOT_IDENTIFIED,
        area=peak.area,
        offset=setting.offset,
        tolerance=setting.tolerance,
    )
    if not named:
        return answer
    made = [hit.prediction for hit in named]
    # With neither a prediction nor a score, nothing is known of a hit.
    confidences = [
        None if hit.prediction.ri is None and hit.score is None else confidence
        for hit, confidence in zip(named, odds.confidences(), strict=True)
    ]
    candidates = rank_predictions(peak.ri, made, setting.tolerance, setting.offset, confidences)
    ranked = {each.position: _ranked(each, named, peak.remark) for each in candidates}
    contest = _Contest(peak, [ranked[position] for position in range(len(named))], odds, setting)
    finding, reason = contest.finding()
    best = contest.leader if contest.is_credible(contest.leader) else None
    if finding == answers.BACKGROUND and best is not None and not contest.is_top(best):
        best = None
    if best is not None:
        ranked[best] = replace(ranked[best], best_match=answers.TOP_HIT if contest.is_top(best) else answers.INSTEAD)
    return replace(
        answer,
        hits=(*ranked.values(), *unnamed),
        finding=finding,
        top_hit=ranked[contest.top],
        best=None if best is None else ranked[best],
        note="; ".join(filter(None, [peak.remark, reason])),
    )


class _Contest:
    """A peak's named hits, by their positions in the software's order."""

    def __init__(self, peak: ListedPeak, hits: list[RankedHit], odds: Odds, setting: Setting) -> None:
        self._peak, self._hits, self._compounds, self._setting = peak, hits, odds.compounds, setting
        self._confidences = odds.confidences()
        self._by_match = peak.spectral_order()
        self.top = self._by_match[0]
        self._in_order = sorted(self._by_match, key=self._standing)
        self.leader = self._in_order[0]

    def is_top(self, position: int) -> bool:
        return self._compounds[position] == self._compounds[self.top]

    def is_credible(self, position: int) -> bool:
        verdict = self._verdict(position)
        if verdict in (REJECTED, FAILED) or self._is_poor(position, _LEAST_MATCH):
            return False
        is_supported = verdict == PLAUSIBLE and not self._is_vague(position) and self._verdict(self.top) != FAILED
        needed = CREDIBLE if is_supported else _CONVINCING
        return self._confidences[position] >= needed

    def finding(self) -> tuple[str, str]:
        """The finding, and its reason."""
        leader, is_credible = self.leader, self.is_credible(self.leader)
        if self._setting.background and (not is_credible or self.is_top(leader) or self._hits[leader].is_bleed):
            return answers.BACKGROUND, self._setting.background
        if is_credible:
            doubts = [
                each for each in self._hits[leader].candidate.prediction.warnings if each.endswith(CHECK_STRUCTURE)
            ]
            return (answers.STANDS if self.is_top(leader) else answers.CHANGE), "; ".join(doubts)
        if self._peak.ri is None:
            return answers.NOT_CHECKED, ""
        if all(self._verdict(position) == REJECTED for position in self._in_order):
            return answers.ALL_REJECTED, self._miss(self.top) if len(self._hits) == 1 else "no hit fits the index"
        best_left = next(position for position in self._by_match if self._verdict(position) != REJECTED)
        opening = "the top hit is rejected; " if self._verdict(self.top) == REJECTED else ""
        if self._verdict(best_left) != FAILED:
            return answers.UNCERTAIN, opening + self._doubt()
        if self._is_poor(best_left):
            return answers.UNCERTAIN, f"{opening}no {'other ' * bool(opening)}hit is a good match"
        return answers.NOT_CHECKED, opening + self._unchecked(best_left)

    def _standing(self, position: int) -> tuple[float, bool]:
        """Of one compound's several hits, one that the index allows speaks for it."""
        return -self._confidences[position], self._verdict(position) in (REJECTED, FAILED)

    def _verdict(self, position: int) -> str:
        return self._hits[position].candidate.verdict

    def _is_poor(self, position: int, least: float = _POOR_MATCH) -> bool:
        match = self._peak.named_hits[position].match
        return match is not None and match < least

    def _is_vague(self, position: int) -> bool:
        made = self._hits[position].candidate.prediction
        return (made.high or 0.0) - (made.low or 0.0) > _VAGUE * units_per_index(made)

    def _allowed(self) -> list[int]:
        """The likeliest hit of each compound that was checked and is not rejected."""
        firsts = {self._compounds[position]: position for position in reversed(self._in_order)}
        kept = {position for position in firsts.values() if self._verdict(position) not in (REJECTED, FAILED)}
        return [position for position in self._in_order if position in kept]

    def _unchecked(self, position: int) -> str:
        others = [f"the best hit that could be checked is {self._called(each)}" for each in self._allowed()[:1]]
        hit = self._hits[position]
        error = hit.candidate.prediction.error or ""
        cause = error if hit.name and hit.name in error else f"{_short_name(hit)} has no prediction: {error}"
        return "; ".join([cause, *others])

    def _doubt(self) -> str:
        likeliest, *others = self._allowed()
        close = [each for each in others if self._confidences[each] >= _CLOSE_RIVAL * self._confidences[likeliest]]
        if self._is_poor(likeliest):
            return f"the likeliest hit, {self._called(likeliest)}, is a poor match"
        if close:
            rivals = [self._called(each) for each in (likeliest, *close[:_MOST_RIVALS_NAMED])]
            rivals += [f"{len(close) - _MOST_RIVALS_NAMED} more"] * (len(close) > _MOST_RIVALS_NAMED)
            return f"it may be {' or '.join(rivals)}"
        if self._verdict(likeliest) != PLAUSIBLE:
            return self._miss(likeliest)
        if self._setting.is_outbid:
            return f"{self._called(likeliest)} also fits another peak of the run"
        if not self.is_top(likeliest):
            return f"{self._called(likeliest)} fits, but is not likely enough to replace the top hit"
        if kind := look_alikes_of(self._hits[likeliest].candidate.prediction.smiles):
            return f"it may be {self._called(likeliest)} or {kind.isomer}"
        if self._is_vague(likeliest):
            return f"the prediction for {self._called(likeliest)} is too vague to support it"
        return f"{self._called(likeliest)} fits, but so could a compound that is not listed"

    def _miss(self, position: int) -> str:
        miss = (self._hits[position].candidate.difference or 0.0) + self._setting.offset
        size = f"{abs(miss):,.{0 if abs(miss) >= 10 else 1}f}"
        return f"{_short_name(self._hits[position])} would elute {size} units {'later' if miss > 0 else 'earlier'}"

    def _called(self, position: int) -> str:
        return f"{_short_name(self._hits[position])} ({self._confidences[position]:.2f})"


def _unnamed(hit: ListedHit, position: int) -> RankedHit:
    return RankedHit(
        hit.row, hit.name, hit.score, Candidate(position, hit.prediction, FAILED), "", answers.NOT_IDENTIFIED
    )


def _ranked(candidate: Candidate, hits: Sequence[ListedHit], remark: str) -> RankedHit:
    hit, prediction = hits[candidate.position], candidate.prediction
    names = dict.fromkeys(_common_name(hits[other]) for other in candidate.inseparable)
    twins = [_short(name) for name in names if name != _common_name(hit)]
    twins[_MOST_TWINS_NAMED:] = ["..."] * (len(twins) > _MOST_TWINS_NAMED)
    bleed = bleed_note(prediction.smiles, hit.name)
    told_from = f"cannot be told from {', '.join(twins)}" if twins else ""
    note = "; ".join(filter(None, dict.fromkeys([remark, prediction.error, bleed, told_from, *prediction.warnings])))
    # Beside a library's name, "failed" would read as a rejection.
    verdict = "" if candidate.verdict == FAILED and hit.is_only_named else candidate.verdict
    return RankedHit(
        hit.row, hit.name, hit.score, candidate, verdict, note, is_bleed=bool(bleed), is_as_typed=hit.is_as_typed
    )


def _common_name(hit: ListedHit) -> str:
    return common_name(hit.prediction.smiles, hit.name, hit.prediction.source) if hit.name else hit.prediction.input


def _short_name(hit: RankedHit) -> str:
    return _short(hit.common_name)


def _short(name: str) -> str:
    name = " ".join(name.partition("$$")[0].split())
    return name if len(name) <= _LONGEST_NAME else name[: _LONGEST_NAME - 3] + "..."
