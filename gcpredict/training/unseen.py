"""Whole predictions from the five folds' models, for calibrating and measuring what is built on them."""

import csv
import pickle
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from gcpredict.errors import DataError
from gcpredict.models import catalogue
from gcpredict.molecules.identity import is_n_alkane
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import Prediction

# Measured against deuterated alkanes, and so never scored.
_OFF_SCALE_SET = "ch3ms"
_OILS_SET = "pmc_oils"
# A table of a paper, a record of a laboratory, or one film thickness.
_PART_OF_SOURCE = re.compile(r",? Table.*|-[A-Z]+\d+$|/phi.*")


@dataclass(frozen=True)
class Measured:
    """One structure on one family: the median index, and each paper's or laboratory's own.

    It `is_sure` unless it rests on one paper on essential oils, of which about one value in fifteen is a misnamed peak.
    """

    smiles: str
    family: str
    skeleton: str
    fold: int
    ri: float
    by_source: dict[str, float]
    is_sure: bool


class Unseen:
    """`cache` keeps the models, which take minutes to fit; delete it when the training changes."""

    def __init__(self, folder: Path, cache: Path | None = None) -> None:
        self.measured = read_measured(folder)
        self._folds = {each.smiles: each.fold for each in self.measured}
        self._known: dict[tuple[int, str], dict[str, Prediction]] = {}
        if cache is not None and cache.exists():
            self._models = pickle.loads(cache.read_bytes())
        else:
            from gcpredict.training.held_out import fold_models

            self._models = fold_models(folder)
            if cache is not None:
                cache.write_bytes(pickle.dumps(self._models))

    def predict(self, structures: Sequence[str], phase: str) -> list[Prediction]:
        """Each by the model that never saw its skeleton."""
        found: dict[str, Prediction] = {}
        folds = {smiles: self._folds.get(smiles, 0) for smiles in structures}
        for fold in set(folds.values()):
            own = [smiles for smiles in folds if folds[smiles] == fold]
            found.update(zip(own, self.predict_without(fold, own, phase), strict=True))
        return [found[smiles] for smiles in structures]

    def predict_without(self, fold: int, structures: Sequence[str], phase: str) -> list[Prediction]:
        """All by the model that was fitted without this fold."""
        known = self._known.setdefault((fold, phase), {})
        if missing := sorted(set(structures) - known.keys()):
            engine = Engine(catalogue.GENERAL)
            engine.model = self._models[fold]
            known.update(zip(missing, engine.predict(missing, [engine.conditions(phase, None)])[0], strict=True))
        return [known[smiles] for smiles in structures]


def read_measured(folder: Path) -> list[Measured]:
    """The scored indices, in order of structure and family."""
    path = folder / "retention_indices.csv"
    same: dict[tuple[str, str], list[dict[str, str]]] = {}
    try:
        with path.open(encoding="utf-8", newline="") as stream:
            for row in csv.DictReader(stream):
                if row["set"] != _OFF_SCALE_SET and not is_n_alkane(row["smiles"]):
                    same.setdefault((row["smiles"], row["phase"]), []).append(row)
    except OSError as error:
        raise DataError(f"cannot read {path}: {error.strerror}") from None
    return [_measured(same[key]) for key in sorted(same)]


def _measured(rows: list[dict[str, str]]) -> Measured:
    values: dict[str, list[float]] = {}
    for row in rows:
        values.setdefault(_PART_OF_SOURCE.sub("", row["source"]), []).append(float(row["ri"]))
    first = rows[0]
    overall = median(float(row["ri"]) for row in rows)
    by_source = {source: median(own) for source, own in values.items()}
    is_sure = len(by_source) > 1 or first["set"] != _OILS_SET
    return Measured(first["smiles"], first["phase"], first["skeleton"], int(first["fold"]), overall, by_source, is_sure)
