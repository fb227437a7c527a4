import pytest

import gcpredict
from gcpredict.molecules.names.common import common_name
from gcpredict.molecules.names.hydrocarbon_classes import members


@pytest.mark.parametrize(
    ("name", "isomers"),
    [
        ("C23:ene", ["(Z)-9-C23:1", "(Z)-7-C23:1", "(E)-5-C23:1"]),
        ("C25:1", ["(Z)-9-C25:1", "(Z)-5-C25:1"]),
        ("C27:diene", ["(7Z,11Z)-C27:2"]),
        ("C23:1 (a)", ["(Z)-9-C23:1", "(Z)-7-C23:1"]),
        ("C25 alkene", ["(Z)-9-C25:1"]),
        ("9-;7-C23:1", ["(Z)-9-C23:1", "(E)-7-C23:1"]),
        ("C31:triene", ["(3Z,6Z,9Z)-C31:3"]),
        ("9,11,13-MeC27", ["9-MeC27", "13-MeC27"]),
        ("11- and 13-methylheptacosane", ["11-MeC27", "13-MeC27"]),
        ("int-MeC29", ["9-MeC29", "13-MeC29"]),
        ("13-;11-MeC25", ["11-MeC25", "13-MeC25"]),
        ("3-/11-MeC25", ["3-MeC25", "11-MeC25"]),
        ("5-, 13- and 15-MeC29", ["5-MeC29", "15-MeC29"]),
        ("3-MeC25 + 13-MeC25", ["3-MeC25", "13-MeC25"]),
        ("x-MeC27", ["2-MeC27", "3-MeC27", "13-MeC27"]),
        ("11,15-; 3,7-diMeC29", ["11,15-diMeC29", "3,7-diMeC29"]),
        ("5,x-diMeC29", ["5,9-diMeC29", "5,17-diMeC29"]),
    ],
)
def test_the_interval_of_a_class_covers_its_members(name, isomers):
    whole = gcpredict.predict(name)
    assert "class of isomers" in whole.warnings[0]
    assert common_name(whole.smiles, name) == name
    for isomer in map(gcpredict.predict, isomers):
        assert whole.low <= isomer.low + 2 and isomer.high - 2 <= whole.high


@pytest.mark.parametrize(
    "name",
    [
        "3,7-MeC27",
        "11-methylpentacosane",
        "methylpentacosane",
        "C18:1",
        "C24:1",
        "11-MeC25",
        "11,15-diMeC27",
        "40-;11-MeC25",
        "9-C23:1",
    ],
)
def test_one_compound_a_fatty_acid_or_an_impossible_place_is_no_class(name):
    assert members(name) == []
