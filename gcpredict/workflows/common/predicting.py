"""Predictions for a table's rows, each under its own conditions."""

from collections.abc import Sequence
from typing import TypeAlias

from gcpredict.errors import GCPredictError
from gcpredict.files.roles.compounds import Source
from gcpredict.models.conditions import Conditions
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import Prediction
from gcpredict.workflows.common.results import Progress, no_progress

Predicted: TypeAlias = dict[tuple[Conditions, Source], Prediction]
# Small enough for progress to move, and large enough for the general model's arrays to pay.
_STEP = 250


def predict_rows(
    engine: Engine,
    sources: Sequence[Source],
    conditions: Sequence[Conditions | GCPredictError],
    default: Conditions,
    progress: Progress = no_progress,
    made: Predicted | None = None,
) -> list[Prediction]:
    """A row whose conditions are an error fails with it. Exports repeat their hits, so each is kept in `made`."""
    rows = [
        (own, source) if isinstance(own, Conditions) else (default, own)
        for own, source in zip(conditions, sources, strict=True)
    ]
    made = {} if made is None else made
    for start in range(0, len(rows), _STEP):
        wanted: dict[Conditions, list[Source]] = {}
        for own, source in dict.fromkeys(rows[start : start + _STEP]):
            if (own, source) not in made:
                wanted.setdefault(own, []).append(source)
        for own, new in wanted.items():
            [predictions] = engine.predict(new, [own])
            made.update(((own, source), each) for source, each in zip(new, predictions, strict=True))
        progress(min(start + _STEP, len(rows)), len(rows))
    return [made[row] for row in rows]
