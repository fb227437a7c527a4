"""A prediction's sum as lines to show, in text or in a picture."""

from typing import NamedTuple

from gcpredict.errors import atom_list
from gcpredict.models import catalogue
from gcpredict.models.tokens import CARBON_TOKEN, Term
from gcpredict.prediction.result import Prediction

_TOKENS_NAMED = 3


class Line(NamedTuple):
    label: str
    value: str
    detail: str


def number(value: float | None, decimals: int = 0, sign: bool = False) -> str:
    """At most this many decimals, without trailing zeros."""
    if value is None:
        return ""
    text = f"{round(value, decimals) + 0.0:{'+' if sign else ''}.{decimals}f}"
    return text.rstrip("0").rstrip(".") if decimals else text


def conditions_of(prediction: Prediction) -> str:
    temperature = prediction.temperature_c
    return f"{prediction.phase}, {'programmed' if temperature is None else f'{temperature:g} °C'}"


def is_sectioned(prediction: Prediction) -> bool:
    """Only the general model's tokens have levels, and there are too many of them to list."""
    return any(":" in term.token for term in prediction.terms)


def breakdown(prediction: Prediction, every_term: bool = False) -> tuple[list[Line], str]:
    """The lines, and the total that they add up to."""
    terms, ri = prediction.terms, prediction.ri or 0.0
    if every_term or not is_sectioned(prediction):
        meanings = catalogue.cha1993(False).meanings if prediction.model == "cha1993" else {}
        return [_term_line(term, meanings.get(term.token, "")) for term in terms], number(ri, 2)

    from gcpredict.models.general.table import level_of, levels

    sections: dict[str, list[Term]] = {row["section"]: [] for row in levels().values()}
    for term in terms[1:]:
        sections[levels()[level_of(term.token)]["section"]].append(term)
    lines, running, shown = [_term_line(terms[0], "")], terms[0].value, round(terms[0].value)
    for section, members in sections.items():
        if members:
            # Rounding the running total makes the whole numbers add up.
            running = round(running + sum(term.value for term in members), 2)
            lines.append(Line(section, f"{round(running) - shown:+d}", _largest(members)))
            shown = round(running)
    return lines, str(shown)


def _term_line(term: Term, meaning: str) -> Line:
    if term.token == CARBON_TOKEN:
        return Line(f"Z{term.count}", number(term.value), f"100 × {term.count} carbon{'s' * (term.count != 1)}")
    detail = ", ".join(filter(None, [meaning, atom_list(term.atoms) if term.atoms else ""]))
    return Line(term_label(term), number(term.value, 2, sign=True), detail)


def term_label(term: Term) -> str:
    return term.token if term.count == 1 else f"{term.count}*{term.token}"


def _largest(terms: list[Term]) -> str:
    ordered = sorted(terms, key=lambda term: -abs(term.value))
    labels = [term_label(term).replace("group:", "") for term in ordered]
    # A lone term's value is its line's, and rounded a second way it could seem to differ.
    if len(labels) == 1:
        return labels[0]
    named = [f"{label} {number(term.value, sign=True)}" for label, term in zip(labels, ordered, strict=True)]
    count = next((n for n in range(_TOKENS_NAMED, 1, -1) if len(", ".join(named[:n])) <= 58), 1)
    return ", ".join(named[:count] + [f"{len(named) - count} more"] * (len(named) > count))
