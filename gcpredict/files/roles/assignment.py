"""The one place that decides which column of a user's table plays which role.

In falling order of authority: the user's choice, a column that gcpredict wrote, what an export's reader declares,
the heading with its qualifiers, and the values. Columns with equal claims and different values stop the run.
"""

import math
import re
from collections.abc import Callable, Hashable, Mapping
from itertools import combinations

from gcpredict.errors import DataError, excerpt
from gcpredict.files.roles import contents
from gcpredict.files.roles.amounts import AmountKind, amount_kind
from gcpredict.files.roles.headings import MEASUREMENT, Clarity, Meaning, column_key, known_roles, meanings, time_unit
from gcpredict.files.table import QUALITY, ScoreScale, Table
from gcpredict.retention.ladders.ladder import SECONDS_IN

# Our own index is followed by its note or its origin.
_OUR_INDEX = re.compile(r"ri(_calculated)?(_\d+)?|RI_CALCULATED")
_AFTER_OUR_INDEX = re.compile(r"ri_(note|origin)(_\d+)?|RI_NOTE")
_OUR_STRUCTURE = re.compile(r"ri_smiles(_\d+)?", re.IGNORECASE)
# Headings that leave nothing to infer.
_PLAIN_HEADINGS = {"structure": ("smiles", "inchi"), "time": ("rt", "time"), "name": ("name", "compound")}
_IDENTIFIERS = ("name", "cas", "inchikey")
_AGREEMENT = 0.002


