"""The phase that a table states, in a heading or row by row."""

import re
from collections.abc import Callable
from functools import cache, lru_cache

from gcpredict.errors import ConditionsError, excerpt
from gcpredict.files.formats import fields
from gcpredict.files.formats.keyed import KINDS as KEYED_KINDS
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.table import Record, Table
from gcpredict.models.column_names import listed, phase_key
from gcpredict.models.conditions import Conditions, Phase, chemistry_without_data, find_phase
from gcpredict.prediction.engine import Engine
from gcpredict.resources import table_rows

_MOST_WORDS = 8


@lru_cache(maxsize=1024)
def phase_or_none(name: str) -> Phase | None:
    try:
        return find_phase(name)
    except ConditionsError:
        return None


def families_in(heading: str) -> tuple[str, ...]:
    """The families that 'RI (DB-Wax)', 'ri_wax' or 'RI polar' may be for. A column without data is its own family."""
    if shipped := _shipped_family_in(heading):
        return shipped
    spans = _spans(heading)
    if without_data := [span for span in spans if chemistry_without_data(span)]:
        return (min(without_data, key=len),)
    return next((_polarities()[key] for key in map(phase_key, spans) if key in _polarities()), ())


def is_phase_alone(heading: str) -> bool:
    return phase_or_none(heading) is not None or phase_key(heading) in _polarities()


def _shipped_family_in(heading: str) -> tuple[str, ...]:
    phase = next(filter(None, map(phase_or_none, [heading, *_spans(heading)])), None)
    return (phase.family,) if phase else ()


def _spans(heading: str) -> list[str]:
    """Every run of up to three words, longest first."""
    words = re.findall(r"[^\s_()\[\],;]+", heading)[:_MOST_WORDS]
    return [" ".join(words[start : start + size]) for size in (3, 2, 1) for start in range(len(words) - size + 1)]


@cache
def _polarities() -> dict[str, tuple[str, ...]]:
    rows = table_rows("files/column_polarities.tsv")
    return {phase_key(word): tuple(listed(row["families"])) for row in rows for word in listed(row["words"])}


def other_than(family: str) -> Callable[[str], bool]:
    """Roles' test for a heading that names a phase of another family."""

    def is_other(heading: str) -> bool:
        # A fitted column may go by any name, so it differs for certain only from a shipped phase.
        families = families_in(heading) if phase_or_none(family) else _shipped_family_in(heading)
        return bool(family and families) and family not in families

    return is_other


class StatedPhases:
    """The column's name in each row; '' where a row does not say. With `polarities`, a record may say just "polar"."""

    def __init__(self, table: Table, roles: Roles, polarities: bool = False) -> None:
        self._polarities = polarities
        self._kind = table.kind if table.kind in KEYED_KINDS and not roles.is_chosen("phase") else ""
        self.column = None if self._kind else roles.find("phase")

    def __call__(self, record: Record) -> str:
        if self._kind:
            # Libraries describe their columns in free text, so only a recognised name is taken at its word.
            stated = fields.stated_column(self._kind, record.raw)
            is_phase = is_phase_alone if self._polarities else phase_or_none
            return stated if stated and (is_phase(stated) or chemistry_without_data(stated)) else ""
        return record.stated(self.column)


class RowConditions:
    """Each row's conditions: the phase that it states, or else the run's."""

    def __init__(self, table: Table, roles: Roles, engine: Engine, default: Conditions, phase_given: bool) -> None:
        self._engine, self._default, self._phase_given = engine, default, phase_given
        self._stated = StatedPhases(table, roles)
        self._by_name: dict[str, Conditions | ConditionsError] = {"": default}
        self._used_default = False
        self.warnings: list[str] = []
        names = list(dict.fromkeys(filter(None, map(self._stated, table.sample))))
        self._is_ignored = phase_given and bool(names) and not any(map(self._is_known, names))
        if self._is_ignored:
            self.warnings.append(
                f"{table.name} names no known phase ({excerpt(names[0])}), so {default.phase.name} is used"
            )

    def __call__(self, record: Record) -> Conditions | ConditionsError:
        name = "" if self._is_ignored else self._stated(record)
        self._used_default |= not name
        return self._named(name)

    def notes(self) -> list[str]:
        """Ask once the rows have been read."""
        default = self._default.phase.name
        found = {each.phase.name for name, each in self._by_name.items() if name and isinstance(each, Conditions)}
        notes = [f"no --phase was given, so {default} is used"] if self._used_default and not self._phase_given else []
        if found - {default}:
            notes.append(f"each row is predicted on the phase that it states: {', '.join(sorted(found))}")
        return notes

    def _is_known(self, name: str) -> bool:
        return phase_or_none(name) is not None or isinstance(self._named(name), Conditions)

    def _named(self, name: str) -> Conditions | ConditionsError:
        if name not in self._by_name:
            try:
                self._by_name[name] = self._engine.conditions(name, self._default.temperature)
            except ConditionsError as error:
                self._by_name[name] = error.with_traceback(None)
        return self._by_name[name]
