"""What the first rows of a column say about it."""

import re
from collections.abc import Hashable, Sequence
from itertools import accumulate, groupby

from gcpredict.files.cells import looks_like_structure, number_or_none
from gcpredict.files.table import Table

_IDENTIFIERS = {
    "cas": re.compile(r"\d{2,7} ?- ?\d\d ?- ?\d"),
    "inchikey": re.compile(r"(InChIKey=)?[A-Z]{14}-[A-Z]{10}-[A-Z]"),
}
# Grades, flags and element symbols parse as SMILES too.
_LONGEST_SYMBOL = 2
# How papers say that a compound was identified, under a heading that others use for its name.
_EVIDENCE = re.compile(r"(?i:\W*\b(?:(?:gc.?)?ms|l?ri|rri|ki|rt|tr|o|s|std?|co.?(?:gc|inj\w*|i)|nmr)\b)+\W*")
# As a spreadsheet's 00:08:54 begins, and hardly a time of day.
_DURATIONS = ("00:", "0:")
# How integrators say that a peak began and ended: BB, VV 2, rBV, BMB*, SV, MI.
_CODE = re.compile(r"[r*]?[ABEFHIMNPRSTVXbdv]{1,3}\d?\*?(?: +[A-Z\d+]{1,2})?")
_LEAST_SHARE_OF_CODES = 0.8
_ABOUT_PEAKS = re.compile(
    r"(?i)(?<![a-z])(type|codes?|integration|mark|flags?|status|state|baseline|signal|detector|units?|factor)(?![a-z])"
)
_USUAL_INDICES = (300, 6000)
# Fewer rows than this in groups are a table's odd co-elutions, not lists of hits.
_LEAST_SHARE_IN_GROUPS = 0.25


def suits(table: Table, column: int, holds: str) -> bool:
    """Whether the values are mostly 'number' or 'text'. An empty column suits anything."""
    texts = table.statements(column)
    numeric = sum(number_or_none(text.removesuffix("%")) is not None or text.startswith(_DURATIONS) for text in texts)
    if holds == "any" or not texts:
        return True
    return 2 * numeric >= len(texts) if holds == "number" else 2 * numeric < len(texts)


def numbers(table: Table, column: int) -> list[float | None]:
    return [number_or_none(record.cells[column]) for record in table.sample]


def keys_by_row(table: Table, columns: Sequence[int]) -> list[tuple[str, ...]]:
    """Each row's cells in these columns. A blank repeats the one above."""
    keys, key = [], ("",) * len(columns)
    for record in table.sample:
        key = tuple(record.text(i) or above for i, above in zip(columns, key, strict=True))
        keys.append(key)
    return keys


def has_times(table: Table, column: int, blanks_repeat: bool) -> list[bool]:
    """Whether each row has a time. Libraries write 0 or -1 for none."""
    found: list[bool] = []
    for record in table.sample:
        repeats = blanks_repeat and bool(found) and not record.text(column)
        found.append(found[-1] if repeats else (number_or_none(record.cells[column]) or 0) > 0)
    return found


def searches_by_row(table: Table, hit_column: int) -> list[int]:
    """Which search each row belongs to, where each begins with hit 1."""
    return list(accumulate(int(number == 1) for number in numbers(table, hit_column)))


def varies_within_groups(table: Table, column: int, keys: Sequence[Hashable]) -> bool:
    """Whether rows that share their key mostly differ in this column."""
    groups: dict[Hashable, list[float]] = {}
    for key, value in zip(keys, numbers(table, column), strict=True):
        if value is not None and value > 0:
            groups.setdefault(key, []).append(value)
    several = [values for values in groups.values() if len(values) > 1]
    if sum(map(len, several)) < _LEAST_SHARE_IN_GROUPS * sum(map(len, groups.values())):
        return False
    return 2 * sum(len(set(values)) > 1 for values in several) > len(several)


def repeats_in_blocks(table: Table, column: int) -> bool:
    """As the numbers of peaks with several hits do, and neither row numbers nor ranks."""
    texts = table.statements(column)
    return len(list(groupby(texts))) == len(set(texts)) < len(texts)


def counts_hits(table: Table, column: int, time: int) -> bool:
    """Whether every row has its own number, though most share their time with a neighbour."""
    labels = table.statements(column)
    if not all(map(str.isdecimal, labels)) or len(set(labels)) < len(table.sample):
        return False
    sizes = [len(list(rows)) for _, rows in groupby(table.statements(time))]
    return 2 * sum(size for size in sizes if size > 1) > len(labels)


def holds_amounts(table: Table, column: int) -> bool:
    """Percentages or areas under a sample's name, as opposed to the numbers of samples."""
    values = [value for value in numbers(table, column) if value is not None]
    is_measured = any(value % 1 or value > 9999 for value in values)
    changes = len(list(groupby(values))) - 1
    return is_measured and suits(table, column, "number") and 2 * changes >= len(values)


def holds_evidence(table: Table, column: int) -> bool:
    """As in 'MS, RI'. Lone letters do not count, since they may be labels."""
    return table.share_of(column, lambda text: 1 < len(text) < 30 and bool(_EVIDENCE.fullmatch(text))) > 0.5


def holds_annotated_indices(table: Table, column: int) -> bool:
    """As in '962 ± 3(413)' or 'SemiStdNP=962'."""
    return table.share_of(column, lambda text: bool(re.match(r"(\w{1,12}=)?\d{3}", text))) > 0.5


def index_like(table: Table, columns: Sequence[int]) -> list[int]:
    low, high = _USUAL_INDICES
    return [i for i in columns if table.share_of(i, lambda text: low <= (number_or_none(text) or 0) <= high) > 0.8]


def identifier_column(table: Table, columns: Sequence[int], role: str) -> int | None:
    pattern = _IDENTIFIERS[role]
    return next((i for i in columns if table.share_of(i, lambda text: bool(pattern.fullmatch(text))) > 0.5), None)


def text_column(table: Table, columns: Sequence[int]) -> int | None:
    return next((i for i in columns if table.texts(i) and suits(table, i, "text") and not _holds_codes(table, i)), None)


def _holds_codes(table: Table, column: int) -> bool:
    return table.share_of(column, lambda text: bool(_CODE.fullmatch(text))) > _LEAST_SHARE_OF_CODES


def could_be_names(table: Table, column: int) -> bool:
    """For a column whose heading has no role."""
    is_about_peaks = _ABOUT_PEAKS.search(table.header[column]) is not None
    return text_column(table, [column]) == column and not is_about_peaks and not holds_evidence(table, column)


def lone_number_column(table: Table, columns: Sequence[int]) -> int | None:
    numeric = [i for i in columns if table.share_of(i, lambda text: number_or_none(text) is not None) > 0.5]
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
