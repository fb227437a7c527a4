"""No flag that is given twice is dropped silently."""

from argparse import Action, ArgumentError, ArgumentParser, Namespace
from collections.abc import Iterable
from typing import Any, TypeVar

from gcpredict.errors import GCPredictError, excerpt

_Value = TypeVar("_Value")


class StoreOnce(Action):
    """In place of argparse's `store`, which keeps the last value."""

    _is_given = False

    def __call__(self, parser: ArgumentParser, namespace: Namespace, value: Any, flag: str | None = None) -> None:
        if flag and self._is_given and value != (earlier := getattr(namespace, self.dest)):
            raise ArgumentError(self, f"given twice, as {excerpt(earlier)} and as {excerpt(value)}; give it once")
        self._is_given = True
        setattr(namespace, self.dest, value)


def one_for_each(pairs: Iterable[tuple[str, _Value]], what: str) -> dict[str, _Value]:
    """The NAME=VALUE arguments of a flag that may be repeated."""
    values: dict[str, _Value] = {}
    for name, value in pairs:
        if values.setdefault(name, value) != value:
            raise GCPredictError(f"{excerpt(name)} is given two {what}, {excerpt(values[name])} and {excerpt(value)}")
    return values
