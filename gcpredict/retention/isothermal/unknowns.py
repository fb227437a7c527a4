"""Tell the label of an unidentified peak from a compound's name."""

import re

_UNKNOWN = re.compile(
    r"[\s<\[(]*(?:(?:unknown|unk(?![a-z])|unidentified|not[ _]identified|unassigned|no[ _](?:match|hit)|\?).*"
    r"|n[/.]? ?[adi]\.?|none|null|nan|[-–—]*)[\s>\])]*",
    re.IGNORECASE | re.DOTALL,
)


def is_unknown(name: str) -> bool:
    """True for 'unknown', 'Unknown 3', 'n.i.', '?', nothing at all, and the like."""
    return _UNKNOWN.fullmatch(name[:100]) is not None
