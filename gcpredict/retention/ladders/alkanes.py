"""Recognise an n-alkane by the label that a chromatographer gives it."""

import re
from functools import cache

from gcpredict.resources import table_rows

_LABEL = re.compile(r"(?:n)?(?:alkane)?(?:n)?c(\d{1,3})(?:h(\d{1,3}))?(?:n?alkane)?")


def alkane_carbons(label: str) -> int | None:
    """10 for 'C10', 'n-C10', 'C10H22', 'decane', 'n-Decane' or 'Decane (C10)'; None for anything else."""
    parts = [re.sub(r"[\s_\-‐‑–]", "", part) for part in re.split(r"[()]", label.casefold())]
    key = next(filter(None, parts), "")
    if formula := _LABEL.fullmatch(key):
        carbons = int(formula[1])
        return carbons if formula[2] is None or int(formula[2]) == 2 * carbons + 2 else None
    return _names().get(key) or _names().get(key.removeprefix("n"))


@cache
def _names() -> dict[str, int]:
    rows = table_rows("scales/alkane.tsv")
    return {name: int(row["carbons"]) for row in rows for name in row["names"].split(", ")}
