"""A study's lines and answers as the rows of its table."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from string import ascii_lowercase

from gcpredict.identification.answers import BACKGROUND, CHANGE, RankedPeak
from gcpredict.identification.runs.review import judge_run
from gcpredict.identification.study.classes import class_by_confidence, class_by_hits, class_of
from gcpredict.identification.study.identity import Answer
from gcpredict.identification.study.likeness import structure_key
from gcpredict.identification.study.runs import Cell, Line, Run
from gcpredict.molecules.identity import formula_of_smiles
from gcpredict.molecules.names.identifiers import read_cas
from gcpredict.molecules.names.table import entries
from gcpredict.prediction.scales import alkane_unit
from gcpredict.workflows.study.result import StudyCell, StudyRow

_MOST_NAMED = 2


@dataclass
class Rows:
    """`answers` and `backgrounds` go with `lines`."""

    runs: Sequence[Run]
    lines: Sequence[Line]
    answers: Sequence[Answer]
    backgrounds: Sequence[str]
    cas_texts: Mapping[str, Counter[str]]
    scale: str

    def __post_init__(self) -> None:
        self._decimals = 1 if alkane_unit(self.scale, None) >= 0.5 else 2
        self._totals = [0.0] * len(self.runs)
        for line, background in zip(self.lines, self.backgrounds, strict=True):
            for cell in () if background else line.cells:
                self._totals[cell.run] += self._area(cell) or 0.0
        self._known_cas = {entry.smiles: entry.cas[0] for entry in entries() if entry.cas}
        self._titles = dict(zip(self.lines, self._distinct_titles(), strict=True))

    def made(self) -> tuple[StudyRow, ...]:
        return tuple(map(self._row, self.lines, self.answers, self.backgrounds))

    def _distinct_titles(self) -> Iterator[str]:
        """R and pandas take the names for an index, so unknowns at one place are lettered."""
        titles = list(map(self._title, self.lines, self.answers))
        counts, seen = Counter(titles), Counter[str]()
        for title, answer in zip(titles, self.answers, strict=True):
            if answer.peak.best or counts[title] == 1:
                yield title
                continue
            number, seen[title] = seen[title], seen[title] + 1
            mark = ascii_lowercase[number] if counts[title] <= len(ascii_lowercase) else f" #{number + 1}"
            yield title + mark if title[-1].isdigit() else f"{title} {mark.strip()}"

    def _row(self, line: Line, answer: Answer, background: str) -> StudyRow:
        best = answer.peak.best
        smiles = (best.candidate.prediction.smiles or "") if best else ""
        indices = [cell.ri for cell in line.cells if cell.ri is not None]
        cells: list[StudyCell | None] = [None] * len(self.runs)
        for cell in line.cells:
            cells[cell.run] = self._cell(cell, background)
        guess = _guess(answer)
        return StudyRow(
            name=f"{self._titles[line]} ({guess})" if guess else self._titles[line],
            smiles=smiles,
            cas=self._cas(structure_key(best.candidate.prediction)) if best else "",
            formula=formula_of_smiles(smiles) if smiles else "",
            ri=self._rounded(line.peak.ri),
            ri_spread=self._rounded(max(indices) - min(indices)) if len(indices) > 1 else None,
            ri_pred=self._rounded(best.candidate.prediction.ri) if best else None,
            confidence=None if answer.peak.confidence is None else float(answer.peak.confidence),
            runs=sum(not self.runs[cell.run].is_blank for cell in line.cells),
            background=background,
            note="; ".join(filter(None, self._notes(line, answer))),
            guess=guess,
            finding=BACKGROUND if background else answer.peak.finding,
            chemical_class=_chemical_class(line, answer),
            cells=tuple(cells),
        )

    def _cell(self, cell: Cell, background: str) -> StudyCell:
        area, total = self._area(cell), self._totals[cell.run]
        percent = 100 * area / total if area is not None and total and not background else None
        return StudyCell(cell.run, cell.place, area, percent, self._rounded(cell.ri), len(cell.duplicates))

    def _title(self, line: Line, answer: Answer) -> str:
        if answer.peak.best:
            return answer.peak.best.common_name
        if line.peak.ri is not None:
            return f"unknown {round(float(line.peak.ri), self._decimals):.{self._decimals - 1}f}"
        return "unknown" if line.peak.time is None else f"unknown at {line.peak.time:.2f} min"

    def _notes(self, line: Line, answer: Answer) -> list[str]:
        peak = answer.peak
        notes = [] if peak.finding == BACKGROUND else [peak.note]
        if answer.owner is not None:
            owner = self._rows([self.lines[answer.owner]])
            notes = [line.peak.remark, f"its hits are those of {owner}; it may be an isomer or a tail"]
        elif (top := peak.top_hit) and (peak.finding == CHANGE or not peak.best):
            is_said = top.common_name[:30] in "".join(notes)
            notes.append("" if is_said else f"the library's top hit is {top.common_name}")
        if answer.is_mixed:
            notes.append("its largest peaks have other hits, so two compounds may share the row")
        if peak.suggestion and not answer.background:
            notes.append(f"consider {peak.suggestion}")
        if line.twins:
            notes.append(f"may be one compound with {self._rows(line.twins)}")
        if line.rivals:
            notes.append(f"other runs have another compound here, {self._rows(line.rivals)}")
        if line.second_time is not None:
            notes.append(f"second time {line.second_time:.2f} s")
        return notes

    def _rows(self, lines: Sequence[Line]) -> str:
        titles = [self._titles[line] + self._place(line) for line in lines[:_MOST_NAMED]]
        titles += [f"{len(lines) - _MOST_NAMED} more"] * (len(lines) > _MOST_NAMED)
        return " and ".join(titles)

    def _place(self, line: Line) -> str:
        is_said = line.peak.ri is None or self._titles[line].startswith("unknown")
        return "" if is_said else f" at {line.peak.ri:.{self._decimals - 1}f}"

    def _cas(self, structure: str) -> str:
        numbers = (read_cas(text) for text, _ in self.cas_texts.get(structure, Counter()).most_common())
        return next((cas.number for cas in numbers if cas), self._known_cas.get(structure, ""))

    def _area(self, cell: Cell) -> float | None:
        return self.runs[cell.run].peaks[cell.place].area

    def _rounded(self, ri: float | None) -> float | None:
        return None if ri is None else round(float(ri), self._decimals)


def _guess(answer: Answer) -> str:
    if answer.isomer_of:
        return f"{answer.isomer_of.common_name} or an isomer"
    if answer.peak.best or not answer.guess:
        return ""
    return f"{answer.guess.common_name}?" if answer.owner is None else f"like {answer.guess.common_name}"


def _chemical_class(line: Line, answer: Answer) -> str:
    """An isomer or a tail is of its compound's class."""
    hit = answer.peak.best or (None if answer.owner is None else answer.guess)
    smiles = hit.candidate.prediction.smiles if hit else None
    if smiles:
        return class_of(smiles)
    return "" if answer.is_mixed else class_by_confidence(answer.peak) or class_by_hits(line.peak)


class OwnVerdicts:
    """Each run's peaks as judged by their own hits. Only the page wants them, so they wait until they are asked for."""

    def __init__(self, rows: Rows, tolerance: float | None) -> None:
        self._rows, self._tolerance = rows, tolerance
        self._judged: dict[int, list[RankedPeak]] = {}

    def __call__(self, cell: StudyCell) -> RankedPeak:
        if cell.run not in self._judged:
            self._judged[cell.run] = self._judge(cell.run)
        return self._judged[cell.run][cell.place]

    def _judge(self, run: int) -> list[RankedPeak]:
        peaks = list(self._rows.runs[run].peaks)
        offsets = [0.0] * len(peaks)
        for line, answer in zip(self._rows.lines, self._rows.answers, strict=True):
            for cell in (cell for cell in line.cells if cell.run == run):
                ri = None if cell.ri is None else round(float(cell.ri), 2)
                for place in (cell.place, *cell.duplicates):
                    remark = peaks[place].remark or line.peak.remark
                    peaks[place] = replace(peaks[place], ri=ri, margin=line.peak.margin, remark=remark)
                    offsets[place] = answer.peak.offset
        return judge_run(peaks, offsets, self._tolerance)
