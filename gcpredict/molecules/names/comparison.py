"""Whether two sources speak of one compound, stereochemistry apart."""

from rdkit import Chem

from gcpredict.molecules.names.identifiers import formula_of
from gcpredict.molecules.structures import Mol

_HEMIACETAL = Chem.MolFromSmarts("[OX2H][CX4;R]@[OX2]")


def same_skeleton(first: Mol, second: Mol) -> bool:
    """Tautomers are one compound, and so are a sugar's rings and its open chain. Isotopes do not count."""
    if Chem.MolToSmiles(first, isomericSmiles=False) == Chem.MolToSmiles(second, isomericSmiles=False):
        return True
    return are_isomers(first, second) and skeleton(_opened(first)) == skeleton(_opened(second))


def are_isomers(first: Mol, second: Mol) -> bool:
    return formula_of(first) == formula_of(second)


def has_inchikey(mol: Mol, inchikey: str) -> bool:
    """Whether the key is of this skeleton."""
    return inchikey[:14] in (skeleton(mol), skeleton(_opened(mol)))


def skeleton(mol: Mol) -> str:
    return Chem.MolToInchiKey(mol)[:14] or Chem.MolToSmiles(mol, isomericSmiles=False)


def _opened(mol: Mol) -> Mol:
    if not (match := mol.GetSubstructMatch(_HEMIACETAL)):
        return mol
    hydroxyl, carbon, ring_oxygen = match
    chain = Chem.RWMol(mol)
    chain.RemoveBond(carbon, ring_oxygen)
    chain.GetBondBetweenAtoms(hydroxyl, carbon).SetBondType(Chem.BondType.DOUBLE)
    Chem.RemoveStereochemistry(chain)
    return mol if Chem.SanitizeMol(chain, catchErrors=True) else chain.GetMol()
