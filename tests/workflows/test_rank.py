import openpyxl
import pytest

from gcpredict import predict, read_library, workflows
from tests.conftest import CASES

LINALOOL, GERANIOL, NEROL = "C=CC(C)(O)CCC=C(C)C", "CC(C)=CCC/C(C)=C/CO", "CC(C)=CCC/C(C)=C\\CO"


HITS = f"peak,ri,name,smiles\n1,1099,geraniol,{GERANIOL}\n,,linalool,{LINALOOL}\n2,1254,geraniol,{GERANIOL}\n3,,x,CCO\n"


def test_a_hit_table_is_grouped_by_peak(run, write):
    outcome = run("rank", write("hits.csv", HITS), "--format", "csv")
    assert outcome.status == 1
    assert [(row["peak"], row["name"], row["verdict"]) for row in outcome.rows] == [
        ("1", "linalool", "plausible"),
        ("1", "geraniol", "rejected"),
        ("2", "geraniol", "plausible"),
        ("3", "x", "failed"),
    ]


def test_the_annotated_hit_table_keeps_its_order(run, write, tmp_path):
    run("rank", write("hits.csv", HITS), "-o", tmp_path / "out.csv")
    lines = (tmp_path / "out.csv").read_text().splitlines()
    assert all(line.startswith(own) for line, own in zip(lines, HITS.splitlines(), strict=True))
    assert [line.split(",")[4] for line in lines] == ["rank", "2", "1", "1", ""]


def test_structures_as_arguments(run):
    assert "cannot be told from p-xylene" in run("rank", "--ri", 868, "Cc1cccc(C)c1", "Cc1ccc(C)cc1").out
    assert "need --ri" in run("rank", GERANIOL).err


LADDER = CASES / "ladder.csv"
# On this ladder 7.6 minutes is 1030, and 9.08 is 1104.
EXPORT = """peak,rt,hit,name,score
1,7.6,1,Camphene,95
1,7.6,2,Limonene,93
2,9.08,1,Nonanal,91
3,10.0,1,Xyzzyol,90
3,10.0,2,Camphor,80
4,11.0,1,Unknown,
5,12.0,1,Hexanal,88
6,12.5,1,Dodecamethylcyclohexasiloxane,85
7,20.0,1,Nonanal,70
"""


@pytest.fixture
def export(write):
    return write("export.csv", EXPORT)


def test_each_peak_gets_its_answer(export):
    peaks = workflows.rank_file(export, ladder=LADDER).peaks
    assert [(peak.ri, peak.finding, peak.best and peak.best.name) for peak in peaks[:5]] == [
        (1030, "change", "Limonene"),
        (1104, "top hit stands", "Nonanal"),
        (1150, "not checked", None),
        (1200, "not identified", None),
        (1250, "all rejected", None),
    ]
    assert [hit.best_match for peak in peaks[:2] for hit in peak.hits] == ["instead of top hit", "", "top hit"]
    assert "bleed" in peaks[5].note
    assert (peaks[6].ri, peaks[6].finding) == (None, "not checked")
    assert "outside the ladder" in peaks[6].note


def test_an_unresolved_hit_has_no_verdict_and_its_rival_is_not_certain(export):
    camphor, unresolved = workflows.rank_file(export, ladder=LADDER).peaks[2].hits
    assert (unresolved.verdict, camphor.verdict, camphor.best_match) == ("", "plausible", "")
    assert camphor.candidate.probability <= 0.5


def test_the_table_gains_the_index_and_the_structure_that_was_used(run, export):
    outcome = run("rank", export, "--ladder", LADDER, "-o", "-")
    assert outcome.status == 1
    nonanal = outcome.rows[2]
    assert (nonanal["ri"], nonanal["ri_smiles"], nonanal["verdict"]) == ("1104.0", "CCCCCCCCC=O", "plausible")
    assert nonanal["ri_source"]
    assert "peak 1 at 7.6: camphene is rejected; limonene is plausible" in outcome.err


