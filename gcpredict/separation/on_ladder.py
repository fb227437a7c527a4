"""The chromatogram to expect from some structures, a ladder and a plate count."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

from gcpredict.errors import DataError
from gcpredict.models import catalogue
from gcpredict.prediction.engine import ModelName, Source
from gcpredict.prediction.predictor import Predictor
from gcpredict.prediction.result import Prediction
from gcpredict.retention.isothermal.peaks import BASELINE_RESOLUTION, base_width, resolution_from_widths
from gcpredict.retention.ladders.ladder import Ladder, convert_or_explain
from gcpredict.support.checks import positive

# In a programmed run a peak leaves the column at k ≈ 2, so it is as wide as an isothermal peak at 3 t0. At usual
# heating rates neighbouring alkanes are about 1.5 t0 apart, which gives t0 where it is not known.
_EXIT_TIME_IN_DEAD_TIMES = 3.0
_DEAD_TIMES_PER_CARBON = 1.5


@dataclass(frozen=True)
class SimulatedPeak:
    """Times and the base `width` are in the ladder's unit; `resolution` is from the next peak.

    `coelutes` marks a resolution below 1.5 from either neighbour, and `order_uncertain` a neighbour within the
    prediction's interval. A peak with no time has the reason in `note`.
    """

    position: int
    prediction: Prediction
    time: float | None = None
    earliest: float | None = None
    latest: float | None = None
    width: float | None = None
    resolution: float | None = None
    coelutes: bool = False
    order_uncertain: bool = False
    note: str = ""


AnyPeak = TypeVar("AnyPeak", bound=SimulatedPeak)


class _Gap(NamedTuple):
    resolution: float
    may_swap: bool


def simulate(
    structures: Iterable[Source],
    ladder: Ladder,
    plates: float,
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.GENERAL,
    *,
    length_ratio: float = 1.0,
    extrapolate: bool = False,
    derivatize: str | None = None,
) -> list[SimulatedPeak]:
    """Peaks in order of elution, then those that could not be placed.

    `length_ratio` is another column's length over this one's, at the same gas velocity and with any ramp slowed to
    match: times and plates grow with it, and resolution with its square root.
    """
    predictor = Predictor(phase, temperature, model, derivatize=derivatize)
    return place_peaks(list(predictor.predict_many(structures)), ladder, plates, length_ratio, extrapolate)


def place_peaks(
    predictions: Sequence[Prediction], ladder: Ladder, plates: float, length_ratio: float, extrapolate: bool
) -> list[SimulatedPeak]:
    if not isinstance(ladder, Ladder):
        raise DataError("the ladder must be a Ladder, such as Ladder({10: 5.2, 11: 7.9}) or read_ladder(path)")
    plates = positive(plates, "the plate count") * positive(length_ratio, "the length ratio")
    peaks = [_place(i, each, ladder, plates, length_ratio, extrapolate) for i, each in enumerate(predictions)]
    return in_elution_order(peaks, _intervals_reach)


def in_elution_order(peaks: Sequence[AnyPeak], may_swap: Callable[[AnyPeak, AnyPeak], bool]) -> list[AnyPeak]:
    """The peaks by time, each with its resolution and flags, and then those that have no time."""
    placed = sorted((peak for peak in peaks if peak.time is not None), key=lambda peak: peak.time or 0)
    gaps = [_Gap(_resolution(*pair), may_swap(*pair)) for pair in pairwise(placed)]
    for i, peak in enumerate(placed):
        around = gaps[max(i - 1, 0) : i + 1]
        placed[i] = replace(
            peak,
            resolution=gaps[i].resolution if i < len(gaps) else None,
            coelutes=any(gap.resolution < BASELINE_RESOLUTION for gap in around),
            order_uncertain=any(gap.may_swap for gap in around),
        )
    return placed + [peak for peak in peaks if peak.time is None]


def _place(
    position: int, prediction: Prediction, ladder: Ladder, plates: float, length_ratio: float, extrapolate: bool
) -> SimulatedPeak:
    if prediction.ri is None or prediction.low is None or prediction.high is None:
        return SimulatedPeak(position, prediction, note=prediction.error or "")
    time, note = convert_or_explain(ladder.time, prediction.ri, extrapolate)
    if time is None:
        return SimulatedPeak(position, prediction, note=note)
    earliest, latest = (
        convert_or_explain(ladder.time, index, True)[0] or ladder.dead_time
        for index in (prediction.low, prediction.high)
    )
    spread_as_if_at = time if ladder.method == "kovats" else _EXIT_TIME_IN_DEAD_TIMES * _dead_time(ladder)
    return SimulatedPeak(
        position,
        prediction,
        time=length_ratio * time,
        earliest=length_ratio * earliest,
        latest=length_ratio * latest,
        width=length_ratio * base_width(spread_as_if_at, plates),
        note=note,
    )


def _dead_time(ladder: Ladder) -> float:
    first, last = min(ladder.times), max(ladder.times)
    return ladder.dead_time or (ladder.times[last] - ladder.times[first]) / (last - first) / _DEAD_TIMES_PER_CARBON


def _resolution(first: SimulatedPeak, second: SimulatedPeak) -> float:
    return resolution_from_widths((second.time or 0) - (first.time or 0), first.width or 0, second.width or 0)


def _intervals_reach(first: SimulatedPeak, second: SimulatedPeak) -> bool:
    return (first.latest or 0) > (second.time or 0) or (second.earliest or 0) < (first.time or 0)
