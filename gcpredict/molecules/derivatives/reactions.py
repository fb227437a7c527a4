"""Silyl groups and oximes, put on a molecule one at a time in order of reactivity."""

from collections.abc import Callable, Iterator
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from rdkit import Chem

from gcpredict.molecules.derivatives.declarations import METHOXIME, OXIME, TBDMS, TMS
from gcpredict.molecules.normal_forms import set_hydrogens
from gcpredict.molecules.structures import Mol
from gcpredict.resources import table_rows

_ADDS = {TMS: "[Si](C)(C)C", TBDMS: "[Si](C)(C)C(C)(C)C", METHOXIME: "NOC", OXIME: "NO"}
# One match for each group that a molecule has.
_PRESENT = {
    TMS: "[Si;$([Si]([CH3])([CH3])[CH3])]",
    TBDMS: "[Si;$([Si]([CH3])([CH3])C([CH3])([CH3])[CH3])]",
    METHOXIME: "[CH3]ON=[#6]",
    OXIME: "O[NX2]=[#6]",
}
_LINKED_BY = {"ester": "[Si]O[$(C=O),#5,#15,#16,#33]", "ether": "[Si][O,S][#6,#7;!$(C=O)]", "N": "[Si][#7]"}


class Site(NamedTuple):
    """A row of tables/derivatives/sites.tsv or derivatives/carbonyls.tsv."""

    name: str
    linkage: str
    tier: str
    usual: tuple[str, ...]
    pattern: Mol
    orders: tuple[int, ...]


class Step(NamedTuple):
    """One more group on `before`, at `site`."""

    before: Mol
    site: Site
    product: Mol


def count_of(mol: Mol, group: str) -> int:
    return len(mol.GetSubstructMatches(pattern_of(_PRESENT[group])))


def silyls_linked_by(mol: Mol, linkage: str) -> int:
    return len(mol.GetSubstructMatches(pattern_of(_LINKED_BY[linkage])))


def is_usual(group: str) -> Callable[[Site], bool]:
    word = group if group in (TMS, TBDMS) else OXIME
    return lambda site: word in site.usual


def next_step(mol: Mol, group: str, allowed: Callable[[Site], bool] = lambda site: True) -> Step | None:
    """One group on the most reactive of the allowed sites, if any is left."""
    return next(_possible_steps(mol, group, allowed), None)


def all_steps(mol: Mol, group: str, allowed: Callable[[Site], bool]) -> list[Step]:
    """Groups on the allowed sites until none is left."""
    steps = []
    while step := next_step(mol, group, allowed):
        steps.append(step)
        mol = step.product
    return steps


def was_a_guess(step: Step, group: str) -> bool:
    """Whether a site about as reactive would have given another compound."""
    rivals = _possible_steps(step.before, group, lambda site: site.tier == step.site.tier)
    chosen = Chem.MolToSmiles(step.product, isomericSmiles=False)
    return any(Chem.MolToSmiles(rival.product, isomericSmiles=False) != chosen for rival in rivals)


def substituted(mol: Mol, groups: list[tuple[int, str]]) -> Mol:
    """Each atom swaps a hydrogen for its group, a SMILES that is joined by its first atom."""
    product = Chem.RWMol(mol)
    for index, smiles in groups:
        atom = product.GetAtomWithIdx(index)
        atom.UpdatePropertyCache()
        set_hydrogens(atom, atom.GetTotalNumHs() - 1)
        _join(product, index, smiles, Chem.BondType.SINGLE)
    Chem.SanitizeMol(product)
    return product.GetMol()


def _possible_steps(mol: Mol, group: str, allowed: Callable[[Site], bool]) -> Iterator[Step]:
    is_silyl = group in (TMS, TBDMS)
    # An atom is of the first sort that it matches, though a ketone may have several enols.
    claimed: set[int] = set()
    for site in _sites("derivatives/sites.tsv" if is_silyl else "derivatives/carbonyls.tsv"):
        matches = sorted(match for match in mol.GetSubstructMatches(site.pattern) if match[0] not in claimed)
        if not site.orders:
            claimed.update(match[0] for match in matches)
        for match in matches if allowed(site) else ():
            product = _silylated(mol, match, site, group) if is_silyl else _oximated(mol, match, group)
            if product is not None:
                yield Step(mol, site, product)


def _silylated(mol: Mol, path: tuple[int, ...], site: Site, group: str) -> Mol | None:
    product = Chem.RWMol(mol)
    giver = product.GetAtomWithIdx(path[-1] if site.orders else path[0])
    set_hydrogens(giver, giver.GetTotalNumHs() - 1)
    giver.SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    for (begin, end), order in zip(pairwise(path), site.orders, strict=False):
        bond = product.GetBondBetweenAtoms(begin, end)
        if not bond.GetIsAromatic():
            bond.SetBondType(Chem.BondType.values[order])
            bond.SetStereo(Chem.BondStereo.STEREONONE)
            bond.SetBondDir(Chem.BondDir.NONE)
    _join(product, path[0], _ADDS[group], Chem.BondType.SINGLE)
    return None if Chem.SanitizeMol(product, catchErrors=True) else product.GetMol()


def _oximated(mol: Mol, match: tuple[int, ...], group: str) -> Mol:
    carbon, leaving, *ring_oxygens = match
    product = Chem.RWMol(mol)
    for oxygen in ring_oxygens:
        product.RemoveBond(carbon, oxygen)
        set_hydrogens(product.GetAtomWithIdx(oxygen), 1)
    product.GetAtomWithIdx(carbon).SetChiralTag(Chem.ChiralType.CHI_UNSPECIFIED)
    _join(product, carbon, _ADDS[group], Chem.BondType.DOUBLE)
    product.RemoveAtom(leaving)
    Chem.SanitizeMol(product)
    return product.GetMol()


def _join(product: Mol, atom: int, smiles: str, bond: object) -> None:
    joined_by = product.GetNumAtoms()
    product.InsertMol(_fragment(smiles))
    product.AddBond(atom, joined_by, bond)


@cache
def pattern_of(smarts: str) -> Mol:
    return Chem.MolFromSmarts(smarts)


@cache
def _fragment(smiles: str) -> Mol:
    return Chem.MolFromSmiles(smiles)


@cache
def _sites(table: str) -> list[Site]:
    return [
        Site(
            row["site"],
            row.get("linkage", ""),
            row["tier"],
            tuple(row["usual"].split()),
            pattern_of(row["smarts"]),
            tuple(map(int, row.get("orders", "").split())),
        )
        for row in table_rows(table)
    ]
