"""What tokens have in common, so that a rare token borrows its increment from its relatives.

Each increment is a weighted sum of parameters: one of its own, and others that it shares with every token of the
same element, kind or traits. Only the sums are shipped.
"""

import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from gcpredict.models.general.graph import Array
from gcpredict.models.general.groups import ALKANE_KINDS, SCORES, chemistry, context_rows, hbond_rows
from gcpredict.models.general.rules.local import BOND_SIGNS
from gcpredict.models.general.table import UNSEEN, level_of
from gcpredict.resources import table_rows

# Classes of chemistry whose parameters get variances of their own.
SATURATED, UNSATURATED, OXYGEN, HALOGEN, HETERO = "saturated", "unsaturated", "oxygen", "halogen", "hetero"
_TRAIT_CLASSES = {
    "acceptor": HETERO,
    "withdraws": HETERO,
    "releases": HETERO,
    "halogen": HALOGEN,
    "fluoro": HALOGEN,
    "silyl": HALOGEN,
    "dipole": OXYGEN,
    "donor": OXYGEN,
}
_SIGNS = re.compile(f"[{re.escape(BOND_SIGNS)}]")
_TYPICAL_SIZE = 12


class Family(NamedTuple):
    """Parameters that share a variance. `name` is a row of tables/general/priors.tsv."""

    name: str
    chemistry: str = SATURATED
    detail: str = ""


class Share(NamedTuple):
    parameter: str
    weight: float
    family: Family


class Sharing(NamedTuple):
    """`matrix` is tokens by parameters; `family_of` gives each parameter's place in `families`."""

    matrix: Any
    families: list[Family]
    family_of: Array

    def spreads(self, part: str) -> Array:
        """Each family's starting standard deviation in one column of the priors table; 0 leaves it out."""
        return np.array([float(_priors()[family.name][part] or 0) for family in self.families])


def share(names: Sequence[str]) -> Sharing:
    parameters: dict[str, int] = {}
    families: dict[Family, int] = {}
    family_of, rows, columns, weights = [], [], [], []
    for row, name in enumerate(names):
        prefix, _, rest = name.partition(":")
        for parameter, weight, family in () if rest == UNSEEN else _RELATIVES[level_of(name)](name, prefix, rest):
            if parameter not in parameters:
                parameters[parameter] = len(parameters)
                family_of.append(families.setdefault(family, len(families)))
            rows.append(row)
            columns.append(parameters[parameter])
            weights.append(weight)
    matrix = sparse.csr_array((np.array(weights, float), (rows, columns)), shape=(len(names), len(parameters)))
    matrix.eliminate_zeros()
    return Sharing(matrix, list(families), np.array(family_of))


@cache
def _priors() -> dict[str, dict[str, str]]:
    return {row["family"]: row for row in table_rows("general/priors.tsv")}


@cache
def _traits(kind: str) -> dict[str, float]:
    """Every atom is `any`; methyl is also an `end`."""
    place = chemistry().kinds.index(kind)
    traits = {name: float(values[place]) for name, values in chemistry().traits.items() if values[place]}
    if traits.get("branch", 0) < 0:
        del traits["branch"]
    return {"any": 1.0, **traits, **({"end": 1.0} if kind == ALKANE_KINDS[0] else {})}


def _element(kind: str) -> str:
    return chemistry().kind_elements[chemistry().kinds.index(kind)]


@cache
def _class_of(*kinds: str) -> str:
    elements = set(map(_element, kinds)) - {"C"}
    traits = {trait for kind in kinds for trait in _traits(kind)}
    if elements & {"N", "S", "P"} or elements > {"O"}:
        return HETERO
    if elements == {"O"}:
        return OXYGEN
    if elements or traits & {"fluoro", "silyl"}:
        return HALOGEN
    return UNSATURATED if "pi" in traits else SATURATED


@cache
def _trait_products(first: str, second: str) -> list[tuple[str, float, str]]:
    products: Counter[tuple[str, ...]] = Counter()
    for one, x in _traits(first).items():
        for other, y in _traits(second).items():
            # These products would describe n-alkanes too, whose increments are zero by definition.
            if not {one, other} <= {"any", "end"}:
                products[tuple(sorted((one, other)))] += x * y  # type: ignore[assignment]
    return [("/".join(pair), weight, _class_of_traits(pair)) for pair, weight in products.items()]


def _class_of_traits(traits: Sequence[str]) -> str:
    return next((found for trait, found in _TRAIT_CLASSES.items() if trait in traits), SATURATED)


def _by_traits(prefix: str, kinds: Sequence[str], family: str, detail: str = "") -> Iterator[Share]:
    for traits, weight, chemistry_class in _trait_products(*kinds):
        yield Share(f"{prefix} {traits}", weight, Family(family, chemistry_class, detail))


def _kind_of(group: str) -> str:
    return chemistry().kinds[chemistry().kind_of[chemistry().groups.index(group)]]


@cache
def token_scores() -> dict[str, dict[str, float]]:
    """The model-labelled scores of every token that has any."""
    tables = chemistry()
    scores = {
        f"group:{group}": {score: float(tables.scores[score][place]) for score in SCORES}
        for place, group in enumerate(tables.groups)
    }
    for level, column, rows in (("context", "context", context_rows()), ("hbond", "token", hbond_rows())):
        scores |= {f"{level}:{row[column]}": {score: float(row.get(score) or 0) for score in SCORES} for row in rows}
    return scores


