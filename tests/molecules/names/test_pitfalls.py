"""Names that a resolver would otherwise read as another compound, and libraries' habits."""

import pytest
from rdkit import Chem

from gcpredict import StructureError
from gcpredict.molecules.description import Description
from gcpredict.molecules.identify import identify, look_up, name_matters
from gcpredict.molecules.names import dictionary, opsin, rewrites
from gcpredict.molecules.names.spelling import key, tidy, uninverted
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.resources import table_rows

needs_extra = pytest.mark.skipif(
    not (opsin.is_installed() and dictionary.is_installed()), reason="the names extra is not installed"
)
REWRITES = table_rows("names/rewrites.tsv")


def found(*structures, derivatize=None, **fields):
    with quiet_rdkit():
        return identify(Description(structures, **fields), derivatize)


def flat(structure):
    mol = Chem.MolFromSmiles(structure) if isinstance(structure, str) else structure.mol
    return Chem.MolToSmiles(mol, isomericSmiles=False)


@needs_extra
@pytest.mark.parametrize("row", REWRITES, ids=lambda row: row["example"])
def test_each_rewrite_gives_its_example(row):
    assert flat(found(name=row["example"])) == flat(row["smiles"])


@pytest.mark.parametrize("rewrite", [rewrites.clarified, rewrites.repaired])
def test_a_rewritten_name_is_not_rewritten_again(rewrite):
    once = [rewrite(uninverted(tidy(row["example"]))) for row in REWRITES]
    assert [rewrite(name) for name in once] == once


@needs_extra
@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("Benzene, ethenyl", "C=Cc1ccccc1"),
        ("Terephthalic acid, monoamide, N-butyl-, ethyl ester", "CCCCNC(=O)c1ccc(C(=O)OCC)cc1"),
        ("m-Ethylphenol", "CCc1cccc(O)c1"),
        ("1-Cyclododecanone, 2-ethylidene", "CC=C1CCCCCCCCCCC1=O"),
        ("Butanoic acid, 2-methyl", "CCC(C)C(=O)O"),
        ("Hydroquinone, bis(trifluoroacetate)", "O=C(Oc1ccc(OC(=O)C(F)(F)F)cc1)C(F)(F)F"),
        ("2-Butanone, 4-hydroxy-, heptafluorobutyrate", "CC(=O)CCOC(=O)C(F)(F)C(F)(F)C(F)(F)F"),
        ("1,4,7,-Cycloundecatriene, 1,5,9,9-tetramethyl-, Z,Z,Z-", "CC1=CCC=C(C)CCC(C)(C)C=CC1"),
        ("Ethyl 9.cis.,11.trans.-octadecadienoate", "CCCCCCC=CC=CCCCCCCCC(=O)OCC"),
        ("Phosphate, 3TMS", "C[Si](C)(C)OP(=O)(O[Si](C)(C)C)O[Si](C)(C)C"),
        ("Megastigma-4,6(E),8(Z)-triene", "CC=CC=C1C(C)=CCCC1(C)C"),
        ("Guaia-1(10)-11-diene", "C=C(C)C1CCC(C)=C2CCC(C)C2C1"),
    ],
)
def test_a_library_habit_is_read(name, smiles):
    assert flat(found(name=name)) == flat(smiles)


@pytest.mark.parametrize(
    ("numbered", "trivial"),
    [
        ("9,19-Cyclolanost-24-en-3-ol", "cycloartenol"),
        ("Friedelan-3-one", "friedelin"),
        ("4,5-epoxycaryophyll-8(13)-ene", "caryophyllene oxide"),
        ("8,13-dihydroxylabd-14-ene", "sclareol"),
        ("3-oxolup-20(29)-ene", "lupenone"),
    ],
)
def test_prefixes_go_onto_a_numbered_skeleton(numbered, trivial):
    assert flat(found(name=numbered)) == flat(found(name=trivial))


@pytest.mark.parametrize(
    ("name", "cause"),
    [
        *((word, "no single compound") for word in ("Solvent", "matrix", "Alkane 3", "Aldehydes", "Furans")),
        pytest.param("Command", "trade name", marks=needs_extra),
        pytest.param("Methyl benzoic acid", "which isomer", marks=needs_extra),
        pytest.param("Benzofluoranthene", "which isomer", marks=needs_extra),
        pytest.param("Methyl histidine", "which isomer", marks=needs_extra),
        pytest.param("Acetic acid, 2-phenylethyl", "cut short", marks=needs_extra),
        pytest.param("Ephedrine acetate", "not known", marks=needs_extra),
    ],
)
def test_a_name_of_no_one_compound_is_refused(name, cause):
    with pytest.raises(StructureError, match=cause):
        found(name=name)


def test_a_cas_number_settles_a_class_and_an_unfinished_ester():
    assert flat(found(name="Aldehyde", cas="124-19-6")) == "CCCCCCCCC=O"
    assert flat(found(name="Hexadecanoic acid, methyl", cas="112-39-0")) == "CCCCCCCCCCCCCCCC(=O)OC"


def test_meta_ethyl_is_not_methyl():
    assert key("m-ethyltoluene") == key("meta-Ethyltoluene") != key("methyltoluene")


def test_the_name_is_followed_where_the_number_is_of_its_stereoisomer():
    assert found(name="geraniol", cas="106-25-2").mol.HasSubstructMatch(found(name="geraniol").mol, useChirality=True)


@pytest.mark.parametrize("row", table_rows("derivatives/named.tsv"), ids=lambda row: row["example"])
@pytest.mark.parametrize("derivatize", [None, "tms"])
def test_a_named_derivative_is_never_its_parent(row, derivatize):
    with pytest.raises(StructureError, match=f"the name is of {row['derivative']}"):
        found(row["parent"], name=row["example"], derivatize=derivatize)


@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("Methyl palmitate", "CCCCCCCCCCCCCCCC(=O)O"),
        ("Benzoic acid, 4-hydroxy-, ethyl ester, TMS derivative", "OC(=O)c1ccc(O)cc1"),
    ],
)
def test_nor_is_an_ester_that_is_named_otherwise(name, smiles):
    with pytest.raises(StructureError, match="the name is of an ester"):
        found(smiles, name=name)


@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("Ethyl lactate", "CCOC(=O)C(C)O"),
        ("2-Hydroxyethyl isothiocyanate", "OCCN=C=S"),
        ("Ethylene glycol monobutyl ether", "CCCCOCCO"),
        ("Metoprolol tartrate", "COCCc1ccc(OCC(O)CNC(C)C)cc1"),
        ("lactate", "CC(O)C(=O)O"),
    ],
)
def test_a_structure_that_fits_its_name_is_kept(name, smiles):
    assert flat(found(smiles, name=name)) == flat(smiles)


@pytest.mark.parametrize(
    ("name", "silyls"), [("glutamine", 3), ("ribose", 4), ("glucose 6-phosphate", 6), ("gluconate", 6)]
)
def test_metabolites_are_derivatised_by_name(name, silyls):
    assert flat(found(name=name, derivatize="meox-tms")).count("Si") == silyls


def test_only_some_names_matter_beside_a_structure():
    assert name_matters("Thymol, methyl ether") and name_matters("Lactic acid, 2TMS") and name_matters("urea", "2 TMS")
    assert not name_matters("limonene") and not name_matters("lactate")


def test_tokens_in_a_column_of_names_are_tokens():
    expression, label = look_up([Description(name=" Z4 + POH"), Description(name="Z12")])
    assert expression == "Z4 + POH"
    assert isinstance(label, StructureError)
