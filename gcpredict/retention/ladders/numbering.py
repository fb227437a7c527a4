"""Give the members of a series their carbon numbers, from the spacing of their times and from their names."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from gcpredict.retention.ladders.series import RunPeak, roughness

# Costs are as in series.py. A search names about half of a series rightly, and its wrong names scatter.
_AGREEING_NAME, _STEP_CHANGE, _SPACING_WEIGHT = 2.0, 3.0, 1.5
_EVEN_MIX = 0.5
_STEPS = (1, 2, 3, 4)
_FEWEST_FOR_CURVATURE = 4
_SUDDEN = 0.27
_HOPELESS = 12.0


class Numbering(NamedTuple):
    """The next best numbering costs `margin` more, and has the same numbers for the first `shared` members."""

    carbons: tuple[int, ...]
    margin: float
    shared: int


class _Path(NamedTuple):
    """`places` are positions in the list of possible markers. `strain` is the part of the cost that the times give."""

    cost: float
    places: tuple[int, ...]
    strain: float = 0.0
    growth: float | None = None


def number_series(members: Sequence[RunPeak], possible: Sequence[int], given: Sequence[int] = ()) -> Numbering | None:
    """The likeliest numbers among the `possible`, starting with those `given`; None if there are too few."""
    # Beyond the heaviest name, one start is as good as another.
    heaviest = max([member.carbons or 0 for member in members] + list(given)) + 1
    paths = [_Path(_naming(members[0], n), (place,)) for place, n in enumerate(possible) if n <= heaviest]
    for count in range(len(members)):
        if count:
            paths = [longer for path in paths for longer in _extensions(path, members, possible, bool(given))]
        if count < len(given):
            paths = [path for path in paths if possible[path.places[-1]] == given[count]]
        paths = _worth_keeping(paths)
    if not paths:
        return None
    best = paths[0]
    carbons = tuple(possible[place] for place in best.places)
    if len(paths) == 1:
        return Numbering(carbons, math.inf, len(members))
    shared = [mine == its for mine, its in zip(best.places, paths[1].places, strict=True)].index(False)
    return Numbering(carbons, paths[1].cost - best.cost, shared)


def names_fit_spacing(members: Sequence[RunPeak]) -> bool:
    """Whether every member has a marker's name, in order, and no jump in the names lacks its gap in the times."""
    steps = [(heavier.carbons or 0) - (lighter.carbons or math.inf) for lighter, heavier in pairwise(members)]
    if not steps or min(steps) <= 0:
        return False
    gaps = [later.time - earlier.time for earlier, later in pairwise(members)]
    for place in range(1, len(steps)):
        as_if_alike = math.log(gaps[place] / gaps[place - 1])
        as_named = as_if_alike - math.log(steps[place] / steps[place - 1])
        if abs(as_named) > abs(as_if_alike) and abs(as_named) > _SUDDEN:
            return False
        # A gap of twice the last, between names that follow each other, in a run that is not isothermal.
        was_steady = place > 1 and abs(math.log(gaps[place - 1] / gaps[place - 2])) < _SUDDEN / 2
        if was_steady and as_named > 2 * _SUDDEN:
            return False
    return True


def even_mix_share(times: Sequence[float], first: int) -> float:
    """Near 0 if these are consecutive homologues from `first`, and near 1 if they are every second one.

    On a steady ramp the spacing shrinks by about 1.1 / (n + 6) for each carbon, so twice as fast in an even series.
    It is 0 too where there is no such ramp to judge by.
    """
    spacings = [later - earlier for earlier, later in pairwise(times)]
    shares = []
    for place, (before, after) in enumerate(pairwise(spacings), 1):
        if (shrinking := math.log(before / after)) > 0.01:
            single, double = _shrinking(first + place), 2 * _shrinking(first + 2 * place)
            shares.append((shrinking - single) / max(double - single, 1e-3))
    # A faster second ramp shrinks a few spacings much more.
    return sorted(shares)[len(shares) // 3] if len(shares) >= _FEWEST_FOR_CURVATURE else 0.0


def _shrinking(carbons: int) -> float:
    return 1.1 / (carbons + 6)


def _naming(member: RunPeak, carbons: int) -> float:
    return -_AGREEING_NAME if member.carbons == carbons else 0.0


def _extensions(path: _Path, members: Sequence[RunPeak], possible: Sequence[int], anchored: bool) -> Iterator[_Path]:
    count, last = len(path.places), path.places[-1]
    step_before = last - path.places[-2] if count > 1 else 1
    gap = members[count].time - members[count - 1].time
    for step in _STEPS:
        if (place := last + step) >= len(possible):
            return
        strain, growth = _STEP_CHANGE * abs(step - step_before) + max(step - 2, 0), None
        if count == 1 and step == 2 and possible[last] % 2 == 0 and not anchored:
            strain = _EVEN_MIX
        if count > 1:
            before = (members[count - 1].time - members[count - 2].time) / (possible[last] - possible[path.places[-2]])
            growth = math.log(gap / (possible[place] - possible[last]) / before)
            strain += _SPACING_WEIGHT * roughness(growth, path.growth)
        cost = path.cost + strain + _naming(members[count], possible[place])
        yield _Path(cost, (*path.places, place), path.strain + strain, growth)


def _worth_keeping(paths: list[_Path]) -> list[_Path]:
    """Cheapest first. Paths that end alike have the same future, so a third can be neither best nor next best."""
    most_strain = min((path.strain for path in paths), default=0) + _HOPELESS
    endings: Counter[tuple[int, ...]] = Counter()
    kept = []
    for path in sorted((path for path in paths if path.strain < most_strain), key=lambda path: path.cost):
        endings[path.places[-3:]] += 1
        if endings[path.places[-3:]] <= 2:
            kept.append(path)
    return kept
