"""The chromatogram to expect under any oven programme, from structures or from a run under another programme."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from rdkit import Chem

from gcpredict.errors import ConditionsError, DataError, StructureError, blaming
from gcpredict.models import catalogue
from gcpredict.models.conditions import Phase
from gcpredict.prediction.engine import Engine, ModelName, Source
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.retention.ovens.alkane_retention import AlkaneRetention, alkane_retention
from gcpredict.retention.ovens.column import Column
from gcpredict.retention.ovens.measured_run import MeasuredRun, measured_run
from gcpredict.retention.ovens.migration import Setup
from gcpredict.retention.ovens.notation import read_oven
from gcpredict.retention.ovens.placement import unretained_time
from gcpredict.retention.ovens.programme import Oven
from gcpredict.separation.column_doubt import ColumnDoubt, column_doubt
from gcpredict.separation.mixture import Mixture, prepare_mixture
from gcpredict.separation.oven_peaks import OvenPeak, oven_peaks, time_mixture
from gcpredict.separation.run_warnings import mixture_notes, mixture_warnings, oven_warnings
from gcpredict.support.checks import positive

if TYPE_CHECKING:
    from gcpredict.prediction.library import Library

# A phase of which nothing is known starts from the middle of those that are.
_MIDDLE_FAMILY = "OV-1701"


@dataclass(frozen=True)
class OvenRun:
    """`peaks` are in order of elution, then those without a time. `dead_time` is in minutes.

    There is a `column_doubt` where nothing was measured on the column, and two or more compounds elute.
    """

    peaks: tuple[OvenPeak, ...]
    oven: Oven
    phase: str
    column: Column
    dead_time: float
    notes: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    column_doubt: ColumnDoubt | None = None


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
        with blaming("plates"):
            self.plates = None if plates is None else positive(plates, "the plate count")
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
        timing = time_mixture(mixture, oven, self.plates)
        peaks = oven_peaks(mixture, oven, timing)
        notes = tuple(mixture_notes(mixture, self.run))
        warnings = (*mixture_warnings(mixture, self.run), *oven_warnings(setup, oven, peaks))
        doubt = None if self.run else column_doubt(mixture, oven, timing)
        dead_time = unretained_time(setup, oven)
        return OvenRun(tuple(peaks), oven, self.phase.name, self.column, dead_time, notes, warnings, doubt)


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
