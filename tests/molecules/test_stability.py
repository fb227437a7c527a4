import pytest

from gcpredict import predict, predict_many
from gcpredict.molecules.stability import cautions
from gcpredict.molecules.structures import read_structure
from gcpredict.resources import table_rows

# For each row of the table, a compound small enough to test its counts and its gate.
EXAMPLES = {
    "a benzoylurea": "O=C(NC(=O)c1c(F)cccc1F)Nc1ccc(Cl)cc1",
    "a sulfonylurea": "CCCCNC(=O)NS(=O)(=O)c1ccc(C)cc1",
    "an N-aryl urea or thiourea": "CN(C)C(=O)Nc1ccc(Cl)c(Cl)c1",
    "a nitrosourea or nitrosamide": "CN(N=O)C(N)=O",
    "a diaryl nitrosamine": "O=NN(c1ccccc1)c1ccccc1",
    "an oxime carbamate": "CNC(=O)ON=C(C)SC",
    "an N-sulfenyl carbamate": "CCCCN(CCCC)SN(C)C(=O)Oc1cccc2CC(C)(C)Oc12",
    "an aryl carbamate": "CNC(=O)Oc1cccc2ccccc12",
    "a benzimidazole carbamate": "COC(=O)Nc1nc2ccccc2[nH]1",
    "a nitroguanidine or nitramine": "[O-][N+](=O)NC1=NCCN1Cc1ccc(Cl)nc1",
    "a nitrate ester": "CCO[N+](=O)[O-]",
    "a peroxide": "CC(C)C12C=CC(C)(CC1)OO2",
    "an azide or diazo compound": "CC[N-][N+]#N",
    "an amine N-oxide": "C[N+](C)(C)[O-]",
    "a trihalomethylthio imide": "O=C1C2CC=CCC2C(=O)N1SC(Cl)(Cl)Cl",
    "a thiuram disulfide": "CN(C)C(=S)SSC(=S)N(C)C",
    "a thiosulfinate": "C=CCSS(=O)CC=C",
    "an α-hydroxy phosphonate": "COP(=O)(OC)C(O)C(Cl)(Cl)Cl",
    "a trichloromethyl carbinol": "OC(c1ccccc1)(c1ccccc1)C(Cl)(Cl)Cl",
    "a fused β-lactam": "CC1(C)SC2C(N)C(=O)N2C1C(=O)O",
    "a 3-hydroxybenzodiazepine": "OC1N=C(c2ccccc2)c2cc(Cl)ccc2NC1=O",
    "a β-keto or malonic acid": "CC(=O)CC(=O)O",
    "a free amino acid": "OC(=O)C1CCCN1",
    "an N-acyl amino acid or peptide": "OC(=O)CNC(=O)c1ccccc1",
    "a free phosphate or phosphonic acid": "COP(=O)(O)OC",
    "a sulfonic acid or sulfate": "NCCS(=O)(=O)O",
    "a nucleoside": "Cc1cn(C2CC(O)C(CO)O2)c(=O)[nH]c1=O",
    "a sugar": "OCC1OC(O)C(O)C(O)C1O",
    "a polyacid": "OC(=O)CCC(=O)O",
    "a polyol or polyphenol": "OCC(O)C(O)CO",
    "an acid with several hydroxyls": "OC(=O)C=Cc1ccc(O)c(O)c1",
    "a catecholamine": "NCCc1ccc(O)c(O)c1",
    "a free guanidine": "CN(C)C(=N)NC(N)=N",
    "a free pyrimidine or purine base": "Nc1cc[nH]c(=O)n1",
    "a boronic acid": "OB(O)c1ccccc1",
}


@pytest.mark.parametrize("row", table_rows("structures/unstable_groups.tsv"), ids=lambda row: ascii(row["compound"]))
def test_each_group_is_warned_of(row):
    advice = "can decompose in a hot inlet" if row["fault"] == "decomposes" else "needs derivatising"
    assert f"{row['compound']} {advice}" in " ".join(cautions(read_structure(EXAMPLES[row["compound"]])))


@pytest.mark.parametrize(
    "smiles",
    [
        *("CCCCCC(=O)O", "OCC(O)CO", "COc1cc(C=O)ccc1O", "Cn1c(=O)c2c(ncn2C)n(C)c1=O", "O=[N+]([O-])c1ccccc1"),
        *("CC(C)OC(=O)Nc1cccc(Cl)c1", "CCOP(=O)(OCC)OCC", "CC(=O)Nc1ccccc1", "CN(C)N=O", "CSSC", "CC(N)C(=O)OC"),
    ],
)
def test_compounds_that_are_run_as_they_are_get_no_warning(smiles):
    assert cautions(read_structure(smiles)) == ()


@pytest.mark.parametrize("compound", ["a free amino acid", "a sugar", "a polyacid", "a nucleoside"])
def test_the_warning_reaches_a_prediction_and_goes_with_derivatisation(compound):
    assert any("needs derivatising" in text for text in predict(EXAMPLES[compound]).warnings)
    assert not any("needs derivatising" in text for text in predict(EXAMPLES[compound], derivatize="meox-tms").warnings)


def test_among_many_each_warning_stays_with_its_compound():
    sources = ["CCO", "C(", "Z5", "CCOOCC", "[2H]C([2H])([2H])OOC", "CC(=O)OC", "NCC(=O)O"]
    warned = [[text.split()[1] for text in each.warnings if text.startswith("a ")] for each in predict_many(sources)]
    assert warned == [[], [], [], ["peroxide"], ["peroxide"], [], ["free"]]
