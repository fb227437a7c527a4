"""Technical products, shared peaks and classes. The dictionary would answer with one of their members."""

import re
from functools import cache

from gcpredict.resources import table_rows

_PLURAL = re.compile(r"[a-z ]+(?:[aeiyo]ne|[oa]l|an|ole|ide|ate|ose|oid|ether|acid|arbon)s")


def is_mixture(name: str) -> bool:
    return _pattern().search(name) is not None


def is_general_word(name: str) -> bool:
    """Whether a name is only a class, as in "Alkane 3" or "Furans", or a word of the laboratory, as in "Solvent"."""
    word = re.sub(r"[ _#-]+\d+$", "", name.lower())
    return word in _general_words() or word.removesuffix("s") in _general_words() or bool(_PLURAL.fullmatch(word))


@cache
def _general_words() -> frozenset[str]:
    return frozenset(word for row in table_rows("names/classes.tsv") for word in row["words"].split(", "))


@cache
def _pattern() -> re.Pattern[str]:
    return re.compile("|".join(row["pattern"] for row in table_rows("names/mixtures.tsv")), re.IGNORECASE)
