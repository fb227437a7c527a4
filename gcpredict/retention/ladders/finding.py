"""Find the markers among all the peaks of their run, and number them, or say why that cannot be done surely."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from gcpredict.errors import DataError, excerpt
from gcpredict.retention.ladders.numbering import even_mix_share, names_fit_spacing, number_series
from gcpredict.retention.ladders.scales import Scale
from gcpredict.retention.ladders.series import RunPeak, find_series, is_impostor, size_ratio, without_odd_ends

_CARBONS = range(1, 101)
# Margins of a numbering: three names more than its rival has, and less where the user has anchored it.
_SURE, _SURE_IF_ANCHORED = 4.5, 2.5
_MAYBE_EVEN, _LIKELY_EVEN, _HEAVIEST_IN_EVEN_MIXES = 0.3, 0.6, 44
_COMPARABLE = 4.0
_MOSTLY = 0.6
_MOST_TRIMMED = 2


@dataclass(frozen=True)
class AssignedMarker:
    """A peak that was taken for a marker. `peak` and `name` are what the file calls it, if anything."""

    label: str
    carbons: int
    time: float
    peak: str = ""
    name: str = ""
    area: float | None = None


@dataclass(frozen=True)
class Assignment:
    """`basis` says what the numbers rest on."""

    markers: tuple[AssignedMarker, ...]
    basis: str
    warnings: tuple[str, ...] = ()


def assign_markers(peaks: Sequence[RunPeak], scale: Scale, first: Sequence[int] = ()) -> Assignment:
    """`first` has the carbon numbers of the first markers, if the user knows them. The last step among them goes on."""
    peaks = sorted(peaks, key=lambda peak: peak.time)
    if len({peak.time for peak in peaks}) < 2:
        raise DataError(f"a ladder needs at least two {scale.noun}s, and this one has {min(len(peaks), 1)}")
    if scale.family == "aromatic":
        return _by_names_alone(peaks, scale, first)
    series = _all_if_rightly_named(peaks) or find_series(peaks)
    by_names = _numbers_by_names(series)
    if by_names is None and _is_crowded(series, peaks):
        raise DataError(
            f"cannot find the {scale.noun}s: no regular series stands out among the {len(peaks)} peaks. If this is "
            f"their run, list them by carbon number and time"
        )
    if first:
        return _anchored(series, peaks, scale, first, by_names)
    if by_names is None:
        why = "the peaks' names do not agree on" if any(each.carbons for each in series) else "no name gives"
        raise DataError(
            f"cannot find the {scale.noun}s' carbon numbers: {why} them. The series seems to be the {len(series)} "
            f"peaks at {_times(series)}; give the carbon number of the first with --first-carbon N",
            field="first_carbon",
        )
    basis = f"{_agreeing(series, by_names)} agreeing names"
    return _assignment(series, by_names, scale, basis, _unconfirmed_jumps(series, by_names, scale))


def _all_if_rightly_named(peaks: list[RunPeak]) -> list[RunPeak]:
    """A table of nothing but markers, named in order and as their spacing suggests, needs no search."""
    if not all(peak.carbons for peak in peaks) or len({peak.time for peak in peaks}) < len(peaks):
        return []
    # Only the first can be the solvent.
    members = peaks[1:] if without_odd_ends(peaks)[0].size < peaks[0].size else peaks
    return members if names_fit_spacing(members) else []


def _numbers_by_names(members: list[RunPeak]) -> Sequence[int] | None:
    if names_fit_spacing(members):
        return [member.carbons or 0 for member in members]
    named = sum(member.carbons is not None for member in members)
    numbers = _sure_numbers(members, _CARBONS, (), _SURE) if named else None
    return numbers if numbers and 4 * _agreeing(members, numbers) >= named else None


def _sure_numbers(
    members: list[RunPeak], possible: Sequence[int], first: Sequence[int], margin: float
) -> Sequence[int] | None:
    """For all the members or, if only the last are in doubt, for those before them."""
    count = len(members)
    while count >= _MOSTLY * len(members) and (best := number_series(members[:count], possible, first)):
        if best.margin >= margin:
            return best.carbons
        count = best.shared
    return None


def _anchored(
    members: list[RunPeak], peaks: list[RunPeak], scale: Scale, first: Sequence[int], by_names: Sequence[int] | None
) -> Assignment:
    if by_names is not None and len(first) == 1:
        numbers: Sequence[int] = [carbons + first[0] - by_names[0] for carbons in by_names]
        warnings = _unconfirmed_jumps(members, by_names, scale)
    else:
        numbers = _numbers_by_spacing(members, scale, first)
        warnings = _doubts_about_start(members, peaks, scale.label(first[0]))
        warnings += _unconfirmed_jumps(members, numbers, scale, given=len(first))
        warnings += _doubts_about_step(members, numbers, scale) if len(first) == 1 else []
    if by_names is not None and by_names[0] != first[0]:
        warnings.append(
            f"the first {scale.noun}, at {members[0].time:g}, was taken for {scale.label(first[0])} as --first-carbon "
            f"says, but {_agreeing(members, by_names)} of {len(members)} names make it {scale.label(by_names[0])}"
        )
    return _assignment(members, numbers, scale, "--first-carbon", warnings)


def _numbers_by_spacing(members: list[RunPeak], scale: Scale, first: Sequence[int]) -> Sequence[int]:
    if scale.per_carbon:
        step = first[-1] - first[-2] if len(first) > 1 else 1
        possible = [*first[:-1], *range(first[-1], _CARBONS.stop, step)]
    else:
        scale.value(first[0])
        possible = [*first, *(marker.carbons for marker in scale.markers if marker.carbons > first[-1])]
    numbers = _sure_numbers(members, possible, first, _SURE_IF_ANCHORED)
    if numbers is None:
        raise DataError(
            f"cannot number the {len(members)} peaks at {_times(members)} surely from {scale.label(first[0])} on; give "
            f"more carbon numbers, as in --first-carbon {first[0]},{first[0] + 1} or {first[0]},{first[0] + 2}",
            field="first_carbon",
        )
    return numbers


def _is_crowded(members: list[RunPeak], peaks: list[RunPeak]) -> bool:
    """Whether so many other peaks are as large that the series may be chance, as in a sample's run."""
    smallest = sorted(member.size for member in members)[len(members) // 4]
    others = [peak for peak in peaks if peak not in members and 2 * peak.size > smallest]
    return len(others) > max(len(members) / 2, 2)


def _doubts_about_start(members: list[RunPeak], peaks: list[RunPeak], label: str) -> list[str]:
    first, second = members[:2]
    earlier = [peak for peak in peaks if peak.time < first.time and size_ratio(peak, first) < _COMPARABLE]
    taken = f"the peak at {first.time:g} was taken for {label}"
    if earlier:
        return [f"{taken}, though one of like size comes before it, at {earlier[-1].time:g}; check which is the first"]
    if size_ratio(first, second) >= _COMPARABLE / 2:
        return [f"{taken}, though its size is unlike the next one's; check that it is no solvent or impurity"]
    return []


def _doubts_about_step(members: list[RunPeak], numbers: Sequence[int], scale: Scale) -> list[str]:
    first, times = numbers[0], [member.time for member in members]
    could_be_even = first % 2 == 0 and first + 2 * (len(members) - 1) <= _HEAVIEST_IN_EVEN_MIXES
    has_gaps = numbers[-1] - first >= len(numbers)
    is_settled = has_gaps or _agreeing(members[1:], numbers[1:]) > 1 or not scale.per_carbon
    if is_settled or not could_be_even:
        return []
    advice = f"--first-carbon {first},{first + 2} says that it has, and {first},{first + 1} that it has them all"
    if (share := even_mix_share(times, first)) > _LIKELY_EVEN:
        raise DataError(f"the spacing suggests a mix that has only even {scale.noun}s; {advice}", field="first_carbon")
    hint = ", though their spacing hints otherwise" if share > _MAYBE_EVEN else ""
    return [
        f"the {scale.noun}s were numbered one by one, up to {scale.label(numbers[-1])}{hint}. Times alone cannot rule "
        f"out that the mix has only even ones: {advice}"
    ]


def _unconfirmed_jumps(members: Sequence[RunPeak], numbers: Sequence[int], scale: Scale, given: int = 0) -> list[str]:
    """Where the step changes, a change of the oven's rate could look the same. Later names can confirm it."""
    steps = [sum(map(scale.has, range(lighter, heavier))) for lighter, heavier in pairwise(numbers)]
    jumps = [place + 2 for place, (before, step) in enumerate(pairwise(steps)) if step > before]
    return [
        f"only the spacing shows that the peak at {members[place].time:g} is {scale.label(numbers[place])}, after "
        f"{scale.label(numbers[place - 1])}; check that the mix lacks what lies between"
        for place in jumps
        if place >= given and not _agreeing(members[place:], numbers[place:])
    ]


def _by_names_alone(peaks: list[RunPeak], scale: Scale, first: Sequence[int]) -> Assignment:
    """Lee's markers are no regular series, and their isomers have the same spectra."""
    if first and not any(peak.carbons for peak in peaks):
        scale.value(first[0])
        numbers = [*first, *(marker.carbons for marker in scale.markers if marker.carbons > first[-1])]
        if len(peaks) <= len(numbers):
            return _assignment(peaks, numbers[: len(peaks)], scale, "--first-carbon", [])
    members = []
    for marker in scale.markers:
        named = sorted((peak for peak in peaks if peak.carbons == marker.carbons), key=lambda peak: -peak.size)
        if len(named) > 1 and size_ratio(named[0], named[1]) < _COMPARABLE:
            raise DataError(
                f"the peaks at {_times(named[:2])} are both named {excerpt(marker.label)}; list the markers and times"
            )
        members += named[:1]
    if len(members) < 2:
        raise DataError(f"cannot find the markers of the {scale.name} scale by name; list them with their times")
    return _assignment(members, [member.carbons or 0 for member in members], scale, "their names", [])


def _assignment(
    members: Sequence[RunPeak], numbers: Sequence[int], scale: Scale, basis: str, warnings: list[str]
) -> Assignment:
    def is_sound(place: int, count: int) -> bool:
        return members[place].carbons == numbers[place] or not is_impostor(members[:count], place)

    count = len(numbers)
    while count > len(numbers) - _MOST_TRIMMED and not is_sound(count - 1, count):
        count -= 1
    markers = [
        AssignedMarker(scale.label(carbons), carbons, member.time, member.peak, member.name, member.area)
        for place, (member, carbons) in enumerate(zip(members[:count], numbers, strict=False))
        if scale.has(carbons) and (place == count - 1 or is_sound(place, count))
    ]
    if unsure := members[len(numbers) :]:
        warnings = [*warnings, f"the ladder ends before the peak at {unsure[0].time:g}, whose number is in doubt"]
    return Assignment(tuple(markers), basis, tuple(warnings))


def _agreeing(members: Sequence[RunPeak], numbers: Sequence[int]) -> int:
    return sum(member.carbons == carbons for member, carbons in zip(members, numbers, strict=False))


def _times(members: Sequence[RunPeak]) -> str:
    shown = [f"{member.time:g}" for member in members]
    return ", ".join(shown if len(shown) <= 6 else [*shown[:4], "...", shown[-1]])
