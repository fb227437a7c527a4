"""Compounds that the training data had on a phase: an interval of their own, and perhaps a correction to the sum.

The figures are fitted by gcpredict/training/familiar. They enter the sum as one token, such as `familiar:DB-5/29=-11`:
29 sources had the compound on DB-5, and 11 units come off there. It holds its own value, so an expression keeps it.
"""

import math
import re
from collections.abc import Sequence
from dataclasses import replace
from functools import cache, lru_cache, partial
from typing import NamedTuple

from rdkit import Chem

from gcpredict.errors import GCPredictError
from gcpredict.models import Estimate, Model
from gcpredict.models.cages import telling_centres
from gcpredict.models.conditions import Conditions, Phase
from gcpredict.models.expression import Expression
from gcpredict.models.tokens import Term
from gcpredict.molecules.identity import Identity, identity_of
from gcpredict.molecules.structures import Structure
from gcpredict.resources import table_lines

TABLE = "familiar/fitted/compounds.tsv"
_TOKEN = re.compile(r"familiar:([\w-]+)/(\d{1,4})=(-?\d{1,4})", re.IGNORECASE)
_CHIRAL_TAGS = {
    0: Chem.ChiralType.CHI_UNSPECIFIED,
    1: Chem.ChiralType.CHI_TETRAHEDRAL_CW,
    -1: Chem.ChiralType.CHI_TETRAHEDRAL_CCW,
}


class Familiar(NamedTuple):
    """A row of the table. `sum` is the general model's programmed index, and `half_width` is for 90 %."""

    family: str
    sum: float
    smiles: str
    sources: int
    correction: int
    half_width: float


class Correction(NamedTuple):
    """What a token says."""

    family: str
    sources: int
    units: int

    @classmethod
    def read(cls, token: str) -> "Correction | None":
        found = _TOKEN.fullmatch(token)
        return cls(found[1], int(found[2]), int(found[3])) if found else None

    def term(self, times: int = 1) -> Term:
        return Term(f"familiar:{self.family}/{self.sources}={self.units}", times, float(times * self.units), ())


def estimate_knowing(
    model: Model, structures: Sequence[Structure], conditions: Sequence[Conditions]
) -> list[list[Estimate | GCPredictError]]:
    """The shipped general model's estimates, with what is known of each compound."""
    as_measured = [_as_measured(each) for each in conditions]
    asked = list(dict.fromkeys([*conditions, *as_measured]))
    sums = dict(zip(asked, model.estimate(structures, asked), strict=True))
    columns = [list(sums[each]) for each in conditions]
    for column, plain in zip(columns, as_measured, strict=True):
        # The sum is as good as a fingerprint and costs nothing, so hardly any other structure has to be compared.
        by_sum = _by_sum(plain.phase.family)
        for place, programmed in enumerate(sums[plain]):
            if isinstance(programmed, Estimate) and programmed.ri in by_sum:
                estimate, row = column[place], _row_of(structures[place], by_sum[programmed.ri])
                if row and isinstance(estimate, Estimate):
                    column[place] = _knowing(estimate, programmed, row)
    return columns


def without_corrections(expression: Expression) -> Expression:
    return expression._replace(words=tuple(word for word in expression.words if not Correction.read(word.text)))


def with_corrections(estimate: Estimate, expression: Expression, family: str) -> Estimate:
    """Add the expression's corrections for this family. It may have been edited, so it keeps the sum's interval."""
    for word in expression.words:
        if (correction := Correction.read(word.text)) and correction.family.lower() == family.lower():
            term = correction._replace(family=family).term(word.times)
            estimate = _moved(estimate, term, estimate.high - estimate.ri)
    return estimate


@lru_cache(maxsize=20_000)
def compound_of(smiles: str) -> Identity:
    """The identity, however much is written of the configurations that a cage forces."""
    mol = Chem.MolFromSmiles(smiles)
    if "@" not in smiles or mol.GetRingInfo().NumRings() < 2:
        return identity_of(smiles)
    corners = [atom for atom in mol.GetAtoms() if atom.IsInRing() and atom.GetDegree() > 2]
    centres = telling_centres(mol, [atom.GetIdx() for atom in corners])
    for atom in corners:
        centre = centres.get(atom.GetIdx())
        atom.SetChiralTag(_CHIRAL_TAGS[centre.turn if centre else 0])
    return identity_of(Chem.MolToSmiles(mol))


def _as_measured(conditions: Conditions) -> Conditions:
    """The table is for programmed runs on a family's usual columns."""
    phase = conditions.phase
    if not _by_sum(phase.family):
        return conditions
    return Conditions(Phase(phase.family, phase.family) if phase.stand_in else phase)


def _row_of(structure: Structure, lines: list[str]) -> Familiar | None:
    # A labelled standard elutes a little before its compound.
    if structure.source_atoms and any(atom.GetIsotope() for atom in structure.labelled.GetAtoms()):
        return None
    smiles, rows = Chem.MolToSmiles(structure.mol), list(map(_parsed, lines))
    for row in rows:
        if row.smiles == smiles:
            return row
    # Sums also agree by chance, and an identity costs several predictions.
    isomers = [row for row in rows if _letters(row.smiles) == _letters(smiles)]
    return next((row for row in isomers if compound_of(row.smiles) == compound_of(smiles)), None)


def _letters(smiles: str) -> list[str]:
    """The letters of the heavy atoms, which no spelling changes."""
    return sorted(filter(str.isalpha, smiles.replace("H", "").upper()))


def _knowing(estimate: Estimate, programmed: Estimate, row: Familiar) -> Estimate:
    """Whatever a temperature or a stand-in phase adds to the interval stays."""
    added = (estimate.high - estimate.ri) ** 2 - (programmed.high - programmed.ri) ** 2
    half_width = round(math.sqrt(row.half_width**2 + max(added, 0.0)), 1)
    return _moved(estimate, Correction(row.family, row.sources, row.correction).term(), half_width)


def _moved(estimate: Estimate, term: Term, half_width: float) -> Estimate:
    ri = round(estimate.ri + term.value, 2)
    low, high = round(ri - half_width, 2), round(ri + half_width, 2)
    explain = partial(_explain, estimate, term)
    return Estimate(ri, low, high, estimate.slope, estimate.temperature, estimate.warnings, explain)


def _explain(estimate: Estimate, term: Term) -> tuple[str, tuple[Term, ...]]:
    expression, terms = estimate.explain()
    written = term.token if term.count == 1 else f"{term.count}*{term.token}"
    every_atom = tuple(sorted({atom for each in terms for atom in each.atoms}))
    return f"{expression}+{written}", (*terms, replace(term, atoms=every_atom))


def _parsed(line: str) -> Familiar:
    family, total, smiles, sources, correction, half_width = line.split("\t")
    return Familiar(family, float(total), smiles, int(sources), int(correction), float(half_width))


@cache
def _by_sum(family: str) -> dict[float, list[str]]:
    """The family's lines. They are parsed when they are needed, which spares one prediction a few thousand."""
    lines: dict[float, list[str]] = {}
    start = f"{family}\t"
    for line in _lines():
        if line.startswith(start):
            lines.setdefault(float(line.split("\t", 2)[1]), []).append(line)
    return lines


@cache
def _lines() -> list[str]:
    return table_lines(TABLE)[1:]
