"""Calibrate the interval of a difference and the margin of a measured index."""

import random
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

import numpy as np
from rdkit import Chem
from rdkit.Chem.rdMolDescriptors import CalcMolFormula

from gcpredict.fitting.calibration import fit_coefficients, margin
from gcpredict.models.general.table import families, placements
from gcpredict.prediction.differences import FEATURES, Profile, pair_features
from gcpredict.prediction.library.similarity import Similarity, fingerprint
from gcpredict.training.unseen import Measured, Unseen

STEREOISOMERS, ISOMERS, RELATIVES, UNRELATED = KINDS = ("stereoisomers", "isomers", "nearest relatives", "unrelated")
_PARTNERS = 2
# Independent errors, with a little for the measurements' own.
_BELIEVED = {
    "floor": 25.0,
    "unequal": 1.0,
    "other_tokens": 1.0,
    "other_surroundings": 1.0,
    "other_groups": 0.5,
    "stereoisomers": 0.2,
    "apart": 0.001,
}
_FIRMNESS = 0.5
# Another laboratory's median is only a fair stand-in for the truth if it rests on this many.
_FEWEST_OTHERS, _FEWEST_ERRORS = 3, 100


@dataclass(frozen=True)
class Pair:
    """Two compounds that one model never saw. `error` is their predicted difference less the measured one."""

    kind: str
    family: str
    fold: int
    first: Profile
    second: Profile
    error: float
    is_sure: bool


def held_out_pairs(unseen: Unseen) -> list[Pair]:
    pools: dict[tuple[str, int], list[Measured]] = {}
    for each in unseen.measured:
        pools.setdefault((each.family, each.fold), []).append(each)
    pairs = []
    for (family, fold), pool in sorted(pools.items()):
        predictions = unseen.predict_without(fold, [each.smiles for each in pool], family)
        profiles = {
            each.smiles: Profile.of(made) for each, made in zip(pool, predictions, strict=True) if not made.error
        }
        pool = [each for each in pool if each.smiles in profiles]
        for (i, j), kind in _partners(pool).items():
            first, second = profiles[pool[i].smiles], profiles[pool[j].smiles]
            error = first.ri - second.ri - _measured_difference(pool[i], pool[j])
            pairs.append(Pair(kind, family, fold, first, second, error, pool[i].is_sure and pool[j].is_sure))
    return pairs


def calibrate(pairs: list[Pair]) -> list[float]:
    """A coefficient for each of FEATURES. Doubtful values are left out: a misnamed peak is not our error."""
    pairs = [pair for pair in pairs if pair.is_sure]
    features = np.array([pair_features(pair.first, pair.second) for pair in pairs])
    errors = np.array([pair.error for pair in pairs])
    believed = np.array([_BELIEVED[name] for name in FEATURES])
    return [float(f"{value:.3g}") for value in fit_coefficients(features, errors, believed, _FIRMNESS)]


def laboratory_errors(measured: list[Measured], family: str) -> list[float]:
    """Each paper's index less the median of the other papers' for the same structure."""
    errors = []
    for each in measured:
        values = list(each.by_source.values())
        if each.family == family and len(values) > _FEWEST_OTHERS:
            errors += [value - median(values[:i] + values[i + 1 :]) for i, value in enumerate(values)]
    return errors


def measured_margins(measured: list[Measured]) -> Iterator[list[object]]:
    """A family with too few repeats takes the margin that its polarity gives it between the others."""
    polarity = {family: float(row["polar"]) for family, row in families().items()}
    for family, placement in placements().items():
        polarity[family] = sum(weight * polarity[each] for each, weight in placement.weights().items())
    errors = {family: laboratory_errors(measured, family) for family in polarity}
    known = sorted((family for family in polarity if len(errors[family]) >= _FEWEST_ERRORS), key=polarity.__getitem__)
    margins = [margin(np.array(errors[family])) for family in known]
    for family in polarity:
        value = np.interp(polarity[family], [polarity[each] for each in known], margins)
        yield [family, round(float(value)), len(errors[family]) if family in known else 0]


def _partners(pool: list[Measured]) -> dict[tuple[int, int], str]:
    """For each compound, a few partners of each kind. A pair counts once, as the closest kind that it is."""
    chance = random.Random(0)
    molecules = [Chem.MolFromSmiles(each.smiles) for each in pool]
    formulas, fingerprints = list(map(CalcMolFormula, molecules)), list(map(fingerprint, molecules))
    table = Similarity(fingerprints)
    chosen: dict[tuple[int, int], str] = {}
    for i, compound in enumerate(pool):
        similarity = table.to(fingerprints[i]).tolist()
        shuffled = chance.sample(range(len(pool)), len(pool))
        others = [j for j in shuffled if pool[j].skeleton != compound.skeleton]
        by_kind = {
            STEREOISOMERS: [j for j in shuffled if j != i and pool[j].skeleton == compound.skeleton],
            ISOMERS: [j for j in others if formulas[j] == formulas[i]],
            RELATIVES: sorted(others, key=similarity.__getitem__, reverse=True),
            UNRELATED: others,
        }
        for kind, partners in by_kind.items():
            for j in partners[: 1 if kind == UNRELATED else _PARTNERS]:
                key = (min(i, j), max(i, j))
                chosen[key] = min(kind, chosen.get(key, kind), key=KINDS.index)
    return chosen


def _measured_difference(a: Measured, b: Measured) -> float:
    """On one column, where any source has both."""
    shared = a.by_source.keys() & b.by_source.keys()
    return median(a.by_source[source] - b.by_source[source] for source in shared) if shared else a.ri - b.ri
