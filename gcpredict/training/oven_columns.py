"""Fit how far real columns are from their stated conditions, and write tables/ovens/fitted/columns.tsv.

    python -m gcpredict.training.oven_columns DATA_FOLDER

Only oven_runs_elsewhere.csv is read. Rerun this after oven_alkanes.
"""

import shlex
import sys
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from scipy.optimize import least_squares
from scipy.stats import t as student

from gcpredict.prediction.predictor import predict_many
from gcpredict.prediction.result import Prediction
from gcpredict.retention.ovens.alkane_retention import Array, alkane_retention
from gcpredict.retention.ovens.column import Column
from gcpredict.retention.ovens.migration import Setup, elute
from gcpredict.retention.ovens.notation import read_oven
from gcpredict.retention.ovens.programme import Oven
from gcpredict.separation.mixture import prepare_mixture
from gcpredict.training.command import refit_table
from gcpredict.training.rows import Record, read_records

# A peak whose reported index is further than this from the prediction is probably misnamed.
_MISNAMED = 30.0
# In index units. A peak that misses by more counts for less.
_USUAL_MISS = 10.0
_HEADING = """\
# Fitted by `python -m gcpredict.training.oven_columns`; do not edit. docs/methods/ovens.md has the method.
# The 90 % margin of ln (k t0) on a column that is only described, from this many runs of other laboratories.
column_margin\truns
"""


@dataclass(frozen=True)
class StatedRun:
    """A published run: the conditions as stated, and the credibly named peaks with their `minutes`."""

    name: str
    setup: Setup
    oven: Oven
    predictions: list[Prediction]
    minutes: Array


def read_runs(data: Path) -> list[StatedRun]:
    by_run = defaultdict(list)
    for record in read_records(data / "oven_runs_elsewhere.csv"):
        by_run[record["run"]].append(record)
    return [_stated_run(name, records) for name, records in by_run.items()]


def _stated_run(name: str, records: Sequence[Record]) -> StatedRun:
    words = shlex.split(records[0]["arguments"])
    flags = {flag.removeprefix("--"): value for flag, value in zip(words[::2], words[1::2], strict=True)}
    phase, oven = flags.pop("phase"), read_oven(flags.pop("oven"))
    column: dict[str, Any] = {flag: value if flag == "gas" else float(value) for flag, value in flags.items()}
    # Where a paper reports indices, its rows without one are from another table.
    records = [record for record in records if record["ri_reported"]] or records
    predictions = predict_many([each["smiles"] or each["name"] for each in records], phase, model="general")
    kept, minutes = [], []
    for record, prediction in zip(records, predictions, strict=True):
        if prediction.ri and abs(float(record["ri_reported"] or prediction.ri) - prediction.ri) <= _MISNAMED:
            kept.append(prediction)
            minutes.append(float(record["minutes"]))
    return StatedRun(name, Setup(Column(**column), alkane_retention()[phase]), oven, kept, np.array(minutes))


def column_shift(run: StatedRun) -> float:
    """The one change of ln (k t0), half in each, that best explains all of a run's times."""
    solutes = prepare_mixture(run.predictions, run.setup).best.solutes

    def misses(shift: Array) -> Array:
        trial = run.setup.shifted(ln_k=shift[0] / 2, ln_hold_up=shift[0] / 2)
        minutes, a_unit_later = (elute(trial, each, run.oven).minutes for each in (solutes, solutes.moved(index=1)))
        return np.log(run.minutes / minutes) / np.log(a_unit_later / minutes)

    return float(least_squares(misses, [0.0], loss="soft_l1", f_scale=_USUAL_MISS).x[0])


def column_margin(shifts: Sequence[float]) -> float:
    """What holds the next run's shift nine times in ten. Student's t allows for how few runs there are."""
    return float(student.ppf(0.95, len(shifts)) * np.sqrt(np.mean(np.square(shifts))))


def fitted_text(folder: Path) -> str:
    shifts = [column_shift(run) for run in read_runs(folder)]
    return f"{_HEADING}{column_margin(shifts):.2f}\t{len(shifts)}\n"


def main() -> int:
    return refit_table("ovens/fitted/columns.tsv", "oven_runs_elsewhere.csv", fitted_text, __doc__)


if __name__ == "__main__":
    sys.exit(main())
