"""What each line of a study is: the lines are judged together, as the peaks of one run are."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

from gcpredict.identification.answers import BACKGROUND, UNCERTAIN, RankedHit, RankedPeak
from gcpredict.identification.background import background_reasons
from gcpredict.identification.findings import CREDIBLE
from gcpredict.identification.ranking import REJECTED
from gcpredict.identification.runs.review import Review, review
from gcpredict.identification.study.likeness import label_of
from gcpredict.identification.study.pooling import mean_odds
from gcpredict.identification.study.runs import Line, Run
from gcpredict.molecules.identity import formula_of_smiles, identity_of

_WORTH_A_GUESS = 0.4
# The share of a line's area whose peaks must list a compound, or an isomer, for the line to be that compound alone.
_LEAST_BACKING = 0.25


@dataclass(frozen=True)
class Answer:
    """A line without an answer may have a `guess`. If another line is likelier to be that, `owner` is its place.

    Without a guess it may be credible as `isomer_of` a hit, or as that hit. A line `is_mixed` if its likeliest hit
    comes from its small peaks only.
    """

    peak: RankedPeak
    background: str = ""
    guess: RankedHit | None = None
    owner: int | None = None
    is_mixed: bool = False
    isomer_of: RankedHit | None = None


def identify(runs: Sequence[Run], lines: Sequence[Line], tolerance: float | None) -> tuple[list[Answer], Review]:
    reviewed = review([line.peak for line in lines], tolerance, weigh=mean_odds)
    reasons = [background_reasons(run.peaks) for run in runs]
    answers = []
    for line, peak in zip(lines, reviewed.peaks, strict=True):
        votes = Counter(reasons[cell.run][cell.place] for cell in line.cells)
        leader = peak.best or _guess(peak)
        is_mixed = leader is not None and _backing(runs, line, leader) < _LEAST_BACKING
        guess = None if peak.best or is_mixed else leader
        isomer_of = None if leader else _among_isomers(peak)
        answers.append(Answer(peak, _background(peak, votes), guess, is_mixed=is_mixed, isomer_of=isomer_of))
    return _one_line_each(lines, answers, len(runs) == 1), reviewed


def _background(peak: RankedPeak, votes: Counter[str]) -> str:
    """The solvent front is known by its place in a run, so the runs are asked too."""
    if peak.finding == BACKGROUND:
        return peak.note.rpartition("; ")[2]
    if peak.best or 2 * votes[""] >= votes.total():
        return ""
    return next(reason for reason, _ in votes.most_common() if reason)


def _allowed(peak: RankedPeak) -> list[RankedHit]:
    return [hit for hit in peak.hits if hit.candidate.prediction.ri and hit.verdict != REJECTED and not hit.is_bleed]


def _guess(peak: RankedPeak) -> RankedHit | None:
    leader = max(_allowed(peak), key=lambda hit: hit.confidence or 0.0, default=None)
    return leader if leader and (leader.confidence or 0.0) >= _WORTH_A_GUESS else None


def _among_isomers(peak: RankedPeak) -> RankedHit | None:
    """The best match of those isomers that are credible together, as the dichlorobenzoic acids may be."""
    by_formula: dict[str, list[RankedHit]] = {}
    for hit in _allowed(peak):
        by_formula.setdefault(formula_of_smiles(hit.candidate.prediction.smiles or ""), []).append(hit)
    for isomers in by_formula.values():
        # The hits of one compound have one confidence.
        if sum({hit.candidate.confidence or 0.0 for hit in isomers}) >= CREDIBLE:
            return max(isomers, key=lambda hit: hit.score or 0.0)
    return None


def _backing(runs: Sequence[Run], line: Line, hit: RankedHit) -> float:
    """The best matches have most say in a line's odds, though they may be of a trace under another compound."""
    formula = formula_of_smiles(hit.candidate.prediction.smiles or "")
    backing = total = 0.0
    for cell in line.cells:
        peaks = [runs[cell.run].peaks[place] for place in (cell.place, *cell.duplicates)]
        structures = [each.prediction.smiles for peak in peaks for each in peak.named_hits if each.prediction.smiles]
        size = (peaks[0].area or 1.0) if structures else 0.0
        total += size
        backing += size * (formula in map(formula_of_smiles, structures))
    return backing / total if total else 1.0


def _one_line_each(lines: Sequence[Line], answers: list[Answer], is_one_run: bool) -> list[Answer]:
    """Of the lines that have one answer or guess, the likeliest keeps it. One run's answers stay as `rank` has them."""
    claims: dict[Hashable, dict[int, RankedHit]] = {}
    for place, answer in enumerate(answers):
        hit = answer.peak.best or answer.guess
        if hit and not answer.background and (smiles := hit.candidate.prediction.smiles):
            claims.setdefault((identity_of(smiles), label_of(hit.candidate.prediction)), {})[place] = hit
    settled = list(answers)
    for hits in claims.values():
        answered = [place for place in hits if answers[place].peak.best]
        owner = max(answered or hits, key=lambda place: _claim(lines[place], hits[place]))
        for place in hits.keys() - {owner}:
            peak = answers[place].peak
            if peak.best and not is_one_run:
                peak = replace(peak, finding=UNCERTAIN, best=None)
            if answers[place].is_mixed:
                settled[place] = replace(answers[place], peak=peak)
            else:
                settled[place] = Answer(peak, guess=hits[place], owner=owner)
    return settled


def _claim(line: Line, hit: RankedHit) -> float:
    """A tail or a ghost is in fewer runs than the compound itself, and smaller."""
    confidence = min(hit.confidence or 0.0, 0.999)
    return confidence / (1 - confidence) * len(line.cells) * math.sqrt(line.peak.area or 1.0)
