"""What a study reads, how its runs are named and marked, and what it writes."""

import csv
import io
import re
import shutil
from collections import Counter
from pathlib import Path

import openpyxl
import pytest

from gcpredict import DataError, predict, read_library
from gcpredict.files.text import Upload
from gcpredict.prediction.engine import Engine
from gcpredict.workflows import study_files
from gcpredict.workflows.study import run_names
from tests.workflows.study.invented import Peak, export, mixture

EXAMPLES = Path(__file__).parents[3] / "examples"
LADDER = EXAMPLES / "alkanes.csv"
RUNS = ["blank", "control_1", "control_2", "control_3", "wounded_1", "wounded_2", "wounded_3"]
DECANE = "C" * 10


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(EXAMPLES / "study", tmp_path / "study")


def workbook(files, **keywords):
    stream = io.BytesIO()
    study_files(files, stream, format="xlsx", **keywords)
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(stream)}


def backgrounds(areas, **keywords):
    files = [
        export(f"{name}.csv", [Peak(1000, area, (DECANE,))] * (area != 0) + [Peak(1200, 9, ())])
        for name, area in areas.items()
    ]
    return study_files(files, blank="blank", **keywords).rows[0].background


def test_the_command_prints_the_table(run, folder):
    outcome = run("study", folder, "--ladder", LADDER, "--blank", "blank")
    rows = {row["name"]: row for row in outcome.rows}
    assert outcome.status == 0
    assert list(outcome.rows[0]) == [
        *("name", "smiles", "cas", "formula", "ri", "ri_spread", "ri_pred", "confidence", "runs", "background", "note"),
        *RUNS,
    ]
    assert (rows["linalool"]["cas"], rows["linalool"]["formula"], rows["linalool"]["runs"]) == (
        "78-70-6",
        "C10H18O",
        "6",
    )
    assert [rows["methyl salicylate"][name] for name in ("control_1", "wounded_1")] == ["", "127700"]
    flagged = [name for name, row in rows.items() if row["background"]]
    assert flagged == ["styrene", "nonanal", "decamethylcyclopentasiloxane"]


