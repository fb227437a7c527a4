"""One molecule, drawn by RDKit with its atoms coloured by their share of a sum."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

from rdkit import Chem

from gcpredict.errors import GCPredictError
from gcpredict.pictures.bridged_rings import laid_out

RAISES, LOWERS = (0.96, 0.55, 0.35), (0.40, 0.66, 0.90)
_FAINTEST_FULL_COLOUR = 50.0


class Point(NamedTuple):
    x: float
    y: float


@dataclass(frozen=True)
class Depiction:
    """An `<svg>` element, and the centre of each atom in its coordinates."""

    svg: str
    width: int
    height: int
    atoms: dict[int, Point]


class Coloured(NamedTuple):
    """`shares` go by place in `smiles`, and `numbers` is what a depiction calls the atom at each place."""

    smiles: str
    numbers: tuple[int, ...]
    shares: Mapping[int, float]

    def svg(self, width: int, height: int) -> Depiction:
        """On a transparent background."""
        drawer = self._drawn(width, height, None)
        centres = {number: drawer.GetDrawCoords(place) for place, number in enumerate(self.numbers)}
        atoms = {number: Point(round(centre.x, 1), round(centre.y, 1)) for number, centre in sorted(centres.items())}
        text = drawer.GetDrawingText()
        return Depiction(text[text.index("<svg") :], width, height, atoms)

    def png(self, width: int, height: int, zoom: int = 3) -> bytes:
        return self._drawn(width, height, zoom).GetDrawingText()

    def _drawn(self, width: int, height: int, png_zoom: int | None) -> Any:
        try:
            from rdkit.Chem.Draw import rdMolDraw2D
        except ImportError as error:
            raise GCPredictError(f"RDKit cannot draw on this system: {error}") from None

        zoom = png_zoom or 1
        drawer = (rdMolDraw2D.MolDraw2DCairo if png_zoom else rdMolDraw2D.MolDraw2DSVG)(zoom * width, zoom * height)
        options = drawer.drawOptions()
        options.useBWAtomPalette()
        options.clearBackground = bool(png_zoom)
        options.atomHighlightsAreCircles, options.highlightRadius = True, 0.45
        options.fixedBondLength, options.bondLineWidth, options.maxFontSize = 40 * zoom, 1.6 * zoom, 20 * zoom
        colours = self._colours()
        mol = laid_out(Chem.MolFromSmiles(self.smiles))
        rdMolDraw2D.PrepareAndDrawMolecule(
            drawer, mol, highlightAtoms=list(colours), highlightBonds=[], highlightAtomColors=colours
        )
        drawer.FinishDrawing()
        return drawer

    def _colours(self) -> dict[int, tuple[float, ...]]:
        strongest = max([_FAINTEST_FULL_COLOUR, *map(abs, self.shares.values())])
        colours = {}
        for place, share in self.shares.items():
            if abs(share) >= 0.5:
                depth = (abs(share) / strongest) ** 0.6
                colours[place] = tuple(1 - depth * (1 - channel) for channel in (RAISES if share > 0 else LOWERS))
        return colours
