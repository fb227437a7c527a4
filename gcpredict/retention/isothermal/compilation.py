"""Takeda's compilation: isothermal runs on one column, joined on a logarithmic scale.

    log t'(run, compound) = shift(run) + position(compound)

Both sets of numbers are fitted by least squares, so any compound that two runs share links them.
"""

import math
from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterable, Mapping
from functools import cached_property
from statistics import fmean
from typing import NamedTuple

from gcpredict.errors import DataError, excerpt
from gcpredict.retention.isothermal.unknowns import is_unknown
from gcpredict.retention.ladders.alkanes import alkane_carbons
from gcpredict.retention.ladders.ladder import Ladder
from gcpredict.support.checks import positive

DEFAULT_TOLERANCE = 0.03
# Times of one name in one run that differ by more than this are two peaks, and not one measured twice.
_SAME_PEAK = 0.01
_MOST_PRIMES = 3
_MOST_RUNS = 50_000


class Observation(NamedTuple):
    """An adjusted retention time. A compound whose name begins with 'unknown' or '?' belongs to its run alone."""

    run: str
    compound: str
    time: float
    flow: float | None = None


class Identification(NamedTuple):
    """`deviation` is the peak's retention over the compound's, less one."""

    compound: str
    deviation: float


class _Point(NamedTuple):
    x: float
    y: float


