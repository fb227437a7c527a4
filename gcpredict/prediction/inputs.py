"""What an input is read as, and how to speak of it in the input's own terms."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from gcpredict.errors import CoverageError, GCPredictError, StructureError, renumber_atoms
from gcpredict.models import Estimate
from gcpredict.models.expression import Expression, is_expression, parse_expression
from gcpredict.models.tokens import Place, Term
from gcpredict.molecules.description import Description, Molblock
from gcpredict.molecules.identify import identify
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.stability import cautions_by_place
from gcpredict.molecules.structures import Mol, Structure, canonical_smiles, read_plain_smiles, read_structure

Source: TypeAlias = str | Mol | Molblock | Description
Reading: TypeAlias = Structure | Expression | GCPredictError


def read(source: Source, derivatize: str | None) -> Reading:
    """Read a source that has been through `look_up`. Call it under `quiet_rdkit`."""
    if isinstance(source, GCPredictError):
        return source
    try:
        if isinstance(source, str) and is_expression(source):
            if derivatize:
                raise StructureError("a token expression cannot be derivatised; give a structure")
            return parse_expression(source)
        structure = identify(source, derivatize)
        return _in_canonical_order(structure) if structure.origin else structure
    except GCPredictError as error:
        return error.with_traceback(None)


def read_all(sources: Sequence[Source], derivatize: str | None) -> list[Reading]:
    """`read` for many."""
    if derivatize:
        return [read(source, derivatize) for source in sources]
    return [plain or read(source, None) for source, plain in zip(sources, read_plain_smiles(sources), strict=True)]


def input_warnings(structures: dict[int, Structure]) -> dict[int, tuple[str, ...]]:
    """What must be said whatever the model, by the places of the structures that have something."""
    warnings = {place: structure.warnings for place, structure in structures.items() if structure.warnings}
    places = list(structures)
    for number, cautions in cautions_by_place([each.mol for each in structures.values()]).items():
        warnings[places[number]] = warnings.get(places[number], ()) + cautions
    return warnings


def for_input(
    result: Estimate | GCPredictError, reading: Structure, warnings: tuple[str, ...]
) -> Estimate | GCPredictError:
    """A model's result with atoms numbered as in the input, and after its `input_warnings`."""
    if isinstance(result, Estimate):
        return result._replace(warnings=warnings + _renumbered(result.warnings, reading))
    if isinstance(result, CoverageError) and (numbers := reading.source_atoms):
        return CoverageError(renumber_atoms(str(result), numbers), [numbers[atom] for atom in result.atoms])
    return result


def structure_fields(given: str | None, kept: Source | Reading, derivatize: str | None) -> dict[str, Any]:
    """A Prediction's fields about its structure. `kept` is a structure, or a source to read again."""
    reading = kept
    if not isinstance(kept, Structure):
        with quiet_rdkit():
            reading = read(kept, derivatize)
    smiles, order = canonical_smiles(reading) if isinstance(reading, Structure) else (None, None)
    return {"input": (smiles or "") if given is None else given, "smiles": smiles, "_smiles_atoms": order}


def sum_fields(result: Estimate | GCPredictError, numbers: Sequence[int] | None) -> dict[str, Any]:
    """A Prediction's fields about its sum. `numbers` has the input's number for each atom, if they differ."""
    expression, terms = result.explain() if isinstance(result, Estimate) else (None, ())
    if numbers:
        terms = tuple(_term_for_input(term, numbers) for term in terms)
    return {"expression": expression, "terms": terms}


def text_of(source: Source) -> str | None:
    """What the user called this input, unless it came as a molecule."""
    if isinstance(source, Description):
        written = next((each for each in source.structures if isinstance(each, str)), "")
        called = source.name or source.cas or source.inchikey
        return (called or written if source.origin else written or called) or None
    return source if isinstance(source, str) else None


def _in_canonical_order(structure: Structure) -> Structure:
    """A name has no atom order, so atoms are numbered as in the SMILES that is shown."""
    smiles, _ = canonical_smiles(structure)
    again = read_structure(smiles)
    return structure._replace(mol=again.mol, labelled=again.labelled, source_atoms=again.source_atoms)


def _renumbered(warnings: tuple[str, ...], structure: Structure) -> tuple[str, ...]:
    if not structure.source_atoms:
        return warnings
    return tuple(renumber_atoms(text, structure.source_atoms) for text in warnings)


def _term_for_input(term: Term, numbers: Sequence[int]) -> Term:
    places = tuple(Place(tuple(numbers[atom] for atom in place.atoms), place.times) for place in term.places)
    return replace(term, atoms=tuple(numbers[atom] for atom in term.atoms), places=places)
