"""A fitted model as versioned JSON. It holds every increment, so later releases give the same answers from it."""

import hashlib
import json
import math
import os
import re
from typing import Any

import numpy as np

from gcpredict import __version__
from gcpredict.errors import DataError, GCPredictError
from gcpredict.models.conditions import Phase, known_phases
from gcpredict.models.general.interval import FEATURES, FEATURES_SINCE
from gcpredict.models.general.model import GeneralModel
from gcpredict.models.general.rules import RULES_VERSION
from gcpredict.models.general.table import Column, IncrementTable, level_of, levels
from gcpredict.support.checks import check_temperature
from gcpredict.support.output import atomic_output

FORMAT = "gcpredict-model"
FORMAT_VERSION = 1
TOKEN_FIELDS = ("increment", "slope", "nonpolar", "polar", "support", "phase_support")
_LARGEST_FILE = 200_000_000
_TOKEN_NAME = re.compile(r"[A-Za-z]+[0-9]*:[A-Za-z0-9_:/=#~.\-]+")


def write_model(path: str | os.PathLike[str], model: GeneralModel, summary: dict[str, Any]) -> None:
    """`summary` describes the fit for a human reader, and is not read back."""
    phase, table = model.phases[0], model.table
    column = table.columns[phase.family]
    arrays = (column.increments, column.slopes, table.nonpolar, table.polar, column.support, column.phase_support)
    content = {
        "phase": phase.name,
        "family": phase.family,
        "polarity": column.polarity,
        "temperature_c": model.temperature,
        "interval": column.interval,
        "token_fields": list(TOKEN_FIELDS),
        "tokens": dict(zip(table.names, (np.column_stack(arrays).round(4) + 0.0).tolist(), strict=True)),
    }
    head = {"format": FORMAT, "format_version": FORMAT_VERSION, "rules_version": RULES_VERSION}
    head |= {"written_by": f"gcpredict {__version__}", "fit": summary, "checksum": _checksum(content)}
    text = json.dumps(head | content, allow_nan=False).replace('], "', '],\n"')
    with atomic_output(path) as stream:
        stream.write(text.encode() + b"\n")


def read_model(path: str | os.PathLike[str]) -> GeneralModel:
    name = os.fspath(path)
    try:
        with open(path, "rb") as stream:
            document = json.loads(stream.read(_LARGEST_FILE))
    except OSError as error:
        raise DataError(f"cannot read {name}: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise DataError(f"{name} is damaged or is not a model file: it is not complete JSON") from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise DataError(f"{name} is not a model file written by gcpredict fit")
    for key, newest in (("format_version", FORMAT_VERSION), ("rules_version", RULES_VERSION)):
        version = document.get(key)
        if type(version) is not int or version < 1:
            raise DataError(f"{name} is damaged: it has no valid {key}")
        if version > newest:
            raise DataError(f"{name} has {key} {version}, newer than this release reads ({newest}); upgrade gcpredict")
    try:
        return _model(name, document)
    except KeyError as error:
        raise DataError(f"{name} is damaged: {error} is missing") from None
    except (TypeError, ValueError, AttributeError, OverflowError, GCPredictError) as error:
        raise DataError(f"{name} is damaged: {error}") from None


def _model(name: str, document: dict[str, Any]) -> GeneralModel:
    keys = ("phase", "family", "polarity", "temperature_c", "interval", "token_fields", "tokens")
    content = {key: document[key] for key in keys}
    if _checksum(content) != document["checksum"]:
        raise ValueError("its numbers do not match its checksum")
    names = list(content["tokens"])
    if not names or not all(_TOKEN_NAME.fullmatch(token) and level_of(token) in levels() for token in names):
        raise ValueError("it has a token that no rule gives")
    numbers = np.array(list(content["tokens"].values()), float).reshape(len(names), len(TOKEN_FIELDS))
    stored = [each for since, added in FEATURES_SINCE.items() if since <= document["rules_version"] for each in added]
    interval = {feature: float(content["interval"][feature]) if feature in stored else 0.0 for feature in FEATURES}
    if not np.isfinite(numbers).all() or not all(0 <= value < math.inf for value in interval.values()):
        raise ValueError("it has a number that is out of range")
    increments, slopes, nonpolar, polar, support, phase_support = numbers.T.copy()
    column = Column(increments, slopes, support, phase_support, float(content["polarity"]), interval)
    phase = Phase(str(content["phase"]), str(content["family"]))
    phase = next((known for known in known_phases() if known[:2] == phase[:2]), phase)
    table = IncrementTable(names, nonpolar, polar, {phase.family: column})
    return GeneralModel(name, table, (phase,), check_temperature(content["temperature_c"]))


def _checksum(content: dict[str, Any]) -> str:
    """Of the values, not the text, so that reformatting the JSON does no harm."""
    values = json.loads(json.dumps(content), parse_int=float)
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()
