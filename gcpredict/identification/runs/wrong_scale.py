"""The warning that a run's indices cannot be what they are taken for."""

from collections.abc import Iterator, Sequence
from statistics import median

from gcpredict.errors import GCPredictError
from gcpredict.identification.peaks import Peak
from gcpredict.identification.ranking import REJECTED, default_tolerance, verdict, weigh_prediction
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.prediction.result import ALKANE, Prediction
from gcpredict.prediction.scales import converter
from gcpredict.retention.ladders.scales import SCALES

_FEWEST_PEAKS = 3
_FAR_OFF_SHARE, _FITTING_SHARE = 0.85, 0.6
_POSSIBLE_INDICES = (300.0, 6000.0)


def all_far_off(peaks: Sequence[Peak]) -> str:
    """A warning if nearly every peak's measured index is far from all of its hits, else "".

    One or two peaks may simply have wrong hits, so they are only questioned if no index could have their values.
    """
    judged = [peak for peak in peaks if peak.index is not None and peak.best_first()]
    if not judged:
        return ""
    indices = [peak.index or 0.0 for peak in judged]
    far = sum(_is_far_off(peak, index) for peak, index in zip(judged, indices, strict=True))
    if far < _FAR_OFF_SHARE * len(judged):
        return ""
    first = judged[0].predictions[judged[0].best_first()[0]]
    if len(set(indices)) < _FEWEST_PEAKS and _could_be_index(median(indices), first):
        return ""
    which = "every hit is" if far == len(judged) else f"the hits of {far} of {len(judged)} peaks are all"
    opening = f"{which} far off the measured index: another scale, phase or unit?"
    if scale := _likely_scale(judged, first):
        return f"{opening} The values fit the {scale} scale (--scale {scale})"
    return opening


def _hits(peak: Peak) -> Iterator[Prediction]:
    return (peak.predictions[position] for position in peak.best_first())


def _is_far_off(peak: Peak, index: float) -> bool:
    weights = (weigh_prediction(hit, index, default_tolerance(hit.scale, hit.ri)) for hit in _hits(peak))
    return all(verdict(weight.p_value) == REJECTED for weight in weights)


def _conditions_of(prediction: Prediction) -> Conditions:
    return Conditions(find_phase(prediction.phase), prediction.temperature_c)


def _could_be_index(value: float, like: Prediction) -> bool:
    try:
        on_alkanes = value if like.scale == ALKANE else converter(like.scale, _conditions_of(like)).to_alkane(value)
    except GCPredictError:
        return True
    lowest, highest = _POSSIBLE_INDICES
    return lowest <= on_alkanes <= highest


def _likely_scale(peaks: Sequence[Peak], like: Prediction) -> str:
    """The other scale, if any, on which most of the measured values are plausible for one of their hits."""
    fitting = {}
    for name in (name for name in SCALES if name != like.scale):
        try:
            stated, other = (converter(scale, _conditions_of(like)) for scale in (like.scale, name))
            indices = [stated.from_alkane(other.to_alkane(peak.index or 0.0)) for peak in peaks]
        except GCPredictError:
            continue
        fitting[name] = sum(not _is_far_off(peak, index) for peak, index in zip(peaks, indices, strict=True))
    best = max(fitting, key=fitting.__getitem__, default="")
    return best if best and fitting[best] >= _FITTING_SHARE * len(peaks) else ""