def test_every_area_is_in_one_cell_or_traced_as_a_duplicate():
    files, given = [], Counter()
    for run in range(3):
        peaks = mixture(run, drift=-8 * run, wrong=1 / 3, missing=0.2)
        again = [peak._replace(ri=peak.ri + 0.3, area=peak.area - 500) for peak in peaks[::9]]
        listed = export(f"run{run}.csv", sorted(peaks + again))
        # One peak has neither a time nor an index, and another has the first one's number and time.
        first = listed.data.splitlines()[1].split(b",")
        more = b"99,,,77,,unknown,\n" + b",".join([*first[:3], b"88", b"", b"unknown", b""])
        files.append(listed._replace(data=listed.data + more))
        given.update((f"run{run}", area) for area in [77, 88, *(peak.area for peak in peaks + again)])
    sheets = workbook(files)
    header, *compounds = sheets["Compounds"]
    cells = Counter((run, area) for row in compounds for run, area in zip(header[11:], row[11:], strict=True) if area)
    traced = [dict(zip(sheets["Peaks"][0], row, strict=True)) for row in sheets["Peaks"][1:]]
    duplicates = Counter((peak["run"], peak["area"]) for peak in traced if peak["duplicate_of"])
    assert cells + duplicates == given == Counter((peak["run"], peak["area"]) for peak in traced)
    assert sorted(area % 1000 // 100 for _, area in duplicates) == [5] * len(duplicates) != []
    for peak in traced:
        row = sheets["Compounds"][peak["row"] - 1]
        assert row[0] == peak["name"]
        assert (row[header.index(peak["run"])] == peak["area"]) != bool(peak["duplicate_of"])


def test_the_papers_table_has_means_of_per_cent_area_and_class_totals():
    def sample(name, pinene, linalool):
        peaks = [Peak(935, pinene, ("CC1=CCC2CC1C2(C)C",)), Peak(1099, linalool, ("C=CC(C)(O)CCC=C(C)C",))]
        bleed = Peak(1157, 500, ("C[Si]1(C)O[Si](C)(C)O[Si](C)(C)O[Si](C)(C)O[Si](C)(C)O1",))
        return export(f"{name}.csv", [*(peak for peak in peaks if peak.area), bleed, Peak(1300, 10, ())])

    paper = workbook([sample("leaf_1", 30, 60), sample("leaf_2", 50, 40), sample("root", 0, 190)])["Paper"]
    rows = {row[0]: row[1:] for row in paper}
    assert rows["Compound"] == ("Class", "RI", "RI (pred.)", "leaf (n = 2)", "root")
    assert rows["α-Pinene"][:2] + rows["α-Pinene"][3:] == ("monoterpene hydrocarbon", 935, "40.0 ± 14.1", "\N{EN DASH}")
    assert rows["Oxygenated monoterpenes (1)"][3:] == ("50.0 ± 14.1", "95.0")
    assert rows["Of unknown class (1)"][3:] == rows["Unknown"][3:]
    assert (rows["Unknown"][3:], rows["Total identified"][3:]) == (("10.0 ± 0.0", "5.0"), ("90.0 ± 0.0", "95.0"))


def test_a_row_of_totals_is_no_peak():
    result = study_files(Upload("a.csv", b"RI,Name,Area\n1000,decane,30\n1200,dodecane,10\nTotal,,40\n"))
    assert [row.cells[0].percent for row in result.rows] == [75, 25]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_the_csv_has_a_byte_order_mark_if_the_exports_have(encoding):
    stream = io.BytesIO()
    study_files(Upload("a.csv", "ri,name\n935,alpha-pinene\n".encode(encoding)), stream)
    assert stream.getvalue().startswith("name,".encode(encoding)) and "α-pinene".encode() in stream.getvalue()


def test_the_csv_serves_as_a_library(folder, tmp_path):
    result = study_files(folder, tmp_path / "study.csv", ladder=LADDER)
    [row] = [row for row in result.rows if row.name == "methyl salicylate"]
    made = predict("methyl salicylate", library=read_library(tmp_path / "study.csv"))
    assert (made.ri, made.model) == (row.ri, "measured")


def test_patterns_are_expanded_and_the_studys_other_files_are_no_runs(folder):
    ladder = shutil.copy(LADDER, folder)
    study_files(folder, folder / "study.csv", ladder=ladder)
    (folder / "~$open.csv").write_text("lock")
    again = study_files([str(folder / "*.csv"), folder / "control_1.csv"], folder / "study.csv", ladder=ladder)
    assert ([run.name for run in again.runs], again.failed) == (RUNS, ())


def test_a_folder_may_have_a_folder_for_each_group(folder):
    for path in list(folder.iterdir()):
        group, _, number = path.stem.partition("_")
        (folder / group).mkdir(exist_ok=True)
        path.rename(folder / group / f"{number or 0}.csv")
    result = study_files(folder, blank=folder / "blank", ladder=LADDER)
    assert [run.group for run in result.runs if not run.is_blank] == ["control"] * 3 + ["wounded"] * 3


def test_raw_data_gives_way_to_its_export_and_is_named_if_it_has_none(folder):
    for name in ("control_1.qgd", "control_4.qgd", "blank.D/DATA.MS", "control_5.D/DATA.MS", "wounded_1.D/DATA.MS"):
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_bytes(bytes(100))
    (folder / "wounded_1.csv").rename(folder / "wounded_1.D" / "RESULTS.CSV")
    result = study_files(folder, ladder=LADDER)
    assert [run.name for run in result.runs] == RUNS
    assert [re.findall(r"control_\d\.\w+", failure) for failure in result.failed] == [
        ["control_4.qgd"],
        ["control_5.D"],
    ]


def test_a_workbook_may_have_a_sheet_for_each_run(folder, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Leaves, May"])
    for name in RUNS:
        sheet = book.create_sheet(name)
        for row in csv.reader((folder / f"{name}.csv").read_text().splitlines()):
            sheet.append(row)
    book.create_sheet("weights").append(["Name", "mg"])
    book.save(tmp_path / "all.xlsx")
    assert run_names(tmp_path / "all.xlsx") == RUNS
    assert not any("more)" in note for note in study_files(tmp_path / "all.xlsx", ladder=LADDER).notes)
    assert study_files(tmp_path / "all.xlsx", ladder=LADDER).table() == study_files(folder, ladder=LADDER).table()
    assert len(study_files(tmp_path / "all.xlsx", sheet="blank", ladder=LADDER).runs) == 1


@pytest.mark.parametrize("name", ["control_1.csv", "broken.csv"])
def test_no_input_is_written_over(folder, name):
    (folder / "broken.csv").write_text("notes of mine")
    before = (folder / name).read_bytes()
    with pytest.raises(DataError, match="would be lost"):
        study_files(folder, folder / name, ladder=LADDER)
    assert (folder / name).read_bytes() == before


def test_a_file_that_cannot_be_read_is_named_and_the_rest_go_on(run, folder):
    (folder / "control_2.csv").write_bytes(b"\x00\x01\x02" * 50)
    outcome = run("study", folder, folder / "absent.csv", "--ladder", LADDER)
    errors = [line for line in outcome.err.splitlines() if line.startswith("error:")]
    assert (outcome.status, len(errors)) == (1, 2)
    assert "absent.csv" in errors[0] and "control_2.csv" in errors[1]
    assert "control_3" in outcome.rows[0] and "control_2" not in outcome.rows[0]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "none of the 7 files could be read; .*--self-calibrate"),
        (["--ladder", LADDER, "--blank", "solvent"], "the blank 'solvent' is none of the runs, blank, control_1"),
        (["--ladder", LADDER, "--blank", "l", "--blank", "wounded"], "every run is a blank"),
        (["--ladder", LADDER, "--blank-ratio", "0"], "the blank ratio"),
        (["--ladder", LADDER, "-o", "out.sdf"], "csv, tsv or xlsx"),
        (["--ladder", LADDER, "-o", "out.json"], "csv, tsv or xlsx"),
    ],
)
def test_what_cannot_be_done_is_refused(run, folder, flags, message):
    outcome = run("study", folder, *flags)
    assert (outcome.status, outcome.out) == (2, "")
    assert re.search(message, outcome.err)


