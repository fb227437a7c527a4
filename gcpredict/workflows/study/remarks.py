"""What there is to say of a study as a whole."""

from collections.abc import Sequence

from gcpredict.files.roles.amounts import AmountKind
from gcpredict.identification.study.lineup import Batch, Lineup
from gcpredict.identification.study.runs import Run
from gcpredict.workflows.study.reading import ReadRun

_MOST_NAMED = 4


def some_names(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + f" and {more:,} more" * (more > 0)


def notes_on(read: Sequence[ReadRun], lineup: Lineup) -> list[str]:
    runs = [each.run for each in read]
    notes = []
    if blanks := [run.name for run in runs if run.is_blank]:
        notes.append(f"blanks: {some_names(blanks)}")
    groups = [run.group for run in runs if not run.is_blank]
    if replicated := [f"{group} ({count})" for group in dict.fromkeys(groups) if (count := groups.count(group)) > 1]:
        notes.append(f"groups: {some_names(replicated)}")
    if duplicates := sum(len(cell.duplicates) for line in lineup.lines for cell in line.cells):
        notes.append(f"{duplicates:,} of the peaks repeat another of their run; the largest of each set counts")
    if any(each.amounts is AmountKind.HEIGHT for each in read):
        notes.append("the cells hold heights where a file has no areas")
    for batch in lineup.batches:
        title = f"{_names(runs, batch.programme.runs)}: " * (len(lineup.batches) > 1)
        notes += [title + note for note in (_drift(batch), batch.calibration) if note]
    return notes


def warnings_on(read: Sequence[ReadRun], lineup: Lineup) -> list[str]:
    runs = [each.run for each in read]
    warnings = [*_programmes(read, lineup), *_amounts(read)]
    for batch in lineup.batches:
        title = f"{_names(runs, batch.programme.runs)}: " * (len(lineup.batches) > 1)
        warnings += [title + warning for warning in batch.warnings]
        if batch.refusal:
            warnings.append(f"{title}the peaks are lined up by time, and have no index or name, since {batch.refusal}")
        if assumed := [run for run in batch.programme.assumed if runs[run].needs_calibration]:
            warnings.append(
                f"too few compounds are shared with the other runs to confirm that the oven programme is the same, as "
                f"was assumed, for {_names(runs, assumed)}"
            )
    samples = [each.run.name for each in read if not each.run.is_blank and not each.sample.run]
    if unmarked := [name for name in samples if "blank" in name.casefold()]:
        warnings.append(f"not marked as a blank, so taken for a sample: {some_names(unmarked)}; see --blank")
    return warnings


def _drift(batch: Batch) -> str:
    low, high = min(batch.drifts.values(), default=0.0), max(batch.drifts.values(), default=0.0)
    if len(batch.drifts) < 2:
        return ""
    return f"the runs' drift, of {round(low, 1) + 0:+g} to {round(high, 1) + 0:+g} units, is corrected"


def _programmes(read: Sequence[ReadRun], lineup: Lineup) -> list[str]:
    runs = [each.run for each in read]
    warnings = []
    for is_estimated in (True, False):
        own = [b.programme.runs for b in lineup.batches if runs[b.programme.runs[0]].needs_calibration == is_estimated]
        if len(own) < 2:
            continue
        listing = "; ".join(_names(runs, numbers) for numbers in own[:_MOST_NAMED])
        warning = f"the times show {len(own)} oven programmes ({listing}), which are lined up by index and not pooled"
        ladders = [{id(read[run].options.ladder) for run in numbers if read[run].options.ladder} for numbers in own]
        if sum(map(len, ladders)) > len(set().union(*ladders)):
            warning += "; one ladder cannot fit them all, so some indices are wrong: give each its own with --samples"
        warnings.append(warning)
    return warnings


def _amounts(read: Sequence[ReadRun]) -> list[str]:
    warnings = []
    if without := [each.run.name for each in read if each.amounts is None]:
        warnings.append(f"there are no areas for {some_names(without)}; --role amount=NAME chooses a column")
    kinds = {each.amounts for each in read} - {None}
    has_blanks = any(each.run.is_blank for each in read)
    if len(kinds) > 1:
        warnings.append("the files mix areas, heights or percentages, so only per cents can be compared between runs")
    elif kinds == {AmountKind.SHARE} and has_blanks:
        warnings.append(
            "the areas are percentages of each run, which overstate the blanks; export the areas themselves"
        )
    return warnings


def _names(runs: Sequence[Run], numbers: Sequence[int]) -> str:
    return some_names([runs[number].name for number in sorted(numbers)])
