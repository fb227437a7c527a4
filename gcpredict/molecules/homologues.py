"""A structure with its longest chain made longer or shorter."""

from functools import lru_cache

from rdkit import Chem

# Shorter chains shape a compound's spectrum, so their homologues are not mistaken for each other; nor are those whose
# chains differ by more than this factor.
_SHORTEST_CHAIN, _MOST_RATIO = 2, 2.5


@lru_cache(maxsize=5000)
def homologue(smiles: str, carbons: int) -> str | None:
    """With so many more CH2 in its longest run of them, or fewer. None if a library would not confuse the two."""
    mol = Chem.RWMol(Chem.MolFromSmiles(smiles))
    chain = _longest_chain(mol)
    shorter, longer = sorted((len(chain), len(chain) + carbons))
    if shorter < _SHORTEST_CHAIN or longer > _MOST_RATIO * shorter:
        return None
    # The change is made between the chain's ends, which keep their bonds, and so any stereochemistry beside them.
    first, *inner, last = chain
    if not inner:
        mol.RemoveBond(first, last)
    previous = first
    for _ in range(len(inner) + carbons):
        added = mol.AddAtom(Chem.Atom(6))
        mol.AddBond(previous, added, Chem.BondType.SINGLE)
        previous = added
    mol.AddBond(previous, last, Chem.BondType.SINGLE)
    for atom in sorted(inner, reverse=True):
        mol.RemoveAtom(atom)
    Chem.SanitizeMol(mol)
    return Chem.MolToSmiles(mol)


def _longest_chain(mol: Chem.Mol) -> list[int]:
    """The atoms of the longest run of CH2 outside rings, in order."""
    links = {
        atom.GetIdx()
        for atom in mol.GetAtoms()
        if atom.GetAtomicNum() == 6 and atom.GetDegree() == 2 and atom.GetTotalNumHs() == 2 and not atom.IsInRing()
    }
    beside = {
        atom: [n.GetIdx() for n in mol.GetAtomWithIdx(atom).GetNeighbors() if n.GetIdx() in links] for atom in links
    }
    longest: list[int] = []
    for end in sorted(atom for atom in links if len(beside[atom]) == 1):
        chain = [end]
        while onward := [atom for atom in beside[chain[-1]] if atom not in chain[-2:]]:
            chain += onward
        longest = max(longest, chain, key=len)
    return longest
