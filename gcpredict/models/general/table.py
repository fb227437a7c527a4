"""The general model's numbers: increments, slopes, how much data stands behind each token, and intervals."""

import re
from bisect import bisect_left
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any, NamedTuple

import numpy as np

from gcpredict.models.general.graph import Array
from gcpredict.models.general.rules import NO_ROW
from gcpredict.resources import table_lines, table_rows

INCREMENTS_FILE = "general/fitted/increments.tsv"
SLOPES_FILE = "general/fitted/slopes.tsv"
INTERVALS_FILE = "general/fitted/intervals.tsv"
ACCURACY_FILE = "general/fitted/accuracy.tsv"
# Scales that are fitted beside the families: the boiling point, and wax less DB-1 as descriptors give it.
BOILING, POLAR_PART = "boiling", "polar part"
UNSEEN = "unseen"
# A boiling point tells much less about an index than an index does.
_WORTH_OF_BOILING_POINT = 0.2
_LEVEL = re.compile("[A-Za-z]+")


@dataclass(frozen=True)
class Column:
    """What one phase needs, each array by token.

    `support` counts the training compounds with the token on any phase, boiling points at a discount, and
    `phase_support` those on phases like this one. `polarity` is 0 for DB-1 and 1 for wax, and `caution` a warning for
    every prediction.
    """

    increments: Array
    slopes: Array
    support: Array
    phase_support: Array
    polarity: float
    interval: dict[str, float]
    caution: str = ""


@dataclass(frozen=True, eq=False)
class IncrementTable:
    """`nonpolar` is the DB-1 increments and `polar` what wax adds: the interval and the slopes refer to them."""

    names: list[str]
    nonpolar: Array
    polar: Array
    columns: dict[str, Column]

    @cached_property
    def rows(self) -> dict[str, int]:
        return dict(zip(self.names, range(len(self.names)), strict=True))

    def row_of(self, name: str) -> int:
        """A token that the table lacks counts as its level's `unseen` token, which is worth nothing."""
        row = self.rows.get(name)
        return self.rows.get(f"{level_of(name)}:{UNSEEN}", NO_ROW) if row is None else row

    def level_setting(self, setting: str) -> Array:
        """A column of tables/general/levels.tsv, by token."""
        prefixes, places = self._prefixes
        return np.array([levels()[level_of(prefix)][setting] for prefix in prefixes])[places]

    @cached_property
    def _prefixes(self) -> tuple[list[str], Array]:
        seen: dict[str, int] = {}
        places = [seen.setdefault(name[: name.index(":")], len(seen)) for name in self.names]
        return list(seen), np.array(places)


class Placement(NamedTuple):
    """A row of tables/general/placed.tsv: a family that lies between two fitted ones."""

    family: str
    start: str
    end: str
    share: float
    evidence: str

    def weights(self) -> dict[str, float]:
        return {self.start: 1 - self.share, self.end: self.share}

    def caution(self) -> str:
        return f"{self.family} is placed between {self.start} and {self.end}, and was checked only on {self.evidence}"

    def column(self, fitted: dict[str, Column], interval: dict[str, float]) -> Column:
        def between(field: str) -> Any:
            return sum(weight * getattr(fitted[family], field) for family, weight in self.weights().items())

        figures = (between("increments").round(2), between("slopes").round(4), fitted[self.start].support)
        return Column(*figures, between("phase_support"), round(between("polarity"), 3), interval, self.caution())


def level_of(name: str) -> str:
    level = _LEVEL.match(name)
    return level[0] if level else ""


@cache
def levels() -> dict[str, dict[str, str]]:
    return {row["level"]: row for row in table_rows("general/levels.tsv")}


@cache
def families() -> dict[str, dict[str, str]]:
    """Those with increments of their own."""
    return {row["family"]: row for row in table_rows("general/families.tsv")}


@cache
def placements() -> dict[str, Placement]:
    rows = table_rows("general/placed.tsv")
    return {
        row["family"]: Placement(row["family"], row["from"], row["to"], float(row["share"]), row["evidence"])
        for row in rows
    }


def build_table(
    names: list[str],
    increments: dict[str, Array],
    compounds: dict[str, Array],
    slopes: dict[str, Array],
    intervals: dict[str, dict[str, float]],
) -> IncrementTable:
    """Put together the table for all families. `compounds` counts training compounds by family and BOILING."""
    support = sum((compounds[family] for family in families()), _WORTH_OF_BOILING_POINT * compounds[BOILING])
    polarity = {family: float(row["polar"]) for family, row in families().items()}
    columns = {}
    for family in families():
        alike = [other for other in families() if abs(polarity[other] - polarity[family]) < 0.1]
        phase_support = np.sum([compounds[other] for other in alike], axis=0)
        figures = (increments[family], slopes[family], support, phase_support)
        columns[family] = Column(*figures, polarity[family], intervals[family])
    columns |= {name: each.column(columns, intervals[name]) for name, each in placements().items() if name in intervals}
    return IncrementTable(names, increments["DB-1"], increments["wax"] - increments["DB-1"], columns)


@cache
def shipped_table() -> IncrementTable:
    return read_table()


def read_table(only: Collection[str] | None = None) -> IncrementTable:
    """The shipped table, or just enough of it for some tokens."""
    wanted = None if only is None else {*only, *(f"{level}:{UNSEEN}" for level in levels())}
    names, numbers = _read_by_token(INCREMENTS_FILE, wanted)
    rows = dict(zip(names, range(len(names)), strict=True))
    sloped, slope_numbers = _read_by_token(SLOPES_FILE, wanted)
    # The slope of a neighbour that the first file did not give goes to a spare row.
    places = [rows.get(name, -1) for name in sloped]
    slopes = {}
    for family, values in slope_numbers.items():
        spread_out = np.zeros(len(names) + 1)
        spread_out[places] = values
        slopes[family] = spread_out[:-1]
    intervals = {
        row.pop("family"): {key: float(value) for key, value in row.items()} for row in table_rows(INTERVALS_FILE)
    }
    compounds = {title.removeprefix("n "): column for title, column in numbers.items() if title.startswith("n ")}
    return build_table(names, numbers, compounds, slopes, intervals)


def _read_by_token(file: str, wanted: Collection[str] | None) -> tuple[list[str], dict[str, Array]]:
    """The tokens, and each column of numbers by its title."""
    header, *lines = table_lines(file)
    if wanted is not None:
        # The lines are sorted. Where a token is missing this takes a neighbour, which does no harm.
        lines = [lines[place] for place in sorted({bisect_left(lines, name) % len(lines) for name in wanted})]
    titles = header.split("\t")[1:]
    numbers = np.loadtxt(lines, usecols=range(1, len(titles) + 1), comments=None, ndmin=2)
    return [line[: line.index("\t")] for line in lines], dict(zip(titles, numbers.T.copy(), strict=True))
