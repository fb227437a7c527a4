"""The table that goes in a paper: each group's mean ± SD of per cent area, for compounds and for their classes."""

import re
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import Any

from gcpredict.files.roles.indices import ESTIMATED
from gcpredict.prediction.result import ALKANE
from gcpredict.workflows.study.result import FOUND, StudyResult, StudyRow

TOTAL_IDENTIFIED, CLASS_TOTALS = "Total identified", "Totals by class"
_NOT_FOUND, _TRACE = "\N{EN DASH}", "tr"
# In per cent: less than the first is a trace, and an unknown is listed if a group has the second.
_LEAST_SHOWN, _LEAST_UNKNOWN = 0.05, 1.0
# A word of a name that is no locant or descriptor.
_WORD = re.compile(r"(?<![A-Za-z])(?!(?:cis|trans|tert|sec|endo|exo|epi|allo|neo|[a-z]{1,2}[A-Z])[-,)])[A-Za-z]{3}")


def paper_table(result: StudyResult) -> list[list[Any]]:
    """The header, the rows, the totals and the footnotes."""
    groups = _Groups(result)
    rows = [row for row in result.rows if not row.background]
    identified = [row for row in rows if row.is_identified]
    unknown = [row for row in rows if not row.is_identified]
    listed = [row for row in rows if row.is_identified or groups.most(row) >= _LEAST_UNKNOWN]
    minor = [row for row in unknown if groups.most(row) < _LEAST_UNKNOWN]
    table: list[list[Any]] = [["Compound", "Class", "RI", "RI (pred.)", *groups.headings()]]
    for row in listed:
        indices = _whole(row.ri, result), _whole(row.ri_pred, result)
        table.append([_title(row), row.chemical_class, *indices, *groups.of([row])])
    by_class: dict[str, list[StudyRow]] = {}
    for row in (row for row in rows if row.chemical_class):
        by_class.setdefault(row.chemical_class, []).append(row)

    def sums(sets: dict[str, list[StudyRow]]) -> list[list[Any]]:
        return [[title, None, None, None, *groups.of(own)] for title, own in sets.items() if own]

    if groups.have_areas:
        table += sums({f"Other unknowns, each under {_LEAST_UNKNOWN:g} % ({len(minor)})": minor})
        table += [[], [CLASS_TOTALS]]
        table += sums({f"{_capitalised(name)}s ({len(own)})": own for name, own in sorted(by_class.items())})
        classless = [row for row in unknown if not row.chemical_class]
        table += sums({f"Of unknown class ({len(classless)})": classless, TOTAL_IDENTIFIED: identified})
    return [*table, [], *([note] for note in _footnotes(result, listed, groups.have_areas))]


class _Groups:
    def __init__(self, result: StudyResult) -> None:
        self._runs: dict[str, list[int]] = {}
        for place, run in enumerate(result.runs):
            if not run.is_blank:
                self._runs.setdefault(run.group, []).append(place)
        cells = (cell for row in result.rows for cell in row.cells if cell)
        self._measured = {cell.run for cell in cells if cell.percent is not None}
        self.have_areas = any(run in self._measured for own in self._runs.values() for run in own)

    def headings(self) -> list[str]:
        sizes = {group: len(self._measured.intersection(own) or own) for group, own in self._runs.items()}
        return [f"{group} (n = {size})" if size > 1 else group for group, size in sizes.items()]

    def most(self, row: StudyRow) -> float:
        return max(fmean(self._percents([row], own) or [0.0]) for own in self._runs.values())

    def of(self, rows: Sequence[StudyRow]) -> list[str]:
        """For each group, the sum of these rows."""
        return [self._shown(rows, own) for own in self._runs.values()]

    def _shown(self, rows: Sequence[StudyRow], runs: list[int]) -> str:
        if not any(row.cells[run] for row in rows for run in runs):
            return _NOT_FOUND
        if not (percents := self._percents(rows, runs)):
            return FOUND
        if (mean := fmean(percents)) < _LEAST_SHOWN:
            return _TRACE
        return f"{mean:.1f} ± {stdev(percents):.1f}" if len(percents) > 1 else f"{mean:.1f}"

    def _percents(self, rows: Sequence[StudyRow], runs: list[int]) -> list[float]:
        measured = (run for run in runs if run in self._measured)
        return [sum(cell.percent or 0.0 for row in rows if (cell := row.cells[run])) for run in measured]


def _footnotes(result: StudyResult, listed: Sequence[StudyRow], have_areas: bool) -> list[str]:
    scale = "" if result.scale == ALKANE else f" ({result.scale} scale)"
    how = "estimated from the library hits, without a ladder" if ESTIMATED in result.ri_origin else "measured"
    amount = "height" if result.amount == "height" else "area"
    values = [
        f"Values are per cent of each run's total peak {amount} without background, as mean ± SD.",
        f"A compound that a run lacks counts as 0 there. {_TRACE}: under {_LEAST_SHOWN} %; {_NOT_FOUND}: not found.",
    ]
    notes = [
        *(values if have_areas else [f"{_NOT_FOUND}: not found."]),
        f"RI: retention index on {result.phase}{scale}, {how}.",
        "RI (pred.): predicted from the structure, unless the library has a measured index.",
        "Compounds are identified tentatively, by library match and retention index.",
    ]
    if any(row.chemical_class and not row.is_identified for row in result.rows):
        notes.append("An unknown has a class, and counts in its total, where its best hits agree on one.")
    if any(row.guess.endswith("?") for row in listed):
        notes.append("?: the likeliest hit, which falls short of an identification.")
    if any(row.guess.startswith("like ") for row in listed):
        notes.append("Like: its hits are those of another row, of which it may be an isomer or a tail.")
    return notes


def _title(row: StudyRow) -> str:
    if row.is_identified:
        return _capitalised(row.name)
    unknown = "Unknown" if row.ri is not None else _capitalised(row.name.partition(" (")[0])
    return f"{unknown} ({row.guess})" if row.guess else unknown


def _whole(ri: float | None, result: StudyResult) -> float | None:
    # The Lee scale's units are six times as large.
    return None if ri is None else round(ri, 1) if result.scale == "lee" else round(ri)


def _capitalised(name: str) -> str:
    """As a table has it: β-Pinene, (E)-2-Hexenal, p-Cymene."""
    return _WORD.sub(lambda found: found[0][0].upper() + found[0][1:], name, count=1)
