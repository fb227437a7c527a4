import pytest

from gcpredict import DataError
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.headings import meanings, time_unit


@pytest.fixture
def heading_of(write):
    def find(role, content, chosen=None):
        with open_table(str(write("table.csv", content))) as table:
            column = Roles(table, chosen).find(role)
            return None if column is None else table.header[column]

    return find


HEADINGS = {
    "ri": "RI|Measured RI|RIexp|RI calc|RI_2|RI.1|RI (DB-5)|RI on HP-5MS|RIᵃ|RI*|Kováts index|Component RI|Ret. Index",
    "library_ri": "RI (library)|Lib. RI|RIlit|KI Adams|Reference RI|Expected RI|NIST RI|RI [lit.]|Library (RI)|hit_ri",
    "predicted_ri": "ri_pred|ri_pred_DB-5|Predicted RI|RI (estimated)|RI_PRED_2",
    "time": "RT|R.T. (s)|R.T...s.|RTINSECONDS|RT_Query|Average Rt(min)|Current RT in minutes|1st Dimension Time (s)|tR",
    "second_time": "2nd Dimension Time (s)|RT2|2tR",
    "adjusted_time": "adjusted time|Adjusted RT (min)|t'R",
    "width": "width|Peak Width (min)|base width|Width (base)",
    "half_width": "FWHM|Width (FWHM)|W1/2|w50|Width 50%|width at half height|Peak width (half max)|W0.5|W½",
    None: "ΔRI|Delta RI|RI diff|ri_low|ri_note|RI tolerance|Expected RT|Library RT|Start Time|RT end|Rel. RT"
    "|Width at 5%|Retention factor|trend",
}


@pytest.mark.parametrize(("role", "heading"), [(r, h) for r, all_ in HEADINGS.items() for h in all_.split("|")])
def test_what_a_heading_means(role, heading):
    assert [meaning.role for meaning in meanings(heading)] == [role] * bool(role)


@pytest.mark.parametrize(
    ("heading", "unit"), [("RT (s)", "s"), ("RTINSECONDS", "s"), ("R.T...s.", "s"), ("RT/min", "min"), ("RT", None)]
)
def test_units(heading, unit):
    assert time_unit(heading) == unit


@pytest.mark.parametrize(
    ("role", "content", "expected"),
    [
        ("ri", "name,RI (library),RI\na,1099,1255\n", "RI"),
        ("ri", "name,RI,RI exp\na,1099,1255\n", "RI exp"),
        ("ri", "name,RI,KI\na,1255,1255\n", "RI"),
        ("ri", "name,RI,KI\na,,1255\n", "KI"),
        ("ri", "name,Measured RI,ri,ri_note\na,1290,1104,\n", "ri"),
        ("ri", "name,ri,ri_note,ri_2,ri_note_2\na,1290,,1104,\n", "ri_2"),
        ("ri", "name,Literature RI,ri_pred\na,1290,1104\n", None),
        ("ri", "rt,name,RI\n7.6,a,1030\n7.6,b,950\n", None),
        ("ri", "run,peak,name,RI\n1,1,a,1030\n2,1,b,950\n", "RI"),
        ("ri", "name,rt,RI\na,,1030\nb,,950\n", "RI"),
        ("ri", "name,rt,RI\na,-1,1030\nb,-1,950\n", "RI"),
        ("ri", "name,rt,RI\na,7.6,1030\nb,,950\n", "RI"),
        ("ri", "name,rt,RI,Match\na,7.6,1030,90\nb,,950,80\n", None),
        ("ri", "peak,name,RI\n,a,1030\n,b,950\n", "RI"),
        ("time", "Exp. RT,RT\n7.0,7.6\n", "RT"),
        ("time", "Ret. Time,Cal. RT\n7.6,7.0\n", "Ret. Time"),
        ("time", "name,RT exp\na,7.6\n", "RT exp"),
        ("time", "Time,RT\n14:02,7.6\n", "RT"),
        ("time", "RT (min),RT (s)\n7.6,456\n", "RT (min)"),
        ("time", 'R.T. (s),1st Dimension Time (s)\n"456, 1.25",456\n', "1st Dimension Time (s)"),
        ("name", "Compound,Name\n1,limonene\n", "Name"),
        ("name", "Hit,rt\nlimonene,7.6\n", "Hit"),
        ("hit", "Hit,rt\nlimonene,7.6\n", None),
        ("cas", "name,registry\nlimonene,138-86-3\n", "registry"),
        ("structure", "name,grade\nlimonene,C\n", None),
        ("structure", "name,ri_smiles\nlimonene,CC1=CCC(CC1)C(C)=C\n", None),
        ("structure", "compound,rt\nCCCCO,7.6\n", "compound"),
    ],
)
def test_which_column_has_a_role(heading_of, role, content, expected):
    assert heading_of(role, content) == expected


@pytest.mark.parametrize(
    ("role", "first", "second"), [("ri", "RI", "KI"), ("ri", "RI exp", "RI calc"), ("time", "RT", "Ret. Time")]
)
def test_columns_that_disagree_stop_the_run_and_are_both_named(heading_of, role, first, second):
    content = f"name,{first},{second}\na,1099,1255\n"
    with pytest.raises(DataError, match=f"'{first}'.* and .*'{second}'"):
        heading_of(role, content)
    assert heading_of(role, content, {role: second}) == second


def test_a_role_can_be_switched_off(heading_of):
    assert heading_of("run", "sample,rt\na,1\n", {"run": ""}) is None
    with pytest.raises(DataError, match="unknown role 'colour'"):
        heading_of("run", "sample,rt\na,1\n", {"colour": "rt"})


def test_one_note_says_what_was_taken(write):
    with open_table(str(write("a.csv", "name,Ret. Time,RI lit,RI exp\na,7.6,1020,1030\n"))) as table:
        roles = Roles(table)
        assert [roles.find(role) for role in ("name", "time", "ri")] == [0, 1, 3]
        assert table.notes == [f"{table.name}: took 'Ret. Time' for the time, 'RI exp' for the measured index"]
