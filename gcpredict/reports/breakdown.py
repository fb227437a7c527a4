"""A sum as lines to show, in text or in a picture."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, NamedTuple

from gcpredict.errors import atom_list
from gcpredict.models import catalogue
from gcpredict.models.tokens import CARBON_TOKEN, Term
from gcpredict.prediction.result import ALKANE, CARBONS, PUBLISHED_INDICES, SCALE_TOKEN, Group, Prediction, shift_names

if TYPE_CHECKING:
    from gcpredict.prediction.versus import Change, Versus


class Line(NamedTuple):
    label: str
    value: str
    detail: str


class Breakdown(NamedTuple):
    """The lines, and the total that they add up to."""

    lines: list[Line]
    total: str


def number(value: float | None, decimals: int = 0, sign: bool = False) -> str:
    """At most this many decimals, without trailing zeros."""
    if value is None:
        return ""
    text = f"{round(value, decimals) + 0.0:{'+' if sign else ''}.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def whole_numbers(values: Iterable[float]) -> list[int]:
    """Each value rounded up or down, so that they add up to their rounded total."""
    totals = [round(round(total, 2)) for total in accumulate(values, initial=0.0)]
    return [after - before for before, after in pairwise(totals)]


def conditions_of(prediction: Prediction) -> str:
    temperature = prediction.temperature_c
    scale = "" if prediction.scale == ALKANE else f", {prediction.scale} scale"
    return f"{prediction.phase}, {'programmed' if temperature is None else f'{temperature:g} °C'}{scale}"


def in_papers_tokens(prediction: Prediction) -> bool:
    """A paper's few tokens are a chemist's groups already. Only the general model's have a colon."""
    steps = shift_names(prediction)
    tokens = [term.token for term in prediction.terms if term.token not in steps]
    if steps and tokens in ([], [CARBON_TOKEN]):
        return False
    return not any(":" in token for token in tokens)


def breakdown(prediction: Prediction, every_term: bool = False) -> Breakdown:
    if every_term or in_papers_tokens(prediction):
        meanings = catalogue.cha1993(False).meanings | shift_names(prediction)
        lines = [_term_line(term, meanings.get(term.token, "")) for term in prediction.terms]
        return Breakdown(lines, number(prediction.ri, 2))
    values = whole_numbers(group.value for group in prediction.groups)
    lines = list(map(_group_line, prediction.groups, values))
    scale_step = shift_names(prediction).get(SCALE_TOKEN)
    for place, line in enumerate(lines):
        if line.label == scale_step:
            lines[place] = line._replace(detail=f"from the alkane index {sum(values[:place])}")
        elif line.label == PUBLISHED_INDICES and prediction.smiles is None:
            lines[place] = line._replace(detail="as written; the interval is the sum's")
    return Breakdown(lines, str(sum(values)))


def versus_breakdown(result: "Versus") -> Breakdown:
    values = whole_numbers(change.value for change in result.groups)
    lines = [
        Line(change.name, f"{value:+d}", change_detail(change))
        for change, value in zip(result.groups, values, strict=True)
        if value or change.count != change.versus_count
    ]
    return Breakdown(lines, f"{sum(values):+d}")


def group_label(group: Group) -> str:
    if group.name == CARBONS:
        return f"{group.count} carbon{'s' * (group.count != 1)}"
    if group.name == PUBLISHED_INDICES:
        return "1 published index" if group.count == 1 else f"{group.count} {group.name}"
    return group.name if group.count == 1 else f"{group.count} × {group.name}"


def term_label(term: Term) -> str:
    return term.token if term.count == 1 else f"{term.count}*{term.token}"


def change_detail(change: "Change") -> str:
    """What is different about this group."""
    if change.name == PUBLISHED_INDICES:
        return f"from {change.count} and {change.versus_count} sources"
    if change.count == change.versus_count:
        return "in both, with other neighbours or geometry" if change.atoms else ""
    if change.name == CARBONS or (change.count and change.versus_count):
        return f"{change.count} against {change.versus_count}"
    times = f" {count}" if (count := change.count + change.versus_count) > 1 else ""
    if not change.count:
        return f"lost{times}"
    return f"gained{times}" + (f", {atom_list(change.atoms)}" if change.atoms else "")


def sources_detail(counts: Sequence[int]) -> str:
    """What stands behind a familiar compound's line, with a count for each phase that has it."""
    *others, last = map(str, counts)
    listed = f"{', '.join(others)} and {last}" if others else last
    return f"interval from {listed} source{'s' * (listed != '1')}"


def _group_line(group: Group, value: int) -> Line:
    if group.name == CARBONS:
        return Line(group_label(group), str(value), f"100 × {group.count}")
    if group.name == PUBLISHED_INDICES:
        return Line(group.name, f"{value:+d}", sources_detail([group.count]))
    return Line(group_label(group), f"{value:+d}", atom_list(group.atoms) if group.atoms else "")


def _term_line(term: Term, meaning: str) -> Line:
    if term.token == CARBON_TOKEN:
        return Line(f"Z{term.count}", number(term.value), f"100 × {term.count} carbon{'s' * (term.count != 1)}")
    detail = ", ".join(filter(None, [meaning, atom_list(term.atoms) if term.atoms else ""]))
    return Line(term_label(term), number(term.value, 2, sign=True), detail)
