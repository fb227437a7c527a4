"""A study's runs, and the lines that their peaks are sorted into."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from gcpredict.identification.peaks import ListedPeak


@dataclass(frozen=True)
class Run:
    """`second_times` go with `peaks`, and are None unless there is a second column.

    One unit of the peaks' times is so many `minutes`. The run `needs_calibration` if its indices were not measured.
    """

    name: str
    peaks: Sequence[ListedPeak]
    second_times: Sequence[float | None]
    minutes: float = 1.0
    needs_calibration: bool = False
    group: str = ""
    is_blank: bool = False

    def time_of(self, place: int) -> float | None:
        """In minutes."""
        time = self.peaks[place].time
        return None if time is None else time * self.minutes


@dataclass
class Cell:
    """The peak at `place` of the study's `run`, and the places where the software listed it again.

    `ri` is on the study's scale.
    """

    run: int
    place: int
    duplicates: tuple[int, ...] = ()
    ri: float | None = None


@dataclass(eq=False)
class Line:
    """One compound's peaks, at most one from a run. `peak` has their hits pooled, and its time is in minutes.

    `twins` are lines that may be the same compound, and `rivals` those that are another at the same index.
    """

    cells: list[Cell]
    peak: ListedPeak
    second_time: float | None = None
    twins: list["Line"] = field(default_factory=list)
    rivals: list["Line"] = field(default_factory=list)
