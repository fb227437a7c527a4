import pytest
from rdkit import Chem

from gcpredict import StructureError, predict
from gcpredict.molecules.derivatives.building import as_declared
from gcpredict.molecules.derivatives.declarations import declared_derivative
from gcpredict.molecules.description import Description
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import read_structure

GLUCOSE, GLYCEROL, LACTIC, GLYCINE = "OCC1OC(O)C(O)C(O)C1O", "OCC(O)CO", "CC(O)C(=O)O", "NCC(=O)O"
GLUCOSE_OXIME = "CON=CC(OT)C(OT)C(OT)C(OT)COT"


def smiles(shorthand):
    """T stands for trimethylsilyl, and Q for tert-butyldimethylsilyl."""
    return Chem.CanonSmiles(shorthand.replace("T", "[Si](C)(C)C").replace("Q", "[Si](C)(C)C(C)(C)C"))


def built(name, parent, field="", formula="", derivatize=None):
    with quiet_rdkit():
        return as_declared(read_structure(smiles(parent)), declared_derivative(name, field, formula), derivatize)


@pytest.mark.parametrize(
    ("name", "parent_name"),
    [
        ("Lactic acid, 2TMS", "Lactic acid"),
        ("Lactic Acid, 2TMS derivative", "Lactic Acid"),
        ("Citric acid-4TMS", "Citric acid"),
        ("Glucose-meto-5TMS(2)", "Glucose"),
        ("Glucose (1MEOX) (5TMS) BP [A191001-ambient-na-23]", "Glucose"),
        ("Glucose_1MEOX_5TMS_MP", "Glucose"),
        ("Alanine, DL- (2TMS)", "Alanine, DL-"),
        ("L-Valine (1 TMS)", "L-Valine"),
        ("Vitamin D3 TMS", "Vitamin D3"),
        ("C18:1 TMS", "C18:1"),
        ("9-Octadecenoic acid, (E)-, TMS derivative", "9-Octadecenoic acid, (E)-"),
        ("9-Octadecenoic acid, trimethylsilyl ester, (Z)-", "9-Octadecenoic acid, (Z)-"),
        ("D-(-)-Fructose, pentakis(trimethylsilyl) ether, methyloxime (syn)", "D-(-)-Fructose"),
        ("D-Mannose, 5TMS derivative (isomer 2)", "D-Mannose"),
        ("L-Alanine, N-(trimethylsilyl)-, trimethylsilyl ester", "L-Alanine"),
        ("3,4-Dihydroxymandelic acid, ethyl ester, tri-TMS", "3,4-Dihydroxymandelic acid, ethyl ester"),
        ("2-Hydrazino-4,6-dimethylpyrimidine ditms peak 2", "2-Hydrazino-4,6-dimethylpyrimidine"),
        ("Glycine3TMS", "Glycine"),
        ("Pyruvic acid, MO TBDMS", "Pyruvic acid"),
        ("Glycine; GC-EI-TOF; MS; 3 TMS; BP:174", "Glycine"),
        ("Glycine (3TMS) $$ Aminoacetic acid, tris(trimethylsilyl)-", "Glycine"),
        ("TMS-glycine", "glycine"),
        ("Amphetamine, TFA derivative", "Amphetamine"),
        ("Palmitic acid, methyl ester", "Palmitic acid, methyl ester"),
        ("1-(Trimethylsilyl)-1-propyne", "1-(Trimethylsilyl)-1-propyne"),
        ("Phenol, 4-(trimethylsilyl)-", "Phenol, 4-(trimethylsilyl)-"),
        ("Glycine, N-methyl-N-(trimethylsilyl)-, trimethylsilyl ester", "Glycine, N-methyl-"),
        ("Trimethylsilyl ester of benzoic acid", "benzoic acid"),
        ("Trimethylsilyl benzoate", "Trimethylsilyl benzoate"),
    ],
)
def test_the_parent_name_is_the_name_without_its_declaration(name, parent_name):
    assert declared_derivative(name).parent_name == parent_name


