import numpy as np
import pytest
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import GetConnectivityInvariants

from gcpredict import CoverageError, predict, predict_many
from gcpredict.models.general.groups import chemistry, vocabulary
from gcpredict.models.general.rules.row_cache import NO_ROW, RowCache
from gcpredict.models.general.words import labels


def tokens(smiles):
    return {term.token: term for term in predict(smiles, model="general").terms}


@pytest.mark.parametrize(
    ("smiles", "token", "atoms"),
    [
        ("CCCO", "group:primary_OH", (3,)),
        ("CC(C)(C)O", "group:tertiary_OH", (4,)),
        ("CC(=O)OC", "group:ester_O", (2,)),
        ("O=C1CCCO1", "group:lactone_O", (0,)),
        ("CC(=O)NC", "group:amide_NH", (3,)),
        ("CCO[Si](C)(C)C", "group:trimethylsilyl", (3,)),
        ("CCC(F)(F)C(F)(F)F", "group:CF2", (2,)),
        ("COP(=S)(OC)OC", "group:thiophosphoryl_S", (3,)),
        ("C=CC=C", "group:conjugated_CH", (1, 2)),
        ("c1ccsc1", "ringtype:aromatic5/4sp2/S1", (0, 1, 2, 3, 4)),
        ("c1ccc2ccccc2c1", "fused:aromatic6/aromatic6", tuple(range(10))),
        ("C1CC2CCC1C2", "bridged:5/5", tuple(range(7))),
        ("C1CC12CCCC2", "spiro:3/5", tuple(range(7))),
        ("Clc1ccccc1Cl", "ortho:Cl/Cl", (0, 7)),
        ("Oc1ccccc1C=O", "hbond:chelate_OH", (0, 8)),
        ("CC/C=C\\CC", "Z:chain", (2, 3)),
        ("CC(C)=CCC/C(C)=C/CO", "E:trisubstituted", (6, 8)),
        ("C[C@H]1CC[C@@H](C)CC1", "cis:1-4/ring6/alkyl/alkyl", (1, 4)),
        ("C[C@H]1CCCC[C@@H]1C", "trans:1-2/ring6/alkyl/alkyl", (1, 6)),
    ],
)
def test_rules_name_the_chemistry_and_its_atoms(smiles, token, atoms):
    assert tokens(smiles)[token].atoms == atoms


def test_a_hydrogen_bond_needs_the_groups_to_be_neighbours():
    assert not [name for name in tokens("Oc1ccc(C=O)cc1") if name.startswith("hbond")]


def test_unspecified_stereochemistry_gives_no_token_and_mirror_images_agree():
    assert not [name for name in tokens("CC=CC1CCC(C)CC1") if name.startswith(("E:", "Z:", "cis", "trans"))]
    menthol, mirrored = "CC(C)[C@@H]1CC[C@@H](C)C[C@H]1O", "CC(C)[C@H]1CC[C@H](C)C[C@@H]1O"
    assert predict(menthol).expression == predict(mirrored).expression


def test_an_unseen_environment_falls_back_to_coarser_tokens():
    found = tokens("IC(Br)(F)[Si](C)(C)C")
    assert found["env:unseen"].value == 0
    assert found["group:alkyl_I"].value > 200


@pytest.mark.parametrize(
    "smiles",
    ["FS(F)(F)(F)(F)c1ccccc1", "CN=[N+]=[N-]", "[C-]#[N+]C", "O=I(=O)c1ccccc1", "O", "ClCl", "CP(C)C", "[SiH4]"],
)
def test_every_atom_of_the_covered_elements_has_a_group(smiles):
    grouped = {atom for name, term in tokens(smiles).items() if name.startswith("group:") for atom in term.atoms}
    assert grouped >= {atom.GetIdx() for atom in Chem.MolFromSmiles(smiles).GetAtoms() if atom.GetSymbol() != "C"}


@pytest.mark.parametrize(("smiles", "element"), [("CC[Se]CC", "Se"), ("COB(OC)OC", "B"), ("C[Sn](C)(C)C", "Sn")])
def test_an_element_without_data_is_refused(smiles, element):
    with pytest.raises(CoverageError, match=f"no retention data for {element} "):
        predict(smiles)


def test_every_label_is_used_and_every_kind_has_a_group():
    tables = chemistry()
    assert set(labels()) <= set(vocabulary().places)
    assert set(tables.kind_of) == set(range(len(tables.kinds)))


