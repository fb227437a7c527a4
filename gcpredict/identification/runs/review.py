"""Judge a file's peaks run by run, after calibrating and questioning each run."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

from gcpredict.errors import DataError, excerpt
from gcpredict.identification.answers import ALL_REJECTED, UNCERTAIN, RankedPeak
from gcpredict.identification.background import background_reasons
from gcpredict.identification.confidence import Odds, odds_of
from gcpredict.identification.findings import CREDIBLE, Setting, judge, tolerance_at
from gcpredict.identification.peaks import ListedPeak, run_name
from gcpredict.identification.runs.offset import run_offset
from gcpredict.identification.runs.repeats import shared_out
from gcpredict.identification.runs.wrong_phase import better_phase
from gcpredict.identification.runs.wrong_scale import all_far_off
from gcpredict.identification.suggestions import suggest

# The odds of a peak's named hits, at an index with a tolerance.
Weigh = Callable[[ListedPeak, float | None, float], Odds]
_MOST_RUNS_REPORTED = 5


@dataclass(frozen=True)
class Review:
    """`peaks` are in the order that they were given in. There is a `refusal` if no run could be self-calibrated."""

    peaks: list[RankedPeak]
    notes: list[str]
    warnings: list[str]
    refusal: str = ""


@dataclass
class _Run:
    """`places` are its peaks' among those of all the runs, and `title` opens a message about it."""

    title: str
    places: list[int]
    peaks: list[ListedPeak]
    summary: str = ""
    refusal: str = ""
    doubt: str = ""
    warnings: list[str] = field(default_factory=list)


def own_odds(peak: ListedPeak, ri: float | None, tolerance: float) -> Odds:
    return odds_of(peak.named_hits, ri, tolerance)


def review(
    peaks: Sequence[ListedPeak],
    tolerance: float | None = None,
    self_calibrate: bool = False,
    between_runs: Callable[[], object] = lambda: None,
    weigh: Weigh = own_odds,
) -> Review:
    """`between_runs` may raise, to cancel."""
    runs = _runs(peaks)
    judged: dict[int, RankedPeak] = {}
    for run in runs:
        between_runs()
        if self_calibrate:
            _calibrate(run)
        evidence = [peak.evidence() for peak in run.peaks]
        run.doubt = "" if run.refusal else better_phase(evidence) or all_far_off(evidence)
        offset = run_offset(run.peaks)
        run.summary = run.summary or offset.summary(run.peaks)
        judged.update(zip(run.places, judge_run(run.peaks, offset.by_peak, tolerance, weigh), strict=True))
    refusals, doubts = _first_few(runs, [run.refusal for run in runs]), _first_few(runs, [run.doubt for run in runs])
    return Review(
        peaks=[judged[place] for place in range(len(peaks))],
        notes=_first_few(runs, [run.summary for run in runs]),
        warnings=[*(run.title + warning for run in runs for warning in run.warnings), *refusals, *doubts],
        refusal=refusals[0] if runs and all(run.refusal for run in runs) else "",
    )


def judge_run(
    peaks: Sequence[ListedPeak], offsets: Sequence[float], tolerance: float | None = None, weigh: Weigh = own_odds
) -> list[RankedPeak]:
    """The answers for one run's peaks, whose indices read too high by `offsets`."""
    indices = [None if peak.ri is None else peak.ri - offset for peak, offset in zip(peaks, offsets, strict=True)]
    tolerances = [tolerance_at(peak, tolerance) for peak in peaks]
    alone = [weigh(peak, indices[i], tolerances[i]) for i, peak in enumerate(peaks)]
    together = shared_out(alone, indices, tolerances, [peak.runs for peak in peaks])
    backgrounds = background_reasons(peaks)
    judged = []
    for i, peak in enumerate(peaks):
        is_outbid = max(together[i].confidences(), default=0.0) < CREDIBLE <= max(alone[i].confidences(), default=0.0)
        answer = judge(peak, together[i], Setting(tolerances[i], offsets[i], backgrounds[i], is_outbid))
        if answer.finding in (ALL_REJECTED, UNCERTAIN) and (index := indices[i]) is not None:
            answer = replace(answer, suggestion=suggest(peak, index, tolerances[i]))
        judged.append(answer)
    return judged


def _runs(peaks: Sequence[ListedPeak]) -> list[_Run]:
    places: dict[tuple[str, object], list[int]] = {}
    for place, peak in enumerate(peaks):
        places.setdefault((peak.run, peak.conditions), []).append(place)
    return [
        _Run(
            f"run {excerpt(run_name(name))}: " if name and len(places) > 1 else "", own, [peaks[place] for place in own]
        )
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
