"""Takeda's compilation: isothermal runs on one column, joined on a logarithmic scale.

    log t'(run, compound) = shift(run) + position(compound)

Both sets of numbers are fitted by least squares, so any compound that two runs share links them.
"""

import difflib
import math
import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gcpredict.errors import DataError, excerpt
from gcpredict.retention.alkanes import alkane_carbons
from gcpredict.retention.ladder import Ladder
from gcpredict.support.checks import positive

DEFAULT_TOLERANCE = 0.03
_UNKNOWN = re.compile(r"(unknown|unk\b|\?).*|", re.IGNORECASE)
_MOST_RUNS = 4000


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


class Compilation:
    """Linked runs. Compound names are matched without regard to case."""

    def __init__(self, observations: Iterable[Observation]) -> None:
        import numpy as np

        self._names: dict[str, str] = {}
        self._flows: dict[str, float] = {}
        self.unknowns: list[str] = []
        rows = [self._register(Observation(*observation)) for observation in observations]
        runs = list(dict.fromkeys(run for run, _, _ in rows))
        if not 0 < len(runs) <= _MOST_RUNS:
            raise DataError(f"a compilation needs from 1 to {_MOST_RUNS:,} runs, not {len(runs):,}")
        by_compound: dict[str, list[tuple[int, float]]] = {}
        place = {run: index for index, run in enumerate(runs)}
        for run, compound, log_time in rows:
            by_compound.setdefault(compound, []).append((place[run], log_time))
        _require_links(runs, [{run for run, _ in seen} for seen in by_compound.values()])

        # A compound's position is the mean of its shifted times, which leaves equations in the shifts alone.
        matrix, right = np.zeros((len(runs), len(runs))), np.zeros(len(runs))
        for seen in by_compound.values():
            mean = sum(log_time for _, log_time in seen) / len(seen)
            for row, log_time in seen:
                right[row] += log_time - mean
                matrix[row, row] += 1
                np.subtract.at(matrix[row], [other for other, _ in seen], 1 / len(seen))
        shifts = np.linalg.solve(matrix + 1, right).tolist()
        self._shifts = dict(zip(runs, shifts, strict=True))
        self._positions = {
            compound: sum(log_time - shifts[run] for run, log_time in seen) / len(seen)
            for compound, seen in by_compound.items()
        }
        self._runs_of = {compound: {runs[run] for run, _ in seen} for compound, seen in by_compound.items()}
        self.misfits = {
            compound: math.expm1(max(abs(log_time - shifts[run] - self._positions[compound]) for run, log_time in seen))
            for compound, seen in by_compound.items()
        }

    @property
    def compounds(self) -> list[str]:
        """In order of elution."""
        return sorted(self._positions, key=self._positions.__getitem__)

    def relative_retention(self, compound: str, reference: str) -> float:
        return math.exp(self._position(compound) - self._position(reference))

    def index(self, compound: str, extrapolate: bool = False) -> float:
        """The Kováts index, from the n-alkanes among the compounds."""
        alkanes = {n: math.exp(position) for name, position in self._positions.items() if (n := alkane_carbons(name))}
        return Ladder(dict(alkanes.items()), "kovats").index(math.exp(self._position(compound)), extrapolate)

    def time(self, compound: str, flow: float) -> float:
        """The adjusted time at a flow, scaled from the compound's own runs by a power law in flow.

        The exponent is fitted to all runs; it is −1 if they share one flow.
        """
        if not self._flows:
            raise DataError("no run has a flow, so times cannot be given for another one")
        points = {run: (math.log(rate), self._shifts[run]) for run, rate in self._flows.items()}
        exponent = _slope(list(points.values()), otherwise=-1.0)
        own = [points[run] for run in sorted(self._runs_of[self._name(compound)]) if run in points]
        shift = _on_line(own or list(points.values()), exponent, math.log(positive(flow, "the flow")))
        return math.exp(shift + self._position(compound))

    def add_homologue(self, name: str, carbons: float, series: Mapping[str, float]) -> None:
        """Add a compound from the straight line through its homologues, given as name → carbon number."""
        name = " ".join(name.split())
        if name.casefold() in self._names:
            raise DataError(f"{excerpt(name)} is in the compilation already")
        points = [(positive(n, "a carbon number"), self._position(member)) for member, n in series.items()]
        if len({n for n, _ in points}) < 2:
            raise DataError("a homologous series needs at least two carbon numbers")
        if positive(carbons, "the carbon number") > 200:
            raise DataError(f"{carbons:g} carbons is beyond any homologous series in GC")
        self._names[name.casefold()] = name
        self._positions[name] = _on_line(points, _slope(points, otherwise=0.0), carbons)
        self._runs_of[name] = {run for member in series for run in self._runs_of[self._name(member)]}

    def identify(
        self, relative_retention: float, standard: str, tolerance: float = DEFAULT_TOLERANCE
    ) -> list[Identification]:
        """Known compounds near a peak whose adjusted time over that of an internal standard is given. Best first."""
        position = self._position(standard) + math.log(positive(relative_retention, "the relative retention"))
        unknowns = set(self.unknowns)
        found = [
            Identification(name, math.expm1(position - at))
            for name, at in self._positions.items()
            if name not in unknowns
        ]
        close = [each for each in found if abs(each.deviation) <= positive(tolerance, "the tolerance")]
        return sorted(close, key=lambda each: abs(each.deviation))

    def _register(self, observation: Observation) -> tuple[str, str, float]:
        run, name = str(observation.run).strip(), " ".join(str(observation.compound).split())
        log_time = math.log(positive(observation.time, f"the time of {name} in run {run}"))
        if observation.flow is not None:
            flow = positive(observation.flow, f"the flow of run {run}")
            if self._flows.setdefault(run, flow) != flow:
                raise DataError(f"run {run} has two flows, {self._flows[run]:g} and {flow:g}")
        if _UNKNOWN.fullmatch(name):
            name = f"{name or 'unknown'} (run {run})"
            while name.casefold() in self._names:
                name += "'"
            self.unknowns.append(name)
        return run, self._names.setdefault(name.casefold(), name), log_time

    def _position(self, compound: str) -> float:
        return self._positions[self._name(compound)]

    def _name(self, compound: str) -> str:
        key = " ".join(compound.split()).casefold()
        if key not in self._names:
            close = difflib.get_close_matches(key, self._names, n=1)
            hint = f"; did you mean {self._names[close[0]]}?" if close else ""
            raise DataError(f"{excerpt(compound)} is not in the compilation{hint}")
        return self._names[key]


def _centre(points: list[tuple[float, float]]) -> tuple[float, float]:
    return sum(x for x, _ in points) / len(points), sum(y for _, y in points) / len(points)


def _slope(points: list[tuple[float, float]], otherwise: float) -> float:
    """The least-squares slope, or `otherwise` if the points hardly differ in x."""
    mean_x, mean_y = _centre(points)
    spread = sum((x - mean_x) ** 2 for x, _ in points)
    return sum((x - mean_x) * (y - mean_y) for x, y in points) / spread if spread > 1e-3 else otherwise


def _on_line(points: list[tuple[float, float]], slope: float, x: float) -> float:
    mean_x, mean_y = _centre(points)
    return mean_y + slope * (x - mean_x)


def _require_links(runs: list[str], shared: list[set[int]]) -> None:
    linked = {0}
    while grown := [group for group in shared if group & linked and not group <= linked]:
        linked.update(*grown)
    if apart := [run for index, run in enumerate(runs) if index not in linked]:
        raise DataError(f"no shared compound links run {runs[0]} to run {', '.join(apart[:10])}")
