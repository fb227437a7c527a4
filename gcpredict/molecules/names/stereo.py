"""Give a looked-up structure the stereochemistry that its record states, and tell when that could not be done."""

import itertools
import re
from typing import NamedTuple

from rdkit import Chem
from rdkit.Chem import rdCIPLabeler, rdMolDescriptors

from gcpredict.molecules.names.descriptors import Descriptors
from gcpredict.molecules.structures import Mol

_MOST_OPEN_FOR_A_KEY = 6
_SIDES = (Chem.BondStereo.STEREOTRANS, Chem.BondStereo.STEREOCIS)
_HANDS = (Chem.ChiralType.CHI_TETRAHEDRAL_CW, Chem.ChiralType.CHI_TETRAHEDRAL_CCW)
_ON_FUSED_CYCLOPROPANE = Chem.MolFromSmarts("[r3;R2]")


class Census(NamedTuple):
    """The double bonds and atoms that can have a configuration, by whether they have one."""

    set_bonds: list[int]
    open_bonds: list[int]
    set_centres: list[int]
    open_centres: list[int]

    @property
    def specified(self) -> int:
        return len(self.set_bonds) + len(self.set_centres)


def census(mol: Mol) -> Census:
    counted = Census([], [], [], [])
    for element in Chem.FindPotentialStereo(Chem.Mol(mol)):
        is_set = element.specified == Chem.StereoSpecified.Specified
        if element.type == Chem.StereoType.Atom_Tetrahedral:
            (counted.set_centres if is_set else counted.open_centres).append(element.centeredOn)
        elif element.type == Chem.StereoType.Bond_Double:
            (counted.set_bonds if is_set else counted.open_bonds).append(element.centeredOn)
    return counted


def with_geometry(mol: Mol, stated: Descriptors, overrule: bool) -> Mol | None:
    """The molecule with the stated E or Z, or None unless it is plain which bonds are meant.

    Bonds that have a geometry keep it, unless `overrule`.
    """
    if len(set(stated.geometry)) != 1:
        return None
    counted = census(mol)
    bonds = counted.open_bonds + counted.set_bonds
    may_mean_ring = stated.by_sides and _choices(mol, counted, in_rings_only=True) > 1
    if len(bonds) != len(stated.geometry) or may_mean_ring:
        return None
    if counted.set_bonds and not overrule:
        return None
    changed = Chem.Mol(mol)
    for index in bonds:
        for side in _SIDES:
            _set_side(changed.GetBondWithIdx(index), side)
            labelled = Chem.Mol(changed)
            rdCIPLabeler.AssignCIPLabels(labelled, atomsToLabel=[], bondsToLabel=[index])
            if labelled.GetBondWithIdx(index).GetPropsAsDict(True, True).get("_CIPCode") == stated.geometry[0]:
                break
        else:
            return None
    return _reread(changed)


def with_hand(mol: Mol, stated: Descriptors) -> Mol | None:
    """A molecule of one stereocentre as the R or S form that is stated."""
    if not stated.hand:
        return None
    counted = census(mol)
    centres = counted.open_centres + counted.set_centres
    if len(centres) != 1:
        return None
    for hand in _HANDS:
        changed = Chem.Mol(mol)
        changed.GetAtomWithIdx(centres[0]).SetChiralTag(hand)
        rdCIPLabeler.AssignCIPLabels(changed)
        if changed.GetAtomWithIdx(centres[0]).GetPropsAsDict(True, True).get("_CIPCode") == stated.hand:
            return _reread(changed)
    return None


def has_centres(mol: Mol, letters: str) -> bool:
    """Whether the molecule or its mirror image has so many R and so many S. Trivial names have no agreed numbers."""
    labelled = Chem.Mol(mol)
    rdCIPLabeler.AssignCIPLabels(labelled)
    labels = [atom.GetProp("_CIPCode") for atom in labelled.GetAtoms() if atom.HasProp("_CIPCode")]
    return len(labels) == len(letters) and letters.count("R") in (labels.count("R"), labels.count("S"))


