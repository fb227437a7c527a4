"""Judge a file's peaks run by run, after calibrating and questioning each run."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from gcpredict.errors import DataError, excerpt
from gcpredict.identification.answers import RankedPeak, judge
from gcpredict.identification.peaks import ListedPeak
from gcpredict.identification.runs.wrong_phase import better_phase
from gcpredict.identification.runs.wrong_scale import all_far_off

_MOST_RUNS_REPORTED = 5


@dataclass(frozen=True)
class Review:
    """`peaks` are in the order that they were given in."""

    peaks: list[RankedPeak]
    notes: list[str]
    warnings: list[str]


@dataclass
class _Run:
    """`places` are its peaks' among those of all the runs, and `title` opens a message about it."""

    title: str
    places: list[int]
    peaks: list[ListedPeak]
    summary: str = ""
    refusal: str = ""
    warnings: list[str] = field(default_factory=list)


def review(peaks: Sequence[ListedPeak], tolerance: float | None = None, self_calibrate: bool = False) -> Review:
    """Raises DataError if no run can be self-calibrated."""
    runs = _runs(peaks)
    for run in runs if self_calibrate else ():
        _calibrate(run)
    if runs and all(run.refusal for run in runs):
        raise DataError(runs[0].title + runs[0].refusal, field="ladder")
    judged: dict[int, RankedPeak] = {}
    doubts = []
    for run in runs:
        evidence = [peak.evidence() for peak in run.peaks]
        doubts.append(better_phase(evidence) or all_far_off(evidence))
        judged.update(zip(run.places, (judge(peak, tolerance) for peak in run.peaks), strict=True))
    warnings = [run.title + warning for run in runs for warning in run.warnings]
    warnings += _first_few(runs, [run.refusal for run in runs]) + _first_few(runs, doubts)
    return Review([judged[place] for place in range(len(peaks))], _first_few(runs, [r.summary for r in runs]), warnings)


def _runs(peaks: Sequence[ListedPeak]) -> list[_Run]:
    places: dict[tuple[str, object], list[int]] = {}
    for place, peak in enumerate(peaks):
        places.setdefault((peak.run, peak.conditions), []).append(place)
    return [
        _Run(f"run {excerpt(name)}: " if name and len(places) > 1 else "", own, [peaks[place] for place in own])
        for (name, _), own in places.items()
    ]


def _calibrate(run: _Run) -> None:
    from gcpredict.identification.calibration.from_hits import self_calibrate

    evidence = [peak.evidence() for peak in run.peaks]
    try:
        calibration = self_calibrate(evidence)
    except DataError as error:
        run.refusal = "; ".join(filter(None, [str(error), better_phase(evidence)]))
        run.peaks = [replace(peak, remark="the run could not be self-calibrated") for peak in run.peaks]
        return
    run.summary, run.warnings = calibration.summary, list(calibration.warnings)
    run.peaks = [
        replace(peak, ri=estimate.index, margin=estimate.margin, remark=peak.remark or estimate.reason)
        for peak, estimate in zip(run.peaks, calibration.estimates, strict=True)
    ]


def _first_few(runs: list[_Run], messages: list[str]) -> list[str]:
    said = [run.title + message for run, message in zip(runs, messages, strict=True) if message]
    more = len(said) - _MOST_RUNS_REPORTED
    return said[:_MOST_RUNS_REPORTED] + [f"likewise for {more:,} more runs"] * (more > 0)