def test_the_workbook_has_coloured_verdicts_and_a_summary(export, tmp_path):
    workflows.rank_file(export, tmp_path / "report.xlsx", ladder=LADDER)
    book = openpyxl.load_workbook(tmp_path / "report.xlsx")
    colours = {cell.value: cell.fill.fgColor.rgb for row in book.worksheets[0] for cell in row if cell.fill.fill_type}
    assert colours["plausible"] != colours["rejected"]
    header, first, *_ = book["Summary"].values
    assert dict(zip(header, first, strict=True))["best_match"] == "Limonene"


def test_times_without_a_ladder_ask_for_one(run, export):
    outcome = run("rank", export)
    assert outcome.status == 2
    assert "--ladder" in outcome.err and "--self-calibrate" in outcome.err


def test_seconds_meet_a_ladder_that_states_no_unit(run, write):
    outcome = run("rank", write("a.csv", "RT (s),name\n456,limonene\n544.8,nonanal\n"), "--ladder", LADDER, "-o", "-")
    assert [row["ri"] for row in outcome.rows] == ["1030.0", "1104.0"]
    assert "fits the peaks (s) only as min" in outcome.err


RUN = [f"{'C' * n}{group}" for n in range(5, 13) for group in ("O", "(=O)OCC")] + ["Cc1ccccc1", LINALOOL, GERANIOL]


def run_on(phase, wrong=()):
    """A run whose time is a bent function of the index, with some hits replaced."""
    rows = [(predict(smiles, phase).ri, "CCCCO" if smiles in wrong else smiles) for smiles in RUN]
    return "rt,smiles\n" + "".join(f"{(ri / 300) ** 1.5:.3f},{smiles}\n" for ri, smiles in rows)


def test_self_calibration_finds_the_indices_and_the_wrong_hit(run, write, tmp_path):
    path = write("run.csv", run_on("DB-5", wrong=[LINALOOL]))
    rows = run("rank", path, "--self-calibrate", "-o", "-").rows
    linalool = rows[RUN.index(LINALOOL)]
    assert float(linalool["ri"]) == pytest.approx(predict(LINALOOL).ri, abs=25)
    assert [row["smiles"] for row in rows if row["verdict"] == "rejected"] == ["CCCCO"]

    run("rank", path, "--self-calibrate", "-o", tmp_path / "ranked.csv")
    assert "estimated, not measured" in run("validate", tmp_path / "ranked.csv").err


def test_too_few_hits_are_not_calibrated(run, export):
    outcome = run("rank", export, "--self-calibrate")
    assert (outcome.status, outcome.out) == (2, "")
    assert "give a ladder" in outcome.err


def test_the_wrong_phase_is_noticed(run, write):
    table = "smiles,ri\n" + "".join(f"{smiles},{predict(smiles, 'wax').ri}\n" for smiles in RUN)
    assert "wax explains these hits far better" in run("rank", write("a.csv", table), "--phase", "DB-5").err


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("own.csv", f"name,smiles,ri\nHouse alcohol,{GERANIOL},1262\n"),
        ("own.csv", f"name,smiles,RI (wax),RI (HP-5MS)\nHouse alcohol,{GERANIOL},1850,1262\n"),
        ("own.csv", f"name,smiles,ri,column\nHouse alcohol,{GERANIOL},1850,wax\nHouse alcohol,{GERANIOL},1262,DB-5\n"),
        (
            "own.msp",
            f"Name: House alcohol\nSMILES: {GERANIOL}\nRI: SemiStdNP=1262/4/9 StdPolar=1850/9/7\nNum Peaks: 0\n",
        ),
    ],
)
def test_a_library_gives_names_and_measured_values(run, write, name, content):
    library = write(name, content)
    [row] = run("rank", "--ri", 1260, "house alcohol", "--library", library, "--format", "csv").rows
    assert (row["ri_pred"], row["ri_model"], row["verdict"]) == ("1262.0", "measured", "plausible")
    [row] = run("batch", write("a.csv", "name\nHouse alcohol\n"), "--library", library).rows
    assert (row["ri_pred"], row["ri_model"]) == ("1262.0", "measured")


def test_the_librarys_other_phase_is_not_used(write):
    library = read_library(write("own.csv", f"smiles,ri,phase\n{GERANIOL},1850,DB-Wax\n"))
    assert [predict(GERANIOL, phase, library=library).model for phase in ("wax", "DB-5")] == ["measured", "general"]
