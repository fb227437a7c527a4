"""From a study's runs to its lines, on one scale of indices.

Times repeat far better under one programme than indices do between programmes. So each programme's runs are lined up
and given indices by themselves, and then the programmes' lines are lined up as if each programme were a run.
"""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from statistics import median

import numpy as np

from gcpredict.errors import DataError
from gcpredict.identification.calibration.from_hits import self_calibrate
from gcpredict.identification.peaks import ListedPeak
from gcpredict.identification.runs.offset import run_offset
from gcpredict.identification.study.alignment import Alignment, align
from gcpredict.identification.study.axis import Axis, features_of, usual_unit
from gcpredict.identification.study.duplicates import as_one_peak
from gcpredict.identification.study.matching import Feature, Row
from gcpredict.identification.study.pooling import pooled
from gcpredict.identification.study.programmes import Programme, find_programmes
from gcpredict.identification.study.runs import Cell, Line, Run
from gcpredict.identification.study.unmixing import unmixed

# In alkane units: how well a compound usually repeats under one programme, and from one to another.
_WITHIN_PROGRAMME, _BETWEEN_PROGRAMMES = 1.0, 4.0
# Runs that are within this of the one nearest to the predicted indices set the scale with it.
_AS_FRESH = 3.0


@dataclass
class Batch:
    """One programme's runs, lined up. `drifts` has the usual drift of each run, in units of the index.

    Without measured indices, `calibration` says how they were estimated, or else `refusal` why they were not.
    """

    programme: Programme
    lines: list[Line]
    drifts: dict[int, float] = field(default_factory=dict)
    calibration: str = ""
    refusal: str = ""
    warnings: tuple[str, ...] = ()


@dataclass(frozen=True)
class Lineup:
    """`lines` are in order of index, with those that have none placed by their times."""

    lines: list[Line]
    batches: list[Batch]


def line_up(runs: Sequence[Run], tick: Callable[[], object]) -> Lineup:
    """`tick` is called `alignment.PASSES` times for each run."""
    batches = [_Lining(runs, programme, tick).batch() for programme in find_programmes(runs)]
    indexed = [batch for batch in batches if not batch.refusal]
    lines = _across_programmes(runs, indexed) if len(indexed) > 1 else indexed[0].lines if indexed else []
    lines = _in_order([part for line in lines for part in _parted(runs, line)])
    return Lineup([*lines, *(line for batch in batches if batch.refusal for line in batch.lines)], batches)


def line_of(runs: Sequence[Run], cells: list[Cell]) -> Line:
    peaks = [runs[cell.run].peaks[place] for cell in cells for place in (cell.place, *cell.duplicates)]
    time = _middle(runs[cell.run].time_of(cell.place) for cell in cells)
    peak = replace(pooled(peaks, len(cells)), time=time, ri=_middle(cell.ri for cell in cells))
    return Line(cells, peak, _middle(runs[cell.run].second_times[cell.place] for cell in cells))


