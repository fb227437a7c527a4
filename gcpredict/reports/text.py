"""A prediction, or a comparison of two, for a person to read."""

from collections.abc import Sequence
from itertools import groupby
from typing import TYPE_CHECKING, NamedTuple

from gcpredict.models.tokens import CARBON_TOKEN
from gcpredict.prediction.result import PUBLISHED_INDICES, Prediction, sources_of
from gcpredict.reports.breakdown import (
    Breakdown,
    breakdown,
    conditions_of,
    in_papers_tokens,
    number,
    sources_detail,
    term_label,
    versus_breakdown,
)
from gcpredict.reports.rows import printable, shortened

if TYPE_CHECKING:
    from gcpredict.prediction.versus import Versus


class _Row(NamedTuple):
    label: str
    values: list[str]
    detail: str


def describe_input(results: Sequence["Prediction | Versus"], derivatized: bool, every_term: bool) -> str:
    """One input's predictions, or its comparisons with another, on each phase."""
    first = results[0]
    if isinstance(first, Prediction):
        lines = [subject(first, derivatized)]
    else:
        lines = [subject(first.compound, derivatized), f"versus {subject(first.reference, derivatized)}"]
    sharing = [] if every_term else list(filter(_is_in_groups, results))
    if len(sharing) < 2:
        sharing = []
    alone = [result for result in results if not any(result is each for each in sharing)]
    texts = [describe(each, every_term) if isinstance(each, Prediction) else _versus(each) for each in alone]
    # Phases with the very same sum, as for an n-alkane, show it once.
    for table, same in groupby(texts, key=lambda text: text.splitlines()[1:]):
        lines += [*(f"  {text.splitlines()[0]}" for text in same), *table]
    return "\n".join(lines + _side_by_side(sharing) if sharing else lines)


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


def _versus(result: "Versus") -> str:
    shown = versus_breakdown(result)
    table = _table(shown) if shown.lines else ["    the model sees no difference"]
    return "\n".join([versus_headline(result), *table, f"    {versus_conclusion(result)}"])


def _is_in_groups(result: "Prediction | Versus") -> bool:
    return not isinstance(result, Prediction) or not in_papers_tokens(result)


def _side_by_side(results: Sequence["Prediction | Versus"]) -> list[str]:
    """Each phase's answer, and then their sums as one table."""
    headlines, phases, sums, sources = [], [], [], []
    for result in results:
        if isinstance(result, Prediction):
            headlines.append(f"  {headline(result)}")
            phases.append(result.phase)
            sums.append(breakdown(result))
            sources.append(sources_of(result) if result.smiles else 0)
        else:
            headlines.append(f"  {versus_headline(result)}, {versus_conclusion(result)}")
            phases.append(result.compound.phase)
            sums.append(versus_breakdown(result))
    rows = [_Row("", phases, "")]
    for label in _labels_in_order(sums):
        lines = [next((line for line in shown.lines if line.label == label), None) for shown in sums]
        details = {line.detail for line in lines if line}
        detail = details.pop() if len(details) == 1 else ""
        if label == PUBLISHED_INDICES and any(sources):
            detail = sources_detail([count for count in sources if count])
        rows.append(_Row(label, [line.value if line else "" for line in lines], detail))
    return headlines + _aligned([*rows, _Row("=", [shown.total for shown in sums], "")])


def _labels_in_order(sums: Sequence[Breakdown]) -> list[str]:
    """A line that only some phases have goes before the line that follows it there."""
    labels: list[str] = []
    for shown in sums:
        place = len(labels)
        for line in reversed(shown.lines):
            if line.label in labels:
                place = labels.index(line.label)
            else:
                labels.insert(place, line.label)
    return labels


def _interval(low: float | None, high: float | None, sign: bool = False) -> str:
    if low == high:
        return "exact by definition"
    return f"90 % interval {number(low, sign=sign)} to {number(high, sign=sign)}"


def _table(shown: Breakdown) -> list[str]:
    rows = [_Row(line.label, [line.value], line.detail) for line in shown.lines]
    return _aligned([*rows, _Row("=", [shown.total], "")])


def _aligned(rows: list[_Row]) -> list[str]:
    label_width = max(len(row.label) for row in rows)
    widths = [max(map(len, column)) for column in zip(*(row.values for row in rows), strict=True)]
    lines = []
    for row in rows:
        values = "  ".join(value.rjust(width) for value, width in zip(row.values, widths, strict=True))
        lines.append(f"    {printable(row.label):<{label_width}}  {values}  {row.detail}".rstrip())
    return lines
