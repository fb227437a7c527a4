"""A laboratory's own names, which resolve before any other."""

from collections.abc import Iterable

from gcpredict.molecules.description import LONGEST_NAME, Description


class OwnNames:
    """Each description lends its structure, or failing that its CAS number or InChIKey, to its name.

    Its CAS number and InChIKey find its structure too. Where two descriptions share a name, the first counts.
    """

    def __init__(self, descriptions: Iterable[Description]) -> None:
        self._descriptions = tuple(each for each in descriptions if each.structures or each.cas or each.inchikey)
        self._by_label: dict[str, Description] | None = None

    def by_name(self, name: str) -> Description | None:
        return self._first(_name_labels(name))

    def by_number(self, cas: str = "", inchikey: str = "") -> Description | None:
        return self._first(_number_labels(cas, inchikey))

    def find(self, wanted: Description) -> Description | None:
        return self.by_name(wanted.name) or self.by_number(wanted.cas, wanted.inchikey)

    def _first(self, labels: list[str]) -> Description | None:
        # Indexed at the first question, so that a run of SMILES pays nothing.
        if self._by_label is None:
            self._by_label = {
                label: each
                for each in reversed(self._descriptions)
                for label in _name_labels(each.name) + _number_labels(each.cas, each.inchikey) * bool(each.structures)
            }
        return next((self._by_label[label] for label in labels if label in self._by_label), None)


def _name_labels(name: str) -> list[str]:
    """The name as written, then as any spelling of it."""
    from gcpredict.molecules.names.spelling import key, tidy, uninverted

    name = name.strip()[:LONGEST_NAME]
    any_spelling = key(uninverted(tidy(name)))
    return [f"name {name.casefold()}"] * bool(name) + [f"key {any_spelling}"] * (any_spelling != key(""))


def _number_labels(cas: str, inchikey: str) -> list[str]:
    from gcpredict.molecules.names.identifiers import read_cas, read_inchikey

    number, inchikey = read_cas(cas), read_inchikey(inchikey)
    return ([f"inchikey {inchikey}"] if inchikey else []) + ([f"cas {number.number}"] if number else [])
