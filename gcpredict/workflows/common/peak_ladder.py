"""A ladder made ready for one table's peaks: in their unit, and checked against their times."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from gcpredict.errors import DataError
from gcpredict.files.ladders.reading import FirstCarbon, LadderFiles
from gcpredict.retention.ladders.ladder import Ladder, convert_or_explain
from gcpredict.workflows.common.ladders import LoadedLadder, load_ladder


@dataclass(frozen=True)
class LadderOptions:
    """The options of `index` and `rank` that are about the ladder."""

    ladder: LadderFiles | Ladder
    method: str | None = None
    dead_time: float | str | None = None
    first_carbon: FirstCarbon = None
    scale: str | None = None
    time_unit: str | None = None
    ladder_unit: str | None = None

    def load(self, peak_unit: str | None, times: Sequence[float | None] = ()) -> LoadedLadder:
        """`peak_unit` is what the peaks' file states."""
        peak_unit = self.time_unit or peak_unit
        loaded = self._in_unit(self.ladder_unit, peak_unit)
        if self.method in (None, "linear") and self.dead_time is not None:
            unused = "the linear method does not use the dead time; for an isothermal run add --method kovats"
            loaded = replace(loaded, notes=(*loaded.notes, unused))
        if loaded.unit and peak_unit and (self.time_unit or self.ladder_unit):
            return loaded
        known = [time for time in times if time]
        try:
            loaded.ladder.check_units(known)
        except DataError as error:
            if peak_unit and not loaded.unit and (other := self._in_other_unit(peak_unit, known)):
                return other
            raise DataError(f"{error}; state both with --time-unit and --ladder-unit", field="ladder") from None
        return loaded

    def _in_unit(self, unit: str | None, peak_unit: str | None) -> LoadedLadder:
        if isinstance(self.ladder, Ladder):
            return LoadedLadder(self.ladder, peak_unit)
        try:
            return load_ladder(
                self.ladder,
                method=self.method,
                dead_time=self.dead_time,
                first_carbon=self.first_carbon,
                scale=self.scale,
                unit=unit,
                peak_unit=peak_unit,
            )
        except DataError as error:
            raise DataError(str(error), field=error.field if error.field == "first_carbon" else "ladder") from None

    def _in_other_unit(self, peak_unit: str, times: list[float]) -> LoadedLadder | None:
        """Where the peaks state their unit and the ladder does not, only one reading of it may fit them."""
        unit = "min" if peak_unit == "s" else "s"
        loaded = self._in_unit(unit, peak_unit)
        if 2 * loaded.ladder.indices(times).count(None) > len(times):
            return None
        note = f"the ladder states no unit; it fits the peaks ({peak_unit}) only as {unit}, and was converted"
        return replace(loaded, notes=(*loaded.notes, note))


def indices_with_notes(
    ladder: Ladder, times: Sequence[float | None], problems: dict[int, str], extrapolate: bool
) -> list[tuple[float | None, str]]:
    """For each time its index to two decimals, and a note if it has none or was extrapolated."""

    def with_note(place: int) -> tuple[float | None, str]:
        if (time := times[place]) is None:
            return None, problems.get(place, "there is no retention time")
        index, note = convert_or_explain(ladder.index, time, extrapolate)
        return None if index is None else (index * 100 + 0.5) // 1 / 100, note

    # Rounding by arithmetic is several times faster than round().
    indices = ladder.indices(times)
    return [with_note(i) if ri is None else ((ri * 100 + 0.5) // 1 / 100, "") for i, ri in enumerate(indices)]
