"""A request's fields, each checked for its type. Nothing in a request is ever taken for a path."""

import base64
import json
import math
from collections.abc import Collection
from difflib import get_close_matches
from typing import Any

from gcpredict.errors import DataError, blaming, excerpt
from gcpredict.files.text import Upload
from gcpredict.models.conditions import find_phase
from gcpredict.molecules.derivatives.building import check_reagent
from gcpredict.retention.ladders.scales import find_scale
from gcpredict.support.checks import check_temperature

MOST_UPLOAD_BYTES = 50_000_000
# Base64 takes four characters for three bytes.
MOST_REQUEST_BYTES = MOST_UPLOAD_BYTES * 4 // 3 + 1_000_000
TOO_LARGE = f"the page takes {MOST_UPLOAD_BYTES // 1_000_000} MB of files at most; use the gcpredict command for more"
_LONGEST_TEXT = 400_000
_LONGEST_FILE_NAME = 120
_MOST_UNKNOWN_NAMED = 10
_CHECKS: dict[str, Any] = {
    "phase": find_phase,
    "temperature": check_temperature,
    "derivatize": check_reagent,
    "scale": find_scale,
}


class Form:
    def __init__(self, body: bytes) -> None:
        try:
            values = json.loads(body)
        except (ValueError, RecursionError):
            values = None
        if not isinstance(values, dict):
            raise DataError("the request must be a JSON object")
        self._values: dict[str, Any] = values

    def unknown_fields(self, known: Collection[str]) -> list[str]:
        """A warning for each, since a misspelt option would otherwise change the answer unseen."""
        warnings = []
        for name in [name for name in self._values if name not in known][:_MOST_UNKNOWN_NAMED]:
            nearest = get_close_matches(name[:_LONGEST_FILE_NAME].lower(), known, n=1)
            advice = f"did you mean '{nearest[0]}'?" if nearest else f"the fields are {', '.join(known)}"
            warnings.append(f"the field {excerpt(name, 30)} is unknown, and was ignored; {advice}")
        return warnings

    def text(self, name: str) -> str | None:
        """None for a field that is missing or blank."""
        value = self._values.get(name)
        if value is None:
            return None
        value = str(value) if type(value) is int else value
        if not isinstance(value, str) or len(value) > _LONGEST_TEXT:
            raise DataError(f"{name} must be text of at most {_LONGEST_TEXT:,} characters", field=name)
        return _well_formed(value) if value.strip() else None

    def number(self, name: str) -> float | None:
        """A JSON number, or text as it was typed, with a decimal point or comma."""
        value = self._values.get(name)
        if value is None or (isinstance(value, str) and not value.strip()):
            return None
        try:
            number = math.nan if isinstance(value, bool) else float(str(value).replace(",", "."))
        except ValueError:
            number = math.nan
        if not math.isfinite(number):
            raise DataError(f"{excerpt(value, 20)} is not a number", field=name)
        return number

    def flag(self, name: str) -> bool:
        return self._values.get(name) is True

    def texts(self, name: str, most: int) -> list[str]:
        values = self._values.get(name, [])
        if not isinstance(values, list) or not all(isinstance(value, str) for value in values):
            raise DataError(f"{name} must be a list of text", field=name)
        if len(values) > most:
            raise DataError(f"the page takes {most:,} at most, not {len(values):,}", field=name)
        return list(map(_well_formed, values))

    def checked(self, *names: str) -> dict[str, Any]:
        """A workflow's keywords, checked one by one so that an error lands beside its own field."""
        values = {name: self.number(name) if name == "temperature" else self.text(name) for name in names}
        for name, value in values.items():
            if value is not None:
                with blaming(name):
                    _CHECKS[name](value)
        return values

    def columns(self) -> dict[str, str]:
        values = self._values.get("columns") or {}
        if not isinstance(values, dict) or not all(type(value) in (str, int) for value in values.values()):
            raise DataError("columns must give each role a column's name or number", field="columns")
        return {role: str(column) for role, column in values.items()}

    def decisions(self) -> dict[int, str] | None:
        """None leaves the table's own in force; an empty object withdraws them."""
        values = self._values.get("decisions")
        if values is None:
            return None
        if not isinstance(values, dict) or not all(_is_decision(row, text) for row, text in values.items()):
            raise DataError("decisions must give text for each row's number, from 0", field="decisions")
        return {int(row): _well_formed(text) for row, text in values.items()}

    def upload(self, name: str) -> Upload | None:
        value = self._values.get(name)
        return None if value is None else _upload(value, name)

    def uploads(self, name: str) -> list[Upload]:
        """From one file or a list of them."""
        values = self._values.get(name)
        if values is None:
            return []
        return [_upload(value, name) for value in (values if isinstance(values, list) else [values])]


def _upload(value: Any, field: str) -> Upload:
    try:
        title, data = value["name"], base64.b64decode(value["data"], validate=True)
        title = _well_formed(title).replace("\\", "/").rpartition("/")[2][-_LONGEST_FILE_NAME:]
    except (TypeError, KeyError, ValueError, AttributeError):
        raise DataError(f"{field} must have a name, and its data in base64", field=field) from None
    if len(data) > MOST_UPLOAD_BYTES:
        raise DataError(TOO_LARGE, field=field)
    return Upload(title or field, data)


def _is_decision(row: str, text: object) -> bool:
    return row.isdecimal() and len(row) < 10 and isinstance(text, str) and len(text) <= _LONGEST_TEXT


def _well_formed(text: str) -> str:
    """JSON can carry half of a surrogate pair, which nothing else can."""
    return text.encode("utf-8", "replace").decode()