class _Lining:
    """The work on one programme. Its runs are counted from 0, as the alignment counts them."""

    def __init__(self, runs: Sequence[Run], programme: Programme, tick: Callable[[], object]) -> None:
        self._runs, self._programme = runs, programme
        self._numbers = sorted(programme.runs)
        self._axis = Axis.of([runs[number] for number in self._numbers])
        self._cells: list[dict[int, Cell]] = []
        self._unplaced: list[Cell] = []
        features = [self._features(number) for number in self._numbers]
        self._aligned = align(features, _WITHIN_PROGRAMME, tick)
        self._centres = np.array([_centre(row) for row in self._aligned.rows])

    def batch(self) -> Batch:
        lines = [line_of(self._runs, self._cells_of(row)) for row in self._aligned.rows]
        _note_doubts(self._aligned, lines)
        batch = Batch(self._programme, lines)
        if self._runs[self._numbers[0]].needs_calibration:
            self._calibrate(batch)
        else:
            self._set_scale(batch)
        batch.lines = lines + [line_of(self._runs, [cell]) for cell in self._unplaced]
        return batch

    def _features(self, number: int) -> list[Feature]:
        run = self._runs[number]
        positions = [self._axis.position_of(run, place) for place in range(len(run.peaks))]
        peaks = as_one_peak(features_of(run.peaks, positions, run.second_times), [peak.area for peak in run.peaks])
        cells = (Cell(number, first.place, tuple(each.place for each in again)) for first, *again in peaks)
        self._cells.append({cell.place: cell for cell in cells})
        self._unplaced += [Cell(number, place) for place, position in enumerate(positions) if position is None]
        return [peak[0] for peak in peaks]

    def _cells_of(self, row: Row) -> list[Cell]:
        return [self._cells[run][row.members[run].feature.place] for run in sorted(row.members)]

    def _set_scale(self, batch: Batch) -> None:
        """The scale is the median run's, unless that stands off the predicted indices and other runs do not."""
        drifts = np.array([drift.at(self._centres) for drift in self._aligned.drifts])
        reference = np.median(drifts, axis=0)
        self._index_from(batch, reference)
        offsets = np.array(run_offset([line.peak for line in batch.lines]).by_peak) / self._axis.unit
        if offsets.any():
            distances = np.median(np.abs(offsets + drifts - reference), axis=1)
            self._index_from(batch, np.median(drifts[distances <= distances.min() + _AS_FRESH], axis=0))

    def _index_from(self, batch: Batch, reference: np.ndarray) -> None:
        moves: dict[int, list[float]] = {}
        for row, line, shift in zip(self._aligned.rows, batch.lines, reference.tolist(), strict=True):
            for cell, run in zip(line.cells, sorted(row.members), strict=True):
                if (measured := self._axis.index_of(self._runs[cell.run], cell.place)) is not None:
                    move = (row.members[run].drift - shift) * self._axis.unit
                    cell.ri = measured - move
                    moves.setdefault(cell.run, []).append(move)
            line.peak = _at(line, _middle(cell.ri for cell in line.cells))
            if line.peak.ri is not None and all(self._runs[c.run].peaks[c.place].ri is None for c in line.cells):
                line.peak = replace(line.peak, remark="its index is read from the other runs' times")
        batch.drifts = {run: median(own) for run, own in moves.items()}

    def _calibrate(self, batch: Batch) -> None:
        """Each line is one peak of a run that has them all, so a compound counts once however many runs have it."""
        reference = np.median([drift.at(self._centres) for drift in self._aligned.drifts], axis=0)
        if len(self._numbers) > 1:
            times = np.maximum.accumulate(self._centres + reference) * self._axis.times[-1] / self._axis.positions[-1]
            for line, time in zip(batch.lines, times.tolist(), strict=True):
                line.peak = replace(line.peak, time=time)
        try:
            calibration = self_calibrate([line.peak.evidence() for line in batch.lines])
        except DataError as error:
            batch.refusal = str(error)
            return
        batch.calibration, batch.warnings = calibration.summary, calibration.warnings
        for line, estimate in zip(batch.lines, calibration.estimates, strict=True):
            line.peak = replace(line.peak, ri=estimate.index, margin=estimate.margin, remark=estimate.reason)
        self._spread_estimates(batch, reference)

    def _spread_estimates(self, batch: Batch, reference: np.ndarray) -> None:
        """Give each cell its line's index, and its own distance from the line at the curve's usual slope."""
        known = [number for number, line in enumerate(batch.lines) if line.peak.ri is not None]
        indices = [batch.lines[number].peak.ri or 0.0 for number in known]
        slope = float(np.ptp(indices) / np.ptp(self._centres[known])) if len(set(indices)) > 1 else 0.0
        moves: dict[int, list[float]] = {}
        for number, index in zip(known, indices, strict=True):
            row = self._aligned.rows[number]
            for cell, run in zip(batch.lines[number].cells, sorted(row.members), strict=True):
                cell.ri = index + slope * float(row.members[run].position - self._centres[number])
                moves.setdefault(cell.run, []).append(slope * (row.members[run].drift - reference[number]))
        batch.drifts = {run: float(median(own)) for run, own in moves.items()}


