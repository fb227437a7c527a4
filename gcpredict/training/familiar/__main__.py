"""Refit the table of familiar compounds, after the general model and the margins of measurements.

python -m gcpredict.training.familiar DATA_FOLDER
"""

import argparse
from collections.abc import Sequence
from pathlib import Path

from gcpredict.errors import GCPredictError
from gcpredict.models import catalogue
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.familiar import TABLE, Familiar
from gcpredict.prediction.result import Prediction
from gcpredict.resources import TABLES
from gcpredict.support.output import atomic_output
from gcpredict.training.familiar.sources import read_compounds
from gcpredict.training.familiar.table import gather
from gcpredict.training.unseen import Unseen

_COMMENT = """\
# Fitted by `python -m gcpredict.training.familiar`; do not edit. docs/methods/familiar.md has the method.
# The general model's sum, how many sources had the compound, what is added to the sum, and the 90 % half-width."""


def shipped_sums(fold: int, structures: Sequence[str], phase: str) -> list[Prediction]:
    engine = Engine(catalogue.GENERAL, familiar=False)
    return engine.predict(structures, [engine.conditions(phase, None)])[0]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m gcpredict.training.familiar", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder with retention_indices.csv")
    parser.add_argument("--cache", type=Path, help="keep the five folds' models in this file")
    parser.add_argument("-o", "--output", type=Path, default=TABLES, help="the folder to write to (default: tables/)")
    arguments = parser.parse_args()
    try:
        unseen = Unseen(arguments.data, arguments.cache)
        skeletons = gather(read_compounds(arguments.data), unseen.predict_without, shipped_sums)
        rows = sorted(row for isomers in skeletons for member in isomers.members if (row := isomers.row(member)))
        lines = [_COMMENT, "\t".join(Familiar._fields), *("\t".join(map(str, row)) for row in rows), ""]
        with atomic_output(arguments.output / TABLE) as stream:
            stream.write("\n".join(lines).encode())
    except GCPredictError as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
