"""Homologous series among a run's top hits, which are ladders: their members elute at even steps."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from gcpredict.identification.calibration.claims import LEAST_ERROR, Claim
from gcpredict.identification.calibration.rising_curve import Reading, RisingCurves
from gcpredict.support.student_t import T_AT_90_PERCENT

# In a SMILES: a run of dimethylsiloxane units, or else of carbons.
_REPEATED_UNITS = (re.compile(r"(\[Si\]\(C\)\(C\)O)+"), re.compile(r"(C){2,}(?![a-z])"))
_FEWEST_NAMED, _MOST_PLACES, _LONGEST_STEP, _NEXT_FEW = 4, 3, 2, 3
# As logarithms: how much the time per unit may change between named members, and towards one that is misnamed.
_EVEN, _VERY_EVEN = 0.3, 0.1
_MEMBER_WEIGHT = 0.95
# In alkane units: how far members lie from a straight line, and how sure a curve must be to place that line.
_BEND, _SURE_MARGIN = 8.0, 40.0


@dataclass(frozen=True)
class _Family:
    """The SMILES before and after the repeated unit."""

    head: str
    unit: str
    tail: str


@dataclass(frozen=True)
class _Member:
    units: int
    claim: Claim


def as_ladders(claims: Sequence[Claim], curves: RisingCurves) -> list[Claim]:
    """A firm claim for each peak in an even series. `curves` are those of the hits one by one, and may veto it."""
    families: dict[_Family, list[_Member]] = {}
    for claim in claims:
        if claim.is_top and (run := _longest_run(claim.compound)):
            family = _Family(claim.compound[: run.start()], run[1], claim.compound[run.end() :])
            families.setdefault(family, []).append(_Member(len(run[0]) // len(run[1]), claim))
    rungs: dict[int, Claim] = {}
    for family, members in families.items():
        named = _evenly_spaced(members)
        if len(named) < _FEWEST_NAMED:
            continue
        series = _with_misnamed(named, members, family)
        readings = [curves.read(each.claim.time) if curves.covers(each.claim.time) else None for each in series]
        if _is_borne_out(series, readings):
            rungs |= {claim.peak: claim for claim in _straightened(series, readings)}
    return sorted(rungs.values(), key=lambda claim: claim.time)


def _longest_run(smiles: str) -> re.Match[str] | None:
    for pattern in _REPEATED_UNITS:
        if runs := list(pattern.finditer(smiles)):
            return max(runs, key=lambda run: len(run[0]))
    return None


def _pace(first: _Member, second: _Member) -> float:
    """The time for each unit."""
    return (second.claim.time - first.claim.time) / (second.units - first.units)


def _support(members: Sequence[_Member]) -> float:
    return sum(each.claim.weight * math.sqrt(each.claim.repeats) for each in members)


def _evenly_spaced(members: list[_Member]) -> list[_Member]:
    """The best supported chain whose names rise with time, at a pace that changes only slowly."""
    places: dict[int, list[_Member]] = {}
    for member in sorted(members, key=lambda each: -_support([each])):
        places.setdefault(member.units, []).append(member)
    ending_at: dict[_Member, list[list[_Member]]] = {}
    for units in sorted(places):
        lighter = [each for step in range(1, _LONGEST_STEP + 1) for each in places.get(units - step, [])[:_MOST_PLACES]]
        for member in places[units][:_MOST_PLACES]:
            ending_at[member] = []
            for before in (each for each in lighter if each.claim.time < member.claim.time):
                pace = _pace(before, member)
                even = [chain for chain in ending_at[before] if abs(math.log(pace / _pace(*chain[-2:]))) < _EVEN]
                ending_at[member].append([*max(even, key=_support, default=[before]), member])
    chains = [chain for chains in ending_at.values() for chain in chains]
    return max(chains, key=lambda chain: (len(chain) >= _FEWEST_NAMED, _support(chain)), default=[])


def _with_misnamed(named: list[_Member], members: list[_Member], family: _Family) -> list[_Member]:
    """Heavy homologues have the same spectrum, so one of any name carries the series on if it comes on time."""
    series = list(named)
    while following := _next_on_time(series[-2], series[-1], members, family):
        series.append(following)
    return series


def _next_on_time(before: _Member, last: _Member, members: list[_Member], family: _Family) -> _Member | None:
    """Only the family's next few peaks count: among many, one is on time by chance."""
    later = [each.claim for each in members if each.claim.time > last.claim.time][:_NEXT_FEW]
    last_step = last.units - before.units
    for step in range(1, last_step + 1):
        for claim in later:
            if abs(math.log((claim.time - last.claim.time) / step / _pace(before, last))) < _VERY_EVEN:
                compound = family.head + family.unit * (last.units + step) + family.tail
                value = last.claim.value + step * (last.claim.value - before.claim.value) / last_step
                return _Member(
                    last.units + step, replace(claim, compound=compound, value=value, error=last.claim.error)
                )
    return None


def _is_borne_out(series: list[_Member], readings: list[Reading | None]) -> bool:
    """A search can name a whole series one carbon too long, and then the other hits are against nearly all of it."""
    agreeing = 0
    for member, reading in zip(series, readings, strict=True):
        allowed = math.inf if reading is None else math.hypot(reading.reach, T_AT_90_PERCENT * member.claim.error)
        agreeing += reading is None or abs(reading.value - member.claim.value) <= allowed
    return agreeing >= _FEWEST_NAMED - 1


def _straightened(series: list[_Member], readings: list[Reading | None]) -> Iterator[Claim]:
    """Where the model knows a series only roughly, as it does the siloxanes, the run shows its offset and step."""
    design = np.array([(1.0, each.units) for each in series])
    predicted, errors = np.array([(each.claim.value, each.claim.error) for each in series]).T
    # Members share most of their error, so together the predictions count as two.
    weights = 2 / len(series) / errors**2
    precision, pull = design.T @ (weights[:, None] * design), design.T @ (weights * predicted)
    for row, member, reading in zip(design, series, readings, strict=True):
        if member.claim.is_bleed and reading and reading.margin < _SURE_MARGIN:
            weight = 1 / (_BEND**2 + (reading.margin / 1.645) ** 2)
            precision, pull = precision + weight * np.outer(row, row), pull + weight * reading.value * row
    covariance = np.linalg.inv(precision)
    for row, member in zip(design, series, strict=True):
        claim = replace(member.claim, weight=_MEMBER_WEIGHT)
        error = math.sqrt(row @ covariance @ row + _BEND**2 + LEAST_ERROR**2)
        yield replace(claim, value=float(row @ covariance @ pull), error=error) if error < claim.error else claim
