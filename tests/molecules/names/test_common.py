import pytest
from rdkit import Chem

from gcpredict.molecules.identity import identity_of
from gcpredict.molecules.names import table
from gcpredict.molecules.names.common import common_name, known_isomers
from gcpredict.molecules.names.identifiers import formula_of
from gcpredict.molecules.names.spelling import tidy


@pytest.mark.parametrize(
    ("smiles", "fallback", "name"),
    [
        ("C=CC(C)(O)CCC=C(C)C", "1,6-Octadien-3-ol, 3,7-dimethyl-", "linalool"),
        ("C=C(C)[C@H]1CC=C(C)CC1", "D-Limonene", "limonene"),
        ("CC1=CCC2CC1C2(C)C", "2-Pinene $$ .alpha.-Pinene", "α-pinene"),
        ("CCCCCCCCCCCCCCCC(=O)OC", "Hexadecanoic acid, methyl ester", "methyl palmitate"),
        ("CCCCCCCCCCCCCCCC(=O)OCC", "", "ethyl palmitate"),
        ("CCCCCCCCCCCCCCC(=O)OC", "", "methyl pentadecanoate"),
        ("CCCCCCCCCCCCCCCCCCCC=O", "", "eicosanal"),
        ("Cc1cc(C)c(CC)cc1", "Benzene, 1-ethyl-2,4-dimethyl-", "1-ethyl-2,4-dimethylbenzene"),
        ("CC1=CCCC1=O", "2-CYCLOPENTEN-1-ONE, 2-METHYL-", "2-methyl-2-cyclopenten-1-one"),
        ("CCCC(=O)OCC/C=C\\CC", "Butanoic acid, 3-hexenyl ester, (Z)-", "(Z)-3-hexenyl butanoate"),
        ("CCC/C=C/C(=O)OCC", "2-Hexenoic acid, ethyl ester, (E)-", "ethyl (E)-2-hexenoate"),
        ("CC(O[Si](C)(C)C)C(=O)O[Si](C)(C)C", "Lactic Acid, 2TMS derivative", "lactic acid, 2TMS"),
        ("CCCCCCCCCCCCCCCC(=O)O[Si](C)(C)C", "Hexadecanoic acid, trimethylsilyl ester", "palmitic acid, TMS"),
        ("CON=C(C)C(=O)O[Si](C)(C)C", "Pyruvic acid (1MEOX) (1TMS)", "pyruvic acid, MeOX TMS"),
        ("Cc1ccc(Cc2ccc(C)o2)o1", "Furan, 2,2'-methylenebis[5-methyl-", "2,2'-methylenebis[5-methylfuran]"),
        ("CC(C)(C)C1CCC(=O)CC1", "Cyclohexanone, 4-(1,1-dimethylethyl)-", "4-tert-butylcyclohexanone"),
        ("CC(C)C1CCCCC1", "Cyclohexane, (1-methylethyl)-", "isopropylcyclohexane"),
        ("N#CSCc1ccccc1", "Thiocyanic acid, phenylmethyl ester", "benzyl thiocyanate"),
        ("C=C(C)C(=O)OCC(C)Cl", "2-Propenoic acid, 2-methyl-, 2-chloropropyl ester", "2-chloropropyl methacrylate"),
        ("Cc1ccccc1", "Toluene-D8", "toluene-d8"),
        (None, "?? Azulene, 1,2,3,5,6,7,8,8a-octahydro", "Azulene, 1,2,3,5,6,7,8,8a-octahydro"),
        ("CC(C)CC(C)(C)CCBr", "", ""),
    ],
)
def test_names_as_a_paper_has_them(smiles, fallback, name):
    assert common_name(smiles, fallback) == name


@pytest.mark.parametrize(
    ("smiles", "fallback", "name"),
    [
        ("CCCCCCCCC=CCCCCCCCC(=O)OC", "9-Octadecenoic acid, methyl ester", "methyl 9-octadecenoate"),
        ("CCCCCCCC/C=C/CCCCCCCC(=O)OC", "", "methyl elaidate"),
        ("CCCC=CC=O", "", "2-hexenal"),
        ("CC(C)=CCCC(C)=CC=O", "", "citral"),
        ("CC(C)=CCCC(C)=CCO", "2,6-Octadien-1-ol, 3,7-dimethyl- $$ Geraniol", "3,7-dimethyl-2,6-octadien-1-ol"),
        ("CC1CCC(C(C)C)C(O)C1", "", ""),
        (table.by_name("aldrin").smiles, "", ""),
        (table.by_name("aldrin").smiles, "Isodrin", "isodrin"),
        (table.by_name("alpha-funebrene").smiles, "", ""),
        (table.by_name("endosulfan").smiles, "beta-Endosulfan", "β-endosulfan"),
    ],
)
def test_a_name_says_no_more_of_stereochemistry_than_the_structure(smiles, fallback, name):
    assert common_name(smiles, fallback) == name


def test_the_name_of_each_row_leads_back_to_its_compound():
    for entry in table.entries():
        if name := common_name(entry.smiles, ""):
            assert identity_of(table.by_name(tidy(name)).smiles) == identity_of(entry.smiles), entry.names[0]


def test_known_isomers_have_the_formula_and_no_mirror_images():
    isomers = dict(known_isomers("C10H16"))
    assert {"limonene", "α-pinene", "(E)-β-ocimene"} <= isomers.keys() and "(+)-limonene" not in isomers
    assert {formula_of(Chem.MolFromSmiles(smiles)) for smiles in isomers.values()} == {"C10H16"}
    assert known_isomers("C99H2") == []
