"""The best hit of each peak, which is the evidence for any question about a whole run."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from gcpredict.identification.bleed import bleed_note
from gcpredict.identification.calibration.rising_curve import Points
from gcpredict.identification.peaks import Peak, spectral_order
from gcpredict.molecules.identity import is_n_alkane, skeleton_of
from gcpredict.prediction.result import Prediction, units_per_index
from gcpredict.support.student_t import T_AT_90_PERCENT

# The chance that a best hit is right. Alkanes' spectra are all alike, so theirs is often the wrong homologue.
_TRUST, _WEAK_MATCH_TRUST, _ALKANE_TRUST = 0.75, 0.5, 0.35
# Software scores on many scales, so a match is weak by comparison with the run's best.
_WEAK_MATCH = 0.8
# In alkane units: even an exact index is no closer to a smooth curve than this.
_LEAST_ERROR = 8.0


@dataclass(frozen=True)
class BestHit:
    """`place` is the peak's among the run's peaks, and `trust` the chance that the hit is right."""

    place: int
    peak: Peak
    prediction: Prediction
    skeleton: str
    trust: float


def best_hits(peaks: Sequence[Peak]) -> list[BestHit]:
    """For each peak, its best hit that has a structure and an index. Bleed elutes anywhere, so it is left out."""
    all_scores = [score for peak in peaks if peak.scores is not None for score in peak.scores if score and score > 0]
    weak_score = _WEAK_MATCH * max(all_scores, default=0.0)
    found = []
    for place, peak in enumerate(peaks):
        if not (ranked := peak.best_first()):
            continue
        position = ranked[0]
        hit = peak.predictions[position]
        if not hit.smiles or bleed_note(hit.smiles):
            continue
        score = None if peak.scores is None else peak.scores[position]
        is_top = position == spectral_order(len(peak.predictions), peak.scores)[0]
        is_weak = not is_top or (score is not None and score < weak_score)
        trust = _ALKANE_TRUST if is_n_alkane(hit.smiles) else _WEAK_MATCH_TRUST if is_weak else _TRUST
        found.append(BestHit(place, peak, hit, skeleton_of(hit.smiles), trust))
    return found


def in_order_of_time(hits: Sequence[BestHit]) -> list[BestHit]:
    """Without those whose peak has no time."""
    return sorted((hit for hit in hits if hit.peak.has_time), key=lambda hit: hit.peak.time or 0.0)


def usual_unit(hits: Sequence[BestHit]) -> float:
    """One alkane unit on the hits' scale, in the middle of the run."""
    return float(np.median([units_per_index(hit.prediction) for hit in hits]))


def as_points(hits: Sequence[BestHit], unit: float) -> Points:
    """Hits that are in order of time, with their indices divided by `unit`."""
    indices, lows, highs = np.array([(h.prediction.ri, h.prediction.low, h.prediction.high) for h in hits], float).T
    _, kinds = np.unique([hit.skeleton for hit in hits], return_inverse=True)
    return Points(
        times=np.array([hit.peak.time for hit in hits], float),
        values=indices / unit,
        errors=np.hypot((highs - lows) / 2 / unit / T_AT_90_PERCENT, _LEAST_ERROR),
        trust=np.array([hit.trust for hit in hits]),
        kinds=kinds,
    )
