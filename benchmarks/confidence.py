"""How often a peak's answer is right, and whether its confidence means what it says.

    python benchmarks/confidence.py DATA_FOLDER [--cache folds.pkl] [--flowers amdis_report.txt]

Each laboratory's spectra are judged with weights that were fitted to the other laboratories'. The indices come from
the shipped model, which has seen these compounds, and from the five folds' models, which have not.
"""

import argparse
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from statistics import mean
from unittest.mock import patch

from gcpredict import predict_many, workflows
from gcpredict.identification.answers import CHANGE, STANDS, RankedPeak
from gcpredict.identification.ranking import REJECTED
from gcpredict.identification.runs.review import review
from gcpredict.molecules.identity import identity_of, is_n_alkane
from gcpredict.training.confidence import LIST_LENGTHS, KnownPeak, fit_weights, read_hit_lists
from gcpredict.training.unseen import Unseen

BINS = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1.001)


@dataclass
class Judged:
    known: KnownPeak
    answer: RankedPeak

    def is_right(self, hit):
        return hit.row in self.known.right

    @property
    def leader(self):
        return max(self.answer.hits, key=lambda hit: (hit.candidate.confidence, -hit.row))

    def by_skeleton(self):
        """Each skeleton's confidence, and whether it is right. The truth does not tell stereoisomers apart."""
        skeletons = {}
        for hit in self.answer.hits:
            identity = identity_of(hit.candidate.prediction.smiles or "C")
            skeletons.setdefault((identity.skeleton, self.is_right(hit)), set()).add(hit.candidate.confidence)
        return [(sum(confidences), is_right) for (_, is_right), confidences in skeletons.items()]


def judged(known, weights, hits):
    found = []
    for laboratory, own_weights in weights.items():
        own = [each.first(hits) for each in known if each.laboratory == laboratory]
        with patch("gcpredict.identification.confidence.fitted_weights", return_value=own_weights):
            found += map(Judged, own, review([each.peak for each in own]).peaks)
    return found


def share(outcomes):
    outcomes = list(outcomes)
    return f"{mean(outcomes):.1%} of {len(outcomes)}" if outcomes else ""


def answers(peaks):
    had = [each for each in peaks if each.known.in_library]
    right_tops = [each for each in peaks if each.is_right(each.answer.top_hit)]
    wrong_tops = [each for each in peaks if not each.is_right(each.answer.top_hit)]
    answered = [each for each in peaks if each.answer.best]
    return {
        "top hit right, where the library has the compound": share(e.is_right(e.answer.top_hit) for e in had),
        "most confident hit right, likewise": share(each.is_right(each.leader) for each in had),
        "peaks with an answer": share(bool(each.answer.best) for each in peaks),
        "answers right": share(each.is_right(each.answer.best) for each in answered),
        "right at a confidence of 0.9 or more": share(
            e.is_right(e.leader) for e in peaks if e.leader.confidence >= 0.9
        ),
        "changes right": share(e.is_right(e.answer.best) for e in answered if e.answer.finding == CHANGE),
        "wrong top hits that stand": share(each.answer.finding == STANDS for each in wrong_tops),
        "right top hits rejected": share(each.answer.top_hit.verdict == REJECTED for each in right_tops),
    }


def calibration(peaks):
    pairs = [pair for each in peaks for pair in each.by_skeleton()]
    table = {}
    for low, high in pairwise(BINS):
        inside = [(confidence, is_right) for confidence, is_right in pairs if low <= confidence < high]
        stated = f"{mean(confidence for confidence, _ in inside):.2f} → " if inside else ""
        table[f"{low:g} to {min(high, 1):g}"] = stated + share(is_right for _, is_right in inside)
    return table


def show(columns):
    print("\n| | " + " | ".join(columns) + " |\n|" + " --- |" * (len(columns) + 1))
    for row in next(iter(columns.values())):
        print(f"| {row} | " + " | ".join(column[row] for column in columns.values()) + " |")


def stale_ladder(path):
    hits = [hit for peak in workflows.rank_file(path, phase="DB-5").peaks for hit in peak.hits if hit.candidate.rank]
    near = [hit for hit in hits if is_n_alkane(hit.candidate.prediction.smiles) and abs(hit.candidate.difference) <= 30]
    print(f"\nn-alkane hits within 30 units that are rejected: {share(hit.verdict == REJECTED for hit in near)}")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("data", type=Path)
    parser.add_argument("--cache", type=Path, help="a file that keeps the folds' models")
    parser.add_argument("--flowers", type=Path, help="an AMDIS report whose ladder went stale")
    arguments = parser.parse_args()
    lists = {
        "held-out model": read_hit_lists(arguments.data, Unseen(arguments.data, arguments.cache).predict),
        "shipped model": read_hit_lists(arguments.data, lambda smiles, phase: list(predict_many(smiles, phase))),
    }
    unseen = lists["held-out model"]
    laboratories = sorted({each.laboratory for each in unseen})
    weights = {name: fit_weights([each for each in unseen if each.laboratory != name]) for name in laboratories}
    results = {model: {hits: judged(known, weights, hits) for hits in LIST_LENGTHS} for model, known in lists.items()}
    show({model: answers(by_length[max(LIST_LENGTHS)]) for model, by_length in results.items()})
    for model, by_length in results.items():
        show({f"{model}, lists of {hits}": calibration(peaks) for hits, peaks in by_length.items()})
    if arguments.flowers:
        stale_ladder(arguments.flowers)


if __name__ == "__main__":
    main()
