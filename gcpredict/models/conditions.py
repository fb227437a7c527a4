"""Stationary phases and their aliases."""

import difflib
import re
from functools import cache
from typing import NamedTuple

from gcpredict.errors import ConditionsError, excerpt
from gcpredict.resources import table_rows

_DIMENSIONS = re.compile(r"[\s,(]+\d+([.,]\d+)?\s*(mm|[uµ]m|m\b|m[x×]).*", re.IGNORECASE)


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


@cache
def known_phases() -> tuple[Phase, ...]:
    """Every phase of tables/phases.tsv."""
    return tuple(
        Phase(
            row["phase"],
            row["family"],
            float(row["stand_in"] or 0),
            row["chemistry"],
            tuple(row["aliases"].split(", ")) if row["aliases"] else (),
        )
        for row in table_rows("phases.tsv")
    )


def phase_key(name: str) -> str:
    """A column's name without case and punctuation."""
    return "".join(filter(str.isalnum, name.casefold()))


def find_phase(name: str) -> Phase:
    """The phase that a column's name stands for."""
    if not isinstance(name, str):
        raise ConditionsError(f"a phase is a name such as 'DB-5', not {excerpt(name)}")
    spellings = _spellings()
    for candidate in (name, _DIMENSIONS.sub("", name[:200])):
        key = phase_key(candidate[:200])
        if found := spellings.get(key) or spellings.get(_suffixes().sub("", key)):
            return found[1]
    close = difflib.get_close_matches(key, spellings, n=3, cutoff=0.6)
    hint = f"did you mean {' or '.join(spellings[key][0] for key in close)}? " if close else ""
    names = ", ".join(phase.name for phase in known_phases())
    raise ConditionsError(f"unknown phase {excerpt(name)}; {hint}The phases are {names} and their aliases")


@cache
def _spellings() -> dict[str, tuple[str, Phase]]:
    return {phase_key(name): (name, phase) for phase in known_phases() for name in (phase.name, *phase.aliases)}


@cache
def _suffixes() -> re.Pattern[str]:
    suffixes = "|".join(phase_key(row["suffix"]) for row in table_rows("phase_suffixes.tsv"))
    return re.compile(f"(?:{suffixes})+$")
