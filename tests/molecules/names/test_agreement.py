"""An answer must be what its name's parts imply."""

import pytest
from rdkit import Chem

from gcpredict import StructureError
from gcpredict.molecules.names import table
from gcpredict.molecules.names.agreement import agreeing, is_regular
from gcpredict.molecules.names.candidate import DICTIONARY, Candidate, Trust
from gcpredict.molecules.names.placeholders import is_placeholder
from tests.molecules.names.test_pitfalls import flat, found, needs_extra


def judged(name, smiles):
    return [each.trust for each in agreeing(name, [Candidate(Chem.MolFromSmiles(smiles), DICTIONARY)])]


@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("hexenyl acetate", "CC=CC=CCOC(C)=O"),
        ("hexenyl salicylate", "CC=CC=CCOC(=O)c1ccccc1O"),
        ("dichloroethylene", "ClCCCl"),
        ("cyclohexyl methylbutyrate", "CC(CC(=O)OC1CCCCC1)C(=O)O"),
        ("chloropropene", "C=C(O)CCl"),
        ("1,2-dibromoethane", "CCBr"),
        ("methylnonane", "CCCCCCCCCCC"),
        ("2-hexyne", "CC=CCCC"),
        ("ethyl 2-methylbutyrate", "CCCOC(=O)CCC"),
    ],
)
def test_another_count_or_other_halves_are_dropped(name, smiles):
    assert judged(name, smiles) == []


@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("tritetracontane", "C" * 43),
        ("tridecylbenzene", "C" * 13 + "c1ccccc1"),
        ("2,5-furandione", "O=C1C=CC(=O)O1"),
        ("ethylene dichloride", "ClCCCl"),
        ("diethyl butanedioate", "CCOC(=O)CCC(=O)OCC"),
        ("triethyl citrate", "CCOC(=O)CC(O)(CC(=O)OCC)C(=O)OCC"),
        ("allyl isothiocyanate", "C=CCN=C=S"),
        ("ethyl methyl carbonate", "CCOC(=O)OC"),
        ("hexatriene", "C=CC=CC=C"),
    ],
)
def test_a_right_answer_is_kept(name, smiles):
    assert judged(name, smiles) == [Trust.SURE]


def test_the_tables_systematic_names_agree_with_their_rows():
    pairs = [(name, entry.smiles) for entry in table.entries() for name in entry.names if is_regular(name)]
    assert len(pairs) > 300
    # BHT has two butyl groups, which is why that name must be in the table.
    assert [name for name, smiles in pairs if not judged(name, smiles)] == ["butylhydroxytoluene"]


@needs_extra
@pytest.mark.parametrize(
    "name",
    [
        *("hexenyl acetate", "hexenol", "hexenal", "hexenyl butyrate", "hexadienal", "dichloroethylene"),
        *("methyl butyl acetate", "ethyl methyl butyrate", "ethyl methylbutyrate", "butyl methyl propanoate"),
        *("pentane, trimethyl-", "nonane, methyl-", "hexenyl salicylate", "hexenyl tiglate", "methyl pyrrolidone"),
        *(
            "benzyl methyl butyrate",
            "geranyl methyl butyrate",
            "2-methyl ethyl butyrate",
            "Hexyl butanoate <2-methyl->",
        ),
    ],
)
def test_a_name_that_leaves_a_position_open_is_refused(name):
    with pytest.raises(StructureError, match="does not say which isomer"):
        found(name=name)


@needs_extra
@pytest.mark.parametrize("name", ["methyl vinyl sulfoxide", "cyclopentylmethyl alcohol"])
def test_a_synonym_whose_parts_add_up_to_another_formula_is_warned_of(name):
    assert "its parts add up to" in found(name=name).warnings[0]


@needs_extra
def test_a_cas_number_says_which_isomer():
    assert flat(found(name="hexenyl acetate", cas="3681-71-8")) == flat("CCC=CCCOC(C)=O")
    assert flat(found(name="hexenyl salicylate", cas="65405-77-8")) == flat("CCC=CCCOC(=O)c1ccccc1O")
    assert flat(found(name="Hexyl butanoate <2-methyl->", cas="10032-15-2")) == flat("CCCCCCOC(=O)C(C)CC")


