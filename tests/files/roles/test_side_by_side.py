"""Tables with a peak's hits side by side."""

import pytest

from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.side_by_side import unchecked_beside, unfold_hits
from tests.files.roles.test_layouts import opened


def hits_of(text, *roles):
    with opened(text) as table:
        unfold_hits(table, {})
        columns = list(map(Roles(table).peek, roles))
        return ["/".join(map(record.text, columns)) for record in table.records]


@pytest.mark.parametrize(
    "header",
    [
        "Hit 1,Score 1,CAS 1,Hit 2,Score 2,CAS 2",
        "Name.1,MatchFactor.1,CAS.1,Name.2,MatchFactor.2,CAS.2",
        "Hit #1 Name,Hit #1 Qual,Hit #1 CAS,Hit #2 Name,Hit #2 Qual,Hit #2 CAS",
        "1st Hit,1st Hit SI,CAS (1st),2nd Hit,2nd Hit SI,CAS (2nd)",
        "Name,Match,CAS,Name,Match,CAS",
        "Name,Score,CAS,Name_2,Score_2,CAS_2",
        "candidate1,similarity1,cas1,candidate2,similarity2,cas2",
        "Hit A,Score A,CAS A,Hit B,Score B,CAS B",
        "Name,Qual,CAS,Hit 2,Qual 2,CAS 2",
        "Best hit,Score,CAS,Second hit,Score,CAS",
        "Compound,Score,CAS,Alternative,Score,CAS",
    ],
)
def test_hits_side_by_side_keep_their_own_scores_and_numbers(header):
    text = f"RT,{header}|10,linalyl acetate,90,115-95-7,linalool,87,78-70-6|8.58,limonene,96,138-86-3,,,"
    assert hits_of(text, "peak", "time", "hit", "name", "score", "cas") == [
        "1/10/1/linalyl acetate/90/115-95-7",
        "1/10/2/linalool/87/78-70-6",
        "2/8.58/1/limonene/96/138-86-3",
    ]


@pytest.mark.parametrize(
    "header",
    [
        "RT,Name,Qual,Hit 2,Qual 2,Hit 3",
        "RT,Name,Score 1,Alternative 1,Score 2,Alternative 2",
        "RT,Treffer 1,Score 1,Treffer 2,Score 2,Treffer 3",
    ],
)
def test_the_first_hit_may_be_headed_apart_and_the_last_lack_a_score(header):
    text = f"{header}|10,linalool,90,nonanal,87,camphor"
    assert hits_of(text, "time", "name", "score") == ["10/linalool/90", "10/nonanal/87", "10/camphor/"]


def test_a_heading_may_be_merged_over_both_rows():
    text = "RT,Hit 1,,Hit 2,|,Name,Score,Name,Score|10,linalool,90,nonanal,87"
    assert hits_of(text, "time", "name", "score") == ["10/linalool/90", "10/nonanal/87"]


def test_names_that_only_another_column_has_are_pointed_out():
    with opened("rt,manual:compound_name,library:compound_name|8.58,limonene,|10,,linalool") as table:
        [warning] = unchecked_beside(table, Roles(table).find("name"))
    assert "not 'library:compound_name'" in warning


def test_a_lone_cas_number_is_the_first_hits_and_an_index_for_each_hit_is_the_librarys():
    text = "RT,CAS,Hit 1,RI 1,Hit 2,RI 2|10,115-95-7,linalyl acetate,1257,linalool,1099"
    assert hits_of(text, "name", "cas", "ri", "library_ri") == ["linalyl acetate/115-95-7//1257", "linalool///1099"]


@pytest.mark.parametrize(
    "text",
    ["Name 1,RT 1,Name 2,RT 2|a,1,b,2", "RT,Name,Name_2|1,a,b", "Name,Area 1,Area 2|a,1,2", "Name,Area 2,RT2|a,1,2"],
)
def test_samples_and_synonyms_side_by_side_are_no_hits(text):
    assert hits_of(text, "name") == ["a"]
