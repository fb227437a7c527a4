"""What must be said about a simulated run as a whole."""

import math
from collections.abc import Iterator, Sequence

from gcpredict.retention.ovens.flow import ATMOSPHERE_KPA, ZERO_CELSIUS
from gcpredict.retention.ovens.measured_run import MeasuredRun
from gcpredict.retention.ovens.migration import Setup
from gcpredict.retention.ovens.programme import Oven
from gcpredict.separation.mixture import Mixture
from gcpredict.separation.oven_peaks import OvenPeak

_FASTEST_USUAL_RATE = 60.0
# The limit of the strongest common inlets, 150 psi.
_HIGHEST_USUAL_KPA = 1034.0
_MARGINS_TO_A_MISFIT = 2.5
# In ln k and ln t0 together. Trimming a column does less, and mistaking a vacuum outlet for the atmosphere does more.
_SUSPECT_SHIFT = 0.4


def mixture_notes(mixture: Mixture, run: MeasuredRun | None) -> Iterator[str]:
    if run is None:
        return
    timed = [position for position in mixture.positions if mixture.measured_times[position] is not None]
    if mixture.is_calibrated:
        setup = mixture.best.setup
        without_ladder = "the measured times" if len(run.times) else "the dead time"
        evidence = "the ladder" if run.ladder else without_ladder
        k, hold_up = math.exp(setup.ln_k_shift), math.exp(setup.ln_hold_up_shift)
        factors = f"k is {k:.2f} times, and the dead time {hold_up:.2f} times, what was calculated"
        yield f"calibrated by {evidence}: {factors}"
    if 0 < 2 * len(timed) <= len(mixture.positions):
        yield "the compounds without a measured time are placed by their predicted indices"
    if len(timed) < len(mixture.positions) and timed and not run.ladder:
        known = sum(mixture.predictions[position].ri is not None for position in timed)
        if known == 1:
            yield "the column is calibrated by one compound, which nothing checks: if it is misnamed, all times are off"
        elif not known:
            yield "no peak has both a time and a predicted index, so none calibrates the column"


def mixture_warnings(mixture: Mixture, run: MeasuredRun | None) -> Iterator[str]:
    setup = mixture.best.setup
    if (thin := setup.alkanes.thin) and not (run and run.ladder):
        yield f"{thin}, so the times are less sure; a ladder, run under any programme, calibrates the column"
    k_misfits = abs(setup.ln_k_shift) > _MARGINS_TO_A_MISFIT * setup.alkanes.margin
    if k_misfits or abs(setup.ln_k_shift + setup.ln_hold_up_shift) > max(_SUSPECT_SHIFT, setup.alkanes.margin):
        yield (
            "the measured times do not suit the column as described: check the phase, size, film, flow and outlet, "
            "the programme, and the identities"
        )


def oven_warnings(setup: Setup, oven: Oven, peaks: Sequence[OvenPeak]) -> Iterator[str]:
    if left := sum(peak.elutes is False for peak in peaks):
        compounds = "1 compound does" if left == 1 else f"{left:,} compounds do"
        yield f"{compounds} not elute before the programme ends, at {oven.duration:.4g} min"
    if oven.final_temperature > setup.alkanes.hottest:
        yield (
            f"{oven.final_temperature:g} °C is above the {setup.alkanes.hottest:g} °C that most "
            f"{setup.alkanes.family} columns take; check your column's limit"
        )
    if (fastest := max((ramp.rate for ramp in oven.ramps), default=0)) > _FASTEST_USUAL_RATE:
        yield f"an ordinary oven lags behind {fastest:g} °C/min, which makes peaks later than calculated"
    if setup.column.flow is not None:
        first, last = (_gauge_kpa(setup, temperature) for temperature in (oven.start, oven.final_temperature))
        if first < 0:
            yield f"this flow needs an inlet {-first:.0f} kPa below the atmosphere, so the real flow will be higher"
        if last > _HIGHEST_USUAL_KPA:
            yield f"this flow needs {last:,.0f} kPa at {oven.final_temperature:g} °C, more than most inlets give"


def _gauge_kpa(setup: Setup, temperature: float) -> float:
    return setup.column.inlet_pascals(temperature + ZERO_CELSIUS) / 1e3 - ATMOSPHERE_KPA
