"""Place compounds among the n-alkanes, from a programmed index or from a measured time."""

from dataclasses import replace

import numpy as np

from gcpredict.retention.ovens.alkane_retention import AlkaneRetention, Array
from gcpredict.retention.ovens.column import Column
from gcpredict.retention.ovens.migration import HIGHEST_INDEX, LOWEST_INDEX, Setup, Solutes, elute
from gcpredict.retention.ovens.programme import Oven, Ramp

# The kind of run in which published programmed indices are measured, carried on until everything has left.
_USUAL_OVEN = Oven(40, 0, (Ramp(5, 320),))
_ALKANE_GRID = np.concatenate([[LOWEST_INDEX], np.arange(50, 4000, 50), np.arange(4000, HIGHEST_INDEX + 1, 200)])
_STEERED_ROUNDS, _MOST_ROUNDS = 15, 60
_PROBE = 1e-3


def usual_temperature(alkanes: AlkaneRetention, index: Array) -> Array:
    """The temperature at which the isothermal index equals a programmed one.

    It is the one about which a slope leaves the time in a usual run unchanged, some 30 °C below that of elution.
    """
    setup, flat = Setup(Column(), alkanes), Solutes.alkanes(_ALKANE_GRID)
    probes = (flat, flat.moved(index=_PROBE), flat.moved(slope=_PROBE))
    plain, raised, sloped = (elute(setup, probe, _USUAL_OVEN).minutes for probe in probes)
    # The slope is about 0 °C, so it acts as a rise in index of slope × the temperature that is sought.
    return np.interp(index, _ALKANE_GRID, (sloped - plain) / (raised - plain))


class AlkaneRun:
    """The n-alkanes under one programme, as a ruler for the times of other compounds."""

    def __init__(self, setup: Setup, oven: Oven) -> None:
        self.setup, self.oven = setup, oven
        self._grid = elute(setup, Solutes.alkanes(_ALKANE_GRID), oven)
        self.hold_up = unretained_time(setup, oven)

    def rough_index(self, minutes: Array) -> Array:
        """The index of the n-alkane, whole or not, that leaves at each time; good to a fraction of a unit."""
        return kovats_index(minutes, self._grid.minutes, _ALKANE_GRID, self.hold_up)

    def solutes_at(self, minutes: Array, slope: Array, tolerance: float = 1e-9) -> Solutes:
        """The solutes with these slopes that leave at these times, to a relative `tolerance`.

        Each one's reference is its mean temperature in this run, where its index is best known.
        """
        wanted = self.rough_index(minutes)
        # About the mean temperature of the alkane beside it, a solute's index hardly depends on its slope.
        solutes = Solutes(wanted, slope, np.interp(wanted, _ALKANE_GRID, self._grid.mean_temperature))
        index, mean_temperature, unsettled = wanted.copy(), solutes.reference.copy(), np.arange(len(minutes))
        too_early, too_late = np.full(len(index), -HIGHEST_INDEX), np.full(len(index), 2 * HIGHEST_INDEX)
        for attempt in range(_MOST_ROUNDS):
            trial = index[unsettled]
            elution = elute(self.setup, replace(solutes, index=index)[unsettled], self.oven)
            reached, mean_temperature[unsettled] = elution.minutes, elution.mean_temperature
            lateness = reached / minutes[unsettled] - 1
            low = too_early[unsettled] = np.where(lateness < 0, trial, too_early[unsettled])
            high = too_late[unsettled] = np.where(lateness < 0, too_late[unsettled], trial)
            corrected = trial + wanted[unsettled] - self.rough_index(reached)
            # Where a long hold meets a fast ramp the ruler is too coarse to steer by, and bisection takes over.
            is_trusted = (low < corrected) & (corrected < high) & (attempt < _STEERED_ROUNDS)
            is_off = np.abs(lateness) > tolerance
            unsettled = unsettled[is_off]
            index[unsettled] = np.where(is_trusted, corrected, (low + high) / 2)[is_off]
            if not len(unsettled):
                break
        return Solutes(index + slope * (mean_temperature - solutes.reference), slope, mean_temperature)


def kovats_index(minutes: Array, ladder_minutes: Array, ladder_indices: Array, hold_up: float) -> Array:
    """Interpolated in the logarithm of the adjusted time."""
    ln_adjusted, ln_ladder = (np.log(np.maximum(times - hold_up, 1e-12)) for times in (minutes, ladder_minutes))
    return np.interp(ln_adjusted, ln_ladder, ladder_indices)


def unretained_time(setup: Setup, oven: Oven) -> float:
    """When the carrier gas that entered with the sample leaves."""
    bare = setup.shifted(ln_k=-100)
    return float(elute(bare, Solutes.alkanes(np.array([LOWEST_INDEX])), oven).minutes[0])
