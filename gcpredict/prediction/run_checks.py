"""Warnings about a run: the wrong phase, the wrong scale, and hits that are bleed."""

from gcpredict.prediction.bleed import bleed_note
from gcpredict.prediction.far_off import all_far_off
from gcpredict.prediction.run_peaks import Peak
from gcpredict.prediction.wrong_phase import better_phase

__all__ = ["Peak", "all_far_off", "better_phase", "bleed_note"]