def _by_scores(name: str) -> Iterator[Share]:
    for score, value in token_scores()[name].items():
        # Wax donates no hydrogen bonds, so acceptors get no polar part.
        yield Share(score, value, Family("acceptor_score" if score == "acceptor" else "score"))


def _scored(name: str, level: str, _: str) -> Iterator[Share]:
    """A context, or a hydrogen bond inside the molecule, gives or takes back part of a group's polarity."""
    yield Share(name, 1, Family(level))
    yield from _by_scores(name)


def _group(name: str, _: str, group: str) -> Iterator[Share]:
    kind = _kind_of(group)
    yield Share(name, 1, Family("group", _class_of(kind)))
    yield Share(f"kind {kind}", 1, Family("kind", _class_of(kind)))
    yield Share(f"element {_element(kind)}", 1, Family("element"))
    yield from _by_scores(name)
    for trait in ("branch", "ring", "pi"):
        yield Share(f"trait {trait}", _traits(kind).get(trait, 0), Family("trait"))


def _bond(name: str, _: str, rest: str) -> Iterator[Share]:
    kinds = _SIGNS.split(rest)
    yield Share(name, 1, Family("bond", _class_of(*kinds)))
    if rest[len(kinds[0])] in BOND_SIGNS[:2]:
        yield from _by_traits("bond", kinds, "bond_traits")


def _surroundings(name: str, _: str, rest: str) -> Iterator[Share]:
    centre, _, around = rest.partition("/")
    yield Share(name, 1, Family("env", _class_of(_kind_of(centre), *_SIGNS.split(around)[1:])))


def _pair(name: str, prefix: str, rest: str) -> Iterator[Share]:
    kinds, distance = rest.split("/"), str(min(int(prefix.removeprefix("pair")), 5))
    yield Share(name, 1, Family("pair", _class_of(*kinds), distance))
    yield from _by_traits(prefix, kinds, "pair_traits", distance)
    for kind in kinds:
        if kind not in ALKANE_KINDS:
            # Any atom at this distance shields the kind.
            yield Share(f"{prefix} around {kind}", 1, Family("crowding", _class_of(kind), distance))


def _position(name: str, prefix: str, rest: str) -> Iterator[Share]:
    kinds = rest.split("/")
    yield Share(name, 1, Family("position", _class_of(*kinds)))
    yield Share(prefix, 1, Family("position_class"))
    yield from _by_traits(prefix, kinds, "position_traits")


def _face(name: str, prefix: str, rest: str) -> Iterator[Share]:
    """Cis and trans are equal and opposite, so that a structure without stereochemistry lies between its isomers."""
    sign = 1 if prefix == "cis" else -1
    yield from (Share(f"face {part}", sign, Family("face_class")) for part in (rest, rest.rsplit("/", 2)[0]))


def _size(_: str, prefix: str, kind: str) -> Iterator[Share]:
    """Three smooth curves in the number of atoms, all zero for a typical molecule."""
    size = int(prefix.removeprefix("size"))
    curves = (
        ("small", min(math.log((size + 2) / (_TYPICAL_SIZE + 2)), 0), "small"),
        ("large", max(math.log(size / _TYPICAL_SIZE), 0), "large"),
        ("very large", max(size - 20, 0) / 24, "large"),
    )
    if kind == "acidOH":
        # A short acid elutes cold, where it pairs up in a non-polar phase. Wax takes its hydrogen bond instead.
        yield Share("acid dimer", max(1 - size / _TYPICAL_SIZE, 0), Family("dimer"))
    for curve, height, detail in curves:
        yield Share(f"{curve} {kind}", height, Family("size", _class_of(kind), detail))
        for trait, weight in _traits(kind).items():
            if trait != "any":
                polarity = OXYGEN if trait in ("dipole", "donor", "acceptor") else SATURATED
                yield Share(f"{curve} trait {trait}", height * weight, Family("size_traits", polarity, detail))


def _joint(name: str, prefix: str, rest: str) -> list[Share]:
    return [
        Share(name, 1, Family("joint")),
        Share(f"{prefix} {rest.count('aromatic')}", 1, Family("joint_class")),
    ]


def _own_and_level(family: str) -> Callable[[str, str, str], Iterable[Share]]:
    return lambda name, prefix, _: [Share(name, 1, Family(family)), Share(prefix, 1, Family(family))]


def _ring_type(name: str, _: str, rest: str) -> list[Share]:
    return [Share(name, 1, Family("ringtype", HETERO if re.search("/[NS]", rest) else SATURATED))]


_RELATIVES: dict[str, Callable[[str, str, str], Iterable[Share]]] = {
    "group": _group,
    "ring": _own_and_level("ring"),
    "ringtype": _ring_type,
    **dict.fromkeys(("spiro", "fused", "bridged"), _joint),
    **dict.fromkeys(("ortho", "meta", "para"), _position),
    **dict.fromkeys(("context", "hbond"), _scored),
    **dict.fromkeys(("E", "Z"), _own_and_level("double_bond")),
    **dict.fromkeys(("cis", "trans"), _face),
    "bond": _bond,
    "env": _surroundings,
    "pair": _pair,
    "size": _size,
    "shape": lambda name, _, __: [Share(name, 1, Family("shape"))],
    "column": lambda name, _, rest: [Share(name, 1, Family(f"column_{rest}"))],
}
