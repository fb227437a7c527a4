"""The options of every workflow that judges hits."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from gcpredict.errors import DataError
from gcpredict.files.formats.fields import CALCULATED
from gcpredict.files.ladders.reading import FirstCarbon, LadderFiles
from gcpredict.files.roles.indices import ESTIMATED
from gcpredict.files.text import Source as File
from gcpredict.models import catalogue
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.support.checks import positive
from gcpredict.workflows.common.library import LibraryOrFile
from gcpredict.workflows.common.peak_ladder import LadderOptions
from gcpredict.workflows.common.results import Columns

GIVEN = "given"


@dataclass(frozen=True, kw_only=True)
class HitOptions:
    """Each is the keyword of `rank_file`, and the flag of `rank`, of that name."""

    phase: str | None = None
    temperature: float | None = None
    model: catalogue.ModelName = catalogue.GENERAL
    ri: float | None = None
    peaks: File | None = None
    ladder: LadderFiles | Ladder | None = None
    self_calibrate: bool = False
    method: str | None = None
    dead_time: float | str | None = None
    first_carbon: FirstCarbon = None
    extrapolate: bool = False
    time_unit: str | None = None
    ladder_unit: str | None = None
    tolerance: float | None = None
    derivatize: str | None = None
    scale: str | None = None
    library: LibraryOrFile = None
    columns: Columns | None = None
    sheet: str | None = None
    encoding: str | None = None

    @classmethod
    def among(cls, keywords: Mapping[str, Any]) -> "HitOptions":
        return cls(**{each.name: keywords[each.name] for each in fields(cls) if each.name in keywords})

    def __post_init__(self) -> None:
        has_ladder = self.ladder is not None
        sources = {"--ri": self.ri is not None, "--ladder": has_ladder, "--self-calibrate": self.self_calibrate}
        if len(given := [flag for flag, is_given in sources.items() if is_given]) > 1:
            raise DataError(f"{given[0]} and {given[1]} both give the measured index; choose one", field="ladder")
        if self.first_carbon is not None and not has_ladder:
            raise DataError("--first-carbon numbers the alkanes of a --ladder, and there is none", field="first_carbon")
        if self.tolerance is not None:
            positive(self.tolerance, "the tolerance")

    @property
    def origin(self) -> str:
        """Where the measured indices come from."""
        return ESTIMATED if self.self_calibrate else GIVEN if self.ladder is None else CALCULATED

    def for_ladder(self) -> LadderOptions | None:
        if self.ladder is None:
            return None
        method = "kovats" if self.method is None and self.temperature is not None else self.method
        return LadderOptions(
            self.ladder, method, self.dead_time, self.first_carbon, self.scale, self.time_unit, self.ladder_unit
        )
