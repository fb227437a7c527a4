"""Fit the general model to a file of standards."""

import os
from collections.abc import Sequence
from dataclasses import dataclass

from gcpredict.errors import DataError, GCPredictError, excerpt
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.compounds import Compound, Unidentified, read_compounds
from gcpredict.files.roles.indices import IndexSource
from gcpredict.files.text import Source as File
from gcpredict.fitting.adaptation import Fit, fit
from gcpredict.models.conditions import chemistry_without_data, phase_key
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.support.output import is_same_file
from gcpredict.workflows.common.results import Columns, Result, Skipped
from gcpredict.workflows.common.row_phases import StatedPhases, other_than, phase_or_none


@dataclass(frozen=True)
class FitResult(Result):
    """`lines` and `names` go by the `row` of each of the fit's standards."""

    fit: Fit
    lines: tuple[int, ...]
    names: tuple[str, ...]
    skipped: tuple[Skipped, ...]


def fit_file(
    path: File,
    phase: str,
    output: str | os.PathLike[str] | None = None,
    *,
    temperature: float | None = None,
    derivatize: str | None = None,
    scale: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> FitResult:
    """Fit as `gcpredict fit` does, and save the model if there is an `output`. Rows of another phase are skipped."""
    if output and isinstance(path, str | os.PathLike) and is_same_file(os.fspath(path), os.fspath(output)):
        raise DataError(f"writing the model over {path} would lose the standards; choose another name")
    known = phase_or_none(phase)
    family = known.family if known else ""
    with open_table(path, encoding, sheet) as table:
        roles = Roles(table, columns, other_than(family))
        compounds = [each for each in read_compounds(table, roles) if not isinstance(each.source, Unidentified)]
        index_of, stated = IndexSource(table, roles, find_scale(scale)), StatedPhases(table, roles)
    phases = [stated(each.record) for each in compounds]
    others = _other_phases(phases, phase, family)
    usable: list[Compound] = []
    indices, skipped = [], []
    for compound, own_phase in zip(compounds, phases, strict=True):
        try:
            if isinstance(compound.source, GCPredictError):
                raise compound.source
            if own_phase in others:
                raise DataError(f"it was measured on {excerpt(own_phase)}, not {phase}")
            indices.append(index_of(compound.record, family))
            usable.append(compound)
        except GCPredictError as error:
            skipped.append(Skipped(compound.record.line, str(error)))
    standards = [(each.source, ri) for each, ri in zip(usable, indices, strict=True)]
    try:
        fitted = fit(standards, phase, temperature, derivatize=derivatize, scale=scale)
    except DataError as error:
        if not skipped:
            raise
        why = f"the first at line {skipped[0].line}: {skipped[0].reason}"
        raise DataError(f"{error}; {len(skipped):,} rows of {table.name} were skipped, {why}") from None
    skipped += [Skipped(usable[place].record.line, reason) for place, reason in fitted.skipped.items()]
    if output is not None:
        fitted.save(output)
    notes = list(table.notes)
    if known is None:
        what = f"has no data ({chemistry})" if (chemistry := chemistry_without_data(phase)) else "is not a known column"
        notes.append(f"{excerpt(phase)} {what}, so the fit started from {fitted.base}, which suits it best")
    return FitResult(
        fitted,
        tuple(each.record.line for each in usable),
        tuple(each.name for each in usable),
        tuple(sorted(skipped, key=lambda each: each.line)),
        notes=tuple(notes),
    )


def _other_phases(stated: Sequence[str], phase: str, family: str) -> set[str]:
    """The stated names that are not this column. A file of one column may call it what it likes."""
    names = set(filter(None, stated))
    families = {name: known.family if (known := phase_or_none(name)) else phase_key(name) for name in names}
    if len(set(families.values())) == 1 and not (family and phase_or_none(min(names))):
        return set()
    return {name for name in names if families[name] != family and phase_key(name) != phase_key(phase)}
