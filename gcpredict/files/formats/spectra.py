"""A mass spectrum as the text of one cell, and as the peak lines of an MSP or MGF record."""

import re
from collections.abc import Iterable

PEAKS = "peaks"
_NUMBER = r"\d+(?:[.,]\d*)?(?:[eE][-+]?\d+)?"
# The start of a line of peaks, as in 41 100, 41,100, 41:100 or (41 100).
STARTS_WITH_PEAK = re.compile(r"\s*[(\[]?\s*\d[\d.]*[\s,:]+\d")
_PEAK = re.compile(rf"{_NUMBER}[ \t]+{_NUMBER}(?:[ \t].*)?")
_BARE_PAIRS = re.compile(r"[\d.eE+\s,:()\[\]]+")
_ITEM = re.compile(r'(?:"[^"\n]*"|[^;\n])++')


def spectrum_text(lines: Iterable[str]) -> str:
    return "; ".join(" ".join(line.split()).rstrip(";") for line in lines)


def peak_lines(text: str) -> list[str]:
    """One line a peak, with its annotation if it has one. Empty if the text is not a spectrum throughout."""
    lines = []
    for item in filter(None, map(str.strip, _ITEM.findall(text))):
        numbers = re.findall(r"[\d.eE+]+", item) if _BARE_PAIRS.fullmatch(item) else []
        # Three numbers are one peak with a charge or a relative height; four or more are pairs.
        if _PEAK.fullmatch(item) and (len(numbers) < 4 or len(item.split()) == 2):
            lines.append(item)
        elif numbers and len(numbers) % 2 == 0:
            lines += [f"{mass} {height}" for mass, height in zip(numbers[::2], numbers[1::2], strict=True)]
        else:
            return []
    return lines if all(map(_PEAK.fullmatch, lines)) else []
