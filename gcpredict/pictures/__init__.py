"""Pictures, as SVG or PNG by the file's ending. All but the molecule as SVG need the `plot` extra."""

from gcpredict.pictures.candidates import draw_candidates
from gcpredict.pictures.chromatogram import draw_before_and_after, draw_chromatogram
from gcpredict.pictures.contributions import draw_contributions
from gcpredict.pictures.parity import draw_parity

__all__ = ["draw_before_and_after", "draw_candidates", "draw_chromatogram", "draw_contributions", "draw_parity"]
