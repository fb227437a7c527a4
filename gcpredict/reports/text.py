"""A prediction, or a comparison of two, for a person to read."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from gcpredict.models.tokens import CARBON_TOKEN
from gcpredict.prediction.result import Prediction
from gcpredict.reports.breakdown import (
    Breakdown,
    Line,
    breakdown,
    conditions_of,
    in_papers_tokens,
    number,
    term_label,
    versus_breakdown,
)
from gcpredict.reports.rows import printable, shortened

if TYPE_CHECKING:
    from gcpredict.prediction.versus import Versus


def describe_input(results: Sequence["Prediction | Versus"], derivatized: bool, every_term: bool) -> str:
    """One input's predictions, or its comparisons with another, on each phase."""
    first = results[0]
    if isinstance(first, Prediction):
        lines = [subject(first, derivatized)]
    else:
        lines = [subject(first.compound, derivatized), f"versus {subject(first.reference, derivatized)}"]
    for result in results:
        lines.append("  " + (describe(result, every_term) if isinstance(result, Prediction) else _comparison(result)))
    return "\n".join(lines)


def subject(prediction: Prediction, derivatized: bool = False) -> str:
    """The input and, where that does not spell it out, the structure that was used and where it came from."""
    given = shortened(prediction.input.strip(), 200)
    if prediction.smiles and (prediction.source or derivatized or given.lower().startswith("inchi=")):
        origin = f" ({printable(prediction.source)})" if prediction.source else ""
        return f"{given}  as  {prediction.smiles}{origin}"
    return given


def headline(prediction: Prediction) -> str:
    interval = _interval(prediction.low, prediction.high)
    return f"{conditions_of(prediction)}: {number(prediction.ri)} ({interval}; {prediction.model})"


def describe(prediction: Prediction, every_term: bool = False) -> str:
    if prediction.error:
        return f"{prediction.phase}: no prediction: {prediction.error}"
    shown = breakdown(prediction, every_term)
    table = _table(shown)
    if in_papers_tokens(prediction):
        parts = [number(term.value) if term.token == CARBON_TOKEN else term_label(term) for term in prediction.terms]
        table[-1] = f"    {' + '.join(parts)} = {shown.total}"
    return "\n".join([headline(prediction), *table])


def describe_with_warnings(prediction: Prediction) -> str:
    return "\n".join([describe(prediction), *(f"  warning: {warning}" for warning in prediction.warnings)])


def versus_headline(result: "Versus") -> str:
    interval = _interval(result.difference_low, result.difference_high, sign=True)
    difference = number(result.difference, sign=True)
    return f"{conditions_of(result.compound)}: {difference} ({interval}; {result.compound.model})"


def versus_conclusion(result: "Versus") -> str:
    """The two indices."""
    if not result.anchored:
        return f"predicted {number(result.ri)} against {number(result.versus_ri)}"
    interval = _interval(result.low, result.high)
    return f"anchored on the measured {number(result.versus_ri, 1)}: {number(result.ri)} ({interval})"


def _comparison(result: "Versus") -> str:
    shown = versus_breakdown(result)
    table = _table(shown) if shown.lines else ["    the model sees no difference"]
    return "\n".join([versus_headline(result), *table, f"    {versus_conclusion(result)}"])


def _interval(low: float | None, high: float | None, sign: bool = False) -> str:
    if low == high:
        return "exact by definition"
    return f"90 % interval {number(low, sign=sign)} to {number(high, sign=sign)}"


def _table(shown: Breakdown) -> list[str]:
    rows = [*(line._replace(label=printable(line.label)) for line in shown.lines), Line("=", shown.total, "")]
    label_width, value_width = max(len(row.label) for row in rows), max(len(row.value) for row in rows)
    return [f"    {row.label:<{label_width}}  {row.value:>{value_width}}  {row.detail}".rstrip() for row in rows]
