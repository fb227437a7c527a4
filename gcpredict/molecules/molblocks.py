"""Connection tables as files hold them."""

from typing import Any

from rdkit import Chem

from gcpredict.errors import StructureError

_LONGEST = 400_000


def read_molblock(text: str) -> Any:
    """An unsanitised Mol, so that the structure check can refuse a huge molecule or name what is wrong with one."""
    if len(text) > _LONGEST:
        raise StructureError(f"the connection table is over the limit of {_LONGEST:,} characters")
    mol = Chem.MolFromMolBlock(text, sanitize=False, removeHs=False)
    if mol is None:
        raise StructureError("the connection table cannot be read")
    if not mol.GetNumAtoms():
        raise StructureError("the structure is empty")
    return mol
