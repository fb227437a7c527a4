"""Small drawings of structures, for the table of hits."""

import re
from collections.abc import Iterable

from gcpredict.errors import GCPredictError
from gcpredict.molecules.rdkit_log import quiet_rdkit
from gcpredict.molecules.structures import canonical_smiles, read_structure
from gcpredict.pictures.molecule import Coloured
from gcpredict.workflows.common.results import Progress, no_progress

_WIDTH, _HEIGHT = 220, 130
_MOST_ATOMS = 120
_PATH = re.compile(r"<path[^>]*? d='([^']*)'([^>]*)>")


def thumbnails(structures: Iterable[str], progress: Progress = no_progress) -> dict[str, str]:
    """An SVG for each SMILES that can be drawn this small."""
    distinct, drawn = dict.fromkeys(structures), {}
    for done, smiles in enumerate(distinct):
        progress(done, len(distinct))
        if svg := _thumbnail(smiles):
            drawn[smiles] = svg
    return drawn


def _thumbnail(smiles: str) -> str:
    try:
        with quiet_rdkit():
            structure = read_structure(smiles)
            if structure.mol.GetNumAtoms() > _MOST_ATOMS:
                return ""
            drawn = Coloured(canonical_smiles(structure)[0], (), {}).svg(_WIDTH, _HEIGHT).svg
    except GCPredictError:
        return ""
    # RDKit styles every bond on its own; as two paths, a report's thousand drawings are a quarter of the size.
    lines: list[str] = []
    shapes: list[str] = []
    for outline, style in _PATH.findall(drawn):
        (lines if "fill:none" in style else shapes).append(re.sub(r"\s*([MLQZ])\s*", r"\1", outline))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {_WIDTH} {_HEIGHT}">'
        f'<path d="{"".join(lines)}" fill="none" stroke="#1c2430" stroke-width="1.8" stroke-linecap="round"/>'
        f'<path d="{"".join(shapes)}" fill="#1c2430"/></svg>'
    )
