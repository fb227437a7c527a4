"""Distinct molecules for the speed benchmarks, made by joining fragments at random."""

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


def molecules(count, fragments=VARIED, links=(1, 4)):
    heads, middles, tails = (group.split() for group in fragments)
    chance, found = random.Random(0), {}
    while len(found) < count:
        parts = [chance.choice(heads), *chance.choices(middles, k=chance.randint(*links)), chance.choice(tails)]
        found[Chem.CanonSmiles("".join(parts))] = None
    smiles = list(found)
    chance.shuffle(smiles)
    return smiles
