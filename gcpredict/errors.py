"""Every error that gcpredict raises on purpose."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager


class GCPredictError(Exception):
    """The root of all gcpredict errors. The message names the cause, and `field` the option behind it, if one is."""

    field = ""

    def __init__(self, *args: object, field: str = "") -> None:
        super().__init__(*args)
        self.field = field


class StructureError(GCPredictError):
    """The input is not one neutral molecule."""


class ExpressionError(GCPredictError):
    """A token expression has a mistake."""


class CoverageError(GCPredictError):
    """The model has no increment for part of the molecule; `atoms` lists that part."""

    def __init__(self, message: str, atoms: Sequence[int] = ()) -> None:
        super().__init__(message)
        self.atoms = tuple(atoms)


class ConditionsError(GCPredictError):
    """The phase, temperature or model is unknown, or they do not go together."""


class DataError(GCPredictError):
    """A file or a set of measurements cannot be used."""


@contextmanager
def blaming(field: str) -> Iterator[None]:
    """Lay an error at the door of this option, unless it names one already."""
    try:
        yield
    except GCPredictError as error:
        error.field = error.field or field
        raise


def excerpt(text: object, width: int = 60) -> str:
    """Quote a user's text in a message, cut short and with control characters escaped."""
    shown = str(text)
    shown = shown if len(shown) <= width else shown[: width - 3] + "..."
    return "'" + "".join(c if c.isprintable() else repr(c)[1:-1] for c in shown) + "'"


def atom_list(atoms: Iterable[int], most: int = 12) -> str:
    """Name atoms in a message: 'atom 3' or 'atoms 3, 4'."""
    numbers = sorted(set(atoms))
    shown = str(numbers[:most])[1:-1] + (", ..." if len(numbers) > most else "")
    return f"atom {shown}" if len(numbers) == 1 else f"atoms {shown}"


def renumber_atoms(message: str, numbers: Sequence[int]) -> str:
    """The message with every `atom_list` in it translated through `numbers`."""
    return re.sub(
        r"(?<=\batom )\d+|(?<=\batoms )\d+(?:, \d+)*",
        lambda found: ", ".join(str(numbers[int(atom)]) for atom in found[0].split(", ")),
        message,
    )
