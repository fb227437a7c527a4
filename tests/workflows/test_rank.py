import pytest

from gcpredict import predict, rank
from gcpredict.prediction.ranking import weigh

LINALOOL, GERANIOL, NEROL = "C=CC(C)(O)CCC=C(C)C", "CC(C)=CCC/C(C)=C/CO", "CC(C)=CCC/C(C)=C\\CO"


def test_candidates_are_ordered_rejected_and_failed():
    ranking = rank(1099, [GERANIOL, "C(", LINALOOL], "DB-5")
    assert [(c.position, c.rank, c.verdict) for c in ranking] == [
        (2, 1, "plausible"),
        (0, 2, "rejected"),
        (1, None, "failed"),
    ]
    assert ranking[1].difference == pytest.approx(predict(GERANIOL).ri - 1099)
    assert ranking[0].probability + ranking[1].probability == pytest.approx(1)


def test_each_candidate_is_judged_by_its_own_error():
    assert weigh(60, 100, 10)[0] > weigh(50, 15, 10)[0]
    assert weigh(50, 40, 30)[1] == pytest.approx(0.1, abs=1e-3)


def test_isomers_that_cannot_be_told_apart_are_named():
    twins = {c.position: c.inseparable for c in rank(1250, [GERANIOL, NEROL, LINALOOL, "CCCCCCCCCCO"])}
    assert twins == {0: (1,), 1: (0,), 2: (), 3: ()}


def test_an_alkane_has_only_the_measurements_tolerance():
    assert [rank(measured, ["C" * 10])[0].verdict for measured in (1004, 1040)] == ["plausible", "rejected"]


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
    assert f"cannot be told from {NEROL}" in run("rank", "--ri", 1254, GERANIOL, NEROL).out
    assert "need --ri" in run("rank", GERANIOL).err
