"""Find the structures and measured indices in a table."""

from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from rdkit import Chem

from gcpredict.errors import DataError, GCPredictError, StructureError
from gcpredict.files import msp, sdf
from gcpredict.files.cells import column_key, looks_like_number, text_of
from gcpredict.files.roles import Roles
from gcpredict.files.table import Record, Table
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import MAX_STRUCTURE_LENGTH

PLAUSIBLE_INDEX = (50.0, 20_000.0)
_LONGEST_MOLBLOCK = 20 * MAX_STRUCTURE_LENGTH


class Molblock(NamedTuple):
    """A connection table that is still text, so that workers can share the parsing. `spare` is a SMILES field."""

    text: str
    spare: str = ""


# A record's structure as its file gives it, or the reason why the record cannot be trusted.
RawStructure: TypeAlias = str | Molblock | DataError


class StructureSource:
    """Where a table keeps its structures: a column, or the SDF or MSP record itself."""

    def __init__(self, table: Table, chosen: str | None = None) -> None:
        self._own_place = table.kind if chosen is None and table.kind in ("sdf", "msp") else ""
        if self._own_place:
            keys = list(map(column_key, table.header))
            self.column = keys.index("smiles") if "smiles" in keys else None
        else:
            self.column = Roles(table, {"structure": chosen}).find("structure")
            if self.column is None:
                raise DataError(f"{table.name} has no column of SMILES or InChI; {table.listing()}")
            if not table.named and self.column is not None:
                table.header[self.column] = "smiles"

    def __call__(self, record: Record) -> RawStructure:
        if record.problem:
            return DataError(record.problem)
        if self._own_place == "msp":
            return msp.structure_of(record.raw)
        text = "" if self.column is None else text_of(record.cells[self.column])
        return Molblock(sdf.molblock_of(record.raw), text) if self._own_place else text


def load(structure: RawStructure) -> Any:
    """A molblock as a Mol or the error that says why not; anything else as it is. Call it under `quiet_rdkit`."""
    if not isinstance(structure, Molblock):
        return structure
    if len(structure.text) > _LONGEST_MOLBLOCK:
        return StructureError(f"the connection table is over the limit of {_LONGEST_MOLBLOCK:,} characters")
    # Left unsanitised, so that the structure check can refuse a huge molecule or name what is wrong with one.
    mol = Chem.MolFromMolBlock(structure.text, sanitize=False, removeHs=False)
    if mol is None:
        return StructureError("the connection table cannot be read")
    return mol if mol.GetNumAtoms() else structure.spare


class IndexSource:
    """Where a table keeps its measured indices. `family` picks among the three of a NIST record."""

    def __init__(self, table: Table, chosen: str | None, family: str) -> None:
        self._table, self._family = table, family
        by_record = table.kind == "msp" and chosen is None
        self._column = None if by_record else table.numeric_column("ri", "measured indices", chosen, "--ri-column")

    def __call__(self, record: Record) -> float:
        if self._column is None:
            indices = msp.measured_indices(record.raw)
            value = indices.get(self._family, indices.get(""))
        else:
            value = self._table.number(record, self._column, large=True)
        if value is None or value <= 0:
            raise DataError("there is no measured index")
        if not PLAUSIBLE_INDEX[0] <= value <= PLAUSIBLE_INDEX[1]:
            raise DataError(f"{value:g} is not a plausible retention index")
        return value

    def or_problem(self, record: Record) -> float | DataError:
        try:
            return self(record)
        except DataError as error:
            return error


class Compound(NamedTuple):
    """`structure` is text, a Mol, or the reason why the row has neither, which a predictor passes on."""

    record: Record
    name: str
    structure: Any

    @property
    def source(self) -> Any:
        return self.structure


def read_compounds(table: Table, column: Roles | str | None) -> Iterator[Compound]:
    if isinstance(column, Roles):
        column = str(column.require("structure") + 1) if column.is_chosen("structure") else None
    structure_of, names = StructureSource(table, column), table.column("name")
    if names is None and not table.named and structure_of.column == 0 and len(table.header) > 1:
        names = 1 if table.share_of(1, looks_like_number) < 0.5 else None
    for record in table.records:
        with quiet_rdkit():
            structure = load(structure_of(record))
        yield Compound(record, "" if names is None else text_of(record.cells[names]).strip(), structure)


class Measurement(NamedTuple):
    """A row of structure and measured index, or the reason why it is not one."""

    record: Record
    name: str
    structure: Any
    ri: float
    problem: str = ""


def read_measurements(table: Table, column: str | None, ri_column: str | None, family: str) -> Iterator[Measurement]:
    index_of = IndexSource(table, ri_column, family)
    for compound in read_compounds(table, column):
        ri = (
            compound.structure
            if isinstance(compound.structure, GCPredictError)
            else index_of.or_problem(compound.record)
        )
        yield Measurement(*compound, ri) if isinstance(ri, float) else Measurement(*compound, 0.0, str(ri))
