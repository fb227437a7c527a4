"""The Java process and the dictionary's index."""

import os
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from gcpredict.molecules.names import dictionary, opsin

needs_java = pytest.mark.skipif(not opsin.is_installed(), reason="the names extra is not installed")
# Answers as OPSIN does, with the number of its process for a SMILES.
STAND_IN = r"""
import os, sys, time
for line in sys.stdin:
    name = line.rstrip("\n")
    if name == "hang": time.sleep(60)
    if name == "crash": sys.exit("out of memory")
    print(f"a remark on {name}\n{os.getpid()}\t{name}", flush=True)
"""


@pytest.fixture
def stand_in(monkeypatch):
    session = opsin._Session()
    monkeypatch.setattr(opsin, "_session", session)
    monkeypatch.setattr(opsin, "_command", lambda: (sys.executable, "-c", STAND_IN))
    yield
    session.stop()


def test_one_process_answers_every_name(stand_in):
    names = [f"name {number} " + "x" * 300 for number in range(100)]
    with opsin.expecting(names):
        assert len({opsin.parse(name).smiles for name in ["first", *names]}) == 1


@pytest.mark.parametrize(("name", "cause"), [("hang", "took over"), ("crash", "out of memory")])
def test_a_failure_costs_only_its_own_name(stand_in, monkeypatch, name, cause):
    monkeypatch.setattr(opsin, "NAME_SECONDS", 1.0)
    with opsin.expecting([name]):
        before, after = opsin.parse("before"), opsin.parse("after")
    assert after.smiles not in ("", before.smiles)
    with pytest.raises(opsin.OpsinError, match=cause):
        opsin.parse(name)
    assert opsin.parse("later").smiles


def test_a_java_that_cannot_start_says_so(stand_in, monkeypatch, tmp_path):
    monkeypatch.setattr(opsin, "_command", lambda: (str(tmp_path / "java"),))
    with pytest.raises(opsin.OpsinError, match="did not start"):
        opsin.parse("ethane")


@needs_java
def test_odd_names_do_not_shift_the_answers(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("ethane\npropane", "ethane\tpropane", "methyl" * 1000 + "amine", "éthane", "", "no such name"):
        assert opsin.parse(name).smiles == ""
    assert opsin.parse("butane") == ("CCCC", False)
    assert opsin.parse("dichlorobenzene").ambiguous
    assert list(tmp_path.iterdir()) == []


@needs_java
def test_threads_get_their_own_answers():
    stems = ["pent", "hex", "hept", "oct", "non", "dec", "undec", "dodec"]
    with ThreadPoolExecutor(8) as pool:
        answers = list(pool.map(opsin.parse, [stem + "ane" for stem in stems]))
    assert [answer.smiles for answer in answers] == ["C" * carbons for carbons in range(5, 13)]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="there is no fork")
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_a_forked_child_leaves_the_parents_process_alone(monkeypatch):
    opsin.stop()
    monkeypatch.setattr(opsin, "_command", lambda: (sys.executable, "-c", STAND_IN))
    monkeypatch.setattr(opsin._session, "_answers", {})
    try:
        parents = opsin.parse("first").smiles
        if (child := os.fork()) == 0:
            status = 1
            try:
                status = int(opsin.parse("second").smiles == parents)
                opsin.stop()
            finally:
                os._exit(status)
        assert os.waitpid(child, 0)[1] == 0
        assert opsin.parse("third").smiles == parents
    finally:
        opsin.stop()


@pytest.fixture
def small_dictionary(monkeypatch, tmp_path):
    table = tmp_path / "chemical identifiers pubchem small.tsv"
    table.write_text(
        "1\t64-17-5\tC2H6O\t46\tCCO\tC2H6O/c1-2-3\tLFQSCWFLJHTTHZ-UHFFFAOYSA-N\tethanol\tspirit\tgrain alcohol;a[b]c\n"
        "2\t67-56-1\tCH4O\t32\tCO\tCH4O/c1-2\tOKKJLVBELUTLKV-UHFFFAOYSA-N\tmethanol\twood spirit\tspirit\t54841-71-3\n"
    )
    monkeypatch.setattr(dictionary, "_tables", lambda: (table,))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    dictionary._loaded_index.cache_clear()
    yield tmp_path / "cache"
    dictionary._loaded_index.cache_clear()


def smiles_of(records):
    return [record.smiles for record in records]


def test_the_dictionary_finds_rows_by_any_of_their_cells(small_dictionary):
    assert smiles_of(dictionary.by_name("Spirit")) == ["CCO", "CO"]
    assert smiles_of(dictionary.by_name("GRAIN-ALCOHOL") + dictionary.by_name("a(b)c")) == ["CCO", "CCO"]
    assert smiles_of(dictionary.by_inchikey("OKKJLVBELUTLKV-UHFFFAOYSA-N")) == ["CO"]
    assert [record.is_leading for record in dictionary.by_cas("67-56-1") + dictionary.by_cas("54841-71-3")] == [1, 0]
    assert dictionary.by_name("C2H6O") == dictionary.by_name("nothing") == []


def test_the_index_is_kept_and_a_damaged_one_is_rebuilt(small_dictionary, monkeypatch):
    dictionary.by_name("spirit")
    [kept] = (small_dictionary / "gcpredict").iterdir()
    whole = kept.read_bytes()
    for damaged in (whole[:-20], b"", b"junk"):
        dictionary._loaded_index.cache_clear()
        kept.write_bytes(damaged)
        assert smiles_of(dictionary.by_name("ethanol")) == ["CCO"]
        assert kept.read_bytes() == whole
    dictionary._loaded_index.cache_clear()
    monkeypatch.setattr(dictionary, "_build_index", None)
    assert smiles_of(dictionary.by_name("ethanol")) == ["CCO"]


def test_the_dictionary_works_where_no_cache_can_be_written(small_dictionary):
    small_dictionary.write_text("a file where the folder should be")
    assert smiles_of(dictionary.by_name("ethanol")) == ["CCO"]
