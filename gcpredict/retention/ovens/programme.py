"""An oven programme: a start, and ramps that each end in a hold. Temperatures are in °C and times in minutes."""

from dataclasses import dataclass
from typing import NamedTuple

from gcpredict.errors import DataError, blaming
from gcpredict.support.checks import HIGHEST_TEMPERATURE, LOWEST_TEMPERATURE, finite, positive

SLOWEST_RATE, FASTEST_RATE = 0.01, 2000.0
LONGEST_RUN = 10_000.0
MOST_RAMPS = 30


class Ramp(NamedTuple):
    """Heat at `rate` °C/min to `temperature`, and stay there for `hold` minutes."""

    rate: float
    temperature: float
    hold: float = 0.0


class Corner(NamedTuple):
    """A moment at which the heating rate changes."""

    minutes: float
    temperature: float


@dataclass(frozen=True)
class Oven:
    """`Oven(40, 3, [(8, 200, 5)])` is 40 °C for 3 min, then 8 °C/min to 200 °C, held 5 min. As text: 40:3,8:200:5."""

    start: float
    hold: float = 0.0
    ramps: tuple[Ramp, ...] = ()

    def __post_init__(self) -> None:
        try:
            object.__setattr__(self, "ramps", tuple(Ramp(*ramp) for ramp in self.ramps))
        except TypeError:
            raise DataError("each ramp is a rate, a temperature and a hold", field="oven") from None
        with blaming("oven"):
            self._check()

    def _check(self) -> None:
        if len(self.ramps) > MOST_RAMPS:
            raise DataError(f"a programme has at most {MOST_RAMPS} ramps, not {len(self.ramps):,}")
        reached = oven_temperature(self.start, "the starting temperature")
        positive(self.hold, "the first hold", or_zero=True)
        for number, ramp in enumerate(self.ramps, 1):
            heating_rate(ramp.rate, f"the rate of ramp {number}")
            positive(ramp.hold, f"the hold after ramp {number}", or_zero=True)
            if oven_temperature(ramp.temperature, f"the end of ramp {number}") <= reached:
                raise DataError(
                    f"ramp {number} ends at {ramp.temperature:g} °C, which is not above the {reached:g} °C "
                    "that it starts from; a ramp must heat"
                )
            reached = ramp.temperature
        if not self.duration:
            raise DataError("the programme takes no time: give it a hold or a ramp")
        if self.duration > LONGEST_RUN:
            raise DataError(f"the programme takes {self.duration:,.6g} min, and the limit is {LONGEST_RUN:,g}")

    @property
    def corners(self) -> list[Corner]:
        """From the injection to the end; the temperature is linear in between."""
        corners = [Corner(0.0, self.start), Corner(self.hold, self.start)]
        for ramp in self.ramps:
            last = corners[-1]
            arrival = last.minutes + (ramp.temperature - last.temperature) / ramp.rate
            corners += [Corner(arrival, ramp.temperature), Corner(arrival + ramp.hold, ramp.temperature)]
        return corners

    @property
    def duration(self) -> float:
        return self.corners[-1].minutes

    @property
    def final_temperature(self) -> float:
        return self.corners[-1].temperature

    def __str__(self) -> str:
        stages = [(self.start, self.hold), *self.ramps]
        return ",".join(":".join(f"{value:g}" for value in stage) for stage in stages)

    def describe(self) -> str:
        """As a paper would write it."""
        stages = [f"{self.start:g} °C{_held(self.hold)}"]
        stages += [f"{ramp.rate:g} °C/min to {ramp.temperature:g} °C{_held(ramp.hold)}" for ramp in self.ramps]
        return ", ".join(stages)


def oven_temperature(value: float, what: str) -> float:
    if not LOWEST_TEMPERATURE <= finite(value, what) <= HIGHEST_TEMPERATURE:
        raise DataError(f"{what} must be from {LOWEST_TEMPERATURE:g} to {HIGHEST_TEMPERATURE:g} °C, not {value:g}")
    return float(value)


def heating_rate(value: float, what: str) -> float:
    if not SLOWEST_RATE <= positive(value, what) <= FASTEST_RATE:
        raise DataError(f"{what} must be from {SLOWEST_RATE:g} to {FASTEST_RATE:g} °C/min, not {value:g}")
    return float(value)


def _held(minutes: float) -> str:
    return f" ({minutes:g} min)" if minutes else ""
