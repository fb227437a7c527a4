"""The derivative that GC-MS users measure, from the parent structure that they hold."""

import re
from functools import cache
from typing import NamedTuple

from rdkit import Chem

from gcpredict.errors import ConditionsError, StructureError, excerpt
from gcpredict.molecules.structures import Mol, Structure, read_structure
from gcpredict.resources import table_rows

REAGENTS = ("tms", "tms+nh", "tbdms")
_COUNT = re.compile(r"[\s,;(]*\b(\d+) ?TMS(?: derivative)?\)?\s*$", re.IGNORECASE)


class Declared(NamedTuple):
    """A derivative as a record states it. `parent_name` is the name without the declaration."""

    parent_name: str
    tms: int


def declared_derivative(name: str, field: str = "") -> Declared | None:
    """What a record's name, or its field for the purpose, says of a derivative."""
    found = _COUNT.search(name) or _COUNT.search(field)
    return Declared(_COUNT.sub("", name), int(found[1])) if found else None


def as_declared(structure: Structure, declared: Declared) -> Structure:
    """The declared derivative, from its parent or from itself."""
    silyl = Chem.MolFromSmarts("[Si]([CH3])([CH3])([CH3])[!#6]")
    for product in (structure, derivative_of(structure, "tms"), derivative_of(structure, "tms+nh")):
        if len(product.mol.GetSubstructMatches(silyl)) == declared.tms:
            return product
    raise StructureError(f"the declared derivative with {declared.tms} TMS cannot be built from this structure")


def check_reagent(reagent: str) -> None:
    if not isinstance(reagent, str) or reagent.lower() not in _reagents():
        raise ConditionsError(f"the derivative is one of {', '.join(_reagents())}, not {excerpt(reagent)}")


def derivative_of(parent: Structure, reagent: str) -> Structure:
    """The parent itself if nothing reacts. Otherwise atoms are numbered as in the derivative's canonical SMILES."""
    sites = [
        (atom, adds)
        for pattern, adds in _reagents()[reagent.lower()]
        for atom, *_ in parent.mol.GetSubstructMatches(pattern)
    ]
    if not sites:
        return parent
    product = Chem.RWMol(parent.mol)
    for index, adds in sites:
        site, joined_by = product.GetAtomWithIdx(index), product.GetNumAtoms()
        site.SetNumExplicitHs(site.GetTotalNumHs() - 1)
        site.SetNoImplicit(True)
        product.InsertMol(adds)
        product.AddBond(index, joined_by, Chem.BondType.SINGLE)
    Chem.SanitizeMol(product)
    return read_structure(Chem.MolToSmiles(product))._replace(warnings=parent.warnings, origin=parent.origin)


@cache
def _reagents() -> dict[str, list[tuple[Mol, Mol]]]:
    reagents: dict[str, list[tuple[Mol, Mol]]] = {}
    for row in table_rows("derivatives.tsv"):
        for name in row["reagent"].split():
            reagents.setdefault(name, []).append((Chem.MolFromSmarts(row["smarts"]), Chem.MolFromSmiles(row["adds"])))
    return reagents
