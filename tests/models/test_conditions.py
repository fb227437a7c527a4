import pytest

from gcpredict import ConditionsError, predict
from gcpredict.models.conditions import find_phase, known_phases


@pytest.mark.parametrize(
    ("phase", "names"),
    [
        ("DB-5", ["HP-5MS", "Rxi-5Sil MS", "hp- 5 ms", "CP-SIL 8 CB LOW BLEED/MS", "DB-5ms UI 30 m x 0.25 mm"]),
        ("DB-1", ["ZB-1", "db1", "CP-Sil 5 CB", "Rtx-1 ms", "OV-101"]),
        ("wax", ["Innowax", "Carbowax 20M", "carbowax 20 m", "VF-WAXms", "SupelcoWax-10"]),
        ("DB-17", ["DB-17MS", "HP-50+"]),
        ("OV-1701", ["ov1701", "DB-1701"]),
    ],
)
def test_aliases(phase, names):
    assert {find_phase(name).name for name in names} == {phase}


def test_no_alias_is_claimed_by_two_phases():
    assert all(find_phase(name) == phase for phase in known_phases() for name in (phase.name, *phase.aliases))


@pytest.mark.parametrize("name", ["DB-624", "DB-35MS", "DB-15", "", "ms"])
def test_other_columns_are_not_guessed(name):
    with pytest.raises(ConditionsError, match="unknown phase"):
        find_phase(name)


def test_an_unknown_phase_gets_suggestions():
    with pytest.raises(ConditionsError, match="did you mean Innowax"):
        predict("CCO", "Inowax")


@pytest.mark.parametrize("temperature", [float("nan"), float("inf"), -273, 1000, "150", True])
def test_absurd_temperatures(temperature):
    with pytest.raises(ConditionsError, match="temperature"):
        predict("CCO", temperature=temperature)


@pytest.mark.parametrize(
    ("smiles", "phase", "model", "temperature"),
    [
        ("CC(C)CC", "OV-1", "cha1993", 150),
        ("CCOC(C)=O", "OV-1", "general", None),
        ("CC(C)CC", "DB-1", "general", None),
        ("Clc1ccccc1", "squalane", "cook1972", 130),
        ("CCCCO", "SE-30", "general", None),
    ],
)
def test_auto_chooses_by_phase_and_coverage(smiles, phase, model, temperature):
    made = predict(smiles, phase)
    assert (made.model, made.temperature_c) == (model, temperature)
