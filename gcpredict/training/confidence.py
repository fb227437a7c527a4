"""Fit how match scores and indices are weighed, to real spectra that were searched against other laboratories'."""

import argparse
import math
from collections.abc import Callable, Sequence
from dataclasses import asdict, astuple, dataclass, replace
from pathlib import Path

import numpy as np
from scipy.optimize import minimize

from gcpredict.identification.confidence import WEIGHTS_TABLE, Weights, odds_of
from gcpredict.identification.peaks import ListedHit, ListedPeak
from gcpredict.identification.ranking import DEFAULT_TOLERANCE
from gcpredict.prediction.result import Prediction
from gcpredict.resources import TABLES
from gcpredict.support.output import atomic_output
from gcpredict.training.rows import read_records
from gcpredict.training.unseen import Unseen

LIST_LENGTHS = (1, 3, 10)
_FILES = {"DB-5": "hit_lists_db5.csv", "DB-17": "hit_lists_db17.csv"}
_START = Weights(score_step=56.0, absent_at_900=0.1, absent_per_100=2.0)
_CREDIT = (
    "# Fitted by `python -m gcpredict.training.confidence`; do not edit. docs/methods/confidence.md has the method."
)


@dataclass(frozen=True)
class KnownPeak:
    """`right` has the rows of the hits with the compound's skeleton. It may be `in_library` and not among them."""

    peak: ListedPeak
    right: frozenset[int]
    in_library: bool

    @property
    def laboratory(self) -> str:
        return self.peak.run.rpartition("-")[0]

    def first(self, hits: int) -> "KnownPeak":
        return replace(self, peak=replace(self.peak, hits=self.peak.hits[:hits]))


def read_hit_lists(folder: Path, predict: Callable[[Sequence[str], str], list[Prediction]]) -> list[KnownPeak]:
    truths = {(row["phase"], row["run"], row["peak"]): row for row in read_records(folder / "hit_lists_truth.csv")}
    known = []
    for phase, name in _FILES.items():
        rows = read_records(folder / name)
        structures = sorted({row["smiles"] for row in rows})
        made = dict(zip(structures, predict(structures, phase), strict=True))
        by_peak: dict[tuple[str, str], list[dict[str, str]]] = {}
        for row in rows:
            by_peak.setdefault((row["run"], row["peak"]), []).append(row)
        for (run, label), own in by_peak.items():
            hits = [
                ListedHit(place, row["name"], float(row["score"]), made[row["smiles"]], match=float(row["score"]))
                for place, row in enumerate(own, 1)
            ]
            truth = truths[phase, run, label]
            right = frozenset(map(int, truth["right_hits"].replace(";", " ").split()))
            peak = ListedPeak(run, label, hits, ri=float(own[0]["ri"]), conditions=phase)
            known.append(KnownPeak(peak, right, truth["in_library"] == "True"))
    return known


def fit_weights(known: Sequence[KnownPeak]) -> Weights:
    """By maximum likelihood of the right answer, "none of these" included, over lists of each length."""
    lists = [each.first(hits) for each in known for hits in LIST_LENGTHS]

    def loss(logs: np.ndarray) -> float:
        weights = Weights(*np.exp(logs).tolist())
        return -sum(math.log(_chance_of_truth(each, weights)) for each in lists) / len(lists)

    best = minimize(loss, np.log(astuple(_START)), method="L-BFGS-B", options={"ftol": 1e-6})
    return Weights(*(float(f"{value:.3g}") for value in np.exp(best.x)))


def _chance_of_truth(known: KnownPeak, weights: Weights) -> float:
    odds = odds_of(known.peak.hits, known.peak.ri, DEFAULT_TOLERANCE, weights)
    right = {compound for hit, compound in zip(known.peak.hits, odds.compounds, strict=True) if hit.row in known.right}
    support = math.fsum(odds.support[compound] for compound in right) if right else 1.0
    return support / (1 + math.fsum(odds.support.values()))


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m gcpredict.training.confidence", description=__doc__)
    parser.add_argument("data", type=Path, help="the folder of measurements")
    parser.add_argument("--cache", type=Path, help="a file that keeps the folds' models")
    arguments = parser.parse_args()
    weights = fit_weights(read_hit_lists(arguments.data, Unseen(arguments.data, arguments.cache).predict))
    lines = [_CREDIT, "weight\tvalue", *(f"{name}\t{value:g}" for name, value in asdict(weights).items()), ""]
    with atomic_output(TABLES / WEIGHTS_TABLE) as stream:
        stream.write("\n".join(lines).encode())


if __name__ == "__main__":
    main()
