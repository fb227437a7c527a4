"""Other ways to draw one group, rewritten to one of them by the rules of tables/structures/normal_forms.tsv."""

from functools import cache
from itertools import pairwise
from typing import Any, NamedTuple

from rdkit import Chem

from gcpredict.resources import table_rows


class _Rule(NamedTuple):
    pattern: Any
    orders: tuple[int, ...]
    charges: tuple[int, ...]


def normal_form(mol: Any, kind: str) -> Any:
    """The molecule after the table's rules for this kind of input. Atoms keep their numbers."""
    for rule in _rules(kind):
        # Each rewrite settles a charge or a hydrogen, so there are fewer than atoms.
        for _ in range(mol.GetNumAtoms()):
            rewrites = (_rewritten(mol, match, rule) for match in mol.GetSubstructMatches(rule.pattern))
            if (changed := next(filter(None, rewrites), None)) is None:
                break
            mol = changed
    return mol


def set_hydrogens(atom: Any, count: int) -> None:
    atom.SetNumExplicitHs(count)
    atom.SetNoImplicit(True)


def _rewritten(source: Any, path: tuple[int, ...], rule: _Rule) -> Any | None:
    mol = Chem.RWMol(source)
    atoms = [mol.GetAtomWithIdx(index) for index in path]
    if rule.charges:
        for atom, change in zip(atoms, rule.charges, strict=True):
            set_hydrogens(atom, atom.GetTotalNumHs())
            atom.SetFormalCharge(atom.GetFormalCharge() + change)
            atom.SetNumRadicalElectrons(0)
    else:
        atoms[-1].SetNumExplicitHs(atoms[-1].GetTotalNumHs() + 1)
        atoms[0].SetNumExplicitHs(0)
    for (begin, end), order in zip(pairwise(path), rule.orders, strict=False):
        bond = mol.GetBondBetweenAtoms(begin, end)
        if not bond.GetIsAromatic():
            bond.SetBondType(Chem.BondType.values[order])
            bond.SetStereo(Chem.BondStereo.STEREONONE)
    return None if Chem.SanitizeMol(mol, catchErrors=True) else mol.GetMol()


@cache
def _rules(kind: str) -> list[_Rule]:
    return [
        _Rule(Chem.MolFromSmarts(row["smarts"]), _numbers(row["orders"]), _numbers(row["charges"]))
        for row in table_rows("structures/normal_forms.tsv")
        if row["input"] == kind
    ]


def _numbers(cell: str) -> tuple[int, ...]:
    return tuple(map(int, cell.split()))
