"""The chromatogram to expect under any oven programme, from structures or from a run under another programme."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from rdkit import Chem

from gcpredict.errors import ConditionsError, DataError, StructureError
from gcpredict.models import catalogue
from gcpredict.models.conditions import Phase
from gcpredict.prediction.engine import Engine, ModelName, Source
from gcpredict.prediction.mixture import MeasuredRun, Mixture, prepare_mixture
from gcpredict.prediction.oven_peaks import OvenPeak, oven_peaks
from gcpredict.prediction.oven_warnings import mixture_notes, mixture_warnings, oven_warnings
from gcpredict.retention.alkane_retention import AlkaneRetention, alkane_retention
from gcpredict.retention.column import Column
from gcpredict.retention.ladder import SECONDS_PER_MINUTE, Ladder
from gcpredict.retention.migration import Setup
from gcpredict.retention.oven import Oven
from gcpredict.retention.oven_text import read_oven
from gcpredict.retention.placement import unretained_time
from gcpredict.support.checks import finite, positive

if TYPE_CHECKING:
    from gcpredict.prediction.library import Library

# A phase of which nothing is known starts from the middle of those that are.
_MIDDLE_FAMILY = "OV-1701"


@dataclass(frozen=True)
class OvenRun:
    """`peaks` are in order of elution, then those without a time. `dead_time` is in minutes."""

    peaks: tuple[OvenPeak, ...]
    oven: Oven
    phase: str
    column: Column
    dead_time: float
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()


def simulate_oven(
    structures: Iterable[Source | None],
    oven: str | Oven,
    phase: str | None = None,
    column: Column | None = None,
    *,
    measured_with: str | Oven | None = None,
    times: Iterable[float | None] | None = None,
    ladder: Ladder | None = None,
    dead_time: float | None = None,
    plates: float | None = None,
    model: ModelName = catalogue.GENERAL,
    derivatize: str | None = None,
    library: "Library | None" = None,
) -> OvenRun:
    """Integrate each compound's way down the `column`. All times are in minutes.

    `times`, one for each structure, were measured under the programme `measured_with`, and fix the compounds. A peak
    with no structure is None among the structures, and a compound that was not in that run None among the times.
    A `ladder` and a `dead_time` calibrate the column; they belong to `measured_with`, or without it to `oven`.
    """
    oven = read_oven(oven)
    run = measured_run(oven, measured_with, times, ladder, dead_time)
    sample = Sample(structures, Engine(model, derivatize=derivatize, library=library), phase, column, run, plates)
    return sample.under(oven)


class Sample:
    """Compounds, predicted once and placed on one column, to be run under any programme."""

    def __init__(
        self,
        structures: Iterable[Source | None],
        engine: Engine,
        phase: str | None,
        column: Column | None,
        run: MeasuredRun | None = None,
        plates: float | None = None,
    ) -> None:
        if isinstance(structures, str | Chem.Mol):
            raise StructureError("give many structures; put this one in a list")
        if not isinstance(column, Column | None):
            raise DataError("the column must be a Column, such as Column(length=60, flow=1.2)", field="column")
        self.plates = None if plates is None else _positive(plates, "the plate count", "plates")
        self.column, self.run = column or Column(), run
        conditions = engine.conditions(phase, None)
        self.phase = conditions.phase
        setup = Setup(self.column, _alkanes_on(self.phase, has_ladder=bool(run and run.ladder)))

        sources = [StructureError("no structure") if each is None else each for each in structures]
        if run and len(run.times) not in (0, len(sources)):
            raise DataError(f"there are {len(sources)} structures and {len(run.times)} times", field="times")
        self.sources = engine.look_up(sources)
        self.mixture: Mixture = prepare_mixture(engine.predict(self.sources, [conditions])[0], setup, run)

    def under(self, oven: Oven) -> OvenRun:
        mixture, setup = self.mixture, self.mixture.best.setup
        peaks = oven_peaks(mixture, oven, self.plates)
        notes = mixture_notes(mixture, self.run)
        warnings = (*mixture_warnings(mixture, self.run), *oven_warnings(setup, oven, peaks))
        return OvenRun(tuple(peaks), oven, self.phase.name, self.column, unretained_time(setup, oven), notes, warnings)


def measured_run(
    oven: Oven | None,
    measured_with: str | Oven | None,
    times: Iterable[float | None] | None,
    ladder: Ladder | None,
    dead_time: float | None,
) -> MeasuredRun | None:
    """All that was measured, checked against its programme; None if nothing was."""
    if times is not None and measured_with is None:
        raise DataError("say under which programme the times were measured", field="measured_with")
    minutes = [] if times is None else [_time(each) for each in times]
    known = [each for each in minutes if each is not None]
    if not known and ladder is None and dead_time is None:
        if measured_with is not None:
            raise DataError("there are no measured times, and no ladder, to go with it", field="measured_with")
        return None
    programme = oven if measured_with is None else read_oven(measured_with, "measured_with")
    if programme is None:
        raise DataError("say under which programme the ladder or dead time was measured", field="measured_with")
    if 2 * sum(time > programme.duration for time in known) > len(known):
        raise _outlasts(programme, "most measured times are", known, "measured_with")
    if ladder is not None:
        _check_ladder(ladder, programme)
        dead_time = dead_time or ladder.dead_time or None
    if dead_time is not None:
        dead_time = _positive(dead_time, "the dead time", "dead_time")
    return MeasuredRun(programme, minutes, ladder, dead_time)


def _time(value: float | None) -> float | None:
    """NaN is how pandas says that a time is missing."""
    if value is None or (isinstance(value, float) and math.isnan(value)):
        return None
    try:
        return finite(value, "a measured time")
    except DataError as error:
        raise DataError(str(error), field="times") from None


def _positive(value: float, what: str, field: str) -> float:
    try:
        return positive(value, what)
    except DataError as error:
        raise DataError(str(error), field=field) from None


def _check_ladder(ladder: Ladder, programme: Oven) -> None:
    if not isinstance(ladder, Ladder):
        raise DataError("the ladder must be a Ladder, such as Ladder({10: 5.2, 11: 7.9})", field="ladder")
    if ladder.scale.name != "alkane":
        raise DataError(
            f"a ladder that calibrates the column is of n-alkanes; give the {ladder.scale.name} scale's markers as "
            "compounds with their times",
            field="ladder",
        )
    if max(ladder.times.values()) > programme.duration:
        raise _outlasts(programme, "the ladder's last alkane is", list(ladder.times.values()), "ladder")


def _outlasts(programme: Oven, what: str, times: Sequence[float], field: str) -> DataError:
    fits_as_seconds = max(times) / SECONDS_PER_MINUTE <= programme.duration < max(times) / 3
    flag = "--ladder-unit s" if field == "ladder" else "--time-unit s"
    cause = f"if they are seconds, give {flag}" if fits_as_seconds else "is a ramp or the last hold missing?"
    return DataError(
        f"{what} after the end of {programme}, which takes {programme.duration:.4g} min, while the times go up to "
        f"{max(times):.5g}; {cause}",
        field=field,
    )


def _alkanes_on(phase: Phase, has_ladder: bool) -> AlkaneRetention:
    families = alkane_retention()
    widest = max(each.margin for each in families.values())
    if phase.family not in families:
        thin = f"nothing is known of the n-alkanes' retention on {phase.name}"
        if not has_ladder:
            raise ConditionsError(f"{thin}, so it needs a ladder, run under any programme", field="ladder")
        return replace(families[_MIDDLE_FAMILY], family=phase.name, thin=thin)
    if phase.stand_in:
        thin = f"nothing was measured on {phase.name}: its n-alkanes are taken from {phase.family}"
        return replace(families[phase.family], thin=thin, margin=widest)
    return families[phase.family]
