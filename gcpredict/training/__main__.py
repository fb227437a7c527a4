"""Rebuild the fitted tables."""

import argparse
import os
import pickle
import sys
from pathlib import Path

# Threads change the order of sums, and with it the last digit of a table.
os.environ["OPENBLAS_NUM_THREADS"] = "1"

from gcpredict.errors import GCPredictError
from gcpredict.resources import TABLES
from gcpredict.training.corpus import Corpus
from gcpredict.training.held_out import Study
from gcpredict.training.tables import write_differences, write_tables
from gcpredict.training.unseen import Unseen


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m gcpredict.training", description="Rebuild the fitted tables.")
    parser.add_argument("data", type=Path, help="the folder with retention_indices.csv and the other measurements")
    parser.add_argument("-o", "--output", type=Path, default=TABLES, help="the folder to write to (default: tables/)")
    parser.add_argument("--cache", type=Path, help="write the five folds' models here, for the benchmarks to reuse")
    arguments = parser.parse_args()
    try:
        study = Study(Corpus(arguments.data), lambda step: print(step, file=sys.stderr))
        write_tables(study, arguments.output)
        write_differences(Unseen(arguments.data, models=study.fold_models), arguments.output)
        if arguments.cache:
            arguments.cache.write_bytes(pickle.dumps(study.fold_models))
    except GCPredictError as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
