"""Retention-time arithmetic. Nothing here knows about molecules."""

from gcpredict.retention.compilation import Compilation, Identification, Observation
from gcpredict.retention.dead_time import (
    dead_time_by_oh_rule,
    dead_time_from_column,
    dead_time_from_marker,
    dead_time_from_series,
)
from gcpredict.retention.ladder import Ladder
from gcpredict.retention.peaks import Peak, PeakFigures, peak_report, resolution

__all__ = [
    "Compilation",
    "Identification",
    "Ladder",
    "Observation",
    "Peak",
    "PeakFigures",
    "dead_time_by_oh_rule",
    "dead_time_from_column",
    "dead_time_from_marker",
    "dead_time_from_series",
    "peak_report",
    "resolution",
]
