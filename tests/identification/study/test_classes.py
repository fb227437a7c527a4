import pytest

from gcpredict import predict
from gcpredict.identification.peaks import ListedHit, ListedPeak
from gcpredict.identification.study.classes import class_by_hits, class_of

CLASSES = {
    "monoterpene hydrocarbon": ["alpha-pinene", "myrcene", "p-cymene", "camphene", "sabinene", "3-carene"],
    "oxygenated monoterpene": [
        "linalool",
        "linalyl acetate",
        "1,8-cineole",
        "camphor",
        "thymol",
        "fenchone",
        "geranial",
    ],
    "sesquiterpene hydrocarbon": ["beta-caryophyllene", "valencene", "ar-curcumene", "longifolene", "germacrene D"],
    "oxygenated sesquiterpene": ["caryophyllene oxide", "nerolidol", "spathulenol"],
    "diterpene": ["phytol"],
    "apocarotenoid": ["beta-ionone", "geranyl acetone"],
    "phenol": ["eugenol", "guaiacol"],
    "benzenoid": ["benzaldehyde", "estragole", "benzyl benzoate"],
    "phthalate": ["diethyl phthalate"],
    "triterpene": ["squalene"],
    "aromatic hydrocarbon": ["toluene", "naphthalene", "Cc1cc(C)c(C)cc1C"],
    "aldehyde": ["CCCCCCCCCC=O"],
    "ester": ["CCCCCCOC(C)=O", "CCC(C)C(=O)OCCC(C)C"],
    "lactone": ["CCCCCCC1CCC(=O)O1"],
    "acid": ["CCCCCCCCCC(=O)O"],
    "alkane": ["C" * 15, "C" * 20],
    "furan": ["furfural"],
    "nitrogen compound": ["indole"],
    "sulfur compound": ["CSSC"],
}


@pytest.mark.parametrize("expected", CLASSES)
def test_compounds_have_the_class_that_papers_give_them(expected):
    found = {name: class_of(predict(name).smiles) for name in CLASSES[expected]}
    assert found == dict.fromkeys(CLASSES[expected], expected)


@pytest.mark.parametrize(
    ("third", "ri", "expected"),
    [("longifolene", 1450, "sesquiterpene hydrocarbon"), ("eugenol", 1450, ""), ("longifolene", 1900, "")],
)
def test_an_unknown_has_a_class_if_its_hits_agree_and_elute_near_it(third, ri, expected):
    names = ["valencene", "beta-caryophyllene", third]
    hits = [ListedHit(row, name, 90, predict(name), match=900) for row, name in enumerate(names)]
    assert class_by_hits(ListedPeak("", "1", hits, ri=ri)) == expected
