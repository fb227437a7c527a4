"""Catch a record whose name is a derivative's while its structure is the parent's."""

import re
from functools import cache
from typing import NamedTuple

from rdkit import Chem

from gcpredict.errors import StructureError
from gcpredict.molecules.description import LONGEST_NAME
from gcpredict.molecules.structures import Mol
from gcpredict.resources import table_rows

# Most names have none of these, and need no closer look.
_CLUES = re.compile(r"ate\b|ester|ether|fame|ide\b|acetyl|fluoro|oxime|azone|[ck]etal")


class _Rule(NamedTuple):
    derivative: str
    words: re.Pattern[str]
    group: Mol
    site: Mol


def check_named_groups(name: str, given: Mol, built: Mol) -> None:
    """Raises StructureError. `built` is the given structure with whatever the record declares and can be built."""
    for rule in _stated_in(name):
        has_group = given.HasSubstructMatch(rule.group) or built.HasSubstructMatch(rule.group)
        if not has_group and given.HasSubstructMatch(rule.site):
            raise StructureError(
                f"the name is of {rule.derivative}, but the structure is not; give the derivative's own structure"
            )


def may_name_a_group(name: str) -> bool:
    return bool(_stated_in(name))


def _stated_in(name: str) -> list[_Rule]:
    name = name[:LONGEST_NAME].partition("$$")[0].strip()
    return [rule for rule in _rules() if rule.words.search(name)] if _CLUES.search(name.lower()) else []


@cache
def _rules() -> list[_Rule]:
    return [
        _Rule(
            row["derivative"],
            re.compile(row["words"], re.IGNORECASE),
            Chem.MolFromSmarts(row["group"]),
            Chem.MolFromSmarts(row["site"]),
        )
        for row in table_rows("derivatives/named.tsv")
    ]
