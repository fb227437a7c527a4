"""What all pictures share: file types, colours, and Matplotlib kept at arm's length."""

import io
import os
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from importlib.util import find_spec
from typing import Any, TypeAlias

from gcpredict.errors import DataError, GCPredictError
from gcpredict.reports.rows import shortened
from gcpredict.support.output import atomic_output

MOST_LABELS = 200
PathLike: TypeAlias = str | os.PathLike[str]
INK, MUTED, BLUE, ORANGE, RED = "#222222", "#6b6b6b", "#2166ac", "#e08214", "#b2182b"
DOTS_PER_INCH = 150
_STYLE = {
    # Labels stay text in SVG, and a name with dollar signs is not mathematics.
    "svg.fonttype": "none",
    "text.parse_math": False,
    "text.usetex": False,
    "svg.hashsalt": "gcpredict",
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
}


def picture_type(path: PathLike, svg_needs_matplotlib: bool = True) -> str:
    """'svg' or 'png'; an error if that picture cannot be drawn here."""
    kind = os.fspath(path).lower().rpartition(".")[2]
    if kind not in ("svg", "png"):
        raise DataError(f"a picture's name must end in .svg or .png, unlike {os.fspath(path)}")
    if (kind == "png" or svg_needs_matplotlib) and find_spec("matplotlib") is None:
        raise GCPredictError("this picture needs Matplotlib: install gcpredict's plot extra, or pip install matplotlib")
    return kind


def require_room(count: int, most: int, what: str) -> None:
    if not 0 < count <= most:
        raise DataError(f"a picture holds from 1 to {most} {what}, not {count}")


@contextmanager
def figure(path: PathLike, width: float, height: float) -> Iterator[Any]:
    """A figure of this size in inches, saved when the block ends."""
    kind = picture_type(path)
    import matplotlib
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():  # type: ignore[arg-type,unused-ignore]
        warnings.filterwarnings("ignore", "Glyph .* missing")
        drawing = Figure(figsize=(width, height), dpi=DOTS_PER_INCH, facecolor="white")
        yield drawing
        picture = io.BytesIO()
        drawing.savefig(picture, format=kind, bbox_inches="tight", metadata={"Date": None} if kind == "svg" else None)
    with atomic_output(path) as stream:
        stream.write(picture.getvalue())


def label_of(names: Sequence[str], position: int, otherwise: str) -> str:
    return shortened(names[position] if position < len(names) and names[position] else otherwise, 34)
