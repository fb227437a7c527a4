"""Margins are calibrated in alkane units; this is what one is worth on the other scales."""

from functools import cache

from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions, find_phase
from gcpredict.prediction.result import ALKANE
from gcpredict.prediction.scales import Converter, converter

# Student's t with three degrees of freedom, since held-out errors have heavy tails.
T_AT_90_PERCENT = 2.353
_MIDDLE_OF_A_RUN = 1800.0


def alkane_unit(scale: str | None, near: float | None = None) -> float:
    """About one alkane unit on this scale, near an index of it. The phase matters little, so it is DB-5's."""
    if scale is None or scale == ALKANE:
        return 1.0
    conversion = _on_db5(str(scale))
    return conversion.units_per_index(_MIDDLE_OF_A_RUN if near is None else conversion.to_alkane(near))


@cache
def _on_db5(scale: str) -> Converter:
    return converter(scale, Conditions(find_phase("DB-5")), catalogue.GENERAL)
