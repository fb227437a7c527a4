"""Whatever identifies a compound, to the one structure that is predicted."""

import re
from collections.abc import Iterable
from typing import Any

from gcpredict.errors import StructureError
from gcpredict.molecules.derivatives.named_groups import check_named_groups, may_name_a_group
from gcpredict.molecules.description import Description, Molblock
from gcpredict.molecules.names.kinds import Kind, is_surely_expression, kind_of
from gcpredict.molecules.names.own_names import OwnNames
from gcpredict.molecules.names.placeholders import is_placeholder
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import Structure, first_that_reads, read_structure

__all__ = ["OwnNames", "identify", "is_placeholder", "look_up", "name_matters"]

# Near names cost more than all the rest, and nobody reads them by the thousand.
_MOST_HINTS, _HINTS_AMONG_JUNK, _MOST_MISSPELT = 40, 2, 200
_NO_ATOMS = re.compile(r"^  0  0.*V2000|^M  V30 COUNTS 0 ", re.MULTILINE)


def look_up(sources: Iterable[Any], own: OwnNames | None = None) -> list[Any]:
    """The sources, with each that needs a resolver replaced by a Description with its structure, or by its error.

    Everything else passes through unread, and loads no resolver. `own` names resolve first.
    """
    looked_up = list(sources)
    places = [place for place, source in enumerate(looked_up) if _may_need_resolver(source, own)]
    if not places:
        return looked_up
    from gcpredict.molecules.names.refusals import UnknownName
    from gcpredict.molecules.names.resolver import expecting

    distinct = list(dict.fromkeys(looked_up[place] for place in places))
    with expecting(distinct):
        answers = {source: _resolved(source, own) for source in distinct}
    unknown = {source: answer for source, answer in answers.items() if isinstance(answer, UnknownName)}
    hints = _MOST_HINTS if len(unknown) <= _MOST_MISSPELT else _HINTS_AMONG_JUNK
    for number, (source, error) in enumerate(unknown.items()):
        answers[source] = StructureError(error.with_near_names() if number < hints else str(error))
    for place in places:
        looked_up[place] = answers[looked_up[place]]
    return looked_up


def identify(source: Any, derivatize: str | None = None) -> Structure:
    """The structure to predict for a str, Mol, Molblock or Description. Call it under `quiet_rdkit`.

    A derivative that the source declares is built, and outranks `derivatize`. Raises StructureError.
    """
    if _may_need_resolver(source, None):
        (source,) = look_up([source])
    if isinstance(source, StructureError):
        raise source
    if isinstance(source, Description):
        from gcpredict.molecules.derivatives.declarations import declared_derivative

        structure = _described_structure(source)
        if declared := declared_derivative(source.name, source.derivative, source.formula):
            from gcpredict.molecules.derivatives.building import as_declared

            derivative = as_declared(structure, declared, derivatize)
            builds_named_group = declared.methyl_ester or declared.within_name
            check_named_groups(
                declared.parent_name, structure.mol, (derivative if builds_named_group else structure).mol
            )
            return derivative
        check_named_groups(source.name, structure.mol, structure.mol)
    else:
        structure = read_structure(source)
    if derivatize:
        from gcpredict.molecules.derivatives.building import derivative_of

        return derivative_of(structure, derivatize)
    return structure


def name_matters(name: str, derivative: str = "") -> bool:
    """Whether a record that has a structure may be changed or refused by its name or its derivative field."""
    from gcpredict.molecules.derivatives.declarations import declared_derivative

    return may_name_a_group(name) or declared_derivative(name, derivative) is not None


def _may_need_resolver(source: Any, own: OwnNames | None) -> bool:
    if isinstance(source, str):
        return kind_of(source) is not Kind.STRUCTURE
    if not isinstance(source, Description) or source.origin:
        return False
    if not any(map(_looks_like_structure, source.structures)):
        return True
    # A broken structure is otherwise found out by `identify`, which has no `own`.
    return own is not None and own.find(source) is not None and not _any_reads(source)


def _looks_like_structure(given: str | Molblock) -> bool:
    if isinstance(given, Molblock):
        return not _is_empty_table(given)
    return not isinstance(given, str) or (bool(given.strip()) and kind_of(given) is Kind.STRUCTURE)


def _is_empty_table(given: str | Molblock) -> bool:
    return isinstance(given, Molblock) and _NO_ATOMS.search(given.text, 0, 600) is not None


def _any_reads(description: Description) -> bool:
    try:
        with quiet_rdkit():
            first_that_reads(description.structures)
    except StructureError:
        return False
    return True


def _resolved(source: str | Description, own: OwnNames | None = None) -> str | Description | StructureError:
    from gcpredict.molecules.names.refusals import UnknownName
    from gcpredict.molecules.names.resolver import resolve, resolve_text

    try:
        with quiet_rdkit():
            if isinstance(source, str):
                return resolve_text(source, own) or source
            if not source.structures and is_surely_expression(source.name) and not (own and own.find(source)):
                return source.name.strip()
            filled = tuple(each for each in source.structures if not _is_empty_table(each))
            return resolve(source._replace(structures=filled), own)
    except UnknownName as error:
        return UnknownName(str(error), error.name)
    except StructureError as error:
        # Without its subclass, traceback and cause, an error is small and can be sent to a worker.
        return StructureError(str(error))


def _described_structure(description: Description) -> Structure:
    try:
        structure = first_that_reads(description.structures)
    except StructureError:
        has_identifier = description.cas or description.inchikey or not is_placeholder(description.name)
        if description.origin or not has_identifier:
            raise
        looked_up = _resolved(description)
        if not isinstance(looked_up, Description):
            raise
        description, structure = looked_up, first_that_reads(looked_up.structures)
    if not description.origin and not description.warnings:
        return structure
    warnings = description.warnings + structure.warnings
    return structure._replace(origin=description.origin, warnings=warnings, others=description.others)
