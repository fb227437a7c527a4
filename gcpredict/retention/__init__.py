"""Retention-time arithmetic. Nothing here knows about molecules."""

from typing import TYPE_CHECKING

from gcpredict.support.lazy import lazy_names

if TYPE_CHECKING:
    from gcpredict.retention.isothermal.compilation import Compilation, Identification, Observation
    from gcpredict.retention.isothermal.dead_time import (
        dead_time_by_oh_rule,
        dead_time_from_column,
        dead_time_from_marker,
        dead_time_from_series,
    )
    from gcpredict.retention.isothermal.peaks import Peak, PeakFigures, peak_report, resolution
    from gcpredict.retention.ladders.ladder import Ladder
    from gcpredict.retention.ovens.column import Column
    from gcpredict.retention.ovens.limits import Limits
    from gcpredict.retention.ovens.notation import read_oven
    from gcpredict.retention.ovens.programme import Oven, Ramp

__all__ = [
    "Column",
    "Compilation",
    "Identification",
    "Ladder",
    "Limits",
    "Observation",
    "Oven",
    "Peak",
    "PeakFigures",
    "Ramp",
    "dead_time_by_oh_rule",
    "dead_time_from_column",
    "dead_time_from_marker",
    "dead_time_from_series",
    "peak_report",
    "read_oven",
    "resolution",
]

_HOMES = {
    **dict.fromkeys(("Compilation", "Identification", "Observation"), "isothermal.compilation"),
    **dict.fromkeys((name for name in __all__ if name.startswith("dead_time")), "isothermal.dead_time"),
    **dict.fromkeys(("Peak", "PeakFigures", "peak_report", "resolution"), "isothermal.peaks"),
    **dict.fromkeys(("Oven", "Ramp"), "ovens.programme"),
    "Column": "ovens.column",
    "Ladder": "ladders.ladder",
    "Limits": "ovens.limits",
    "read_oven": "ovens.notation",
}

if not TYPE_CHECKING:
    __getattr__ = lazy_names(__name__, _HOMES)
    __dir__ = __all__.copy
