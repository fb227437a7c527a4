import pytest

from gcpredict import CoverageError, DataError, derive, predict
from gcpredict.resources import table_rows

COMPOUNDS = table_rows("cha1993/compounds.tsv")
TABLE_3 = [row for row in COMPOUNDS if row["expression"]]
PHASES = ("OV-1701", "OV-1")


def cha(text, phase="OV-1701", temperature=None, **options):
    return predict(text, phase, temperature, "cha1993", **options)


def tokens(text):
    return {term.token: term.count for term in cha(text).terms}


def test_every_printed_sum_follows_from_its_tokens():
    printed = [(row["expression"], p, float(row[f"{p} sum"])) for row in TABLE_3 for p in PHASES if row[f"{p} sum"]]
    assert len(TABLE_3) == 84
    assert [(text, phase, cha(text, phase).ri) for text, phase, _ in printed] == printed


def test_rules_give_the_authors_tokens_in_all_but_two_rows():
    assert [row["no"] for row in TABLE_3 if tokens(row["smiles"]) != tokens(row["expression"])] == ["41", "46"]


def test_the_papers_own_compounds_need_no_warning():
    assert [row["name"] for row in TABLE_3 if cha(row["smiles"]).warnings] == []


def test_printed_slopes_follow_except_where_the_paper_leaves_out_ts():
    differing = [
        (row["no"], phase)
        for row in TABLE_3
        for phase in PHASES
        if row[f"{phase} slope"]
        and cha(f"Z9+{row['slope tokens']}", phase).slope != pytest.approx(float(row[f"{phase} slope"]))
    ]
    assert differing == [("26", "OV-1701"), ("28", "OV-1701"), ("29", "OV-1701")]


def test_rules_reach_all_56_tokens():
    found = {token for smiles in [*(r["smiles"] for r in TABLE_3), "CCCC(C)(C)CCCC"] for token in tokens(smiles)}
    published = {row["token"] for row in table_rows("cha1993/increments.tsv") if row["kind"] != "option"}
    assert len(published) == 56
    assert found == published | {"Z"}


def test_terms_know_their_atoms():
    assert [(t.token, t.value, t.atoms) for t in cha("CC(C)CC").terms] == [
        ("Z", 500, (0, 1, 2, 3, 4)),
        ("T", -50, (1,)),
        ("TE", 17, (3, 4)),
    ]


def test_temperature_moves_along_the_slopes_and_warns_beyond_the_measurements():
    warm = cha("c1ccccc1", temperature=200)
    assert (warm.ri, warm.slope, warm.warnings) == (742 + 0.39 * 50, 0.39, ())
    beyond = cha("c1ccccc1", "OV-1", 200)
    assert "outside the 150-180 °C" in beyond.warnings[0]


def test_the_chain_term_is_optional_and_round_trips():
    chained = cha("CCCCCCCCO", poh_chain=True)
    assert (cha("CCCCCCCCO").ri, chained.ri) == (1133, 1133 + 0.8 * 16)
    assert cha(chained.expression).ri == cha(chained.expression, poh_chain=True).ri == chained.ri
    assert cha("CCCCCCCCO", "OV-1", poh_chain=True).ri == 1031


@pytest.mark.parametrize(
    ("smiles", "named", "atoms"),
    [
        ("CCOC(C)=O", "ester", (2, 3, 5)),
        ("CCCC=C", "alkene", (3, 4)),
        ("CCCCCCl", "halide", (5,)),
        ("CCC(C)(C)O", "tertiary alcohol", (5,)),
        ("CC1CC1", "three-membered ring", (1, 2, 3)),
        ("CCCC(=O)O", "carboxylic acid", (3, 4, 5)),
        ("CCOCC", "ether", (2,)),
        ("CCNCC", "amine", (2,)),
        ("c1ccccc1-c1ccccc1", "bond between", (5, 6)),
        ("c1ccc2ccccc2c1", "ring system", tuple(range(10))),
        ("C1CC2CCC1C2", "ring system", tuple(range(7))),
        ("c1ccncc1", "heterocycle", tuple(range(6))),
    ],
)
def test_uncovered_structures_are_refused_by_name_and_atoms(smiles, named, atoms):
    with pytest.raises(CoverageError, match=named) as refusal:
        cha(smiles)
    assert refusal.value.atoms == atoms


@pytest.mark.parametrize(
    ("smiles", "reason"),
    [
        ("CCCCCCC(C)C", "longer than butyl"),
        ("OCCCCCO", "one functional group"),
        ("CC1CCCCC1C", "cis or trans is not specified"),
        ("CCCCCc1ccccc1", "counted as BB"),
        ("CCCC(=O)CC", "no methyl"),
        ("CC(C)(C)C(C)(C)C", "quaternary carbon in this position"),
        ("CCCCCCCCCCCCN", "PNH is supported only from 5 to 8"),
        ("CC1CCCC1C", "disubstituted"),
        ("Cc1cccc(C)c1O", "one side chain at most"),
        ("c1ccccc1Cc1ccccc1", "one ring system"),
        ("CCO", "at least 5 carbons"),
    ],
)
def test_stretched_tokens_warn_and_widen_the_interval(smiles, reason):
    stretched, plain = cha(smiles), cha("CC(C)CC")
    assert any(reason in warning for warning in stretched.warnings)
    assert stretched.high - stretched.low > plain.high - plain.low


def test_derive_recovers_the_papers_phenol_factor():
    assert derive("Z6+B", "OV-1701", ri=1133.3).factor == 391.3
    derived = derive("Oc1ccccc1", "OV-1701", ri=1133.3, slope=0.51, token="boh")
    assert (derived.factor, derived.slope, derived.known, derived.atoms) == (391.3, 0.12, "Z6+B", (0,))


def test_derive_gives_the_remainder_to_uncovered_atoms_and_refers_it_to_150():
    derived = derive("Clc1ccccc1", "OV-1", ri=885, slope=0.43, temperature=180)
    assert derived.atoms == (0,)
    assert derived.factor == pytest.approx(885 - 678 - 0.43 * 30)
    with pytest.raises(DataError, match="without the token"):
        derive("CCCCCO", "OV-1", ri=730, token="SOH")
