"""The project's own table of trivial names, which goes ahead of the dictionary and OPSIN."""

from collections import defaultdict
from functools import cache
from typing import NamedTuple

from gcpredict.molecules.names.spelling import key
from gcpredict.resources import table_rows

FILES = ("names/terpenoids.tsv", "names/aromas.tsv", "names/common.tsv")


class Entry(NamedTuple):
    names: tuple[str, ...]
    cas: tuple[str, ...]
    smiles: str
    inchikey: str


@cache
def entries() -> tuple[Entry, ...]:
    rows = (row for file in FILES for row in table_rows(file))
    return tuple(
        Entry(
            (row["name"], *filter(None, row["synonyms"].split("; "))),
            tuple(row["cas"].split()),
            row["smiles"],
            row["inchikey"],
        )
        for row in rows
    )


def by_name(name: str) -> Entry | None:
    return _by_key().get(key(name))


def by_cas(number: str) -> Entry | None:
    return _by_cas().get(number)


def of_skeleton(inchikey: str) -> list[Entry]:
    """The entries of this key's skeleton, in the table's order."""
    return _by_skeleton().get(inchikey[:14], [])


def isomers_of(name: str) -> list[Entry]:
    """The compounds that a name without its Greek letter or position could be: pinene, xylene, carene."""
    _, greek, stem = key(name).split("|")
    found = [] if greek else _by_family().get(stem.replace("?", ""), [])
    return found if len({entry.inchikey[:14] for entry in found}) > 1 else []


def shares_structure(entry: Entry) -> bool:
    """Whether another row has the same structure, because neither gives the configuration that tells them apart."""
    return sum(other.inchikey == entry.inchikey for other in of_skeleton(entry.inchikey)) > 1


@cache
def alkane_stems() -> dict[int, str]:
    """Meth, eth, prop and so on, by their number of carbons."""
    return {len(row.smiles): row.names[0].removesuffix("ane") for row in entries() if not row.smiles.strip("C")}


@cache
def stem_lengths() -> dict[str, int]:
    return {stem: length for length, stem in alkane_stems().items()}


@cache
def _by_key() -> dict[str, Entry]:
    return {key(name): entry for entry in entries() for name in entry.names}


@cache
def _by_cas() -> dict[str, Entry]:
    return {number: entry for entry in entries() for number in entry.cas}


@cache
def _by_skeleton() -> dict[str, list[Entry]]:
    skeletons = defaultdict(list)
    for entry in entries():
        skeletons[entry.inchikey[:14]].append(entry)
    return skeletons


@cache
def _by_family() -> dict[str, list[Entry]]:
    families = defaultdict(list)
    for entry in entries():
        name = entry.names[0]
        position, _, stem = name.partition("-")
        is_placed = position in ("o", "m", "p") or position.isdigit()
        families[key(stem if is_placed else name).rpartition("|")[2]].append(entry)
    return families
