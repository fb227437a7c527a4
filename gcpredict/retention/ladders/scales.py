"""Index scales: which compounds are the markers, and what each is worth."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property

from gcpredict.errors import DataError, excerpt
from gcpredict.resources import table_rows

SCALES = ("alkane", "fame", "fiehn", "lee")
PER_CARBON = 100.0


@dataclass(frozen=True)
class Marker:
    """`carbons` names a marker in a ladder; for an ester they are the acid's."""

    label: str
    carbons: int
    smiles: str
    value: float


@dataclass(frozen=True)
class Scale:
    """`markers` are in order of elution. `family` is what they are: 'alkane', 'ester' or 'aromatic'.

    On a scale that is `per_carbon`, any homologue is a marker, listed or not, and is worth 100 a carbon.
    """

    name: str
    markers: tuple[Marker, ...]
    family: str
    per_carbon: bool

    @property
    def noun(self) -> str:
        """What a message calls one marker."""
        return "marker" if self.family == "aromatic" else self.family

    def has(self, carbons: float) -> bool:
        return self.per_carbon or carbons in self._by_carbons

    def value(self, carbons: float) -> float:
        if self.per_carbon:
            return PER_CARBON * carbons
        if carbons not in self._by_carbons:
            listed = ", ".join(marker.label for marker in self.markers)
            raise DataError(f"the {self.name} scale has no marker of {carbons:g} carbons; its markers are {listed}")
        return self._by_carbons[carbons].value

    def label(self, carbons: float) -> str:
        if carbons in self._by_carbons:
            return self._by_carbons[carbons].label
        return f"C{carbons:g}:0" if self.family == "ester" and carbons == int(carbons) else f"C{carbons:g}"

    @cached_property
    def _by_carbons(self) -> dict[float, Marker]:
        return {marker.carbons: marker for marker in self.markers}


def find_scale(name: "str | Scale | None") -> Scale:
    """The scale of this name, in any case. None is the alkane scale."""
    if isinstance(name, Scale):
        return name
    key = "alkane" if name is None else str(name).strip().casefold()
    if key not in SCALES:
        raise DataError(f"the scale is {', '.join(SCALES[:-1])} or {SCALES[-1]}, not {excerpt(name)}")
    return _load(key)


@cache
def _load(name: str) -> Scale:
    if name == "alkane":
        return Scale(name, _homologues("scales/alkane.tsv", _alkane), "alkane", per_carbon=True)
    if name == "lee":
        rows = table_rows("scales/lee.tsv")
        markers = (Marker(row["label"], int(row["carbons"]), row["smiles"], float(row["value"])) for row in rows)
        return Scale(name, tuple(markers), "aromatic", per_carbon=False)
    return Scale(name, _homologues(f"scales/{name}.tsv", _ester), "ester", per_carbon=name == "fame")


def _homologues(table: str, member: Callable[[int, float], Marker]) -> tuple[Marker, ...]:
    markers = []
    for row in table_rows(table):
        carbons = int(row["carbons"])
        markers.append(member(carbons, float(row.get("value", PER_CARBON * carbons))))
    return tuple(markers)


def _alkane(carbons: int, value: float) -> Marker:
    return Marker(f"C{carbons}", carbons, "C" * carbons, value)


def _ester(carbons: int, value: float) -> Marker:
    return Marker(f"C{carbons}:0", carbons, "C" * carbons + "(=O)OC", value)
