"""Whether the samples have enough more of a compound than the blanks do."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from gcpredict.identification.study.runs import Line, Run

USUAL_RATIO = 3.0


class Blanks:
    """The samples pass if any group's mean area does, or the mean of those that have the compound.

    So a compound that one treatment brings out is not averaged away, and one soiled blank of many condemns nothing.
    """

    def __init__(self, runs: Sequence[Run], least_ratio: float) -> None:
        self._runs, self._least_ratio = runs, least_ratio
        self._blanks = sum(run.is_blank for run in runs)
        replicates = Counter(run.group for run in runs if not run.is_blank)
        # The samples without replicates are taken together.
        self._sets = [run.group if replicates[run.group] > 1 else None for run in runs]
        self._sizes = Counter(own for own, run in zip(self._sets, runs, strict=True) if not run.is_blank)

    def reason(self, line: Line) -> str:
        """Why the line is background, or ""."""
        areas = {cell.run: self._runs[cell.run].peaks[cell.place].area for cell in line.cells}
        blanks = [run for run in areas if self._runs[run].is_blank]
        if not blanks:
            return ""
        if len(blanks) == len(areas):
            return "only in the blanks"
        in_blanks = [area for run in blanks if (area := areas[run])]
        in_samples = {run: area for run, area in areas.items() if area and run not in blanks}
        if not in_blanks or not in_samples:
            return "in the blanks too, with no areas to compare"
        ratio = self._ratio(in_samples, in_blanks)
        if ratio >= self._least_ratio:
            return ""
        # Rounded down, so that it never reads as the ratio that it falls short of.
        shown = f"{int(10 * ratio) / 10:g}" if ratio >= 0.1 else "under 0.1"
        return f"in the blanks (the samples have {shown} times as much)"

    def _ratio(self, in_samples: dict[int, float], in_blanks: list[float]) -> float:
        totals: dict[str | None, float] = {}
        for run, area in in_samples.items():
            totals[self._sets[run]] = totals.get(self._sets[run], 0.0) + area
        best_group = max(total / self._sizes[own] for own, total in totals.items())
        return max(best_group / (sum(in_blanks) / self._blanks), fmean(in_samples.values()) / fmean(in_blanks))
