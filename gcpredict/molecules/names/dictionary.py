"""The identifier tables of the `chemicals` package, read without importing it.

An index of sorted 64-bit numbers, each a name's hash above its row's place, finds a row at once. It takes a second to
build, so it is kept in the user's cache folder if that can be written. Each hit is checked against its row, so a
stale or damaged index can miss a name but never give a wrong one.
"""

import os
import re
import sys
import tempfile
import threading
import zlib
from array import array
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gcpredict.molecules.names.opsin import package_folder

INDEX_VERSION = 1
# Best first. The large table is uncurated: only a row's first two names can be relied on there.
_FILES = {
    "chemical identifiers pubchem small.tsv": 7,
    "chemical identifiers example user db.tsv": 7,
    "chemical identifiers pubchem large.tsv": 2,
}
_CAS, _SMILES, _INCHI, _INCHIKEY, _NAMES = 1, 4, 5, 6, 7
_OFFSET_BITS = 30
_SHORTEST_SORTED, _SORTED_BYTES, _MOST_ROWS = 14, 32, 2000
_SAME_BRACKETS = bytes.maketrans(b"[{]};", b"(())\t")
_IGNORED = b" -._\r\n"
_building = threading.Lock()


class Record(NamedTuple):
    """`rank` is the place of what was asked for among the row's names; `is_leading` if that is near their head."""

    title: str
    smiles: str
    inchi: str
    rank: int
    is_leading: bool


def is_installed() -> bool:
    return bool(_tables())


def by_name(name: str) -> list[Record]:
    """The rows that list a name, those that spell it alike and list it early first."""
    wanted = _squeezed(name.encode())
    alike: list[Record] = []
    others: list[Record] = []
    for row in _rows(wanted):
        names = row.names()
        places = [place for place, each in enumerate(names) if _squeezed(each) == wanted]
        if places := [place for place in places if _is_meta_ethyl(names[place]) == _is_meta_ethyl(name.encode())]:
            is_alike = any(names[place].strip().lower() == name.lower().encode() for place in places)
            (alike if is_alike else others).append(row.record(places[0]))
    return sorted(alike, key=attrgetter("rank")) + sorted(others, key=attrgetter("rank"))


def by_cas(number: str) -> list[Record]:
    """The number's own row, then rows that list it among their names."""
    rows = _rows(_squeezed(number.encode()))
    own = [row.record(0) for row in rows if row.cells[_CAS] == number.encode()]
    return own or [record._replace(is_leading=False) for record in by_name(number)]


def names_of_cas(number: str) -> list[str]:
    rows = [row for row in _rows(_squeezed(number.encode())) if row.cells[_CAS] == number.encode()]
    return [name.decode(errors="replace").strip() for row in rows for name in row.names()]


def beginning_with(start: str) -> Iterator[tuple[str, Record]]:
    """The long names that begin so, punctuation apart, each with its row."""
    wanted = _squeezed(start.encode())
    with _building:
        names, places = _sorted_names()
    first, last = np.searchsorted(names, np.array([wanted, wanted[: _SORTED_BYTES - 1] + b"\xff"], names.dtype))
    for row in _read(dict.fromkeys(places[first:last][:_MOST_ROWS].tolist())):
        for rank, name in enumerate(row.names()):
            if _squeezed(name).startswith(wanted):
                yield name.decode(errors="replace").strip(), row.record(rank)


def by_inchikey(inchikey: str) -> list[Record]:
    """The rows of this key's skeleton, with the very stereoisomer first."""
    wanted = inchikey.encode()
    rows = [row for row in _rows(_squeezed(wanted[:14])) if row.cells[_INCHIKEY][:14] == wanted[:14]]
    return [row.record(0) for row in sorted(rows, key=lambda row: row.cells[_INCHIKEY] != wanted)]


def known_among(names: Iterable[str]) -> list[str]:
    """Those of many names that lead some row, for the price of a few look-ups."""
    names, index = list(names), _index()
    if not names or not len(index):
        return []
    hashes = np.array([zlib.crc32(_squeezed(name.encode())) for name in names], dtype=np.uint64)
    places = np.minimum(np.searchsorted(index, hashes << np.uint64(32)), len(index) - 1)
    likely = np.flatnonzero(index[places] >> np.uint64(32) == hashes)
    return [names[place] for place in likely if any(record.rank < 7 for record in by_name(names[place]))]


class _Row(NamedTuple):
    cells: list[bytes]
    leading: int

    def names(self) -> list[bytes]:
        return self.cells[_NAMES].replace(b";", b"\t").split(b"\t")

    def record(self, rank: int) -> Record:
        names = self.cells[_NAMES].decode(errors="replace").strip().split("\t")
        smiles, inchi = (self.cells[column].decode(errors="replace") for column in (_SMILES, _INCHI))
        return Record(names[1] if len(names) > 1 else names[0], smiles, inchi, rank, rank < self.leading)


