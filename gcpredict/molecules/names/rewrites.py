"""Habits of libraries and authors that OPSIN misreads or does not know, by the rules of tables/names/rewrites.tsv."""

import re
from functools import cache
from typing import NamedTuple

from gcpredict.resources import table_rows


class _Rewrite(NamedTuple):
    pattern: re.Pattern[str]
    replacement: str
    unless: re.Pattern[str]


def clarified(name: str) -> str:
    """A name that would be misread, as its author meant it. It replaces the name."""
    return _rewritten(name, "first")


def repaired(name: str) -> str:
    """Another spelling, to try when the name itself has given nothing."""
    return _rewritten(name, "last")


def _rewritten(name: str, when: str) -> str:
    for rule in _rules(when):
        if rule.pattern.search(name) and not rule.unless.search(name):
            name = rule.pattern.sub(rule.replacement, name)
    return name


@cache
def _rules(when: str) -> list[_Rewrite]:
    return [
        _Rewrite(re.compile(row["pattern"], re.I), row["replacement"], re.compile(row["unless"] or "(?!)", re.I))
        for row in table_rows("names/rewrites.tsv")
        if row["when"] == when
    ]
