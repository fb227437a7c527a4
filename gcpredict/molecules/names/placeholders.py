"""What software and people write where they have no name."""

import re

_NO_NAME = re.compile(
    r"""
    (?:unknowns?|unk|unidentified|not[ _]identified|non[- ]?identified|unassigned|unnamed)(?![a-z]).*
    | (?:peak|analyte|compound|component|cpd|feature|scan|cluster|id)[ _#.:-]*(?:no\.?\ ?)?[\d.]*
    | (?:m/z|MW|RI|KI|RT)[ =:]*\d.*
    | no[ _](?:match(?:es)?|hits?|name|id|data|compounds?|results?|library\ match)(?:\ found)?
    | null|none|nan|n[/.]?\ ?[adi]\.?|not\ (?:found|available|detected)|\#n/a|\#name\?
    | [\W_]*
    """,
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)


def is_placeholder(name: str) -> bool:
    """Whether a name only says that the compound is not known: "Unknown 12", "Peak 3", "null", nothing at all."""
    return _NO_NAME.fullmatch(name.strip(" \t\r\n<>[]()\"'*?")) is not None
