"""Predictions beside measurements."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from statistics import fmean, median
from typing import NamedTuple

from gcpredict.errors import ConditionsError
from gcpredict.models import catalogue
from gcpredict.models.conditions import find_phase
from gcpredict.models.papers import PaperMeasurement, measured_slopes, paper_measurements
from gcpredict.prediction.engine import Engine, ModelName, Source
from gcpredict.prediction.predictor import Predictor
from gcpredict.prediction.result import Prediction
from gcpredict.resources import table_rows
from gcpredict.support.checks import positive

INDEX, SLOPE = "index", "slope"
IN_SAMPLE, HELD_OUT, YOURS = "in-sample", "held out", "your data"


class Errors(NamedTuple):
    """Absolute errors, summarised."""

    n: int
    mae: float
    median: float
    maximum: float

    @classmethod
    def of(cls, errors: Iterable[float]) -> "Errors":
        sizes = [abs(float(error)) for error in errors]
        return cls(len(sizes), fmean(sizes), median(sizes), max(sizes))


@dataclass(frozen=True)
class Comparison:
    """One measured index or slope. `sample` says whether the model was made from it."""

    name: str
    prediction: Prediction
    measured: float
    quantity: str = INDEX
    sample: str = YOURS

    @property
    def predicted(self) -> float | None:
        return self.prediction.ri if self.quantity == INDEX else self.prediction.slope

    @property
    def error(self) -> float | None:
        return None if self.predicted is None else round(self.predicted - self.measured, 4)


@dataclass(frozen=True)
class Summary:
    """`coverage` is the share of indices inside their interval, and `percent` the mean relative error of slopes."""

    model: str
    phase: str
    temperature_c: float | None
    quantity: str
    sample: str
    errors: Errors
    coverage: float | None
    percent: float | None
    claim: str


@dataclass(frozen=True)
class Validation:
    comparisons: tuple[Comparison, ...]
    summaries: tuple[Summary, ...]


def validate(
    measurements: Iterable[tuple[Source, float]] | None = None,
    phase: str | None = None,
    temperature: float | None = None,
    model: ModelName = catalogue.AUTO,
) -> Validation:
    """Compare predictions with (structure, measured index) pairs or, given none, with the papers' compounds."""
    if measurements is None:
        return summarise(_papers(phase, temperature, model))
    pairs = [(source, positive(ri, "a measured index")) for source, ri in measurements]
    predictions = Predictor(phase, temperature, model).predict_many(source for source, _ in pairs)
    return summarise([Comparison(p.input, p, ri) for p, (_, ri) in zip(predictions, pairs, strict=True)])


def summarise(comparisons: Sequence[Comparison]) -> Validation:
    claims = {
        (r["model"], r["phase"], r["quantity"], r["temperature_c"]): r["claim"] for r in table_rows("paper_claims.tsv")
    }
    groups: dict[tuple[str, str, float | None, str, str], list[Comparison]] = {}
    for each in comparisons:
        if each.error is not None:
            made = each.prediction
            temperature = made.temperature_c if each.quantity == INDEX else None
            groups.setdefault((made.model, made.phase, temperature, each.quantity, each.sample), []).append(each)
    summaries = []
    for key in sorted(groups, key=lambda key: (key[0], key[4] != IN_SAMPLE, key[1], key[3], key[2] or 0)):
        model, phase, temperature, quantity, sample = key
        members = groups[key]
        inside = [(each.prediction.low or 0) <= each.measured <= (each.prediction.high or 0) for each in members]
        relative = [abs((each.error or 0) / each.measured) for each in members if abs(each.measured) > 1e-9]
        claim = claims.get((model, phase, quantity, f"{temperature:g}" if temperature else ""), "")
        summaries.append(
            Summary(
                *key,
                Errors.of(each.error or 0 for each in members),
                fmean(inside) if quantity == INDEX else None,
                100 * fmean(relative) if quantity == SLOPE and relative else None,
                claim if sample == IN_SAMPLE else "",
            )
        )
    return Validation(tuple(comparisons), tuple(summaries))


def _papers(phase: str | None, temperature: float | None, model: ModelName) -> list[Comparison]:
    asked = Engine(model).model
    points = [
        point
        for point in paper_measurements()
        if (phase is None or find_phase(phase).name == point.phase) and temperature in (None, point.temperature)
    ]
    if asked is not None and asked.name != catalogue.GENERAL:
        points = [
            p
            for p in points
            if p.model == asked.name
            or (asked.name not in catalogue.MODEL_NAMES and find_phase(p.phase) in asked.phases)
        ]
    if not points:
        phases = ", ".join(dict.fromkeys(point.phase for point in paper_measurements()))
        raise ConditionsError(f"the papers have nothing for this model, phase and temperature; they cover {phases}")
    engines = {name: Engine(name if asked is None else model) for name in {point.model for point in points}}

    def compare(point: PaperMeasurement, measured: float, quantity: str) -> Comparison:
        engine = engines[point.model]
        [[prediction]] = engine.predict([point.smiles], [engine.conditions(point.phase, point.temperature)])
        # The general model was trained on the papers' compounds, all but Cook and Raushel's checks.
        held_out = point.held_out and (prediction.model == point.model or point.model == "cook1972")
        return Comparison(point.name, prediction, measured, quantity, HELD_OUT if held_out else IN_SAMPLE)

    # Cook and Raushel's slopes are their own cells again, so only Cha and Lee's are a test.
    slopes = measured_slopes([point for point in points if point.model == "cha1993"])
    return [compare(point, point.ri, INDEX) for point in points] + [compare(p, round(s, 4), SLOPE) for p, s in slopes]
