"""Which files a study is of, and what its runs are called."""

import glob
import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

from gcpredict.files.text import Source as File
from gcpredict.files.text import Upload, ending_of, source_name
from gcpredict.support.ordering import natural_order
from gcpredict.support.output import is_same_file

# What lies beside exports in a folder and is none.
_NO_EXPORTS = {"html", "htm", "md", "pdf", "png", "svg", "jpg", "jpeg", "docx", "pptx", "ini", "db", "py", "r", "ipynb"}
_RAW_DATA = {"qgd", "gcd", "cdf", "mzml", "mzxml", "raw", "peg", "smp", "sms", "xms", "elu"}
# What ChemStation writes into a .D folder, the one with most hits first.
_AGILENT_REPORTS = ("msrep.xls", "results.csv")
_EXTENSION = re.compile(r"(?<=.)\.[a-z][a-z\d]{0,4}(\.gz)?$", re.IGNORECASE)
# A sheet that was never named, and the file inside an Agilent folder.
_NO_NAME = re.compile(r"(sheet|tabelle|feuil|hoja|foglio|planilha|blad|ark|arkusz|лист) ?\d*", re.IGNORECASE)
_IN_FOLDER = re.compile(r"(?<=\.d)[\\/][^\\/]*$", re.IGNORECASE)


@dataclass(frozen=True)
class Origin:
    """A run's file, and its `label` there. It `is_alone` if the file has no other run."""

    file: str
    label: str
    is_alone: bool

    def names(self) -> list[str]:
        """What it may be called, from the plainest to the most particular."""
        own, file = _endings(self.label), _endings(self.file)
        if not own or (self.is_alone and _NO_NAME.fullmatch(self.label)):
            return file
        return [own[0], *file] if self.is_alone else [*own[:2], *(f"{each}/{own[0]}" for each in file)]

    def answers_to(self, name: str) -> bool:
        """Whether a name, with or without its extension and its folders, is this run's or its file's."""
        wanted = (_endings(name) or [""])[-1].casefold()
        known = [*self.names(), *_endings(self.label), *_endings(self.file)]
        return any(each.casefold() in (wanted, name.casefold()) for each in known)


def expand(given: Sequence[File], others: Sequence[object]) -> list[File]:
    """The files of any patterns and folders too, each once, in an order that is not the caller's.

    `others` are the study's other files, such as its ladder, which a pattern may catch and are no runs.
    """
    uploads = sorted({each for each in given if isinstance(each, Upload)})
    paths: dict[str, str] = {}
    for pattern in (source_name(each) for each in given if not isinstance(each, Upload)):
        for path in paths_of(pattern):
            paths.setdefault(os.path.realpath(path), path)
    taken = [os.fspath(each) for each in others if isinstance(each, str | os.PathLike)]
    runs = [path for path in sorted(paths.values()) if not any(is_same_file(path, each) for each in taken)]
    return sorted([*runs, *uploads], key=lambda each: natural_order(source_name(each)))


def headings(origins: Sequence[Origin]) -> list[str]:
    """For each run, the plainest name that tells it from the others, or else its plainest.

    If a run needs its folder's name, the others of that folder take it too, so that replicates stay a group.
    """
    choices = [origin.names() for origin in origins]
    names = [own[0] for own in choices]
    for depth in range(1, max(map(len, choices), default=0)):
        counts = Counter(name.casefold() for name in names)
        longer = [own[min(depth, len(own) - 1)] for own in choices]
        is_shared = [counts[name.casefold()] > 1 for name in names]
        folders = {_folder(name) for name in compress(longer, is_shared)} - {""}
        names = [
            new if shared or _folder(new) in folders else old
            for old, new, shared in zip(names, longer, is_shared, strict=True)
        ]
    return names


def paths_of(pattern: str) -> list[str]:
    """A pattern or a folder that holds nothing is left as it is, for the reader to say so."""
    found = [pattern] if os.path.exists(pattern) else glob.glob(os.path.expanduser(pattern), recursive=True)
    paths = [each for path in found or [pattern] for each in _exports_in(path, levels=2) or [path]]
    # Excel keeps such a file beside each workbook that is open.
    return [path for path in paths if path == pattern or not os.path.basename(path).startswith("~$")]


def _exports_in(folder: str, levels: int) -> list[str]:
    """Raw data without an export is kept, for the reader to say that a run is missing."""
    inside = sorted(glob.glob(os.path.join(glob.escape(folder), "*")))
    if _is_raw_data(folder):
        by_name = {os.path.basename(path).lower(): path for path in inside}
        return [by_name[name] for name in _AGILENT_REPORTS if name in by_name][:1]
    files = [path for path in inside if os.path.isfile(path) and not _is_raw_data(path)]
    exports = [path for path in files if ending_of(path) not in _NO_EXPORTS]
    exported = {os.path.splitext(path)[0] for path in exports}
    for path in inside:
        if _is_raw_data(path):
            exports += [] if os.path.splitext(path)[0] in exported else _exports_in(path, 0) or [path]
        elif levels > 1 and os.path.isdir(path):
            exports += _exports_in(path, levels - 1)
    return exports


def _is_raw_data(path: str) -> bool:
    return ending_of(path.rstrip("\\/")) in ("d", *_RAW_DATA)


def _folder(name: str) -> str:
    return name.rpartition("/")[0]


def _endings(path: str) -> list[str]:
    """A path's name without its extension, then with one folder after another before it."""
    path = _IN_FOLDER.sub("", path.strip())
    is_path = bool(_EXTENSION.search(path)) or "\\" in path or path.startswith("/")
    parts = re.split(r"[\\/]+", _EXTENSION.sub("", path)) if is_path else [path]
    parts = [part for part in parts if part not in ("", ".", "..")]
    return ["/".join(parts[-count:]) for count in range(1, len(parts) + 1)]
