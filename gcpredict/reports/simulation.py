"""A simulated chromatogram, and the advice on its programme, as rows and lines of text."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from gcpredict.reports.rows import rounded, shortened
from gcpredict.separation.on_ladder import SimulatedPeak
from gcpredict.workflows.simulate import Simulation

if TYPE_CHECKING:
    from gcpredict.separation.advice import Pair, Separation
    from gcpredict.separation.oven_peaks import OvenPeak
    from gcpredict.separation.under_oven import OvenRun

_PAIRS_NAMED = 3
# In dead times.
_CLEAR_OF_SOLVENT = 1.5


def labels(result: Simulation) -> list[str]:
    """Something to call each input by, in the input's order."""
    found = list(result.names)
    for peak in result.peaks:
        measured = getattr(peak, "measured_time", None)
        by_time = "" if measured is None else f"peak at {measured:.3f}"
        found[peak.position] = found[peak.position] or peak.prediction.input or by_time
    return found


def peak_rows(result: Simulation, style: str = "json") -> list[dict[str, Any]]:
    """One row a peak, of plain values. The 'table' style is narrower."""
    shown = labels(result) if style == "table" else result.names
    if result.run is None:
        return [_row(peak, shown[peak.position], style, {}) for peak in result.peaks]
    return [_row(peak, shown[peak.position], style, _oven_fields(peak, result.run, style)) for peak in result.run.peaks]


def _row(peak: SimulatedPeak, name: str, style: str, more: dict[str, Any]) -> dict[str, Any]:
    made = peak.prediction
    if style == "table":
        head: dict[str, Any] = {"name": shortened(name, 40), "ri_pred": rounded(made.ri, 0)}
    else:
        looked_up = made.input if made.source else ""
        head = {"name": name or looked_up, "smiles": made.smiles, "ri_pred": made.ri}
    # An oven's times can be fed back as measurements, so files get a further decimal.
    decimals = 4 if more and style != "table" else 3
    times = {field: rounded(getattr(peak, field), decimals) for field in ("time", "earliest", "latest", "width")}
    flags = {
        "resolution": rounded(peak.resolution, 2),
        "coelutes": peak.coelutes,
        "order_uncertain": peak.order_uncertain,
    }
    note = {"note": "; ".join(filter(None, [peak.note, *made.warnings]))}
    return head | times | flags | (more | note if style == "table" else note | more)


def _oven_fields(peak: "OvenPeak", run: "OvenRun", style: str) -> dict[str, Any]:
    if style == "table":
        return {
            "elution_c": rounded(peak.elution_temperature, 0),
            "index": rounded(peak.index, 0),
            "measured": rounded(peak.measured_time, 3),
        }
    return {
        "elution_temperature": rounded(peak.elution_temperature, 1),
        "index": rounded(peak.index, 1),
        "measured_time": rounded(peak.measured_time, 4),
        "elutes": peak.elutes,
        "oven": str(run.oven),
    }


def summary(result: Simulation) -> str:
    placed = sum(peak.time is not None for peak in result.peaks)
    left = sum(peak.elutes is False for peak in result.run.peaks) if result.run else 0
    unplaced = len(result.peaks) - placed - left
    parts = [f"{placed:,} peak{'s' * (placed != 1)}", f"{sum(p.coelutes for p in result.peaks):,} likely to co-elute"]
    if left:
        parts.append(f"{left:,} not eluted")
    line = ", ".join([*parts, f"{unplaced:,} not placed"])
    return line if result.run is None else f"{line}; times in minutes, dead time {result.run.dead_time:.3f}"


def doubt_notes(result: Simulation) -> list[str]:
    """What the doubt about a column that is only described costs, and what one measured peak would save."""
    if result.run is None or (doubt := result.run.column_doubt) is None:
        return []
    name = shortened(labels(result)[doubt.best_to_measure], 40)
    how_much = "mostly" if doubt.shared**2 > doubt.margin**2 / 2 else "partly"
    return [
        f"a typical time is good to ±{_minutes(doubt.margin)}, {how_much} because real columns and flows differ from "
        "their description, which moves all peaks together. One measured time, such as that of "
        f"{name}, would leave ±{_minutes(doubt.with_one_peak)} with --measured-with"
    ]


def _minutes(margin: float) -> str:
    return f"{float(f'{margin:.2g}'):g} min"


def advice_lines(result: Simulation) -> list[str]:
    """The programme that was found, beside the one before it and the other phases'. Empty unless optimised."""
    if (advice := result.advice) is None:
        return []
    names, best = labels(result), advice.best
    lines = [
        f"oven: {best.run.oven}  ({best.run.oven.describe()})",
        f"after: {_outcome(best, names)}",
        f"before: {advice.before.oven}, {run_in_brief(advice.before)}",
    ]
    if best.to_measure:
        lines.append("to measure: " + "; ".join(_pair(pair, names) for pair in best.to_measure))
    lines += [_other_phase(other, best, names) for other in advice.other_phases]
    return lines


