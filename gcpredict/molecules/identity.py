"""When two structures are one compound to a column that cannot tell mirror images apart."""

import re
from dataclasses import dataclass
from functools import lru_cache

from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from gcpredict.molecules.rdkit_log import quiet_rdkit

_STEREO_MARKS = re.compile(r"[@/\\]")
# Up to this size, one bridgehead decides the other, and a three-membered ring can only be fused cis.
_LARGEST_LOCKING_RING = 7


@dataclass(frozen=True)
class Identity:
    """`skeleton` is shared by all stereoisomers, and `stereo` only by mirror images. Tautomers share both."""

    skeleton: str
    stereo: str


@lru_cache(maxsize=20_000)
def skeleton_of(smiles: str) -> str:
    """A canonical SMILES without its stereochemistry."""
    if not _STEREO_MARKS.search(smiles):
        return smiles
    return Chem.MolToSmiles(Chem.MolFromSmiles(smiles), isomericSmiles=False)


@lru_cache(maxsize=20_000)
def formula_of_smiles(smiles: str) -> str:
    return CalcMolFormula(Chem.MolFromSmiles(smiles))


def is_n_alkane(smiles: str) -> bool:
    return not smiles.strip("C")


@lru_cache(maxsize=20_000)
def identity_of(smiles: str) -> Identity:
    with quiet_rdkit():
        mol = Chem.MolFromSmiles(smiles)
        if "@" in smiles and has_one_diastereomer(mol):
            for atom in mol.GetAtoms():
                atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
        inchi = Chem.MolToInchi(mol)
    if not inchi:
        return Identity(skeleton_of(smiles), smiles)
    # Of an InChI's layers, /b and /t hold the relative configuration, and /m and /s choose the mirror image.
    layers = inchi.split("/")[1:]
    skeleton = "/".join(layer for layer in layers if layer[0] not in "btms")
    return Identity(skeleton, "/".join(layer for layer in layers if layer[0] in "bt"))


def has_one_diastereomer(mol: Chem.Mol) -> bool:
    """Whether the tetrahedral centres leave no choice but the mirror image."""
    elements = Chem.FindPotentialStereo(Chem.Mol(mol))
    centres = [each.centeredOn for each in elements if each.type == Chem.StereoType.Atom_Tetrahedral]
    if len(centres) != 2:
        return len(centres) < 2
    rings = [ring for ring in mol.GetRingInfo().AtomRings() if set(centres) <= set(ring)]
    sizes = sorted(map(len, rings))
    if len(sizes) < 2 or sizes[1] > _LARGEST_LOCKING_RING:
        return False
    is_bridged = mol.GetBondBetweenAtoms(*centres) is None
    return is_bridged or sizes[0] == 3
