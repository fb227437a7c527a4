"""Retention-time arithmetic. Nothing here knows about molecules."""

from typing import TYPE_CHECKING

from gcpredict.support.lazy import lazy_names

if TYPE_CHECKING:
    from gcpredict.retention.column import Column
    from gcpredict.retention.compilation import Compilation, Identification, Observation
    from gcpredict.retention.dead_time import (
        dead_time_by_oh_rule,
        dead_time_from_column,
        dead_time_from_marker,
        dead_time_from_series,
    )
    from gcpredict.retention.ladder import Ladder
    from gcpredict.retention.oven import Oven, Ramp
    from gcpredict.retention.oven_search import Limits
    from gcpredict.retention.oven_text import read_oven
    from gcpredict.retention.peaks import Peak, PeakFigures, peak_report, resolution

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
    **dict.fromkeys(("Compilation", "Identification", "Observation"), "compilation"),
    **dict.fromkeys((name for name in __all__ if name.startswith("dead_time")), "dead_time"),
    **dict.fromkeys(("Peak", "PeakFigures", "peak_report", "resolution"), "peaks"),
    **dict.fromkeys(("Oven", "Ramp"), "oven"),
    "Column": "column",
    "Ladder": "ladder",
    "Limits": "oven_search",
    "read_oven": "oven_text",
}

if not TYPE_CHECKING:
    __getattr__ = lazy_names(__name__, _HOMES)
    __dir__ = __all__.copy
