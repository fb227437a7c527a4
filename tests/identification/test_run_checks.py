import pytest

from gcpredict.identification.bleed import bleed_note
from gcpredict.identification.peaks import Peak
from gcpredict.identification.runs.wrong_phase import better_phase
from gcpredict.identification.runs.wrong_scale import all_far_off
from tests.identification.runs import indexed_peaks, predicted, spoiled, timed_peaks, true_indices

AROMATICS = ("c1ccc2ccccc2c1", "c1ccc2c(c1)ccc1ccccc12", "c1ccc2c(c1)ccc1c3ccccc3ccc21")


def run_of(real, stated, with_indices):
    hits = spoiled(predicted(phase=stated))
    return indexed_peaks(true_indices(real), hits) if with_indices else timed_peaks(hits, real)


@pytest.mark.parametrize("with_indices", [True, False])
@pytest.mark.parametrize(("real", "stated"), [("wax", "DB-5"), ("DB-5", "wax")])
def test_the_phase_that_explains_the_hits_is_named(real, stated, with_indices):
    assert f"{real} explains these hits far better than {stated}" in better_phase(run_of(real, stated, with_indices))


def test_a_phase_of_middle_polarity_is_named_from_indices():
    assert better_phase(run_of("DB-17", "wax", True)).startswith(("DB-17", "OV-1701"))


@pytest.mark.parametrize("with_indices", [True, False])
@pytest.mark.parametrize(
    ("real", "stated"), [("DB-5", "DB-5"), ("wax", "wax"), ("DB-17", "DB-17"), ("DB-1", "DB-5"), ("DB-5", "DB-1")]
)
def test_the_right_phase_or_its_neighbour_is_left_in_peace(real, stated, with_indices):
    assert better_phase(run_of(real, stated, with_indices)) == ""


def test_a_few_peaks_say_nothing_of_the_phase():
    assert better_phase(run_of("wax", "DB-5", True)[1:3]) == better_phase([]) == ""
    assert better_phase([Peak(1.0, predicted(("C(",)))] * 9) == ""


def test_lee_indices_are_recognised():
    warning = all_far_off(indexed_peaks([200, 300, 400], predicted(AROMATICS)))
    assert "every hit is far off" in warning and "--scale lee" in warning


@pytest.mark.parametrize(("real", "stated"), [("fiehn", "alkane"), ("fame", "alkane"), ("alkane", "fiehn")])
def test_the_scale_that_fits_is_named(real, stated):
    peaks = indexed_peaks([each.ri for each in predicted(scale=real)], predicted(scale=stated))
    assert f"--scale {real}" in all_far_off(peaks)


def test_times_given_for_indices_fit_no_scale():
    warning = all_far_off(indexed_peaks([peak.time for peak in timed_peaks()]))
    assert warning.endswith("another scale, phase or unit?")


def test_wrong_hits_alone_raise_no_warning():
    assert all_far_off([Peak(None, predicted(AROMATICS), index=850)]) == ""
    assert all_far_off(indexed_peaks([850, 900], predicted(AROMATICS[:2]))) == ""
    assert all_far_off(indexed_peaks(true_indices(), spoiled(predicted()))) == ""
    assert all_far_off(timed_peaks()) == ""


def test_a_lone_value_that_no_index_could_have_is_questioned():
    assert "far off" in all_far_off([Peak(None, predicted(AROMATICS[:1]), index=12.4)])


@pytest.mark.parametrize(
    ("smiles", "name"),
    [
        ("C[Si]1(C)O[Si](C)(C)O[Si](C)(C)O[Si](C)(C)O1", "Cyclotetrasiloxane, octamethyl-"),
        ("C[Si](C)(C)O[Si](C)(C)O[Si](C)(C)O[Si](C)(C)C", "TETRASILOXANE, DECAMETHYL-"),
        ("C[SiH](C)O[Si](C)(C)O[SiH](C)C", "Trisiloxane, 1,1,3,3,5,5-hexamethyl-"),
        ("C[Si](C)(O)O", "Silanediol, dimethyl-"),
        ("C[Si](C)(C)O[As](O[Si](C)(C)C)O[Si](C)(C)C", "Arsenous acid, tris(trimethylsilyl) ester"),
        ("C[Si](C)(C)c1ccc([Si](C)(C)C)cc1", "1,4-Bis(trimethylsilyl)benzene"),
        (None, "SILICONE GREASE, SILICONFETT"),
    ],
)
def test_bleed_is_known_by_its_structure_or_else_by_its_name(smiles, name):
    assert "bleed" in bleed_note(None, name)
    assert smiles is None or "bleed" in bleed_note(smiles, "")


@pytest.mark.parametrize(
    ("smiles", "name"),
    [
        ("C[Si](C)(C)OCC(CO[Si](C)(C)C)O[Si](C)(C)C", "Glycerol, 3TMS derivative"),
        ("C[Si](C)(C)OP(=O)(O[Si](C)(C)C)O[Si](C)(C)C", "Silanol, trimethyl-, phosphate (3:1)"),
        ("C[Si](C)(C)Oc1cc(O[Si](C)(C)C)cc(O[Si](C)(C)C)c1", "1,3,5-Tris(trimethylsiloxy)benzene"),
        ("C[Si](C)(C)Oc1ccc(O[Si](C)(C)C)cc1", "Silane, [1,4-phenylenebis(oxy)]bis[trimethyl-"),
        ("CCC(O[Si](C)(C)C)O[Si](C)(C)C", "Bis(trimethylsilyloxy)propane"),
        ("CCCCCCCCO[Si](C)(C)C(C)(C)C", "1-Octanol, TBDMS derivative"),
        ("C1COCCO1", "1,4-Dioxane"),
    ],
)
def test_ordinary_derivatives_are_not_bleed(smiles, name):
    assert bleed_note(smiles, name) == bleed_note(None, name) == ""
