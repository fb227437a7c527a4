"""What the analyst says of the runs: their groups, their ladders, and which are blanks."""

import os
import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from gcpredict.errors import DataError, excerpt
from gcpredict.files.cells import filled_texts
from gcpredict.files.reading import open_table
from gcpredict.files.roles.headings import column_key
from gcpredict.files.text import Source as File
from gcpredict.files.text import Upload, source_name
from gcpredict.workflows.study.sources import Origin, paths_of

SAMPLE, BLANK, SKIP = "sample", "blank", "skip"
_HEADINGS = {
    "run": ("run", "runname", "file", "filename", "datafile", "sample", "samplename", "sampleid", "name", "id"),
    "group": ("group", "treatment", "condition", "class"),
    "ladder": ("ladder", "ladderfile", "alkanes"),
    "role": ("role", "type", "sampletype"),
}
_ROLES = {"": SAMPLE, "qc": SAMPLE, "standard": SAMPLE, "exclude": SKIP, "ignore": SKIP, "ladder": SKIP}
_FINAL_NUMBER = re.compile(r"(?:[\s_.#-]+rep(?:licate)?)?[\s_.#(/-]*\d+\)?$", re.IGNORECASE)


@dataclass(frozen=True)
class Sample:
    """A line of the table of samples. `run` is a run's name or its file's."""

    run: str = ""
    group: str = ""
    ladder: str = ""
    role: str = SAMPLE


def read_samples(path: File | None) -> list[Sample]:
    if path is None:
        return []
    with open_table(path) as table:
        rows = [record.cells for record in table.records]
        # A table of nothing but words may not be seen to have a header.
        header = table.header if table.named or not rows else rows.pop(0)
    keys = [column_key(heading) for heading in header]
    columns = {
        field: next(keys.index(name) for name in names if name in keys)
        for field, names in _HEADINGS.items()
        if set(names) & set(keys)
    }
    if "run" not in columns or len(columns) < 2:
        raise DataError(
            f"{table.name} needs the column run, and any of group, ladder and role; it has "
            f"{', '.join(map(excerpt, header[:10])) or 'none'}",
            field="samples",
        )
    entries = ({field: "".join(filled_texts([cells[column]])) for field, column in columns.items()} for cells in rows)
    return [_sample(entry, path) for entry in entries if entry["run"]]


def sample_for(samples: Sequence[Sample], origin: Origin) -> Sample:
    """A line that names the run itself goes before one that names its file, and a longer name before a shorter."""
    found = [sample for sample in samples if origin.answers_to(sample.run)]
    own = Origin("", origin.label, is_alone=False)
    return max(found, key=lambda sample: (own.answers_to(sample.run), len(sample.run)), default=Sample())


def blank_files(word: File) -> list[File]:
    """The files that `word` stands for, if it is one, or a folder or a pattern of them."""
    if isinstance(word, Upload):
        return [word]
    return [path for path in paths_of(source_name(word)) if os.path.isfile(path)]


def blanks_by(word: File, origins: Mapping[str, Origin]) -> set[str]:
    """Those of the runs' names that `word` marks. It stands for files, or is a part of a name, or = and a whole one."""
    text = source_name(word)
    if text.startswith("=") and not isinstance(word, Upload):
        return {text[1:]} & origins.keys()
    files = {os.path.realpath(source_name(file)) for file in blank_files(word)}
    found = {name for name, origin in origins.items() if os.path.realpath(origin.file) in files}
    if isinstance(word, Upload) or os.path.isfile(text) or not text:
        return found
    # So that ctrl_1 is not ctrl_10.
    part = re.compile(re.escape(text) + (r"(?!\d)" if text[-1].isdigit() else ""), re.IGNORECASE)
    return found | {name for name, origin in origins.items() if origin.answers_to(text) or part.search(name)}


def replicate_groups(names: Sequence[str]) -> list[str]:
    """Names that differ only in a final number are a group, and any other is its own."""
    stems = [_FINAL_NUMBER.sub("", name) for name in names]
    counts = Counter(stem.casefold() for stem in stems)
    spelling = {stem.casefold(): stem for stem in reversed(stems)}
    return [
        spelling[stem.casefold()] if stem and counts[stem.casefold()] > 1 else name
        for name, stem in zip(names, stems, strict=True)
    ]


def _sample(entry: dict[str, str], table: File) -> Sample:
    written = entry.get("role", "").casefold()
    role = BLANK if BLANK in written else _ROLES.get(written, written)
    if role not in (SAMPLE, BLANK, SKIP):
        raise DataError(
            f"{source_name(table)}: the role of {excerpt(entry['run'])} is {excerpt(written)}; "
            f"it may be {SAMPLE}, {BLANK} or {SKIP}",
            field="samples",
        )
    ladder = entry.get("ladder", "")
    if ladder and isinstance(table, Upload):
        raise DataError(f"{table.name} names ladders, which an uploaded table cannot reach", field="samples")
    beside = os.path.join(os.path.dirname(source_name(table)), ladder)
    if ladder and (os.path.exists(beside) or not os.path.exists(ladder)):
        ladder = beside
    return Sample(entry["run"], entry.get("group", ""), ladder, role)
