"""Names in the order that people sort them."""

import re


def natural_order(name: str) -> list[tuple[int, str]]:
    """A sort key that puts run2 before run10."""
    parts = re.split(r"([0-9]+)", name.casefold())
    return [(len(part.lstrip("0")), part.lstrip("0")) if place % 2 else (0, part) for place, part in enumerate(parts)]
