"""A prediction for a person to read."""

from gcpredict.models.tokens import CARBON_TOKEN
from gcpredict.prediction.result import Prediction
from gcpredict.reports.breakdown import breakdown, conditions_of, is_sectioned, number, term_label


def headline(prediction: Prediction) -> str:
    if prediction.low == prediction.high:
        interval = "exact by definition"
    else:
        interval = f"90 % interval {number(prediction.low)} to {number(prediction.high)}"
    return f"{conditions_of(prediction)}: {number(prediction.ri)} ({interval}; {prediction.model})"


def describe(prediction: Prediction, every_term: bool = False) -> str:
    if prediction.error:
        return f"{prediction.phase}: no prediction: {prediction.error}"
    lines, total = breakdown(prediction, every_term)
    rows = [*lines, ("=", total, "")]
    label_width, value_width = (max(len(row[column]) for row in rows) for column in (0, 1))
    table = [f"    {label:<{label_width}}  {value:>{value_width}}  {detail}".rstrip() for label, value, detail in rows]
    if not is_sectioned(prediction):
        parts = [number(term.value) if term.token == CARBON_TOKEN else term_label(term) for term in prediction.terms]
        table[-1] = f"    {' + '.join(parts)} = {total}"
    return "\n".join([headline(prediction), *table])
