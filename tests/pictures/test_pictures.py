from xml.etree import ElementTree

import numpy as np
import pytest
from rdkit import Chem

from gcpredict import GCPredictError, Ladder, pictures, predict, rank, simulate
from gcpredict.pictures.chromatogram import _spread
from gcpredict.pictures.contributions import atom_shares, molecule_svg

AWKWARD = "$x_1$ <b>&amp;"


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_the_notebook_display_has_the_sum_as_text():
    shown = texts(predict("CC(C)CC", "OV-1701")._repr_svg_())
    assert {"Z5", "T", "-50", "TE", "+17", "467"} <= set(shown)


@pytest.mark.parametrize("source", ["OCCCCC", "[2H]C(O)CCCC", Chem.AddHs(Chem.MolFromSmiles("OCCCCC"))])
def test_colours_land_on_the_right_atoms_and_add_up(source):
    made = predict(source, "wax")
    shares = atom_shares(made)
    [alcohol] = Chem.MolFromSmiles(made.smiles).GetSubstructMatches(Chem.MolFromSmarts("CO"))
    assert {place for place, share in shares.items() if share} == set(alcohol)
    assert sum(shares.values()) == pytest.approx(made.groups[1].value)


DRAWINGS = {
    "parity": lambda path: pictures.draw_parity({AWKWARD: [(900, 910), (1000, 990)]}, path),
    "chromatogram": lambda path: pictures.draw_chromatogram(
        simulate(["C" * 9], Ladder({8: 3, 10: 9}), 1e4), path, [AWKWARD]
    ),
    "candidates": lambda path: pictures.draw_candidates({"": rank(900, ["CCCCCCO"])}, path, {"": [AWKWARD]}),
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_users_text_stays_text(tmp_path, name):
    DRAWINGS[name](tmp_path / "a.svg")
    assert any(AWKWARD in text for text in texts((tmp_path / "a.svg").read_bytes()))


def test_png(run, tmp_path):
    assert run("CCO", "Z5+T+TE", "--plot", tmp_path / "a.png").status == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")


def test_crowded_labels_are_spread_apart():
    slots = _spread(np.array([0, 0.1, 0.1, 5, 9.9, 10]), 1, 0, 10)
    assert slots == pytest.approx([0, 1, 2, 5, 9, 10])


def test_without_matplotlib_the_molecule_still_draws(tmp_path, monkeypatch):
    monkeypatch.setattr("gcpredict.pictures.canvas.find_spec", lambda name: None)
    pictures.draw_contributions(predict("CCO"), tmp_path / "a.svg")
    assert "retention index" in texts((tmp_path / "a.svg").read_bytes())
    with pytest.raises(GCPredictError, match="plot extra"):
        DRAWINGS["parity"](tmp_path / "b.svg")


def test_the_molecule_alone_has_a_place_for_each_atom_of_the_groups():
    made = predict("[2H]OCCCCC=O")
    drawn = molecule_svg(made, 300, 200)
    assert ElementTree.fromstring(drawn.svg).get("viewBox") == "0 0 300 200"
    assert set(drawn.atoms) >= {atom for group in made.groups for atom in group.atoms} == set(range(1, 8))
    assert all(0 < x < 300 and 0 < y < 200 for x, y in drawn.atoms.values())
    along_the_chain = [drawn.atoms[atom].x for atom in range(1, 8)]
    assert along_the_chain in (sorted(along_the_chain), sorted(along_the_chain, reverse=True))
    with pytest.raises(GCPredictError, match="no structure"):
        molecule_svg(predict("Z5+T+TE"))
