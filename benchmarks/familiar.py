"""The intervals of familiar compounds, scored on each source in turn with that source left out.

python benchmarks/familiar.py DATA_FOLDER [--cache FILE]
"""

import argparse
import math
from pathlib import Path
from statistics import fmean, median
from typing import NamedTuple

from gcpredict.identification.ranking import DEFAULT_TOLERANCE, REJECTED, verdict, weigh
from gcpredict.reports.rows import render
from gcpredict.training.familiar.__main__ import shipped_sums
from gcpredict.training.familiar.sources import read_compounds
from gcpredict.training.familiar.table import gather
from gcpredict.training.unseen import Unseen


class Trial(NamedTuple):
    family: str
    smiles: str
    others: int
    error: float
    half_width: float
    sum_error: float
    sum_half_width: float


def trials(skeletons):
    for isomers in skeletons:
        for place, member in enumerate(isomers.members):
            compound, shown = member.compound, member.shown
            for report in compound.reports if len(compound.reports) > 1 else ():
                rest = isomers.without(report.source.name)
                row = rest.row(rest.members[place])
                sum_error, others = shown.ri - report.ri, len(compound.reports) - 1
                familiar = (sum_error + row.correction, row.half_width) if row else (sum_error, shown.half_width)
                yield Trial(compound.family, compound.smiles, others, *familiar, sum_error, shown.half_width)


def summary(family, others, chosen):
    by_compound = {}
    for each in chosen:
        by_compound.setdefault(each.smiles, []).append(each)

    def percent(holds):
        return round(100 * fmean(map(holds, chosen)), 1)

    def is_rejected(error, half_width):
        return verdict(weigh(error, half_width, DEFAULT_TOLERANCE).p_value) == REJECTED

    covered = [fmean(abs(each.error) <= each.half_width for each in same) for same in by_compound.values()]
    return {
        "phase": family,
        "other sources": others,
        "values": len(chosen),
        "inside %": percent(lambda each: abs(each.error) <= each.half_width),
        "half-width": round(median(each.half_width for each in chosen), 1),
        "MAE": round(fmean(abs(each.error) for each in chosen), 1),
        "rejected %": percent(lambda each: is_rejected(each.error, each.half_width)),
        "compounds": len(by_compound),
        "their inside %": round(100 * fmean(covered), 1),
        "their half-width": round(median(median(each.half_width for each in same) for same in by_compound.values()), 1),
        "sum's half-width": round(median(each.sum_half_width for each in chosen), 1),
        "sum's MAE": round(fmean(abs(each.sum_error) for each in chosen), 1),
        "sum's rejected %": percent(lambda each: is_rejected(each.sum_error, each.sum_half_width)),
    }


def table(scored):
    for family in ("DB-5", "wax", "DB-1"):
        for others, fewest, most in (("any", 1, math.inf), ("1", 1, 1), ("2 to 4", 2, 4), ("5 or more", 5, math.inf)):
            chosen = [each for each in scored if each.family == family and fewest <= each.others <= most]
            yield summary(family, others, chosen)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("--cache", type=Path, help="keep the five folds' models in this file")
    arguments = parser.parse_args()
    unseen = Unseen(arguments.data, arguments.cache).predict_without
    for title, shown in (("a model that never saw the compound", unseen), ("the shipped model", shipped_sums)):
        scored = list(trials(gather(read_compounds(arguments.data), unseen, shown)))
        print(f"With the sums of {title}:\n{render(list(table(scored)), 'table')}", flush=True)
