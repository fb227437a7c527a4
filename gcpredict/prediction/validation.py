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
from gcpredict.prediction.result import ALKANE, Prediction
from gcpredict.resources import table_rows
from gcpredict.retention.ladders.scales import find_scale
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
    *,
    derivatize: str | None = None,
    scale: str | None = None,
) -> Validation:
    """Compare predictions with (structure, measured index) pairs or, given none, with the papers' compounds."""
    if measurements is None:
        if derivatize is not None or find_scale(scale).name != ALKANE:
            raise ConditionsError("the papers' indices are of the compounds themselves, on the alkane scale")
        return summarise(_papers(phase, temperature, model))
    pairs = [(source, positive(ri, "a measured index")) for source, ri in measurements]
    engine = Engine(model, derivatize=derivatize, scale=scale, familiar=False)
    [predictions] = engine.predict([source for source, _ in pairs], [engine.conditions(phase, temperature)])
    return summarise([Comparison(p.input, p, ri) for p, (_, ri) in zip(predictions, pairs, strict=True)])


class _Series(NamedTuple):
    """What the comparisons of one Summary have in common."""

    model: str
    phase: str
    temperature: float | None
    quantity: str
    sample: str

    def order(self) -> tuple[object, ...]:
        return self.model, self.sample != IN_SAMPLE, self.phase, self.quantity, self.temperature or 0


def summarise(comparisons: Sequence[Comparison]) -> Validation:
    members: dict[_Series, list[Comparison]] = {}
    for each in comparisons:
        if each.error is not None:
            made = each.prediction
            temperature = made.temperature_c if each.quantity == INDEX else None
            series = _Series(made.model, made.phase, temperature, each.quantity, each.sample)
            members.setdefault(series, []).append(each)
    summaries = [_summary(series, members[series]) for series in sorted(members, key=_Series.order)]
    return Validation(tuple(comparisons), tuple(summaries))


def _summary(series: _Series, members: list[Comparison]) -> Summary:
    errors = Errors.of(each.error or 0 for each in members)
    inside = [(each.prediction.low or 0) <= each.measured <= (each.prediction.high or 0) for each in members]
    relative = [abs((each.error or 0) / each.measured) for each in members if abs(each.measured) > 1e-9]
    coverage = fmean(inside) if series.quantity == INDEX else None
    percent = 100 * fmean(relative) if series.quantity == SLOPE and relative else None
    return Summary(*series, errors, coverage, percent, _claim(series) if series.sample == IN_SAMPLE else "")


def _claim(series: _Series) -> str:
    """What the paper says of its own accuracy."""
    temperature = f"{series.temperature:g}" if series.temperature else ""
    wanted = {"model": series.model, "phase": series.phase, "quantity": series.quantity, "temperature_c": temperature}
    return next((row["claim"] for row in table_rows("published/claims.tsv") if wanted.items() <= row.items()), "")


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
    engines = {
        name: Engine(name if asked is None else model, familiar=False) for name in {point.model for point in points}
    }

    def compare(point: PaperMeasurement, measured: float, quantity: str) -> Comparison:
        engine = engines[point.model]
        [[prediction]] = engine.predict([point.smiles], [engine.conditions(point.phase, point.temperature)])
        # The general model was trained on the papers' compounds, all but Cook and Raushel's checks.
        held_out = point.held_out and (prediction.model == point.model or point.model == "cook1972")
        return Comparison(point.name, prediction, measured, quantity, HELD_OUT if held_out else IN_SAMPLE)

    # Cook and Raushel's slopes are their own cells again, so only Cha and Lee's are a test.
    slopes = measured_slopes([point for point in points if point.model == "cha1993"])
    return [compare(point, point.ri, INDEX) for point in points] + [compare(p, round(s, 4), SLOPE) for p, s in slopes]
