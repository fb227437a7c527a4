"""The molecule with its atoms coloured by contribution, beside the sum."""

import io
import re
import textwrap
from collections.abc import Sequence
from html import escape
from typing import Any, NamedTuple

from rdkit import Chem

from gcpredict.errors import GCPredictError
from gcpredict.models.tokens import CARBON_TOKEN
from gcpredict.pictures.canvas import INK, MUTED, RED, PathLike, figure, picture_type, require_room
from gcpredict.prediction.result import Prediction
from gcpredict.reports.breakdown import breakdown
from gcpredict.reports.rows import shortened
from gcpredict.reports.text import headline
from gcpredict.support.output import atomic_output

_WIDTH, _MOLECULE_WIDTH, _MOLECULE_HEIGHT, _LINE = 1140, 380, 250, 21
_LABEL_X, _VALUE_X, _DETAIL_X = 400, 635, 650
_MOST_PANELS = 40
_RAISES, _LOWERS = (0.96, 0.55, 0.35), (0.40, 0.66, 0.90)


class _Text(NamedTuple):
    x: float
    y: float
    text: str
    colour: str = INK
    size: int = 14
    bold: bool = False
    anchor: str = "start"


def draw_contributions(predictions: Prediction | Sequence[Prediction], path: PathLike) -> None:
    """One panel for each prediction that succeeded."""
    given = [predictions] if isinstance(predictions, Prediction) else predictions
    drawn = [prediction for prediction in given if not prediction.error]
    require_room(len(drawn), _MOST_PANELS, "predictions")
    if picture_type(path, svg_needs_matplotlib=False) == "png":
        _draw_png(drawn, path)
        return
    picture = contributions_svg(drawn)
    with atomic_output(path) as stream:
        stream.write(picture.encode())


def contributions_svg(predictions: Sequence[Prediction]) -> str:
    texts, tops, height = _layout(predictions)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" viewBox="0 0 {_WIDTH} {height}" '
        'font-family="Helvetica, Arial, sans-serif">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for prediction, top in zip(predictions, tops, strict=True):
        if prediction.smiles:
            body = re.sub(r"(?s)^.*<!-- END OF HEADER -->|</svg>\s*$", "", _molecule(prediction, "svg"))
            parts.append(f'<g transform="translate(10 {top})">{body}</g>')
    parts += [
        f'<text x="{t.x}" y="{t.y}" fill="{t.colour}" font-size="{t.size}" text-anchor="{t.anchor}" '
        f'font-weight="{"bold" if t.bold else "normal"}">{escape(t.text)}</text>'
        for t in texts
    ]
    return "\n".join([*parts, "</svg>\n"])


def _draw_png(predictions: Sequence[Prediction], path: PathLike) -> None:
    from matplotlib.image import imread

    texts, tops, height = _layout(predictions)
    with figure(path, _WIDTH / 100, height / 100) as drawing:
        axes = drawing.add_axes((0, 0, 1, 1))
        for prediction, top in zip(predictions, tops, strict=True):
            if prediction.smiles:
                place = (10, 10 + _MOLECULE_WIDTH, top + _MOLECULE_HEIGHT, top)
                axes.imshow(imread(io.BytesIO(_molecule(prediction, "png"))), extent=place)
        for t in texts:
            style = {
                "weight": "bold" if t.bold else "normal",
                "ha": "left" if t.anchor == "start" else "right",
            }
            axes.text(t.x, t.y, t.text, color=t.colour, size=0.64 * t.size, **style)
        axes.set(xlim=(0, _WIDTH), ylim=(height, 0))
        axes.set_axis_off()


def _layout(predictions: Sequence[Prediction]) -> tuple[list[_Text], list[int], int]:
    """The texts, the top of each molecule and the whole height, in pixels."""
    texts, tops, top = [], [], 10
    for prediction in predictions:
        tops.append(top)
        lines, total = breakdown(prediction)
        texts.append(_Text(_LABEL_X, top + 22, shortened(headline(prediction), 74), size=15, bold=True))
        texts.append(_Text(_LABEL_X, top + 42, shortened(prediction.smiles or prediction.input, 70), MUTED, 12))
        y = top + 48
        for label, value, detail in (*lines, ("retention index", total, None)):
            y += _LINE
            texts.append(_Text(_LABEL_X, y, label, bold=detail is None))
            texts.append(_Text(_VALUE_X, y, value, bold=detail is None, anchor="end"))
            texts.append(_Text(_DETAIL_X, y, shortened(detail or "", 68), MUTED, 12))
        for warning in prediction.warnings:
            for line in textwrap.wrap(warning, 105):
                y += _LINE - 3
                texts.append(_Text(_LABEL_X, y, line, RED, 12))
        top = max(y, top + _MOLECULE_HEIGHT) + 20
    key = "Orange atoms raise the index and blue ones lower it, leaving 100 Z aside; a deeper colour is a larger share."
    return [*(text for text in texts if text.text), _Text(20, top, key, MUTED, 12)], tops, top + 14


def atom_shares(prediction: Prediction) -> dict[int, float]:
    """Each term's value divided evenly among its atoms, by their place in `smiles`."""
    place_of = {atom: place for place, atom in enumerate(getattr(prediction, "_smiles_atoms", None) or ())}
    shares = dict.fromkeys(place_of.values(), 0.0)
    for term in prediction.terms:
        for atom in term.atoms if term.token != CARBON_TOKEN else ():
            shares[place_of[atom]] += term.value / len(term.atoms)
    return shares


def _molecule(prediction: Prediction, kind: str) -> Any:
    try:
        from rdkit.Chem.Draw import rdMolDraw2D
    except ImportError as error:
        raise GCPredictError(f"RDKit cannot draw on this system: {error}") from None

    mol = Chem.MolFromSmiles(prediction.smiles)
    shares = {atom: share for atom, share in atom_shares(prediction).items() if abs(share) >= 0.5}
    strongest = max([50.0, *map(abs, shares.values())])
    colours = {}
    for atom, share in shares.items():
        depth = (abs(share) / strongest) ** 0.6
        colours[atom] = tuple(1 - depth * (1 - channel) for channel in (_RAISES if share > 0 else _LOWERS))
    zoom, drawer_type = (1, rdMolDraw2D.MolDraw2DSVG) if kind == "svg" else (3, rdMolDraw2D.MolDraw2DCairo)
    drawer = drawer_type(zoom * _MOLECULE_WIDTH, zoom * _MOLECULE_HEIGHT)
    options = drawer.drawOptions()
    options.useBWAtomPalette()
    options.atomHighlightsAreCircles, options.highlightRadius = True, 0.45
    options.fixedBondLength, options.bondLineWidth, options.maxFontSize = 40 * zoom, 1.6 * zoom, 20 * zoom
    rdMolDraw2D.PrepareAndDrawMolecule(
        drawer, mol, highlightAtoms=list(colours), highlightBonds=[], highlightAtomColors=colours
    )
    drawer.FinishDrawing()
    return drawer.GetDrawingText()
