"""A table with a peak's hits side by side, under headings such as "Hit 1" and "Score 1", as one with a row a hit."""

import re
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from gcpredict.errors import excerpt
from gcpredict.files.cells import looks_like_number
from gcpredict.files.formats.keyed import KINDS as KEYED_KINDS
from gcpredict.files.roles import contents
from gcpredict.files.roles.headings import Clarity, column_key, meanings
from gcpredict.files.table import Record, Table

SIDE_BY_SIDE = "a table of hits side by side"
_WORDS_FOR_NUMBERS = ("first", "second", "third", "fourth", "fifth")
_NUMBER = re.compile(rf"(?i)(?<!\d)#?(\d{{1,2}})(?:st|nd|rd|th)?(?!\d)|\b({'|'.join(_WORDS_FOR_NUMBERS)})\b")
_COPY = re.compile(r"[_.]\d+$")
_HIT_WORD = re.compile(r"(?i)hit|match|candidate")
_FILLER = re.compile(r"(?i)(?<![a-z])(?:ms|top|best|no|nr|rank|hit|candidate|library|lib|nist)(?![a-z])|[()\[\]]")
# What a hit has of its own, with headings that mean the same when our output is read again.
_HEADINGS = {
    "name": "Hit Name",
    "structure": "Structure",
    "cas": "CAS",
    "formula": "Formula",
    "inchikey": "InChIKey",
    "score": "Score",
    "library_ri": "Library RI",
}
_IDENTIFIERS = ("name", "structure", "cas", "inchikey")


@dataclass
class _Series:
    """The columns of one heading, by the number in it, or else from 0. Name_2 after Name is not numbered."""

    stem: str
    columns: dict[int, int] = field(default_factory=dict)
    is_numbered: bool = False

    def in_order(self) -> list[int]:
        return [column for _, column in sorted(self.columns.items())]


def unfold_hits(table: Table, chosen: Mapping[str, str | None]) -> None:
    """Rearrange the table in place if it is such a one, unless a column that the user has chosen would move.

    A choice such as '#3' is about the rearranged table, which is what a preview shows.
    """
    if table.layout or not table.named or table.kind in KEYED_KINDS:
        return
    by_role = _series_by_role(table)
    own = {role: series.in_order() for role, series in by_role.items() if role in _HEADINGS}
    identifying = [by_role[role] for role in _IDENTIFIERS if role in by_role]
    # With a time each, these are samples side by side. Without numbers or scores, they are synonyms.
    if not identifying or {"time", "ri"} & by_role.keys() or not (identifying[0].is_numbered or "score" in own):
        return
    count = len(identifying[0].columns)
    own = {role: columns for role, columns in own.items() if len(columns) == count}
    moving = {column_key(table.header[column]) for columns in own.values() for column in columns}
    choices = [str(name).strip() for name in chosen.values() if name]
    if any(name.isdecimal() or column_key(name) in moving for name in choices):
        return
    _Unfolding(table, own, by_role["score"].stem if "score" in own else "").apply()


def unchecked_beside(table: Table, column: int | None) -> list[str]:
    """A warning if the compounds' column has numbered fellows still, which must not pass for "all rejected"."""
    series = next((each.in_order() for each in _series(table.header) if column in each.columns.values()), [])
    others = [excerpt(table.header[each]) for each in series if each != column and table.texts(each)]
    if column is None or not table.named or not others:
        return []
    return [f"only {excerpt(table.header[column])} was checked, not {', '.join(others[:4])}; give each hit its own row"]


def _series_by_role(table: Table) -> dict[str, _Series]:
    several = [series for series in _series(table.header) if len(series.columns) > 1]
    by_role: dict[str, _Series] = {}
    for series in several:
        if role := _stated_role(table, series):
            by_role.setdefault(role, series)
    for series in several:
        if (
            series not in by_role.values()
            and (series.is_numbered or "name" not in by_role)
            and _HIT_WORD.search(series.stem)
        ):
            by_role.setdefault(_role_by_values(table, series), series)
    in_series = {column for series in several for column in series.columns.values()}
    shared = {each.role for i, heading in enumerate(table.header) if i not in in_series for each in meanings(heading)}
    if "ri" in by_role and shared & {"time", "ri"}:
        # The peak has one place, so an index for each hit is the library's.
        by_role.setdefault("library_ri", by_role.pop("ri"))
    return by_role


