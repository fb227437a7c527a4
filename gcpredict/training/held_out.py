"""Held-out predictions: five folds by skeleton, then one whole set at a time."""

from collections.abc import Callable, Iterable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from typing import NamedTuple

import numpy as np

from gcpredict.fitting.calibration import fit_coefficients, rescaled
from gcpredict.models.general.graph import Array
from gcpredict.models.general.interval import FEATURES, Reliability
from gcpredict.models.general.table import build_table, families
from gcpredict.models.tokens import INDEX_PER_CARBON
from gcpredict.training.corpus import FOLDS, Corpus, Row
from gcpredict.training.joint_fit import JointFit

# Held-out data have few truly new groups, so the fit is held near a belief: each such feature is worth ±50.
_BELIEVED_COEFFICIENT, _BELIEVED_PAIR = 2500.0, 25.0
_FIRMNESS = 0.5
# A family's own stretch of the interval is believed by half at this many held-out errors.
_FAMILY_DOUBT = 25.0


class HeldOut(NamedTuple):
    """One scored row, predicted by a model that never saw its skeleton. `split` is the fold or set left out."""

    row: Row
    split: int | str
    predicted: float
    features: Array

    @property
    def error(self) -> float:
        return self.predicted - self.row.ri


def split_rows(corpus: Corpus, split: int | str | None) -> tuple[list[Row], list[Row]]:
    """The training and the scored rows. Skeletons that are scored leave every file, boiling points included."""
    if split is None:
        return corpus.rows, []
    if isinstance(split, int):
        return [row for row in corpus.rows if row.fold != split], [row for row in corpus.scored if row.fold == split]
    scored = [row for row in corpus.rows if row.set == split]
    gone = {row.skeleton for row in scored}
    return [row for row in corpus.rows if row.skeleton not in gone], scored


def all_splits(corpus: Corpus) -> list[int | str]:
    return [*FOLDS, *sorted({row.set for row in corpus.scored if row.family != "OV-1701"})]


def fit_splits(
    joint: JointFit, splits: Iterable[int | str | None], report: Callable[[str], object]
) -> list[dict[str, Array]]:
    """The increments without each split, on all cores."""
    splits = list(splits)
    with ProcessPoolExecutor() as pool:
        results = []
        for split, increments in zip(splits, pool.map(partial(_fit_split, joint), splits), strict=True):
            report(f"fitted {'on everything' if split is None else f'without {split}'}")
            results.append(increments)
    return results


def _fit_split(joint: JointFit, split: int | str | None) -> dict[str, Array]:
    return joint.increments(split_rows(joint.corpus, split)[0])


def predict_split(joint: JointFit, split: int | str, increments: dict[str, Array]) -> list[HeldOut]:
    training, scored = split_rows(joint.corpus, split)
    no_slopes = {row["slopes"]: np.zeros(len(joint.design.names)) for row in families().values()}
    no_intervals = {family: dict.fromkeys(FEATURES, 0.0) for family in families()}
    table = build_table(joint.design.names, increments, joint.compounds(training), no_slopes, no_intervals)
    results = []
    for family, column in table.columns.items():
        if rows := [row for row in scored if row.family == family]:
            counts = joint.design.counts(joint.corpus.places(rows))
            predicted = INDEX_PER_CARBON * counts.carbons + counts.weighted_sum(column.increments[counts.row])
            features = Reliability(table, column, family).features(counts)
            results += [
                HeldOut(row, split, *each) for row, *each in zip(rows, predicted.tolist(), features, strict=True)
            ]
    return results


def calibrate(results: list[HeldOut]) -> dict[str, dict[str, float]]:
    """The interval's coefficients for each family.

    Left-out sets and folds together show how error grows with unfamiliarity; the folds alone set the level.
    """
    features, errors = (
        np.array([each.features for each in results]),
        np.array([each.error for each in results]),
    )
    in_fold = np.array([isinstance(each.split, int) for each in results])
    believed = np.array([_BELIEVED_PAIR if name == "pair" else _BELIEVED_COEFFICIENT for name in FEATURES])
    coefficients = fit_coefficients(features, errors, believed, _FIRMNESS)
    intervals = {}
    for family in families():
        own = in_fold & np.array([each.row.family == family for each in results])
        stretched = rescaled(coefficients, features[own], errors[own], _FAMILY_DOUBT)
        intervals[family] = {name: float(f"{value:.4g}") for name, value in zip(FEATURES, stretched, strict=True)}
    return intervals
