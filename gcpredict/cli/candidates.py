"""Structures given as arguments or as one file, as `rank` and `simulate` take them."""

import os
from argparse import Namespace
from collections.abc import Sequence
from typing import Any

from gcpredict.errors import DataError
from gcpredict.files.reading import kind_by_name
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import Prediction
from gcpredict.support.output import STANDARD_STREAM


def file_among(inputs: Sequence[str]) -> str | None:
    """A SMILES may have a dot, but never a file's ending."""
    files = [
        text
        for text in inputs
        if text == STANDARD_STREAM or ("." in text and kind_by_name(text)) or os.path.isfile(text)
    ]
    if files and len(inputs) > 1:
        raise DataError(f"give either structures or one file, not {files[0]} beside other inputs")
    return files[0] if files else None


def predict_all(structures: Sequence[Any], arguments: Namespace) -> list[Prediction]:
    engine = Engine(arguments.model, derivatize=arguments.derivatize)
    return engine.predict(structures, [engine.conditions(arguments.phase, arguments.temperature)])[0]