def test_a_table_is_not_written_under_a_pages_name(folder):
    with pytest.raises(DataError, match="csv, tsv or xlsx"):
        study_files(folder, folder / "study.html", ladder=LADDER)


def in_one_file(name, labels):
    rows = [f"{label},1,{1000 + place},{place + 1},{DECANE}" for place, label in enumerate(labels)]
    return Upload(name, "\n".join(["file name,peak,ri,area,smiles", *rows]).encode())


@pytest.mark.parametrize(
    ("files", "names"),
    [
        ({"x.csv": [r"C:\data\a10.FIN", r"C:\data\a2.FIN"]}, ["a2", "a10"]),
        ({"x.csv": [r"C:\may\a.D\DATA.MS", r"C:\june\a.D\DATA.MS"]}, ["june/a", "may/a"]),
        ({"may/a.csv": [""], "june/a.csv": [""], "b.csv": [""]}, ["b", "june/a", "may/a"]),
        ({"may/1.csv": [""], "may/2.csv": [""], "june/1.csv": [""]}, ["june/1", "may/1", "may/2"]),
        ({"a.csv": ["Sheet1"], "b.csv": ["oil 1.5"]}, ["a", "oil 1.5"]),
        ({"a.csv": ["oil"], "b.csv": ["oil"]}, ["a", "b"]),
        ({"a.csv": ["1", "2"], "b.csv": ["1"]}, ["a/1", "a/2", "b"]),
        ({"ri.csv": [""]}, ["ri_2"]),
    ],
)
def test_a_run_has_the_plainest_name_that_is_its_own(files, names):
    uploads = [in_one_file(name, labels) for name, labels in files.items()]
    assert [run.name for run in study_files(uploads).runs] == run_names(uploads) == names


@pytest.mark.parametrize(
    ("blank", "marked"),
    [("BLANK", ["blank", "blank_2"]), ("=blank", ["blank"]), ("oil_1", ["oil_1"]), ("oil_10.csv", ["oil_10"])],
)
def test_a_blank_is_part_of_a_name_or_a_file(blank, marked):
    files = [in_one_file(f"{name}.csv", [""]) for name in ("blank", "blank_2", "oil_1", "oil_10")]
    assert [run.name for run in study_files(files, blank=blank).runs if run.is_blank] == marked


def test_a_blank_that_is_not_marked_is_warned_of():
    files = [in_one_file(f"{name}.csv", [""]) for name in ("blank_1", "blank_2", "oil")]
    assert study_files(files, blank="blank_1").warnings[0].endswith("for a sample: blank_2; see --blank")


