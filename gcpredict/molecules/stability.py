"""Warnings for compounds that do not pass through a gas chromatograph as they are."""

from functools import cache

from rdkit import Chem

from gcpredict.molecules.structures import Mol, Structure
from gcpredict.resources import table_rows


def cautions(structure: Structure) -> tuple[str, ...]:
    """Why this compound may give no peak at its predicted index."""
    return tuple(warning for pattern, warning in _patterns() if structure.mol.HasSubstructMatch(pattern))


@cache
def _patterns() -> list[tuple[Mol, str]]:
    return [(Chem.MolFromSmarts(row["smarts"]), row["warning"]) for row in table_rows("unstable_groups.tsv")]
