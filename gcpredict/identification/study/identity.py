"""What each line of a study is: the lines are judged together, as the peaks of one run are."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

from gcpredict.identification.answers import BACKGROUND, UNCERTAIN, RankedHit, RankedPeak
from gcpredict.identification.background import background_reasons
from gcpredict.identification.ranking import REJECTED
from gcpredict.identification.runs.review import Review, review
from gcpredict.identification.study.pooling import mean_odds
from gcpredict.identification.study.runs import Line, Run
from gcpredict.molecules.identity import Identity, identity_of

_WORTH_A_GUESS = 0.4


@dataclass(frozen=True)
class Answer:
    """`owner` is the place of another line that is likelier to be the compound that this one's hits say.

    A line without an answer may have a `guess`, which is the answer of no other line.
    """

    peak: RankedPeak
    background: str = ""
    owner: int | None = None
    guess: RankedHit | None = None


def identify(runs: Sequence[Run], lines: Sequence[Line], tolerance: float | None) -> tuple[list[Answer], Review]:
    reviewed = review([line.peak for line in lines], tolerance, weigh=mean_odds)
    reasons = [background_reasons(run.peaks) for run in runs]
    answers = []
    for line, peak in zip(lines, reviewed.peaks, strict=True):
        votes = Counter(reasons[cell.run][cell.place] for cell in line.cells)
        answers.append(Answer(peak, _background(peak, votes)))
    return _with_guesses(lines, _one_line_each(lines, answers, len(runs) == 1)), reviewed


def _background(peak: RankedPeak, votes: Counter[str]) -> str:
    """The solvent front is known by its place in a run, so the runs are asked too."""
    if peak.finding == BACKGROUND:
        return peak.note.rpartition("; ")[2]
    if peak.best or 2 * votes[""] >= votes.total():
        return ""
    return next(reason for reason, _ in votes.most_common() if reason)


def _one_line_each(lines: Sequence[Line], answers: list[Answer], is_one_run: bool) -> list[Answer]:
    """Of the lines that have one answer, the likeliest keeps it. One run is left as `rank` judges it."""
    claims: dict[Identity, list[int]] = {}
    for place, answer in enumerate(answers):
        if answer.peak.best and not answer.background and (smiles := answer.peak.best.candidate.prediction.smiles):
            claims.setdefault(identity_of(smiles), []).append(place)
    settled = list(answers)
    for places in claims.values():
        owner = max(places, key=lambda place: _claim(lines[place], answers[place].peak.confidence))
        for place in set(places) - {owner}:
            peak = answers[place].peak
            settled[place] = Answer(peak if is_one_run else replace(peak, finding=UNCERTAIN, best=None), owner=owner)
    return settled


def _with_guesses(lines: Sequence[Line], answers: list[Answer]) -> list[Answer]:
    taken = {answer.peak.best.common_name for answer in answers if answer.peak.best}
    guesses = {}
    for place, answer in enumerate(answers):
        allowed = [hit for hit in answer.peak.hits if hit.verdict != REJECTED and not hit.is_bleed]
        leader = max(allowed, key=lambda hit: hit.confidence or 0.0, default=None)
        if leader and not answer.peak.best and (leader.confidence or 0.0) >= _WORTH_A_GUESS:
            guesses[place] = leader
    guessed = list(answers)
    for place in sorted(guesses, key=lambda place: -_claim(lines[place], guesses[place].confidence)):
        if guesses[place].common_name not in taken:
            taken.add(guesses[place].common_name)
            guessed[place] = replace(answers[place], guess=guesses[place])
    return guessed


def _claim(line: Line, confidence: float | None) -> float:
    """A tail or a ghost is in fewer runs than the compound itself, and smaller."""
    confidence = min(confidence or 0.0, 0.999)
    return confidence / (1 - confidence) * len(line.cells) * math.sqrt(line.peak.area or 1.0)
