"""What the first rows of a column say about it."""

import re
from collections.abc import Sequence

from gcpredict.errors import DataError
from gcpredict.files.cells import is_blank, looks_like_structure, read_number, text_of
from gcpredict.files.table import Table

_IDENTIFIERS = {
    "cas": re.compile(r"\d{2,7} ?- ?\d\d ?- ?\d"),
    "inchikey": re.compile(r"(InChIKey=)?[A-Z]{14}-[A-Z]{10}-[A-Z]"),
}
# Grades, flags and element symbols parse as SMILES too.
_LONGEST_SYMBOL = 2


def suits(table: Table, column: int, holds: str) -> bool:
    """Whether the values are mostly 'number' or 'text'. An empty column suits anything."""
    texts = [text for record in table.sample if not is_blank(text := text_of(record.cells[column]))]
    numeric = sum(_number(text.removesuffix("%")) is not None for text in texts)
    if holds == "any" or not texts:
        return True
    return 2 * numeric >= len(texts) if holds == "number" else 2 * numeric < len(texts)


def numbers(table: Table, column: int) -> list[float | None]:
    return [_number(record.cells[column]) for record in table.sample]


def varies_within_groups(table: Table, column: int, keys: Sequence[int]) -> bool:
    """Whether rows that share their keys mostly differ in this column. A blank key repeats the one above."""
    groups: dict[tuple[str, ...], list[float]] = {}
    key = ("",) * len(keys)
    for record, value in zip(table.sample, numbers(table, column), strict=True):
        key = tuple(text_of(record.cells[i]).strip() or above for i, above in zip(keys, key, strict=True))
        if value is not None and value > 0:
            groups.setdefault(key, []).append(value)
    several = [values for values in groups.values() if len(values) > 1]
    return 2 * sum(len(set(values)) > 1 for values in several) > len(several)


def identifier_column(table: Table, columns: Sequence[int], role: str) -> int | None:
    pattern = _IDENTIFIERS[role]
    return next((i for i in columns if table.share_of(i, lambda text: bool(pattern.fullmatch(text))) > 0.5), None)


def text_column(table: Table, columns: Sequence[int]) -> int | None:
    return next((i for i in columns if table.filled(i) and suits(table, i, "text")), None)


def lone_number_column(table: Table, columns: Sequence[int]) -> int | None:
    numeric = [i for i in columns if table.share_of(i, lambda text: _number(text) is not None) > 0.5]
    # Beside one column with decimals, whole numbers are identifiers or areas.
    numeric = [i for i in numeric if table.share_of(i, str.isdecimal) < 1] or numeric
    return numeric[0] if len(numeric) == 1 else None


def structure_columns(table: Table, columns: Sequence[int], beyond_doubt: bool) -> list[int]:
    """The columns that hold SMILES or InChI. Ask for `beyond_doubt` where names would do instead."""
    shares = {i: table.share_of(i, _parses) for i in columns}
    found = [i for i in columns if shares[i] >= 0.5]
    if not (found or beyond_doubt):
        found = [i for i in columns if shares[i] > 0.2]
    longer = [i for i in found if table.share_of(i, lambda text: len(text) > _LONGEST_SYMBOL and _parses(text))]
    return longer if longer or beyond_doubt else found


def _parses(text: str) -> bool:
    if text.startswith("InChI="):
        return True
    if len(text) >= 1000 or not looks_like_structure(text):
        return False
    from rdkit import Chem

    from gcpredict.molecules.rdkit_log import quiet_rdkit

    with quiet_rdkit():
        return Chem.MolFromSmiles(text, sanitize=False) is not None


def _number(cell: object) -> float | None:
    try:
        return read_number(cell)
    except DataError:
        return None
