"""Sharpen the hits' predictions with the measured indices that their library lists beside them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from gcpredict.prediction.library import MEASURED, measured_margin
from gcpredict.prediction.result import ALKANE, Prediction, shifted

LIBRARY = "library"
# Values without a phase fit if their median distance from the predictions is no more than chance and this allow.
_BETWEEN_COLUMNS, _CHANCE = 10.0, 2.0
# In °C. The library's programme may have eluted the compound this much hotter or colder.
_OTHER_PROGRAMME = 20.0
# In half-widths. A value further than this from the prediction is another compound's, or another phase's.
_TOO_FAR = 3.0


@dataclass(frozen=True)
class ListedIndex:
    """A library's measurement. `deviation` is that of its sources."""

    value: float
    has_phase: bool
    deviation: float = 0.0


def sharpened(predictions: Sequence[Prediction], listed: Mapping[int, ListedIndex]) -> list[Prediction]:
    """One table's predictions, given `listed` by their places. A laboratory's own measurement goes before these."""
    usable = {place: index for place, index in listed.items() if _can_take(predictions[place])}
    unlabelled: dict[str, dict[str | None, tuple[Prediction, ListedIndex]]] = {}
    for place, index in usable.items():
        if not index.has_phase:
            made = predictions[place]
            unlabelled.setdefault(made.phase, {})[made.smiles] = (made, index)
    fitting = {phase for phase, compounds in unlabelled.items() if _phase_fits(list(compounds.values()))}
    result = list(predictions)
    for place, index in usable.items():
        if index.has_phase or result[place].phase in fitting:
            result[place] = _combined(result[place], index)
    return result


def _can_take(made: Prediction) -> bool:
    is_programmed = made.temperature_c is None and made.scale == ALKANE
    return is_programmed and made.model != MEASURED and _half_width(made) > 0


def _phase_fits(pairs: list[tuple[Prediction, ListedIndex]]) -> bool:
    bias = median(index.value - (made.ri or 0.0) for made, index in pairs)
    by_chance = _CHANCE * median(_half_width(made) for made, _ in pairs) / math.sqrt(len(pairs))
    return abs(bias) <= _BETWEEN_COLUMNS + by_chance


def _combined(made: Prediction, index: ListedIndex) -> Prediction:
    """Each is weighed by its precision. They may rest on the same papers, so the interval is only the better one's."""
    other_column = 0.0 if index.has_phase else _BETWEEN_COLUMNS
    other_programme = _OTHER_PROGRAMME * (made.slope or 0.0)
    margin = math.hypot(measured_margin(made), 2 * index.deviation, other_column, other_programme)
    half_width, step = _half_width(made), index.value - (made.ri or 0.0)
    if abs(step) > _TOO_FAR * math.hypot(half_width, margin):
        return made
    ri = round((made.ri or 0.0) + step * half_width**2 / (half_width**2 + margin**2), 2)
    low, high = (round(ri + side * min(margin, half_width), 2) for side in (-1, 1))
    return shifted(made, ri, low, high, LIBRARY, f"towards the library's {index.value:g}", model=LIBRARY)


def _half_width(made: Prediction) -> float:
    return ((made.high or 0.0) - (made.low or 0.0)) / 2
