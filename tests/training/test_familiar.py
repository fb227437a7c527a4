from types import SimpleNamespace

import pytest
from rdkit import Chem

from gcpredict.training.familiar.sources import read_compounds
from gcpredict.training.familiar.table import gather

SUM, HALF_WIDTH = 1200.0, 45.0
E, Z, EITHER = "CC/C=C/CCCCCO", r"CC/C=C\CCCCCO", "CCC=CCCCCCO"
RIGID = "c1ccc2ccccc2c1"


def sums(fold, structures, phase):
    return [SimpleNamespace(ri=SUM, high=SUM + HALF_WIDTH, slope=0.91 * (each == RIGID)) for each in structures]


@pytest.fixture
def rows_from(write):
    """Each value is another paper's, unless `source` names one."""

    def fitted(values, set_name="pmc_oils", source=None, name="unnamed"):
        lines = ["smiles,name,ri,phase,set,source,fold,skeleton"]
        for smiles, indices in values.items():
            skeleton = Chem.MolToInchiKey(Chem.MolFromSmiles(smiles))[:14]
            for paper, ri in enumerate(indices):
                lines.append(f"{smiles},{name},{ri},DB-5,{set_name},{source or f'PMC{paper}'},0,{skeleton}")
        skeletons = gather(read_compounds(write("retention_indices.csv", "\n".join(lines)).parent), sums, sums)
        return {row.smiles: row for each in skeletons for member in each.members if (row := each.row(member))}

    return fitted


def test_more_sources_and_better_agreement_narrow_the_interval(rows_from):
    cases = ([1201], [1185, 1200, 1215], [1199, 1200, 1201], [1199, 1200, 1201] * 5)
    widths = [rows_from({E: indices})[E].half_width for indices in cases]
    assert HALF_WIDTH > widths[0] > widths[2] > widths[3] > 10 and widths[1] > widths[2]


@pytest.mark.parametrize("smiles", [RIGID, "CCCCCCCC(=O)O", "CCCCCCCCN", "OCCCCCCO"])
def test_agreement_leaves_room_for_another_ramp_and_for_a_peak_that_tails(rows_from, smiles):
    rows = rows_from({E: [1200] * 10, smiles: [1200] * 10})
    assert 1.4 < rows[smiles].half_width / rows[E].half_width < 2


def test_a_correction_needs_several_sources_that_agree(rows_from):
    assert rows_from({E: [1215]})[E].correction == 0
    assert rows_from({E: [1215, 1216]}, source="PMC1")[E].correction == 0
    assert 20 < rows_from({E: [1229, 1231]})[E].correction <= 30


def test_a_miss_that_a_ramp_explains_is_not_corrected(rows_from):
    assert rows_from({RIGID: [1214, 1216]})[RIGID].correction == 0
    assert rows_from({RIGID: [1279, 1281]})[RIGID].correction > 70


def test_a_misnamed_peak_does_no_harm(rows_from):
    assert rows_from({E: [1600]}) == {}
    row = rows_from({E: [1210, 1211, 1209, 1600]})[E]
    assert row.correction == pytest.approx(10, abs=1) and row.half_width < 20


def test_a_trusted_source_against_the_sum_widens_the_interval(rows_from):
    row = rows_from({E: [1320]}, set_name="hofmann")[E]
    assert row.correction == 0 and row.half_width > 120


def test_a_structure_without_stereochemistry_does_not_borrow_one_isomers_interval(rows_from):
    one = rows_from({E: [1200] * 8})
    assert Z not in one and one[EITHER].half_width > 1.5 * one[E].half_width
    both = rows_from({E: [1220] * 30, Z: [1180] * 4})[EITHER]
    assert both.correction - both.half_width < -20 and both.correction + both.half_width > 20


def test_a_name_supplies_the_configuration(rows_from):
    assert r"CC(C)=CCC/C(C)=C\CO" in rows_from({"CC(C)=CCCC(C)=CCO": [1200, 1201]}, name="Nerol")


def test_alkanes_and_the_off_scale_set_are_left_out(rows_from):
    assert rows_from({"C" * 12: [1200, 1200]}) == rows_from({E: [1200]}, set_name="ch3ms") == {}
