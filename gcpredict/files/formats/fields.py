"""What the fields of an MSP, SDF or MGF record mean: its compound, its measured indices and its time."""

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from gcpredict.errors import DataError
from gcpredict.files.cells import read_number
from gcpredict.files.formats import mgf, msp, sdf
from gcpredict.files.formats.keyed import Field, field_key, keys_for, one_line
from gcpredict.files.roles.headings import Clarity, meanings
from gcpredict.molecules.description import Description, Molblock

INDEX_FIELD, ORIGIN_FIELD = "RETENTIONINDEX", "RI_ORIGIN"
PREDICTED, CALCULATED = "predicted", "calculated"
_FIELDS_OF = {"msp": msp.fields_of, "mgf": mgf.fields_of, "sdf": sdf.fields_of}
_NOTHING = {"", "-", "0", "n/a", "na", "nan", "none", "null", "inchi=", "inchi=n/a"}
_MOST_STRUCTURES = 8
_LONGEST_INDEX, _LONGEST_COMMENT = 300, 100_000

_NIST_PHASES = {
    "semistdnp": "DB-5",
    "stdnp": "DB-1",
    "stdpolar": "wax",
    "s": "DB-5",
    "n": "DB-1",
    "p": "wax",
    "any": "",
}
_BY_PHASE = re.compile(r"\b(SemiStdNP|StdNP|StdPolar|Any|[snp])\s*=\s*(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_NOT_MEASURED = re.compile(r"\b(?:est|estimat\w*|pred|predict\w*|theor\w*|computed|AI)\b|in.silico", re.IGNORECASE)
_ESTIMATE_AMONG_PHASES = re.compile(r"\b(?:AI|est|pred)\w*\s*=\s*[\d./]+", re.IGNORECASE)
_ANOTHER_INDEX = re.compile(
    r"\b(?:lee|fame|fiehn|delta|relative|lib|library|ref|reference|expected)\W*$", re.IGNORECASE
)
# The Golm database marks an index that it converted from another column, or that it lacks.
_GOLM_NAME = re.compile(r"M\d{6}_A\d{6}\S*?_(TRUE|PRED|FALSE)_[A-Z\d]+_[A-Z]+_(.*)")
_OUR_INDEX = re.compile(r"ri(?:_calculated)?(?:_\d+)?", re.IGNORECASE)

_STATEMENT_BREAK = re.compile(r'(?<!=)"|\n')
_NEXT_STATEMENT = re.compile(r"\s\w++=")
_LINE = re.compile(r"\s*+([^=:\"]{1,40})[=:](.*)")
_BARE_WORD = re.compile(
    r"(?<![\w-])((?:computed )?(?:SMILES|InChI)|InChIKey|CAS#?)\s*[=:]\s*\"?([^\s\"|]+)", re.IGNORECASE
)
_BARE_NUMBER = re.compile(
    r"(?<![\w.-])(RI|retention[ _]?index|RT|retention[ _]?time|SemiStdNP|StdNP|StdPolar)\s*[=:]\s*"
    r"\"?(\d+(?:[.,]\d+){0,2}(?:E\+?\d+)?(?: ?(?:min|sec|s\b))?)",
    re.IGNORECASE,
)
_WITH_UNIT = re.compile(r"(.*?\d)\s*\(?(min|m\b|sec|s\b)[a-z.]*\)?", re.IGNORECASE)
_RANGE = re.compile(r"(\d[\d.]*)-(\d[\d.]*)")


class Time(NamedTuple):
    """`unit` is 's' or 'min', or None if the record does not say."""

    value: float
    unit: str | None


class _Statements:
    """A record's fields, and after them what its comments and synonyms state in the manner of fields."""

    def __init__(self, kind: str, raw: str) -> None:
        self.fields = _FIELDS_OF[kind](raw)
        self.nested = [statement for field in self.fields for statement in _nested_in(field)]
        self._by_key: dict[str, list[Field]] = {}
        for field in self.fields + self.nested:
            value = field.value.strip().strip('"')
            if value.casefold() not in _NOTHING:
                self._by_key.setdefault(field_key(field.name), []).append(Field(field.name, value))

    def under(self, *keys: str) -> list[Field]:
        return [field for key in keys for field in self._by_key.get(key, ())]

    def has_own(self, name: str) -> bool:
        return any(field_key(field.name) == field_key(name) for field in self.fields)

    def values(self, meaning: str) -> list[str]:
        return [field.value for field in self.under(*keys_for(meaning))]

    def first(self, meaning: str) -> str:
        return next(iter(self.values(meaning)), "").partition("\n")[0]


# Callers ask several things of one record in turn.
_statements = lru_cache(maxsize=1)(_Statements)


def _nested_in(field: Field) -> Iterator[Field]:
    key = field_key(field.name)
    if key not in keys_for("comment") and key not in keys_for("synonym"):
        return
    for line in _STATEMENT_BREAK.split(field.value[:_LONGEST_COMMENT]):
        if "=" not in line and ":" not in line:
            continue
        bare = [*_BARE_WORD.finditer(line), *_BARE_NUMBER.finditer(line)]
        yield from (Field(found[1], found[2]) for found in bare if not _is_qualified(found))
        whole = _LINE.match(line)
        if whole and not any(found.start() < whole.start(2) for found in bare):
            yield Field(whole[1].strip(), _NEXT_STATEMENT.split(whole[2], maxsplit=1)[0].strip())


def _is_qualified(found: re.Match[str]) -> bool:
    """Whether the words around a number make it an estimate, or something other than this spectrum's index."""
    if found.re is not _BARE_NUMBER:
        return False
    before = re.split(r"[;|,\d]", found.string[max(0, found.start() - 40) : found.start()])[-1]
    remark = re.match(
        r"[\d/]*\s*(?:iu\s*)?(\([^)]{0,40}\)|[a-z.]+\s*(?:$|[;|,]))", found.string[found.end() : found.end() + 80]
    )
    words = " ".join(before.split()[-3:]) + " " + (remark[1] if remark else "")
    return bool(_NOT_MEASURED.search(words) or _ANOTHER_INDEX.search(before))


def describe(kind: str, raw: str) -> Description:
    """The compound of a record, with every structure that it holds, best first.

    Libraries often give the parent's structure and formula for a derivative's spectrum, so `formula` may be either's.
    """
    said = _statements(kind, raw)
    molblock = sdf.molblock_of(raw) if kind == "sdf" else ""
    drawn = [Molblock(molblock)] if sdf.has_atoms(molblock) else []
    inchis = ["InChI=" + re.sub("^(?:InChI=)+", "", text) for text in said.values("inchi") if "/" in text]
    written = list(dict.fromkeys(said.values("smiles") + inchis))[:_MOST_STRUCTURES]
    name = one_line(said.first("name"))
    golm = _GOLM_NAME.fullmatch(name)
    return Description(
        structures=(*drawn, *written),
        name=golm[2] if golm else name,
        # NIST writes "CAS#: 108-88-3; NIST#: 61211" on one line.
        cas=re.split(r";|\s+NIST", said.first("cas"))[0].strip(),
        inchikey=said.first("inchikey").removeprefix("InChIKey="),
        formula=said.first("formula"),
        derivative=said.first("derivative") or _implied_derivative(said),
    )


def _implied_derivative(said: _Statements) -> str:
    """Trimethylsilyl and methoxime groups, where a record gives only the formulas before and after."""
    parent, derivative = said.first("formula"), said.first("derivative_formula")
    if not parent or not derivative:
        return ""
    carbon, nitrogen, silicon = (_atoms(element, derivative) - _atoms(element, parent) for element in ("C", "N", "Si"))
    if carbon <= 0:
        return ""
    if min(nitrogen, silicon) < 0 or carbon != 3 * silicon + nitrogen:
        return f"derivative {derivative}"
    return "; ".join(f"{count} {group}" for count, group in ((silicon, "TMS"), (nitrogen, "MEOX")) if count)


def _atoms(element: str, formula: str) -> int:
    return sum(int(count or 1) for count in re.findall(rf"{element}(?![a-z])(\d{{0,4}})", formula))


def measured_indices(kind: str, raw: str) -> dict[str, float]:
    """A record's measured indices by phase family, under '' where no phase is named.

    Zero and negative values mean "none". A prediction or an estimate, ours or a library's, is not a measurement.
    What `index` calculated from the record's own time outranks all that is older. An index that cannot be read is a
    DataError.
    """
    said = _statements(kind, raw)
    if calculated := _calculated_index(said):
        return {"": calculated}
    indices: dict[str, float] = {}
    for field in _index_fields(said):
        value = _ESTIMATE_AMONG_PHASES.sub("", field.value[:_LONGEST_INDEX])
        if _NOT_MEASURED.search(value):
            continue
        by_phase = [Field(_NIST_PHASES[name.lower()], text) for name, text in _BY_PHASE.findall(value)]
        # NIST follows a median with its deviation and the number of measurements.
        unnamed = Field("", re.sub(r"(?<=\d)\s*(?:/\d+/\d+|iu|±.*)$", "", value))
        for family, text in by_phase or [unnamed]:
            if (number := read_number(text, large=True)) and number > 0:
                indices.setdefault(family, number)
    return indices


def indices_in(cell: str) -> dict[str, float]:
    """As `measured_indices`, for a table's cell that holds such a field, as in "SemiStdNP=1104/2/556"."""
    return measured_indices("msp", f"RI: {one_line(cell)}\n")


def _origin(said: _Statements) -> str:
    return " ".join(field.value.casefold() for field in said.under(field_key(ORIGIN_FIELD)))


def _index_fields(said: _Statements) -> list[Field]:
    golm = _GOLM_NAME.fullmatch(next((field.value for field in said.under("name")), ""))
    if golm and golm[1] != "TRUE":
        return []
    plain = said.under(*keys_for("index"))
    if _NOT_MEASURED.search(_origin(said)):
        # The origin is that of the record's own field; one inside a comment is older.
        keys = [field_key(INDEX_FIELD)] if said.has_own(INDEX_FIELD) else keys_for("index")
        own = {field.value.strip().strip('"') for field in said.fields if field_key(field.name) in keys}
        plain = [field for field in plain if field.value not in own or _BY_PHASE.search(field.value)]
    named_by_phase = said.under("semistdnp", "stdnp", "stdpolar")
    by_phase = [Field(field.name, f"{field_key(field.name)}={field.value}") for field in named_by_phase]
    as_headings = [field for field in said.fields if _heads_measured_indices(field.name)]
    return plain + said.under(*keys_for("other_index")) + as_headings + by_phase


@lru_cache(maxsize=4096)
def _heads_measured_indices(name: str) -> bool:
    """A converted table's column keeps its meaning, unless brackets may name a phase or it may be a copy of ours."""
    if re.search(r"[(\[]", name) or field_key(name).rstrip("0123456789") in keys_for("index"):
        return False
    return any(meaning.role == "ri" and meaning.clarity <= Clarity.CLEAR for meaning in meanings(name))


def _calculated_index(said: _Statements) -> float | None:
    """The newest index that `index` wrote: RI_CALCULATED, or in an SDF or a converted table, ri before ri_note."""
    names = [field.name.casefold() for field in said.fields] + [""]
    candidates = [
        field
        for place, field in enumerate(said.fields)
        if _OUR_INDEX.fullmatch(field.name) and ("calculated" in names[place] or names[place + 1].startswith("ri_note"))
    ]
    if not candidates and _origin(said) == CALCULATED:
        candidates = said.under(field_key(INDEX_FIELD))[:1]
    numbers = [read_number(field.value, ".", large=True) for field in candidates]
    return next((number for number in reversed(numbers) if number and number > 0), None)


def is_index_vacant(kind: str, raw: str, origin: str) -> bool:
    """Whether an index of this origin can go under RETENTIONINDEX without displacing or contradicting another."""
    said = _statements(kind, raw)
    try:
        if measured_indices(kind, raw):
            return False
        if _origin(said) == PREDICTED:
            # An earlier prediction stays, since the fields that describe it do.
            return origin != PREDICTED
        written = [read_number(field.value) for field in said.fields if field_key(field.name) in keys_for("index")]
    except DataError:
        # Something is written there, so it is not ours to replace.
        return False
    return not any(number and number > 0 for number in written)


def retention_time(kind: str, raw: str) -> Time | None:
    """A record's retention time; None if it has none, or 0 or less. A time that cannot be read is a DataError."""
    for field in _statements(kind, raw).under(*keys_for("time")):
        with_unit = _WITH_UNIT.fullmatch(field.value[:100])
        text = with_unit[1] if with_unit else field.value
        # MGF allows the span of the scans that were summed.
        span = _RANGE.fullmatch(text)
        ends = [read_number(end) for end in (span.groups() if span else [text])]
        value = sum(end or 0 for end in ends) / len(ends)
        if value > 0:
            return Time(value, _unit_in(with_unit[2] if with_unit else field_key(field.name)))
    return None


def _unit_in(text: str) -> str | None:
    text = text.casefold()
    if text == "m" or text.endswith(("min", "minutes")):
        return "min"
    return "s" if text.endswith(("s", "sec")) else None


def stated_column(kind: str, raw: str) -> str:
    """The column or phase that a record says it was measured on, as written; '' if it does not say."""
    return _statements(kind, raw).first("column")
