"""Distinct molecules for the speed benchmarks: fragments joined at random, and small real compounds."""

import csv
import random

from rdkit import Chem

# Each fragment can be written after the one before it.
VARIED = (
    "C CC CCO COC(=O) N#C CN(C) FC(F)(F) Cl Br O N C=C CC(C) CC(=O) C[Si](C)(C)O c1ccccc1 O=[N+]([O-]) CS",
    r"C C CC CCC C(C) C(C)(C) C(O) C(=O) C(=O)O C(=O)N C/C=C/C C/C=C\C C=C(C)C COC CSC CN(C)C C(Cl) C(F)(F) "
    "c1ccc(cc1) c1cccc(c1) c1ccccc1 c1ccc(nc1) c1ccc(o1) C1CCC(CC1) C1CC=C(CC1) [C@H]1CC[C@@H](C1) c1cc2ccccc2c(c1)",
    "C CC C(C)C CO C=O C(=O)O C(=O)OC CN CCl C#N c1ccccc1 C1CCCCC1 CO[Si](C)(C)C c1ccc(Cl)cc1",
)
# Chains that Cha and Lee's rules cover.
SIMPLE = (
    "C OC NC O=CC CC(=O)C c1ccccc1C C1CCCCC1 C1CCCC1 Oc1ccc(cc1)C CC(O)C",
    "C C CC CCC C(C) C(CC) C(C)(C) C(CCC) C(C)(CC)",
    "C CC",
)
SUBSTITUENTS = "C CC CCC C(C)C C=C O OC CO C=O C(C)=O OC(C)=O C(=O)OC N C#N S F Cl Br"


def molecules(count, fragments=VARIED, links=(1, 4)):
    heads, middles, tails = (group.split() for group in fragments)
    chance, found = random.Random(0), {}
    while len(found) < count:
        parts = [chance.choice(heads), *chance.choices(middles, k=chance.randint(*links)), chance.choice(tails)]
        found[Chem.CanonSmiles("".join(parts))] = None
    smiles = list(found)
    chance.shuffle(smiles)
    return smiles


def small_real(count, folder):
    """The aliphatic compounds of boiling_points.csv and, to make up the number, those with one substituent more."""
    with open(folder / "boiling_points.csv", encoding="utf-8", newline="") as stream:
        parsed = [Chem.MolFromSmiles(row["smiles"]) for row in csv.DictReader(stream)]
    aliphatic = [mol for mol in parsed if mol and not any(atom.GetIsAromatic() for atom in mol.GetAtoms())]
    substituents = [Chem.MolFromSmiles(each) for each in SUBSTITUENTS.split()]
    chance, found = random.Random(0), dict.fromkeys(map(Chem.MolToSmiles, aliphatic))
    while len(found) < count:
        parent = chance.choice(aliphatic)
        carbons = [atom for atom in parent.GetAtoms() if atom.GetSymbol() == "C"]
        if free := [atom.GetIdx() for atom in carbons if atom.GetNumImplicitHs()]:
            mol = Chem.RWMol(Chem.CombineMols(parent, chance.choice(substituents)))
            mol.AddBond(chance.choice(free), parent.GetNumAtoms(), Chem.BondType.SINGLE)
            Chem.SanitizeMol(mol)
            found[Chem.MolToSmiles(mol)] = None
    return chance.sample(list(found), count)


def alcohols(count, carbons=15):
    """Distinct isomers of one formula."""
    chance, found = random.Random(0), {}
    while len(found) < count:
        mol = Chem.RWMol(Chem.MolFromSmiles("OC"))
        for _ in range(carbons - 1):
            free = [atom.GetIdx() for atom in mol.GetAtoms() if atom.GetIdx() and atom.GetDegree() < 4]
            mol.AddBond(chance.choice(free), mol.AddAtom(Chem.Atom(6)), Chem.BondType.SINGLE)
        found[Chem.CanonSmiles(Chem.MolToSmiles(mol))] = None
    return list(found)


def named_hits(count):
    """Rows of peak, time, name and score. The names are systematic and all different, which is the slow case."""
    chance = random.Random(0)
    groups = ["methyl", "ethyl", "propyl", "chloro", "bromo", "fluoro", "methoxy", "ethoxy"]
    parents = [f"{stem}{end}" for stem in ("hex", "hept", "oct", "non", "dec") for end in ("anal", "an-1-ol", "-1-yne")]
    places = ((3, 4), (3, 5), (4, 5), (3, 6))
    names = [f"{i}-{a}-{j}-{b}{parent}" for i, j in places for a in groups for b in groups for parent in parents]
    for row, name in enumerate(chance.sample(names, count)):
        yield row // 3 + 1, f"{4.2 + 20 * (row // 3) / (count / 3):.3f}", name, 95 - 3 * (row % 3)
