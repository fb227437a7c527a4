"""Where the peaks of one programme's runs lie, on an axis whose unit is about an alkane unit."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gcpredict.identification.peaks import ListedPeak
from gcpredict.identification.study.likeness import profile_of, reliability_of, soundness_of
from gcpredict.identification.study.matching import Feature
from gcpredict.identification.study.runs import Run
from gcpredict.prediction.result import units_per_index

# Without indices, the last peak is taken to be this far from the injection. The scatter is measured, so it need not be.
_USUAL_RUN = 1500.0
_CROWDING_REACH, _LEAST_CROWDING = 50.0, 0.02
# A peak with all of its run's area would be out of place by about this much.
_OVERLOAD = 5.0
# And so would one too faint to match anything.
_FAINT = 0.8


@dataclass(frozen=True)
class Axis:
    """A peak lies at its index over `unit`. One without is placed by its time, along the line through these points."""

    unit: float
    times: np.ndarray
    positions: np.ndarray

    @classmethod
    def of(cls, runs: Sequence[Run]) -> "Axis":
        peaks = [(run.time_of(place), peak) for run in runs for place, peak in enumerate(run.peaks)]
        unit = usual_unit([peak for _, peak in peaks])
        last = max((time for time, _ in peaks if time), default=1.0)
        points = sorted((time, peak.ri / unit) for time, peak in peaks if time is not None and peak.ri is not None)
        if not points:
            return cls(unit, np.array([0.0, last]), np.array([0.0, _USUAL_RUN]))
        times, positions = np.array(points).T
        slope = np.ptp(positions) / np.ptp(times) if np.ptp(times) else _USUAL_RUN / last
        ends = (positions[0] - slope * times[0], positions[-1] + slope * (last - times[-1]))
        return cls(unit, np.r_[0.0, times, last], np.r_[ends[0], positions, ends[1]])

    def index_of(self, run: Run, place: int) -> float | None:
        """The peak's own, or what the other peaks of the programme give for its time."""
        time, ri = run.time_of(place), run.peaks[place].ri
        if ri is not None or time is None or len(self.times) < 4 or not self.times[1] <= time <= self.times[-2]:
            return ri
        return self.unit * float(np.interp(time, self.times, self.positions))

    def position_of(self, run: Run, place: int) -> float | None:
        if (ri := run.peaks[place].ri) is not None:
            return ri / self.unit
        time = run.time_of(place)
        return None if time is None else float(np.interp(time, self.times, self.positions))


def usual_unit(peaks: Sequence[ListedPeak]) -> float:
    """One alkane unit on the scale of the peaks' hits."""
    units = [units_per_index(peak.hits[0].prediction) for peak in peaks if peak.hits and peak.hits[0].prediction.ri]
    return float(np.median(units)) if units else 1.0


def features_of(
    peaks: Sequence[ListedPeak], positions: Sequence[float | None], second_times: Sequence[float | None]
) -> list[Feature]:
    """In order of position, without the peaks that have none."""
    placed = sorted((position, place) for place, position in enumerate(positions) if position is not None)
    along = np.array([position for position, _ in placed])
    neighbours = np.searchsorted(along, along + _CROWDING_REACH) - np.searchsorted(along, along - _CROWDING_REACH)
    crowdings = np.maximum(neighbours / (2 * _CROWDING_REACH), _LEAST_CROWDING).tolist()
    total_area = sum(peak.area or 0.0 for peak in peaks) or 1.0
    features = []
    for (position, place), crowding in zip(placed, crowdings, strict=True):
        hits, share = peaks[place].named_hits, (peaks[place].area or 0.0) / total_area
        # Among few peaks, a large share is no sign of a large amount.
        overload = _OVERLOAD * max(share - 2 / len(peaks), 0.0)
        slack, reliability = _FAINT * (1 - soundness_of(hits)), reliability_of(hits)
        second = second_times[place]
        features.append(Feature(place, position, profile_of(hits), reliability, crowding, slack, overload, second))
    return features
