import pytest

from gcpredict import predict, predict_many
from gcpredict.models.conditions import known_phases
from gcpredict.models.general.shipped import ShippedModel
from gcpredict.molecules.structures import read_structure
from gcpredict.prediction.engine import Engine
from gcpredict.resources import TABLES


def ri(smiles, phase="DB-5", temperature=None):
    return predict(smiles, phase, temperature, "general").ri


def width(smiles, phase="DB-5", temperature=None):
    made = predict(smiles, phase, temperature, "general")
    return made.high - made.low


@pytest.mark.parametrize("phase", [phase.name for phase in known_phases()])
@pytest.mark.parametrize("temperature", [None, 120])
def test_n_alkanes_are_exact_on_every_phase(phase, temperature):
    sizes = [1, 2, 7, 30, 120]
    for size, made in zip(sizes, predict_many(("C" * size for size in sizes), phase, temperature), strict=True):
        assert (made.ri, made.low, made.high, made.expression) == (100 * size, 100 * size, 100 * size, f"Z{size}")


def test_polar_compounds_gain_on_polar_phases():
    indices = [ri("CCCCCCCCO", phase) for phase in ("DB-1", "DB-5", "OV-1701", "wax")]
    assert indices == sorted(indices)
    assert indices[-1] - indices[0] > 400
    assert abs(ri("CC(C)CCCCC", "wax") - ri("CC(C)CCCCC", "DB-1")) < 50


@pytest.mark.parametrize(
    ("earlier", "later", "phase"),
    [
        ("CC(C)(C)CC(C)C", "CC(C)CCCCC", "DB-1"),
        ("CCCCC(C)(C)O", "CCCCCCCO", "wax"),
        ("COC(=O)c1ccccc1O", "COC(=O)c1ccc(O)cc1", "wax"),
        ("CC(C)=CCC/C(C)=C\\CO", "CC(C)=CCC/C(C)=C/CO", "DB-5"),
        ("Clc1ccccc1", "Brc1ccccc1", "DB-5"),
    ],
)
def test_textbook_elution_orders(earlier, later, phase):
    assert ri(earlier, phase) < ri(later, phase)


def test_intervals_widen_with_unfamiliarity_thin_phases_and_temperature():
    assert width("CCCCCCCCO") < width("CCCCCCN=[N+]=[N-]") < width("CCCCCCN=[N+]=[N-]", "wax")
    assert width("CCCCCCCCO") < width("CCCCCCCCO", temperature=250)


def test_warnings_name_the_unfamiliar_part():
    assert predict("CCCCCCCCO").warnings == ()
    assert "group:hypervalent_S" in predict("FS(F)(F)(F)(F)c1ccccc1").warnings[0]
    assert "on wax or a phase like it: group:phosphate_link" in predict("CCOP(=O)(OCC)OCC", "wax").warnings[0]
    assert "less volatile" in predict("C" * 60 + "O").warnings[-1]
    assert "outside the training data" in predict("FC(F)(F)" + "C(F)(F)" * 4 + "C(F)(F)F", "wax").warnings[-1]


def test_a_temperature_applies_the_slope_and_says_how_thin_it_is():
    cool, warm = (predict("c1ccc2ccccc2c1", "DB-5", temperature) for temperature in (100, 200))
    assert 0.3 < cool.slope < 1.2
    assert warm.ri - cool.ri == pytest.approx(100 * cool.slope, abs=0.2)
    assert "slopes rest on" in warm.warnings[-1]


@pytest.mark.parametrize("smiles", ["CCCCCC", "IC(Br)(F)[Si](C)(C)C", "CC1=CCC2CC1C2(C)C", "C1CS1(=O)=O"])
def test_the_partial_table_of_a_first_call_agrees_with_the_whole(smiles):
    model, conditions = ShippedModel(), [Engine("auto").conditions("wax", 120)]
    first, second = (model.estimate([read_structure(smiles)], conditions)[0][0] for _ in range(2))
    assert (first[:-1], first.explain()) == (second[:-1], second.explain())


def test_tables_stay_under_five_megabytes():
    assert sum(path.stat().st_size for path in TABLES.rglob("*.tsv")) < 5_000_000


def test_a_primary_alcohol_is_worth_the_same_along_its_series():
    assert all(220 <= ri("C" * n + "O", "OV-1") - 100 * n <= 275 for n in range(5, 13))


def test_a_structure_without_stereochemistry_lies_between_its_isomers():
    cis, trans = ri("C[C@H]1CC[C@@H](O)CC1"), ri("C[C@H]1CC[C@H](O)CC1")
    assert cis != trans
    assert ri("CC1CCC(O)CC1") == pytest.approx((cis + trans) / 2, abs=0.05)


def test_shielding_a_phenol_takes_away_much_of_what_wax_adds():
    def polar_part(smiles):
        return ri(smiles, "wax") - ri(smiles, "DB-1")

    assert polar_part("CC(C)(C)c1cccc(C(C)(C)C)c1O") < 0.7 * polar_part("CC(C)(C)c1cc(O)cc(C(C)(C)C)c1")


def test_a_class_never_measured_on_wax_has_a_wider_interval_than_a_well_known_one():
    assert width("CCCCCCOC(=O)C(F)(F)F", "wax") > 2 * width("CCCCCCOC(C)=O", "wax")


def test_the_placed_phases_lie_in_order_between_their_neighbours():
    indices = [ri("O=Cc1ccccc1", phase) for phase in ("DB-5", "DB-XLB", "Rtx-20", "DB-35", "DB-17")]
    assert indices == sorted(set(indices))


def test_a_placed_phase_says_how_thin_its_evidence_is_and_its_expression_sums():
    made = predict("c1ccc2ccccc2c1", "ZB-35")
    assert "placed between DB-5 and DB-17, and was checked only on 6" in made.warnings[-1]
    assert predict(made.expression, "DB-35").ri == made.ri == pytest.approx(sum(term.value for term in made.terms))
    assert predict("CCCCCCCC", "DB-35").warnings == ()


def test_a_stated_ring_fusion_is_not_too_sure_of_itself():
    """Its stereoisomers lie far apart, and the data have too few of them to say which way."""
    assert width("C=C1CC/C=C(\\C)CC[C@@H]2[C@H]1CC2(C)CC") > 2 * 60
    assert width("CC(C)CCC[C@@H](C)[C@H]1CC[C@H]2[C@@H]3CC=C4C[C@@H](O)CC[C@]4(C)[C@H]3CC[C@]12C") > 2 * 120


def test_a_steroid_drawn_flat_is_hardly_surer_than_one_of_its_isomers():
    assert width("CC(C)CCCC(C)C1CCC2C3CC=C4CC(O)CCC4(C)C3CCC12C") > 2 * 110


def test_catechol_keeps_one_free_hydroxyl():
    assert ri("COc1ccccc1O", "wax") + 400 < ri("Oc1ccccc1O", "wax") < ri("Oc1cccc(O)c1", "wax")
