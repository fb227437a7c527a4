"""The molecule with its atoms coloured by contribution, beside the sum."""

import io
import re
import textwrap
from collections.abc import Iterable, Sequence
from html import escape
from typing import NamedTuple

from gcpredict.errors import DataError, excerpt
from gcpredict.pictures.canvas import INK, MUTED, RED, PathLike, figure, picture_type, require_room
from gcpredict.pictures.molecule import Coloured, Depiction
from gcpredict.prediction.result import CARBONS, Group, Prediction, smiles_atoms
from gcpredict.prediction.versus import Versus
from gcpredict.reports.breakdown import Line, breakdown, versus_breakdown
from gcpredict.reports.rows import shortened
from gcpredict.reports.text import headline, subject, versus_conclusion, versus_headline
from gcpredict.support.output import atomic_output

_WIDTH, _MOLECULE_WIDTH, _MOLECULE_HEIGHT, _PAIRED_HEIGHT, _LINE = 1140, 380, 250, 170, 21
_MOLECULE_X, _LABEL_X = 10, 400
# The values stand clear of the longest label, at about this many pixels a character.
_LABEL_CHARACTER, _DETAIL_CHARACTER, _VALUE_WIDTH, _LONGEST_LABEL = 8, 7, 70, 56
_MOST_PANELS = 40
_KEY = "Orange atoms raise the index and blue ones lower it, leaving 100 Z aside; a deeper colour is a larger share."
_VERSUS_KEY = "Orange atoms raise the difference and blue ones lower it, leaving 100 Z aside."


class _Text(NamedTuple):
    x: float
    y: float
    text: str
    colour: str = INK
    size: int = 14
    bold: bool = False
    anchor: str = "start"


class _Panel(NamedTuple):
    """One result: its molecules one under another, each with a caption, beside its sum."""

    molecules: dict[str, Coloured]
    title: str
    subtitles: list[str]
    lines: list[Line]
    total: Line
    warnings: Sequence[str]


class _Placed(NamedTuple):
    molecule: Coloured
    top: int
    height: int


class _Layout(NamedTuple):
    texts: list[_Text]
    molecules: list[_Placed]
    height: int


def draw_contributions(predictions: Prediction | Versus | Sequence[Prediction | Versus], path: PathLike) -> None:
    """One panel for each prediction, or comparison of two, that succeeded."""
    given = [predictions] if isinstance(predictions, Prediction | Versus) else predictions
    drawn = [prediction for prediction in given if not prediction.error]
    require_room(len(drawn), _MOST_PANELS, "predictions")
    if picture_type(path, svg_needs_matplotlib=False) == "png":
        _draw_png(_layout(drawn), path)
        return
    picture = contributions_svg(drawn)
    with atomic_output(path) as stream:
        stream.write(picture.encode())


def molecule_svg(
    prediction: Prediction, width: int = _MOLECULE_WIDTH, height: int = _MOLECULE_HEIGHT, coloured: bool = True
) -> Depiction:
    """The molecule alone, with the position of each atom by the number that `groups` knows it by."""
    if not prediction.smiles:
        raise DataError(f"{excerpt(prediction.input)} has no structure to draw")
    return _coloured(prediction, prediction.groups if coloured else ()).svg(width, height)


def contributions_svg(predictions: Sequence[Prediction | Versus]) -> str:
    texts, molecules, height = _layout(predictions)
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{_WIDTH}" height="{height}" viewBox="0 0 {_WIDTH} {height}" '
        'font-family="Helvetica, Arial, sans-serif">',
        '<rect width="100%" height="100%" fill="white"/>',
    ]
    for placed in molecules:
        svg = placed.molecule.svg(_MOLECULE_WIDTH, placed.height).svg
        body = re.sub(r"(?s)^.*<!-- END OF HEADER -->|</svg>\s*$", "", svg)
        parts.append(f'<g transform="translate({_MOLECULE_X} {placed.top})">{body}</g>')
    parts += [
        f'<text x="{t.x}" y="{t.y}" fill="{t.colour}" font-size="{t.size}" text-anchor="{t.anchor}" '
        f'font-weight="{"bold" if t.bold else "normal"}">{escape(t.text)}</text>'
        for t in texts
    ]
    return "\n".join([*parts, "</svg>\n"])


def atom_shares(prediction: Prediction, groups: Iterable[Group] | None = None) -> dict[int, float]:
    """Each group's value but the carbons', divided evenly among its atoms, by their place in `smiles`."""
    place_of = {atom: place for place, atom in enumerate(smiles_atoms(prediction) or ())}
    shares = dict.fromkeys(place_of.values(), 0.0)
    for group in prediction.groups if groups is None else groups:
        for atom in group.atoms if group.name != CARBONS else ():
            shares[place_of[atom]] += group.value / len(group.atoms)
    return shares


