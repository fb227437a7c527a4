"""Tokens, and the sum that every model makes of them."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

CARBON_TOKEN = "Z"
INDEX_PER_CARBON = 100.0


class Place(NamedTuple):
    """One occurrence of a token: its atoms, and how many times it counts there."""

    atoms: tuple[int, ...]
    times: int = 1


class Token(NamedTuple):
    """A named piece of structure, how often it occurs and on which atoms.

    `places` keeps its occurrences apart; if it is empty, `atoms` is taken as one place.
    """

    name: str
    times: int = 1
    atoms: tuple[int, ...] = ()
    places: tuple[Place, ...] = ()


class Tally(NamedTuple):
    """What a model's rules, or the grammar, make of one input."""

    carbons: Token
    tokens: tuple[Token, ...]
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Term:
    """One line of the sum. `value` is the total of all `count` occurrences."""

    token: str
    count: int
    value: float
    atoms: tuple[int, ...]
    places: tuple[Place, ...] = field(default=(), compare=False, repr=False)


def token_from(name: str, occurrences: list[tuple[int, ...]]) -> Token:
    """A token that occurs once on each of these sorted sets of atoms."""
    atoms = occurrences[0] if len(occurrences) == 1 else tuple(sorted(set().union(*occurrences)))
    places = tuple(map(Place, occurrences)) if len(occurrences) > 1 else ()
    return Token(name, len(occurrences), atoms, places)


def merge_tokens(tokens: Iterable[Token]) -> tuple[Token, ...]:
    """Join the occurrences of each token, keeping the order of first appearance."""
    same: dict[str, list[Token]] = {}
    for token in tokens:
        same.setdefault(token.name, []).append(token)
    return tuple(
        token_from(name, [token.atoms for token in each])._replace(times=sum(token.times for token in each))
        for name, each in same.items()
    )


def price(tokens: Iterable[Token], increments: Iterable[float]) -> tuple[Term, ...]:
    """Turn tokens and their increments into terms."""
    return tuple(
        Term(token.name, token.times, round(token.times * increment, 2) + 0.0, token.atoms, token.places)
        for token, increment in zip(tokens, increments, strict=True)
    )


def total(tokens: Iterable[Token], increments: Iterable[float]) -> float:
    """The index, I = 100 Z + Σ count × increment, which is also the sum of the terms that `price` gives."""
    return round(sum([round(token.times * value, 2) for token, value in zip(tokens, increments, strict=True)]), 2)


def write_expression(tally: Tally) -> str:
    """The text that the grammar reads back as the same tally."""
    parts = [token.name if token.times == 1 else f"{token.times}*{token.name}" for token in tally.tokens]
    return "+".join([f"{CARBON_TOKEN}{tally.carbons.times}", *parts])
