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
    assert f"cannot be told from {NEROL}" in run("rank", "--ri", 1254, GERANIOL, NEROL).out
    assert "need --ri" in run("rank", GERANIOL).err
