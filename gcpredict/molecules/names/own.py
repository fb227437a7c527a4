"""A laboratory's own names, which resolve before any other."""

from collections.abc import Iterable

from gcpredict.molecules.description import Description


class OwnNames:
    """Built from descriptions; those with a structure lend it to their name."""

    def __init__(self, descriptions: Iterable[Description]) -> None:
        self._by_name = {each.name.casefold(): each for each in descriptions if each.structures and each.name}

    def find(self, wanted: Description) -> Description | None:
        return self._by_name.get(wanted.name.casefold())