def _across_programmes(runs: Sequence[Run], batches: list[Batch]) -> list[Line]:
    """The scale is that of the first programme with measured indices, or else of the first."""
    batches = sorted(batches, key=lambda batch: bool(batch.calibration))
    unit = usual_unit([line.peak for line in batches[0].lines])
    features = []
    for batch in batches:
        positions = [None if line.peak.ri is None else line.peak.ri / unit for line in batch.lines]
        # A second column's times are another programme's too.
        features.append(features_of([line.peak for line in batch.lines], positions, [None] * len(positions)))
    aligned = align(features, _BETWEEN_PROGRAMMES, lambda: None)
    merged: dict[Line, Line] = {}
    lines = []
    for row in aligned.rows:
        parts = [batches[number].lines[row.members[number].feature.place] for number in sorted(row.members)]
        reference = float(aligned.drifts[0].at([row.centre])[0])
        for number, part in zip(sorted(row.members), parts, strict=True):
            _move(part, (row.members[number].drift - reference) * unit if number else 0.0)
        lines.append(_merged(runs, parts, has_time=0 in row.members))
        merged |= dict.fromkeys(parts, lines[-1])
    _note_doubts(aligned, lines)
    for part, line in merged.items():
        line.twins += [merged[twin] for twin in part.twins if twin in merged and merged[twin] not in line.twins]
    return lines + [line for batch in batches for line in batch.lines if line not in merged]


def _parted(runs: Sequence[Run], line: Line) -> list[Line]:
    """The line itself stays as the first part, since others may name it as their twin."""
    sets = unmixed(runs, line)
    if len(sets) == 1:
        return [line]
    parts = [line_of(runs, cells) for cells in sets]
    for part in parts:
        time = None if line.peak.time is None else part.peak.time
        part.peak = replace(part.peak, time=time, margin=line.peak.margin, remark=line.peak.remark)
    line.cells, line.peak, line.second_time = parts[0].cells, parts[0].peak, parts[0].second_time
    parts[0] = line
    for part in parts:
        part.rivals = [other for other in parts if other is not part]
    return parts


def _in_order(lines: list[Line]) -> list[Line]:
    """A line without an index stays after the line that it follows."""
    keys, last = {}, 0.0
    for line in lines:
        keys[line] = last = last if line.peak.ri is None else line.peak.ri
    return sorted(lines, key=keys.__getitem__)


def _move(line: Line, drift: float) -> None:
    for cell in line.cells:
        cell.ri = None if cell.ri is None else cell.ri - drift
    line.peak = _at(line, (line.peak.ri or 0.0) - drift)


def _merged(runs: Sequence[Run], parts: list[Line], has_time: bool) -> Line:
    """The first part has the best index. Only the first programme's times are kept, so that all are comparable."""
    line = line_of(runs, sorted((cell for part in parts for cell in part.cells), key=lambda cell: cell.run))
    first = parts[0].peak
    time = first.time if has_time else None
    line.peak = replace(line.peak, time=time, ri=first.ri, margin=first.margin, remark=first.remark)
    return line


def _at(line: Line, ri: float | None) -> ListedPeak:
    return replace(line.peak, ri=None if ri is None else round(ri, 6))


def _note_doubts(aligned: Alignment, lines: list[Line]) -> None:
    by_row = dict(zip(aligned.rows, lines, strict=True))
    for one, other in aligned.doubts:
        by_row[one].twins.append(by_row[other])
        by_row[other].twins.append(by_row[one])


def _centre(row: Row) -> float:
    return median(peak.position for peak in row.members.values())


def _middle(values: Iterable[float | None]) -> float | None:
    known = [value for value in values if value is not None]
    return median(known) if known else None
