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
_AMINE = Chem.MolFromSmarts("[NX3;!$(N[C,S]=O);!$(N=*)]")
_END_OF_ALCOHOL = re.compile(r"(?:yl|ol|hydrate|\b[A-D])[ -]", re.IGNORECASE)
_ALL_HYDROXYLS = re.compile(
    r"(.+) (?:(di|bis|tri|tris|tetra|penta)(?=\(|acet|benzo|form|prop))?\(?([a-z]+ate)\)?", re.I
)
_TIMES = {"": 1, "di": 2, "bis": 2, "tri": 3, "tris": 3, "tetra": 4, "penta": 5}
_INORGANIC = {"phosphate": "phosphoric", "sulfate": "sulfuric"}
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
    parts = _ALL_HYDROXYLS.fullmatch(name)
    return _on_every_hydroxyl(parts[1], _TIMES[(parts[2] or "").lower()], parts[3], find) if parts else None


def _on_every_hydroxyl(parent: str, times: int, anion: str, find: Find) -> Candidate | None:
    """As in "3-hydroxypregn-5-en-20-one acetate" and "betulin diacetate". With an amine, such a name is a salt's."""
    acid = find(acid_of(anion))
    made = find(parent) if acid else None
    if made is None or made.mol.HasSubstructMatch(_AMINE):
        return None
    for left in range(times, 0, -1):
        made = _joined(made, acid, _CARBOXYL, left)
    return made


def acid_of(anion: str) -> str:
    if inorganic := re.fullmatch(r"((?:ortho|pyro|di)?)(phosphate|sulfate)", anion.lower()):
        return f"{inorganic[1]}{_INORGANIC[inorganic[2]]} acid"
    return anion[: -len("ate")] + "ic acid"


def _alcohol(name: str, find: Find) -> Candidate | None:
    return next(filter(None, map(find, _alcohol_names(name))), None)


def _alcohol_names(name: str) -> Iterator[str]:
    if name.lower().endswith("yl"):
        yield from (name[:-2] + ending for ending in _ALCOHOL_ENDINGS)
    else:
        yield name


def _joined(alcohol: Candidate | None, other: Candidate | None, leaving: Mol, sites: int = 1) -> Candidate | None:
    """The alcohol must have just so many sites, and the other part one, or the name does not say which reacted."""
    if alcohol is None or other is None:
        return None
    hydroxyls, groups = alcohol.mol.GetSubstructMatches(_HYDROXYL), other.mol.GetSubstructMatches(leaving)
    if len(hydroxyls) != sites or len(groups) != 1:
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
