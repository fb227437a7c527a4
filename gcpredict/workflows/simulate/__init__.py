"""A mixture's chromatogram: on a ladder, under any oven programme, or under the best one."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

from gcpredict.errors import DataError, blaming
from gcpredict.files.ladders.reading import FirstCarbon, LadderFiles
from gcpredict.files.roles.compounds import Unidentified
from gcpredict.models import catalogue
from gcpredict.prediction.engine import Engine, ModelName
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.retention.ovens.column import Column
from gcpredict.retention.ovens.notation import OPEN_ENDED_HOLD, read_oven
from gcpredict.retention.ovens.programme import Oven
from gcpredict.separation.on_ladder import SimulatedPeak, place_peaks
from gcpredict.support.checks import check_temperature
from gcpredict.workflows.common.ladders import LoadedLadder, load_ladder
from gcpredict.workflows.common.library import LibraryOrFile, LoadedLibrary, load_library
from gcpredict.workflows.common.results import Columns, Progress, Result, no_progress
from gcpredict.workflows.simulate.compounds import FileOptions, MixtureInput, MixtureSource, in_minutes, read_mixture

if TYPE_CHECKING:
    from gcpredict.separation.advice import Advice
    from gcpredict.separation.under_oven import OvenRun


@dataclass(frozen=True)
class Simulation(Result):
    """`peaks` are in order of elution, then those without a time; `names` go by each peak's `position`.

    Under an oven programme there is a `run`, and the peaks are its OvenPeaks. After optimising there is `advice` too,
    and the run is the one that it advises. `failed` counts the inputs that could not be placed: a compound that does
    not elute, or a peak that an export left unnamed, is not one.
    """

    peaks: tuple[SimulatedPeak, ...]
    names: tuple[str, ...]
    run: "OvenRun | None" = None
    advice: "Advice | None" = None
    failed: int = 0


def simulate_file(
    source: MixtureSource,
    *,
    oven: str | Oven | None = None,
    phase: str | None = None,
    temperature: float | None = None,
    length: float | None = None,
    diameter: float | None = None,
    film: float | None = None,
    gas: str | None = None,
    flow: float | None = None,
    pressure: float | None = None,
    outlet: float | None = None,
    measured_with: str | Oven | None = None,
    optimise: bool = False,
    resolution: float | None = None,
    min_temperature: float | None = None,
    max_temperature: float | None = None,
    max_start: float | None = None,
    min_rate: float | None = None,
    max_rate: float | None = None,
    max_time: float | None = None,
    ladder: LadderFiles | Ladder | None = None,
    scale: str | None = None,
    first_carbon: FirstCarbon = None,
    method: str | None = None,
    dead_time: float | str | None = None,
    extrapolate: bool = False,
    plates: float | None = None,
    length_ratio: float = 1.0,
    model: ModelName = catalogue.GENERAL,
    derivatize: str | None = None,
    library: LibraryOrFile = None,
    time_unit: str | None = None,
    ladder_unit: str | None = None,
    run: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    progress: Progress = no_progress,
) -> Simulation:
    """`gcpredict simulate`, with its flags as keywords. `source` is a path, an Upload, or structures or names.

    An error's `field` is the keyword that caused it, where one did. `progress` is called while optimising.
    """
    column = _given(length=length, diameter=diameter, film=film, gas=gas, flow=flow, pressure=pressure, outlet=outlet)
    limits = _given(
        resolution=resolution,
        min_temperature=min_temperature,
        max_temperature=max_temperature,
        max_start=max_start,
        min_rate=min_rate,
        max_rate=max_rate,
        max_time=max_time,
    )
    if not optimise:
        _refuse(limits, "is a limit for --optimise")
    reading = FileOptions(columns, sheet, encoding, run, time_unit)
    markers = _LadderOptions(ladder, first_carbon, method, dead_time, ladder_unit, scale)
    own_library = load_library(library)

    if ladder is not None and oven is None and measured_with is None and not optimise:
        _refuse(column, "describes the column for --oven; a ladder alone needs only --plates")
        if plates is None:
            raise DataError("with --ladder, give the column's --plates, or the --oven programme", field="plates")
        mixture = read_mixture(source, reading, with_times=False, by_peak=False)
        loaded = markers.load("linear" if temperature is None else "kovats", time_unit)
        engine = Engine(model, derivatize=derivatize, scale=loaded.ladder.scale.name, library=own_library.library)
        [predictions] = engine.predict(mixture.sources, [engine.conditions(phase, temperature)])
        peaks = place_peaks(predictions, loaded.ladder, plates, length_ratio, extrapolate)
        result = Simulation(tuple(peaks), (), notes=loaded.notes, warnings=loaded.warnings)
        return _with_input(result, mixture, own_library)

    unusual_scale = None if scale == "alkane" else scale
    for_ladder = _given(method=method, scale=unusual_scale, length_ratio=None if length_ratio == 1 else length_ratio)
    _refuse(for_ladder, "is for a --ladder with --plates, and does not go with an oven programme")
    if temperature is not None:
        oven = _isothermal(temperature, oven)
    if oven is None and measured_with is None and not optimise:
        raise DataError("give the --oven programme, such as 40:3,8:200:5, or a --ladder with --plates", field="oven")
    plan = _OvenOptions(
        oven=None if oven is None else read_oven(oven),
        measured_with=None if measured_with is None else read_oven(measured_with, "measured_with"),
        column=Column(**column),
        limits=limits if optimise else None,
        plates=plates,
        predicting={"phase": phase, "model": model, "derivatize": derivatize, "library": own_library.library},
    )
    mixture = read_mixture(source, reading, with_times=measured_with is not None, by_peak=True)
    result = _in_oven(mixture, plan, markers, progress)
    result = replace(result, notes=(*_assumptions(plan, column, oven, measured_with), *result.notes))
    return _with_input(result, mixture, own_library)


@dataclass(frozen=True)
class _LadderOptions:
    source: Any
    first_carbon: FirstCarbon
    method: str | None
    dead_time: float | str | None
    unit: str | None
    scale: str | None

    def load(self, usual_method: str, peak_unit: str | None) -> LoadedLadder:
        if isinstance(self.source, Ladder):
            return LoadedLadder(self.source, peak_unit)
        with blaming("ladder"):
            return load_ladder(
                self.source,
                method=self.method or usual_method,
                dead_time=self.dead_time,
                first_carbon=self.first_carbon,
                scale=self.scale,
                unit=self.unit,
                peak_unit=peak_unit,
            )


@dataclass(frozen=True)
class _OvenOptions:
    """`limits` is None unless the programme is to be optimised. `predicting` has keywords of `simulate_oven`."""

    oven: Oven | None
    measured_with: Oven | None
    column: Column
    limits: dict[str, Any] | None
    plates: float | None
    predicting: dict[str, Any]


def _in_oven(mixture: MixtureInput, plan: _OvenOptions, markers: _LadderOptions, progress: Progress) -> Simulation:
    from gcpredict.retention.ovens.limits import Limits
    from gcpredict.separation.advice import optimise_oven
    from gcpredict.separation.under_oven import simulate_oven

    if not mixture.members:
        raise DataError("there are no compounds to simulate", field="source")
    if mixture.without_times and markers.source is None and markers.dead_time is None:
        raise DataError(mixture.without_times, field="measured_with")
    loaded, dead_time = None, markers.dead_time
    if dead_time is not None and not isinstance(dead_time, str):
        dead_time = in_minutes(dead_time, mixture.unit or markers.unit)
    if markers.source is not None:
        loaded = _ladder_in_minutes(replace(markers, dead_time=dead_time), mixture.unit, plan)
        dead_time = None if dead_time == "auto" else dead_time
    if isinstance(dead_time, str):
        raise DataError("the dead time is a number, or auto with an isothermal --ladder", field="dead_time")

    shared: dict[str, Any] = plan.predicting | {
        "column": plan.column,
        "measured_with": plan.measured_with,
        "times": None if plan.measured_with is None else [member.minutes for member in mixture.members],
        "ladder": loaded.ladder if loaded else None,
        "dead_time": dead_time,
        "plates": plan.plates,
    }
    advice = None
    if plan.limits is not None:
        advice = optimise_oven(mixture.sources, plan.oven, limits=Limits(**plan.limits), progress=progress, **shared)
        run = advice.best.run
    else:
        run = simulate_oven(mixture.sources, plan.oven or plan.measured_with or "", **shared)
    notes, warnings = (loaded.notes, loaded.warnings) if loaded else ((), ())
    return Simulation(run.peaks, (), run, advice, notes=notes + run.notes, warnings=warnings + run.warnings)


def _ladder_in_minutes(markers: _LadderOptions, peak_unit: str | None, plan: _OvenOptions) -> LoadedLadder:
    loaded, programme = markers.load("linear", "min"), plan.measured_with or plan.oven
    is_too_long = programme is not None and max(loaded.ladder.times.values()) > programme.duration
    if loaded.unit is None and peak_unit == "s" and is_too_long:
        loaded = replace(markers, unit="s").load("linear", "min")
        return replace(loaded, notes=(*loaded.notes, "the ladder states no unit, and was read in the peaks' seconds"))
    return loaded


def _assumptions(plan: _OvenOptions, column: dict[str, Any], *programmes: str | Oven | None) -> list[str]:
    """How a programme in words was read, and what was assumed of the column."""
    notes = [
        f"the programme was read as {oven} ({oven.describe()})"
        for given, oven in zip(programmes, (plan.oven, plan.measured_with), strict=True)
        if oven is not None and isinstance(given, str) and any(map(str.isalpha, given))
    ]
    control = "pressure" if "pressure" in column else "flow"
    if assumed := [
        f"--{name}" for name in ("length", "diameter", "film", "gas", control, "outlet") if name not in column
    ]:
        hint = "; a mass spectrometer is --outlet 0" * ("outlet" not in column)
        notes.append(f"the column is {plan.column.describe()}, with usual values for {', '.join(assumed)}{hint}")
    return notes


def _with_input(result: Simulation, mixture: MixtureInput, library: LoadedLibrary) -> Simulation:
    """The result with the inputs' names, and all that was said while they were read."""
    unplaced = [peak for peak in result.peaks if peak.time is None and getattr(peak, "elutes", None) is None]
    members = [mixture.members[peak.position] for peak in unplaced]
    failed = sum(member.minutes is not None or not isinstance(member.source, Unidentified) for member in members)
    phases = [peak.prediction.phase for peak in result.peaks[:1]]
    return replace(
        result,
        names=tuple(member.name for member in mixture.members),
        failed=len(unplaced) if len(unplaced) == len(result.peaks) else failed,
        notes=(*mixture.notes, *library.notes_for(phases), *result.notes),
        warnings=(*mixture.warnings, *library.warnings, *result.warnings),
    )


def _isothermal(temperature: float, oven: str | Oven | None) -> Oven:
    if oven is not None:
        raise DataError("give --oven or --temperature, not both", field="temperature")
    with blaming("temperature"):
        check_temperature(temperature)
    return Oven(temperature, OPEN_ENDED_HOLD)


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _refuse(options: Mapping[str, Any], reason: str) -> None:
    if options:
        name = next(iter(options))
        raise DataError(f"--{name.replace('_', '-')} {reason}", field=name)