@pytest.mark.parametrize(
    "name", ["Limonene", "TMS", "Cyclohexanone, oxime", "Amoxicillin", "Metoprolol", "Linalyl acetate", "Sulindac", ""]
)
@pytest.mark.parametrize("field", ["", "none", "underivatized", "N/A"])
def test_other_names_declare_nothing(name, field):
    assert declared_derivative(name, field) is None


@pytest.mark.parametrize(
    ("name", "parent", "product"),
    [
        ("Lactic acid, 2TMS", LACTIC, "CC(OT)C(=O)OT"),
        ("Lactic acid (1TMS)", LACTIC, "CC(O)C(=O)OT"),
        ("Lactic acid, trimethylsilyl ether, trimethylsilyl ester", LACTIC, "CC(OT)C(=O)OT"),
        ("Lactic acid, bis(trimethylsilyl) ester", LACTIC, "CC(OT)C(=O)OT"),
        ("Lactic acid, 2TBDMS derivative", LACTIC, "CC(OQ)C(=O)OQ"),
        ("Glycerol, tris(trimethylsilyl) ether", GLYCEROL, "C(OT)C(OT)COT"),
        ("Glycerol, tris(tert-butyldimethylsilyl) ether", GLYCEROL, "C(OQ)C(OQ)COQ"),
        ("Glycerol (TMS)3", GLYCEROL, "C(OT)C(OT)COT"),
        ("Glycine, 2TMS derivative", GLYCINE, "N(T)CC(=O)OT"),
        ("Glycine, 3TMS derivative", GLYCINE, "N(T)(T)CC(=O)OT"),
        ("Glycine, N,N-bis(trimethylsilyl)-, trimethylsilyl ester", GLYCINE, "N(T)(T)CC(=O)OT"),
        ("N,O-Bis(trimethylsilyl)glycine", GLYCINE, "N(T)CC(=O)OT"),
        ("Serine (2TMS)", "OCC(N)C(=O)O", "O(T)CC(N)C(=O)OT"),
        ("Lysine (4TMS)", "NCCCCC(N)C(=O)O", "N(T)(T)CCCCC(NT)C(=O)OT"),
        ("Putrescine 4TMS", "NCCCCN", "N(T)(T)CCCCN(T)T"),
        ("Urea, 2TMS", "NC(N)=O", "N(T)C(=O)NT"),
        ("Uracil, 2TMS", "O=c1cc[nH]c(=O)[nH]1", "c1(OT)ccnc(OT)n1"),
        ("Phosphoric acid (3TMS)", "OP(O)(O)=O", "O=P(OT)(OT)OT"),
        ("Pyruvic acid, 2TMS", "CC(=O)C(=O)O", "C=C(OT)C(=O)OT"),
        ("Pyruvic acid (1MEOX) (1TMS)", "CC(=O)C(=O)O", "CC(=NOC)C(=O)OT"),
        ("Glucose (1MEOX) (5TMS) MP", GLUCOSE, GLUCOSE_OXIME),
        ("Glucose (1MEOX) (5TMS) BP", "O=CC(O)C(O)C(O)C(O)CO", GLUCOSE_OXIME),
        ("D-Glucose, 2,3,4,5,6-pentakis-O-(trimethylsilyl)-, o-methyloxyme, (1Z)-", GLUCOSE, GLUCOSE_OXIME),
        ("Glucose oxime 6TMS", GLUCOSE, GLUCOSE_OXIME.replace("CON", "O(T)N")),
        ("Glucopyranose, 5TMS derivative", GLUCOSE, "O(T)CC1OC(OT)C(OT)C(OT)C1OT"),
        ("Acetone, O-methyloxime", "CC(C)=O", "CC(C)=NOC"),
        ("Hexanoic acid, TMS ester", "CCCCCC(=O)O", "CCCCCC(=O)OT"),
        ("Hexanol TMS", "CCCCCCO", "CCCCCCOT"),
        ("Hexanoic acid, methyl ester", "CCCCCC(=O)O", "CCCCCC(=O)OC"),
        ("Benzoic acid, 4-[(trimethylsilyl)oxy]-, trimethylsilyl ester", "OC(=O)c1ccc(O)cc1", "O(T)C(=O)c1ccc(OT)cc1"),
        ("Benzoic acid, 4-[(trimethylsilyl)oxy]-, trimethylsilyl ester", "OC(=O)c1ccc(OT)cc1", "O(T)C(=O)c1ccc(OT)cc1"),
        ("Pyruvic acid, 2-(O-methyloxime)", "CC(=O)C(=O)O", "CC(=NOC)C(=O)O"),
        ("Hexanol (0 TMS)", "CCCCCCO", "CCCCCCO"),
    ],
)
def test_a_stated_derivative_is_built_from_its_parent_and_left_alone_if_given(name, parent, product):
    for given in (parent, product):
        made = built(name, given)
        assert (Chem.MolToSmiles(made.mol), made.warnings) == (smiles(product), ())


