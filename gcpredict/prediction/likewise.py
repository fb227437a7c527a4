"""Further predictions to set beside one that is at hand."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TypeAlias

from gcpredict.models import catalogue
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import Prediction

# Benchmarks pass one of their own, whose model never saw the compounds.
PredictLike: TypeAlias = Callable[[Sequence[str], str, Prediction], list[Prediction]]


def predict_like(structures: Sequence[str], phase: str, like: Prediction) -> list[Prediction]:
    """The general model's predictions on this phase, at the temperature and on the scale of `like`."""
    engine = _engine(like.scale)
    return engine.predict(structures, [engine.conditions(phase, like.temperature_c)])[0]


@cache
def _engine(scale: str) -> Engine:
    return Engine(catalogue.GENERAL, scale=scale)