@needs_extra
@pytest.mark.parametrize(
    ("name", "smiles"),
    [
        ("Butyrate <ethyl-, 2-methyl->", "CCOC(=O)C(C)CC"),
        ("Butanoate <hexyl-, 3-methyl->", "CCCCCCOC(=O)CC(C)C"),
        ("Butanoate <2-methyl-, ethyl->", "CCOC(=O)C(C)CC"),
        ("Butyrate <2-methylbutyl-, 2-methyl->", "CCC(C)COC(=O)C(C)CC"),
        ("Hexanoate <ethyl-, 3-hydroxy->", "CCCC(O)CC(=O)OCC"),
        ("Acetate <ethyl-, phenyl->", "CCOC(=O)Cc1ccccc1"),
        ("Ethyl butyrate <2-methyl->", "CCOC(=O)C(C)CC"),
        ("Butyl acetate <2-methyl->", "CCC(C)COC(C)=O"),
        ("Phenyl methyl pentanoate", "CCCCC(=O)OCc1ccccc1"),
        ("2-methyl butyl acetate", "CCC(C)COC(C)=O"),
        ("ethyl hexyl acetate", "CCCCC(CC)COC(C)=O"),
        ("ethyl methyl phthalate", "CCOC(=O)c1ccccc1C(=O)OC"),
        ("2-ethylpent-1-ene", "C=C(CC)CCC"),
        ("2,4-Diphenyl-4-methyl-2(E)-pentene", "CC(=CC(C)(C)c1ccccc1)c1ccccc1"),
        ("1,3-trans,5-cis-Octatriene", "C=CC=CC=CCC"),
        ("Succinic acid, 2,2,2-trifluoroethyl diester", "O=C(CCC(=O)OCC(F)(F)F)OCC(F)(F)F"),
    ],
)
def test_each_part_goes_where_it_belongs(name, smiles):
    assert flat(found(name=name)) == flat(smiles)


@pytest.mark.parametrize(
    ("misread", "meant"),
    [
        ("á-Pinene", "beta-pinene"),
        ("Á-PINENE", "beta-pinene"),
        ("á Pinene", "beta-pinene"),
        ("б-Pinene", "beta-pinene"),
        ("\uf062-Pinene", "beta-pinene"),
        ("à-Pinene", "alpha-pinene"),
        ("á-Caryophyllene", "beta-caryophyllene"),
        ("ç-Terpinene", "gamma-terpinene"),
        ("ë-Cadinene", "delta-cadinene"),
        ("(ñ)-Linalool", "linalool"),
        ("Î²-Pinene", "beta-pinene"),
        ("à-pinène", "alpha-pinene"),
    ],
)
def test_greek_letters_in_the_wrong_code_page(misread, meant):
    assert flat(found(name=misread)) == flat(found(name=meant))


@pytest.mark.parametrize(
    "name",
    [
        *("m/z 43, 71 (MT)", "lilac aldehyde dimer (syn-syn-syn)", "oxygenated monoterpene (camphor)"),
        *("Branched alkane (C14)", "RI 1234 (DMS)", "MT1"),
    ],
)
def test_a_remark_or_a_label_is_not_the_compound(name):
    with pytest.raises(StructureError):
        found(name=name)


def test_ions_for_a_name_mean_that_the_peak_is_not_identified():
    assert is_placeholder("m/z 43, 71 (MT)") and not is_placeholder("m-xylene")


def test_a_cas_number_may_have_lost_a_zero():
    assert flat(found(cas="98-1-1")) == flat(found(name="furfural"))


def test_a_lactam_is_silylated_last_as_its_enol():
    silylated = found("CN1CC(=O)N=C1N", name="Creatinine, 3TMS derivative")
    assert flat(silylated) == flat("Cn1cc(O[Si](C)(C)C)nc1N([Si](C)(C)C)[Si](C)(C)C")
