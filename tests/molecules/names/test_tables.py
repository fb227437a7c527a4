import re
from collections import Counter

import pytest
from rdkit import Chem

from gcpredict.molecules.names import shorthand, table
from gcpredict.molecules.names.identifiers import formula_of, read_cas
from gcpredict.molecules.names.mixtures import is_mixture
from gcpredict.molecules.names.placeholders import is_placeholder
from gcpredict.molecules.names.spelling import key, tidy
from gcpredict.molecules.names.terpenes import from_skeleton
from gcpredict.molecules.structures import read_structure
from gcpredict.resources import table_rows


def repeated(items):
    return [item for item, times in Counter(items).items() if times > 1]


def test_every_cas_number_has_its_check_digit_and_one_row():
    numbers = [number for entry in table.entries() for number in entry.cas]
    assert [number for number in numbers if read_cas(number) != (number, False)] == []
    assert repeated(numbers) == []


def test_no_spelling_belongs_to_two_rows():
    assert repeated(each for entry in table.entries() for each in {key(name) for name in entry.names}) == []


def test_every_name_survives_the_clean_ups():
    names = [name for entry in table.entries() for name in entry.names]
    assert [name for name in names if key(tidy(name)) != key(name) or is_placeholder(name) or is_mixture(name)] == []


def test_every_structure_is_one_neutral_molecule_with_its_inchikey():
    for entry in table.entries():
        read_structure(entry.smiles)
        assert Chem.MolToInchiKey(Chem.MolFromSmiles(entry.smiles)) == entry.inchikey, entry.names[0]


def test_no_two_rows_give_the_same_configuration():
    assert repeated(entry.inchikey for entry in table.entries() if re.search(r"[@/]", entry.smiles)) == []


def test_names_that_state_a_geometry_have_it():
    for entry in table.entries():
        if stated := re.match(r"\((\d*[EZ](?:,\d*[EZ])*)\)-", entry.names[0]):
            mol = Chem.MolFromSmiles(entry.smiles)
            Chem.rdCIPLabeler.AssignCIPLabels(mol)
            labels = [bond.GetProp("_CIPCode") for bond in mol.GetBonds() if bond.HasProp("_CIPCode")]
            assert sorted(labels) == sorted(re.findall("[EZ]", stated[1])), entry.names[0]


def test_the_209_congeners_differ_and_rise_in_chlorine():
    mols = [next(shorthand.candidates(f"PCB {number}")).mol for number in range(1, 210)]
    assert len({Chem.MolToSmiles(mol) for mol in mols}) == 209
    chlorines = [mol.GetNumAtoms() - 12 for mol in mols]
    assert chlorines == sorted(chlorines)


@pytest.mark.parametrize(
    ("numbered", "trivial"),
    [
        ("thuj-4(10)-ene", "sabinene"),
        ("pin-2-en-4-one", "verbenone"),
        ("car-3-ene", "3-carene"),
        ("eudesma-3,11-diene", "alpha-selinene"),
        ("eudesm-4(15)-en-11-ol", "beta-eudesmol"),
        ("cadin-4-en-10-ol", "alpha-cadinol"),
        ("guaia-1(10),11-diene", "alpha-bulnesene"),
        ("aromadendr-10(14)-en-4-ol", "spathulenol"),
        ("germacra-1(10),4(15),5-triene", "germacrene D"),
        ("eremophila-1(10),11-dien-2-one", "nootkatone"),
        ("bisabola-2,10-dien-7-ol", "alpha-bisabolol"),
        ("caryophylla-4,8(13)-diene", "caryophyllene"),
        ("8-cedrene", "alpha-cedrene"),
        ("labd-14-ene-8,13-diol", "sclareol"),
        ("abieta-7,13-dien-18-oic acid", "abietic acid"),
        ("isopimara-7,15-diene", "isopimaradiene"),
        ("kaur-16-ene", "kaurene"),
        ("lanosta-8,24-dien-3-ol", "lanosterol"),
        ("olean-12-en-3-ol", "beta-amyrin"),
        ("urs-12-en-3-ol", "alpha-amyrin"),
        ("lup-20(29)-en-3-ol", "lupeol"),
    ],
)
def test_each_numbered_skeleton_agrees_with_the_table(numbered, trivial):
    mol = from_skeleton(numbered).mol
    assert Chem.MolToInchiKey(mol)[:14] == table.by_name(trivial).inchikey[:14], formula_of(mol)


@pytest.mark.parametrize("name", ["eudesma-3,4,5-triene-4-ol", "cadina-1,4-ene", "guai-10-ene", "eudesman-14-ol"])
def test_numbers_that_do_not_fit_a_skeleton_give_nothing(name):
    assert from_skeleton(name) is None


def test_each_pattern_of_mixtures_matches_its_example():
    for row in table_rows("names/mixtures.tsv"):
        assert re.search(row["pattern"], row["example"], re.IGNORECASE), row
