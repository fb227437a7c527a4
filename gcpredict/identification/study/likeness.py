"""How alike two hit lists are. An export has no spectra, but one spectrum gives much the same list in every run."""

import math
from collections.abc import Mapping, Sequence
from typing import TypeAlias

from gcpredict.identification.peaks import ListedHit
from gcpredict.identification.scores import matches_or_order
from gcpredict.molecules.identity import formula_of_smiles, skeleton_of
from gcpredict.molecules.structures import LABELS_IGNORED
from gcpredict.prediction.result import Prediction

# A vector of length 1 over compounds and formulas; empty for a peak without a hit.
Profile: TypeAlias = Mapping[str, float]
# A hit weighs e times less for each such step down in its match.
_STEP = 60.0
# Isomers take each other's place at the top, so their formula is this share of a profile.
_FORMULA_SHARE = 0.2
_HALF_SOUND_MATCH, _SOUND_STEP = 740.0, 40.0
# How often one peak's lists in two runs have nothing in common, for good matches: with one hit, and with very many.
_ONE_HIT_DIFFERS, _LONG_LIST_DIFFERS = 0.3, 0.005


def label_of(prediction: Prediction) -> str:
    """A labelled standard may have its compound's SMILES, and elutes with it, but has a spectrum of its own."""
    return " labelled" if LABELS_IGNORED in prediction.warnings else ""


def structure_key(prediction: Prediction) -> str:
    """Empty if there is no structure."""
    return prediction.smiles + label_of(prediction) if prediction.smiles else ""


def compound_of(hit: ListedHit) -> str:
    """Spectra do not tell stereoisomers apart."""
    if smiles := hit.prediction.smiles:
        return skeleton_of(smiles) + label_of(hit.prediction)
    return (hit.name or hit.prediction.input).partition("$$")[0].strip().casefold()


def profile_of(hits: Sequence[ListedHit]) -> Profile:
    matches = matches_or_order([hit.match for hit in hits])
    compounds: dict[str, float] = {}
    formulas: dict[str, float] = {}
    for hit, match in zip(hits, matches, strict=True):
        weight, compound = math.exp(match / _STEP), compound_of(hit)
        has_isomers = hit.prediction.smiles and not label_of(hit.prediction)
        formula = "=" + (formula_of_smiles(compound) if has_isomers else compound)
        compounds[compound] = max(weight, compounds.get(compound, 0.0))
        formulas[formula] = max(weight, formulas.get(formula, 0.0))
    return _scaled(compounds, 1 - _FORMULA_SHARE) | _scaled(formulas, _FORMULA_SHARE)


def soundness_of(hits: Sequence[ListedHit]) -> float:
    """The chance that the peak's spectrum is more than noise, to judge by its best match."""
    best = max(matches_or_order([hit.match for hit in hits]), default=0.0)
    return 1 / (1 + math.exp((_HALF_SOUND_MATCH - best) / _SOUND_STEP))


def reliability_of(hits: Sequence[ListedHit]) -> float:
    """The chance that the same peak's list in another run has something in common with this one."""
    compounds = len({compound_of(hit) for hit in hits})
    return soundness_of(hits) * (1 - max(_ONE_HIT_DIFFERS**compounds, _LONG_LIST_DIFFERS))


def overlap(one: Profile, other: Profile) -> float:
    """From 0 for nothing in common to 1 for the same list."""
    if len(one) > len(other):
        one, other = other, one
    return sum([weight * other[key] for key, weight in one.items() if key in other])


def _scaled(weights: dict[str, float], share: float) -> dict[str, float]:
    length = math.hypot(*weights.values()) / math.sqrt(share)
    return {key: weight / length for key, weight in weights.items()}
