"""Read token expressions such as Z5+T+TE with the grammar in grammar/."""

import difflib
import re
from collections.abc import Mapping
from functools import cache
from typing import Any, NamedTuple

from gcpredict.errors import ExpressionError, excerpt
from gcpredict.models.tokens import CARBON_TOKEN, Tally, Token, merge_tokens
from gcpredict.molecules.structures import MAX_HEAVY_ATOMS
from gcpredict.resources import GRAMMAR

MAX_EXPRESSION_LENGTH = 50_000
MAX_COUNT = 100_000
_STARTS_WITH_CARBONS = re.compile(r"\s*[Zz](?![A-Za-z])")
_EXPECTED = {"NAME": "a token", "PLUS": "'+'", "STAR": "'*'", "CARBONS": "a carbon count such as Z5"}


class Word(NamedTuple):
    """A token as the user typed it."""

    text: str
    times: int
    column: int


class Expression(NamedTuple):
    """A well-formed expression whose token names are still to be checked against a model."""

    text: str
    carbons: int
    words: tuple[Word, ...]

    def tally(self, vocabulary: Mapping[str, str], model: str) -> Tally:
        """Resolve the words in a vocabulary that maps lower-case names to the model's own spelling."""
        tokens = []
        for word in self.words:
            name = vocabulary.get(word.text.lower())
            if name is None:
                nearest = vocabulary[_nearest(word.text.lower(), vocabulary)]
                problem = f"{model} has no token {excerpt(word.text)}; the nearest is {nearest}"
                raise _pointing_at(self.text, word.column, problem)
            tokens.append(Token(name, word.times))
        return Tally(Token(CARBON_TOKEN, self.carbons), merge_tokens(tokens))


def is_expression(text: str) -> bool:
    """Tell an expression from a structure: no SMILES begins with Z."""
    return _STARTS_WITH_CARBONS.match(text) is not None


def parse_expression(text: str) -> Expression:
    """Parse `Z5+T+TE`."""
    from lark import UnexpectedInput

    if len(text) > MAX_EXPRESSION_LENGTH:
        raise ExpressionError(f"the expression has {len(text):,} characters; the limit is {MAX_EXPRESSION_LENGTH:,}")
    text = text.strip()
    try:
        carbons, *terms = _parser().parse(text).children
    except UnexpectedInput as error:
        raise _syntax_error(text, error) from None
    words = []
    for count, name in (term.children for term in terms):
        times = 1 if count is None else _number(text, count, "a multiplier", 1, MAX_COUNT)
        words.append(Word(str(name), times, name.start_pos))
    # Only a molecule without carbon, which needs tokens, has Z0.
    fewest = 0 if words else 1
    return Expression(text, _number(text, carbons, "the carbon count", fewest, MAX_HEAVY_ATOMS), tuple(words))


@cache
def _parser() -> Any:
    from lark import Lark

    return Lark((GRAMMAR / "expression.lark").read_text(encoding="utf-8"), start="expression", parser="lalr")


def _number(text: str, lexeme: Any, what: str, lowest: int, highest: int) -> int:
    digits = lexeme.lstrip("Zz \t")
    if len(digits) > 9 or not lowest <= int(digits) <= highest:
        raise _pointing_at(text, lexeme.start_pos, f"{what} must be from {lowest} to {highest:,}")
    return int(digits)


def _nearest(name: str, vocabulary: Mapping[str, str]) -> str:
    name = name[:80]
    same_level = [known for known in vocabulary if known.partition(":")[0] == name.partition(":")[0]]
    close = difflib.get_close_matches(name, same_level or vocabulary, n=20, cutoff=0)

    def likeness(known: str) -> tuple[bool, float, bool]:
        # Swapped letters are the likeliest slip, and a slip is more often at the end than at the start.
        return sorted(known) == sorted(name), difflib.SequenceMatcher(None, name, known).ratio(), known[0] == name[0]

    return max(close, key=likeness)


def _syntax_error(text: str, error: Any) -> ExpressionError:
    at_end = getattr(getattr(error, "token", None), "type", None) == "$END"
    column = len(text) if at_end else error.pos_in_stream
    allowed = getattr(error, "accepts", None) or getattr(error, "allowed", None) or ()
    expected = " or ".join(said for name, said in _EXPECTED.items() if name in allowed) or "'+'"
    found = "the end" if at_end else excerpt(text[column])
    return _pointing_at(text, column, f"expected {expected}, found {found}")


def _pointing_at(text: str, column: int, problem: str) -> ExpressionError:
    start = max(0, column - 40)
    window = "".join(c if c.isprintable() else " " for c in text[start : column + 40])
    return ExpressionError(f"{problem}\n  {window}\n  {' ' * (column - start)}^")
