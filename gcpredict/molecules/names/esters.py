"""Esters and methyl ethers of alcohols and acids with trivial names: trans-sabinyl acetate, guaiol acetate."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace

from rdkit import Chem

from gcpredict.molecules.names.candidate import Candidate
from gcpredict.molecules.structures import Mol

Find = Callable[[str], Candidate | None]
_HYDROXYL = Chem.MolFromSmarts("[OX2H][#6;!$(C=O)]")
_CARBOXYL = Chem.MolFromSmarts("[OX2H]C=O")
_END_OF_ALCOHOL = re.compile(r"(?:yl|ol|hydrate|\b[A-D])[ -]", re.IGNORECASE)
# Geranyl, bornyl, linalyl, hexyl and benzyl each shorten their alcohol in another way.
_ALCOHOL_ENDINGS = ("ol", "iol", "eol", "ool", "anol", "yl alcohol")


def composed(name: str, find: Find) -> Candidate | None:
    """The ester or ether that a name in reading order describes, if `find` knows both of its parts."""
    if ester := re.fullmatch(r"(.+ic acid) (.+yl) ester", name, re.IGNORECASE):
        acid = find(ester[1])
        return acid and _joined(_alcohol(ester[2], find), acid, _CARBOXYL)
    if ether := re.fullmatch(r"(.+) (m?eth)yl ether", name, re.IGNORECASE):
        return _joined(_alcohol(ether[1], find), find(ether[2] + "anol"), _HYDROXYL)
    if name.lower().endswith("ate"):
        for end in _END_OF_ALCOHOL.finditer(name):
            acid = find(acid_of(name[end.end() :]))
            if acid and (made := _joined(_alcohol(name[: end.end() - 1], find), acid, _CARBOXYL)):
                return made
    return None


def acid_of(anion: str) -> str:
    return anion[: -len("ate")] + "ic acid"


def _alcohol(name: str, find: Find) -> Candidate | None:
    return next(filter(None, map(find, _alcohol_names(name))), None)


def _alcohol_names(name: str) -> Iterator[str]:
    if name.lower().endswith("yl"):
        yield from (name[:-2] + ending for ending in _ALCOHOL_ENDINGS)
    else:
        yield name


def _joined(alcohol: Candidate | None, other: Candidate | None, leaving: Mol) -> Candidate | None:
    """Both parts must have just one group that can react, or the name does not say which did."""
    if alcohol is None or other is None:
        return None
    hydroxyls, groups = alcohol.mol.GetSubstructMatches(_HYDROXYL), other.mol.GetSubstructMatches(leaving)
    if len(hydroxyls) != 1 or len(groups) != 1:
        return None
    shift = alcohol.mol.GetNumAtoms()
    lost_oxygen, carbon = (shift + atom for atom in groups[0][:2])
    product = Chem.RWMol(Chem.CombineMols(alcohol.mol, other.mol))
    product.AddBond(hydroxyls[0][0], carbon, Chem.BondType.SINGLE)
    product.RemoveAtom(lost_oxygen)
    Chem.SanitizeMol(product)
    return replace(
        alcohol,
        mol=Chem.MolFromSmiles(Chem.MolToSmiles(product)),
        lost_stereo=alcohol.lost_stereo or other.lost_stereo,
        either_hand=alcohol.either_hand or other.either_hand,
    )