class Compilation:
    """Linked runs. Compound names are matched without regard to case.

    Where one run has two peaks of a name, either could be the compound, so both join the `unknowns`; `repeated` lists
    such names.
    """

    def __init__(self, observations: Iterable[Observation]) -> None:
        from gcpredict.retention.isothermal.linking import link, unlinked_runs

        self._names: dict[str, str] = {}
        self._flows: dict[str, float] = {}
        self.unknowns: list[str] = []
        self.repeated: list[str] = []
        rows = self._named_apart([self._checked(Observation(*observation)) for observation in observations])
        run_numbers = _numbered(row.run for row in rows)
        compound_numbers = _numbered(row.compound for row in rows)
        if not 0 < len(run_numbers) <= _MOST_RUNS:
            raise DataError(f"a compilation needs from 1 to {_MOST_RUNS:,} runs, not {len(run_numbers):,}")
        runs = [run_numbers[row.run] for row in rows]
        compounds = [compound_numbers[row.compound] for row in rows]
        if apart := unlinked_runs(runs, compounds):
            labels = list(run_numbers)
            others = ", ".join(labels[run] for run in apart[:10])
            hint = f"; {self.repeated[0]} links nothing, since a run has two peaks of it" if self.repeated else ""
            raise DataError(f"no shared compound links run {labels[0]} to run {others}{hint}")

        links = link(runs, compounds, [math.log(row.time) for row in rows])
        if max(links.positions) - min(links.positions) > 300 or max(map(abs, links.shifts + links.misfits)) > 300:
            raise DataError("the times span too many orders of magnitude to be from one column")
        self._shifts = dict(zip(run_numbers, links.shifts, strict=True))
        self._positions = dict(zip(compound_numbers, links.positions, strict=True))
        self.misfits = dict(zip(compound_numbers, map(math.expm1, links.misfits), strict=True))
        self._runs_of: dict[str, list[str]] = {compound: [] for compound in compound_numbers}
        for row in rows:
            self._runs_of[row.compound].append(row.run)

    @property
    def compounds(self) -> list[str]:
        """In order of elution."""
        return sorted(self._positions, key=self._positions.__getitem__)

    def relative_retention(self, compound: str, reference: str) -> float:
        return math.exp(self._position(compound) - self._position(reference))

    def index(self, compound: str, extrapolate: bool = False) -> float:
        """The Kováts index, from the n-alkanes among the compounds."""
        position = self._position(compound)
        if isinstance(self._ladder, str):
            raise DataError(self._ladder)
        return self._ladder.index(math.exp(position), extrapolate)

    def time(self, compound: str, flow: float) -> float:
        """The adjusted time at a flow, scaled from the compound's own runs by a power law in flow.

        The exponent is fitted to all runs; it is −1 if they share one flow.
        """
        if not self._flows:
            raise DataError("no run has a flow, so times cannot be given for another one")
        runs = dict.fromkeys(self._runs_of[self._name(compound)])
        own = [self._flow_points[run] for run in runs if run in self._flow_points]
        centre = _centre(own) if own else self._centre_of_flows
        shift = _on_line(centre, self._flow_exponent, math.log(positive(flow, "the flow")))
        return math.exp(shift + self._position(compound))

    def add_homologue(self, name: str, carbons: float, series: Mapping[str, float]) -> None:
        """Add a compound from the straight line through its homologues, given as name → carbon number."""
        name = " ".join(name.split())
        if name.casefold() in self._names:
            raise DataError(f"{excerpt(name)} is in the compilation already")
        points = [_Point(positive(n, "a carbon number"), self._position(member)) for member, n in series.items()]
        if len({point.x for point in points}) < 2:
            raise DataError("a homologous series needs at least two carbon numbers")
        if positive(carbons, "the carbon number") > 200:
            raise DataError(f"{carbons:g} carbons is beyond any homologous series in GC")
        self._names[name.casefold()] = name
        self._positions[name] = _on_line(_centre(points), _slope(points, otherwise=0.0), carbons)
        self._runs_of[name] = [run for member in series for run in self._runs_of[self._name(member)]]
        for outdated in ("_ladder", "_known"):
            self.__dict__.pop(outdated, None)

    def identify(
        self, relative_retention: float, standard: str, tolerance: float = DEFAULT_TOLERANCE, most: int | None = None
    ) -> list[Identification]:
        """Known compounds near a peak whose adjusted time over that of an internal standard is given. Best first."""
        position = self._position(standard) + math.log(positive(relative_retention, "the relative retention"))
        known, at = self._known, self._positions.__getitem__
        earliest = position - math.log1p(positive(tolerance, "the tolerance"))
        latest = position - math.log1p(-tolerance) if tolerance < 1 else math.inf
        first, end = bisect_left(known, earliest, key=at), bisect_right(known, latest, key=at)
        if most is not None:
            nearest = bisect_left(known, position, first, end, key=at)
            first, end = max(first, nearest - most), min(end, nearest + most)
        close = [Identification(name, math.expm1(position - at(name))) for name in known[first:end]]
        return sorted(close, key=lambda each: abs(each.deviation))[:most]

    @cached_property
    def _known(self) -> list[str]:
        unknowns = set(self.unknowns)
        return [name for name in self.compounds if name not in unknowns]

    @cached_property
    def _ladder(self) -> Ladder | str:
        """Or the reason why there is none."""
        carbons = {name: alkane_carbons(name) for name in self._known}
        try:
            return Ladder({n: math.exp(self._positions[name]) for name, n in carbons.items() if n}, "kovats")
        except DataError as error:
            return str(error)

    @cached_property
    def _flow_points(self) -> dict[str, _Point]:
        return {run: _Point(math.log(flow), self._shifts[run]) for run, flow in self._flows.items()}

    @cached_property
    def _centre_of_flows(self) -> _Point:
        return _centre(list(self._flow_points.values()))

    @cached_property
    def _flow_exponent(self) -> float:
        return _slope(list(self._flow_points.values()), otherwise=-1.0)

    def _checked(self, observation: Observation) -> Observation:
        run, name = str(observation.run).strip(), " ".join(str(observation.compound).split())
        time = positive(observation.time, f"the time of {name} in run {run}")
        if observation.flow is not None:
            flow = positive(observation.flow, f"the flow of run {run}")
            if self._flows.setdefault(run, flow) != flow:
                raise DataError(f"run {run} has two flows, {self._flows[run]:g} and {flow:g}")
        return Observation(run, name, time)

    def _named_apart(self, rows: list[Observation]) -> list[Observation]:
        """The rows with one spelling for each compound, and a name of its own for each unknown."""
        labels = [f"{row.compound or 'unknown'} (run {row.run})" for row in rows]
        first_times: dict[str, float] = {}
        ambiguous: dict[str, str] = {}
        for row, label in zip(rows, labels, strict=True):
            first_time = first_times.setdefault(label.casefold(), row.time)
            if not math.isclose(first_time, row.time, rel_tol=_SAME_PEAK) and not is_unknown(row.compound):
                ambiguous.setdefault(label.casefold(), label)
        self.repeated += ambiguous.values()
        seen: Counter[str] = Counter()
        named = []
        for row, label in zip(rows, labels, strict=True):
            name, key = row.compound, label.casefold()
            if key in ambiguous or is_unknown(name):
                name = label + ("'" * seen[key] if seen[key] <= _MOST_PRIMES else f" #{seen[key] + 1}")
                seen[key] += 1
                self.unknowns.append(name)
            named.append(Observation(row.run, self._names.setdefault(name.casefold(), name), row.time))
        return named

    def _position(self, compound: str) -> float:
        return self._positions[self._name(compound)]

    def _name(self, compound: str) -> str:
        key = " ".join(compound.split()).casefold()
        if key not in self._names:
            import difflib

            close = difflib.get_close_matches(key, self._names, n=1)
            hint = f"; did you mean {self._names[close[0]]}?" if close else ""
            raise DataError(f"{excerpt(compound)} is not in the compilation{hint}")
        return self._names[key]


def _numbered(labels: Iterable[str]) -> dict[str, int]:
    return {label: number for number, label in enumerate(dict.fromkeys(labels))}


def _centre(points: list[_Point]) -> _Point:
    return _Point(fmean(point.x for point in points), fmean(point.y for point in points))


def _slope(points: list[_Point], otherwise: float) -> float:
    """The least-squares slope, or `otherwise` if the points hardly differ in x."""
    centre = _centre(points)
    spread = sum((x - centre.x) ** 2 for x, _ in points)
    return sum((x - centre.x) * (y - centre.y) for x, y in points) / spread if spread > 1e-3 else otherwise


def _on_line(through: _Point, slope: float, x: float) -> float:
    return through.y + slope * (x - through.x)
