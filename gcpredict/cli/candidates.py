"""Structures given as arguments or as one file, as `rank` and `simulate` take them."""

import os
from collections.abc import Sequence

from gcpredict.errors import DataError
from gcpredict.files.reading import kind_by_name
from gcpredict.support.output import STANDARD_STREAM


def file_among(inputs: Sequence[str]) -> str | None:
    """A SMILES may have a dot, but never a file's ending."""
    files = [
        text
        for text in inputs
        if text == STANDARD_STREAM
        or ("." in text and kind_by_name(text))
        or os.path.isfile(text)
        or ("." in text and os.path.isdir(text))
    ]
    if files and len(inputs) > 1:
        raise DataError(f"give either structures or one file, not {files[0]} beside other inputs")
    return files[0] if files else None
