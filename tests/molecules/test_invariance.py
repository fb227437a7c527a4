"""Properties that hold for any molecule, however it is written."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from rdkit import Chem

from gcpredict import predict, predict_many
from gcpredict.resources import table_rows

LINKS = [
    *("C", "CC", "C(C)", "C(C)(C)", "C(O)", "C(=O)", "C(=O)O", "CN(C)C", "CSC", "C(Cl)", "C(F)(F)", "C/C=C/C"),
    *("C/C(C)=C\\C", "c1ccc(cc1)", "c1ccccc1", "c1ccc(nc1)", "[C@H]1CC[C@@H](CC1)", "[C@H]1CCC[C@]1(O)"),
    *("C12CCC(CC1)(CC2)", "[C@@H]1C[C@@H]2C[C@H]1C2(C)", "c1cc2ccccc2c(c1)", "C[Si](C)(C)O"),
    *("C1CCC2(C)C3C(C)=CCC2C13", "C12CC3CC(C1)CC(C3)(C2)", "c1[nH]cc(n1)", "NC(=N)"),
]
ENDS = ["C", "CO", "C=O", "CN", "C#N", "c1ccccc1O", "C[N+](=O)[O-]", "CS(C)=O"]
built = st.builds(
    lambda links, end: "C" + "".join(links) + end, st.lists(st.sampled_from(LINKS), max_size=4), st.sampled_from(ENDS)
)
published = st.sampled_from(
    [row["smiles"] for table in ("cha1993/compounds.tsv", "cook1972/checks.tsv") for row in table_rows(table)]
)
conditions = st.sampled_from([("OV-1701", 180), ("OV-1", None), ("SE-30", 130), ("DB-5", None), ("wax", 140)])


def essence(made):
    return made.model, made.ri, made.low, made.high, made.slope, made.expression, len(made.warnings)


@given(built | published, conditions, st.randoms(use_true_random=False))
def test_the_result_does_not_depend_on_how_a_molecule_is_written(smiles, condition, chance):
    mol = Chem.AddHs(Chem.MolFromSmiles(smiles))
    shuffled = Chem.RenumberAtoms(mol, chance.sample(range(mol.GetNumAtoms()), mol.GetNumAtoms()))
    kekule = Chem.RemoveHs(shuffled)
    Chem.Kekulize(kekule, clearAromaticFlags=True)
    forms = [shuffled, kekule, *(Chem.MolToSmiles(each, canonical=False) for each in (shuffled, kekule))]
    assert {essence(made) for made in predict_many(forms, *condition)} == {essence(predict(smiles, *condition))}


@given(built | published, conditions)
def test_terms_sum_to_the_index_and_the_expression_gives_it_back(smiles, condition):
    made = predict(smiles, *condition)
    assert sum(term.value for term in made.terms) == pytest.approx(made.ri, abs=1e-6)
    assert made.low <= made.ri <= made.high
    assert all(term.atoms for term in made.terms)
    again = predict(made.expression.swapcase(), *condition)
    assert (again.ri, again.expression) == (made.ri, made.expression)


@given(st.lists(built | st.sampled_from(["", "C[Se]C", "Z3"]), max_size=6))
def test_neighbours_in_a_stream_do_not_affect_each_other(inputs):
    assert list(predict_many(inputs)) == [next(predict_many([each])) for each in inputs]


@given(st.text("CNOcn()[]12=#@H+-./\\*Z: é", max_size=14))
def test_any_text_gives_a_number_or_a_reason(text):
    [made] = predict_many([text], "OV-1")
    assert (made.ri is None) == bool(made.error)
