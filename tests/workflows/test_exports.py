"""From an untouched export to indices and verdicts."""

import pytest

from tests.conftest import CASES
from tests.files.exports.reading import workbook
from tests.files.exports.test_listings import CHROMATOF
from tests.files.exports.test_shimadzu import PEAK_ROWS, hit_rows

LADDER = ("--ladder", CASES / "ladder.csv")
PHASE = ("--phase", "DB-5")
WITH_HITS = ["shimadzu.txt", "masshunter.csv", "leco.csv", "chemstation_hits.txt"]


def verdicts(rows):
    """By the first word of each name."""
    return {row["name"].partition(" ")[0]: row["verdict"] for row in rows}


@pytest.mark.parametrize("ladder", ["ladder.csv", "ladder_seconds.csv"])
@pytest.mark.parametrize("name", [*WITH_HITS, "chemstation_areas.txt"])
def test_two_peaks_whatever_the_files_name(run, write, name, ladder):
    outcome = run("index", write("export", (CASES / name).read_bytes()), "--ladder", CASES / ladder)
    assert (outcome.status, sorted({row["ri"] for row in outcome.rows})) == (0, ["1030.0", "1104.0"])


@pytest.mark.parametrize("name", ["amdis.elu", "spectrum.mgf"])
def test_a_spectrum_is_one_peak(run, name):
    outcome = run("index", CASES / name, "--ladder", CASES / "ladder_seconds.csv")
    assert [row["ri"] for row in outcome.rows] == ["1030.0"]


@pytest.mark.parametrize("name", WITH_HITS)
def test_limonene_and_nonanal_are_plausible(run, name):
    found = verdicts(run("rank", CASES / name, *LADDER, *PHASE, "--format", "csv").rows)
    assert (found["Limonene"], found["Nonanal"]) == ("plausible", "plausible")


@pytest.mark.parametrize("ending", ["csv", "xlsx"])
@pytest.mark.parametrize("name", [*WITH_HITS, "amdis_report.txt", "msdial.txt"])
def test_our_output_read_again_uses_the_index_that_we_wrote(run, write, tmp_path, name, ending):
    first, second = tmp_path / f"first.{ending}", tmp_path / f"second.{ending}"
    wrong = write("wrong.csv", "carbon number,RT (min)\n15,3\n20,13\n")
    assert run("index", CASES / name, "--ladder", wrong, "-o", first).status == 0
    assert run("index", first, *LADDER, "-o", second).status == 0
    rows = run("rank", second, *PHASE, "--format", "csv").rows
    assert verdicts(rows)["Nonanal"] == "plausible"
    header = list(run("index", second, *LADDER).rows[0])
    assert len([heading for heading in header if heading.startswith(("Peak", "Alignment"))]) == 1


def test_shimadzus_library_index_never_becomes_the_measurement(run, tmp_path):
    run("batch", CASES / "shimadzu.txt", *PHASE, "-o", tmp_path / "flat.csv")
    for path in (CASES / "shimadzu.txt", tmp_path / "flat.csv"):
        outcome = run("rank", path, *PHASE)
        assert (outcome.status, "plausible" in outcome.out) == (2, False)


def test_msdials_unknown_is_passed_over(run):
    outcome = run("rank", CASES / "msdial.txt", *PHASE, "--format", "csv")
    assert (outcome.status, verdicts(outcome.rows)) == (0, {"": "", "Nonanal": "plausible"})
    assert "warning" not in outcome.err


def test_nist_hits_with_an_index(run):
    rows = run("rank", CASES / "nist_hits.txt", "--ri", 1104, *PHASE, "--format", "csv").rows
    assert [(row["name"], row["rank"]) for row in rows] == [("Nonanal", "1"), ("1-Octanol", "2")]


def test_gnps_gives_three_predictions(run):
    outcome = run("batch", CASES / "gnps_hits.tsv", *PHASE)
    assert (outcome.status, [bool(row["ri_pred"]) for row in outcome.rows]) == (0, [True] * 3)


def test_the_same_peak_of_two_runs_stays_apart(run, write):
    text = (CASES / "shimadzu.txt").read_text() + "\n"
    both = write("both.txt", text + text.replace("run1", "run2").replace("7.600", "11.500"))
    rows = run("rank", both, *LADDER, *PHASE, "--format", "csv").rows
    limonene = [(row["run"], row["verdict"]) for row in rows if row["peak"] == "1"]
    assert limonene == [("run1.qgd", "plausible"), ("run2.qgd", "rejected")]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("export.csv", (CASES / "shimadzu.txt").read_bytes()),
        ("pasted.xlsx", workbook(peaks=PEAK_ROWS, search=hit_rows(2, 3))),
        ("leco.xlsx", workbook(peaks=CHROMATOF, notes="made on Monday")),
    ],
    ids=["text", "pasted", "listing"],
)
def test_an_export_is_not_replaced_by_its_flat_table(run, write, name, content):
    path = write(name, content)
    assert run("index", path, *LADDER, "-o", path).status == 2
    assert path.read_bytes() == content
