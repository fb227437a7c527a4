"""Pictures, as SVG or PNG by the file's ending. All but the molecule as SVG need the `plot` extra."""

from gcpredict.pictures.charts import draw_candidates, draw_chromatogram, draw_parity
from gcpredict.pictures.contributions import draw_contributions

__all__ = ["draw_candidates", "draw_chromatogram", "draw_contributions", "draw_parity"]