def _squeezed(text: bytes) -> bytes:
    return text.lower().translate(_SAME_BRACKETS, _IGNORED)


def _is_meta_ethyl(name: bytes) -> bool:
    """Without its hyphen, m-ethylphenol is methylphenol."""
    return re.search(rb"(?i)\bm-eth", name) is not None


def _rows(squeezed: bytes) -> list[_Row]:
    index = _index()
    lowest = zlib.crc32(squeezed) << 32
    first, last = index.searchsorted(np.array([lowest, lowest | 0xFFFFFFFF], dtype=np.uint64)).tolist()
    return _read(index[first:last][:50].tolist())


def _read(places: Iterable[int]) -> list[_Row]:
    rows, tables = [], _tables()
    for number in places:
        table, offset = divmod(number & 0xFFFFFFFF, 1 << _OFFSET_BITS)
        if table < len(tables):
            with tables[table].open("rb") as file:
                file.seek(offset)
                cells = file.readline().split(b"\t", _NAMES)
            if len(cells) > _NAMES:
                rows.append(_Row(cells, _FILES[tables[table].name]))
    return rows


@cache
def _tables() -> tuple[Path, ...]:
    package = package_folder("chemicals")
    paths = [package / "Identifiers" / name for name in _FILES] if package else []
    return tuple(path for path in paths if path.is_file())


def _index() -> NDArray[np.uint64]:
    with _building:
        return _loaded_index()


@cache
def _loaded_index() -> NDArray[np.uint64]:
    if not _tables():
        return np.zeros(0, dtype=np.uint64)
    path = _index_path()
    with suppress(OSError, ValueError, EOFError):
        if path is not None and (kept := np.load(path, mmap_mode="r")).dtype == np.uint64 and kept.ndim == 1:
            return np.asarray(kept)
    index = _build_index()
    if path is not None:
        with suppress(OSError):
            _write_atomically(path, index)
    return index


def _build_index() -> NDArray[np.uint64]:
    hashes, places, counts = array("I"), array("I"), array("I")
    for place, cells in _all_rows():
        keys = set(_squeezed(b"\t".join((cells[_CAS], cells[_INCHIKEY][:14], cells[_NAMES]))).split(b"\t"))
        hashes.extend(map(zlib.crc32, keys))
        places.append(place)
        counts.append(len(keys))
    index = np.array(hashes, dtype=np.uint64) << np.uint64(32)
    index |= np.repeat(np.array(places, dtype=np.uint64), np.array(counts, dtype=np.intp))
    index.sort()
    return index


@cache
def _sorted_names() -> tuple[NDArray[np.bytes_], NDArray[np.uint32]]:
    """The beginnings of the long names in order, and their rows' places. Only a file of cut names pays for them."""
    beginnings, places = bytearray(), array("I")
    for place, cells in _all_rows():
        for name in _squeezed(cells[_NAMES]).split(b"\t"):
            if len(name) >= _SHORTEST_SORTED:
                beginnings += name[:_SORTED_BYTES].ljust(_SORTED_BYTES, b"\0")
                places.append(place)
    names = np.frombuffer(beginnings, f"S{_SORTED_BYTES}")
    order = np.argsort(names, kind="stable")
    return names[order], np.array(places, dtype=np.uint32)[order]


def _all_rows() -> Iterator[tuple[int, list[bytes]]]:
    for number, table in enumerate(_tables()):
        place = number << _OFFSET_BITS
        with table.open("rb") as file:
            for line in file:
                if len(cells := line.split(b"\t", _NAMES)) > _NAMES:
                    yield place, cells
                place += len(line)


def _index_path() -> Path | None:
    try:
        if folder := os.environ.get("XDG_CACHE_HOME") or (os.name == "nt" and os.environ.get("LOCALAPPDATA")):
            root = Path(folder)
        else:
            root = Path.home() / ("Library/Caches" if sys.platform == "darwin" else ".cache")
    except RuntimeError:
        return None
    sizes = "-".join(str(table.stat().st_size) for table in _tables())
    return root / "gcpredict" / f"names-{INDEX_VERSION}-{sizes}.npy" if root.is_absolute() else None


def _write_atomically(path: Path, index: NDArray[np.uint64]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    handle, draft = tempfile.mkstemp(dir=path.parent, suffix=".part")
    try:
        with os.fdopen(handle, "wb") as file:
            np.save(file, index)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


def _unlock_in_child() -> None:
    global _building
    _building = threading.Lock()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_unlock_in_child)
