"""What the fit must explain but does not ship: how each laboratory and each kind of evidence departs from an index."""

from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from gcpredict.fitting.design import Design
from gcpredict.fitting.sharing import token_scores
from gcpredict.models.general.graph import Array
from gcpredict.models.general.groups import SCORES, chemistry
from gcpredict.models.general.table import BOILING
from gcpredict.resources import table_rows
from gcpredict.training.rows import Row

_TYPICAL_ATOMS, _SMALLEST_SIZE = 12, 6
_ASSOCIATION_SPREAD = 50.0
# In CH2 groups, roughly: what each element adds to a liquid's molar volume, and what the ends of a molecule do.
_VOLUMES = {"N": 0.7, "O": 0.45, "F": 0.3, "Si": 1.9, "P": 1.4, "S": 1.2, "Cl": 0.9, "Br": 1.2, "I": 1.8}
_END_VOLUME, _TYPICAL_VOLUME = 1.0, 6.0


class Profile(NamedTuple):
    """By molecule. `bulk` counts atoms without fluorine and silyl methyls, which add little retention."""

    atoms: Array
    bulk: Array
    scores: dict[str, Array]
    association: Array


class _Cohesion(NamedTuple):
    """By molecule, what holds the pure liquid together but does nothing for one molecule alone in a phase."""

    dipole: Array
    strong_dipoles: Array
    donor: Array
    acceptor: Array
    polarisability: Array
    fluorine: Array

    def terms(self, volume: Array) -> Array:
        """Each force by how closely it is packed, as a line and as two curves that level off."""
        forces = (
            2 * self.dipole**2,
            3 * self.strong_dipoles,
            6 * self.donor * self.dipole,
            6 * self.donor * self.acceptor,
            9 * self.donor**2,
            self.polarisability**2,
            self.fluorine / 3,
            np.ones(len(volume)),
        )
        densities = np.column_stack(forces) * _TYPICAL_VOLUME / volume[:, None]
        return np.hstack([densities / 4, 2 * np.tanh(densities / 3), np.tanh(densities)])


def profile(design: Design) -> Profile:
    tables, rows = chemistry(), {name: row for row, name in enumerate(design.names)}

    def total(by_token: dict[str, float]) -> Array:
        weights = np.zeros(len(rows))
        for name, value in by_token.items():
            if name in rows:
                weights[rows[name]] = value
        return design.matrix @ weights

    kinds = {f"group:{group}": tables.kinds[kind] for group, kind in zip(tables.groups, tables.kind_of, strict=True)}
    elements = {name: tables.kind_elements[tables.kinds.index(kind)] for name, kind in kinds.items()}
    atoms = design.carbons + total({name: element != "C" for name, element in elements.items()})
    light = total({name: kind in ("F", "SiCH3") for name, kind in kinds.items()})
    scores = {score: total({name: own[score] for name, own in token_scores().items()}) for score in SCORES}
    volume = np.maximum(
        total({name: _VOLUMES.get(element, 0.0) for name, element in elements.items()}) + design.carbons, 1
    )
    dipoles = {name: token_scores()[name]["dipole"] for name, element in elements.items() if element in "NOSP"}
    cohesion = _Cohesion(
        dipole=np.maximum(total(dipoles), 0),
        strong_dipoles=total({name: dipole**2 for name, dipole in dipoles.items()}),
        donor=np.maximum(scores["donor"], 0),
        acceptor=np.maximum(scores["acceptor"], 0),
        polarisability=scores["polarisability"],
        fluorine=total({name: element == "F" for name, element in elements.items()}),
    )
    return Profile(atoms, np.maximum(atoms - light, _SMALLEST_SIZE), scores, cohesion.terms(volume + _END_VOLUME))


def nuisance_columns(rows: list[Row], places: Array, molecules: Profile) -> Any:
    """A sparse matrix with a column for each unknown, scaled so that its coefficient is expected to be about ±1."""
    columns: dict[tuple[str, object], int] = {}
    entries = [
        (number, columns.setdefault((row.laboratory, name), len(columns)), value)
        for number, (row, place) in enumerate(zip(rows, places.tolist(), strict=True))
        for name, value in _unknowns(row, place, molecules)
    ]
    numbers, places_of_columns, values = zip(*entries, strict=True) if entries else ((), (), ())
    return sparse.csr_array((values, (numbers, places_of_columns)), shape=(len(rows), len(columns)), dtype=float)


def _unknowns(row: Row, place: int, molecules: Profile) -> Iterator[tuple[object, float]]:
    yield from enumerate(row.unknowns)
    if row.family == BOILING:
        # Polar groups cling to each other in the pure liquid, the more so the closer they are packed.
        yield from enumerate(_ASSOCIATION_SPREAD * molecules.association[place])
    # OV-1701 has one source, whose offset could not be told from the phase's own.
    if row.family == "OV-1701":
        return
    size = (molecules.bulk[place] - _TYPICAL_ATOMS) / 10
    trends = {"offset": 1.0, "size": size, "warming": size * molecules.scores["polarisability"][place]}
    for name, spread in _source_spreads().get(row.set, {}).items():
        yield name, spread * (trends[name] if name in trends else molecules.scores[name][place])


@cache
def _source_spreads() -> dict[str, dict[str, float]]:
    rows = table_rows("general/sources.tsv")
    return {row["set"]: {name: float(cell) for name, cell in row.items() if cell and name != "set"} for row in rows}
