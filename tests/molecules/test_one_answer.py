"""One molecule gives one answer, however it is written; different molecules do not."""

import random

import pytest
from rdkit import Chem
from rdkit.Chem import AllChem

from gcpredict import StructureError, predict, predict_many
from gcpredict.molecules.description import Molblock
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.rings import relevant_cycles
from gcpredict.molecules.structures import read_structure
from tests.conftest import CASES

COPAENE = "CC1=CCC2C3C(C(C)C)CCC2(C)C13"
ONE_DIASTEREOMER = {
    "pinene": "CC1=CCC2CC1C2(C)C",
    "camphor": "CC1(C)C2CCC1(C)C(=O)C2",
    "3-carene": "CC1=CCC2C(C1)C2(C)C",
    "sabinene": "C=C1CCC2(C(C)C)CC12",
    "tricyclene": "CC1(C)C2CC3C1C3(C)C2",
    "quadricyclane": "C1C2C3C2C2C1C32",
    "longifolene": "C=C1C2CCC3C2C(C)(C)CCCC13C",
    "longipinene": "CC1=CCC2C3C1C2(C)CCCC3(C)C",
    "2-adamantanol": "OC1C2CC3CC(C2)CC1C3",
    "7-norbornanol": "OC1C2CCC1CC2",
    "3-quinuclidinol": "OC1CN2CCC1CC2",
    "twistane": "C1CC2CC3CCC2CC13",
    "cyclohexene oxide": "C1CCC2OC2C1",
    "2-methyl-N-ethylaziridine": "CCN1CC1C",
}


def indices(forms):
    return [made.ri for made in predict_many(forms, "DB-5")]


def shuffled(mol, count):
    chance, atoms = random.Random(0), range(mol.GetNumAtoms())
    return [Chem.RenumberAtoms(mol, chance.sample(atoms, len(atoms))) for _ in range(count)]


def in_three_dimensions(smiles):
    mol = Chem.AddHs(Chem.MolFromSmiles(smiles))
    assert AllChem.EmbedMolecule(mol, randomSeed=1) == 0
    return Chem.MolToMolBlock(mol)


def read(source):
    with quiet_rdkit():
        return Chem.MolToSmiles(read_structure(source).mol)


@pytest.mark.parametrize("smiles", ONE_DIASTEREOMER.values(), ids=ONE_DIASTEREOMER)
def test_stereochemistry_that_the_rings_force_changes_nothing(smiles):
    block = in_three_dimensions(smiles)
    mol = Chem.MolFromMolBlock(block)
    orders = [Chem.MolToSmiles(each, canonical=False) for each in shuffled(mol, 5)]
    assert set(indices([Molblock(block), mol, Chem.MolToInchi(mol), *orders])) == {predict(smiles).ri}


def test_a_3d_file_agrees_with_its_flat_smiles():
    records = (CASES / "three_d.sdf").read_text().split("$$$$\n")[:-1]
    assert len(records) == 8
    assert indices(map(Molblock, records)) == indices(record.splitlines()[0] for record in records)


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("CC1(C)[C@@H]2CC[C@@]1(C)[C@H](O)C2", "CC1(C)[C@@H]2CC[C@@]1(C)[C@@H](O)C2"),
        ("CC(C)[C@@]12CC(=O)[C@@H](C)[C@@H]1C2", "CC(C)[C@@]12CC(=O)[C@H](C)[C@@H]1C2"),
        ("CN1[C@H]2CC[C@@H]1C[C@H](O)C2", "CN1[C@H]2CC[C@@H]1C[C@@H](O)C2"),
        ("C1CC[C@H]2CCCC[C@@H]2C1", "C1CC[C@H]2CCCC[C@H]2C1"),
        ("C1=C[C@H]2[C@@H](C1)[C@@H]1C=C[C@H]2C1", "C1=C[C@@H]2[C@H](C1)[C@@H]1C=C[C@H]2C1"),
    ],
    ids=["borneols", "thujones", "tropines", "decalins", "dicyclopentadienes"],
)
def test_real_diastereomers_stay_distinct(one, other):
    assert predict(one).expression != predict(other).expression
    assert indices([Molblock(in_three_dimensions(each)) for each in (one, other)]) == indices([one, other])


def test_a_bridgehead_that_is_left_out_follows_from_the_other():
    whole = "CC1(C)[C@@H]2CC[C@@]1(C)[C@H](O)C2"
    assert set(indices(["CC1(C)C2CC[C@@]1(C)[C@H](O)C2", "CC1(C)[C@@H]2CCC1(C)[C@H](O)C2"])) == {predict(whole).ri}


