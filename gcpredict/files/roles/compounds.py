"""What each row of a table says about its compound."""

from collections.abc import Iterator
from typing import NamedTuple, TypeAlias

from gcpredict.errors import DataError, GCPredictError, StructureError
from gcpredict.files.cells import is_blank, looks_like_structure, means_totals, text_of
from gcpredict.files.formats import fields
from gcpredict.files.formats.keyed import KINDS as KEYED_KINDS
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.table import Record, Table
from gcpredict.molecules.description import Description
from gcpredict.molecules.identify import name_matters
from gcpredict.molecules.names.cuts import NameWidth
from gcpredict.molecules.names.placeholders import is_placeholder

# What the engine takes: a structure or a name, all that a record says, or the reason why the row cannot be trusted.
Source: TypeAlias = str | Description | GCPredictError


class Unidentified(StructureError):
    """A peak that the software did not name. There is nothing to predict, and nothing went wrong."""


class Compound(NamedTuple):
    record: Record
    name: str
    source: Source


class CompoundSource:
    """Reads a record's compound from its columns, or from an SDF, MSP or MGF record itself."""

    def __init__(self, table: Table, roles: Roles) -> None:
        self._table, self._roles = table, roles
        self._by_record = table.kind in KEYED_KINDS and not roles.is_chosen("structure")
        self.structure_column = None if self._by_record else roles.find("structure")
        self._name = roles.peek("name") if self._by_record else roles.find("name")
        self._derivative = None if self._by_record else roles.find("derivative")
        self.has_only_names = not self._by_record and self.structure_column is None
        if self._by_record:
            return
        if self.has_only_names and all(roles.find(role) is None for role in ("name", "cas", "inchikey")):
            if not roles.assume_names():
                raise DataError(
                    f"{table.name} has no column of SMILES, InChI, names or CAS numbers; {table.listing()}. "
                    "Choose one with --column",
                    field="columns",
                )
            self._name = roles.find("name")
        if not table.named and self.structure_column is not None:
            table.header[self.structure_column] = "smiles"
        self._holds_labels = self.structure_column in (self._name, roles.peek("cas"), roles.peek("inchikey"))
        self._width = NameWidth([] if self._name is None else table.texts(self._name))

    def __call__(self, record: Record) -> Source:
        if record.problem:
            return DataError(record.problem)
        if self._by_record:
            return _unless_unidentified(fields.describe(self._table.kind, record.raw))
        if self.structure_column is None:
            return _unless_unidentified(self._described(record))
        text = text_of(record.cells[self.structure_column])
        if is_blank(text) or (self._holds_labels and not looks_like_structure(text)):
            described = self._described(record)
            # In a plain list of structures, a blank is a fault.
            is_bare = not (self._table.layout or described.name or described.cas or described.inchikey)
            return text if is_bare else _unless_unidentified(described)
        if self._name is None and self._derivative is None:
            return text
        name, derivative = record.stated(self._name), record.stated(self._derivative)
        # Plain text is the cheapest to send to a worker.
        return Description((text,), name, derivative=derivative) if name_matters(name, derivative) else text

    def compound(self, record: Record) -> Compound:
        source = self(record)
        name = source.name if isinstance(source, Description) else ""
        return Compound(record, name or record.stated(self._name), source)

    def description(self, record: Record) -> Description:
        """All that the row says, where a prediction would need only its structure."""
        if record.problem:
            raise DataError(record.problem)
        if self._by_record:
            return fields.describe(self._table.kind, record.raw)
        structure = record.stated(self.structure_column)
        return self._described(record)._replace(structures=(structure,) if structure else ())

    def _described(self, record: Record) -> Description:
        cas, inchikey, formula = (record.stated(self._roles.find(role)) for role in ("cas", "inchikey", "formula"))
        name = record.stated(self._name)
        if not name and self._holds_labels and not (cas or inchikey):
            name = record.stated(self.structure_column)
        derivative = record.stated(self._derivative)
        return Description((), name, cas, inchikey, formula, derivative, is_cut=self._width.reaches(name))


def read_compounds(table: Table, roles: Roles) -> Iterator[Compound]:
    return map(CompoundSource(table, roles).compound, table.records)


def _unless_unidentified(description: Description) -> Source:
    if means_totals(description.name) and not description.structures:
        return Unidentified("a row of totals")
    has_number = any(digit in description.cas for digit in "123456789")
    if description.structures or has_number or description.inchikey or not is_placeholder(description.name):
        return description
    return Unidentified("not identified")
