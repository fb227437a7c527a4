"""What `study` found."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from gcpredict.identification.answers import RankedPeak
from gcpredict.workflows.common.results import Result

ROW_FIELDS = (
    *("name", "smiles", "cas", "formula", "ri", "ri_spread", "ri_pred"),
    *("confidence", "runs", "background", "note"),
)
# In place of the area of a peak that has none.
FOUND = "found"


@dataclass(frozen=True)
class StudyRun:
    """`shift` is its usual drift from the study's scale. Runs of one `programme`, from 1, were lined up together."""

    name: str
    file: str
    group: str
    is_blank: bool
    shift: float
    programme: int
    peaks: int


@dataclass(frozen=True, slots=True)
class StudyCell:
    """The peak at `place` in the study's `run`, both from 0. `duplicates` counts its further listings.

    `percent` is of its run's area without the background, and `ri` is on the study's scale.
    """

    run: int
    place: int
    area: float | None
    percent: float | None
    ri: float | None
    duplicates: int = 0


@dataclass(frozen=True)
class StudyRow:
    """`cells` go with the study's runs. `runs` counts the samples that have it, and `background` is a reason or ''.

    `ri_spread` is the range of its indices, once the drift is corrected. Unless it `is_identified`, its name is like
    "unknown 1234", with any `guess` in brackets ("indole?", or "like indole" if that is another row), and
    its `note` says what it may be.
    """

    name: str
    smiles: str
    cas: str
    formula: str
    ri: float | None
    ri_spread: float | None
    ri_pred: float | None
    confidence: float | None
    runs: int
    background: str
    note: str
    guess: str
    finding: str
    chemical_class: str
    cells: tuple[StudyCell | None, ...]

    @property
    def is_identified(self) -> bool:
        return self.confidence is not None

    def to_dict(self) -> dict[str, Any]:
        """The columns before the areas."""
        return {name: getattr(self, name) for name in ROW_FIELDS}


@dataclass(frozen=True)
class StudyResult(Result):
    """`rows` are in order of index. `failed` has a message for each file that could not be read.

    `ri_origin` is as in `rank`'s result, and `amount` says what the cells hold: 'area', 'share' or 'height'.
    `peak_of(cell)` gives a cell's peak with its own hits, judged at its index on the study's scale.
    """

    runs: tuple[StudyRun, ...]
    rows: tuple[StudyRow, ...]
    phase: str
    scale: str
    ri_origin: str
    amount: str
    failed: tuple[str, ...]
    peak_of: Callable[[StudyCell], RankedPeak] = field(repr=False, compare=False)

    def counts(self) -> dict[str, int]:
        """Of the rows, the `identified` are those that have a name and are not background."""
        return {
            "runs": len(self.runs),
            "blanks": sum(run.is_blank for run in self.runs),
            "peaks": sum(run.peaks for run in self.runs),
            "rows": len(self.rows),
            "identified": sum(row.is_identified and not row.background for row in self.rows),
            "background": sum(bool(row.background) for row in self.rows),
        }

    def table(self) -> list[dict[str, Any]]:
        """The table of compounds by runs, as `pandas.DataFrame` takes it. Not found is None."""
        names = [run.name for run in self.runs]
        return [row.to_dict() | dict(zip(names, map(area_shown, row.cells), strict=True)) for row in self.rows]


def area_shown(cell: StudyCell | None) -> float | str | None:
    if cell is None:
        return None
    if cell.area is None:
        return FOUND
    return int(cell.area) if cell.area.is_integer() else cell.area
