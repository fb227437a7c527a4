"""Place compounds among the n-alkanes, from a programmed index or from a measured time."""

from dataclasses import replace

import numpy as np

from gcpredict.retention.alkane_retention import AlkaneRetention, Array
from gcpredict.retention.column import Column
from gcpredict.retention.migration import HIGHEST_INDEX, LOWEST_INDEX, Setup, Solutes, elute
from gcpredict.retention.oven import Oven, Ramp

# The kind of run in which published programmed indices are measured, carried on until everything has left.
_USUAL_OVEN = Oven(40, 0, (Ramp(5, 320),))
_ALKANE_GRID = np.concatenate([[LOWEST_INDEX], np.arange(50, 4000, 50), np.arange(4000, HIGHEST_INDEX + 1, 200)])
_MOST_ROUNDS = 30


def usual_temperature(alkanes: AlkaneRetention, index: Array) -> Array:
    """The temperature at which the isothermal index equals a programmed one: the band's mean in a usual run."""
    usual_run = elute(Setup(Column(), alkanes), Solutes.alkanes(_ALKANE_GRID), _USUAL_OVEN)
    return np.interp(index, _ALKANE_GRID, usual_run.mean_temperature)


class AlkaneRun:
    """The n-alkanes under one programme, as a ruler for the times of other compounds."""

    def __init__(self, setup: Setup, oven: Oven) -> None:
        self.setup, self.oven = setup, oven
        self._grid = elute(setup, Solutes.alkanes(_ALKANE_GRID), oven)
        self.hold_up = unretained_time(setup, oven)

    def rough_index(self, minutes: Array) -> Array:
        """The index of the n-alkane, whole or not, that leaves at each time; good to a fraction of a unit."""
        return np.interp(self._ln_adjusted(minutes), self._ln_adjusted(self._grid.minutes), _ALKANE_GRID)

    def solutes_at(self, minutes: Array, slope: Array, tolerance: float = 1e-9) -> Solutes:
        """The solutes with these slopes that leave at these times, to a relative `tolerance`."""
        wanted = self.rough_index(minutes)
        # About its mean temperature in this run, a solute's index hardly depends on its slope.
        solutes = Solutes(wanted, slope, np.interp(wanted, _ALKANE_GRID, self._grid.mean_temperature))
        index, unsettled = wanted.copy(), np.arange(len(minutes))
        for _ in range(_MOST_ROUNDS):
            reached = elute(self.setup, replace(solutes, index=index)[unsettled], self.oven).minutes
            index[unsettled] += wanted[unsettled] - self.rough_index(reached)
            unsettled = unsettled[np.abs(reached / minutes[unsettled] - 1) > tolerance]
            if not len(unsettled):
                break
        return replace(solutes, index=index)

    def _ln_adjusted(self, minutes: Array) -> Array:
        return np.log(np.maximum(minutes - self.hold_up, 1e-12))


def unretained_time(setup: Setup, oven: Oven) -> float:
    """When the carrier gas that entered with the sample leaves."""
    bare = setup.shifted(ln_k=-100)
    return float(elute(bare, Solutes.alkanes(np.array([LOWEST_INDEX])), oven).minutes[0])