@pytest.mark.parametrize(
    ("name", "field", "formula", "parent", "product"),
    [
        ("Glucose", "5 TMS; 1 MEOX", "", GLUCOSE, GLUCOSE_OXIME),
        ("Glycine, TMS", "3 TMS", "", GLYCINE, "N(T)(T)CC(=O)OT"),
        ("Glycine, 2TMS", "n TMS", "", GLYCINE, "N(T)CC(=O)OT"),
        ("Glycine TMS", "", "C8H21NO2Si2", GLYCINE, "N(T)CC(=O)OT"),
        ("Hexanol", "silylation", "", "CCCCCCO", "CCCCCCOT"),
        ("Hexanol", "MTBSTFA", "", "CCCCCCO", "CCCCCCOQ"),
        ("Hexanoic acid", "FAME", "", "CCCCCC(=O)O", "CCCCCC(=O)OC"),
        ("Hexane", "n TMS", "", "CCCCCC", "CCCCCC"),
    ],
)
def test_a_field_or_a_formula_gives_the_count(name, field, formula, parent, product):
    made = built(name, parent, field, formula)
    assert (Chem.MolToSmiles(made.mol), made.warnings) == (smiles(product), ())


@pytest.mark.parametrize(
    ("name", "parent", "product", "doubt"),
    [
        ("Glycerol, 1TMS", GLYCEROL, "OCC(O)COT", "does not say where"),
        ("Malic acid, 1TMS", "OC(=O)CC(O)C(=O)O", None, "does not say where"),
        ("Pentan-2-one, 1TMS", "CCCC(C)=O", None, "does not say where"),
        ("Glycerol TMS", GLYCEROL, "C(OT)C(OT)COT", "3 taken"),
        ("Valine, TMS derivative", "CC(C)C(N)C(=O)O", "CC(C)C(N)C(=O)OT", "1 taken"),
        ("Lactic acid, TMS ether", LACTIC, "CC(OT)C(=O)O", "1 taken"),
        ("Glucose TMS", GLUCOSE, None, "no methoxime"),
        ("Glycerol, 2TMS", "C(OT)C(OT)COT", "C(OT)C(OT)COT", "its structure has 3"),
    ],
)
def test_a_guess_is_warned_of_and_does_not_follow_the_spelling(name, parent, product, doubt):
    made = built(name, parent)
    assert doubt in " ".join(made.warnings)
    spellings = Chem.MolToRandomSmilesVect(Chem.MolFromSmiles(smiles(parent)), 6, randomSeed=1)
    products = {Chem.MolToSmiles(as_declared(read_structure(s), declared_derivative(name)).mol) for s in spellings}
    assert products == {smiles(product) if product else Chem.MolToSmiles(made.mol)}


def test_the_laboratorys_reagent_fills_in_a_bare_tms():
    assert Chem.MolToSmiles(built("Glucose", GLUCOSE, "n TMS", derivatize="meox-tms").mol) == smiles(GLUCOSE_OXIME)


