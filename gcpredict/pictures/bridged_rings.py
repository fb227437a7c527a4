"""Coordinates for bridged rings, which RDKit's and CoordGen's layouts often fold onto themselves."""

import cmath
import math
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from rdkit import Chem
from rdkit.Chem import rdCoordGen, rdDepictor, rdMolDescriptors
from rdkit.Geometry import Point2D

from gcpredict.molecules.structures import Mol
from gcpredict.resources import table_rows

_MOST_ATOMS_LAID_OUT_SLOWLY = 60
# RDKit's bond length, and in bond lengths how near an atom may come to a bond that is not its own.
_BOND, _CLEARANCE = 1.5, 0.6


class _Corner(NamedTuple):
    """An atom of a template, and the directions of its substituents."""

    x: float
    y: float
    arms: list[float]

    def point(self, arm: float | None = None) -> Point2D:
        step = 0j if arm is None else cmath.rect(1, math.radians(arm))
        return Point2D(_BOND * (self.x + step.real), _BOND * (self.y + step.imag))


def laid_out(mol: Mol) -> Mol:
    """With the least crowded of its conventional drawings, or of the automatic ones. Other molecules are left alone."""
    if not rdMolDescriptors.CalcNumBridgeheadAtoms(mol) or mol.GetNumAtoms() > _MOST_ATOMS_LAID_OUT_SLOWLY:
        return mol
    return min(list(_by_templates(mol)) or _automatic(mol), key=crowding)


def crowding(mol: Mol) -> float:
    """Zero if no atom is near a bond that is not its own, and no bond is stretched; about one for each that is."""
    points = mol.GetConformer().GetPositions()[:, :2]
    ends = np.array([(bond.GetBeginAtomIdx(), bond.GetEndAtomIdx()) for bond in mol.GetBonds()])
    starts, spans = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    lengths = np.maximum(np.linalg.norm(spans, axis=1), 1e-6)
    from_starts = points[:, None] - starts
    along = np.clip((from_starts * spans).sum(axis=2) / lengths**2, 0, 1)
    gaps = np.linalg.norm(from_starts - along[..., None] * spans, axis=2) / np.median(lengths)
    gaps[ends.T, np.arange(len(ends))] = _CLEARANCE
    crowded, stretched = np.maximum(1 - gaps / _CLEARANCE, 0), np.log(lengths / np.median(lengths))
    # Rounded, so that equal layouts are chosen by their order and not by the last digit.
    return round(float((crowded**2).sum() + (stretched**2).sum()), 3)


def _by_templates(mol: Mol) -> Iterator[Mol]:
    """Each way round that a template fits."""
    for pattern, corners in _templates():
        for atoms in mol.GetSubstructMatches(pattern, uniquify=False):
            fixed = {}
            for atom, corner in zip(atoms, corners, strict=True):
                fixed[atom] = corner.point()
                neighbours = [each.GetIdx() for each in mol.GetAtomWithIdx(atom).GetNeighbors() if not each.IsInRing()]
                fixed |= {each: corner.point(arm) for each, arm in zip(neighbours, corner.arms, strict=False)}
            drawn = Chem.Mol(mol)
            rdDepictor.Compute2DCoords(drawn, canonOrient=False, coordMap=fixed)
            yield drawn


def _automatic(mol: Mol) -> list[Mol]:
    by_coordgen, by_rdkit = Chem.Mol(mol), Chem.Mol(mol)
    rdCoordGen.AddCoords(by_coordgen)
    rdDepictor.NormalizeDepiction(by_coordgen, canonicalize=0)
    rdDepictor.Compute2DCoords(by_rdkit, useRingTemplates=True)
    return [by_coordgen, by_rdkit]


@cache
def _templates() -> list[tuple[Mol, list[_Corner]]]:
    templates = []
    for row in table_rows("pictures/bridged_rings.tsv"):
        figures = [list(map(float, point.split(","))) for point in row["points"].split()]
        templates.append((Chem.MolFromSmarts(row["smarts"]), [_Corner(x, y, arms) for x, y, *arms in figures]))
    return templates
