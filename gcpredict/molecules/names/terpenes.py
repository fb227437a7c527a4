"""Names made from a terpene's skeleton and its numbers: guaia-1(10),11-diene, 8-cedren-13-ol, lup-20(29)-en-3-one."""

import re
from functools import cache

from rdkit import Chem

from gcpredict.molecules.names import stereo
from gcpredict.molecules.names.candidate import RULES, Candidate
from gcpredict.molecules.structures import Mol
from gcpredict.resources import table_rows

_BONDS = r"\d+(?:\(\d+\))?(?:,\d+(?:\(\d+\))?)*"
_GROUPS = {"hydroxy": "O", "oxo": "=O", "methoxy": "OC", "methyl": "C", "methylene": "=C", "bromo": "Br"}
_GROUPS |= dict.fromkeys(("acetoxy", "acetyloxy"), "OC(C)=O")
_PREFIX = re.compile(rf"\d+(?:,\d+)*-(?:di|tri|bis)?\(?(?:methylene|{'|'.join(_GROUPS)}|epoxy|cyclo)\)?-?")
_NAME = re.compile(
    rf"""(?P<prefixes>(?:{_PREFIX.pattern})*)(?:(?P<bonds_before>{_BONDS})-)?(?P<stem>[a-z]+?)a?(?:-(?P<bonds>{_BONDS})-)?
    (?P<saturation>an|(?:di|tri|tetra)?en)e?
    (?:-(?P<places>\d+(?:,\d+)*)-(?P<times>di|tri)?(?P<group>ol|one|al|oic\ acid))?""",
    re.VERBOSE,
)
_TIMES = {"": 1, "di": 2, "bis": 2, "tri": 3, "tetra": 4}
_SINGLE, _DOUBLE = Chem.BondType.SINGLE, Chem.BondType.DOUBLE
_OXYGENS = {"ol": (_SINGLE,), "one": (_DOUBLE,), "al": (_DOUBLE,), "oic acid": (_DOUBLE, _SINGLE)}


def from_skeleton(name: str) -> Candidate | None:
    """The stem implies a configuration too, which is not kept."""
    parts = _NAME.fullmatch(name.lower())
    if parts is None or parts["stem"] not in _skeletons():
        return None
    bonds = re.findall(r"(\d+)(?:\((\d+)\))?", parts["bonds"] or parts["bonds_before"] or "")
    places = parts["places"].split(",") if parts["places"] else []
    bond_count = 0 if parts["saturation"] == "an" else _TIMES[parts["saturation"].removesuffix("en")]
    if len(bonds) != bond_count or (places and len(places) != _TIMES[parts["times"] or ""]):
        return None
    mol = Chem.RWMol(Chem.MolFromSmiles(_skeletons()[parts["stem"]], sanitize=False))
    atoms = {atom.GetAtomMapNum(): atom.GetIdx() for atom in mol.GetAtoms() if atom.GetAtomMapNum()}
    for start, end in bonds:
        bond = _bond(mol, atoms, int(start), int(end or 0))
        if bond is None:
            return None
        bond.SetBondType(_DOUBLE)
    for place in map(int, places):
        if place not in atoms:
            return None
        for order in _OXYGENS[parts["group"]]:
            mol.AddBond(atoms[place], mol.AddAtom(Chem.Atom("O")), order)
    if not all(_add_prefix(mol, atoms, prefix) for prefix in _PREFIX.findall(parts["prefixes"])):
        return None
    for atom in mol.GetAtoms():
        atom.SetAtomMapNum(0)
        atom.SetNoImplicit(False)
    if Chem.SanitizeMol(mol, catchErrors=True):
        return None
    return Candidate(mol.GetMol(), RULES, lost_stereo=stereo.has_diastereomers(mol))


def _add_prefix(mol: Chem.RWMol, atoms: dict[int, int], prefix: str) -> bool:
    """Whether a prefix such as 3,7-dihydroxy- or 9,19-cyclo fitted the skeleton."""
    numbers, word = prefix.split("-")[:2]
    places = [atoms.get(int(number), -1) for number in numbers.split(",")]
    multiplier = next((each for each in ("di", "tri", "bis") if word.startswith(each)), "")
    group = word.removeprefix(multiplier).strip("()")
    if -1 in places:
        return False
    if group in _GROUPS:
        for place in places:
            _attach(mol, place, _GROUPS[group])
        return len(places) == _TIMES[multiplier]
    if multiplier or len(places) != 2 or places[0] == places[1]:
        return False
    if group == "epoxy":
        mol.AddBond(places[1], _attach(mol, places[0], "O"), _SINGLE)
    elif mol.GetBondBetweenAtoms(*places):
        return False
    else:
        mol.AddBond(places[0], places[1], _SINGLE)
    return True


def _attach(mol: Chem.RWMol, place: int, group: str) -> int:
    """Returns the index of the group's first atom."""
    first = mol.GetNumAtoms()
    mol.InsertMol(Chem.MolFromSmiles(group.lstrip("=")))
    mol.AddBond(place, first, _DOUBLE if group[0] == "=" else _SINGLE)
    return first


def _bond(mol: Mol, atoms: dict[int, int], start: int, end: int) -> Mol | None:
    """A bond runs to the next number, unless another is given. One that the skeleton lacks is a methyl group's."""
    if start not in atoms:
        return None
    if end > 11 and (end not in atoms or not mol.GetBondBetweenAtoms(atoms[start], atoms[end])):
        unnumbered = [atom for atom in mol.GetAtomWithIdx(atoms[start]).GetNeighbors() if not atom.GetAtomMapNum()]
        return mol.GetBondBetweenAtoms(atoms[start], unnumbered[0].GetIdx()) if unnumbered else None
    end = end or start + 1
    return mol.GetBondBetweenAtoms(atoms[start], atoms[end]) if end in atoms else None


@cache
def _skeletons() -> dict[str, str]:
    return {stem: row["smiles"] for row in table_rows("names/skeletons.tsv") for stem in row["stems"].split()}
