"""Peaks that the software listed more than once, as deconvolution does for each ion that it takes for a model."""

from collections.abc import Sequence

from gcpredict.identification.study.likeness import overlap
from gcpredict.identification.study.matching import Feature, second_time_odds

# In alkane units. No column separates peaks that are this close; the second is about a scan.
_UNRESOLVED, _ONE_SCAN = 1.2, 0.5
_ALIKE = 0.7
_SAME_AREA = 0.8


def as_one_peak(features: Sequence[Feature], areas: Sequence[float | None]) -> list[list[Feature]]:
    """A run's features, which are in order of position, in sets that are each one peak. The largest leads its set.

    `areas` are by the features' places.
    """
    peaks: list[list[Feature]] = []
    for feature in features:
        near = [peak for peak in peaks[-20:] if feature.position - peak[0].position <= _UNRESOLVED]
        own = next((peak for peak in near if any(_is_repeat(feature, other, areas) for other in peak)), None)
        if own is None:
            peaks.append([feature])
        else:
            own.append(feature)
    for peak in peaks:
        peak.sort(key=lambda feature: (-(areas[feature.place] or 0.0), -feature.reliability))
    return sorted(peaks, key=lambda peak: peak[0].position)


def _is_repeat(one: Feature, other: Feature, areas: Sequence[float | None]) -> bool:
    if one.second is not None and other.second is not None and second_time_odds(one.second, other.second) < 5:
        return False
    if overlap(one.profile, other.profile) > _ALIKE:
        return True
    # With other hits, it takes the same size to show that it is not a second compound under the same peak.
    smaller, larger = sorted(areas[each.place] or 0.0 for each in (one, other))
    return one.position - other.position <= _ONE_SCAN and smaller > _SAME_AREA * larger
