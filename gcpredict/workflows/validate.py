"""Compare predictions with a file of measured indices."""

from dataclasses import dataclass

from gcpredict.errors import ConditionsError, DataError, GCPredictError
from gcpredict.files.reading import open_table
from gcpredict.files.roles.assignment import Roles
from gcpredict.files.roles.compounds import Compound, Unidentified, read_compounds
from gcpredict.files.roles.indices import IndexSource
from gcpredict.files.table import Record, Table
from gcpredict.files.text import Source as File
from gcpredict.identification.peaks import Peak
from gcpredict.identification.runs.wrong_phase import better_phase
from gcpredict.identification.runs.wrong_scale import all_far_off
from gcpredict.models import catalogue
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.engine import Engine, ModelName
from gcpredict.prediction.validation import Comparison, Validation, summarise
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.support.checks import check_temperature
from gcpredict.workflows.common.predicting import predict_rows
from gcpredict.workflows.common.results import Columns, Result, Skipped
from gcpredict.workflows.common.row_phases import RowConditions, other_than


@dataclass(frozen=True)
class ValidateResult(Result):
    """Of the file's `rows`, those that `failed` have no measurement or no prediction."""

    validation: Validation
    rows: int
    failed: tuple[Skipped, ...]


@dataclass(frozen=True)
class _Measurement:
    compound: Compound
    conditions: Conditions
    ri: float


def validate_file(
    path: File,
    *,
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.AUTO,
    derivatize: str | None = None,
    scale: str | None = None,
    columns: Columns | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
) -> ValidateResult:
    """Score the file as `gcpredict validate` does. A row that states its phase or temperature is predicted so."""
    engine = Engine(model, derivatize=derivatize, scale=scale, familiar=False)
    default = engine.conditions(phase, temperature)
    measurements, failed = [], []
    with open_table(path, encoding, sheet) as table:
        roles = Roles(table, columns, other_than(default.phase.family))
        compounds = read_compounds(table, roles)
        index_of = IndexSource(table, roles, find_scale(scale))
        conditions_of = RowConditions(table, roles, engine, default, phase is not None)
        temperatures = roles.find("temperature") if temperature is None else None
        for compound in compounds:
            try:
                conditions = _at_row_temperature(conditions_of(compound.record), table, compound.record, temperatures)
                if isinstance(compound.source, GCPredictError):
                    raise compound.source
                ri = index_of(compound.record, conditions.phase.family)
                measurements.append(_Measurement(compound, conditions, ri))
            except Unidentified:
                continue
            except GCPredictError as error:
                failed.append(Skipped(compound.record.line, str(error)))
    rows = len(measurements) + len(failed)
    if not rows:
        raise DataError(f"{table.name} has no rows")

    sources = [each.compound.source for each in measurements]
    predictions = predict_rows(engine, sources, [each.conditions for each in measurements], default)
    comparisons = []
    by_phase: dict[str, list[Peak]] = {}
    for measurement, made in zip(measurements, predictions, strict=True):
        comparisons.append(Comparison(measurement.compound.name or made.input, made, measurement.ri))
        by_phase.setdefault(made.phase, []).append(Peak(None, [made], index=measurement.ri))
        if made.error:
            failed.append(Skipped(measurement.compound.record.line, made.error))
    doubts = [better_phase(peaks) or all_far_off(peaks) for peaks in by_phase.values()]
    return ValidateResult(
        summarise(comparisons),
        rows,
        tuple(sorted(failed, key=lambda each: each.line)),
        notes=(*table.notes, *conditions_of.notes()),
        warnings=(*conditions_of.warnings, *filter(None, doubts)),
    )


def _at_row_temperature(
    conditions: Conditions | ConditionsError, table: Table, record: Record, column: int | None
) -> Conditions:
    if isinstance(conditions, ConditionsError):
        raise conditions
    if column is None:
        return conditions
    return conditions._replace(temperature=check_temperature(table.number(record, column)))
