import json
from xml.etree import ElementTree

import pytest

from gcpredict import CoverageError, DataError, GCPredictError, StructureError, predict
from gcpredict.molecules.description import Description
from gcpredict.prediction.library import Library, LibraryEntry
from gcpredict.prediction.versus import SMALL_CHANGES, versus

GERANIOL, NEROL = "CC(C)=CCC/C(C)=C/CO", "CC(C)=CCC/C(C)=C\\CO"
HEXANOL, HEXANAL, HEPTANOL = "CCCCCCO", "CCCCCC=O", "CCCCCCCO"


def test_only_what_differs_is_listed_and_it_adds_up():
    b, a = "O=CCCCCCc1ccccc1", "OCCCCCCc1ccccc1"
    result = versus(b, a, "DB-5")
    changes = {change.name: (change.count, change.versus_count) for change in result.groups}
    changes.pop(SMALL_CHANGES, None)
    assert changes == {"aldehyde": (1, 0), "primary alcohol": (0, 1)}
    assert result.difference == pytest.approx(predict(b).ri - predict(a).ri)
    assert sum(change.value for change in result.groups) == pytest.approx(result.difference, abs=0.011)
    assert (result.ri, result.anchored) == (predict(b).ri, False)


def test_an_anchor_narrows_the_interval():
    unmeasured = "C" + GERANIOL
    alone, result = predict(unmeasured), versus(unmeasured, GERANIOL, "DB-5", ri=1255)
    assert result.ri == pytest.approx(1255 + result.difference)
    assert 0 < result.high - result.low < alone.high - alone.low
    assert not result.warnings


def test_an_implausible_anchor_is_questioned_and_an_impossible_one_refused():
    assert "far from its predicted" in versus(NEROL, GERANIOL, "wax", ri=1255).warnings[-1]
    with pytest.raises(DataError, match="above zero"):
        versus(NEROL, GERANIOL, ri=-3)


def test_both_compounds_get_one_model():
    ester = "CCCCCCOC(C)=O"
    assert (predict(HEXANOL, "OV-1").model, predict(ester, "OV-1").model) == ("cha1993", "general")
    result = versus(ester, HEXANOL, "OV-1")
    assert (result.reference.model, result.reference.temperature_c) == ("general", result.compound.temperature_c)
    assert versus(HEXANAL, HEXANOL, "OV-1").difference == 174 - 231


def test_expressions_compare_within_their_model():
    assert versus("Z6+T+TE", "Z5").difference == 67
    with pytest.raises(GCPredictError, match="within one model"):
        versus("Z5+T+TE", "CCOC(C)=O", "OV-1")


def test_errors_keep_their_type():
    with pytest.raises(StructureError):
        versus(HEXANOL, "C(")
    with pytest.raises(CoverageError):
        versus("CCOC(C)=O", HEXANOL, "OV-1", model="cha1993")


def test_a_library_names_and_anchors_the_reference():
    library = Library([LibraryEntry(Description((HEXANOL,), "standard six"), {"DB-5": 860.0})])
    result = versus(HEPTANOL, "standard six", "DB-5", library=library)
    assert (result.anchored, result.versus_ri) == (True, 860)
    assert result.difference == versus(HEPTANOL, HEXANOL, "DB-5").difference
    assert versus(HEPTANOL, "standard six", "DB-5", library=library, ri=870).versus_ri == 870


def test_on_another_scale():
    result = versus("C" * 12 + "(=O)OC", "C" * 10 + "(=O)OC", scale="fame", ri=1000)
    assert (result.difference, result.low, result.high) == (200, 1200, 1200)
    assert sum(change.value for change in result.groups) == pytest.approx(200, abs=0.011)


def test_the_command_in_every_format(run, tmp_path):
    words = (HEXANAL, "--versus", HEXANOL, "--phase", "OV-1", "--ri", 850)
    text = run(*words, "--plot", tmp_path / "a.svg")
    assert (text.status, text.err) == (0, "")
    assert [line.split()[:3] for line in text.out.splitlines()[3:5]] == [
        ["aldehyde", "+174", "gained,"],
        ["primary", "alcohol", "-231"],
    ]
    assert "anchored on the measured 850: 793" in text.out
    assert {"aldehyde", "difference", "-57"} <= {each.text for each in ElementTree.parse(tmp_path / "a.svg").iter()}
    [as_json], [as_csv] = json.loads(run(*words, "--format", "json").out), run(*words, "--format", "csv").rows
    assert (as_json["ri"], as_json["difference"], as_json["versus"]) == (793, -57, HEXANOL)
    assert (as_csv["ri"], as_csv["groups"]) == ("793.0", "aldehyde +174; primary alcohol -231")


def test_one_bad_input_does_not_lose_the_others(run):
    outcome = run("C(", HEXANAL, "--versus", HEXANOL, "--phase", "wax")
    assert (outcome.status, "aldehyde" in outcome.out, "brackets" in outcome.err) == (1, True, True)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--versus", HEXANOL, "--ri", 850], "one --phase"),
        (["--ri", 850, "--phase", "wax"], "--versus"),
        (["--versus", "C(", "--phase", "wax"], "the reference: 'C('"),
        (["--versus", ""], "empty"),
    ],
)
def test_refusals(run, words, cause):
    outcome = run(HEXANAL, *words)
    assert (outcome.status, outcome.out, cause in outcome.err) == (2, "", True)
