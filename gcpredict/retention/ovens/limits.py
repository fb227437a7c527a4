"""What an optimised programme must reach, and what it may use."""

from dataclasses import dataclass

from gcpredict.errors import DataError, blaming
from gcpredict.retention.isothermal.peaks import BASELINE_RESOLUTION
from gcpredict.retention.ovens.programme import LONGEST_RUN, heating_rate, oven_temperature
from gcpredict.support.checks import positive

_OPTIONAL_CEILINGS = ("max_temperature", "max_start")


@dataclass(frozen=True)
class Limits:
    """The `resolution` to reach, in °C, °C/min and minutes. `max_temperature` is by default the phase's usual limit."""

    resolution: float = BASELINE_RESOLUTION
    min_temperature: float = 40.0
    max_temperature: float | None = None
    min_rate: float = 0.5
    max_rate: float = 30.0
    max_time: float = 120.0
    max_start: float | None = None

    def __post_init__(self) -> None:
        checks = (
            ("resolution", positive, "the resolution"),
            ("min_temperature", oven_temperature, "the lowest temperature"),
            ("max_temperature", oven_temperature, "the highest temperature"),
            ("min_rate", heating_rate, "the slowest rate"),
            ("max_rate", heating_rate, "the fastest rate"),
            ("max_time", positive, "the longest time"),
            ("max_start", oven_temperature, "the hottest start"),
        )
        for name, check, what in checks:
            if name not in _OPTIONAL_CEILINGS or getattr(self, name) is not None:
                with blaming(name):
                    check(getattr(self, name), what)
        for name in _OPTIONAL_CEILINGS:
            if (ceiling := getattr(self, name)) is not None and ceiling < self.min_temperature:
                raise DataError(
                    f"a limit of {ceiling:g} °C is below the lowest temperature, {self.min_temperature:g} °C",
                    field=name,
                )
        if self.max_rate < self.min_rate:
            raise DataError(
                f"the fastest rate, {self.max_rate:g} °C/min, is below the slowest, {self.min_rate:g}", field="max_rate"
            )
        if self.max_time > LONGEST_RUN / 10:
            raise DataError(f"the longest time is at most {LONGEST_RUN / 10:,g} min", field="max_time")

    @property
    def hottest(self) -> float:
        return self.min_temperature if self.max_temperature is None else self.max_temperature

    @property
    def hottest_start(self) -> float:
        return self.hottest if self.max_start is None else min(self.max_start, self.hottest)