@pytest.mark.parametrize(
    ("smiles", "sizes"),
    [
        (COPAENE, [4, 6, 6, 6, 6]),
        (ONE_DIASTEREOMER["longipinene"], [4, 6, 6, 7, 7]),
        ("C12C3C4C1C5C2C3C45", [4] * 6),
        ("C1C2CC3CC1CC(C2)C3", [6] * 4),
        ("CN1CCC23c4c5ccc(O)c4OC2C(O)C=CC3C1C5", [5, 6, 6, 6, 6]),
    ],
    ids=["copaene", "longipinene", "cubane", "adamantane", "morphine"],
)
def test_a_cage_has_the_same_rings_in_any_atom_order(smiles, sizes):
    forms = [Chem.MolToSmiles(mol, canonical=False) for mol in shuffled(Chem.MolFromSmiles(smiles), 20)]
    for form in forms:
        mol = read_structure(form).mol
        assert sorted(map(len, mol.GetRingInfo().AtomRings())) == sizes
        assert [len(ring) for ring in relevant_cycles(Chem.MolFromSmiles(form))] == sizes
    assert len(set(indices(forms))) == 1


@pytest.mark.parametrize(
    "spellings",
    [
        "Cc1c[nH]cn1 Cc1cnc[nH]1 CC1=CN=CN1 [H]n1cncc1C",
        "Cc1cc[nH]n1 Cc1ccn[nH]1",
        "Cc1nc[nH]n1 Cc1ncn[nH]1 Cc1nnc[nH]1",
        "Cc1nn[nH]n1 Cc1nnn[nH]1",
        "Cc1ccc2[nH]cnc2c1 Cc1ccc2nc[nH]c2c1",
        "Cc1ccc2[nH]nnc2c1 Cc1ccc2n[nH]nc2c1 Cc1ccc2nn[nH]c2c1",
        "c1ccc2[nH]ncc2c1 c1ccc2n[nH]cc2c1",
        "Nc1ncnc2[nH]cnc12 Nc1ncnc2nc[nH]c12 Nc1nc[nH]c2ncnc1-2",
        "Nc1nc2[nH]cnc2c(=O)[nH]1 Nc1nc(=O)c2[nH]cnc2[nH]1",
        "O=c1cc[nH]cn1 O=c1ccnc[nH]1",
        "Cc1c[nH]c(Cc2cc(C)[nH]n2)n1 Cc1cnc(Cc2cc(C)n[nH]2)[nH]1",
        "CCN=C(N)N CCNC(=N)N CCN/C(N)=N/[H]",
        "CN(C)C(=N)NC(=N)N CN(C)C(=N)N=C(N)N CN(C)C(N)=NC(=N)N",
        "Clc1cccc(Cl)c1N=C1NCCN1 Clc1cccc(Cl)c1NC1=NCCN1",
        "CC1CN=C(C)N1 CC1CNC(C)=N1",
        "CCN=[N+]=[N-] CC[N-][N+]#N CCN=N#N CC[N+]N=[N-]",
        "CCOC(=O)C=[N+]=[N-] CCOC(=O)[CH-][N+]#N CCOC(=O)C=N#N CCOC([O-])=C[N+]#N",
        "[O-][n+]1ccccc1 O=n1ccccc1 O=N1=CC=CC=C1",
        "C[N+](C)(C)[O-] CN(C)(C)=O",
        "CC[N+]#[C-] CCN=[C]",
        "CC#[N+][O-] CC#N=O C[C-]=[N+]=O",
        "CC=[N+](C)[O-] C[CH-][N+](C)=O",
        "CN=[N+](C)[O-] C[N-][N+](C)=O CN=N(C)=O",
        "CS(C)=O C[S+](C)[O-]",
        "CS(C)(=O)=O C[S+2](C)([O-])[O-] C[S+](C)(=O)[O-]",
        "CC[N+](=O)[O-] CCN(=O)=O CC[N+2]([O-])[O-]",
        "CN(C)C=O C[N+](C)=C[O-]",
    ],
    ids=lambda spellings: spellings.split()[0],
)
def test_tautomers_and_spellings_of_one_compound_agree(spellings):
    forms = spellings.split()
    mols = [Chem.MolFromSmiles(form) for form in forms]
    forms += [each for mol in mols for each in shuffled(mol, 3)] + [Chem.MolToInchi(mols[0])]
    assert len(set(map(read, forms))) == 1
    assert len(set(indices(forms))) == 1


