"""How far one laboratory's index of a compound may be from another's."""

from functools import cache

from gcpredict.errors import ConditionsError
from gcpredict.models.conditions import Phase, find_phase
from gcpredict.prediction.result import Prediction, units_per_index
from gcpredict.resources import table_rows

MARGINS_TABLE = "general/fitted/measured_margins.tsv"


def measured_margin(prediction: Prediction) -> float:
    """The 90 % margin of one measured index of this compound, on the prediction's scale."""
    return family_margin(phase_named(prediction.phase).family) * units_per_index(prediction)


@cache
def family_margin(family: str) -> float:
    margins = {row["family"]: float(row["margin"]) for row in table_rows(MARGINS_TABLE)}
    return margins.get(family, max(margins.values()))


@cache
def phase_named(name: str) -> Phase:
    """The phase of a fitted model may be in no table, and is then a family of its own."""
    try:
        return find_phase(name)
    except ConditionsError:
        return Phase(name, name)
