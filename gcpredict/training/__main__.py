"""Write the fitted tables."""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path

# Threads change the order of sums, and with it the last digit of a table.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from gcpredict.errors import GCPredictError
from gcpredict.models.general.interval import FEATURES
from gcpredict.models.general.table import (
    ACCURACY_FILE,
    INCREMENTS_FILE,
    INTERVALS_FILE,
    SLOPES_FILE,
    families,
)
from gcpredict.models.published import INTERVAL_TABLE
from gcpredict.prediction.validation import Errors
from gcpredict.resources import TABLES
from gcpredict.support.output import atomic_output
from gcpredict.training.corpus import FOLDS, Corpus
from gcpredict.training.held_out import HeldOut, all_splits, calibrate, fit_splits, predict_split
from gcpredict.training.joint_fit import JointFit
from gcpredict.training.published_intervals import published_intervals

_CREDIT = "# Fitted by `python -m gcpredict.training`; do not edit. docs/data-card.md credits the measurements."


def rebuild(data: Path, tables: Path) -> None:
    corpus = Corpus(data)
    joint, splits = JointFit(corpus), all_splits(corpus)
    increments, *held_out = fit_splits(joint, [None, *splits], lambda step: print(step, file=sys.stderr))
    names, compounds, slopes = corpus.design.names, joint.compounds(corpus.rows), joint.slopes(corpus.slopes)
    results = [each for pair in zip(splits, held_out, strict=True) for each in predict_split(joint, *pair)]
    intervals = calibrate(results)
    order = sorted(range(len(names)), key=names.__getitem__)

    columns = {family: increments[family] for family in families()} | {f"n {k}": n for k, n in compounds.items()}
    rows = ([names[i], *(column[i] for column in columns.values())] for i in order)
    _write(
        tables / INCREMENTS_FILE,
        "Index units, then the training compounds with each token.",
        ["token", *columns],
        rows,
    )
    rows = (
        [names[i], *(each[i] for each in slopes.values())] for i in order if any(each[i] for each in slopes.values())
    )
    _write(tables / SLOPES_FILE, "Index units per °C.", ["token", *slopes], rows)
    rows = ([family, *coefficients.values()] for family, coefficients in intervals.items())
    _write(tables / INTERVALS_FILE, "Coefficients of the squared 90 % half-width.", ["family", *FEATURES], rows)
    header = ["family", "indices", "held_out", "mae", "median"]
    _write(
        tables / ACCURACY_FILE,
        "Training rows, and absolute errors over five folds.",
        header,
        _accuracy(corpus, results),
    )
    shift = corpus.design.matrix @ (increments["DB-5"] - increments["DB-1"])
    published = published_intervals(corpus, {smiles: shift[place] for smiles, place in corpus.place.items()})
    _write(
        tables / INTERVAL_TABLE,
        "90 % half-widths, from n held-out errors.",
        ["model", "tier", "half_width", "n"],
        published,
    )


def _accuracy(corpus: Corpus, results: list[HeldOut]) -> Iterator[list[object]]:
    for family in families():
        errors = Errors.of(each.error for each in results if each.row.family == family and each.split in FOLDS)
        yield [
            family,
            sum(row.family == family for row in corpus.rows),
            errors.n,
            round(errors.mae, 1),
            round(errors.median, 1),
        ]


def _write(path: Path, comment: str, header: list[str], rows: Iterable[Iterable[object]]) -> None:
    cells = ([f"{cell + 0.0:.7g}" if isinstance(cell, float) else str(cell) for cell in row] for row in rows)
    with atomic_output(path) as stream:
        stream.write("\n".join([_CREDIT, f"# {comment}", *map("\t".join, [header, *cells]), ""]).encode())


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m gcpredict.training", description="Rebuild the fitted tables.")
    parser.add_argument("data", type=Path, help="the folder with retention_indices.csv and boiling_points.csv")
    parser.add_argument("-o", "--output", type=Path, default=TABLES, help="the folder to write to (default: tables/)")
    arguments = parser.parse_args()
    try:
        rebuild(arguments.data, arguments.output)
    except GCPredictError as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
