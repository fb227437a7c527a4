"""Stationary phases and their aliases."""

import re
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from gcpredict.errors import ConditionsError, excerpt
from gcpredict.models.column_names import branded_names, likely_meant, listed, mentions
from gcpredict.models.column_names import phase_key as phase_key
from gcpredict.resources import table_rows

_WITH_DATA, _WITHOUT_DATA = "phases/phases.tsv", "phases/without_data.tsv"


class Phase(NamedTuple):
    """A stationary phase. `stand_in` is the index spread added by using its family's increments."""

    name: str
    family: str
    stand_in: float = 0.0
    chemistry: str = ""
    aliases: tuple[str, ...] = ()


class Conditions(NamedTuple):
    """A phase and an isothermal temperature in °C; None leaves the choice to the model."""

    phase: Phase
    temperature: float | None = None


# A phase, the chemistry of a column without data, or nothing.
_Column: TypeAlias = Phase | str


class _Spelling(NamedTuple):
    name: str
    column: _Column


@cache
def known_phases() -> tuple[Phase, ...]:
    """Every phase of tables/phases/phases.tsv."""
    return tuple(
        Phase(
            row["phase"],
            row["family"],
            float(row["stand_in"] or 0),
            row["chemistry"],
            tuple(listed(row["aliases"])),
        )
        for row in table_rows(_WITH_DATA)
    )


def find_phase(name: str) -> Phase:
    """The phase that a column's name stands for."""
    if not isinstance(name, str):
        raise ConditionsError(f"a phase is a name such as 'DB-5', not {excerpt(name)}")
    found = _listed_names().get(phase_key(name))
    if found is None:
        found = _named_in(name)
    if isinstance(found, Phase):
        return found
    if found:
        raise ConditionsError(
            f"unknown phase {excerpt(name)}: this column is {found}, for which the shipped models have no data. "
            "Measure some standards on it, and `gcpredict fit` makes a model of them to use with --model"
        )
    meant = likely_meant(name, _columns())
    hint = f"did you mean {_spellings()[meant].name}? " if meant else ""
    names = ", ".join(phase.name for phase in known_phases())
    raise ConditionsError(
        f"unknown phase {excerpt(name)}; {hint}The phases are {names} and their aliases, "
        "and `gcpredict fit` makes a model for any other"
    )


def chemistry_without_data(name: str) -> str:
    """What a real column is made of, if it is one that the shipped models have no data for."""
    found = _named_in(name)
    return "" if isinstance(found, Phase) else found


@lru_cache(maxsize=256)
def _named_in(text: str) -> _Column:
    found = mentions(text, _columns())
    columns = {_columns()[name] for name in found.names}
    if len(columns) != 1:
        return ""
    [column] = columns
    if not isinstance(column, Phase):
        return column
    # "HP-5MS (5 % phenyl, 95 % methyl)" repeats itself, but "PDMS, 20 % phenyl" is another phase.
    share = int(stated[0]) if (stated := re.match(r"\d+", column.chemistry)) else 100
    has_other_share = not set(found.strays) <= {f"{share}%", f"{100 - share}%"}
    has_other_group = any(group in text.lower() and group not in column.chemistry for group in ("phenyl", "cyano"))
    return "" if has_other_share or has_other_group else column


@cache
def _listed_names() -> dict[str, _Column]:
    """The names that most callers give, which need none of the other tables."""
    return {phase_key(name): phase for phase in known_phases() for name in (phase.name, *phase.aliases)}


@cache
def _spellings() -> dict[str, _Spelling]:
    """Later entries win: a listed name, such as BP-20, outranks a brand with a code."""
    with_data = list(zip(table_rows(_WITH_DATA), known_phases(), strict=True))
    without_data = [(row, row["chemistry"]) for row in table_rows(_WITHOUT_DATA)]
    rows: list[tuple[dict[str, str], _Column]] = [*with_data, *without_data]
    spellings = [_Spelling(name, column) for row, column in rows for name in branded_names(row["codes"])]
    spellings += [_Spelling(name, column) for row, column in rows for name in listed(row["aliases"])]
    spellings += [_Spelling(phase.name, phase) for phase in known_phases()]
    return {phase_key(spelling.name): spelling for spelling in spellings}


@cache
def _columns() -> dict[str, _Column]:
    return {key: spelling.column for key, spelling in _spellings().items()}