@pytest.mark.parametrize(
    ("name", "field", "cause"),
    [
        ("Glycerol, 4TMS", "", "states 4 TMS, but its structure has room for 3"),
        ("Glycerol (1MEOX) (3TMS)", "", "states 1 methoxime"),
        ("Glycerol, 3TMS", "2 TMS", "the name states 3"),
        ("Glycerol, 3TFA derivative", "", "trifluoroacetyl"),
        ("Glycerol, tris(trifluoroacetate)", "", "trifluoroacetyl"),
        ("Glycerol PFB", "", "pentafluorobenzyl"),
        ("Glycerol 3AC", "", "acetyl"),
        ("Glycerol, triacetate", "", "acetyl"),
        ("Glycerol, 3Me derivative", "", "methyl"),
        ("Glycerol", "3 HFB", "heptafluorobutyryl"),
        ("Glycerol", "dansyl", "'dansyl' is not of a sort"),
        ("Glycerol", "derivative C9H14O6", "C9H14O6 cannot be built"),
    ],
)
def test_what_cannot_be_built_is_refused(name, field, cause):
    with pytest.raises(StructureError, match=cause):
        built(name, GLYCEROL, field)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("Ethanol, TFA derivative", "CCOC(=O)C(F)(F)F"),
        ("Trifluoroacetic acid (TFA)", "OC(=O)C(F)(F)F"),
        ("Tetramethylsilane (TMS)", "CT"),
        ("1-(Trimethylsilyl)-1-propyne", "CC#CT"),
        ("Succinic acid, methyl ester", "OC(=O)CCC(=O)OC"),
    ],
)
def test_a_structure_that_has_the_named_group_is_left_alone(name, given):
    assert Chem.MolToSmiles(built(name, given).mol) == smiles(given)


@pytest.mark.parametrize(
    ("reagent", "parent", "product"),
    [
        ("meox-tms", "OC[C@H]1O[C@@H](O)[C@H](O)[C@@H](O)[C@@H]1O", "CON=C[C@H](OT)[C@@H](OT)[C@H](OT)[C@H](OT)COT"),
        ("meox-tms", "OCC1OC(O)(CO)C(O)C1O", "CON=C(COT)C(OT)C(OT)C(OT)COT"),
        ("meox-tms", "COC1OCC(O)C(O)C1O", "COC1OCC(OT)C(OT)C1OT"),
        ("meox-tms", "OC(=O)CCC(=O)C(=O)O", "O(T)C(=O)CCC(=NOC)C(=O)OT"),
        ("meox-tms", GLYCINE, "N(T)(T)CC(=O)OT"),
        ("meox-tms", "CC(N)C(=O)O", "CC(NT)C(=O)OT"),
        ("meox-tms", "NC(=O)CCC(N)C(=O)O", "N(T)C(=O)CCC(NT)C(=O)OT"),
        ("meox-tms", "NC(Cc1c[nH]cn1)C(=O)O", "N(T)C(Cc1cn(T)cn1)C(=O)OT"),
        ("meox-tms", "OC(=O)C1CCC(=O)N1", "O(T)C(=O)C1CCC(=O)N1T"),
        ("meox-tms", "CC(=O)NC(C)C(=O)O", "CC(=O)NC(C)C(=O)OT"),
        ("meox-tms", "O=c1[nH]cnc2[nH]cnc12", "O(T)c1ncnc2n(T)cnc12"),
        ("meox-tms", "CCOC(C)=O", "CCOC(C)=O"),
        ("tbdms", GLYCINE, "N(Q)CC(=O)OQ"),
        ("tbdms", "OC(=O)CC(O)(CC(=O)O)C(=O)O", "O(Q)C(=O)CC(OQ)(CC(=O)OQ)C(=O)OQ"),
        ("tbdms", "CC(=O)CC(C)(C)O", "CC(=O)CC(C)(C)O"),
    ],
)
def test_a_reagent_gives_its_usual_product(reagent, parent, product):
    assert predict(parent, derivatize=reagent).smiles == smiles(product)


def test_the_reagent_still_acts_on_a_record_that_states_no_silyl_group():
    made = built("Lactic acid, methyl ester", "CC(O)C(=O)OC", derivatize="tms")
    assert Chem.MolToSmiles(made.mol) == smiles("CC(OT)C(=O)OC")


def test_a_record_is_predicted_as_its_derivative():
    record = Description(("NCCCCN",), "Putrescine", derivative="4 TMS")
    assert predict(record, derivatize="tms").ri == predict(smiles("N(T)(T)CCCCN(T)T")).ri