class Roles:
    """`chosen` maps a role to a column's name or number from 1; '' says that no column has it.

    `other_phase` tells whether a heading, such as 'RI (wax)', names another phase than the one in use. Each role that
    is asked for joins one note in `table.notes`.
    """

    def __init__(
        self,
        table: Table,
        chosen: Mapping[str, str | None] | None = None,
        other_phase: Callable[[str], bool] = lambda heading: False,
    ) -> None:
        self.table, self._other_phase = table, other_phase
        self._chosen = {role: self._named(role, name) for role, name in (chosen or {}).items() if name is not None}
        self._decided: dict[str, int | None] = {}
        self._passed_over: dict[int, str] = {}
        self.taken: dict[str, int] = {}
        self._note = ""
        self._meanings = [meanings(heading) if table.named else () for heading in table.header]

    def find(self, role: str) -> int | None:
        """The role's column, from 0."""
        column = self.peek(role)
        if column is not None and role not in self.taken:
            self.taken[role] = column
            self._rewrite_note()
        return column

    def peek(self, role: str) -> int | None:
        """As `find`, for a column that may not be used after all, so the note leaves it out."""
        if role not in self._decided:
            self._decided[role] = self._chosen[role] if role in self._chosen else self._decide(role)
        return self._decided[role]

    def require(self, role: str) -> int:
        if (column := self.find(role)) is None:
            raise self.missing(role)
        return column

    def assume_names(self) -> bool:
        """As a last resort, take the only text that has no other role for the names, if it stands beside peaks."""
        table = self.table
        has_peaks = any(meaning.role in ("time", "ri") for each in self._meanings for meaning in each)
        free = [i for i, each in enumerate(self._meanings) if not each and i not in self._chosen.values()]
        texts = [i for i in free if contents.could_be_names(table, i)]
        if not has_peaks or len(texts) != 1 or "name" in self._chosen or "name" in table.declared:
            return False
        self._decided["name"] = texts[0]
        return True

    def is_chosen(self, role: str) -> bool:
        return role in self._chosen

    def unit(self, role: str) -> str | None:
        """'s' or 'min', if the export's layout or the heading says which."""
        column = self.peek(role)
        return None if column is None else self._unit_of(column)

    def score_scale(self) -> ScoreScale | None:
        """That of the score in use, which the user may have chosen in place of the export's own."""
        if (column := self.peek("score")) is None:
            return None
        if column == self.table.declared.get("score"):
            return self.table.score_scale
        return QUALITY if "qual" in column_key(self.table.header[column]) else None

    def missing(self, role: str) -> DataError:
        """The error for a role that no column has, with the columns that only seem to."""
        table, means = self.table, known_roles()[role].means
        reasons = [f"{excerpt(table.header[i])} {reason}" for i, reason in self._unfit_columns(role).items()]
        found = "; ".join(reasons) or table.listing()
        return DataError(f"{table.name} has no {means}: {found}. {_how_to_choose(role)}", field="columns")

    def _decide(self, role: str) -> int | None:
        if role == "ri" and (ours := self._our_index()) is not None:
            return ours
        if role in self.table.declared:
            column = self.table.declared[role]
            return None if column in self._chosen.values() and role != "name" else column
        if role == "structure":
            return self._structure()
        claims = self._claims(role)
        if role == "ri":
            claims = self._measured_only(claims)
        if role == "library_ri":
            claims = {i: meaning for i, meaning in claims.items() if not self._other_phase(self.table.header[i])}
        return self._best(role, claims) if claims else self._by_values(role)

    def _claims(self, role: str) -> dict[int, Meaning]:
        """The columns whose heading has the role and whose values suit it."""
        spoken_for = {column for other, column in self._chosen.items() if other != "structure"}
        claims = {
            column: meaning
            for column, each in enumerate(self._meanings)
            for meaning in each
            if meaning.role == role and column not in spoken_for
        }
        holds = known_roles()[role].holds
        if holds == MEASUREMENT:
            # A clear heading over bad cells stays, so that each row can say what is wrong with it.
            suited = {i: m for i, m in claims.items() if contents.suits(self.table, i, "number")}
            return suited or {i: m for i, m in claims.items() if m.clarity <= Clarity.CLEAR}
        suited = {i: meaning for i, meaning in claims.items() if contents.suits(self.table, i, holds)}
        if role == "library_ri" and not suited:
            return {i: meaning for i, meaning in claims.items() if contents.holds_annotated_indices(self.table, i)}
        return {i: meaning for i, meaning in suited.items() if not self._is_belied(i, meaning)}

    def _is_belied(self, column: int, meaning: Meaning) -> bool:
        """Whether the values show that the heading is meant in another sense."""
        if meaning.role == "name":
            return contents.holds_evidence(self.table, column)
        if meaning.role == "run":
            return contents.holds_amounts(self.table, column)
        if meaning.role != "peak":
            return False
        if meaning.is_counter:
            return not contents.repeats_in_blocks(self.table, column)
        time = self._sure_time()
        return time is not None and contents.counts_hits(self.table, column, time)

    def _sure_time(self) -> int | None:
        try:
            return self.peek("time")
        except DataError:
            return None

    def _best(self, role: str, claims: dict[int, Meaning]) -> int:
        table = self.table
        if role == "amount":
            return min(claims, key=lambda i: (not table.has_figures(i), amount_kind(table, i), *claims[i][1:]))
        if known_roles()[role].holds != MEASUREMENT:
            # Labels may well differ: a trivial name beside a systematic one is no conflict.
            return min(claims, key=lambda i: (not table.texts(i), *claims[i][1:], len(table.header[i])))
        surest = min(meaning.clarity for meaning in claims.values())
        equals = [i for i, meaning in claims.items() if meaning.clarity == surest]
        equals = [i for i in equals if table.texts(i)] or equals[:1]
        for first, second in combinations(equals, 2):
            if not self._agree(first, second):
                raise self._conflict(role, [first, second])
        return max(equals, key=table.filled)

    def _agree(self, first: int, second: int) -> bool:
        units = self._unit_of(first), self._unit_of(second)
        factor = SECONDS_IN[units[0]] / SECONDS_IN[units[1]] if units[0] and units[1] else 1.0
        pairs = zip(contents.numbers(self.table, first), contents.numbers(self.table, second), strict=True)
        return all(math.isclose(a * factor, b, rel_tol=_AGREEMENT) for a, b in pairs if a and b)

    def _our_index(self) -> int | None:
        header = self.table.header
        ours = [
            i
            for i in range(len(header) - 1)
            if _OUR_INDEX.fullmatch(header[i]) and _AFTER_OUR_INDEX.fullmatch(header[i + 1])
        ]
        return ours[-1] if ours else None

    def _measured_only(self, claims: dict[int, Meaning]) -> dict[int, Meaning]:
        for column, meaning in claims.items():
            if self._other_phase(self.table.header[column]):
                self._passed_over[column] = "is for another phase than --phase"
            elif meaning.clarity > Clarity.SAID_MEASURED and self._varies_within_peaks(column):
                self._passed_over[column] = "differs between the hits of one peak, so it is the library's index"
        return {column: meaning for column, meaning in claims.items() if column not in self._passed_over}

    def _varies_within_peaks(self, column: int) -> bool:
        table, peak, time, hit = self.table, self.peek("peak"), self._sure_time(), self.peek("hit")
        is_numbered = peak is not None and bool(table.texts(peak))
        if not is_numbered and time is None:
            searches = [] if hit is None else contents.searches_by_row(table, hit)
            return any(searches) and contents.varies_within_groups(table, column, searches)
        columns = [each for each in (self.peek("run"), self.peek("phase"), peak, time) if each is not None]
        keys: list[Hashable] = list(contents.keys_by_row(table, columns))
        if not is_numbered and time is not None:
            # Only in a list of hits is a blank time a merged cell.
            is_timed = contents.has_times(table, time, blanks_repeat=(hit, self.peek("score")) != (None, None))
            keys = [key if timed else row for row, (key, timed) in enumerate(zip(keys, is_timed, strict=True))]
        return contents.varies_within_groups(table, column, keys)

    def _by_values(self, role: str) -> int | None:
        table = self.table
        free = [i for i in range(len(table.header)) if not self._meanings[i] and i not in self._chosen.values()]
        if role in ("cas", "inchikey"):
            return contents.identifier_column(table, free, role)
        if table.named:
            return None
        if role == "name":
            return contents.text_column(table, [i for i in free if i != self.peek("structure")])
        if role == "ri" and len(indices := contents.index_like(table, free)) == 1:
            return indices[0]
        return contents.lone_number_column(table, free) if role in ("time", "ri") else None

    def _structure(self) -> int | None:
        table, columns = self.table, list(range(len(self.table.header)))
        is_named = table.named and any(self.peek(role) is not None for role in _IDENTIFIERS)
        if is_named:
            # What we resolved or derivatised earlier is not the user's own structure.
            columns = [i for i in columns if not _OUR_STRUCTURE.fullmatch(table.header[i])]
        keys = {i: column_key(table.header[i]) for i in columns}
        for notation, start in (("smiles", "smi"), ("inchi", "inchi")):
            headed = [i for i in columns if notation in keys[i].replace("inchikey", "") or keys[i] in (start, "smile")]
            filled = [i for i in headed if table.texts(i)] or (headed if not table.sample else [])
            exact = [i for i in filled if keys[i] == notation]
            if len(exact) == 1 or len(filled) == 1:
                return (exact or filled)[0]
            if filled:
                raise self._conflict("structure", filled)
        others = [i for i in columns if i != self.peek("formula")]
        found = contents.structure_columns(table, others, beyond_doubt=is_named)
        if len(found) > 1:
            raise self._conflict("structure", found)
        if claims := found or [i for i in self._claims("structure") if i in keys]:
            return claims[0]
        if not is_named and (len(keys) == 1 or table.kind == "smi"):
            return 0
        return None

    def _named(self, role: str, name: str) -> int | None:
        table = self.table
        if role not in known_roles():
            raise DataError(f"unknown role {excerpt(role)}; the roles are {', '.join(known_roles())}", field="columns")
        if not (name := str(name).strip()):
            return None
        exact = [i for i, heading in enumerate(table.header) if heading.strip() == name]
        same = [i for i, heading in enumerate(table.header) if heading.strip().casefold() == name.casefold()]
        alike = [i for i, heading in enumerate(table.header) if column_key(heading) == column_key(name) != ""]
        matches = exact or same or ([] if name[0] == "#" and name[1:].isdecimal() else alike)
        if len(matches) > 1:
            raise self._conflict(role, matches)
        if matches:
            return matches[0]
        # '#2' is the second column even where another is headed '2'.
        if (number := name.removeprefix("#")).isdecimal() and 1 <= int(number[:9]) <= len(table.header):
            return int(number) - 1
        raise DataError(f"{table.name} has no column {excerpt(name)}; {table.listing()}", field="columns")

    def _unit_of(self, column: int) -> str | None:
        return self.table.units.get(column) or time_unit(self.table.header[column])

    def _conflict(self, role: str, columns: list[int]) -> DataError:
        which = " and ".join(f"{i + 1} ({excerpt(self.table.header[i])})" for i in columns[:6])
        problem = f"columns {which} could hold the {known_roles()[role].means}"
        return DataError(f"{self.table.name} is ambiguous: {problem}. {_how_to_choose(role)}", field="columns")

    def _unfit_columns(self, role: str) -> dict[int, str]:
        if role != "ri":
            return {}
        others = {"library_ri": "is a library's index", "predicted_ri": "is a prediction"}
        columns = {self.peek(other): reason for other, reason in others.items()}
        return {i: reason for i, reason in columns.items() if i is not None} | self._passed_over

    def _rewrite_note(self) -> None:
        table = self.table
        inferred = [role for role, column in self.taken.items() if not self._is_plain(role, column)]
        parts = [f"{self._title(self.taken[role])} for the {self._with_unit(role)}" for role in inferred]
        if self._note in table.notes:
            table.notes.remove(self._note)
        if parts or table.layout:
            said = [f"read as {table.layout}"] * bool(table.layout) + [f"took {', '.join(parts)}"] * bool(parts)
            self._note = f"{table.name}: {'; '.join(said)}"
            table.notes.append(self._note)

    def _is_plain(self, role: str, column: int) -> bool:
        """True for a known layout's labels, the user's choice, and an unrivalled heading that is the role itself."""
        if role == "amount" and role not in self._chosen:
            return amount_kind(self.table, column) != AmountKind.HEIGHT
        if self.table.declared.get(role) == column and known_roles()[role].holds != MEASUREMENT:
            return True
        heading = self.table.header[column].strip().casefold()
        rivals = [each for each in self._meanings if any(meaning.role == role for meaning in each)]
        is_obvious = heading in _PLAIN_HEADINGS.get(role, (role, role.replace("_", " "))) and len(rivals) <= 1
        return role in self._chosen or is_obvious or len(self.table.header) == 1

    def _title(self, column: int) -> str:
        return excerpt(self.table.header[column], 30) if self.table.named else f"column {column + 1}"

    def _with_unit(self, role: str) -> str:
        column = self.taken[role]
        unit = None if time_unit(self.table.header[column]) else self.table.units.get(column)
        return known_roles()[role].means + (f" ({unit})" if unit else "")


def _how_to_choose(role: str) -> str:
    return "Choose the column with " + (known_roles()[role].flag or f"--role {role}=NAME")
