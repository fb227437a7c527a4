"""Names that an instrument cut short."""

import csv

import pytest

from gcpredict import StructureError
from gcpredict.cli import main
from gcpredict.molecules.names.cuts import NameWidth
from tests.molecules.names.test_pitfalls import flat, found, needs_extra

FARNESENE, BULNESENE = "1,6,10-Dodecatriene, 7,11-dimethyl-", "Azulene, 1,2,3,5,6,7,8,8a-octahydro"


def cut_among(*names):
    width = NameWidth(names)
    return [name for name in names if width.reaches(name)]


def test_the_width_shows_in_names_that_stop_together():
    assert cut_among("Limonene", FARNESENE, "2-Hexenal, (E)-", BULNESENE) == [FARNESENE, BULNESENE]


@pytest.mark.parametrize(
    "names",
    [
        ("Limonene", FARNESENE),
        ("Limonene", "Benzene, 1,1'-methylenebis[4-methyl-"),
        ("Benzene, 1-ethyl-2,3-dimethyl-", "Benzene, 1-ethyl-2,4-dimethyl-", "Benzene, 2-ethyl-1,4-dimethyl-"),
        ("Hexadecanoic acid, methyl ester", "Octadecanoic acid, methyl ester"),
        (FARNESENE, BULNESENE, "Naphthalene, 1,2,3,4-tetrahydro-1,4-dimethyl-"),
    ],
)
def test_names_of_one_length_by_chance_are_whole(names):
    assert cut_among(*names) == []


def test_a_longer_name_further_down_ends_the_suspicion():
    width = NameWidth([FARNESENE, BULNESENE])
    assert not width.reaches("Naphthalene, 1,2,3,4-tetrahydro-1,4-dimethyl-") and not width.reaches(FARNESENE)


@needs_extra
@pytest.mark.parametrize(
    ("name", "whole"),
    [(FARNESENE, "beta-farnesene"), (BULNESENE, "alpha-bulnesene"), ("Tetradecanoic acid, methyl est", "C14:0 FAME")],
)
def test_the_only_known_name_that_fits_completes_it(name, whole):
    structure = found(name=name, is_cut=True)
    assert flat(structure) == flat(found(name=whole))
    assert not structure.has_stereo and "was completed as" in structure.warnings[0]


@needs_extra
@pytest.mark.parametrize("name", ["1,2-Benzenedicarboxylic acid, ", "Cyclohexane, 1-ethyl-2-pentyl-4-iodo-"])
def test_otherwise_it_is_refused(name):
    with pytest.raises(StructureError, match="cut short"):
        found(name=name, is_cut=True)


@needs_extra
@pytest.mark.parametrize("is_cut", [True, False])
@pytest.mark.parametrize(("name", "cas"), [(FARNESENE, "18794-84-8"), (BULNESENE, "3691-11-0")])
def test_a_cas_number_settles_it(name, cas, is_cut):
    structure = found(name=name, cas=cas, is_cut=is_cut)
    assert flat(structure) == flat(found(cas=cas)) and not structure.warnings


@needs_extra
def test_a_formula_shows_that_nothing_was_lost():
    name = "Cyclohexane, 1-ethyl-2-pentyl-4-iodo-"
    assert flat(found(name=name, formula="C13H25I", is_cut=True)) == flat(found(name=name))


@pytest.mark.parametrize(
    "name", ["Benzene, 1,2-dimethyl-,", "Benzene, 1-methyl-, (", "Hexadecanoic acid,", "Nonanal, ["]
)
def test_a_name_that_ends_in_a_comma_is_cut(name):
    with pytest.raises(StructureError, match="cut short"):
        found(name=name)


@needs_extra
def test_a_cut_among_the_descriptors_or_the_synonyms_leaves_the_skeleton():
    assert flat(found(name="Cyclohexanol, 2-ethyl-, (1.alpha.,2.b", is_cut=True)) == flat("CCC1CCCCC1O")
    assert flat(found(name="Nonanal $$ Pelargonaldehyde $$ Nonyl ald", is_cut=True)) == "CCCCCCCCC=O"


@needs_extra
def test_a_file_gives_its_width(tmp_path):
    given, made = tmp_path / "hits.csv", tmp_path / "out.csv"
    given.write_text(f'Name,Area\nLimonene,1\n"{FARNESENE}",2\n"{BULNESENE}",3\n')
    assert main(["batch", str(given), "-o", str(made)]) == 0
    rows = list(csv.DictReader(made.read_text(encoding="utf-8-sig").splitlines()))
    assert [row["ri_smiles"].count("C") for row in rows] == [10, 15, 15]


@needs_extra
def test_what_is_left_of_a_name_is_not_printed_as_a_smaller_molecules(tmp_path, capsys):
    given = tmp_path / "hits.csv"
    hits = [(1456, FARNESENE, ""), (1505, BULNESENE, ""), (1490, "Phenol, 2-(1,1-dimethylethyl)-4-met", "121-00-6")]
    given.write_text("RI,Name,CAS\n" + "".join(f'{ri},"{name}",{cas}\n' for ri, name, cas in hits))
    main(["rank", str(given), "--phase", "DB-5", "--best"])
    shown = capsys.readouterr().out
    assert "β-farnesene" in shown and "α-bulnesene" in shown and f"{hits[2][1]}…" in shown
