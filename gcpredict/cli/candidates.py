"""Compounds given as arguments or as one file, as `rank` and `simulate` take them."""

import os
from collections.abc import Sequence

from gcpredict.errors import DataError
from gcpredict.files.reading import kind_by_name
from gcpredict.support.output import STANDARD_STREAM

# Exports are recognised by their content, but a mistyped one should still be reported as a missing file.
_EXPORT_ENDINGS = (".txt", ".elu", ".fin", ".xls")


def file_among(inputs: Sequence[str]) -> str | None:
    files = list(filter(_is_file, inputs))
    if len(files) > 1:
        raise DataError("give one file; `gcpredict study` makes one table from several exports")
    if files and len(inputs) > 1:
        raise DataError(f"give either structures or one file, not {files[0]} beside other inputs")
    return files[0] if files else None


def _is_file(text: str) -> bool:
    """A SMILES or a name may have a dot, but never a file's ending. Agilent's run.D is a folder."""
    if text == STANDARD_STREAM or os.path.isfile(text):
        return True
    return "." in text and bool(kind_by_name(text) or text.lower().endswith(_EXPORT_ENDINGS) or os.path.isdir(text))
