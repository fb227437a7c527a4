"""Give an MSP library predicted indices, and load it with matchms."""

import subprocess
import sys
import tempfile
from pathlib import Path

from matchms import Spectrum
from matchms.importing import load_from_msp


def load_with_indices(library: Path, annotated: Path) -> list[Spectrum]:
    command = [sys.executable, "-m", "gcpredict", "batch", str(library), "--phase", "DB-5", "-o", str(annotated)]
    # Exit status 1 means that some records failed; they are still in the output.
    if subprocess.run(command, check=False).returncode > 1:
        raise RuntimeError(f"gcpredict could not annotate {library}")
    return list(load_from_msp(str(annotated)))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for spectrum in load_with_indices(Path(__file__).with_name("library.msp"), Path(folder, "annotated.msp")):
            print(spectrum.get("compound_name"), spectrum.get("retention_index"), spectrum.get("ri_origin", "measured"))
