"""Messages are written for the terminal, and name its flags. The page names its own fields instead."""

import re
from typing import Any

_ROLES = "How the file was read"
# Each flag that the page has a twin for, and the words that stand beside it there.
LABELS = {
    "blank": "Mark the blanks",
    "blank-ratio": "Least ratio to the blanks",
    "column": _ROLES,
    "derivatize": "Derivative",
    "diameter": "Bore",
    "encoding": "Text encoding",
    "extrapolate": "Extrapolate beyond the ladder",
    "film": "Film",
    "first-carbon": "First alkane of the ladder",
    "flow": "Flow",
    "gas": "Gas",
    "ladder": "Alkane ladder",
    "ladder-unit": "Times of the ladder",
    "length": "Length",
    "library": "Your own library",
    "optimise": "Find the shortest programme",
    "outlet": "Detector",
    "oven": "Oven programme",
    "peaks": "Peak table",
    "phase": "Column",
    "ri": "Measured index",
    "role": _ROLES,
    "samples": "Table of samples",
    "scale": "Index scale",
    "self-calibrate": "Estimate from the hits",
    "sheet": "Worksheet",
    "temperature": "Isothermal at",
    "time-unit": "Times of the peaks",
    "versus": "Compare with",
}
# A flag, with a placeholder for its value such as N or time=NAME. In quotes it is the user's own text.
_FLAG = re.compile(r"(?<![^\s(])--([a-z][a-z-]*)(?: (?:\w+=[A-Z]*|N|NAME|FILE)(?!\w))?")
_CLAUSE_START = re.compile(r"(?=; |\. [A-Z])")
_MESSAGE_FIELDS = {
    *("error", "failed", "warnings", "notes", "advice", "doubts"),
    *("note", "rank_note", "ri_note", "background"),
}


def for_the_page(reply: Any, is_message: bool = False) -> Any:
    """A reply with every message in it, at any depth, put in the page's terms."""
    if isinstance(reply, dict):
        return {key: for_the_page(value, key in _MESSAGE_FIELDS) for key, value in reply.items()}
    if isinstance(reply, list | tuple):
        return [for_the_page(value, is_message) for value in reply]
    return in_page_terms(reply) if is_message and isinstance(reply, str) else reply


def in_page_terms(message: str) -> str:
    """The first clause gives the cause, and stays. Later advice goes if it is about a flag that the page lacks."""
    if "--" not in message:
        return message
    cause, *advice = _CLAUSE_START.split(message)
    possible = [clause for clause in advice if all(map(_label, _FLAG.findall(clause)))]
    return _FLAG.sub(_named, "".join([cause, *possible]))


def _label(flag: str) -> str | None:
    return _ROLES if flag.endswith("-column") else LABELS.get(flag)


def _named(flag: re.Match[str]) -> str:
    return f"“{_label(flag[1]) or flag[1].replace('-', ' ')}”"
