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
_NUMBER = re.compile(
    r"(?i)(?<!\d)#?(?P<digits>\d{1,2})(?:st|nd|rd|th)?(?!\d)"
    rf"|\b(?P<word>{'|'.join(_WORDS_FOR_NUMBERS)})\b|(?<=[ _])(?P<letter>(?-i:[A-E]))$"
)
_COPY = re.compile(r"[_.]\d+$")
_HIT_WORD = re.compile(r"(?i)hit|match|candidate|treffer|alternative")
# "Alternative 1" is the second hit.
_ALTERNATIVE = re.compile(r"(?i)alternative(?: (?:hit|match|candidate))?")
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

    def for_hits(self, hits: "_Series") -> list[int | None] | None:
        """The column of each of these hits, of which the later may lack one. None if they do not pair up."""
        if len(self.columns) == len(hits.columns):
            return [*self.in_order()]
        # A heading without a number is the first hit's.
        by_number = {number or 1: column for number, column in self.columns.items()}
        numbers = [number or 1 for number in sorted(hits.columns)]
        return list(map(by_number.get, numbers)) if self.is_numbered and by_number.keys() < set(numbers) else None


def unfold_hits(table: Table, chosen: Mapping[str, str | None]) -> None:
    """Rearrange the table in place if it is such a one, unless a column that the user has chosen would move.

    A choice such as '#3' is about the rearranged table, which is what a preview shows.
    """
    if table.layout or not table.named or table.kind in KEYED_KINDS:
        return
    by_role = _series_by_role(table)
    identifying = [by_role[role] for role in _IDENTIFIERS if role in by_role]
    # With a time each, these are samples side by side. Without numbers or scores, they are synonyms.
    if not identifying or {"time", "ri"} & by_role.keys() or not (identifying[0].is_numbered or "score" in by_role):
        return
    paired = {role: series.for_hits(identifying[0]) for role, series in by_role.items() if role in _HEADINGS}
    own = {role: columns for role, columns in paired.items() if columns}
    moving = {column_key(table.header[column]) for role in own for column in by_role[role].in_order()}
    choices = [str(name).strip() for name in chosen.values() if name]
    if any(name.isdecimal() or column_key(name) in moving for name in choices):
        return
    _Unfolding(table, own, by_role["score"].stem if "score" in own else "").apply()


def unchecked_beside(table: Table, column: int | None) -> list[str]:
    """A warning if other columns have hits too, which must not pass for "all rejected" or "not identified"."""
    if column is None or not table.named:
        return []
    series = next((each.in_order() for each in _series(table.header) if column in each.columns.values()), [])
    fellows = [each for each in series if each != column and table.texts(each)] or _names_in_gaps(table, column)
    others = ", ".join(excerpt(table.header[each]) for each in fellows[:4])
    return [f"only {excerpt(table.header[column])} was checked, not {others}; give each hit its own row"] * bool(others)


def _names_in_gaps(table: Table, column: int) -> list[int]:
    """The columns of the same name from another source, as MZmine has, that name what this one leaves blank."""
    _, colon, own = table.header[column].rpartition(":")
    gaps = [record for record in table.sample if not record.stated(column)]
    alike = [each for each, heading in enumerate(table.header) if colon and heading.endswith(colon + own)]
    return [each for each in alike if any(record.stated(each) for record in gaps)]


def _series_by_role(table: Table) -> dict[str, _Series]:
    every = _series(table.header)
    for series in every:
        _adopt_first_hit(table, series, every)
    several = [series for series in every if len(series.columns) > 1]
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


def _adopt_first_hit(table: Table, later: _Series, every: list[_Series]) -> None:
    """Where numbers begin with the second hit, as in "Name", "Hit 2", "Hit 3", the first has a heading of its own."""
    is_alternative = _ALTERNATIVE.fullmatch(later.stem) is not None
    if not is_alternative and min(later.columns, default=0) != 2:
        return
    role = _stated_role(table, later) or (_role_by_values(table, later) if _HIT_WORD.search(later.stem) else None)
    if role not in _HEADINGS:
        return
    for lone in every:
        is_lone = lone is not later and len(lone.columns) == 1 and max(lone.columns) < 2
        if is_lone and _stated_role(table, lone) == role:
            later.columns = dict(enumerate([*lone.in_order(), *later.in_order()], 1))
            later.is_numbered = True
            lone.columns.clear()
            return


def _number_in(mark: re.Match[str]) -> int:
    if mark["word"]:
        return _WORDS_FOR_NUMBERS.index(mark["word"].lower()) + 1
    return int(mark["digits"]) if mark["digits"] else ord(mark["letter"]) - ord("A") + 1


def _series(header: list[str]) -> list[_Series]:
    found: dict[str, _Series] = {}
    seen: Counter[str] = Counter()
    for column, heading in enumerate(header):
        marks = list(_NUMBER.finditer(heading[:200]))
        stem = " ".join(re.split(r"[\s_.:#-]+", _NUMBER.sub(" ", heading[:200]))).strip()
        series = found.setdefault(key := stem.casefold(), _Series(stem))
        if len(marks) == 1:
            number = _number_in(marks[0])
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

    def __init__(self, table: Table, own: dict[str, list[int | None]], score_stem: str) -> None:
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
                columns = [each[hit] for each in self._own.values()]
                cells = ["" if column is None else record.cells[column] for column in columns]
                yield record._replace(cells=[*shared, str(hit + 1), *cells])
                for place in self._first_only:
                    shared[place] = ""
