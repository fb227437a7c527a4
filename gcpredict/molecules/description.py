"""What a record says about its compound."""

from typing import NamedTuple

LONGEST_NAME = 1000


class Molblock(NamedTuple):
    """A connection table that is still text, so that workers can share the parsing."""

    text: str


class Description(NamedTuple):
    """Every field is as the record wrote it, and empty if it has none.

    `structures` are SMILES, InChIs or connection tables, best first; the first that can be read is used. Without one,
    the compound is looked up by `name`, `cas` and `inchikey`, and checked against `formula`. `derivative` is the text
    of a field such as "derivatization type"; a derivative may also be declared in the name. `is_cut` says that the
    name reaches the width at which its file's names stop. `origin`, `warnings` and `others`, the further isomers of a
    class, are filled in by a look-up.
    """

    structures: tuple[str | Molblock, ...] = ()
    name: str = ""
    cas: str = ""
    inchikey: str = ""
    formula: str = ""
    derivative: str = ""
    origin: str = ""
    warnings: tuple[str, ...] = ()
    is_cut: bool = False
    others: tuple[str, ...] = ()
