"""Find the markers among all the peaks of their run, and number them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class AssignedMarker:
    """A peak that was taken for a marker. `peak` and `name` are what the file calls it, if anything."""

    label: str
    carbons: int
    time: float
    peak: str = ""
    name: str = ""
    area: float | None = None
