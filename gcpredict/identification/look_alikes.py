"""Isomers that neither a hit's spectrum nor its index would tell from it, and that its list may lack."""

from dataclasses import dataclass
from functools import cache, lru_cache

from rdkit import Chem

from gcpredict.resources import table_rows


@dataclass(frozen=True)
class LookAlikes:
    """A row of the table. `isomer` describes one of them."""

    isomer: str
    least_atoms: int
    pattern: Chem.Mol
    unless: Chem.Mol | None
    spread: float

    def fits(self, mol: Chem.Mol) -> bool:
        if mol.GetNumAtoms() < self.least_atoms or (self.unless and mol.HasSubstructMatch(self.unless)):
            return False
        return mol.HasSubstructMatch(self.pattern)


@lru_cache(maxsize=20_000)
def look_alikes_of(smiles: str | None) -> LookAlikes | None:
    mol = Chem.MolFromSmiles(smiles) if smiles else None
    return next((kind for kind in _kinds() if kind.fits(mol)), None) if mol else None


@cache
def _kinds() -> list[LookAlikes]:
    return [
        LookAlikes(
            row["isomer"],
            int(row["atoms"]),
            Chem.MolFromSmarts(row["smarts"]),
            Chem.MolFromSmarts(row["unless"]) if row["unless"] else None,
            float(row["spread"]),
        )
        for row in table_rows("identification/look_alikes.tsv")
    ]
