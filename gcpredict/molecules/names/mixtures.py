"""Technical products, and compounds that share a peak. The dictionary would answer with one of their parts."""

import re
from functools import cache

from gcpredict.resources import table_rows


def is_mixture(name: str) -> bool:
    return _pattern().search(name) is not None


@cache
def _pattern() -> re.Pattern[str]:
    return re.compile("|".join(row["pattern"] for row in table_rows("names_mixtures.tsv")), re.IGNORECASE)