def test_a_blanks_file_need_not_be_among_the_others(folder):
    result = study_files(str(folder / "control*"), blank=folder / "blank.csv", ladder=LADDER)
    assert [(run.group, run.is_blank) for run in result.runs] == [("blank", True), *[("control", False)] * 3]


@pytest.mark.parametrize(
    ("areas", "reason"),
    [
        ({"blank": 100, "a1": 290, "a2": 300}, "in the blanks (the samples have 2.9 times as much)"),
        ({"blank": 100, "a1": 300, "a2": 300}, ""),
        ({"blank": 100, "a1": 0, "a2": 0}, "only in the blanks"),
        ({"blank": 100, "a1": 100, "a2": 100, "b1": 400, "b2": 300}, ""),
        ({"blank1": 100, "blank2": 0, "blank3": 0, "blank4": 0, "a1": 100, "a2": 100}, ""),
        ({"blank": None, "a1": None}, "in the blanks too, with no areas to compare"),
    ],
)
def test_the_samples_need_three_times_the_blanks_area(areas, reason):
    assert backgrounds(areas) == reason


def test_the_blank_ratio_can_be_set():
    assert backgrounds({"blank": 100, "a1": 500}, blank_ratio=10).startswith("in the blanks")


def test_a_peak_without_an_area_is_found_and_not_zero():
    files = [export("a.csv", [Peak(1000, None, (DECANE,))]), export("b.csv", [Peak(1200, 5, ())])]
    result = study_files(files)
    assert [(row["a"], row["b"]) for row in result.table()] == [("found", None), (None, 5)]
    assert result.warnings[0].startswith("there are no areas for a")


def test_the_table_of_samples_gives_groups_roles_and_ladders(folder):
    # The wounded runs were made later, when the alkanes came as much earlier as their peaks do.
    alkanes = list(csv.reader(LADDER.read_text().splitlines()))[1:]
    (folder / "later.csv").write_text("carbons,rt\n" + "".join(f"{n},{float(time) - 0.14}\n" for n, time in alkanes))
    lines = ["blank,,,blank", "control_1.csv,leaf,,", "control_2,leaf,,", "control_3,,,skip", "gone,leaf,,"]
    lines += [f"wounded_{number},cut,later.csv," for number in (1, 2, 3)]
    (folder / "samples.csv").write_text("\n".join(["Sample,Group,Ladder,Role", *lines]))
    result = study_files(folder, samples=folder / "samples.csv", ladder=LADDER)
    assert [(run.group, run.is_blank) for run in result.runs] == [
        ("blank", True),
        *[("leaf", False)] * 2,
        *[("cut", False)] * 3,
    ]
    assert max(abs(run.shift) for run in result.runs) < 2.5
    assert result.warnings == ("the table of samples lists runs that the study lacks: gone",)


@pytest.mark.parametrize(
    ("table", "message"),
    [("run,role\nblank,solvent\n", "the role of 'blank' is 'solvent'"), ("who,what\na,b\n", "needs the column run")],
)
def test_a_faulty_table_of_samples_is_refused(folder, write, table, message):
    with pytest.raises(DataError, match=message):
        study_files(folder, samples=write("samples.csv", table), ladder=LADDER)


def test_one_ladder_for_two_programmes_is_warned_of():
    files = [export(f"run{run}.csv", mixture(run), indices=False, pace=0.5 + run / 5) for run in (0, 1)]
    assert "one ladder cannot fit them all" in study_files(files, ladder=LADDER).warnings[0]


def test_each_compound_is_predicted_once_and_progress_runs_to_the_end(monkeypatch):
    asked, seen, predict_all = [], [], Engine.predict

    def counting(engine, sources, conditions):
        # The check on the phase also asks about the others.
        asked.extend(sources if conditions[0].phase.name == "DB-5" else [])
        return predict_all(engine, sources, conditions)

    monkeypatch.setattr(Engine, "predict", counting)
    study_files([export(f"run{run}.csv", mixture(run)) for run in range(4)], progress=lambda *step: seen.append(step))
    assert len(asked) == len(set(asked)) == len(mixture(0))
    assert seen == sorted(seen) and seen[-1] == (100, 100) and len(set(seen)) > 10
