"""Fit everything, then again without each of five folds by skeleton and without each whole set."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from gcpredict.models.conditions import known_phases
from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import FEATURES, Reliability
from gcpredict.models.general.model import GeneralModel
from gcpredict.models.general.table import IncrementTable, build_table, families, placements
from gcpredict.models.tokens import INDEX_PER_CARBON
from gcpredict.training.corpus import Corpus
from gcpredict.training.intervals import CalibrationCase, Intervals, calibrate
from gcpredict.training.joint_fit import JointFit
from gcpredict.training.placement import placed_interval
from gcpredict.training.rows import FOLDS, OILS_SETS, Row
from gcpredict.training.slopes import fit_slopes

Split: TypeAlias = int | str
# The fit without a set starts from the variances and row weights of the whole one, and learns them again in these
# rounds. That is four times as fast, but leaves a trace of the set: on the folds it makes errors 3 to 7 % smaller.
WARM_ROUNDS = 3
# Without this set wax has hardly any data, so the errors say little of the shipped model.
_BACKBONE_SET = "pmc_oils"
# One paper's peak that lies this far from the prediction is far more often misidentified than mispredicted.
_MISIDENTIFIED = {"wax": 400.0}
_USUALLY_MISIDENTIFIED = 200.0


class HeldOut(NamedTuple):
    """One scored row, predicted by a model that never saw its skeleton. `split` is the fold or set left out."""

    row: Row
    split: Split
    predicted: float
    features: Array

    @property
    def error(self) -> float:
        return self.predicted - self.row.ri

    @property
    def seems_misidentified(self) -> bool:
        limit = _MISIDENTIFIED.get(self.row.family, _USUALLY_MISIDENTIFIED)
        return self.row.set in OILS_SETS and self.row.sources == 1 and abs(self.error) > limit


def scored_rows(corpus: Corpus, split: Split) -> list[Row]:
    if isinstance(split, int):
        return [row for row in corpus.scored if row.fold == split]
    return corpus.scored_by_set[split]


def is_kept(corpus: Corpus, split: Split) -> Callable[[Row], bool]:
    """Skeletons that are scored leave every file, boiling points included."""
    if isinstance(split, int):
        return lambda row: row.fold != split
    gone = {row.skeleton for row in scored_rows(corpus, split)}
    return lambda row: row.skeleton not in gone


def split_rows(corpus: Corpus, split: Split) -> tuple[list[Row], list[Row]]:
    """The training and the scored rows."""
    return list(filter(is_kept(corpus, split), corpus.rows)), scored_rows(corpus, split)


class Study:
    """The whole fit and the held-out ones. Each fold's starts from the priors, and with `cold` so does each set's."""

    def __init__(self, corpus: Corpus, report: Callable[[str], object] = str, *, cold: bool = False) -> None:
        self.corpus, self.joint = corpus, JointFit(corpus)
        whole = self.joint.fit(np.arange(len(corpus.rows)))
        report("fitted on everything")
        self.increments = whole.increments
        self.increments_without: dict[Split, dict[str, Array]] = {}
        for split in [*FOLDS, *corpus.scored_by_set]:
            kept = np.flatnonzero(list(map(is_kept(corpus, split), corpus.rows)))
            is_cold = cold or split in FOLDS
            fitted = self.joint.fit(kept) if is_cold else self.joint.fit(kept, WARM_ROUNDS, whole.belief)
            self.increments_without[split] = fitted.increments
            report(f"fitted without {split}")

    @cached_property
    def results(self) -> list[HeldOut]:
        return [each for split in self.increments_without for each in self._predict(split)]

    def intervals(self, split: Split | None = None) -> Intervals:
        """Calibrated on all the held-out errors, or on those of other skeletons than a split's."""
        results = [each for each in self.results if each.split != _BACKBONE_SET and not each.seems_misidentified]
        if split is not None:
            is_other = is_kept(self.corpus, split)
            results = [each for each in results if is_other(each.row)]
        fitted = calibrate([CalibrationCase(each.row.family, each.error, each.features) for each in results])
        return fitted | {family: placed_interval(placement, fitted) for family, placement in placements().items()}

    def slopes(self, split: Split | None = None) -> dict[str, Array]:
        rows = self.corpus.slopes
        return fit_slopes(self.joint, rows if split is None else list(filter(is_kept(self.corpus, split), rows)))

    def model(self, split: Split) -> GeneralModel:
        """The general model as it would be without a fold or set: increments, slopes and intervals."""
        return GeneralModel("general", self._table(split, self.slopes(split), self.intervals(split)), known_phases())

    @cached_property
    def fold_models(self) -> dict[int, GeneralModel]:
        return {fold: self.model(fold) for fold in FOLDS}

    def _table(self, split: Split, slopes: dict[str, Array], intervals: Intervals) -> IncrementTable:
        compounds = self.joint.compounds(split_rows(self.corpus, split)[0])
        return build_table(self.corpus.design.names, self.increments_without[split], compounds, slopes, intervals)

    def _predict(self, split: Split) -> list[HeldOut]:
        design, scored = self.corpus.design, scored_rows(self.corpus, split)
        no_slopes = dict.fromkeys(families(), np.zeros(len(design.names)))
        table = self._table(split, no_slopes, {family: dict.fromkeys(FEATURES, 0.0) for family in families()})
        results = []
        for family, column in table.columns.items():
            if rows := [row for row in scored if row.family == family]:
                counts = design.counts(self.corpus.places(rows))
                predicted = INDEX_PER_CARBON * counts.carbons + counts.weighted_sum(column.increments[counts.row])
                features = Reliability(table, column, family).features(counts)
                for row, index, own_features in zip(rows, predicted.tolist(), features, strict=True):
                    results.append(HeldOut(row, split, index, own_features))
        return results