def _coloured(prediction: Prediction, groups: Iterable[Group]) -> Coloured:
    return Coloured(prediction.smiles or "", smiles_atoms(prediction) or (), atom_shares(prediction, groups))


def _prediction_panel(prediction: Prediction) -> _Panel:
    lines, total = breakdown(prediction)
    molecules = {"": _coloured(prediction, prediction.groups)} if prediction.smiles else {}
    about = subject(prediction) if prediction.source else prediction.smiles or prediction.input
    return _Panel(
        molecules, headline(prediction), [about], lines, Line("retention index", total, ""), prediction.warnings
    )


def _versus_panel(result: Versus) -> _Panel:
    lines, total = versus_breakdown(result)
    # A group is coloured in whichever compound has more of it.
    gained = [Group(each.name, each.value, each.atoms) for each in result.groups if each.count >= each.versus_count]
    lost = [Group(each.name, each.value, each.versus_atoms) for each in result.groups if each.count < each.versus_count]
    compound, reference = result.compound, result.reference
    pair = {compound.input: _coloured(compound, gained), f"versus {reference.input}": _coloured(reference, lost)}
    molecules = {caption: molecule for caption, molecule in pair.items() if molecule.smiles}
    subtitles = [subject(compound), f"versus {subject(reference)}"]
    difference = Line("difference", total, versus_conclusion(result))
    return _Panel(molecules, versus_headline(result), subtitles, lines, difference, result.warnings)


def _layout(results: Sequence[Prediction | Versus]) -> _Layout:
    """In pixels from the top left."""
    texts, molecules, top = [], [], 10
    for result in results:
        panel = _versus_panel(result) if isinstance(result, Versus) else _prediction_panel(result)
        bottom = top
        for caption, molecule in panel.molecules.items():
            height = _MOLECULE_HEIGHT if len(panel.molecules) == 1 else _PAIRED_HEIGHT
            if caption:
                bottom += _LINE
                texts.append(_Text(2 * _MOLECULE_X, bottom - 3, shortened(caption, 48), MUTED, 12))
            molecules.append(_Placed(molecule, bottom, height))
            bottom += height
        texts += _sum_texts(panel, top)
        top = max(round(texts[-1].y), bottom) + 20
    key = _VERSUS_KEY if isinstance(results[0], Versus) else _KEY
    return _Layout([*(text for text in texts if text.text), _Text(20, top, key, MUTED, 12)], molecules, top + 14)


def _sum_texts(panel: _Panel, top: int) -> list[_Text]:
    y = top + 22
    texts = [_Text(_LABEL_X, y, shortened(panel.title, 88), size=15, bold=True)]
    for subtitle in panel.subtitles:
        y += _LINE - 2
        texts.append(_Text(_LABEL_X, y, shortened(subtitle, 96), MUTED, 12))
    y += 6
    rows = [*panel.lines, panel.total]
    label_width = _LABEL_CHARACTER * min(max(len(row.label) for row in rows), _LONGEST_LABEL)
    value_x = _LABEL_X + label_width + _VALUE_WIDTH
    detail_x = value_x + 15
    for row in rows:
        y += _LINE
        texts.append(_Text(_LABEL_X, y, shortened(row.label, _LONGEST_LABEL), bold=row is panel.total))
        texts.append(_Text(value_x, y, row.value, bold=row is panel.total, anchor="end"))
        texts.append(_Text(detail_x, y, shortened(row.detail, (_WIDTH - detail_x) // _DETAIL_CHARACTER), MUTED, 12))
    for warning in panel.warnings:
        for line in textwrap.wrap(shortened(warning, 1000), 105):
            y += _LINE - 3
            texts.append(_Text(_LABEL_X, y, line, RED, 12))
    return texts


def _draw_png(layout: _Layout, path: PathLike) -> None:
    from matplotlib.image import imread

    with figure(path, _WIDTH / 100, layout.height / 100) as drawing:
        axes = drawing.add_axes((0, 0, 1, 1))
        for placed in layout.molecules:
            image = imread(io.BytesIO(placed.molecule.png(_MOLECULE_WIDTH, placed.height)))
            extent = (_MOLECULE_X, _MOLECULE_X + _MOLECULE_WIDTH, placed.top + placed.height, placed.top)
            axes.imshow(image, extent=extent)
        for t in layout.texts:
            style = {"weight": "bold" if t.bold else "normal", "ha": "left" if t.anchor == "start" else "right"}
            axes.text(t.x, t.y, t.text, color=t.colour, size=0.64 * t.size, **style)
        axes.set(xlim=(0, _WIDTH), ylim=(layout.height, 0))
        axes.set_axis_off()
