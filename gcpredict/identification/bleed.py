"""Hits that are likely to come from the column, the septum or a vial cap rather than from the sample."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from rdkit import Chem

from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.resources import table_rows


@dataclass(frozen=True)
class _Sign:
    structure: Chem.Mol | None
    name: re.Pattern[str] | None
    note: str


@lru_cache(maxsize=20_000)
def bleed_note(smiles: str | None, name: str = "") -> str:
    """A few words if the hit looks like bleed, else "". The name is only asked where there is no structure."""
    if smiles and "Si" not in smiles:
        return ""
    with quiet_rdkit():
        mol = Chem.MolFromSmiles(smiles) if smiles else None
    if mol is not None:
        found = (sign for sign in _signs() if sign.structure and mol.HasSubstructMatch(sign.structure))
    else:
        found = (sign for sign in _signs() if sign.name and sign.name.search(name or ""))
    return next((sign.note for sign in found), "")


@cache
def _signs() -> list[_Sign]:
    return [
        _Sign(
            Chem.MolFromSmarts(row["smarts"]) if row["smarts"] else None,
            re.compile(row["name"], re.IGNORECASE) if row["name"] else None,
            row["note"],
        )
        for row in table_rows("identification/bleed.tsv")
    ]
