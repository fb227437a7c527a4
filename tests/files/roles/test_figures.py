"""Areas, scores and libraries' indices."""

import pytest

from gcpredict.files.reading import open_table
from gcpredict.files.roles.amounts import AmountKind, amount_kind
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.library_indices import LibraryIndex, LibraryIndices
from gcpredict.files.table import OUT_OF_100, OUT_OF_999, QUALITY, ScoreScale
from gcpredict.files.text import Upload
from gcpredict.workflows.common.row_phases import other_than
from tests.conftest import CASES

AMDIS_WITH_NIST = (
    "FileName\tName\tRT\tRI\tAmount\tArea\tRI-RI(lib)\tNet\tWeighted\na.FIN\t>Nonanal\t9.1\t1100\t1.234%\t0\t\t\t92\n"
)
SHIMADZU = "[MC Peak Table]\nPeak#\tRet.Time\tArea\tName\tArea%\n1\t6.025\t23386\tNonanal\t0.19\n"
RESULTS = (
    '[INT TIC: a.D]\nHeader=,"Peak","R.T.","Area"\n1=,1,7.600,60000\n'
    '[PBM Apex]\nHeader=,"PK","RT","Area Pct","Library/ID","Qual"\n1=,1,7.6001,55.5,"Nonanal",91\n'
)


def opened(text):
    return open_table(Upload("export.txt", text.encode()))


@pytest.mark.parametrize(
    ("text", "value", "kind"),
    [
        (SHIMADZU, 23386, AmountKind.AREA),
        (RESULTS, 60000, AmountKind.AREA),
        (RESULTS.replace("1,7.600,", "1,9.000,"), 55.5, AmountKind.SHARE),
        (AMDIS_WITH_NIST, 1.234, AmountKind.SHARE),
        ("Name,Height,Area (%),Peak Area,Area\nnonanal,5,2.5,700,701\n", 700, AmountKind.AREA),
        ("Name;Height;Area %;Area\nnonanal;5;1,234;0\n", 1.234, AmountKind.SHARE),
        ('Name,Area\nnonanal,"1,026,873"\n', 1026873, AmountKind.AREA),
        ("Name\tArea\nnonanal\t900.000\ndecanal\t1.026.873\n", 900000, AmountKind.AREA),
        ("Name,Height\nnonanal,5\n", 5, AmountKind.HEIGHT),
    ],
)
def test_the_amount_is_the_absolute_area_if_there_is_one(text, value, kind):
    with opened(text) as table:
        column = Roles(table).find("amount")
        assert (table.number(table.sample[0], column, large=True), amount_kind(table, column)) == (value, kind)


@pytest.mark.parametrize(
    ("name", "scale"),
    [
        ("shimadzu.txt", OUT_OF_100),
        ("masshunter.csv", OUT_OF_100),
        ("amdis_report.txt", OUT_OF_100),
        ("leco.csv", OUT_OF_999),
        ("nist_hits.txt", OUT_OF_999),
        ("chemstation_hits.txt", QUALITY),
        ("gnps_hits.tsv", ScoreScale(1)),
        ("two_peaks.csv", None),
    ],
)
def test_an_export_knows_the_scale_of_its_scores(name, scale):
    with open_table(CASES / name) as table:
        assert table.score_scale == Roles(table).score_scale() == scale


def test_a_chosen_score_does_not_get_the_scale_of_the_exports_own():
    with open_table(CASES / "nist_hits.txt") as table:
        assert Roles(table, {"score": "Prob"}).score_scale() is None


def test_an_empty_score_column_gives_way_to_a_filled_one():
    with opened(AMDIS_WITH_NIST) as table:
        assert table.header[Roles(table).find("score")] == "Weighted"


def shimadzu_hit(library):
    return f"Spectrum#\tHit #\tSI\tName\tRetention Index\tLibrary Name\n1\t1\t90\tNonanal\t1104\tC:\\nist\\{library}\n"


@pytest.mark.parametrize(
    ("text", "family", "index"),
    [
        ("Name,R.T. (s),Lib. RI\na,555,962 ± 3(413)\n", "DB-5", LibraryIndex(962, True, False, 3, 413)),
        ("Name,Library RI\na,962 ± 3(413)\n", "DB-5", LibraryIndex(962, True, False, 3, 413)),
        ('Name,R.T. (s),Lib. RI\na,555,"1302: 89(50%), 382(95%)"\n', "DB-5", None),
        (shimadzu_hit("NIST11.lib"), "DB-5", None),
        (shimadzu_hit("FFNSC 3.lib"), "DB-5", LibraryIndex(1104, True)),
        (shimadzu_hit("Adams.lib"), "DB-5", LibraryIndex(1104, True, True)),
        (shimadzu_hit("Adams.lib"), "wax", None),
        (shimadzu_hit("ours.lib"), "DB-5", LibraryIndex(1104, False)),
        ("Name,NIST RI\na,1104\n", "DB-5", LibraryIndex(1104, False)),
        ("Name,RI (estimated)\na,1104\n", "DB-5", None),
        ("Name,Lit. RI (DB-5),Lit. RI (wax)\na,1104,1391\n", "wax", LibraryIndex(1391, True)),
        ("Name,Library RI\na,SemiStdNP=1104/2/556 StdPolar=1391/8/461\n", "wax", LibraryIndex(1391, True, True)),
        ("Name,Library RI\na,SemiStdNP=1104/2/556\n", "wax", None),
        (AMDIS_WITH_NIST, "DB-5", None),
        (AMDIS_WITH_NIST.replace("\t\t\t", "\t-4.0\t\t"), "DB-5", LibraryIndex(1104, False)),
        ("Name,RI,RI exp - RI lit\na,1100,120\n", "DB-5", None),
    ],
)
def test_a_librarys_index_is_called_measured_only_where_the_file_shows_it(text, family, index):
    with opened(text) as table:
        indices = LibraryIndices(table, Roles(table, other_phase=other_than(family)))
        assert indices(table.sample[0], family) == index