def test_rdkits_atom_invariant_tells_all_sorts_of_atom_apart():
    """The graph reader relies on this to look at only one atom of each sort."""
    sorts = [(z, d, h, q) for z in range(5, 54) for d in range(5) for h in range(5 - d) for q in (-1, 0, 1)]
    invariants = set()
    for element, degree, hydrogens, charge in sorts:
        symbol = Chem.GetPeriodicTable().GetElementSymbol(element)
        mol = Chem.MolFromSmiles(f"[{symbol}H{hydrogens}{charge:+d}]" + "(C)" * degree, sanitize=False)
        mol.UpdatePropertyCache(strict=False)
        invariants.add(GetConnectivityInvariants(mol, False)[0])
    assert len(invariants) == len(sorts)


@pytest.mark.parametrize(
    ("context", "has_it", "lacks_it"),
    [
        ("enedione_O", "O=C1C=CC(=O)C=C1", "O=C1C=CCCC1"),
        ("buried_phenol", "CC(C)(C)c1cccc(C(C)(C)C)c1O", "CC(C)(C)c1ccc(O)c(C(C)(C)C)c1"),
        ("push_pull_phenol", "Oc1ccc(C#N)cc1", "Oc1cccc(C#N)c1"),
        ("triazine_N", "c1ncncn1", "c1cncnc1"),
        ("pyrazine_N", "c1cnccn1", "c1ccncc1"),
        ("macrolactone_O", "O=C1CCCCCCCCCCCO1", "O=C1CCCCO1"),
        ("perfluoroacyl_O", "CCOC(=O)C(F)(F)F", "CC(=O)OCC(F)(F)F"),
        ("five_ring_enol", "CC1=C(O)C(=O)CC1", "CC1=C(O)C(=O)CCC1"),
        ("vinylogous_ester_O", "CC1=CC(=O)C(C)O1", "CC1=CC(=O)CC1"),
        ("hydroxy_lactone_O", "O=c1occcc1O", "O=c1ccoc(C)c1O"),
        ("acyl_pyrrole_NH", "CC(=O)c1ccc[nH]1", "CC(=O)c1cc[nH]c1"),
        ("vicinal_diol", "CC(O)CO", "OCCCO"),
        ("aldol_OH", "CC(O)CC(C)=O", "CC(O)C(C)=O"),
        ("siloxyazine", "C[Si](C)(C)Oc1ccccn1", "COc1ccccn1"),
        ("siloxydiazine", "C[Si](C)(C)Oc1ncccn1", "C[Si](C)(C)Oc1ccncn1"),
        ("butenolide_enol", "CC1OC(=O)C(O)=C1C", "CC1=C(O)C(=O)C(C)O1"),
        ("catechol_OH", "Oc1ccccc1O", "COc1ccccc1O"),
        ("dialkoxy_phenol", "COc1cccc(OC)c1O", "COc1cccc(C)c1O"),
        ("ortho_aryl_phenol", "Oc1ccccc1-c1ccccc1", "Oc1cccc2ccccc12"),
        ("alkoxy_enone", "COC1=C(C)OC(C)C1=O", "COC1=CC(=O)CC1"),
        ("azine_ketone", "CC(=O)c1ccccn1", "COC(=O)c1ccccn1"),
        ("alkylpyrazine", "Cc1cnccn1", "Cc1ccccn1"),
        ("haloform", "ClC(Cl)Cl", "CC(Cl)(Cl)Cl"),
        ("isothiocyanate", "CCN=C=S", "S=C=S"),
    ],
)
def test_a_context_needs_the_right_neighbours(context, has_it, lacks_it):
    assert f"context:{context}" in tokens(has_it)
    assert f"context:{context}" not in tokens(lacks_it)


def test_a_molecule_has_the_same_tokens_alone_as_among_many():
    """Sets of atoms are worked out in one way for a few atoms, and in another for many."""
    heads = ("O", "N#C", "FC(F)(F)", "O=[N+]([O-])", "CS(=O)(=O)", "C[Si](C)(C)O", "CC(=O)N")
    tails = ("C/C=C\\C", "c1c(Cl)cccc1O", "C1CC2CCC1C2", "c1ccc2occc2c1", "C1=CC(=O)C=CC1=O", "C(Cl)CCl")
    smiles = [head + tail for head in heads for tail in tails]
    together = [(made.ri, made.high, made.terms) for made in predict_many(smiles, model="general")]
    alone = [predict(each, model="general") for each in smiles]
    assert together == [(made.ri, made.high, made.terms) for made in alone]


def test_the_row_cache_survives_keys_that_share_a_slot():
    keys = np.random.default_rng(0).integers(0, 2**54, 20_000)
    cache = RowCache(lambda key: key % 300_000 if key % 3 else NO_ROW)
    for _ in range(2):
        assert (cache.rows(keys) == np.where(keys % 3, keys % 300_000, NO_ROW)).all()