def with_inchikey(mol: Mol, inchikey: str) -> Mol | None:
    """The stereoisomer that has this key, found by trying each setting of what is open."""
    if Chem.MolToInchiKey(mol)[:25] == inchikey[:25]:
        return mol
    counted = census(mol)
    bonds, centres = counted.open_bonds, counted.open_centres
    if is_flat_key(inchikey) or not 0 < len(bonds) + len(centres) <= _MOST_OPEN_FOR_A_KEY:
        return None
    # A key often gives the double bonds and leaves the centres open.
    settings = [*itertools.product(_HANDS, repeat=len(centres)), ()]
    for sides, hands in itertools.product(itertools.product(_SIDES, repeat=len(bonds)), settings):
        changed = Chem.Mol(mol)
        for index, side in zip(bonds, sides, strict=True):
            _set_side(changed.GetBondWithIdx(index), side)
        for index, hand in zip(centres, hands, strict=False):
            changed.GetAtomWithIdx(index).SetChiralTag(hand)
        isomer = _reread(changed)
        if Chem.MolToInchiKey(isomer)[:25] == inchikey[:25]:
            return isomer
    return None


def is_flat_key(inchikey: str) -> bool:
    return inchikey[15:23] == "UHFFFAOY"


def flattened(mol: Mol) -> Mol:
    return Chem.MolFromSmiles(Chem.MolToSmiles(mol, isomericSmiles=False))


def without_centres(mol: Mol) -> Mol:
    changed = Chem.Mol(mol)
    for atom in changed.GetAtoms():
        atom.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    return _reread(changed)


def is_lost(mol: Mol, stated: Descriptors) -> bool:
    """Whether the name tells diastereomers apart that the structure does not."""
    if not stated.geometry and not stated.relative:
        return False
    counted = census(mol)
    centres_open = bool(counted.open_centres) and _choices(mol, counted) > 1
    if stated.relative and centres_open:
        return True
    told = len(counted.set_bonds) + (len(counted.set_centres) > 1)
    return len(stated.geometry) > told and (bool(counted.open_bonds) or centres_open)


def has_diastereomers(mol: Mol) -> bool:
    counted = census(mol)
    return bool(counted.open_bonds or counted.set_bonds) or _choices(mol, counted) > 1


def differ(first: Mol, second: Mol) -> bool:
    """Whether two structures of one skeleton are diastereomers by the double bonds or the centres that both give."""
    one, other = _layer(first, "b"), _layer(second, "b")
    if any(other.get(bond, sign) != sign for bond, sign in one.items()):
        return True
    one, other = _layer(first, "t"), _layer(second, "t")
    return len({other[atom] == sign for atom, sign in one.items() if atom in other}) > 1


def _layer(mol: Mol, letter: str) -> dict[str, str]:
    layer = re.search(rf"/{letter}([^/]+)", Chem.MolToInchi(mol))
    return {part[:-1]: part[-1] for part in layer[1].split(",") if part[-1] in "+-"} if layer else {}


def _choices(mol: Mol, counted: Census, in_rings_only: bool = False) -> int:
    """The centres that can be set freely. Bridgeheads fix each other, and count as one."""
    centres = set(counted.set_centres + counted.open_centres)
    if in_rings_only:
        centres = {atom for atom in centres if mol.GetAtomWithIdx(atom).IsInRing()}
    locked: list[int] = []
    rdMolDescriptors.CalcNumBridgeheadAtoms(mol, locked)
    locked += [atom for (atom,) in mol.GetSubstructMatches(_ON_FUSED_CYCLOPROPANE)]
    return len(centres - set(locked)) + bool(centres & set(locked))


def _set_side(bond: Mol, side: Chem.BondStereo) -> None:
    ends = (bond.GetBeginAtom(), bond.GetEndAtom())
    inside = {end.GetIdx() for end in ends}
    beside = [[atom.GetIdx() for atom in end.GetNeighbors() if atom.GetIdx() not in inside] for end in ends]
    if all(beside):
        bond.SetStereoAtoms(beside[0][0], beside[1][0])
        bond.SetStereo(side)


def _reread(mol: Mol) -> Mol:
    """SMILES is written from the directions of single bonds, which must follow the double bonds' settings."""
    for bond in mol.GetBonds():
        bond.SetBondDir(Chem.BondDir.NONE)
    Chem.SetDoubleBondNeighborDirections(mol)
    return Chem.MolFromSmiles(Chem.MolToSmiles(mol))
