"""The derivative that GC-MS users measure, from the parent structure that they hold."""

from functools import cache

from rdkit import Chem

from gcpredict.errors import ConditionsError, excerpt
from gcpredict.molecules.structures import Mol, Structure, read_structure
from gcpredict.resources import table_rows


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
    return read_structure(Chem.MolToSmiles(product))._replace(warnings=parent.warnings)


@cache
def _reagents() -> dict[str, list[tuple[Mol, Mol]]]:
    reagents: dict[str, list[tuple[Mol, Mol]]] = {}
    for row in table_rows("derivatives.tsv"):
        for name in row["reagent"].split():
            reagents.setdefault(name, []).append((Chem.MolFromSmarts(row["smarts"]), Chem.MolFromSmiles(row["adds"])))
    return reagents