def advice_warnings(result: Simulation) -> list[str]:
    if (advice := result.advice) is None:
        return []
    names, best, target = labels(result), advice.best, advice.limits.resolution
    warnings = []
    better = [other.run.phase for other in advice.other_phases if other.reached]
    way_out = f"; try {', '.join(better)}" if better else ""
    if (closest := _closest_optimised(best)) and closest.resolution < target:
        no_way_out = "; nor does another phase" if advice.other_phases else ""
        warnings.append(
            f"no programme within the limits reaches a resolution of {target:g} on {best.run.phase}: the critical "
            f"pair, {_pair(closest, names)}, gets {closest.resolution:.2f}{way_out or no_way_out}"
        )
        if best.may_yet_reach:
            warnings.append(
                "that miss is unsure: the closest peaks lie within the prediction's error, and may well part"
            )
    if aside := best.to_measure:
        pairs = "1 pair is" if len(aside) == 1 else f"{len(aside)} pairs are"
        warnings.append(
            f"{pairs} set aside, as closer than the prediction can tell, and may co-elute: {_some(aside, names)}. "
            f"Measure their times, singly if need be; then optimise again with --measured-with"
            + (f"; {' or '.join(better)} may part them" if better else "")
        )
    first = best.run.peaks[0]
    can_start_cooler = best.run.oven.start > advice.limits.min_temperature
    if can_start_cooler and first.time is not None and first.time < _CLEAR_OF_SOLVENT * best.run.dead_time:
        warnings.append(
            f"{shortened(names[first.position], 40)} comes soon after the dead time, where a solvent may hide it; "
            "--max-start keeps the start cooler"
        )
    if unsure := best.unsure_pairs:
        warnings.append(
            f"the advice is unsure: within the error of the prediction these may overlap: {_some(unsure, names)}. "
            "Run this programme, and optimise again from its times with --measured-with"
        )
    return warnings


def run_in_brief(run: "OvenRun", set_aside: Sequence["Pair"] = ()) -> str:
    """A pair that was `set_aside` is counted, and its resolution is not."""
    passed_over = {pair.first for pair in set_aside}
    judged = [peak.resolution for peak in run.peaks if peak.resolution is not None and peak.position not in passed_over]
    parts = [_length(run)]
    if set_aside:
        parts.append(f"{len(set_aside)} pair{'s' * (len(set_aside) != 1)} set aside")
    if judged:
        parts.append(f"least resolution{' of the rest' * bool(set_aside)} {min(judged):.2f}")
    return ", ".join(parts)


def _length(run: "OvenRun") -> str:
    times = [peak.time for peak in run.peaks if peak.time is not None]
    parts = [f"{run.oven.duration:.1f} min"]
    if times:
        parts.append(f"last peak at {times[-1]:.1f}")
    if left := sum(peak.elutes is False for peak in run.peaks):
        parts.append(f"{left:,} not eluted")
    return ", ".join(parts)


def _outcome(separation: "Separation", names: Sequence[str]) -> str:
    closest = _closest_optimised(separation)
    between = f", between {_pair(closest, names)}" if closest else ""
    return run_in_brief(separation.run, separation.to_measure) + between


def _closest_optimised(separation: "Separation") -> "Pair | None":
    optimised = [pair for pair in separation.pairs if pair not in separation.to_measure]
    return min(optimised, key=lambda pair: pair.resolution, default=None)


def _other_phase(other: "Separation", best: "Separation", names: Sequence[str]) -> str:
    caveats = ["unsure"] * bool(other.unsure_pairs)
    placed, wanted = (sum(peak.elutes is not None for peak in each.run.peaks) for each in (other, best))
    if placed < wanted:
        caveats.append(f"without the {wanted - placed:,} that cannot be predicted")
    verdict = "separates" if other.reached else "may not separate" if other.may_yet_reach else "does not separate"
    head = f"{other.run.phase} {verdict}" + (f" ({', '.join(caveats)})" if caveats else "")
    return f"{head}: {other.run.oven}, {_outcome(other, names)}"


def _some(pairs: Sequence["Pair"], names: Sequence[str]) -> str:
    named = "; ".join(_pair(pair, names) for pair in pairs[:_PAIRS_NAMED])
    return named if len(pairs) <= _PAIRS_NAMED else f"{named}; and {len(pairs) - _PAIRS_NAMED} more"


def _pair(pair: "Pair", names: Sequence[str]) -> str:
    return f"{shortened(names[pair.first], 40)} and {shortened(names[pair.second], 40)}"
