"""A prediction's terms, gathered into the molecule's own functional groups and rings."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from gcpredict.models import catalogue
from gcpredict.models.tokens import CARBON_TOKEN, INDEX_PER_CARBON, Term
from gcpredict.prediction.groups.attribution import attribute
from gcpredict.prediction.groups.parts import parts_of
from gcpredict.prediction.result import CARBONS, Group
from gcpredict.resources import table_rows


def groups_of(
    terms: Sequence[Term], smiles: str | None, numbers: Sequence[int] | None, shifts: Mapping[str, str]
) -> tuple[Group, ...]:
    """The carbons, then the groups, rings and interactions, then the `shifts`: terms that are not the model's own.

    `numbers` gives, for each atom of `smiles`, the number that the terms know it by.
    """
    if not terms:
        return ()
    own = [term for term in terms if term.token not in shifts]
    last = [Group(shifts[term.token], term.value) for term in terms if term.token in shifts]
    increments = _without_carbons(own)
    if smiles is None or numbers is None:
        carbons = round(sum(term.value for term in own) - sum(term.value for term in increments))
        return (Group(CARBONS, float(carbons), (), carbons // 100), *_by_token(increments), *last)

    parts = parts_of(smiles)
    numbers = [numbers[atom] for atom in parts.smiles_atoms]
    atoms = tuple(sorted(number for number, symbol in zip(numbers, parts.symbols, strict=True) if symbol == "C"))
    first = Group(CARBONS, INDEX_PER_CARBON * len(atoms), atoms, len(atoms))
    if not own:
        # A measured index of a compound that no model covers.
        return first, Group("all else, as measured", round(sum(group.value for group in last) - first.value, 2))
    return (first, *attribute(increments, parts, numbers), *last)


def _without_carbons(terms: Sequence[Term]) -> list[Term]:
    """The terms less 100 Z. Cook and Raushel have no such term: their increments include their own carbons."""
    if not terms or terms[0].token == CARBON_TOKEN:
        return list(terms[1:])
    per_token = _carbons_in_cooks_tokens()
    return [
        replace(term, value=round(term.value - INDEX_PER_CARBON * term.count * per_token[term.token], 2))
        for term in terms
    ]


@cache
def _carbons_in_cooks_tokens() -> dict[str, int]:
    return {row["token"]: int(row["carbons"]) for row in table_rows("cook1972/increments.tsv")}


def _by_token(terms: Sequence[Term]) -> list[Group]:
    """An expression has no atoms: a paper's tokens are groups already, and the general model's go by their level."""
    if not any(":" in term.token for term in terms):
        meanings = catalogue.cha1993(False).meanings
        return [Group(meanings.get(term.token, term.token), term.value, (), term.count) for term in terms]
    from gcpredict.models.general.table import level_of, levels

    sections = {row["section"]: 0.0 for row in levels().values()}
    for term in terms:
        sections[levels()[level_of(term.token)]["section"]] += term.value
    return [Group(name, round(value, 2)) for name, value in sections.items() if round(value, 2)]
