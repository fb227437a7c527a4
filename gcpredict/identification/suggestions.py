"""A compound that would fit a peak whose hits do not: a homologue of a good hit, or else a known isomer of one."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

from rdkit import Chem

from gcpredict.errors import GCPredictError
from gcpredict.identification.listed_indices import LIBRARY
from gcpredict.identification.peaks import ListedHit, ListedPeak
from gcpredict.identification.ranking import PLAUSIBLE, REJECTED, verdict, weigh_prediction
from gcpredict.identification.scores import matches_or_order
from gcpredict.models import catalogue
from gcpredict.molecules.homologues import homologue
from gcpredict.molecules.identity import formula_of_smiles, identity_of
from gcpredict.molecules.names.common import common_name, known_isomers
from gcpredict.prediction.engine import Engine
from gcpredict.prediction.library import MEASURED
from gcpredict.prediction.library.similarity import Similarity, fingerprint
from gcpredict.prediction.result import Prediction, units_per_index

# A hit is good if it matches this well, and is this close to the top hit.
_GOOD_MATCH, _NEAR_TOP, _MOST_GOOD_HITS = 750.0, 40.0, 5
# In alkane units. With a vaguer index than this, some homologue always fits.
_WIDEST_TOLERANCE = 45.0
# Isomers that share less of their structure with the hit would not have given its spectrum.
_LEAST_SIMILARITY, _MOST_ISOMERS = 0.2, 3


@dataclass(frozen=True)
class Suggestion:
    """No spectrum stands behind it. `relation` says what it is to a hit, and `others` name further isomers that fit."""

    name: str
    smiles: str
    ri_pred: float
    relation: str
    others: tuple[str, ...] = ()

    def __str__(self) -> str:
        return f"{' or '.join([self.name, *self.others])}, {self.relation} (no spectrum behind it)"


@dataclass(frozen=True)
class _Search:
    ri: float
    tolerance: float
    listed: set[object]

    def fit(self, made: Prediction) -> float:
        """The density of the measured index, or 0 for a compound that is not plausible or was among the hits."""
        if made.ri is None or made.smiles is None:
            return 0.0
        weight = weigh_prediction(made, self.ri, self.tolerance)
        is_new = verdict(weight.p_value) == PLAUSIBLE and identity_of(made.smiles) not in self.listed
        return weight.density if is_new else 0.0


def suggest(peak: ListedPeak, ri: float, tolerance: float) -> Suggestion | None:
    """`ri` is the peak's index less its run's offset. There is none while a good hit is plausible."""
    good = _good_hits(peak)
    verdicts = [verdict(weigh_prediction(hit.prediction, ri, tolerance).p_value) for hit in good]
    if PLAUSIBLE in verdicts or REJECTED not in verdicts:
        return None
    if tolerance > _WIDEST_TOLERANCE * units_per_index(good[0].prediction):
        return None
    search = _Search(ri, tolerance, {identity_of(s) for hit in peak.named_hits if (s := hit.prediction.smiles)})
    good = good[:_MOST_GOOD_HITS]
    titles = [
        "the top hit"
        if hit is peak.top_hit
        else common_name(hit.prediction.smiles, hit.name, hit.prediction.source) or "a hit"
        for hit in good
    ]
    for find in (_homologue, _isomers):
        for hit, title in zip(good, titles, strict=True):
            if found := find(hit.prediction, title, search):
                return found
    return None


def _good_hits(peak: ListedPeak) -> list[ListedHit]:
    hits = peak.named_hits
    matches = matches_or_order([hit.match for hit in hits])
    least = max(_GOOD_MATCH, max(matches) - _NEAR_TOP)
    return [
        hits[i]
        for i in peak.spectral_order()
        if matches[i] >= least and hits[i].prediction.ri and hits[i].prediction.smiles
    ]


def _homologue(hit: Prediction, title: str, search: _Search) -> Suggestion | None:
    carbons = round((search.ri - (hit.ri or 0.0)) / units_per_index(hit) / 100)
    smiles = homologue(hit.smiles or "", carbons) if carbons else None
    for made in _predicted((smiles,), hit) if smiles else ():
        if search.fit(made):
            relation = f"{abs(carbons)} CH2 {'more' if carbons > 0 else 'fewer'} than {title}"
            return _suggestion(made, "", relation)
    return None


def _isomers(hit: Prediction, title: str, search: _Search) -> Suggestion | None:
    names = dict(_similar_isomers(hit.smiles or ""))
    predictions = list(_predicted(tuple(names), hit))
    fits = [search.fit(made) for made in predictions]
    fitting = [predictions[i] for i in sorted(range(len(fits)), key=lambda i: -fits[i]) if fits[i]]
    if not fitting:
        return None
    called = list(dict.fromkeys(common_name(made.smiles, names[made.input]) for made in fitting))[:_MOST_ISOMERS]
    relation = f"{'isomers' if called[1:] else 'an isomer'} of {title}"
    return _suggestion(fitting[0], called[0], relation, tuple(called[1:]))


def _suggestion(made: Prediction, name: str, relation: str, others: tuple[str, ...] = ()) -> Suggestion:
    smiles = made.smiles or ""
    name = name or common_name(smiles, "") or f"{formula_of_smiles(smiles)} ({smiles})"
    return Suggestion(name, smiles, made.ri or 0.0, relation, others)


@lru_cache(maxsize=2000)
def _similar_isomers(smiles: str) -> list[tuple[str, str]]:
    """The SMILES and the name of each."""
    known = known_isomers(formula_of_smiles(smiles))
    if not known:
        return []
    similarity = Similarity([fingerprint(Chem.MolFromSmiles(structure)) for _, structure in known])
    close = similarity.nearest(fingerprint(Chem.MolFromSmiles(smiles)), len(known), _LEAST_SIMILARITY)
    return [(known[place][1], known[place][0]) for place in close]


def _predicted(structures: tuple[str, ...], like: Prediction) -> Iterator[Prediction]:
    # A fitted model's phase is another column than the shipped model knows by that name.
    if structures and like.model in (*catalogue.MODEL_NAMES, MEASURED, LIBRARY):
        yield from _remembered(structures, like.phase, like.temperature_c, like.scale)


@lru_cache(maxsize=5000)
def _remembered(structures: tuple[str, ...], phase: str, temperature: float | None, scale: str) -> list[Prediction]:
    engine = Engine(catalogue.GENERAL, scale=scale)
    try:
        return engine.predict(structures, [engine.conditions(phase, temperature)])[0]
    except GCPredictError:
        return []
