"""Read an oven programme, in the short form 40:3,8:200:5 or as papers write it."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from gcpredict.errors import DataError, excerpt
from gcpredict.retention.ovens.programme import Oven, Ramp

# A lone temperature is an isothermal run that lasts as long as anyone would wait.
OPEN_ENDED_HOLD = 600.0
_LONGEST_TEXT = 2000
_FORMS = 'write start:hold,rate:temperature:hold as in 40:3,8:200:5, or "40 °C (3 min), 8 °C/min to 200 °C (5 min)"'

_NUMBER_WORDS = ("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_DEGREES = r"(?:(?:[°o◦]|deg(?:rees?)?\.?)\s*c(?:elsius)?|celsius|c|°|deg(?:rees?)?)"
_MINUTE = r"min(?:ute)?s?"
_QUANTITY = re.compile(
    rf"""(?P<number>(?:(?<![\w°)])-)?(?:\d+(?:[.,]\d+)?|\.\d+))[\s-]*
    (?:(?P<rate>(?:{_DEGREES}|k)?\s*(?:(?:/|per)\s*{_MINUTE}|(?<![\d\s])[\s·⋅.*]*{_MINUTE}\s*\^?\(?-\s?1\)?))
      |(?P<temperature>{_DEGREES})
      |(?P<time>{_MINUTE}|s(?:ec(?:ond)?s?)?|h(?:ours?|rs?)?)
    )?(?![a-z\d])""",
    re.VERBOSE,
)
_MINUTES_IN = {"m": 1.0, "s": 1 / 60, "h": 60.0}
# Their temperatures and times would be taken for the oven's.
_OTHER_SETTINGS = re.compile(r"\b(injector|inlet|detector|transfer line|source|total|run ?time|delay|post.?run)\b")


class _Quantity(NamedTuple):
    kind: str
    value: float
    words_before: str


@dataclass
class _Stage:
    """A start or a ramp, filled in as the text goes on."""

    temperature: float | None = None
    rate: float | None = None
    hold: float | None = None


def read_oven(programme: str | Oven, field: str = "oven") -> Oven:
    """The programme that a text describes. `field` names the option in a DataError."""
    if isinstance(programme, Oven):
        return programme
    if not isinstance(programme, str) or not programme.strip() or len(programme) > _LONGEST_TEXT:
        raise DataError(f"{excerpt(programme)} is not an oven programme; {_FORMS}", field=field)
    text = unicodedata.normalize("NFKC", programme.replace("˚", "°")).casefold().strip()
    text = re.sub("[−–—‐]", "-", text)
    try:
        is_short = re.fullmatch(r"[-+\d.:,;\s]+", text) or re.match(r"-?[\d.]+\s*:", text)
        return _short_form(text) if is_short else _prose(text)
    except DataError as error:
        raise DataError(f"the oven {excerpt(programme)}: {error}", field=field) from None


def _short_form(text: str) -> Oven:
    start, *ramps = (_numbers(part) for part in re.split("[,;]", text.rstrip(",; ")))
    if len(start) > 2:
        raise DataError(f"it must begin with start:hold; {_FORMS}")
    for number, ramp in enumerate(ramps, 1):
        if len(ramp) not in (2, 3):
            raise DataError(f"ramp {number} must be rate:temperature:hold; {_FORMS}")
    unstated_hold = 0.0 if ramps else OPEN_ENDED_HOLD
    return Oven(start[0], start[1] if len(start) == 2 else unstated_hold, tuple(Ramp(*ramp) for ramp in ramps))


def _numbers(part: str) -> list[float]:
    try:
        return [float(word) for word in part.split(":")]
    except ValueError:
        raise DataError(f"{excerpt(part)} is not numbers joined by colons; {_FORMS}") from None


def _prose(text: str) -> Oven:
    if other := _OTHER_SETTINGS.search(text):
        raise DataError(f"give the oven's own steps only, without the part about '{other[0]}'")
    for value, word in enumerate(_NUMBER_WORDS, 1):
        text = re.sub(rf"(?<![\w-]){word}(?=[\s-]+(min|h|deg))", str(value), text)
    text = re.sub(r"\b(ramp|step|stage|level)\s*#?\d\s*:", " ", text)
    quantities = list(_quantities(text))
    if not any(quantity.kind == "temperature" for quantity in quantities):
        raise DataError(f"it names no temperature; {_FORMS}")
    stages = [_Stage()]
    for quantity in quantities:
        {"temperature": _add_temperature, "rate": _add_rate, "time": _add_time}[quantity.kind](stages, quantity)
    return _finished(stages)


def _quantities(text: str) -> Iterator[_Quantity]:
    """Every number with its unit. A number or unit that is left over stops the reading, since it meant something."""
    if stray := re.search(rf"\d+|\b(?:{_MINUTE}|hours?|seconds)\b", _QUANTITY.sub(" ", text)):
        raise DataError(f"cannot tell what {excerpt(stray[0])} belongs to; {_FORMS}")
    end = 0
    for found in _QUANTITY.finditer(text):
        before, after, end = text[end : found.start()].strip(), text[found.end() :], found.end()
        value, kind = float(found["number"].replace(",", ".")), found.lastgroup or ""
        if kind == "time":
            value *= _MINUTES_IN[found["time"][0]]
        elif kind == "number":
            # As in "60-240 °C", "from 60 to 240 °C" and "8 °C/min to 200".
            opens_range = re.match(r"\s*(to\b|-|→)", after) or found[0].rstrip().endswith("-")
            closes_ramp = re.search(r"\bto$", before) and not re.match(r"\s*[kf]\b", after)
            if not (opens_range or closes_ramp):
                raise DataError(f"{found['number']} needs a unit: °C, °C/min or min")
            kind = "temperature"
        yield _Quantity(kind, value, before)


def _add_temperature(stages: list[_Stage], quantity: _Quantity) -> None:
    reached = [stage.temperature for stage in stages if stage.temperature is not None]
    if reached and quantity.value == reached[-1]:
        # Said again, as in "to 200 °C, held at 200 °C for 5 min".
        return
    if stages[-1].temperature is not None:
        stages.append(_Stage())
    stages[-1].temperature = quantity.value


def _add_rate(stages: list[_Stage], quantity: _Quantity) -> None:
    if stages[0].temperature is None:
        raise DataError("it must begin with the starting temperature")
    if len(stages) == 1 or stages[-1].rate is not None:
        stages.append(_Stage())
    stages[-1].rate = quantity.value


def _add_time(stages: list[_Stage], quantity: _Quantity) -> None:
    stage = stages[-1]
    if quantity.words_before == "at":
        _add_clock_time(stages, quantity.value)
    elif len(stages) > 1 and re.search(r"\b(in|over|within)$", quantity.words_before):
        rise = (stage.temperature or 0) - (stages[-2].temperature or 0)
        if stage.rate is None and quantity.value > 0:
            stage.rate = rise / quantity.value
    elif stage.temperature is None and stage.rate is not None and quantity.words_before == "for":
        stage.temperature = (stages[-2].temperature or 0) + stage.rate * quantity.value
    elif stage.hold is None:
        stage.hold = quantity.value
    else:
        raise DataError(f"two holds follow each other, of {stage.hold:g} and {quantity.value:g} min")


def _add_clock_time(stages: list[_Stage], minutes: float) -> None:
    """A line of a timetable, "180 °C at 11.33 min": a hold lasts until then, and an arrival is left to the rate."""
    stage = stages[-1]
    if len(stages) == 1:
        stage.hold = minutes
    elif stage.rate is not None:
        stage.hold = 0.0
        # Timetables are rounded, so an arrival may seem a moment early.
        waited = minutes - _finished(stages).duration
        stage.hold = 0.0 if abs(waited) < 0.02 else round(waited, 2)


def _finished(stages: list[_Stage]) -> Oven:
    start, *later = stages
    ramps = []
    for stage in later:
        if stage.temperature is None:
            raise DataError(f"the ramp at {stage.rate:g} °C/min has no final temperature")
        if stage.rate is None:
            raise DataError(f"no rate is given for reaching {stage.temperature:g} °C")
        ramps.append(Ramp(stage.rate, stage.temperature, stage.hold or 0.0))
    unstated_hold = 0.0 if ramps else OPEN_ENDED_HOLD
    return Oven(start.temperature or 0.0, unstated_hold if start.hold is None else start.hold, tuple(ramps))
