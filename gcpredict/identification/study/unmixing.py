"""Two compounds at one index, each in runs of its own: what one treatment brings out may elute with another's."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gcpredict.identification.findings import tolerance_at
from gcpredict.identification.ranking import PLAUSIBLE, verdict, weigh_prediction
from gcpredict.identification.study.likeness import Profile, overlap, profile_of, reliability_of, soundness_of
from gcpredict.identification.study.runs import Cell, Line, Run

_SOUND = 0.8
_ALIKE, _UNLIKE = 0.35, 0.1
# Lists this reliable differ because the spectra do.
_RELIABLE = 0.9
# In a line's tolerances, which leaves room for a stale ladder.
_LENIENCE = 2.0


@dataclass
class _Kind:
    """Peaks with like hits, after the first and most reliable of them."""

    profile: Profile
    reliability: float
    cells: list[Cell] = field(default_factory=list)


def unmixed(runs: Sequence[Run], line: Line) -> list[list[Cell]]:
    """The line's cells, in one set for each compound.

    A short list's top hit often changes by chance. So it parts a line only if the change goes with the groups, and
    each of the names fits the index.
    """
    lists = [runs[cell.run].peaks[cell.place].named_hits for cell in line.cells]
    sound = [(reliability_of(hits), place) for place, hits in enumerate(lists) if soundness_of(hits) > _SOUND]
    kinds: list[_Kind] = []
    for reliability, place in sorted(sound, key=lambda each: -each[0]):
        profile = profile_of(lists[place])
        kind = next((kind for kind in kinds if overlap(profile, kind.profile) > _ALIKE), None)
        if kind is None:
            kinds.append(kind := _Kind(profile, reliability))
        kind.cells.append(line.cells[place])
    apart: list[_Kind] = []
    for kind in sorted(kinds, key=lambda kind: -len(kind.cells)):
        if all(_are_two(runs, line, kind, other) for other in apart):
            apart.append(kind)
    if len(apart) < 2:
        return [line.cells]
    taken = {cell.run for kind in apart for cell in kind.cells}
    for cell, hits in zip(line.cells, lists, strict=True):
        if cell.run not in taken:
            _likest(runs, cell, profile_of(hits), apart).cells.append(cell)
    return [sorted(kind.cells, key=lambda cell: cell.run) for kind in apart]


def _are_two(runs: Sequence[Run], line: Line, one: _Kind, other: _Kind) -> bool:
    if overlap(one.profile, other.profile) > _UNLIKE:
        return False
    if min(one.reliability, other.reliability) > _RELIABLE and min(len(one.cells), len(other.cells)) > 1:
        return True
    if _groups(runs, one) & _groups(runs, other):
        return False
    has_blanks = any(_groups(runs, kind) == {None} for kind in (one, other))
    fewest = 1 if has_blanks else 2 if all(len(_groups(runs, kind)) < len(kind.cells) for kind in (one, other)) else 3
    return all(len(kind.cells) >= fewest and _fits(runs, line, kind) for kind in (one, other))


def _groups(runs: Sequence[Run], kind: _Kind) -> set[str | None]:
    """The blanks are the group None."""
    return {None if runs[cell.run].is_blank else runs[cell.run].group for cell in kind.cells}


def _fits(runs: Sequence[Run], line: Line, kind: _Kind) -> bool:
    made = runs[kind.cells[0].run].peaks[kind.cells[0].place].top_hit.prediction
    if line.peak.ri is None or made.ri is None:
        return line.peak.ri is not None
    return verdict(weigh_prediction(made, line.peak.ri, _LENIENCE * tolerance_at(line.peak)).p_value) == PLAUSIBLE


def _likest(runs: Sequence[Run], cell: Cell, profile: Profile, kinds: list[_Kind]) -> _Kind:
    """By its hits, or if they say nothing, by its replicates."""

    def fit(kind: _Kind) -> float:
        has_replicate = any(runs[other.run].group == runs[cell.run].group for other in kind.cells)
        return overlap(profile, kind.profile) + _UNLIKE * has_replicate

    return max(kinds, key=fit)
