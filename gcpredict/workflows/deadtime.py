"""The dead time, from each source that is given."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple
from warnings import catch_warnings

from gcpredict.errors import DataError
from gcpredict.retention.isothermal import dead_time
from gcpredict.retention.ovens.flow import ATMOSPHERE_KPA
from gcpredict.support.checks import check_temperature
from gcpredict.workflows.common.results import Result

if TYPE_CHECKING:
    from gcpredict.files.ladders.reading import FirstCarbon
    from gcpredict.files.text import Source as File


class DeadTime(NamedTuple):
    """`note` gives the unit, or a caveat."""

    method: str
    dead_time: float
    note: str


@dataclass(frozen=True)
class DeadTimes(Result):
    estimates: tuple[DeadTime, ...]


def estimate_dead_time(
    *,
    marker: Sequence[float] | None = None,
    solvent_front: Sequence[float] | None = None,
    series: "File | None" = None,
    first_carbon: "FirstCarbon" = None,
    length: float | None = None,
    diameter: float | None = None,
    pressure: float | None = None,
    flow: float | None = None,
    temperature: float | None = None,
    gas: str = "He",
    outlet: float = ATMOSPHERE_KPA,
    oh_log10: float | None = None,
    oh_ln: float | None = None,
) -> DeadTimes:
    """`gcpredict deadtime`, with its flags as keywords. `series` is a ladder's path or Upload."""
    estimates: list[DeadTime] = []
    notes: list[str] = []
    warnings: list[str] = []
    if marker:
        estimates.append(DeadTime("marker", dead_time.dead_time_from_marker(*marker), "in the marker's unit"))
    if solvent_front:
        estimates.append(DeadTime("solvent front", dead_time.dead_time_from_marker(*solvent_front), "an upper bound"))
    if series is not None:
        from gcpredict.workflows.common.ladders import load_ladder

        loaded = load_ladder(series, first_carbon=first_carbon)
        # The regression uses the markers that are there, and no interpolated ones.
        notes += [note for note in loaded.notes if "gaps were filled" not in note]
        warnings += loaded.warnings
        regressed = dead_time.dead_time_from_series(loaded.ladder.times)
        estimates.append(DeadTime("series", regressed, "in the ladder's unit"))
    if any(value is not None for value in (length, diameter, pressure, flow, temperature)):
        minutes = _by_poiseuille(length, diameter, pressure, flow, temperature, gas, outlet)
        estimates.append(DeadTime("Poiseuille", minutes, "minutes"))
    for rule, solvent in (("log10", oh_log10), ("ln", oh_ln)):
        if solvent is not None:
            with catch_warnings(action="ignore"):
                minutes = dead_time.dead_time_by_oh_rule(solvent, rule)
            estimates.append(DeadTime(f"Oh {rule}", minutes, "minutes; a convention with no physical basis"))
    if oh_log10 is not None or oh_ln is not None:
        warnings.append(dead_time.OH_CAUTION)
    if not estimates:
        raise DataError("give --marker, --solvent-front, --series, the column's dimensions or one of Oh's rules")
    return DeadTimes(tuple(estimates), notes=tuple(notes), warnings=tuple(warnings))


def _by_poiseuille(
    length: float | None,
    diameter: float | None,
    pressure: float | None,
    flow: float | None,
    temperature: float | None,
    gas: str,
    outlet: float,
) -> float:
    drive = pressure if flow is None else flow
    if length is None or diameter is None or drive is None or temperature is None:
        needed = {"length": length, "diameter": diameter, "pressure": drive, "temperature": temperature}
        missing = [name for name, value in needed.items() if value is None]
        flags = " and ".join(f"--{name}" for name in missing).replace("--pressure", "--pressure (or --flow)")
        raise DataError(f"Poiseuille flow also needs {flags}", field=missing[0])
    if flow is None:
        return dead_time.dead_time_from_column(length, diameter, drive, temperature, gas, outlet)
    from gcpredict.retention.ovens.column import Column

    column = Column(length, diameter, gas=gas, flow=flow, pressure=pressure, outlet=outlet)
    return column.hold_up(check_temperature(temperature))
