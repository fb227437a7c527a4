"""The values that `batch` adds to some rows."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from rdkit import Chem

from gcpredict.errors import GCPredictError, StructureError
from gcpredict.files.roles.compounds import Source, Unidentified
from gcpredict.models.conditions import Conditions
from gcpredict.models.published import PublishedModel
from gcpredict.molecules.derivatives.declarations import declared_derivative
from gcpredict.molecules.description import Description
from gcpredict.molecules.identify import identify
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Structure, canonical_smiles
from gcpredict.prediction.engine import CHUNK_SIZE, Engine
from gcpredict.prediction.inputs import Reading

COLUMNS = ("ri_pred", "ri_low", "ri_high", "ri_phase", "ri_model", "ri_note")
STRUCTURE_COLUMNS = ("ri_smiles", "ri_source")
# The published rules gain nothing from arrays, and run faster while a few molecules stay in the processor's cache.
_PUBLISHED_STEP = 16


@dataclass
class Annotated:
    """A chunk's added values, row by row; which rows failed; and each input's structure, if one was asked for."""

    values: list[list[Any]] = field(default_factory=list)
    failed: list[int] = field(default_factory=list)
    structures: list[str] = field(default_factory=list)
    unidentified: int = 0
    has_prediction: bool = False


@dataclass(frozen=True)
class Annotator:
    """`structure_as` is 'smi' or 'sdf' where the output needs the structure in a form that the input lacks.

    Without `structure_columns`, a row's note has any structure that was looked up or built.
    """

    engine: Engine
    conditions: Sequence[Conditions]
    structure_columns: tuple[str, ...] = ()
    structure_as: str = ""

    def columns(self) -> list[str]:
        suffixes = [f"_{each.phase.name}".replace(" ", "_") for each in self.conditions]
        names = [name + suffix for suffix in (suffixes if len(suffixes) > 1 else [""]) for name in COLUMNS]
        return names + list(self.structure_columns)

    def __call__(self, sources: list[Source]) -> Annotated:
        step = _PUBLISHED_STEP if isinstance(self.engine.model, PublishedModel) else CHUNK_SIZE
        annotated = Annotated()
        with quiet_rdkit():
            for start in range(0, len(sources), step):
                self._annotate(sources[start : start + step], annotated)
        return annotated

    def failure(self, source: Source, reason: str) -> Annotated:
        """For a row that RDKit must not see again."""
        annotated = self([StructureError(reason)])
        if isinstance(source, str) and self.structure_as == "smi":
            annotated.structures = ["".join(source.split())]
        return annotated

    def _annotate(self, sources: list[Source], into: Annotated) -> None:
        readings, columns = self.engine.answer(sources, self.conditions)
        rows: list[list[Any]] = [[] for _ in sources]
        failed = set()
        for condition, column in zip(self.conditions, columns, strict=True):
            phase = condition.phase.name
            for place, (model, result) in enumerate(column):
                if isinstance(result, GCPredictError):
                    rows[place] += (None, None, None, phase, None, str(result).partition("\n")[0])
                    failed.add(place)
                else:
                    rows[place] += (result.ri, result.low, result.high, phase, model, "; ".join(result.warnings))
                    into.has_prediction = True
        for row, source, reading in zip(rows, sources, readings, strict=True):
            if isinstance(reading, Structure) and self._has_no_column_for(source, reading):
                smiles, origin = _structure_used(reading)
                row[-1] = "; ".join(filter(None, [f"predicted as {smiles} ({origin or 'as declared'})", row[-1]]))
            if self.structure_columns:
                row += _structure_used(reading)[: len(self.structure_columns)]
        unidentified = {place for place in failed if isinstance(sources[place], Unidentified)}
        into.failed += sorted(len(into.values) + place for place in failed - unidentified)
        into.unidentified += len(unidentified)
        into.values += rows
        if self.structure_as:
            into.structures += map(self._input_structure, self.engine.look_up(sources))

    def _has_no_column_for(self, source: Source, structure: Structure) -> bool:
        if structure.origin:
            return self.structure_columns != STRUCTURE_COLUMNS
        return type(source) is not str and not self.structure_columns and _is_built(source)

    def _input_structure(self, source: Any) -> str:
        """The input's own structure, even where the prediction is of a derivative or failed."""
        if isinstance(source, str) and self.structure_as == "smi" and not source.startswith("InChI="):
            return "".join(source.split()) or "*"
        if isinstance(source, Description):
            source = Description(source.structures)
        try:
            mol = identify(source).labelled
        except GCPredictError:
            mol = _as_drawn(source)
        if self.structure_as == "sdf":
            return Chem.MolToMolBlock(mol) if mol else ""
        return Chem.MolToSmiles(Chem.RemoveHs(mol, sanitize=False)) if mol else "*"


def structure_columns(
    engine: Engine, first_sources: list[Source], derivatizes: bool, is_named: bool
) -> tuple[str, ...]:
    """The columns that show what was predicted, for a file whose first rows have compounds to look up or to build."""
    if is_named or any(isinstance(each, Description) and each.origin for each in engine.look_up(first_sources)):
        return STRUCTURE_COLUMNS
    return STRUCTURE_COLUMNS[:1] if derivatizes or any(map(_is_built, first_sources)) else ()


def _is_built(source: Source) -> bool:
    """Whether the row gives a parent and declares a derivative. Many give the derivative itself."""
    if not isinstance(source, Description) or declared_derivative(source.name, source.derivative) is None:
        return False
    try:
        with quiet_rdkit():
            given, predicted = identify(Description(source.structures)), identify(source)
    except GCPredictError:
        return False
    return predicted.mol.GetNumAtoms() != given.mol.GetNumAtoms()


def _structure_used(reading: Reading) -> list[str | None]:
    return [canonical_smiles(reading)[0], reading.origin] if isinstance(reading, Structure) else [None, None]


def _as_drawn(source: Any) -> Any:
    """A salt or an ion has no prediction, but its drawing is not to be lost."""
    drawings = [each for each in getattr(source, "structures", ()) if not isinstance(each, str)]
    return Chem.MolFromMolBlock(drawings[0].text, sanitize=False, removeHs=False) if drawings else None
