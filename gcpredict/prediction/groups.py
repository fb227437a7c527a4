"""A prediction's terms, gathered into the lines of its explanation."""

from collections.abc import Mapping, Sequence

from gcpredict.models.tokens import CARBON_TOKEN, Term
from gcpredict.prediction.result import Group


def groups_of(
    terms: Sequence[Term], smiles: str | None, numbers: Sequence[int] | None, model: str, shifts: Mapping[str, str]
) -> tuple[Group, ...]:
    names = {CARBON_TOKEN: "carbons", **shifts}
    return tuple(Group(names.get(term.token, term.token), term.value, term.atoms, term.count) for term in terms)
