"""Whole predictions from the five folds' models, for calibrating and measuring what is built on them."""

import pickle
import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from gcpredict.models import catalogue
from gcpredict.models.general.model import GeneralModel
from gcpredict.molecules.identity import is_n_alkane
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.result import Prediction
from gcpredict.training.corpus import Corpus
from gcpredict.training.held_out import Study
from gcpredict.training.rows import OFF_SCALE_SET, OILS_SETS, Record, grouped, read_records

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

    def __init__(self, folder: Path, cache: Path | None = None, models: dict[int, GeneralModel] | None = None) -> None:
        self.measured = read_measured(folder)
        self._folds = {each.smiles: each.fold for each in self.measured}
        self._known: dict[tuple[int, str], dict[str, Prediction]] = {}
        if models is None and cache is not None and cache.exists():
            models = pickle.loads(cache.read_bytes())
        self._models = models or Study(Corpus(folder)).fold_models
        if cache is not None and not cache.exists():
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
    records = read_records(folder / "retention_indices.csv")
    scored = [each for each in records if each["set"] != OFF_SCALE_SET and not is_n_alkane(each["smiles"])]
    return list(map(_measured, grouped(scored, lambda record: (record["smiles"], record["phase"]))))


def _measured(rows: list[Record]) -> Measured:
    values: dict[str, list[float]] = {}
    for row in rows:
        values.setdefault(_PART_OF_SOURCE.sub("", row["source"]), []).append(float(row["ri"]))
    first = rows[0]
    overall = median(float(row["ri"]) for row in rows)
    by_source = {source: median(own) for source, own in values.items()}
    is_sure = len(by_source) > 1 or first["set"] not in OILS_SETS
    return Measured(first["smiles"], first["phase"], first["skeleton"], int(first["fold"]), overall, by_source, is_sure)