@pytest.mark.parametrize(
    "smiles",
    [
        "c1ccc2[nH]ncc2c1",
        "c1cnc2[nH]ccc2c1",
        "O=c1[nH]cnc2ccccc12",
        "Oc1ccccn1",
        "Cn1cncc1C",
        "Cn1cnc(C)c1",
        "CC(N)=NO",
    ],
)
def test_the_usual_tautomer_and_true_isomers_are_left_as_written(smiles):
    assert read(smiles) == Chem.CanonSmiles(smiles)


@pytest.mark.parametrize("smiles", ["Oc1ccccn1", "O=c1cccc[nH]1", "CC(O)=NC"])
def test_a_fixed_h_inchi_is_read_as_written(smiles):
    assert read(Chem.MolToInchi(Chem.MolFromSmiles(smiles), options="/FixedH")) == Chem.CanonSmiles(smiles)


@pytest.mark.parametrize("smiles", ["CCO", "CC(=O)Nc1ccccc1", "C/C=C/C=C\\[C@H](O)[C@H](C)CC", "ClC(Cl)(Cl)Cl"])
def test_an_inchi_cut_anywhere_is_refused_unless_it_is_a_whole_one_with_less_stereochemistry(smiles):
    inchi = Chem.MolToInchi(Chem.MolFromSmiles(smiles))
    assert read(inchi) == Chem.CanonSmiles(smiles)
    for length in range(len("InChI="), len(inchi)):
        if not inchi[length:].startswith(("/b", "/t")):
            with pytest.raises(StructureError, match=r"cut short|radical"):
                read(inchi[:length])


ALIAS = (CASES / "alias.sdf").read_text()


@pytest.mark.parametrize(
    ("label", "smiles"),
    [
        ("TMS", "CCO[Si](C)(C)C"),
        ("t-Bu", "CCOC(C)(C)C"),
        ("Ph", "CCOc1ccccc1"),
        ("CO2Et", "CCOC(=O)OCC"),
        ("CH3", "CCOC"),
        ("C4", "CCOC"),
        ("4'", "CCOC"),
    ],
)
def test_an_alias_is_expanded(label, smiles):
    assert read(Molblock(ALIAS.replace("\nTMS\n", f"\n{label}\n"))) == Chem.CanonSmiles(smiles)


def test_other_ways_to_abbreviate_are_expanded():
    as_symbol = ALIAS.replace("A    4\nTMS\n", "").replace(
        "3.0000    0.5000    0.0000 C  ", "3.0000    0.5000    0.0000 TMS"
    )
    as_group = ALIAS.replace("A    4\nTMS\n", "M  STY  1   1 SUP\nM  SAL   1  1   4\nM  SMT   1 TMS\n")
    drawn_in_full = ALIAS.replace("A    4\nTMS\n", "M  STY  1   1 SUP\nM  SAL   1  2   3   4\nM  SMT   1 OMe\n")
    silyl = [Molblock(as_symbol), Molblock(as_group), Chem.MolFromMolBlock(ALIAS)]
    assert set(map(read, silyl)) == {"CCO[Si](C)(C)C"}
    assert read(Molblock(drawn_in_full)) == "CCOC"


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("A    4\nGlc\n", "atom 3 stands for 'Glc'"),
        ("A    2\n(CH2)7\n", "atom 1 stands for"),
        ("M  STY  1   1 SRU\nM  SAL   1  2   2   3\nM  SMT   1 n\n", "repeating unit"),
    ],
)
def test_a_label_that_cannot_be_expanded_is_refused(lines, cause):
    with pytest.raises(StructureError, match=cause):
        read(Molblock(ALIAS.replace("A    4\nTMS\n", lines)))


def test_a_connection_table_needs_neither_its_end_line_nor_its_blank_header():
    record = (CASES / "mona_no_end.sdf").read_text()
    table = record.partition(">")[0]
    assert {read(Molblock(text)) for text in (record, table, table.lstrip("\n"), table.replace("\n", "\r\n"))} == {
        "CCO"
    }


@pytest.mark.parametrize("lines_lost", [1, 2, 3])
def test_a_connection_table_that_lost_atoms_or_bonds_is_refused(lines_lost):
    lines = (CASES / "mona_no_end.sdf").read_text().partition(">")[0].splitlines()
    with pytest.raises(StructureError, match="cannot be read"):
        read(Molblock("\n".join(lines[:-lines_lost])))