def _series(header: list[str]) -> list[_Series]:
    found: dict[str, _Series] = {}
    seen: Counter[str] = Counter()
    for column, heading in enumerate(header):
        marks = list(_NUMBER.finditer(heading[:200]))
        stem = " ".join(re.split(r"[\s_.:#-]+", _NUMBER.sub(" ", heading[:200]))).strip()
        series = found.setdefault(key := stem.casefold(), _Series(stem))
        if len(marks) == 1:
            number = int(marks[0][1]) if marks[0][1] else _WORDS_FOR_NUMBERS.index(marks[0][2].lower()) + 1
        else:
            # The same heading again, or the one that "Hit 2" follows.
            number, seen[key] = seen[key], seen[key] + 1
        if len(marks) == 1 and not (0 in series.columns and _COPY.search(heading)):
            series.is_numbered = True
        if len(marks) <= 1:
            series.columns.setdefault(number, column)
    return list(found.values())


def _stated_role(table: Table, series: _Series) -> str | None:
    first = series.in_order()[0]
    for spelling in (series.stem, _FILLER.sub(" ", series.stem)):
        for meaning in meanings(spelling):
            holds = "text" if meaning.role in ("name", "structure") else "number" if meaning.role == "score" else "any"
            is_wanted = meaning.role in ("time", "ri") or (
                meaning.role in _HEADINGS and meaning.clarity == Clarity.CLEAR
            )
            if is_wanted and contents.suits(table, first, holds):
                return meaning.role
    return None


def _role_by_values(table: Table, series: _Series) -> str:
    first = series.in_order()[0]
    if table.share_of(first, looks_like_number) > 0.5:
        return "" if _HIT_WORD.sub("", _FILLER.sub("", series.stem)).strip() else "score"
    if contents.identifier_column(table, [first], "cas") is not None:
        return "cas"
    return "structure" if contents.structure_columns(table, [first], beyond_doubt=True) else "name"


class _Unfolding:
    """`own` has each hit's column by role. The other columns are repeated in every row of the peak."""

    def __init__(self, table: Table, own: dict[str, list[int]], score_stem: str) -> None:
        self._table, self._own, self._score_stem = table, own, score_stem
        moved = set(chain.from_iterable(own.values()))
        self._shared = [column for column in range(len(table.header)) if column not in moved]
        shared_roles = [{each.role for each in meanings(table.header[i]) if not each.is_counter} for i in self._shared]
        # A lone CAS number or score is not that of the later hits.
        self._first_only = [place for place, roles in enumerate(shared_roles) if roles & _HEADINGS.keys()]
        self._has_own_name = any("name" in roles for roles in shared_roles)
        self._adds_peak = not any("peak" in roles for roles in shared_roles)

    def apply(self) -> None:
        table = self._table
        headings = _HEADINGS | ({"score": "Quality"} if "qual" in self._score_stem.casefold() else {})
        added = {"peak": "Peak"} if self._adds_peak else {}
        added |= {"hit": "Hit"} | {role: headings[role] for role in self._own}
        # Beside a name of its own, the row's other figures are that name's.
        table.declared = dict.fromkeys(_HEADINGS) if self._has_own_name else {}
        table.declared |= {role: place for place, role in enumerate(added, len(self._shared))}
        table.rearrange(
            [*(table.header[column] for column in self._shared), *added.values()], self._rows(table.records)
        )
        table.layout = SIDE_BY_SIDE

    def _rows(self, records: Iterator[Record]) -> Iterator[Record]:
        identifying = [columns for role, columns in self._own.items() if role in _IDENTIFIERS]
        for peak, record in enumerate(records, 1):
            shared: list[Any] = [record.cells[column] for column in self._shared] + [str(peak)] * self._adds_peak
            listed = [
                hit for hit, columns in enumerate(zip(*identifying, strict=True)) if any(map(record.stated, columns))
            ]
            for hit in listed or [0]:
                cells = [record.cells[columns[hit]] for columns in self._own.values()]
                yield record._replace(cells=[*shared, str(hit + 1), *cells])
                for place in self._first_only:
                    shared[place] = ""
